"""Type B evaluation: errors that leave no residual, from what is known of launches and lines.

A name with `u95` is a 95 % half-width, and the others are standard deviations. `steps/budget.py` gives each
term its inputs and its cause.
"""

import numpy as np

from zc_core.common.arrays import Complex, Real
from zc_core.extraction.arithmetic import hypot
from zc_core.extraction.direct import Solution
from zc_core.extraction.smoothing import block_median, finite, quantile
from zc_core.extraction.uncertainty.budgets import COVERAGE

# A line can break the model's laws with no trace in the residuals, as oxide on silicon does. These are the
# least half-widths of Zc and of the loss, and the share of the loss that may be R's in place of G's or the
# other way round. Empirical.
LEAST_ZC_U95, LEAST_LOSS_U95, LEAST_SPLIT_U95 = 0.002, 0.01, 0.1

# The γ of a single line includes its connectors. That has three effects, whose sizes are all empirical.
# Nothing checks its Zc against a γ without them, which adds this half-width.
SINGLE_LINE_U95 = 0.004
# They flatten the variation of Zc with frequency by about this share.
DILUTION = 0.3
# Their dispersion passes for the line's, which multiplies the error from the definition of Zc by this.
SINGLE_LINE_DEFINITION = 1.5

# A launch's delay is the same from either end, so no measurement shows its scatter. This share is assumed.
DELAY_SCATTER = 0.007
# The ends show the scatter of the launch's reactances, which delay by about this much more than they reflect.
# Empirical.
DELAY_PER_REFLECTION = 1.3
# A longer launch is mostly the cables of an uncalibrated analyser, which all boards share.
LONGEST_CONNECTOR_S = 100e-12
# A launch's own loss repeats to about this share of itself.
LAUNCH_LOSS_SCATTER = 0.03
# The resistance of a contact repeats to about this share of itself. What it absorbs also changes by about so
# much with the reflection of the launch behind it.
CONTACT_LOSS_SCATTER = 0.2
# A width that wanders changes the loss about as much as the impedance. Over a line most of that averages out,
# and this share is left. Empirical.
LOSS_PER_WANDER = 0.4
# A small analyser's second port has a return loss of about 34 dB.
LOAD_MATCH = 0.02
# A capacitance from the user is taken to be good to ±1 % at 95 %.
CAPACITANCE_DEVIATION = 0.005


def delay_scatter_s(launch_s: float, reactance_s: float) -> float:
    """Of the delay of a board's two launches. `reactance_s` is the part that their reflections show."""
    assumed_s = DELAY_SCATTER * np.sqrt(2) * min(abs(launch_s), LONGEST_CONNECTOR_S)
    return float(hypot(assumed_s, DELAY_PER_REFLECTION * reactance_s))


def contact_scatter_np(low: Solution) -> float:
    """Of a board's loss, from its two contacts.

    In the `low` part of the sweep, the real part of b/d is a contact's resistance r, which loses r/2Zc.
    """
    resistance = abs(quantile(finite(low.b_over_d.real))) / quantile(finite(np.abs(low.zc), 1.0))
    return CONTACT_LOSS_SCATTER * resistance / np.sqrt(2)


def gain_error_np(conductance: Real, noise: float) -> float:
    """Of a board's loss, from the real part of c/a where the boards are under a quarter wave long.

    A gain that is wrong by e nepers passes for a matched pad at each end, with the conductance e/2. A
    launch's own conductance is positive, so a negative one, beyond the `noise`, is a sample of that error.
    """
    if not len(conductance):
        return 0.0
    negative = min(quantile(finite(conductance)), 0)
    return 2 * float(np.sqrt(max(negative**2 - (COVERAGE * noise) ** 2 / len(conductance), 0)))


def launch_scatter_np(launch_np: Real) -> Real:
    """Of a board's loss, from what its launches absorb."""
    return LAUNCH_LOSS_SCATTER * block_median(finite(launch_np), 9, 12)


def width_scatter_np(alpha: Real, lengths_m: Real, wander: float) -> Real:
    """Of a board's loss, from a trace whose impedance has this rms `wander`."""
    return LOSS_PER_WANDER * wander * alpha * np.sqrt(np.mean(lengths_m**2))


def reactance_u95(reactance_s: float, span_s: float, top_hz: float) -> float:
    """Of ln Zc, from unlike reactances, until the sweep resolves the extra line of `span_s` from them."""
    return COVERAGE * reactance_s / (span_s * (1 + 2 * span_s * top_hz))


def attenuator_u95(ln_level: float, flat_np: float) -> float:
    """Of ln Zc, from launches that absorb `flat_np` together without being a series resistance.

    An attenuator shrinks the step into the line by e^(−A). From A = 0.35 Np it is found as a pad, and up to
    there e^A − 1 is at most 1.2·A.
    """
    return 1.2 * abs(ln_level) * max(flat_np, 0)


def stray_echo_u95(misfit: float, ripples: float, end_difference: float, ripples_missed: float) -> float:
    """Of ln Zc, from echoes that belong to no board, such as those of the calibration.

    An echo ε that the fit takes for the line's moves ln Zc by 2ε. Within the band, the rms `misfit` shows how
    large such echoes are, and they average out over its `ripples`. Below a sweep that starts late, the
    difference between a board's ends is the only guide, and it counts in full once a whole ripple is missed.
    The factors 3 and 1.5 are empirical.
    """
    return float(
        np.hypot(3 * misfit / np.sqrt(1 + ripples), 1.5 * end_difference * min(ripples_missed, 1) ** 2)
    )


def unresolved_connectors_u95(ln_level: float, connector_share: float, resolved: float) -> float:
    """Of ln Zc, on a single board whose sweep covers only the share `resolved` of what would show its ends.

    Any part of such a board may be connector, which pulls its impedance towards the port's. On average half
    of the `connector_share` is. The power by which that fades as the sweep widens is empirical.
    """
    return max(1 - resolved, 0) ** 1.5 * connector_share / 2 * abs(ln_level)


def false_loss_deviation(ln_level: float, false_loss_np: float) -> float:
    """Of ln Zc. Smoothing (D25) or a gate takes this from S21, and four times as much from the far echo.

    The level is the mean of what the two ends reflect, and the fit expects the far one to lose twice what S21
    does. So it may fall short by that false loss as a share of itself, and by less on a shorter line.
    """
    return min(false_loss_np, 1) * abs(ln_level) / COVERAGE


def cable_deviation(f_hz: Real, residual: Complex, line_s: float) -> float:
    """Of ln Zc, where the line may take as little as `line_s` of its board's delay, and cables the rest.

    The fit has found the mean of the whole board. A part of it that lies a share d away adds d·sin ωτ to the
    reflection of a uniform line, so the `residual` of S11 up to ωτ = π/2 bounds d.
    """
    angle_rad = 2 * np.pi * f_hz * line_s
    low = angle_rad <= max(np.pi / 2, angle_rad[0])
    bound = np.abs(residual)[low].max() / np.sin(min(angle_rad[low][-1], np.pi / 2))
    # The bound is reached whenever there is such a part, so it counts as only 1.5 deviations.
    return float(bound / 1.5)
