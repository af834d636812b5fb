"""The second half of an extraction begins with the two fits: the smooth γ, then the level of Zc."""

from dataclasses import dataclass

import numpy as np

from zc_core.common.arrays import Complex, Flags
from zc_core.extraction.arithmetic import hypot
from zc_core.extraction.broadband.line import Capacitance, fitted_line, with_connectors
from zc_core.extraction.broadband.outcome import Level
from zc_core.extraction.broadband.smooth import smooth_line
from zc_core.extraction.diagnosis import applicability
from zc_core.extraction.diagnosis.applicability import NotAnchoredError
from zc_core.extraction.smoothing import sample_among
from zc_core.extraction.steps.levelling import fit_level
from zc_core.extraction.steps.pointwise import Pointwise
from zc_core.extraction.uncertainty.errors import Errors
from zc_core.extraction.uncertainty.intervals import Fitted
from zc_core.extraction.uncertainty.of_gamma import departures

# A γ noisier than this has no usable logarithm.
NOISIEST_GAMMA = 0.3
# Through a launch that passes half the power, the boards may differ by this many radians and nepers.
BLOCKED_PHASE = 0.3
BLOCKED_LOSS = 0.02


@dataclass(frozen=True, eq=False)
class Fit:
    line: Fitted
    gamma_per_m: Complex  # at the measured frequencies
    level: Level | None  # None where the reflections cannot give it
    lacking: Complex  # features of γ that the line lacks, relative to |γ|
    points: Flags  # those that it rests on
    capacitance_conflict: float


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

    # A launch that reflects strongly also turns a small difference into a large and smooth error of phase.
    passed = seen.launch.power_passed
    blocking = errors.gamma_per_np * (passed.max() / (passed + 0.01) - 1)
    phase = Errors(errors.gamma.noise, hypot(errors.gamma.unlike, BLOCKED_PHASE * blocking)).at(points)
    loss = Errors(
        errors.gamma.noise,
        hypot(seen.steady_loss.unlike, BLOCKED_LOSS * blocking**2 / errors.gamma_per_np),
    )
    few = sample_among(points)
    turned_rad = gamma.imag[few] * boards.span_m
    turned_rad += 2 * np.pi * abs(seen.launch.delay_s) * boards.f_hz[few]
    applicability.require_insulator(
        gamma[few], loss.at(few), seen.solution.zc[few], errors.zc.at(few), (turned_rad < 2) & reflections
    )
    line = smooth_line(
        boards.f_hz[points], gamma[points], phase, loss.at(points), boards.lengths_m[-1], boards.f_hz
    )
    smooth_gamma = line.gamma_per_m(boards.f_hz)
    lacking = departures(smooth_gamma, gamma, errors.gamma, seen.steady_loss, points)
    if boards.alone:  # the ripple of its phase is that of the connectors, and no feature of the line
        lacking = lacking.real + 0j

    level = None
    if reflections:
        line = with_connectors(line) if boards.alone else line
        try:
            level = fit_level(seen, points, line, smooth_gamma)
        except NotAnchoredError:
            if known is None:
                raise
    applicability.require_smooth(lacking[few])
    fitted, conflict = fitted_line(line, level, known if reflections else None, boards.alone)
    return Fit(fitted, smooth_gamma, level, lacking, points, conflict)
