// Joined on to `chart.js`.

/** The curves that the server has worked out along one slider: see `frames.py`. */
class Frames {
  constructor({ slider, edition, spacing }) {
    Object.assign(this, { slider, edition, spacing, all: [] });
  }

  /** `at` is the value of the figure that came with the batch. */
  add({ at, frames, arrays }) {
    this.at = at;
    const numbers = arrays.map(([kind, text]) => unpack(kind, text));
    for (const { value, traces } of frames) {
      this.all.push({ value, traces: traces.map((trace) => ({ ...trace, x: numbers[trace.x], y: numbers[trace.y] })) });
    }
    this.all.sort((a, b) => a.value - b.value);
  }

  /** The traces at a value, interpolated between the frames on either side. With none, the figure serves. */
  between(value) {
    const [near, far] = this.around(value);
    if (value === this.at || !far) return undefined;
    if (near.value === far.value || near.traces.length !== far.traces.length) return near.traces;
    const share = (value - near.value) / (far.value - near.value);
    return near.traces.map((trace, index) => towards(trace, far.traces[index], share));
  }

  covers(value) {
    const [near, far] = this.around(value);
    return Boolean(far) && Math.abs(far.value - near.value) <= 1.5 * this.spacing;
  }

  /** The frame next below a value and the one next above it, the nearer first. */
  around(value) {
    const sides = [this.all.findLast((frame) => frame.value <= value), this.all.find((frame) => frame.value >= value)];
    return sides.filter(Boolean).sort((a, b) => Math.abs(a.value - value) - Math.abs(b.value - value));
  }
}

const DASHES = { dot: "3 3", dash: "9 9" };

/**
 * Draw these traces in place of those of a plot with one panel or, given none, show its own again.
 * Plotly would take 10 to 20 ms for that, since it goes over its whole layout.
 */
function sketch(plot, traces) {
  plot.classList.toggle("sketched", Boolean(traces));
  if (!traces) return;
  const add = (parent, name) => parent.appendChild(document.createElementNS(parent.namespaceURI, name));
  const layer = plot.querySelector(".sketch") ?? add(plot.querySelector(".scatterlayer"), "g");
  layer.classList.add("sketch");
  const { xaxis, yaxis } = plot._fullLayout;
  const hidden = new Set(plot._fullData.filter((trace) => trace.visible !== true).map((trace) => trace.name));
  const shown = traces.filter(({ name }) => !hidden.has(name));
  while (layer.children.length > shown.length) layer.lastChild.remove();
  shown.forEach(({ x, y, line, opacity = 1 }, place) => {
    const points = Array.from(y, (value, index) => [xaxis.c2p(x[index]), yaxis.c2p(value)]);
    const known = points.map((point) => point.every(Number.isFinite));
    const path = layer.children[place] ?? add(layer, "path");
    path.setAttribute("d", points.map((point, index) => (known[index] ? `${known[index - 1] ? "L" : "M"}${point}` : "")).join(""));
    Object.assign(path.style, { stroke: line.color, strokeWidth: line.width, strokeDasharray: DASHES[line.dash] ?? "", opacity });
  });
}

/** A trace with each y moved a share of the way to another's, where that has one. Both rise in x. */
function towards(trace, other, share) {
  let place = 0;
  const y = trace.y.map((own, index) => {
    while (place < other.x.length - 1 && other.x[place] < trace.x[index]) place++;
    return own + (share * (other.y[place] - own) || 0);
  });
  return { ...trace, y };
}

function unpack(kind, text) {
  const letters = atob(text);
  const bytes = new Uint8Array(letters.length);
  for (let index = 0; index < bytes.length; index++) bytes[index] = letters.charCodeAt(index);
  return kind === "f4" ? new Float32Array(bytes.buffer) : new Float32Array(new Uint16Array(bytes.buffer)).map(fromHalf);
}

/** IEEE 754's 16-bit format, which only the newest browsers read themselves. */
function fromHalf(bits) {
  const [exponent, fraction] = [(bits >> 10) & 31, bits & 1023];
  if (exponent === 31) return NaN;
  return ((bits >> 15 ? -1 : 1) * (exponent ? (1024 + fraction) * 2 ** (exponent - 1) : fraction)) / 16777216;
}
