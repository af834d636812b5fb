// Draws a Plotly figure with `Plotly.react`, in the page's theme and at the size that the window allows.

const NARROW_PX = 560;
const PHONE_PX = 640;
// Figures are made for a page with type of this size. A projector's is larger, and they grow with it.
const USUAL_REM_PX = 15;
// A lower panel has no room for its title.
const LEAST_PANEL_PX = 86;
const BOTTOM_MARGIN_PX = 10;
const CONFIG = {
  displaylogo: false,
  doubleClick: false,
  showTips: false,
  modeBarButtons: [["toImage", "zoom2d", "pan2d"]],
  toImageButtonOptions: { filename: "zc-lab", scale: 2 },
};
const REFITS = ["resize", "zc-rest", "zc-plotly"];
// The plot can take the focus. Streamlit's tabs look for the first thing that can at every run of the page,
// and would otherwise go through all of Plotly's elements.
const FRAME = `<div class="plot" role="figure" tabindex="0"></div><div class="refusal" role="alert" hidden></div>
  <button class="unzoom" type="button" hidden>Reset zoom</button>`;

// By what a chart shows, so that a zoom outlasts a visit to another tab.
const zooms = new Map();

function render({ parentElement, data, setTriggerValue }) {
  const chart = (parentElement.chart ??= new Chart(parentElement));
  chart.trigger = setTriggerValue;
  chart.follower.fromPage(data);
  return () => chart.leave();
}

class Chart {
  constructor(parent) {
    this.root = Object.assign(document.createElement("div"), { className: "zc-chart", innerHTML: FRAME });
    parent.append(this.root);
    [this.plot, this.refusal, this.unzoom] = this.root.children;
    this.unzoom.addEventListener("click", () => this.resetZoom());
    this.page = parent.closest(':--page') ?? parent;
    this.column = parent.closest(':--column') ?? this.page;
    this.observer = new ResizeObserver(this.schedule);
    for (const element of [this.root, this.column, this.page]) this.observer.observe(element);
    for (const name of REFITS) addEventListener(name, this.schedule);
    addEventListener("zc-move", this.follow);
    this.follower = new Follower((content) => this.update(content));
  }

  leave() {
    this.follower.leave();
    this.observer.disconnect();
    for (const name of REFITS) removeEventListener(name, this.schedule);
    removeEventListener("zc-move", this.follow);
    clearTimeout(this.timer);
    window.Plotly?.purge(this.plot);
  }

  update({ figure, refusal, ahead, ...options }) {
    this.options = options;
    this.refuse(refusal);
    if (figure) {
      this.text = JSON.stringify(figure);
      if (ahead?.edition !== this.frames?.edition) this.frames = ahead && new Frames(ahead);
      this.frames?.add(ahead);
    }
    this.least = figure?.layout.height ?? this.least ?? 300;
    this.panels = figure ? Object.keys(figure.layout).filter((name) => name.startsWith("yaxis")).length : this.panels ?? 1;
    this.plot.ariaLabel = options.alt;
    this.root.style.height ||= `${this.least}px`;
    this.root.toggleAttribute("data-busy", true);
    this.schedule();
  }

  /** Cancelling the event tells the slider that this chart can do without the server. */
  follow = (event) => {
    this.hand = event.detail;
    if (this.frames?.slider !== this.hand.slider || !this.drawn) return;
    if (this.frames.covers(this.hand.value)) event.preventDefault();
    this.sketch();
  };

  /** Draw the curves at the hand's value, and say so, if the figure is of another. */
  sketch() {
    const traces = this.drawn && this.frames && this.frames.slider === this.hand?.slider && this.frames.between(this.hand.value);
    sketch(this.plot, traces);
    return Boolean(traces);
  }

  refuse(message = "") {
    Object.assign(this.refusal, { textContent: message, hidden: !message });
    this.root.classList.toggle("refused", Boolean(message));
  }

  schedule = () => {
    this.timer ??= setTimeout(() => {
      this.timer = null;
      if (window.zcNoPlotly) this.refuse("The chart could not be loaded. Check the connection, and reload the page.");
      else if (window.Plotly && this.root.isConnected) this.draw();
    });
  };

  /** What the window has left once everything over and under the chart, in its column, is in view. */
  height() {
    if (!this.options.fill || innerWidth <= PHONE_PX) return this.least;
    if (this.drawn && document.body.hasAttribute("data-hand")) return this.root.offsetHeight;
    const bottom = (part) => part.getBoundingClientRect().bottom;
    const end = (box) => Math.max(bottom(this.root), ...[...box.querySelectorAll(':--element')].map(bottom));
    const underColumns = this.column === this.page ? 0 : Math.max(end(this.page) - bottom(this.column), 0);
    const needed = end(this.column) + underColumns + this.page.parentElement.scrollTop + BOTTOM_MARGIN_PX;
    return Math.max(this.options.fill, this.panels * LEAST_PANEL_PX, Math.floor(this.root.offsetHeight + innerHeight - needed));
  }

  draw() {
    const width = this.root.clientWidth;
    const height = this.height();
    const style = getComputedStyle(this.root);
    const theme = ["text-color", "background-color", "font"].map((name) => style.getPropertyValue(`--st-${name}`));
    const held = Boolean(this.plot.layout) && document.body.hasAttribute("data-hand");
    const still = held && this.options.steady;
    const wanted = [held, width, height, theme, this.options.selects, this.options.subject, this.text].join();
    this.root.toggleAttribute("data-busy", false);
    if (!width || !this.text || this.sketch() || wanted === this.drawn) return;
    this.drawn = wanted;
    this.root.style.height = `${height}px`;

    const { layout, ...figure } = JSON.parse(this.text);
    // Unseen curves only answer the mouse, and that is busy during a drag.
    const data = figure.data.filter((trace) => !held || trace.opacity !== 0);
    if (this.options.selects) layout.dragmode = "select";
    // A finger on the chart scrolls the page.
    else if (innerWidth <= PHONE_PX) layout.dragmode = false;
    if (width < NARROW_PX) narrow(layout);
    enlarge(data, layout, parseFloat(getComputedStyle(document.documentElement).fontSize) / USUAL_REM_PX);
    Object.assign(layout, { width, height, template: template(...theme, layout.font?.size) });
    nameTraces(data);
    if (still) this.holdStill(data, layout);
    this.keepZoom(layout);
    const first = !this.plot.on;
    Plotly.react(this.plot, data, layout, CONFIG);
    if (first) this.watch();
  }

  /** Keep the plot's area and its axes. An axis gives way only to a curve that would leave it. */
  holdStill(data, layout) {
    const { l, r, t, b } = this.plot._fullLayout._size;
    layout.margin = { l, r, t, b, autoexpand: false };
    const listed = new Set([...this.plot.data, ...(this.plot.layout.shapes ?? [])].map((each) => each.showlegend && each.name));
    // A wide legend has room for a new name in its row. A narrow one would need another row.
    if (layout.width < NARROW_PX) for (const each of [...data, ...(layout.shapes ?? [])]) each.showlegend &&= listed.has(each.name);
    for (const name of Object.keys(layout).filter((name) => name.startsWith("yaxis"))) {
      const [held, wanted] = [this.plot.layout[name]?.range, layout[name].range];
      if (!held || !wanted) continue;
      const middle = (wanted[0] + wanted[1]) / 2;
      const inside = held[0] < middle && middle < held[1];
      layout[name].range = inside ? [...held] : [Math.min(held[0], wanted[0]), Math.max(held[1], wanted[1])];
    }
  }

  /** Plotly's own `uirevision` gives a zoom up as soon as the figure asks for another range. */
  keepZoom(layout) {
    const axes = Object.keys(layout).filter((name) => /^[xy]axis\d*$/.test(name));
    const { alt, subject } = this.options;
    this.view = JSON.stringify([alt, subject, layout.xaxis?.range, axes.map((name) => [layout[name].type, layout[name].title])]);
    layout.legend = { ...layout.legend, uirevision: this.view };
    const zoom = Object.entries(zooms.get(this.view) ?? {});
    for (const [name, range] of zoom) {
      layout[name] = { ...layout[name], range: [...range], autorange: false, ticklabeloverflow: "hide past div" };
    }
    this.unzoom.hidden = !zoom.length;
  }

  resetZoom() {
    zooms.delete(this.view);
    this.redraw();
  }

  redraw() {
    this.drawn = null;
    this.schedule();
  }

  watch() {
    this.plot.on("plotly_relayout", (changes) => {
      for (const name of Object.keys(changes).flatMap((change) => change.match(/^[xy]axis\d*(?=\.range)/) ?? [])) {
        zooms.set(this.view, { ...zooms.get(this.view), [name]: [...this.plot.layout[name].range] });
        this.unzoom.hidden = false;
      }
    });
    this.plot.on("plotly_click", ({ event, points: [point] }) => {
      if (event.detail === 2) this.resetZoom();
      else if (this.options.picks && Number.isInteger(point?.customdata)) this.trigger("point", point.customdata);
    });
    this.plot.on("plotly_hover", () => this.root.classList.toggle("picking", this.options.picks));
    this.plot.on("plotly_unhover", () => this.root.classList.remove("picking"));
    this.plot.on("plotly_doubleclick", () => this.resetZoom());
    this.plot.on("plotly_selected", (selection) => {
      if (!selection?.range) return;
      this.trigger("band", selection.range.x);
      this.redraw();
    });
  }
}

/** A curve that the reader has hidden stays hidden, wherever it stands in the next figure. */
function nameTraces(traces) {
  const counts = new Map();
  for (const trace of traces) {
    counts.set(trace.name, (counts.get(trace.name) ?? 0) + 1);
    trace.uid = `t${[...(trace.name ?? "")].map((letter) => letter.codePointAt(0).toString(36)).join("")}-${counts.get(trace.name)}`;
  }
}

/** A narrow chart has no room for a band's name on the band, so the legend takes it. */
function narrow(layout) {
  const named = new Set(layout.annotations?.map((note) => note.name));
  for (const shape of layout.shapes ?? []) shape.showlegend ||= Boolean(shape.name) && named.has(shape.name);
  layout.annotations = layout.annotations?.filter((note) => !note.name);
  layout.font = { ...layout.font, size: 12 };
  if (layout.margin?.l > 58) layout.margin.l = 58;
}

function enlarge(traces, layout, scale) {
  if (layout.font?.size) layout.font.size *= scale;
  for (const side of "lrtb") if (layout.margin?.[side]) layout.margin[side] *= scale;
  for (const { line } of traces) if (line?.width) line.width *= scale;
}

function template(text, background, family, size) {
  const grid = "rgba(128,136,148,0.2)";
  const colours = { gridcolor: grid, linecolor: grid, zerolinecolor: grid };
  // To hide a label that overflows, Plotly would lay the page out again for each axis.
  const axis = { ...colours, automargin: true, ticklabeloverflow: "allow", title: { font: { size } } };
  return {
    layout: {
      font: { family, color: text },
      paper_bgcolor: background,
      plot_bgcolor: "rgba(0,0,0,0)",
      xaxis: axis,
      yaxis: axis,
      legend: { bgcolor: "rgba(0,0,0,0)" },
      hoverlabel: { bgcolor: background, bordercolor: grid, font: { family, color: text }, namelength: -1 },
      modebar: { bgcolor: background, color: "rgba(128,136,148,0.7)", activecolor: text },
    },
  };
}
