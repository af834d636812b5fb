"""After the fits: what the intervals must allow for, beyond the fits' own errors."""

from dataclasses import dataclass

import numpy as np

from zc_core.arrays import Real
from zc_core.extraction.broadband.outcome import Level
from zc_core.extraction.diagnosis.masks import LEAST_SINH
from zc_core.extraction.estimate import Budget
from zc_core.extraction.launch.resonances import LEAST_AD
from zc_core.extraction.settings import Settings
from zc_core.extraction.smoothing import resampled, typical
from zc_core.extraction.steps.fitting import Fit, connectors_s
from zc_core.extraction.steps.pointwise import Pointwise
from zc_core.extraction.uncertainty import unseen
from zc_core.extraction.uncertainty.intervals import Unseen

# A launch that reflects less than this is as good as none.
BARE = 0.003
# With one line, nothing checks the course of Zc against γ without the connectors.
ONE_LINE_ERROR = 0.004
# A launch makes √(B/C) swing at the first half-wave point. Short of that, nothing rules one out.
LEAST_RIPPLES = 1.1


@dataclass(frozen=True, eq=False)
class Doubts:
    bare: bool  # the launches are absent, or have been removed
    gamma: Unseen
    zc: Budget  # relative, for the broadband method
    asymmetry_bound: Real  # on the relative error that a ≠ d puts into equation 27
    launch_bound: Real  # on all that the launches can do to it


def find_doubts(seen: Pointwise, fit: Fit | None, settings: Settings) -> Doubts:
    boards, solution, level = seen.boards, seen.solution, fit.level if fit else None
    seen_s = typical(seen.scatter.launch_phase / (2 * np.pi * boards.f_hz))
    size, conditioning = _launch_size(seen, fit), np.minimum(solution.sinh_magnitude, 1)
    launch_s = max(abs(seen.launch.delay_s), level.launch_end_s / 2 if level else 0.0)
    per_m = seen.errors.gamma_per_np * np.abs(seen.propagation.gamma_per_m)

    clear = (conditioning > LEAST_SINH) & (seen.launch.ad_magnitude > LEAST_AD) & np.isfinite(solution.zc)
    launch_bound = asymmetry_bound = 4 * size / conditioning
    if not boards.alone:
        asymmetry_bound = np.minimum(
            launch_bound, unseen.asymmetry_bound(boards.f_hz, seen.launch, launch_s, solution.zc, clear)
        )
    else:
        asymmetry_bound = np.minimum(launch_bound, np.expm1(unseen.MOST_LN_ASYMMETRY))

    zc = {"model": np.hypot(seen.errors.turn, ONE_LINE_ERROR * boards.alone)}
    if settings.capacitance_f_per_m:  # only then do the lengths reach Zc
        zc["length"] = settings.length_tolerance_m * per_m
        zc["unlike"] = np.full_like(per_m, _connector_share(seen, size))
    elif level:
        zc["asymmetry"] = np.full_like(per_m, level.attenuation_error)
        span_s = seen.propagation.delays_s[-1]
        unresolved = unseen.unresolved_reactance(seen_s, span_s, boards.f_hz[-1]) * (not boards.alone)
        zc["unlike"] = np.full_like(per_m, np.hypot(level.echo_error, unresolved))
        if boards.alone:
            # Any share of a short board may be connector, which pulls its impedance towards the port's.
            unresolved = max(1 - _ripples(seen) / LEAST_RIPPLES, 0) ** 1.5 * _connector_share(seen, size) / 2
            zc["asymmetry"] = np.hypot(zc["asymmetry"], unresolved * abs(level.ln_zc[-1].real))
    gamma = _gamma(
        seen, fit, level, launch_s, per_m, settings.length_tolerance_m, _connector_share(seen, size)
    )
    return Doubts(size < BARE, gamma, zc, asymmetry_bound, launch_bound)


def _ripples(seen: Pointwise) -> float:
    return float(2 * np.ptp(seen.boards.f_hz) * seen.propagation.delays_s[-1])


def _launch_size(seen: Pointwise, fit: Fit | None) -> float:
    """The most that the launches' reactance reflects, as the stated lengths divide the boards."""
    if not (fit and fit.level):
        return np.inf
    sinh_magnitude, f_hz = seen.solution.sinh_magnitude, seen.boards.f_hz
    if not seen.boards.alone:
        return typical(seen.launch.tangent * np.minimum(sinh_magnitude, 1), 0.9)
    ripples = _ripples(seen)
    ratio = seen.solution.zc / np.exp(resampled(fit.line.f_hz, fit.line.ln_zc, f_hz))
    return unseen.ripple_size(ratio, sinh_magnitude, ripples) if ripples > LEAST_RIPPLES else np.inf


def _connector_share(seen: Pointwise, launch_size: float) -> float:
    """By how much the connectors of a single line may raise its γ."""
    if not seen.boards.alone or launch_size < BARE:
        return 0.0
    delay_s = seen.propagation.delays_s[-1]
    return connectors_s(delay_s) / (delay_s - connectors_s(delay_s))


def _gamma(
    seen: Pointwise,
    fit: Fit | None,
    level: Level | None,
    launch_s: float,
    per_m: Real,
    tolerance_m: float,
    connectors: float,
) -> Unseen:
    scatter, f_hz = seen.scatter, seen.boards.f_hz
    gamma = fit.gamma_per_m if fit else seen.steady_gamma_per_m
    seen_s = max(
        typical(scatter.launch_phase / (2 * np.pi * f_hz)),
        2 * level.reactance_scatter_s if level else 0,
    )
    loss_np = np.maximum(scatter.line_loss, scatter.drift)
    if level:
        loss_np = unseen.board_loss_np(
            gamma.real, seen.boards.lengths_m, seen.absorbed_np, loss_np, level.wanders.max()
        )
    delay_s = unseen.delay_scatter_s(launch_s, seen_s)
    return unseen.unseen_in_gamma(
        f_hz, gamma, per_m, seen.errors.turn, delay_s, loss_np, tolerance_m, connectors
    )
