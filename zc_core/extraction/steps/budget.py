"""After the fits: what the intervals must allow for, beyond the fits' own errors."""

from dataclasses import dataclass

import numpy as np

from zc_core.common.arrays import Real
from zc_core.extraction.arithmetic import hypot
from zc_core.extraction.broadband.level.outcome import Level
from zc_core.extraction.estimate import Budget
from zc_core.extraction.settings import Settings
from zc_core.extraction.steps.connectors import Connectors
from zc_core.extraction.steps.observations import asymmetry_bound, bare_bound, per_reflection
from zc_core.extraction.steps.pointwise import Pointwise
from zc_core.extraction.steps.whole_sweep import Fit, line_spread
from zc_core.extraction.uncertainty import asymmetry, type_b
from zc_core.extraction.uncertainty.of_gamma import GammaTypeB

# With one line, nothing checks the course of Zc against γ without the connectors.
ONE_LINE_ERROR = 0.004


@dataclass(frozen=True, eq=False)
class Doubts:
    gamma: GammaTypeB
    zc: Budget  # relative, for the broadband method
    asymmetry_bound: Real  # on the relative error that a ≠ d puts into equation 27
    launch_bound: Real  # on all that the launches, and lines that differ, can do to it


def find_doubts(pointwise: Pointwise, fit: Fit | None, connectors: Connectors, settings: Settings) -> Doubts:
    level = fit.level if fit else None
    # The delay of a launch, and the scatter of delay that the boards' reactances show.
    if connectors.bare and (pointwise.boards.single_line or settings.no_connectors):
        launch_s, scatter_s = 0.0, pointwise.end_scatter_s  # any more is the mismatch of the line itself
    else:
        launch_s = max(abs(pointwise.launch.delay_s), level.launch_end_s / 2 if level else 0.0)
        scatter_s = max(pointwise.end_scatter_s, 2 * level.reactance_scatter_s if level else 0.0)
    delay_s = type_b.delay_scatter_s(launch_s, scatter_s)
    per_m = pointwise.errors.gamma_per_np * np.abs(pointwise.propagation.gamma_per_m)

    zc = {
        "model": hypot(
            pointwise.errors.branch, ONE_LINE_ERROR * (pointwise.boards.single_line and not connectors.bare)
        )
    }
    if settings.capacitance_f_per_m:  # only then do the lengths reach Zc
        zc |= {"length": settings.length_tolerance_m * per_m, "unlike": np.array(connectors.share)}
    gamma = _gamma(pointwise, fit, delay_s, per_m, settings.length_tolerance_m, connectors.share)
    return Doubts(gamma, zc, *_bounds(pointwise, level, connectors, launch_s))


def _bounds(
    pointwise: Pointwise, level: Level | None, connectors: Connectors, launch_s: float
) -> tuple[Real, Real]:
    per_launch = per_reflection(pointwise)
    if pointwise.boards.single_line:
        size = connectors.reflection
        anything = bare_bound(pointwise, size) if connectors.bare else per_launch * size
        return np.minimum(anything, np.expm1(asymmetry.MOST_LN_ASYMMETRY)), anything
    # A launch is short, so it can do no more at one frequency than the most that it has shown up to there.
    reflection = np.minimum(np.maximum.accumulate(pointwise.launch.tangent), connectors.reflection)
    anything = per_launch * reflection
    bound = np.minimum(per_launch * connectors.reflection, asymmetry_bound(pointwise, launch_s))
    if level:  # a line whose impedance is off by ε reflects ε·sinh γl, with both of its ends
        turned = np.abs(pointwise.propagation.gamma_per_m) * pointwise.boards.lengths_m[-1]
        anything = anything + per_launch * line_spread(level) / 2 * np.minimum(turned, 1)
    return bound, anything


def _gamma(
    pointwise: Pointwise,
    fit: Fit | None,
    delay_s: float,
    per_m: Real,
    tolerance_m: float,
    connectors: float,
) -> GammaTypeB:
    scatter, f_hz, level = pointwise.scatter, pointwise.boards.f_hz, fit.level if fit else None
    gamma = fit.gamma_per_m if fit else pointwise.combined_gamma_per_m
    loss_np = np.maximum(scatter.line_loss, scatter.drift)
    if level:
        low = slice(len(f_hz) // 16 + 5)  # far below the launch's resonance
        lumped = (np.abs(gamma[low]) * pointwise.boards.lengths_m[-1] < np.pi / 2) & ~pointwise.bad_readings[
            low
        ]
        loss_np = hypot(
            loss_np, type_b.flat_scatter_np(pointwise.solution.at(low), lumped, scatter.s11_noise[0])
        )
        loss_np = type_b.board_loss_np(
            gamma.real, pointwise.boards.lengths_m, pointwise.absorbed_np, loss_np, level.wanders.max()
        )
    return type_b.unseen_in_gamma(
        f_hz, gamma, per_m, pointwise.errors.branch, delay_s, loss_np, tolerance_m, connectors
    )
