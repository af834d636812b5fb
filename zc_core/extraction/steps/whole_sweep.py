"""The second half of an extraction begins with the two fits: the smooth line, then the level of Zc."""

from dataclasses import dataclass

import numpy as np

from zc_core.common.arrays import Complex, Flags
from zc_core.extraction.arithmetic import hypot
from zc_core.extraction.broadband.combination import Capacitance, LevelDoubts, fitted_line, with_connectors
from zc_core.extraction.broadband.level.outcome import Level
from zc_core.extraction.broadband.level.priors import LOAD_MATCH
from zc_core.extraction.broadband.line.fit import SmoothLine, smooth_line
from zc_core.extraction.diagnosis import applicability
from zc_core.extraction.diagnosis.applicability import NotAnchoredError
from zc_core.extraction.smoothing import resampled, sample_among, within
from zc_core.extraction.steps.connectors import LEAST_RIPPLES, Connectors, find_connectors, ripples
from zc_core.extraction.steps.level import fit_level
from zc_core.extraction.steps.observations import measured_line
from zc_core.extraction.steps.pointwise import Pointwise
from zc_core.extraction.uncertainty import type_b
from zc_core.extraction.uncertainty.budgets import COVERAGE
from zc_core.extraction.uncertainty.intervals import FittedLine
from zc_core.extraction.uncertainty.of_gamma import gamma_residual as departures

# A γ noisier than this has no usable logarithm.
NOISIEST_GAMMA = 0.3


@dataclass(frozen=True, eq=False)
class Fit:
    line: FittedLine
    gamma_per_m: Complex  # at the measured frequencies
    level: Level | None  # None where the reflections cannot give it, or are not needed
    gamma_residual: Complex  # features of γ that the line lacks, relative to |γ|
    points: Flags  # those that it rests on
    capacitance_conflict: float
    connectors: Connectors


def fit_broadband(
    pointwise: Pointwise,
    usable: Flags,
    known: Capacitance | None,
    reflections: bool,
    no_connectors: bool = False,
) -> Fit:
    """Raises NotAnchoredError or NotOneLineError. Without `reflections` there is γ, and no Zc."""
    boards, errors, gamma = pointwise.boards, pointwise.errors, pointwise.combined_gamma_per_m
    applicability.require_quasi_tem(any(track.has_cut_off for track in pointwise.propagation.tracks))
    # A segment that may be off by a turn is kept from bending the fit to the others.
    sure = usable & (errors.branch == 0)
    points = (sure if sure.any() else usable) & (errors.gamma.noise < NOISIEST_GAMMA) & (gamma.imag > 0)
    points &= np.isfinite(errors.gamma.unlike + pointwise.combined_loss.unlike + gamma.real + gamma.imag)
    applicability.require_points(points)

    def smoothed(bare_reflection: float | None) -> SmoothLine:
        ripple_rad = 2 * np.ptp(gamma.imag[points]) * boards.lengths_m[-1]
        return smooth_line(
            measured_line(pointwise, points, reflections, bare_reflection), ripple_rad, boards.f_hz
        )

    line = smoothed(None)
    smooth_zc = resampled(line.f_hz, np.exp(line.ln_zc), boards.f_hz) if reflections else None
    connectors = find_connectors(pointwise, smooth_zc, no_connectors)
    if connectors.bare and (
        boards.single_line or no_connectors
    ):  # several lines measure their launches anyway
        line = smoothed(connectors.reflection)
    elif boards.single_line:
        line = with_connectors(line)

    smooth_gamma = line.gamma_per_m(boards.f_hz)
    # In a segment that was kept out, or a glitch at the very bottom, the line is only an extrapolation. It is
    # held against the data there too.
    extrapolated = (usable & ~sure) | (
        within(boards.f_hz, pointwise.glitches) & ~np.logical_or.accumulate(points)
    )
    gamma_residual = departures(
        smooth_gamma, gamma, errors.gamma, pointwise.combined_loss, points | extrapolated
    )
    if (
        boards.single_line and not connectors.bare
    ):  # its phase ripples with the connectors, and not with the line
        gamma_residual = gamma_residual.real + 0j

    level = None
    if reflections and not (boards.single_line and connectors.bare and no_connectors):
        try:
            level = fit_level(pointwise, points, line, smooth_gamma)
        except NotAnchoredError:
            if known is None and not connectors.bare:
                raise
    if not connectors.bare:  # where nothing spoils the measurement, it is the model that is wanting
        applicability.require_smooth(gamma_residual[sample_among(points)])
    doubts = _level_doubts(pointwise, level, connectors.share)
    measured = reflections and (level is not None or connectors.bare)
    fitted, conflict = fitted_line(
        line, level, doubts, known if reflections else None, boards.single_line, measured
    )
    return Fit(fitted, smooth_gamma, level, gamma_residual, points, conflict, connectors)


def _level_doubts(pointwise: Pointwise, level: Level | None, connector_share: float) -> LevelDoubts:
    boards = pointwise.boards
    if level is None:
        return LevelDoubts({}, {})
    by_27 = {"asymmetry": COVERAGE * LOAD_MATCH * bool(pointwise.scatter.one_way.any())}
    if boards.single_line:
        # Any share of a short board may be connector, which pulls its impedance towards the port's.
        unresolved = max(1 - ripples(pointwise) / LEAST_RIPPLES, 0) ** 1.5
        pulled = unresolved * connector_share / 2 * abs(level.ln_zc[-1].real)
        asymmetry = float(hypot(level.attenuation_error, pulled))
        return LevelDoubts(by_27, {"asymmetry": asymmetry, "unlike": level.echo_error})
    # Equation 27 sees the impedance of the extra length alone, and Zc is the mean of all the line.
    by_27["unlike"] = COVERAGE * line_spread(level) * boards.lengths_m[-1] / boards.span_m
    reactance = type_b.unresolved_reactance(
        pointwise.end_scatter_s, pointwise.propagation.delays_s[-1], boards.f_hz[-1]
    )
    unlike = float(hypot(level.echo_error, reactance))
    return LevelDoubts(by_27, {"asymmetry": level.attenuation_error, "unlike": unlike})


def line_spread(level: Level) -> float:
    """The share by which the impedance differs from line to line, and along each."""
    return float(hypot(np.ptp(level.ln_ratios), level.ratio_deviations.max(), level.wanders.max()))
