"""The step that finds the level of Zc: which points and lengths the reflections' fit is given."""

import numpy as np

from zc_core.common.arrays import Complex, Flags
from zc_core.extraction.arithmetic import hypot, median
from zc_core.extraction.boards import symmetrised
from zc_core.extraction.broadband import echoes
from zc_core.extraction.broadband.level import find_level
from zc_core.extraction.broadband.outcome import Level
from zc_core.extraction.broadband.reflection_model import ReflectionModel
from zc_core.extraction.broadband.smooth import SmoothLine
from zc_core.extraction.diagnosis import applicability
from zc_core.extraction.launch.resonances import RINGING
from zc_core.extraction.smoothing import block_median, finite, sample_among, typical
from zc_core.extraction.steps.pointwise import Pointwise
from zc_core.two_line import entries, matrix

# A point this many deviations from the smooth γ is a bad reading, in its reflections too.
OUTLYING = 10.0
# Launches that reflect less than this leave the course of Zc in plain view.
SMALL_LAUNCH = 0.08
# With one line nothing measures the connectors. Together they are taken to be up to this share of the
# board's delay, and no longer than a pair of adapters.
CONNECTOR_SHARE = 0.45
LONGEST_CONNECTORS_S = 200e-12


def connectors_s(board_delay_s: float) -> float:
    return min(CONNECTOR_SHARE * board_delay_s, LONGEST_CONNECTORS_S)


def fit_level(seen: Pointwise, points: Flags, line: SmoothLine, gamma_per_m: Complex) -> Level:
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
