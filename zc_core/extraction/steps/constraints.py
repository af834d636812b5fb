"""What the line's fit must explain: γ, and Y = γ/Zc by equation 27, each with its own errors."""

import numpy as np

from zc_core.common.arrays import Flags, Real
from zc_core.extraction.arithmetic import hypot, squared
from zc_core.extraction.broadband.binning import Curve
from zc_core.extraction.broadband.smooth import Measured
from zc_core.extraction.diagnosis.masks import LEAST_SINH
from zc_core.extraction.launch.resonances import LEAST_AD
from zc_core.extraction.launch.seen import LINEAR_RANGE
from zc_core.extraction.smoothing import typical
from zc_core.extraction.diagnosis.lengths import connectors_s
from zc_core.extraction.steps.pointwise import Pointwise
from zc_core.extraction.uncertainty import asymmetry
from zc_core.extraction.uncertainty.budgets import COVERAGE

# Through a launch that passes half the power, the boards may differ by this many radians and nepers.
BLOCKED_PHASE = 0.3
BLOCKED_LOSS = 0.02
# Lengths taken from edge to edge include a pad or a taper of up to about 8 mm at each end.
LONGEST_PAD_S = 50e-12


def measured_line(seen: Pointwise, points: Flags, reflections: bool, bare: bool) -> Measured:
    """Without `reflections` there is no equation 27. A `bare` line has no launches to spoil it."""
    f_hz, errors = seen.boards.f_hz[points], seen.errors
    gamma, per_omega = seen.steady_gamma_per_m[points], 1 / (2 * np.pi * f_hz)
    # A launch that reflects strongly also turns a small difference into a large and smooth error of phase.
    passed, per_np = seen.launch.power_passed, errors.gamma_per_np[points]
    blocking = passed.max() / (passed[points] + 0.01) - 1
    noise = errors.gamma.noise[points] * 0.5**0.5  # of each part of a complex number
    # The connectors of a single line, which reflect κ each, make its phase ripple by about κ².
    ripple = _reflection(seen)[points] ** 2 / 4 if seen.boards.alone and not bare else 0.0
    gamma_size = Curve(
        np.log(np.abs(gamma) * per_omega),
        noise,
        hypot(errors.gamma.unlike[points], BLOCKED_PHASE * per_np * blocking, per_np * ripple),
    )
    gamma_angle = Curve(
        np.arctan2(-gamma.real, gamma.imag),
        noise,
        hypot(seen.steady_loss.unlike[points], BLOCKED_LOSS * per_np * blocking**2),
    )

    zc = seen.solution.zc[points]
    y = gamma / zc
    # Past a launch's resonance a/d is negative, and near it the errors are too large to be linear.
    known = (zc.real > 0) & (errors.zc.total[points] < 3 * LINEAR_RANGE) & reflections
    known &= seen.launch.ad_magnitude[points] > LEAST_AD
    y_noise = np.where(known, hypot(noise, errors.zc.noise[points] * 0.5**0.5), np.inf)
    of_size, of_angle = (np.zeros(len(points)),) * 2 if bare else _launch_bounds(seen)
    drift = per_np * seen.scatter.drift[points]
    y_size = Curve(
        np.log(np.abs(y) * per_omega),
        y_noise,
        hypot(errors.zc.unlike[points], gamma_size.unlike),
        hypot(of_size[points] / COVERAGE, drift),
    )
    y_angle = Curve(
        np.arctan2(-y.real, y.imag),
        y_noise,
        hypot(errors.zc.unlike[points], gamma_angle.unlike),
        hypot(of_angle[points] / COVERAGE, drift),
    )
    return Measured(f_hz, gamma_size, gamma_angle, y_size, y_angle)


def asymmetry_bound(seen: Pointwise, launch_s: float) -> Real:
    """On the relative error that a ≠ d puts into equation 27, for launches of this delay."""
    solution, launch = seen.solution, seen.launch
    clear = (
        (solution.sinh_magnitude > LEAST_SINH) & (launch.ad_magnitude > LEAST_AD) & np.isfinite(solution.zc)
    )
    return asymmetry.size_bound(seen.boards.f_hz, launch, launch_s, solution.zc, clear)


def _launch_bounds(seen: Pointwise) -> tuple[Real, Real]:
    """On what the launches do to the size and to the angle of equation 27."""
    boards, gamma = seen.boards, seen.steady_gamma_per_m
    if boards.alone:
        reflection = _reflection(seen)
        turn = 2 * np.pi * boards.f_hz * connectors_s(seen.propagation.delays_s[-1])
        return np.full(len(gamma), np.inf), asymmetry.one_line_angle_bound(
            gamma * boards.span_m, reflection, turn
        )
    # Nothing yet shows how much of a pad the stated lengths include. Its loss is the line's, which b/d and
    # c/a therefore do not show, and it turns the pad's reflection.
    delay_s_per_m = seen.propagation.delays_s[-1] / boards.span_m
    pad_m = min(boards.lengths_m[0] / 2, LONGEST_PAD_S / delay_s_per_m)
    # Taking line out of a launch leaves b and c of opposite signs, so that |b − c| is all of |b| + |c|.
    pad_m *= min(
        typical((seen.launch.mismatch / (2 * seen.launch.tangent + 1e-12))[: len(gamma) // 4 + 1]), 1
    )
    of_pad = np.maximum.accumulate(seen.launch.mismatch) * np.abs(gamma.real) * pad_m
    return (
        asymmetry_bound(seen, abs(seen.launch.delay_s) + pad_m * delay_s_per_m),
        hypot(asymmetry.angle_bound(seen.solution, np.abs(gamma) * boards.lengths_m[-1]), of_pad),
    )


def _reflection(seen: Pointwise) -> Real:
    """The largest |S11| of the longest board up to each frequency, where both of its ends add up."""
    return np.sqrt(np.maximum.accumulate(squared(seen.boards.s[-1, :, 0, 0])))
