"""Errors that no residual shows, bounded from what is known of launches and lines."""

import numpy as np

from zc_core.common.arrays import Complex, Flags, Real
from zc_core.extraction.arithmetic import hypot
from zc_core.extraction.launch.seen import Seen
from zc_core.extraction.smoothing import block_median, finite, running_mean, sample_among
from zc_core.extraction.uncertainty.budgets import COVERAGE
from zc_core.extraction.uncertainty.of_gamma import Unseen

# A launch's delay is the same from either end, so no measurement shows its scatter. This share is assumed.
DELAY_SCATTER = 0.007
# The ends show the scatter of the launch's reactances, which delay by about this much more than they reflect.
DELAY_PER_REFLECTION = 1.3
# A longer launch is mostly the cables of an uncalibrated analyser, which all boards share.
LONGEST_CONNECTOR_S = 100e-12
# A launch's own loss repeats to about this share of itself.
LAUNCH_LOSS_SCATTER = 0.03
# A width that wanders changes the loss about as much as the impedance. Over a line most of that averages out.
LOSS_PER_WANDER = 0.4
# At a resonance there is no bound. An interval twenty times the value says as much.
MOST_LN_ASYMMETRY = 3.0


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
    turn: Real,
    delay_s: float,
    loss_np: Real,
    length_tolerance_m: float,
    connectors: float,
) -> Unseen:
    """From the deviations of each board's delay and loss, which reach γ multiplied by `per_m`.

    `turn` is the relative error of a doubtful turn, and `connectors` the share of γ that may be theirs.
    """
    alpha = np.abs(gamma_per_m.real)
    return Unseen(
        beta={
            "unlike": COVERAGE * 2 * np.pi * delay_s * per_m * f_hz / np.abs(gamma_per_m),
            "model": hypot(turn, connectors),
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


def asymmetry_bound(f_hz: Real, launch: Seen, launch_s: float, zc: Complex, clear: Flags) -> Real:
    """The relative error of equation 27 by the least of three bounds on |ln(a/d)|."""
    ad, turn = np.maximum(launch.ad_magnitude, 1e-6), 2 * np.pi * f_hz * launch_s
    # A short launch has |ln(a/d)| ≤ |ln(a·d)|. Lengths that include part of it hide its delay, not its
    # mismatch.
    hidden = 2 * np.maximum.accumulate(launch.mismatch) * np.minimum(turn, 1)
    bound = np.where(turn < 1, np.log1p(launch.tangent**2) + hidden, np.inf)
    # a − d and b − c are the two parts of the launch's reflection, and turn into each other with frequency.
    if (f_hz[-1] - f_hz[0]) * launch_s > 1 / 8:
        bound = np.minimum(bound, 2 * launch.mismatch.max() / np.sqrt(ad))
    # a/d is 1 at DC and changes at least as f² does, so a flat curve has little of it.
    if len(clear_hz := f_hz[clear]) >= 3:
        ln_zc = block_median(np.log(np.abs(zc[sample_among(clear)])), 1)
        reach = 1 - (clear_hz[0] / clear_hz[-1]) ** 2
        bound = np.minimum(bound, 2 * np.ptp(ln_zc) / reach / np.minimum(ad, 1))
    return np.expm1(np.minimum(bound, MOST_LN_ASYMMETRY))


def ripple_size(ratio: Complex, sinh_magnitude: Real, ripples: float) -> float:
    """The launch's reflection, from how the `ratio` of √(B/C) to a smooth curve ripples."""
    apart = np.nan_to_num(ratio - 1)
    width = max(3, int(len(apart) / max(ripples, 3))) | 1
    return float(
        np.percentile(np.abs(apart - running_mean(apart, width)) * np.minimum(sinh_magnitude, 1), 90)
    )


def unresolved_reactance(seen_s: float, span_s: float, top_hz: float) -> float:
    """The half-width that unlike reactances give ln Zc, until the sweep resolves the extra line from them."""
    return COVERAGE * seen_s / (span_s * (1 + 2 * span_s * top_hz))
