// Shows a piece of HTML, in which the server has escaped all text.

function render({ parentElement, data }) {
  parentElement.follower ??= start(parentElement);
  parentElement.follower.fromPage(data);
  return () => parentElement.follower.leave();
}

function start(parent) {
  const root = parent.appendChild(Object.assign(document.createElement("div"), { className: "zc-text" }));
  let shown;
  return new Follower(({ html }) => {
    if (html !== shown) root.innerHTML = shown = html;
  });
}
