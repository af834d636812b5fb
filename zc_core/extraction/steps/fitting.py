"""The second half of an extraction begins with the two fits: the smooth γ, then the level of Zc."""

from dataclasses import dataclass

import numpy as np

from zc_core.arrays import Complex, Flags
from zc_core.extraction.arithmetic import hypot, median
from zc_core.extraction.boards import symmetrised
from zc_core.extraction.broadband import echoes
from zc_core.extraction.broadband.level import find_level
from zc_core.extraction.broadband.line import Capacitance, fitted_line, with_connectors
from zc_core.extraction.broadband.outcome import Level
from zc_core.extraction.broadband.reflection_model import ReflectionModel
from zc_core.extraction.broadband.smooth import SmoothLine, smooth_line
from zc_core.extraction.diagnosis import applicability
from zc_core.extraction.diagnosis.applicability import NotAnchoredError
from zc_core.extraction.launch.resonances import RINGING
from zc_core.extraction.smoothing import block_median, finite, sample_among, typical
from zc_core.extraction.steps.pointwise import Pointwise
from zc_core.extraction.uncertainty.errors import Errors
from zc_core.extraction.uncertainty.intervals import Fitted
from zc_core.extraction.uncertainty.of_gamma import departures
from zc_core.two_line import entries, matrix

# A γ noisier than this has no usable logarithm.
NOISIEST_GAMMA = 0.3
# A point this many deviations from the smooth γ is a bad reading, in its reflections too.
OUTLYING = 10.0
# Through a launch that passes half the power, the boards may differ by this many radians and nepers.
BLOCKED_PHASE = 0.3
BLOCKED_LOSS = 0.02
# Launches that reflect less than this leave the course of Zc in plain view.
SMALL_LAUNCH = 0.08
# With one line nothing measures the connectors. Together they are taken to be up to this share of the
# board's delay, and no longer than a pair of adapters.
CONNECTOR_SHARE = 0.45
LONGEST_CONNECTORS_S = 200e-12


@dataclass(frozen=True, eq=False)
class Fit:
    line: Fitted
    gamma_per_m: Complex  # at the measured frequencies
    level: Level | None  # None where the reflections cannot give it
    lacking: Complex  # features of γ that the line lacks, relative to |γ|
    points: Flags  # those that it rests on
    capacitance_conflict: float


def fit_broadband(seen: Pointwise, usable: Flags, known: Capacitance | None, reflections: bool) -> Fit:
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
            level = _level(seen, points, line, smooth_gamma)
        except NotAnchoredError:
            if known is None:
                raise
    applicability.require_smooth(lacking[few])
    fitted, conflict = fitted_line(line, level, known if reflections else None, boards.alone)
    return Fit(fitted, smooth_gamma, level, lacking, points, conflict)


def connectors_s(board_delay_s: float) -> float:
    return min(CONNECTOR_SHARE * board_delay_s, LONGEST_CONNECTORS_S)


def _level(seen: Pointwise, points: Flags, line: SmoothLine, gamma_per_m: Complex) -> Level:
    boards, scatter, own = seen.boards, seen.scatter, seen.boards.measured
    f_hz, s, passed = boards.f_hz, boards.s[own], seen.launch.power_passed
    few = sample_among(points)
    delay_s_per_m = typical(gamma_per_m.imag[few] / f_hz[few]) / (2 * np.pi)
    launches_s = 0.0 if boards.alone else 2 * seen.launch.delay_s
    # Each board's length as its own phase gives it, so that a wrong length among many does no harm.
    beyond_m = median(
        (seen.propagation.exponents[own].take(few, axis=1) / seen.propagation.gamma_per_m[few]).real
    )
    whole_m = np.maximum(boards.lengths_m[0] + beyond_m + launches_s / delay_s_per_m, 0)
    expected_s = connectors_s(whole_m[0] * delay_s_per_m) if boards.alone else launches_s

    apart = finite(np.abs(seen.steady_gamma_per_m - gamma_per_m) / np.abs(gamma_per_m), 1.0)
    points = points & (apart <= OUTLYING * (seen.errors.gamma.total + block_median(apart, 15, 100) + 1e-5))
    applicability.require_points(points)
    band = points & ~np.logical_or.accumulate(points & (passed < RINGING * typical(passed[points][:9])))
    band &= f_hz <= echoes.highest_hz(f_hz[points][0], whole_m * delay_s_per_m)
    applicability.require_points(band)
    s11, _, s21, _ = entries(symmetrised(matrix(*(each.compress(band, axis=1) for each in entries(s)))))
    heard = echoes.gather(
        f_hz[band],
        s11,
        s21,
        gamma_per_m[band],
        whole_m,
        hypot(scatter.s11_noise, np.sqrt(1 - passed) * scatter.s21_noise)[band],
        scatter.launch_reflection[band],
        scatter.end_difference[band],
        (seen.absorbed_np[own][0] - gamma_per_m.real * boards.lengths_m[own][0])[band],
    )
    small = typical(np.abs(s11[0]) if boards.alone else seen.launch.tangent, 0.9) < SMALL_LAUNCH
    model = ReflectionModel(heard, line, seen.glitches, bool(scatter.one_way.any()), boards.folded, small)
    level = find_level(model, line, expected_s)
    applicability.require_uniform(level, boards.names[own])
    applicability.require_level(level, float(f_hz[band][0]), expected_s)
    return level
