"""Reduce a sweep of any size to the hundred or so weighted means that a smooth fit can use."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass

import numpy as np

from zc_core.common.arrays import Indices, Real
from zc_core.extraction.arithmetic import clip, hypot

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
        return hypot(self.noise, self.unlike, RESOLUTION)


def binned(f_hz: Real, curves: Iterable[tuple[Real, Real, Real]], ripple_rad: float) -> Iterator[Binned]:
    """Bins that are half logarithmic and half linear in width.

    Each curve comes with the deviations that noise and unlike boards give it.
    """
    ln_f = np.log(f_hz)
    position = (ln_f - ln_f[0]) / (ln_f[-1] - ln_f[0]) + (f_hz - f_hz[0]) / (f_hz[-1] - f_hz[0])
    starts, allowed = bin_starts(position * ((BINS - 0.5) / 2)), RESOLUTION + STEEPEST * np.gradient(ln_f)
    cells = clip(ripple_rad / np.pi, *SHAPELESS_CELLS)
    for values, noise, unlike in curves:
        kept = np.abs(values - _median_of_three(values)) <= OUTLIER * (noise + unlike + allowed)
        shapeless, variance = SHAPELESS_SHARE * unlike, noise**2
        weights = (kept + 1e-12) / (variance + shapeless**2 + RESOLUTION**2)
        filled = np.logical_or.reduceat(kept, starts)
        totals, *sums = (
            np.add.reduceat(weights * part, starts)[filled]
            for part in (1, ln_f, values, weights * variance, shapeless)
        )
        middles, means, noises, shares = sums / totals
        yield Binned(
            np.exp(middles), means, np.sqrt(noises / totals), shares * max(1, len(starts) / cells) ** 0.5
        )


def bin_starts(position: Real) -> Indices:
    """The first point of each bin, where a bin is one unit of `position` wide."""
    unit = np.floor(position)
    return np.flatnonzero(np.append(True, unit[1:] != unit[:-1]))


def _median_of_three(values: Real) -> Real:
    """Of each value and its neighbours, which for the first and the last are the next two."""
    below, above = np.append(values[2], values[:-1]), np.append(values[1:], values[-3])
    return np.minimum(np.maximum(values, np.minimum(below, above)), np.maximum(below, above))
