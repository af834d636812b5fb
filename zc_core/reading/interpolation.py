"""A line's S-parameters between the frequencies at which they were measured."""

import numpy as np

from zc_core.common.arrays import Complex, Real
from zc_core.common.delay import group_delay_s
from zc_core.common.notices import Notice
from zc_core.common.units import format_band

# At a quarter turn a step, a spline misses the ripple of the reflections by about 2 % of its height.
COARSE_STEP_RAD = np.pi / 2
# A steady advance of more than this at each step is a delay of nearly a whole turn, not a de-embedding error.
ALIASED_ADVANCE_RAD = 0.1


def interpolate(name: str, f_hz: Real, s: Complex, target_hz: Real) -> tuple[Complex, list[Notice]]:
    """A cubic spline through S·exp(jωτ), with τ the line's delay.

    That leaves the transmission almost still, so its magnitude is kept. The echoes from the two ends,
    at 0 and 2τ, move to ∓τ, which halves the fastest turning in the reflections.
    """
    from scipy.interpolate import CubicSpline  # slow to import, and most sets share one grid

    delay_s = group_delay_s(f_hz, s[:, 1, 0])
    still = s * np.exp(2j * np.pi * f_hz * delay_s)[:, None, None]
    found = CubicSpline(f_hz, still)(target_hz) * np.exp(-2j * np.pi * target_hz * delay_s)[:, None, None]
    steps_hz = np.diff(f_hz)[np.searchsorted(f_hz[1:-1], target_hz)]
    steps_rad = 2 * np.pi * delay_s * steps_hz
    coarse_hz = target_hz[(steps_rad > COARSE_STEP_RAD) | (steps_rad < -ALIASED_ADVANCE_RAD)]
    if not len(coarse_hz):
        return found, []
    message = (
        f"{name}: from {format_band(coarse_hz[0], coarse_hz[-1])} its points are too far apart to "
        "interpolate a line this long accurately. Measure all the lines at the same frequencies."
    )
    return found, [Notice("grid-too-coarse", message, "warning")]
