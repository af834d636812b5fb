// Joined on to `chart.js`, and run by itself at the top of each page.

/** Plotly, which is loaded once. After a failure, the next call tries again. */
function plotlyFrom(url) {
  return (window.zcPlotly ??= loadPlotly(url).catch((error) => {
    window.zcPlotly = null;
    throw error;
  }));
}

/** Streamlit sends the bundle with no date, so a browser keeps it only if told to. Its address has the version. */
async function loadPlotly(url) {
  const response = await fetch(url, { cache: "force-cache" });
  const good = response.ok ? response : await fetch(url, { cache: "reload" });
  const script = document.createElement("script");
  if (performance.getEntriesByType("navigation")[0]?.type === "reload") {
    // As a script's own text it need not be compiled again, which a blob's new address would force.
    document.head.append(Object.assign(script, { text: await good.text() }));
  } else {
    // A blob is compiled on another thread, while this one lays out the page.
    const src = URL.createObjectURL(await good.blob());
    await new Promise((onload, onerror) => document.head.append(Object.assign(script, { src, onload, onerror })));
    URL.revokeObjectURL(src);
  }
  if (!window.Plotly) throw new Error(`${url} is not Plotly`);
  return window.Plotly;
}
