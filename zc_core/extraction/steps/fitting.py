"""The second half of an extraction begins with the two fits: the smooth line, then the level of Zc."""

from dataclasses import dataclass

import numpy as np

from zc_core.common.arrays import Complex, Flags
from zc_core.extraction.arithmetic import hypot
from zc_core.extraction.broadband.line import Capacitance, LevelDoubts, fitted_line, with_connectors
from zc_core.extraction.broadband.outcome import Level
from zc_core.extraction.broadband.priors import LOAD_MATCH
from zc_core.extraction.broadband.smooth import SmoothLine, smooth_line
from zc_core.extraction.diagnosis import applicability
from zc_core.extraction.diagnosis.applicability import NotAnchoredError
from zc_core.extraction.smoothing import resampled, sample_among, within
from zc_core.extraction.steps.connectors import LEAST_RIPPLES, Connectors, find_connectors, ripples
from zc_core.extraction.steps.constraints import measured_line
from zc_core.extraction.steps.levelling import fit_level
from zc_core.extraction.steps.pointwise import Pointwise
from zc_core.extraction.uncertainty import unseen
from zc_core.extraction.uncertainty.budgets import COVERAGE
from zc_core.extraction.uncertainty.intervals import Fitted
from zc_core.extraction.uncertainty.of_gamma import departures

# A γ noisier than this has no usable logarithm.
NOISIEST_GAMMA = 0.3


@dataclass(frozen=True, eq=False)
class Fit:
    line: Fitted
    gamma_per_m: Complex  # at the measured frequencies
    level: Level | None  # None where the reflections cannot give it, or are not needed
    lacking: Complex  # features of γ that the line lacks, relative to |γ|
    points: Flags  # those that it rests on
    capacitance_conflict: float
    connectors: Connectors


def fit_broadband(
    seen: Pointwise, usable: Flags, known: Capacitance | None, reflections: bool, no_connectors: bool = False
) -> Fit:
    """Raises NotAnchoredError or NotOneLineError. Without `reflections` there is γ, and no Zc."""
    boards, errors, gamma = seen.boards, seen.errors, seen.steady_gamma_per_m
    applicability.require_quasi_tem(any(track.has_cut_off for track in seen.propagation.tracks))
    # A segment that may be off by a turn is kept from bending the fit to the others.
    sure = usable & (errors.turn == 0)
    points = (sure if sure.any() else usable) & (errors.gamma.noise < NOISIEST_GAMMA) & (gamma.imag > 0)
    points &= np.isfinite(errors.gamma.unlike + seen.steady_loss.unlike + gamma.real + gamma.imag)
    applicability.require_points(points)

    def smoothed(bare_reflection: float | None) -> SmoothLine:
        ripple_rad = 2 * np.ptp(gamma.imag[points]) * boards.lengths_m[-1]
        return smooth_line(measured_line(seen, points, reflections, bare_reflection), ripple_rad, boards.f_hz)

    line = smoothed(None)
    smooth_zc = resampled(line.f_hz, np.exp(line.ln_zc), boards.f_hz) if reflections else None
    connectors = find_connectors(seen, smooth_zc, no_connectors)
    if connectors.bare and (boards.alone or no_connectors):  # several lines measure their launches anyway
        line = smoothed(connectors.reflection)
    elif boards.alone:
        line = with_connectors(line)

    smooth_gamma = line.gamma_per_m(boards.f_hz)
    # In a segment that was kept out, or a glitch at the very bottom, the line is only an extrapolation. It is
    # held against the data there too.
    extrapolated = (usable & ~sure) | (within(boards.f_hz, seen.glitches) & ~np.logical_or.accumulate(points))
    lacking = departures(smooth_gamma, gamma, errors.gamma, seen.steady_loss, points | extrapolated)
    if boards.alone and not connectors.bare:  # its phase ripples with the connectors, and not with the line
        lacking = lacking.real + 0j

    level = None
    if reflections and not (boards.alone and connectors.bare and no_connectors):
        try:
            level = fit_level(seen, points, line, smooth_gamma)
        except NotAnchoredError:
            if known is None and not connectors.bare:
                raise
    if not connectors.bare:  # where nothing spoils the measurement, it is the model that is wanting
        applicability.require_smooth(lacking[sample_among(points)])
    doubts = _level_doubts(seen, level, connectors.share)
    measured = reflections and (level is not None or connectors.bare)
    fitted, conflict = fitted_line(
        line, level, doubts, known if reflections else None, boards.alone, measured
    )
    return Fit(fitted, smooth_gamma, level, lacking, points, conflict, connectors)


def _level_doubts(seen: Pointwise, level: Level | None, connector_share: float) -> LevelDoubts:
    boards = seen.boards
    if level is None:
        return LevelDoubts({}, {})
    by_27 = {"asymmetry": COVERAGE * LOAD_MATCH * bool(seen.scatter.one_way.any())}
    if boards.alone:
        # Any share of a short board may be connector, which pulls its impedance towards the port's.
        unresolved = max(1 - ripples(seen) / LEAST_RIPPLES, 0) ** 1.5
        pulled = unresolved * connector_share / 2 * abs(level.ln_zc[-1].real)
        asymmetry = float(hypot(level.attenuation_error, pulled))
        return LevelDoubts(by_27, {"asymmetry": asymmetry, "unlike": level.echo_error})
    # Equation 27 sees the impedance of the extra length alone, and Zc is the mean of all the line.
    by_27["unlike"] = COVERAGE * lines_apart(level) * boards.lengths_m[-1] / boards.span_m
    reactance = unseen.unresolved_reactance(seen.ends_s, seen.propagation.delays_s[-1], boards.f_hz[-1])
    unlike = float(hypot(level.echo_error, reactance))
    return LevelDoubts(by_27, {"asymmetry": level.attenuation_error, "unlike": unlike})


def lines_apart(level: Level) -> float:
    """The share by which the impedance differs from line to line, and along each."""
    return float(hypot(np.ptp(level.ln_ratios), level.ratio_deviations.max(), level.wanders.max()))
