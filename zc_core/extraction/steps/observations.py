"""The line fit's observations (D13): γ, and Y = γ/Zc by equation 27, each with its own errors."""

import numpy as np

from zc_core.common.arrays import Flags, Real
from zc_core.extraction.arithmetic import hypot, squared
from zc_core.extraction.broadband.line.binning import Curve
from zc_core.extraction.broadband.line.fit import Observations
from zc_core.extraction.diagnosis.lengths import connectors_s
from zc_core.extraction.diagnosis.masks import LEAST_SINH
from zc_core.extraction.launch.resonances import LEAST_AD
from zc_core.extraction.smoothing import quantile
from zc_core.extraction.steps.pointwise import Pointwise
from zc_core.extraction.uncertainty import asymmetry
from zc_core.extraction.uncertainty.budgets import COVERAGE

# Through a launch that passes half the power, the boards may differ by this many radians and nepers.
# Empirical.
BLOCKED_PHASE = 0.3
BLOCKED_LOSS = 0.02
# A launch is taken to pass at least this share of the power, which keeps those errors finite.
LEAST_PASSED = 0.01
# Lengths taken from edge to edge include a pad or a taper of up to about 8 mm at each end.
LONGEST_PAD_S = 50e-12
# A value whose relative deviation is above this has no usable logarithm.
NOISIEST = 0.3


def observe(pointwise: Pointwise, points: Flags, has_zc: bool, bare_reflection: float | None) -> Observations:
    """Equation 27 counts only if the files can give Zc.

    `bare_reflection` is the little that the ends of a bare line still reflect, or None if it has launches.
    """
    f_hz, gamma = pointwise.boards.f_hz[points], pointwise.combined_gamma_per_m[points]
    errors, zc = pointwise.errors, pointwise.solution.zc[points]
    if bare_reflection is None:
        phase_rad, loss_np = _launches_in_gamma(pointwise)
        of_size, of_angle = _launches_in_equation_27(pointwise)
    else:
        phase_rad = loss_np = np.full(len(points), bare_reflection)
        of_size = of_angle = bare_bound(pointwise, bare_reflection)

    zc_unlike, per_np = errors.zc.unlike[points], errors.gamma_per_np[points]
    y, per_omega, drift = gamma / zc, 1 / (2 * np.pi * f_hz), per_np * pointwise.scatter.drift[points]
    gamma_angle, y_angle = (np.arctan2(-each.real, each.imag) for each in (gamma, y))
    # Each part of a complex number has half of its variance.
    noise, zc_noise = (each.noise[points] * 0.5**0.5 for each in (errors.gamma, errors.zc))
    # Near a launch's resonance the errors are too large to be linear, and past it a/d is negative.
    known = (zc.real > 0) & (pointwise.launch.ad_magnitude[points] > LEAST_AD) & has_zc
    y_noise = np.where(known & (hypot(zc_noise, zc_unlike) < NOISIEST), hypot(noise, zc_noise), np.inf)

    impossible = asymmetry.impossible_angle(f_hz, gamma_angle, y_angle, hypot(y_noise, zc_unlike))
    # An analyser that turns S11 against S21 also makes γ ripple, by that angle times what the board reflects.
    turned_rad = impossible * _largest_s11(pointwise)[points]
    unlike_size = hypot(errors.gamma.unlike[points], per_np * hypot(phase_rad[points], turned_rad))
    unlike_angle = hypot(pointwise.combined_loss.unlike[points], per_np * hypot(loss_np[points], turned_rad))

    def of_y(values: Real, unlike: Real, bound: Real) -> Curve:
        return Curve(values, y_noise, hypot(unlike, zc_unlike), hypot(bound / COVERAGE, drift))

    return Observations(
        f_hz,
        gamma_size=Curve(np.log(np.abs(gamma) * per_omega), noise, unlike_size),
        gamma_angle=Curve(gamma_angle, noise, unlike_angle),
        y_size=of_y(np.log(np.abs(y) * per_omega), unlike_size, of_size[points]),
        y_angle=of_y(y_angle, unlike_angle, hypot(of_angle[points], impossible)),
    )


def per_reflection(pointwise: Pointwise) -> Real:
    """Four launches that each reflect κ move equation 27 by at most 4κ/|sinh γΔl|. This is that factor."""
    return 4 / np.minimum(pointwise.solution.sinh_magnitude, 1)


def bare_bound(pointwise: Pointwise, reflection: float) -> Real:
    """On what the ends of a bare line do to equation 27, from the most that they reflect.

    A reactance that small reflects in proportion to frequency. It is given its most from a quarter of the
    sweep upwards.
    """
    f_hz = pointwise.boards.f_hz
    return reflection * np.minimum(4 * f_hz / f_hz[-1], 1) * per_reflection(pointwise)


def asymmetry_bound(pointwise: Pointwise, launch_s: float) -> Real:
    """On the relative error that a ≠ d puts into equation 27, for launches of this delay."""
    solution, launch = pointwise.solution, pointwise.launch
    valid = (solution.sinh_magnitude > LEAST_SINH) & (launch.ad_magnitude > LEAST_AD)
    return asymmetry.size_bound(
        pointwise.boards.f_hz, launch, launch_s, solution.zc, valid & np.isfinite(solution.zc)
    )


def _launches_in_gamma(pointwise: Pointwise) -> tuple[Real, Real]:
    """The deviations of a board's phase and loss, beyond those that the boards' scatter shows."""
    # A launch that reflects strongly turns a small difference into a large and smooth error.
    passed = pointwise.launch.power_passed
    blocking = np.abs(passed.max() / (passed + LEAST_PASSED) - 1)
    if pointwise.boards.single_line:
        # Its connectors, which reflect κ each, also make its phase ripple by about κ².
        return hypot(BLOCKED_PHASE * blocking, (_largest_s11(pointwise) / 2) ** 2), BLOCKED_LOSS * blocking**2
    # Until the launch is a radian long, most of what does not pass is the mismatch of the line itself.
    blocking *= np.minimum(np.maximum.accumulate(pointwise.launch.tangent), 1)
    return BLOCKED_PHASE * blocking, BLOCKED_LOSS * blocking**2


def _launches_in_equation_27(pointwise: Pointwise) -> tuple[Real, Real]:
    """Bounds on what the launches do to its size and to its angle. One line shows nothing of the first."""
    boards, gamma, launch = pointwise.boards, pointwise.combined_gamma_per_m, pointwise.launch
    if boards.single_line:
        connectors_rad = 2 * np.pi * boards.f_hz * connectors_s(pointwise.propagation.delays_s[-1])
        of_angle = asymmetry.one_line_angle_bound(
            gamma * boards.span_m, _largest_s11(pointwise), connectors_rad
        )
        return np.full(len(gamma), np.inf), of_angle
    # The stated lengths may include a pad. That takes line out of the launch and leaves b and c of opposite
    # signs, so that |b − c| is all of |b| + |c|. The lowest quarter of the sweep shows how nearly that is so.
    likelihood = min(quantile((launch.mismatch / (2 * launch.tangent + 1e-12))[: len(gamma) // 4 + 1]), 1)
    delay_s_per_m = pointwise.propagation.delays_s[-1] / boards.span_m
    pad_m = likelihood * min(boards.lengths_m[0] / 2, LONGEST_PAD_S / delay_s_per_m)
    # A launch that seems to take less than no time plainly has lost more than that.
    pad_m = max(pad_m, -2 * launch.delay_s / delay_s_per_m)
    # The pad's loss is the line's, so b/d and c/a do not show it, and it turns the pad's reflection.
    of_pad = np.maximum.accumulate(launch.mismatch) * np.abs(gamma.real) * pad_m
    line_rad = np.abs(gamma) * boards.lengths_m[-1]
    of_loss = asymmetry.angle_bound(pointwise.solution, line_rad, pointwise.scatter.launch_reflection)
    return asymmetry_bound(pointwise, abs(launch.delay_s) + pad_m * delay_s_per_m), hypot(of_loss, of_pad)


def _largest_s11(pointwise: Pointwise) -> Real:
    """Of the longest board, up to each frequency. That is where the reflections of its two ends add up."""
    return np.sqrt(np.maximum.accumulate(squared(pointwise.boards.s[-1, :, 0, 0])))
