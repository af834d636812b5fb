"""After the fits: what the intervals must allow for, beyond the fits' own errors."""

from dataclasses import dataclass

import numpy as np

from zc_core.common.arrays import Real
from zc_core.extraction.arithmetic import hypot
from zc_core.extraction.broadband.outcome import Level
from zc_core.extraction.diagnosis.masks import LEAST_SINH
from zc_core.extraction.estimate import Budget
from zc_core.extraction.launch.resonances import LEAST_AD
from zc_core.extraction.settings import Settings
from zc_core.extraction.smoothing import resampled, typical
from zc_core.extraction.steps.fitting import Fit
from zc_core.extraction.steps.levelling import connectors_s
from zc_core.extraction.steps.pointwise import Pointwise
from zc_core.extraction.uncertainty import unseen
from zc_core.extraction.uncertainty.of_gamma import Unseen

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
    level, size = fit.level if fit else None, _launch_size(seen, fit)
    launch_s = max(abs(seen.launch.delay_s), level.launch_end_s / 2 if level else 0.0)
    per_m = seen.errors.gamma_per_np * np.abs(seen.propagation.gamma_per_m)
    connectors = _connector_share(seen, size)

    zc = {"model": hypot(seen.errors.turn, ONE_LINE_ERROR * seen.boards.alone)}
    if settings.capacitance_f_per_m:  # only then do the lengths reach Zc
        zc |= {"length": settings.length_tolerance_m * per_m, "unlike": np.array(connectors)}
    elif level:
        zc |= _of_level(seen, level, connectors)
    gamma = _gamma(seen, fit, launch_s, per_m, settings.length_tolerance_m, connectors)
    return Doubts(bool(size < BARE), gamma, zc, *_bounds(seen, size, launch_s))


def _of_level(seen: Pointwise, level: Level, connectors: float) -> Budget:
    if seen.boards.alone:
        # Any share of a short board may be connector, which pulls its impedance towards the port's.
        unresolved = max(1 - _ripples(seen) / LEAST_RIPPLES, 0) ** 1.5
        pulled = unresolved * connectors / 2 * abs(level.ln_zc[-1].real)
        return {"asymmetry": hypot(level.attenuation_error, pulled), "unlike": np.array(level.echo_error)}
    reactance = unseen.unresolved_reactance(seen.ends_s, seen.propagation.delays_s[-1], seen.boards.f_hz[-1])
    return {"asymmetry": np.array(level.attenuation_error), "unlike": hypot(level.echo_error, reactance)}


def _bounds(seen: Pointwise, launch_size: float, launch_s: float) -> tuple[Real, Real]:
    solution, launch = seen.solution, seen.launch
    anything = 4 * launch_size / np.minimum(solution.sinh_magnitude, 1)
    if seen.boards.alone:
        return np.minimum(anything, np.expm1(unseen.MOST_LN_ASYMMETRY)), anything
    clear = (
        (solution.sinh_magnitude > LEAST_SINH) & (launch.ad_magnitude > LEAST_AD) & np.isfinite(solution.zc)
    )
    asymmetry = unseen.asymmetry_bound(seen.boards.f_hz, launch, launch_s, solution.zc, clear)
    return np.minimum(anything, asymmetry), anything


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
    launch_s: float,
    per_m: Real,
    tolerance_m: float,
    connectors: float,
) -> Unseen:
    scatter, f_hz, level = seen.scatter, seen.boards.f_hz, fit.level if fit else None
    gamma = fit.gamma_per_m if fit else seen.steady_gamma_per_m
    seen_s = max(seen.ends_s, 2 * level.reactance_scatter_s if level else 0)
    loss_np = np.maximum(scatter.line_loss, scatter.drift)
    if level:
        loss_np = unseen.board_loss_np(
            gamma.real, seen.boards.lengths_m, seen.absorbed_np, loss_np, level.wanders.max()
        )
    delay_s = unseen.delay_scatter_s(launch_s, seen_s)
    return unseen.unseen_in_gamma(
        f_hz, gamma, per_m, seen.errors.turn, delay_s, loss_np, tolerance_m, connectors
    )
