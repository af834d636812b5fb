"""Whether the broadband method applies, and whether the boards hold one line at all."""

import numpy as np

from zc_core.common.arrays import Complex, Flags
from zc_core.common.units import format_frequency
from zc_core.extraction.broadband.level.outcome import Level
from zc_core.extraction.smoothing import quantile
from zc_core.extraction.uncertainty.budgets import COVERAGE

# Fewer cannot fix even the leading shapes of the line and the level.
LEAST_POINTS = 8
# Production coupons wander by 2 or 3 % rms. A profile beyond this has a part of another line in it.
MOST_WANDER = 0.075
# Lines that lie further apart than the whole of a ±10 % tolerance were not drawn as one.
MOST_APART = 0.2
# A typical residual of S11, or of ln γ, above this is something that no uniform line explains.
MOST_UNEXPLAINED = 0.03
# A level less certain than this says less than the line's drawing does.
VAGUEST_LEVEL = 0.12


class NotAnchoredError(Exception):
    """The broadband method does not apply. The message says why, and what would help."""


class NotOneLineError(Exception):
    """The boards do not hold one uniform line, so that neither method applies. The message says how."""


def require_points(points: Flags) -> None:
    if np.count_nonzero(points) < LEAST_POINTS:
        raise NotAnchoredError(
            f"it needs {LEAST_POINTS} unmasked points above the noise. Unmask some, or measure more"
        )


def require_quasi_tem(has_cut_off: bool) -> None:
    if has_cut_off:
        raise NotAnchoredError(
            "the line has a cut-off frequency, as a waveguide does, so it is not quasi-TEM"
        )


def require_smooth(gamma_residual: Complex) -> None:
    """`gamma_residual` is what the line fit leaves of γ, relative to it."""
    if not quantile(np.abs(gamma_residual), 0.75) < MOST_UNEXPLAINED:
        raise NotOneLineError("the loss and the delay do not vary with frequency as those of a line do")


def require_uniform(level: Level, names: tuple[str, ...]) -> None:
    if level.wanders.max() > MOST_WANDER:
        raise NotOneLineError(f"the impedance varies along a line, by about {level.wanders.max():.0%} rms")
    high, low = np.argmax(level.ln_ratios), np.argmin(level.ln_ratios)
    if np.ptp(level.ln_ratios) - level.ratio_deviations[[high, low]].sum() > MOST_APART:
        apart = np.expm1(np.ptp(level.ln_ratios))
        raise NotOneLineError(
            f"the impedance of {names[high]} is about {apart:.0%} above that of {names[low]}"
        )
    if not level.unexplained < MOST_UNEXPLAINED:
        raise NotOneLineError("the reflections are not those of a line between two short connectors")


def least_u95(variances: dict[str, Complex]) -> float:
    """The relative half-width of Re Zc, from the variances of ln Zc by cause, where it is least."""
    return float(COVERAGE * np.sqrt(np.sum(list(variances.values()), axis=0).real.min()))


def require_level(level: Level, start_hz: float, launch_s: float) -> None:
    """The level is the launch's reflection carried to 0 Hz, which takes a sweep that starts low enough."""
    if not least_u95(level.variances) < VAGUEST_LEVEL:
        lower_hz = min(1 / (40 * max(launch_s, 1e-15)), start_hz / 4)
        raise NotAnchoredError(
            "the sweep does not reach low enough, or is too narrow, to tell the line from its connectors. "
            f"Unmask or measure from about {format_frequency(lower_hz, 1)} up, use a longer line, or give "
            "the line's capacitance"
        )
