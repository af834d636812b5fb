"""How far launches can move equation 27, which returns Zc·a/d (D3), judged from what they show (D7)."""

import numpy as np

from zc_core.common.arrays import Complex, Flags, Real
from zc_core.extraction.arithmetic import hypot
from zc_core.extraction.direct import Solution
from zc_core.extraction.launch.properties import LaunchProperties
from zc_core.extraction.smoothing import (
    block_median,
    expanded,
    finite,
    quantile,
    running_mean,
    sample,
    sample_among,
)

# At a resonance there is no bound. An interval twenty times the value says as much.
MOST_LN_ASYMMETRY = 3.0


def size_bound(f_hz: Real, launch: LaunchProperties, launch_s: float, zc: Complex, valid: Flags) -> Real:
    """The relative error of equation 27 by the least of three bounds on |ln(a/d)|."""
    ad, launch_rad = np.maximum(launch.ad_magnitude, 1e-6), 2 * np.pi * f_hz * launch_s
    # A short launch has |ln(a/d)| ≤ |ln(a·d)|. Lengths that include part of it hide its delay, not its
    # mismatch.
    hidden = 2 * np.maximum.accumulate(launch.mismatch) * np.minimum(launch_rad, 1)
    bound = np.where(launch_rad < 1, np.log1p(launch.tangent**2) + hidden, np.inf)
    # a − d and b − c are the two parts of the launch's reflection, and turn into each other with frequency.
    if (f_hz[-1] - f_hz[0]) * launch_s > 1 / 8:
        bound = np.minimum(bound, 2 * launch.mismatch.max() / np.sqrt(ad))
    # a/d is 1 at DC and changes at least as f² does, so a flat curve has little of it.
    if len(clear_hz := f_hz[valid]) >= 3:
        ln_zc = block_median(np.log(np.abs(zc[sample_among(valid)])), 1)
        reach = 1 - (clear_hz[0] / clear_hz[-1]) ** 2
        bound = np.minimum(bound, 2 * np.ptp(ln_zc) / reach / np.minimum(ad, 1))
    return np.expm1(np.minimum(bound, MOST_LN_ASYMMETRY))


def angle_bound(solution: Solution, line_rad: Real, unlike_ends: Real) -> Real:
    """On the angle of a/d. A lossless launch has real a and d, so only its loss can turn equation 27.

    That loss is measured: it is the real parts of z = b/d and y = c/a, in units of the reference impedance.
    A small resistance r in series, or conductance in shunt, anywhere along a launch θ radians long turns
    a/d by at most r·tan θ, and adds r/cos²θ to one of them. So the angle is at most their sum times
    sin θ·cos θ, at the largest that this has been along the launch.

    Contacts also differ from board to board: by about half of the least loss that is found, and by up to
    three deviations of what the `unlike_ends` reflect at the first quarter-wave point, where reactances are
    still small. While the longest line is short, at `line_rad` radians, that passes for its R and leaves G
    alone. Later it reaches G in full.
    """
    count = len(solution.zc)
    z, y = (finite(part[sample(count)], 1.0) for part in (solution.b_over_d, solution.c_over_a))
    loss, tangent = (
        np.abs(block_median(part(z), 5, 50)) + np.abs(block_median(part(y), 5, 50))
        for part in (np.real, np.imag)
    )
    along = np.maximum.accumulate(tangent / 2 / (1 + (tangent / 2) ** 2))
    contacts = np.hypot(quantile(loss, 0.1) / 2, 3 * unlike_ends[np.argmax(line_rad > np.pi / 2)])
    contacts *= np.minimum(line_rad[sample(count)], 1)
    return expanded(hypot(loss * along, contacts), count)


def impossible_angle(f_hz: Real, gamma_angle: Real, y_angle: Real, deviation: Real) -> Real:
    """On an error of equation 27's angle that only passivity reveals, such as that of a wrong thru.

    R ≥ 0 and G ≥ 0 keep the angle of Y/jω between zero and twice that of γ/jω. What lies outside, by more
    than its `deviation`, is error. It is taken to grow as f does, and to be twice as large as the part that
    shows.
    """
    sampled = sample_among(np.isfinite(deviation))
    if not len(sampled):
        return np.zeros_like(f_hz)
    violation = (
        np.abs(y_angle[sampled] - gamma_angle[sampled]) - np.abs(gamma_angle[sampled]) - deviation[sampled]
    )
    return 2 * f_hz * max(quantile(violation / f_hz[sampled], 0.75), 0)


def one_line_angle_bound(gamma_l: Complex, reflection: Real, connectors_rad: Real) -> Real:
    """On the angle that the connectors of a single board give √(B/C).

    A reactance that reflects κ at each end multiplies √(B/C) by about 1 + 2jκ·coth γl, which is real on a
    lossless line. Connectors also delay the line's own reflection, and so turn the part that is due to loss.
    """
    loss_angle = np.abs(np.arctan2(gamma_l.real, gamma_l.imag))
    coth = np.sinh(2 * gamma_l.real) / (np.cosh(2 * gamma_l.real) - np.cos(2 * gamma_l.imag))  # its real part
    ripple = 2 * reflection * np.abs(coth) * np.minimum(np.abs(gamma_l), 1) ** 2
    return hypot(ripple, loss_angle * np.minimum(connectors_rad, 1))


def ripple_size(ratio: Complex, sinh_magnitude: Real, ripples: float) -> float:
    """The launch's reflection, from how the `ratio` of √(B/C) to a smooth curve ripples."""
    departure = np.nan_to_num(ratio - 1)
    width = max(3, int(len(departure) / max(ripples, 3))) | 1
    return float(
        np.percentile(np.abs(departure - running_mean(departure, width)) * np.minimum(sinh_magnitude, 1), 90)
    )
