// The expected error of Zc by equation 27, for the browser. It repeats `zc_core/planning/prediction.py` and
// `zc_core/extraction/sensitivity.py`, in their symbols, and a test holds it to them.

const complex = (re, im = 0) => ({ re, im });
const ONE = complex(1);
const add = (a, b) => complex(a.re + b.re, a.im + b.im);
const sub = (a, b) => complex(a.re - b.re, a.im - b.im);
const mul = (a, b) => complex(a.re * b.re - a.im * b.im, a.re * b.im + a.im * b.re);
const times = (a, factor) => complex(a.re * factor, a.im * factor);
const conj = (a) => complex(a.re, -a.im);
const power = (a) => a.re * a.re + a.im * a.im;
const div = (a, b) => times(mul(a, conj(b)), 1 / power(b));
const exp = (a) => times(complex(Math.cos(a.im), Math.sin(a.im)), Math.exp(a.re));
const sum = (values) => values.reduce((total, value) => total + value, 0);

function unpack(text) {
  const bytes = new DataView(Uint8Array.from(atob(text), (letter) => letter.charCodeAt(0)).buffer);
  const part = (index) => bytes.getFloat32(4 * index, true);
  return Array.from({ length: bytes.byteLength / 8 }, (_, i) => complex(part(2 * i), part(2 * i + 1)));
}

/** What `live_model` sent, with everything that does not depend on the lengths worked out for each point. */
export function readModel(sent) {
  const [gammas, zs, xs, ys, toReals, ads] = [sent.gamma, sent.z, sent.x, sent.y, sent.toReal, sent.ad].map(unpack);
  const faults = sent.faults.map((parts) => parts.map(unpack));
  const points = gammas.map((gamma, i) => {
    const [z, x, y] = [zs[i], xs[i], ys[i]];
    const [series, shunt] = [div(x, z), mul(y, z)];
    const [p, q] = [add(add(z, shunt), add(x, ONE)), sub(add(z, shunt), add(x, ONE))];
    const scale = div(complex(0.25), mul(z, sub(ONE, mul(x, y))));
    return {
      gamma,
      toReal: toReals[i],
      resonant: power(ads[i]) < sent.leastAd ** 2,
      launchMean: times(add(series, shunt), 0.5),
      launchMismatch: times(sub(shunt, series), 0.5),
      pp: mul(mul(p, p), scale),
      qq: mul(mul(q, q), scale),
      pq: times(mul(mul(p, q), scale), 2),
      faults: faults.map(([u0, u2, v]) => ({ u0: u0[i], u2: u2[i], v: v[i] })),
    };
  });
  return { ...sent, points };
}

/** At each frequency, the relative error that 95 % of sets stay under, and whether the point is usable. */
export function expectedError(model, lengths) {
  return model.points.map((point) => atPoint(model, point, lengths));
}

function atPoint(model, point, lengths) {
  const g = lengths.map((length) => exp(times(point.gamma, -length)));
  const g2 = g.map((value) => mul(value, value));

  // The straight-line fit of u over g², in which all boards count alike.
  const meanG2 = times(g2.reduce(add), 1 / g.length);
  const rest = g2.map((value) => sub(value, meanG2));
  const restPower = sum(rest.map(power));

  // The straight-line fit of v over the length, weighted by |S21|².
  const weights = g2.map((value, i) => power(g[i]) / power(sub(point.pp, mul(point.qq, value))));
  const least = 1e-12 * Math.max(...weights);
  const floored = weights.map((weight) => Math.max(weight, least));
  const meanLength = (by) => sum(lengths.map((length, i) => by[i] * length)) / sum(by);
  const [centre, flooredCentre, allWeights] = [meanLength(weights), meanLength(floored), sum(weights)];
  const moment = sum(lengths.map((length, i) => floored[i] * (length - flooredCentre) ** 2));

  const noise = model.noise ** 2 / 4;
  let variance = 0;
  let gammaVariance = 0;
  lengths.forEach((length, i) => {
    const a2 = times(conj(rest[i]), 1 / restPower);
    const a0 = sub(complex(1 / g.length), mul(meanG2, a2));
    const slope = (floored[i] * (length - flooredCentre)) / moment;
    const perU = mul(point.toReal, sub(sub(a0, a2), mul(add(a0, a2), point.launchMean)));
    const perV = mul(point.toReal, times(point.launchMismatch, weights[i] / allWeights - slope * centre));
    const effect = (u, v) => add(mul(perU, u), mul(perV, v));

    const direct = add(point.pp, mul(point.qq, g2[i]));
    const vPerS21 = div(direct, g[i]);
    variance += noise * (power(effect(direct, point.pq)) + power(effect(mul(point.pq, g[i]), vPerS21)));
    gammaVariance += noise * slope ** 2 * (power(point.pq) + power(vPerS21));
    for (const { u0, u2, v } of point.faults) variance += effect(add(u0, mul(u2, g2[i])), v).re ** 2;
  });

  const bias = Math.abs(point.toReal.re - 1);
  const deviation = Math.sqrt(variance);
  const bound = Math.max(model.coverage * deviation, bias + model.oneSidedCoverage * deviation);
  const phaseNoise = Math.sqrt(2 * gammaVariance) * (Math.max(...lengths) - Math.min(...lengths));
  const error = phaseNoise < model.drownedPhase && bound < model.unbounded ? bound : model.unbounded;
  // |sinh γΔl| = |gᵢ² − gⱼ²| / (2·|gᵢ·gⱼ|)
  const clear = (i, j) => power(sub(g2[i], g2[j])) >= 4 * model.leastSinh ** 2 * power(g[i]) * power(g[j]);
  const conditioned = g.some((_, i) => g.some((_, j) => j < i && clear(i, j)));
  return { error, usable: error <= model.target && conditioned && !point.resonant };
}
