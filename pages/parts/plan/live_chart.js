// Draws the expected error as SVG while Δl is dragged. `expected_error.js` is put in front of this file.

const MARGIN = { left: 56, right: 14, top: 10, bottom: 44 };
// The error axis is fixed, so that only the curve moves: from 0.01 % to 100 %.
const ERROR_DECADES = [-4, -3, -2, -1, 0];
const PIXELS_A_TICK = 55;
// Arrow keys come in bursts. The server hears of the last one.
const KEY_PAUSE_MS = 250;

const charts = new WeakMap();
const short = (value) => String(Number(value.toPrecision(5))).replace("-", "−");

/** Streamlit calls this again whenever the data change. The elements stay, so the slider keeps its focus. */
export default function ({ parentElement, data, setTriggerValue }) {
  const root = parentElement.querySelector(".live");
  if (!charts.has(root)) charts.set(root, new LiveChart(root));
  charts.get(root).update(data, (delta) => setTriggerValue("released", delta));
}

class LiveChart {
  constructor(root) {
    this.root = root;
    this.slider = this.find("input");
    this.slider.addEventListener("pointerdown", () => (this.byKey = false));
    this.slider.addEventListener("keydown", () => (this.byKey = true));
    this.slider.addEventListener("input", () => this.move());
    this.slider.addEventListener("change", () => this.release());
    // A drag that ends where it began fires no change.
    this.slider.addEventListener("pointerup", () => this.held && this.release());
    new ResizeObserver(() => this.data && this.drawAll()).observe(this.find("svg"));
  }

  find(selector) {
    return this.root.querySelector(selector);
  }

  update(data, report) {
    Object.assign(this, { data, report, model: readModel(data.model) });
    for (const [name, colour] of Object.entries(data.colours)) this.root.style.setProperty(`--${name}`, colour);
    // The answer to an earlier release must not pull the slider from under the hand.
    if (!this.held) {
      const { min, max, step, metres } = data.slider;
      this.delta = data.lengths[1] - data.lengths[0];
      Object.assign(this.slider, { min, max, step, value: this.delta / metres });
    }
    this.drawAll();
  }

  move() {
    clearTimeout(this.pause);
    this.held = true;
    this.delta = this.slider.valueAsNumber * this.data.slider.metres;
    this.drawCurve();
  }

  release() {
    clearTimeout(this.pause);
    const send = () => {
      this.held = false;
      this.report(this.delta);
    };
    this.pause = setTimeout(send, this.byKey ? KEY_PAUSE_MS : 0);
  }

  drawAll() {
    const { width, height } = this.find("svg").getBoundingClientRect();
    if (width <= MARGIN.left + MARGIN.right) return;
    const { f, log, pinned } = this.data;
    const [left, right, top, bottom] = [MARGIN.left, width - MARGIN.right, MARGIN.top, height - MARGIN.bottom];
    const place = log ? Math.log : Number;
    this.x = scale(place, f[0], f.at(-1), left, right);
    this.y = scale(Math.log, 10 ** ERROR_DECADES[0], 10 ** ERROR_DECADES.at(-1), bottom, top);
    this.box = { left, right, top, bottom };
    this.drawFrame(height);
    this.find(".allowed").setAttribute("d", `M${left},${this.y(this.model.target)}H${right}`);
    this.find(".pinned").setAttribute("d", pinned ? this.path(pinned.f, pinned.error) : "");
    this.find(".key-pinned").hidden = !pinned;
    this.drawCurve();
  }

  drawFrame(height) {
    const { f, log, fUnit } = this.data;
    const { left, right, top, bottom } = this.box;
    const parts = [];
    for (const decade of ERROR_DECADES) {
      const y = this.y(10 ** decade);
      parts.push(element("line", { x1: left, x2: right, y1: y, y2: y }));
      parts.push(element("text", { x: left - 6, y, class: "left" }, short(100 * 10 ** decade)));
    }
    for (const tick of ticks(f[0], f.at(-1), log, (right - left) / PIXELS_A_TICK)) {
      const x = this.x(tick);
      parts.push(element("line", { x1: x, x2: x, y1: top, y2: bottom }));
      parts.push(element("text", { x, y: bottom + 12 }, short(tick)));
    }
    const upright = `translate(9,${(top + bottom) / 2}) rotate(-90)`;
    parts.push(element("text", { x: (left + right) / 2, y: height - 11, class: "title" }, `Frequency (${fUnit})`));
    parts.push(element("text", { transform: upright, class: "title" }, "Expected error of Zc (%)"));
    this.find(".frame").replaceChildren(...parts);
  }

  drawCurve() {
    if (!this.box) return;
    const { f, lengths, slider } = this.data;
    const points = expectedError(this.model, [lengths[0], lengths[0] + this.delta, ...lengths.slice(2)]);
    const usable = points.map((point) => point.usable);
    this.find(".curve").setAttribute("d", this.path(f, points.map((point) => point.error)));
    this.find(".usable").setAttribute("d", this.bands(usable));
    const [length, usableShare] = [`${short(this.delta / slider.metres)} ${slider.unit}`, share(usable)];
    this.find("output").textContent = length;
    this.find(".key-usable").textContent = `Usable: ${usableShare}`;
    this.slider.setAttribute("aria-valuetext", `${length}, ${usableShare} usable`);
  }

  path(f, errors) {
    const [low, high] = [this.data.f[0], this.data.f.at(-1)];
    const corners = f.flatMap((at, i) => (at < low || at > high ? [] : `${this.x(at)},${this.y(errors[i])}`));
    return corners.length ? `M${corners.join("L")}` : "";
  }

  /** Each run of usable points, reaching half-way to its neighbours. */
  bands(usable) {
    const { f } = this.data;
    const { top, bottom } = this.box;
    const edge = (i, side) => this.x((f[i] + (f[i + side] ?? f[i])) / 2);
    const opening = (i) => (usable[i - 1] ? "" : `M${edge(i, -1)},${bottom}V${top}`);
    const closing = (i) => (usable[i + 1] ? "" : `H${edge(i, 1)}V${bottom}Z`);
    return usable.map((good, i) => (good ? opening(i) + closing(i) : "")).join("");
  }
}

/** From a value to a pixel, to a tenth. Values beyond the axis stay at its end. */
function scale(place, low, high, from, to) {
  const [start, span] = [place(low), place(high) - place(low)];
  return (value) => {
    const along = Math.min(Math.max((place(value) - start) / span, 0), 1);
    return Math.round(10 * (from + (to - from) * along)) / 10;
  };
}

function multiples(low, high, step) {
  const [first, last] = [Math.ceil(low / step - 1e-9), Math.floor(high / step + 1e-9)];
  return Array.from({ length: last - first + 1 }, (_, i) => step * (first + i));
}

/** About `room` round values from `low` to `high`. */
function ticks(low, high, log, room) {
  const decades = Math.log10(high / low);
  if (log && decades > 2) {
    return multiples(Math.log10(low), Math.log10(high), Math.ceil(decades / room)).map((n) => 10 ** n);
  }
  if (log && decades > 0.7) {
    return multiples(Math.log10(low) - 1, Math.log10(high), 1)
      .flatMap((decade) => [1, 2, 5].map((n) => n * 10 ** decade))
      .filter((tick) => tick >= low && tick <= high);
  }
  const rough = (high - low) / room;
  const decade = 10 ** Math.floor(Math.log10(rough));
  return multiples(low, high, decade * [1, 2, 5, 10].find((n) => n * decade >= rough));
}

/** As `share` in `zc_core/output/headline.py`: it says "all" or "none" only when that is so. */
function share(flags) {
  const percent = (100 * flags.filter(Boolean).length) / flags.length;
  if (percent > 99 && percent < 100) return "over 99 %";
  return percent > 0 && percent < 1 ? "under 1 %" : `${Math.round(percent)} %`;
}

function element(name, attributes, text = "") {
  const made = document.createElementNS("http://www.w3.org/2000/svg", name);
  for (const [attribute, value] of Object.entries(attributes)) made.setAttribute(attribute, value);
  made.textContent = text;
  return made;
}
