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
  }

  /** It has no traces if it is the figure itself. */
  nearest(value) {
    const nearer = (best, frame) => (Math.abs(frame.value - value) < Math.abs(best.value - value) ? frame : best);
    return this.all.reduce(nearer, { value: this.at });
  }

  covers(value) {
    return Math.abs(this.nearest(value).value - value) <= this.spacing;
  }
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
