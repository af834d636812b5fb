"""The level fit's observations: the boards' reflections, cut to the band and the resolution that it needs."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from zc_core.common.arrays import Complex, Real
from zc_core.extraction.arithmetic import along, clip, phasor, straight_line
from zc_core.extraction.broadband.line.binning import bin_starts

# The band resolves the longest line into this many parts, and the shortest board into twice the second.
# More would only tell how the impedance wanders, and not its mean.
MOST_RIPPLES = 24
MOST_SHORT_BOARD_WAVES = 6
# A sweep that starts late is used to at least this multiple of its start.
LEAST_SPAN = 4.0
# A ripple is one turn of the longest board's round trip. Seven bins follow it, within these counts in all.
BINS_A_RIPPLE = 7
BINS = (50, 350)
# Once there are this many bins, the longest line can do with fewer a ripple. The shortest holds the launch's
# cells.
AMPLE_BINS, LEAST_A_RIPPLE = 96, 4
# At the bottom of the sweep, where Zc changes fastest, a bin is at most a tenth of its frequency wide.
BINS_A_NEPER = 10
# No reflection is believed beyond this.
RESOLUTION = 3e-5


@dataclass(frozen=True, eq=False)
class Reflections:
    """Means over narrow bins, with a row for each board.

    Here g is the transmission of a line with the whole delay of the board, launches included, so nothing
    depends on where the stated lengths put the ends of the line.
    """

    f_hz: Real
    s11: Complex
    round_trip: Complex  # g·S21, and its first and second moments over ω in the bin: (boards, 3, bins)
    omega_variance: Real  # within the bin
    launches: Complex  # S21/g
    deviation: Real  # of the real or imaginary part of S11
    scatter: Real  # the rms by which a launch's reflection differs from the others'
    end_difference: Real  # |S11 − S22|/2
    gamma_per_m: Complex
    lengths_m: Real  # of those lines
    delay_s_per_m: float
    launch_np: float  # the skin loss of the stated launches of a board, at the top of the band
    flat_np: float  # and the part of their loss that is the same at every frequency

    @cached_property
    def steps_hz(self) -> Real:
        return np.gradient(self.f_hz)

    @property
    def band_hz(self) -> float:
        return float(self.f_hz[-1] - self.f_hz[0])

    @property
    def round_trip_s(self) -> float:
        """Through the longest board."""
        return float(2 * self.lengths_m[-1] * self.delay_s_per_m)

    def delayed(self, times_s: Real) -> tuple[Complex, Complex]:
        """The mean over each bin of e^(−jωt), and of each board's g·S21·e^(+jωt). Each time has a row.

        Both are expanded to second order about the middle of the bin.
        """
        times = times_s[:, None]
        turned, curved = phasor(times * (2 * np.pi * self.f_hz)), -0.5 * times**2
        powers = np.hstack([np.ones_like(times), 1j * times, curved])
        return turned.conj() * (1 + curved * self.omega_variance), (powers @ self.round_trip) * turned


def highest_hz(start_hz: float, delays_s: Real) -> float:
    """The top of the band that is worth using, for boards with these delays."""
    resolving_hz = min(MOST_RIPPLES / (2 * delays_s[-1]), MOST_SHORT_BOARD_WAVES / max(delays_s[0], 1e-15))
    return max(start_hz + resolving_hz, LEAST_SPAN * start_hz)


def bin_reflections(
    f_hz: Real,
    s11: Complex,
    s21: Complex,
    gamma_per_m: Complex,
    lengths_m: Real,
    noise: Real,
    scatter: Real,
    end_difference: Real,
    launch_np: Real,
) -> Reflections:
    """`launch_np` is what the shortest board absorbs beyond its stated line."""
    delay_s_per_m = float(gamma_per_m[-1].imag / (2 * np.pi * f_hz[-1]))
    band_hz = f_hz[-1] - f_hz[0]
    fewest, most = 2 * delay_s_per_m * lengths_m[[0, -1]] * band_hz  # ripples
    ample = max(AMPLE_BINS, BINS_A_RIPPLE * fewest, LEAST_A_RIPPLE * most)
    count = clip(min(BINS_A_RIPPLE * most, ample), *BINS)
    step = np.minimum(band_hz / count, f_hz[1:] / BINS_A_NEPER)
    starts = bin_starts(np.append(0, np.cumsum(np.diff(f_hz) / step)))
    sizes = np.append(starts[1:], len(f_hz)) - starts

    def mean(values: Complex) -> Complex:
        return np.add.reduceat(values, starts, axis=-1) / sizes

    g = along(gamma_per_m, -lengths_m)
    middles_hz = mean(f_hz)
    offset, round_trip = 2 * np.pi * (f_hz - np.repeat(middles_hz, sizes)), g * s21
    skin_np, flat_np = _split_loss(middles_hz / f_hz[-1], mean(launch_np))
    return Reflections(
        f_hz=middles_hz,
        s11=mean(s11),
        round_trip=np.stack([mean(round_trip * weight) for weight in (1, offset, offset**2)], axis=1),
        omega_variance=mean(offset**2),
        launches=mean(s21 / g),
        deviation=np.sqrt(mean(noise**2) / (2 * sizes) + RESOLUTION**2),
        scatter=mean(scatter),
        end_difference=mean(end_difference),
        gamma_per_m=mean(gamma_per_m),
        lengths_m=lengths_m,
        delay_s_per_m=delay_s_per_m,
        launch_np=skin_np,
        flat_np=flat_np,
    )


def _split_loss(x: Real, absorbed_np: Real) -> tuple[float, float]:
    """Into a part that goes as √x and a constant. Absorption says little at the bottom of a sweep."""
    upper = (x > 0.15) & np.isfinite(absorbed_np)
    if upper.sum() < 4:
        return 0.0, 0.0
    slope, constant = straight_line(np.sqrt(x[upper]), absorbed_np[upper])
    # The constant cannot be negative, so the other part is at most the whole.
    whole = np.sum((absorbed_np * x**0.5)[upper]) / np.sum(x[upper])
    return clip(float(slope), 0, max(whole, 0)), clip(float(constant), 0, max(absorbed_np[upper].min(), 0))
