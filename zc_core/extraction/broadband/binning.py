"""Reduce a sweep of any size to the hundred or so weighted means that a smooth fit can use."""

from dataclasses import dataclass

import numpy as np

from zc_core.arrays import Complex, Indices, Real
from zc_core.extraction.direct.solved import Errors

BINS = 80
# A point this many standard deviations from the median of its neighbours is a glitch.
GLITCH = 6.0
# No bin is believed beyond this: smooth shapes resolve a real line no better.
RESOLUTION = 3e-5
# This share of the smooth errors has no known course. It is taken to renew itself with each half
# period of the longest board's ripple, but within these counts in a sweep.
SHAPELESS_SHARE = 0.3
SHAPELESS_CELLS = (2, 15)


@dataclass(frozen=True, eq=False)
class Binned:
    """A complex logarithm in bins. `noise` and `unlike` are deviations of its real or imaginary part."""

    f_hz: Real
    values: Complex
    noise: Real
    unlike: Real
    points: Indices
    starts: Indices
    weights: Real

    @property
    def deviation(self) -> Real:
        return np.sqrt(self.noise**2 + self.unlike**2 + RESOLUTION**2)

    def mean(self, values: Complex) -> Complex:
        """Of values given at `points`, along their last axis."""
        return np.add.reduceat(values * self.weights, self.starts, axis=-1)


def binned(f_hz: Real, values: Complex, errors: Errors, points: Indices, ripple_rad: Real) -> Binned:
    """Bins of the given points, less glitches. They are half logarithmic and half linear in width."""
    if not len(points):
        empty = np.zeros(0)
        return Binned(empty, empty, empty, empty, points, points, empty)
    neighbours = np.lib.stride_tricks.sliding_window_view(np.pad(values[points], 2, mode="edge"), 5)
    middle = np.sort(neighbours.real)[:, 2] + 1j * np.sort(neighbours.imag)[:, 2]
    points = points[np.abs(values[points] - middle) <= GLITCH * (errors.total[points] + RESOLUTION)]

    f, noise, unlike = (
        f_hz[points],
        errors.noise[points] / np.sqrt(2),
        SHAPELESS_SHARE * errors.unlike[points],
    )
    position = np.log(f / f[0]) / np.log(f[-1] / f[0]) + (f - f[0]) / (f[-1] - f[0])
    starts = np.flatnonzero(np.diff(np.floor(position * (BINS - 0.5) / 2), prepend=-1))
    weights = 1 / (noise**2 + unlike**2 + RESOLUTION**2)
    weights /= np.repeat(np.add.reduceat(weights, starts), np.diff(starts, append=len(f)))

    cells = np.clip(np.ptp(ripple_rad[points]) / np.pi, *SHAPELESS_CELLS)

    def mean(per_point: Complex) -> Complex:
        return np.add.reduceat(per_point * weights, starts)

    return Binned(
        f_hz=np.exp(mean(np.log(f))),
        values=mean(values[points]),
        noise=np.sqrt(mean(weights * noise**2)),
        unlike=mean(unlike) * np.sqrt(max(1, len(starts) / cells)),
        points=points,
        starts=starts,
        weights=weights,
    )
