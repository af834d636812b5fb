"""Errors that no residual shows, bounded from what is known of launches and lines."""

import numpy as np

from zc_core.common.arrays import Complex, Flags, Real
from zc_core.extraction.arithmetic import hypot
from zc_core.extraction.direct import Solution
from zc_core.extraction.smoothing import block_median, finite, quantile
from zc_core.extraction.uncertainty.budgets import COVERAGE
from zc_core.extraction.uncertainty.of_gamma import GammaTypeB

# A launch's delay is the same from either end, so no measurement shows its scatter. This share is assumed.
DELAY_SCATTER = 0.007
# The ends show the scatter of the launch's reactances, which delay by about this much more than they reflect.
DELAY_PER_REFLECTION = 1.3
# A longer launch is mostly the cables of an uncalibrated analyser, which all boards share.
LONGEST_CONNECTOR_S = 100e-12
# A launch's own loss repeats to about this share of itself.
LAUNCH_LOSS_SCATTER = 0.03
# The resistance of a contact repeats to about this share of itself.
CONTACT_SCATTER = 0.2
# A width that wanders changes the loss about as much as the impedance. Over a line most of that averages out.
LOSS_PER_WANDER = 0.4


def delay_scatter_s(launch_s: float, seen_s: float) -> float:
    """The deviation of the delay of a board's two launches together."""
    return float(
        hypot(
            DELAY_SCATTER * np.sqrt(2) * min(abs(launch_s), LONGEST_CONNECTOR_S),
            DELAY_PER_REFLECTION * seen_s,
        )
    )


def unseen_in_gamma(
    f_hz: Real,
    gamma_per_m: Complex,
    per_m: Real,
    branch: Real,
    delay_s: float,
    loss_np: Real,
    length_tolerance_m: float,
    connectors: float,
) -> GammaTypeB:
    """From the deviations of each board's delay and loss, which reach γ multiplied by `per_m`.

    `branch` is the relative error of a doubtful turn, and `connectors` the share of γ that may be theirs.
    """
    alpha = np.abs(gamma_per_m.real)
    return GammaTypeB(
        beta={
            "unlike": COVERAGE * 2 * np.pi * delay_s * per_m * f_hz / np.abs(gamma_per_m),
            "model": hypot(branch, connectors),
            "length": length_tolerance_m * per_m,
        },
        alpha_np_per_m={
            "unlike": COVERAGE * per_m * loss_np,
            "model": connectors * alpha,
            "length": length_tolerance_m * per_m * alpha,
        },
    )


def board_loss_np(alpha: Real, lengths_m: Real, absorbed_np: Real, seen_np: Real, wander: float) -> Real:
    """The deviation of one board's loss: what is `seen_np` of it, and the shares of its launches and line."""
    launch_np = block_median(finite(absorbed_np[0] - alpha * lengths_m[0]), 9, 12)
    line_np = LOSS_PER_WANDER * wander * alpha * np.sqrt(np.mean(lengths_m**2))
    return hypot(seen_np, LAUNCH_LOSS_SCATTER * launch_np, line_np)


def flat_scatter_np(low: Solution, lumped: Flags, noise: float) -> float:
    """The deviation of a board's loss that stays down to 0 Hz, from the `low` part of the sweep.

    There the real part of b/d is a contact's resistance r, and each contact loses r/2Zc. A gain that is wrong
    by e nepers passes for a matched pad at each end, whose conductance e/2 is the real part of c/a while the
    boards are short enough to be `lumped`. A launch's own conductance is positive, so a negative one, beyond
    the `noise`, is a sample of that error.
    """
    resistance = abs(quantile(finite(low.b_over_d.real))) / quantile(finite(np.abs(low.zc), 1.0))
    g = finite(low.c_over_a.real[lumped])
    gain_np = (
        2 * np.sqrt(max(min(quantile(g), 0) ** 2 - (COVERAGE * noise) ** 2 / len(g), 0)) if len(g) else 0
    )
    return float(hypot(CONTACT_SCATTER * resistance / np.sqrt(2), gain_np))


def unresolved_reactance(seen_s: float, span_s: float, top_hz: float) -> float:
    """The half-width that unlike reactances give ln Zc, until the sweep resolves the extra line from them."""
    return COVERAGE * seen_s / (span_s * (1 + 2 * span_s * top_hz))
