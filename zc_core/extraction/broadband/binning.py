"""Reduce a sweep of any size to the hundred or so weighted means that a smooth fit can use."""

from dataclasses import dataclass

import numpy as np

from zc_core.arrays import Indices, Real

BINS = 80
# A point this many standard deviations from the median of its neighbours is an outlier.
OUTLIER = 6.0
STEEPEST = 0.02  # of ln γ/jω over ln f, which a coarse start of the sweep must be allowed
# No bin is believed beyond this: smooth shapes resolve a real line no better.
RESOLUTION = 3e-5
# This share of the smooth errors has no known course. It is taken to renew itself with each half
# period of the longest board's ripple, but within these counts in a sweep.
SHAPELESS_SHARE = 0.3
SHAPELESS_CELLS = (2, 15)


@dataclass(frozen=True, eq=False)
class Binned:
    f_hz: Real
    values: Real
    noise: Real
    unlike: Real

    @property
    def deviation(self) -> Real:
        return np.sqrt(self.noise**2 + self.unlike**2 + RESOLUTION**2)


def binned(f_hz: Real, values: Real, noise: Real, unlike: Real, ripple_rad: float) -> Binned:
    """Bins that are half logarithmic and half linear in width. `noise` and `unlike` are deviations."""
    ln_f = np.log(f_hz)
    kept = np.abs(values - _median_of_three(values)) <= OUTLIER * (
        noise + unlike + RESOLUTION + STEEPEST * np.gradient(ln_f)
    )
    unlike = SHAPELESS_SHARE * unlike
    position = (ln_f - ln_f[0]) / np.ptp(ln_f) + (f_hz - f_hz[0]) / np.ptp(f_hz)
    starts = bin_starts(position * (BINS - 0.5) / 2)
    weights = np.where(kept, 1, 1e-12) / (noise**2 + unlike**2 + RESOLUTION**2)
    totals = np.add.reduceat(weights, starts)
    filled = np.logical_or.reduceat(kept, starts)

    def mean(per_point: Real) -> Real:
        return (np.add.reduceat(per_point * weights, starts) / totals)[filled]

    cells = np.clip(ripple_rad / np.pi, *SHAPELESS_CELLS)
    return Binned(
        f_hz=np.exp(mean(ln_f)),
        values=mean(values),
        noise=np.sqrt(mean(weights * noise**2) / totals[filled]),
        unlike=mean(unlike) * np.sqrt(max(1, len(starts) / cells)),
    )


def bin_starts(position: Real) -> Indices:
    """The first point of each bin, where a bin is one unit of `position` wide."""
    unit = np.floor(position)
    return np.flatnonzero(np.append(True, unit[1:] != unit[:-1]))


def _median_of_three(values: Real) -> Real:
    """Of each value and its neighbours, which for the first and the last are the next two."""
    below, above = np.append(values[2], values[:-1]), np.append(values[1:], values[-3])
    return np.clip(values, np.minimum(below, above), np.maximum(below, above))
