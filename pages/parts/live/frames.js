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

  /** The curves at a value, interpolated between the frames on either side. With no traces, the figure serves. */
  between(value) {
    const [near, far] = this.around(value);
    if (value === this.at || !far) return { value: this.at };
    if (near.value === far.value || near.traces.length !== far.traces.length) return near;
    const share = (value - near.value) / (far.value - near.value);
    return { value, traces: near.traces.map((trace, index) => towards(trace, far.traces[index], share)) };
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
