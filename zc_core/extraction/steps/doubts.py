"""After the fits: what the intervals must allow for, beyond the fits' own errors."""

from dataclasses import dataclass

import numpy as np

from zc_core.common.arrays import Real
from zc_core.extraction.arithmetic import hypot
from zc_core.extraction.broadband.outcome import Level
from zc_core.extraction.estimate import Budget
from zc_core.extraction.settings import Settings
from zc_core.extraction.steps.connectors import Connectors
from zc_core.extraction.steps.constraints import asymmetry_bound, bare_bound, per_reflection
from zc_core.extraction.steps.fitting import Fit, lines_apart
from zc_core.extraction.steps.pointwise import Pointwise
from zc_core.extraction.uncertainty import asymmetry, unseen
from zc_core.extraction.uncertainty.of_gamma import Unseen

# With one line, nothing checks the course of Zc against γ without the connectors.
ONE_LINE_ERROR = 0.004


@dataclass(frozen=True, eq=False)
class Doubts:
    gamma: Unseen
    zc: Budget  # relative, for the broadband method
    asymmetry_bound: Real  # on the relative error that a ≠ d puts into equation 27
    launch_bound: Real  # on all that the launches, and lines that differ, can do to it


def find_doubts(seen: Pointwise, fit: Fit | None, connectors: Connectors, settings: Settings) -> Doubts:
    level = fit.level if fit else None
    # The delay of a launch, and the scatter of delay that the boards' reactances show.
    if connectors.bare and (seen.boards.alone or settings.no_connectors):
        launch_s, scatter_s = 0.0, seen.ends_s  # any more is the mismatch of the line itself
    else:
        launch_s = max(abs(seen.launch.delay_s), level.launch_end_s / 2 if level else 0.0)
        scatter_s = max(seen.ends_s, 2 * level.reactance_scatter_s if level else 0.0)
    delay_s = unseen.delay_scatter_s(launch_s, scatter_s)
    per_m = seen.errors.gamma_per_np * np.abs(seen.propagation.gamma_per_m)

    zc = {"model": hypot(seen.errors.turn, ONE_LINE_ERROR * (seen.boards.alone and not connectors.bare))}
    if settings.capacitance_f_per_m:  # only then do the lengths reach Zc
        zc |= {"length": settings.length_tolerance_m * per_m, "unlike": np.array(connectors.share)}
    gamma = _gamma(seen, fit, delay_s, per_m, settings.length_tolerance_m, connectors.share)
    return Doubts(gamma, zc, *_bounds(seen, level, connectors, launch_s))


def _bounds(
    seen: Pointwise, level: Level | None, connectors: Connectors, launch_s: float
) -> tuple[Real, Real]:
    per_launch = per_reflection(seen)
    if seen.boards.alone:
        size = connectors.reflection
        anything = bare_bound(seen, size) if connectors.bare else per_launch * size
        return np.minimum(anything, np.expm1(asymmetry.MOST_LN_ASYMMETRY)), anything
    # A launch is short, so it can do no more at one frequency than the most that it has shown up to there.
    reflection = np.minimum(np.maximum.accumulate(seen.launch.tangent), connectors.reflection)
    anything = per_launch * reflection
    bound = np.minimum(per_launch * connectors.reflection, asymmetry_bound(seen, launch_s))
    if level:  # a line whose impedance is off by ε reflects ε·sinh γl, with both of its ends
        turned = np.abs(seen.propagation.gamma_per_m) * seen.boards.lengths_m[-1]
        anything = anything + per_launch * lines_apart(level) / 2 * np.minimum(turned, 1)
    return bound, anything


def _gamma(
    seen: Pointwise,
    fit: Fit | None,
    delay_s: float,
    per_m: Real,
    tolerance_m: float,
    connectors: float,
) -> Unseen:
    scatter, f_hz, level = seen.scatter, seen.boards.f_hz, fit.level if fit else None
    gamma = fit.gamma_per_m if fit else seen.steady_gamma_per_m
    loss_np = np.maximum(scatter.line_loss, scatter.drift)
    if level:
        low = slice(len(f_hz) // 16 + 5)  # far below the launch's resonance
        lumped = (np.abs(gamma[low]) * seen.boards.lengths_m[-1] < np.pi / 2) & ~seen.spoiled[low]
        loss_np = hypot(loss_np, unseen.flat_scatter_np(seen.solution.at(low), lumped, scatter.s11_noise[0]))
        loss_np = unseen.board_loss_np(
            gamma.real, seen.boards.lengths_m, seen.absorbed_np, loss_np, level.wanders.max()
        )
    return unseen.unseen_in_gamma(
        f_hz, gamma, per_m, seen.errors.turn, delay_s, loss_np, tolerance_m, connectors
    )
