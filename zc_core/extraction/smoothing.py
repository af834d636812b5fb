"""Local summaries of a curve along its sweep."""

from collections.abc import Iterable

import numpy as np

from zc_core.common.arrays import Complex, Flags, Indices, Real
from zc_core.extraction.arithmetic import median, squared

# A median of fewer points than this scatters by more than a fifth.
LEAST_BLOCK_POINTS = 24
# `block_median` has this many blocks by default, and thins any that is longer than the second figure.
MOST_BLOCKS = 24
MOST_MEDIAN_POINTS = 200
# From one median to the next is at least this many steps, each far smaller than their scatter.
STEPS_A_BLOCK = 12
# A step this many times as long as both of its neighbours is a gap between segments.
GAP_STEPS = 8
# The median of |x|, where x is normally distributed with a deviation of 1.
MEDIAN_PER_DEVIATION = 0.6745
# See `sample` and `slices`.
SAMPLED_POINTS = 1000
SLICE_POINTS = 32_768


def running_mean(values: Real, width: int) -> Real:
    """The mean of the `width` points around each point, or of as many as there are at the ends."""
    half, count = width // 2, len(values)
    total = np.zeros(count + 2 * half + 1, np.result_type(values, float))
    values.cumsum(out=total[half + 1 : half + 1 + count])
    total[half + 1 + count :] = total[half + count]
    sums = total[2 * half + 1 :] - total[:count]
    if count <= 2 * half:
        places = np.arange(count)
        return sums / (np.minimum(places, half) + np.minimum(places[::-1], half) + 1)
    ends = (2 * half + 1) / np.arange(half + 1, 2 * half + 1)
    sums[:half] *= ends
    sums[count - half :] *= ends[::-1]
    return sums * (1 / (2 * half + 1))


def block_median(values: Real, least_points: int = LEAST_BLOCK_POINTS, blocks: int = MOST_BLOCKS) -> Real:
    """Medians of consecutive blocks, interpolated back to every point."""
    count = len(values)
    size = min(count, max(least_points, count // blocks))
    starts = np.minimum(np.arange(0, count, size), count - size)
    stride = max(1, size // MOST_MEDIAN_POINTS)
    whole = values[: (len(starts) - 1) * size].reshape(-1, size)
    medians = median(np.concatenate([whole[:, ::stride], values[None, -size::stride]]))
    step = max(1, size // STEPS_A_BLOCK)
    middles = np.arange(0, count, step) + (step - size) / 2
    return np.interp(middles, starts, medians).repeat(step)[:count]


def white_noise(values: Complex, gain: Real | float = 1.0) -> Real:
    """The local rms of what is new at every point of a complex curve, before a `gain` in its variance.

    A fourth difference removes what is smooth and multiplies the variance of white noise by 70. The
    median of a complex Gaussian's squared magnitude is ln 2 times its variance.
    """
    if len(values) < 5:
        return np.zeros(len(values))
    rough = squared(np.diff(values, 4))
    rough = np.concatenate([rough[:2][::-1], rough, rough[-2:][::-1]]) if len(rough) > 1 else rough.repeat(5)
    return np.sqrt(block_median(rough / (70 * np.log(2) * gain)))


def bridged(f_hz: Real, values: Real, known: Flags) -> Real:
    """The values where they are known, and straight lines between."""
    return np.interp(f_hz, f_hz[known], values[known]) if known.any() else values


def gaps(f_hz: Real) -> Indices:
    """The index of the last point below each gap in a sweep."""
    steps = np.concatenate([[0], np.diff(f_hz), [0]])
    return np.flatnonzero(steps[1:-1] > GAP_STEPS * np.maximum(steps[:-2], steps[2:]))


def runs(flags: Flags) -> list[tuple[int, int]]:
    """The first and last index of each stretch of true flags."""
    padded = np.concatenate([[False], flags, [False]])
    (edges,) = (padded[1:] != padded[:-1]).nonzero()
    return list(zip(edges[::2].tolist(), (edges[1::2] - 1).tolist(), strict=True))


def closed(flags: Flags, width: int) -> Flags:
    """Fill the gaps of fewer than `width` points between true flags."""
    half, filled = width // 2, flags.copy()
    for first, last in runs(~flags) if flags.any() else ():
        # The ends of the sweep count as half a window away from a true flag.
        if last - first < (half if first == 0 or last == len(flags) - 1 else 2 * half):
            filled[first : last + 1] = True
    return filled


def shortest_run(f_hz: Real) -> int:
    """The fewest points that may stay unmasked between two masked stretches. Fewer look good by chance."""
    return max(3, len(f_hz) // 250) | 1


def within(f_hz: Real, bands: Iterable[tuple[float, float]]) -> Flags:
    inside = np.zeros(len(f_hz), bool)
    for low_hz, high_hz in bands:
        inside |= (f_hz >= low_hz) & (f_hz <= high_hz)
    return inside


def resampled(grid_hz: Real, values: Complex, f_hz: Real) -> Complex:
    """A smooth curve, or one in each row, from a grid of its own to other frequencies."""
    ln_f, ln_grid = np.log(f_hz), np.log(grid_hz)
    if values.ndim == 1:
        return np.interp(ln_f, ln_grid, values)
    places = np.interp(ln_f, ln_grid, np.arange(len(grid_hz)))
    below = np.minimum(places.astype(int), len(grid_hz) - 2)
    return values.take(below, axis=1) + np.diff(values).take(below, axis=1) * (places - below)


def sample(count: int) -> slice:
    """At most a thousand points of a sweep, for what concerns it as a whole or changes slowly along it."""
    return slice(None, None, -(-count // SAMPLED_POINTS))


def sample_among(flags: Flags) -> Indices:
    """The places of a `sample` of the flagged points."""
    places = np.flatnonzero(flags)
    return places[sample(max(len(places), 1))]


def expanded(values: Real, count: int) -> Real:
    """From a `sample` back to every point."""
    return values.repeat(sample(count).step)[:count]


def quantile(values: Real, share: float = 0.5) -> float:
    """By default the median, of a `sample` of the curve."""
    ordered = np.sort(values[sample(len(values))])
    return float(ordered[round(share * (len(ordered) - 1))])


def finite(values: Complex, otherwise: float = 0.0) -> Complex:
    good = np.isfinite(values)
    return values if good.all() else np.where(good, values, otherwise)


def slices(count: int) -> list[slice]:
    """Of a long sweep, so that what is only needed on the way takes little memory."""
    return [slice(start, start + SLICE_POINTS) for start in range(0, count, SLICE_POINTS)]
