"""The band in which equation 27 can set the level of the broadband estimate."""

from dataclasses import dataclass

import numpy as np

from zc_core.arrays import Complex, Flags, Indices, Real
from zc_core.extraction.direct.solved import LINEAR_RANGE, Direct
from zc_core.extraction.settings import Band
from zc_core.units import format_frequency

# The band ends where the launch is 39° long, which is |a·d| = 0.6. Up to there ln(a/d) is a short series.
LONGEST_LAUNCH_RAD = 0.685
LEAST_POINTS = 4
# ln(a/d) is about this share of its bound, which is ln(a·d) for a launch of one L and one C.
ASYMMETRY_SHARE = 0.6
LEAST_ASYMMETRY = 3e-4
# The launch's own loss, as a share of its reactance.
LAUNCH_LOSS = 0.02


class NotAnchoredError(Exception):
    """The broadband method does not apply. The message says why, and what would help."""


@dataclass(frozen=True, eq=False)
class Anchor:
    points: Indices
    top_hz: float
    launch_rad: float  # the launch's electrical length at `top_hz`
    least_asymmetry: float
    resistance: float  # of the launch, as a share of Zc

    def asymmetry_shapes(self, f_hz: Real) -> Complex:
        """ln(a/d) as a series in f², which starts from 0 at DC, and what the launch's loss adds to it."""
        x, bound = f_hz[:, None] / self.top_hz, np.sin(self.launch_rad) ** 2
        n = np.arange(1, 5)
        lossless = (ASYMMETRY_SHARE * bound**n / n + self.least_asymmetry / n) * x ** (2 * n)
        contact = 1j * x * self.launch_rad * np.hypot(LAUNCH_LOSS / 4, self.resistance)
        lossy = LAUNCH_LOSS * np.hstack([(1j * x) ** 1.5 * bound, 1j * x**3 * bound])
        return np.hstack([lossless, contact, lossy])


def find_anchor(direct: Direct, usable: Flags, resonance_hz: Band | None) -> Anchor:
    f_hz, launch_rad = direct.f_hz, np.arctan(direct.launch_tangent)
    # The launch looks short again when it is half a wave long. Its delay tells the two apart.
    too_long = (launch_rad > LONGEST_LAUNCH_RAD) | (2 * np.pi * f_hz * abs(direct.launch_delay_s) > np.pi / 2)
    below = ~np.logical_or.accumulate(too_long)
    if below.sum() < LEAST_POINTS:
        quarter_wave_hz = 1 / (4 * max(abs(direct.launch_delay_s), 1 / (4 * f_hz[-1])))
        start_hz = min(quarter_wave_hz / 20, f_hz[0] / 4)
        raise NotAnchoredError(
            "the sweep has too few points below the launches' first resonance. "
            f"Start it at about {format_frequency(start_hz, 1)} or lower, or give the line's capacitance"
        )
    if resonance_hz:
        usable = usable & ((f_hz < resonance_hz[0]) | (f_hz > resonance_hz[1]))
    points = np.flatnonzero(below & usable & (direct.zc_errors.total < LINEAR_RANGE))
    if len(points) < LEAST_POINTS:
        raise NotAnchoredError(
            f"too few points below {format_frequency(f_hz[below][-1], 2)}, where the launches are still "
            "short, are unmasked and clear of the noise. Unmask some, use lines that differ more in "
            "length, or give the line's capacitance"
        )
    # A calibration that moves the reference plane hides the launch's length, but not its asymmetry. What
    # differs between the two ends is a measure of that.
    below_top = slice(points[-1] + 1)
    unseen = LEAST_ASYMMETRY + 2 * direct.imperfections.end_difference[below_top].max()
    resistance = max(float(np.median(direct.solution.series[points].real)), 0.0)
    return Anchor(
        points, float(f_hz[points[-1]]), float(launch_rad[below_top].max()), float(unseen), resistance
    )
