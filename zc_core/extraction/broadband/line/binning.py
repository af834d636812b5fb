"""Reduce a curve of any length to about 80 weighted means, each with its standard deviations."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from zc_core.common.arrays import Indices, Real
from zc_core.extraction.arithmetic import clip, hypot

# Enough to resolve the narrowest shape of the model, a resonance, at the top of the sweep.
BINS = 80
# A point this many standard deviations from the median of its neighbours is an outlier. At the coarse start
# of a sweep, the curve itself may move by the second figure times the step in ln f.
OUTLIER, STEEPEST = 6.0, 0.02
# No bin is believed beyond this: smooth shapes resolve a real line no better.
RESOLUTION = 3e-5
# Nor do they resolve a peak a few bins wide to better than this share of the fourth difference. That is 8.4
# times the noise, so this adds a tenth to the deviation of a smooth curve. Empirical.
UNRESOLVED = 0.05
# This share of the error from unlike boards is of no known shape. It is taken to be independent from one half
# period of the longest board's ripple to the next, but with a number of such stretches within these limits.
# The n bins of a stretch each get √n times its deviation. Both are empirical.
CORRELATED_SHARE = 0.3
INDEPENDENT_STRETCHES = (2, 15)
# A systematic error does not average out. It is taken to be common to this many bins, about an octave of
# the sweep, so each of them gets √n times its deviation, and their mean gets it in full. Empirical.
SHARING_BINS = 8


@dataclass(frozen=True, eq=False)
class Curve:
    """A real quantity at each frequency, with its deviations, which are infinite where it is unknown."""

    values: Real
    noise: Real
    unlike: Real  # from boards that differ
    systematic: Real | float = 0.0


@dataclass(frozen=True, eq=False)
class Binned:
    f_hz: Real
    values: Real
    noise: Real
    unlike: Real
    systematic: Real

    @cached_property
    def deviation(self) -> Real:
        fourth_difference = np.pad(np.diff(self.values, 4), 2) if len(self.values) > 4 else 0.0
        return hypot(self.noise, self.unlike, self.systematic, RESOLUTION, UNRESOLVED * fourth_difference)


def binned(f_hz: Real, curves: Iterable[Curve], ripple_rad: float) -> Iterator[Binned]:
    """Bins that are half logarithmic and half linear in width. Those with no known point are left out."""
    ln_f = np.log(f_hz)
    position = (ln_f - ln_f[0]) / (ln_f[-1] - ln_f[0]) + (f_hz - f_hz[0]) / (f_hz[-1] - f_hz[0])
    starts, allowed = bin_starts(position * ((BINS - 0.5) / 2)), RESOLUTION + STEEPEST * np.gradient(ln_f)
    per_stretch = max(1, len(starts) / clip(ripple_rad / np.pi, *INDEPENDENT_STRETCHES)) ** 0.5
    for curve in curves:
        values, variance, correlated = curve.values, curve.noise**2, CORRELATED_SHARE * curve.unlike
        total = variance + correlated**2 + curve.systematic**2 + RESOLUTION**2
        outlier = np.abs(values - _median_of_three(values)) > OUTLIER * (curve.noise + curve.unlike + allowed)
        kept = ~outlier & np.isfinite(total + values)
        weights, filled = np.where(kept, 1 / total, 0), np.logical_or.reduceat(kept, starts)
        totals, *sums = (
            np.add.reduceat(weights * np.where(kept, part, 0), starts)[filled]
            for part in (1, ln_f, values, variance / np.where(kept, total, 1), correlated, curve.systematic)
        )
        middles, means, noises, unlike, systematic = sums / totals
        yield Binned(
            np.exp(middles),
            means,
            np.sqrt(noises / totals),
            unlike * per_stretch,
            systematic * min(SHARING_BINS, len(starts)) ** 0.5,
        )


def bin_starts(position: Real) -> Indices:
    """The first point of each bin, where a bin is one unit of `position` wide."""
    unit = np.floor(position)
    return np.flatnonzero(np.append(True, unit[1:] != unit[:-1]))


def _median_of_three(values: Real) -> Real:
    """Of each value and its neighbours.

    The first point of a linear sweep is far from the second in ln f, so its missing neighbour continues the
    slope of the next two, three times as far. The last point's is the last but two.
    """
    below, above = np.append(4 * values[1] - 3 * values[2], values[:-1]), np.append(values[1:], values[-3])
    return np.minimum(np.maximum(values, np.minimum(below, above)), np.maximum(below, above))
