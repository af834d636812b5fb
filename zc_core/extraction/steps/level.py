"""The step that finds the level of Zc: which points and lengths the reflections' fit is given."""

from dataclasses import replace

import numpy as np

from zc_core.common.arrays import Complex, Flags, Real
from zc_core.extraction.analyser.load_match import echo_shapes
from zc_core.extraction.arithmetic import hypot, median
from zc_core.extraction.boards import symmetrised
from zc_core.extraction.broadband.level import reflections
from zc_core.extraction.broadband.level.fit import find_level
from zc_core.extraction.broadband.level.model import ReflectionModel
from zc_core.extraction.broadband.level.outcome import Level
from zc_core.extraction.broadband.line.fit import SmoothLine
from zc_core.extraction.diagnosis import applicability
from zc_core.extraction.diagnosis.lengths import connectors_s
from zc_core.extraction.launch.resonances import ringing_from
from zc_core.extraction.propagation.absorption import line_absorbed_np
from zc_core.extraction.smoothing import block_median, finite, quantile, resampled, sample_among
from zc_core.extraction.steps.pointwise import Pointwise
from zc_core.extraction.uncertainty.budgets import COVERAGE
from zc_core.two_line import entries, matrix

# A point this many deviations from the smooth γ is a bad reading, in its reflections too. One whose phase
# alone is wrong is passive, and so has passed the screening.
OUTLYING = 10.0
# Launches that reflect less than this leave the course of Zc in plain view.
SMALL_LAUNCH = 0.08
# Of a second port's reflection, about this share may be left once it has been found and removed.
LOAD_MATCH_LEFT = 0.25


def fit_level(pointwise: Pointwise, points: Flags, line: SmoothLine, gamma_per_m: Complex) -> Level:
    boards, scatter, own = pointwise.boards, pointwise.scatter, pointwise.boards.measured
    f_hz, s, passed = boards.f_hz, boards.s[own], pointwise.launch.power_passed
    sampled = sample_among(points)
    delay_s_per_m = quantile(gamma_per_m.imag[sampled] / f_hz[sampled]) / (2 * np.pi)
    launches_s = 0.0 if boards.single_line else 2 * pointwise.launch.delay_s
    # Each board's length as its own phase gives it, so that a wrong length among many does no harm.
    beyond_m = median(
        (
            pointwise.propagation.exponents[own].take(sampled, axis=1)
            / pointwise.propagation.gamma_per_m[sampled]
        ).real
    )
    whole_m = np.maximum(boards.lengths_m[0] + beyond_m + launches_s / delay_s_per_m, 0)
    expected_s = connectors_s(whole_m[0] * delay_s_per_m) if boards.single_line else launches_s

    apart = finite(np.abs(pointwise.combined_gamma_per_m - gamma_per_m) / np.abs(gamma_per_m), 1.0)
    points = points & (
        apart <= OUTLYING * (pointwise.errors.gamma.total + block_median(apart, 15, 100) + 1e-5)
    )
    applicability.require_points(points)
    band = points & ~ringing_from(passed, points)
    band &= f_hz <= reflections.highest_hz(f_hz[points][0], whole_m * delay_s_per_m)
    applicability.require_points(band)
    s11, _, s21, _ = entries(symmetrised(matrix(*(each.compress(band, axis=1) for each in entries(s)))))
    zc_angle = resampled(line.f_hz, line.ln_zc.imag, f_hz[band])
    in_line_np = line_absorbed_np(gamma_per_m[band] * boards.lengths_m[own][0], zc_angle)
    binned = reflections.bin_reflections(
        f_hz[band],
        s11,
        s21,
        gamma_per_m[band],
        whole_m,
        hypot(scatter.s11_noise, np.sqrt(1 - passed) * scatter.s21_noise)[band],
        scatter.launch_reflection[band],
        scatter.end_difference[band],
        pointwise.absorbed_np[own][0][band] - in_line_np,
    )
    small = quantile(np.abs(s11[0]) if boards.single_line else pointwise.launch.tangent, 0.9) < SMALL_LAUNCH
    far_end, one_way = _far_end(pointwise, binned.f_hz), bool(scatter.one_way.any())
    model = ReflectionModel(binned, line, pointwise.glitches, far_end, one_way, boards.folded, small)
    level = find_level(model, line, expected_s)
    window_np = pointwise.setup.window.false_loss_np(f_hz, pointwise.setup.longest_delay_s)
    false_loss_np = max(quantile(window_np), COVERAGE * quantile(scatter.drift))
    level = _with_false_loss(level, false_loss_np)
    applicability.require_uniform(level, boards.names[own])
    applicability.require_level(level, float(f_hz[band][0]), expected_s)
    if pointwise.line_share == 1:
        return level
    ln_zc = resampled(line.f_hz, level.ln_zc, binned.f_hz)
    return _of_a_part(level, binned, ln_zc, pointwise.line_share * pointwise.setup.longest_delay_s)


def _far_end(pointwise: Pointwise, f_hz: Real) -> Complex:
    """The shapes of what may still reflect beyond the board, a row for each.

    That is the second port of a one-path analyser, at the delays where it was found and at none, or the
    fringe of an open and the inductance of a short.
    """
    load = pointwise.setup.load_match
    count = 3 if load or pointwise.scatter.one_way.any() else 0
    rows = (1j * f_hz / f_hz[-1]) ** (np.arange(count)[:, None] + pointwise.boards.folded)
    if not load:
        return rows
    return np.vstack([rows, LOAD_MATCH_LEFT * echo_shapes(f_hz, load.delays_s, pointwise.boards.f_hz[-1])])


def _with_false_loss(level: Level, false_loss_np: float) -> Level:
    """Smoothing or a gate takes `false_loss_np` from S21, and four times as much from the far end's echo.

    The level is the mean of what the two ends reflect, and the fit expects the far one to lose twice what S21
    does. So it may fall short by that false loss as a share of itself, and by less on a shorter line.
    """
    deviation = min(false_loss_np, 1) * abs(level.ln_zc[-1].real) / COVERAGE
    return replace(
        level,
        variances=level.variances | {"model": level.variances["model"] + deviation**2},
        ratio_deviations=hypot(level.ratio_deviations, deviation),
    )


def _of_a_part(level: Level, binned: reflections.Reflections, ln_zc: Complex, line_s: float) -> Level:
    """The level of a line that may take as little as `line_s` of its board's delay.

    The fit has found the mean of the whole board. A part of it that lies a share d away adds d·sin ωτ to the
    reflection of a uniform line, so what is left of S11 up to ωτ = π/2 bounds d.
    """
    turned_rad = 2 * np.pi * binned.f_hz * line_s
    low = turned_rad <= max(np.pi / 2, turned_rad[0])
    left = np.abs(binned.s11[0] - np.tanh(ln_zc / 2) * (1 - binned.round_trip[0, 0]))[low]
    bound = left.max() / np.sin(min(turned_rad[low][-1], np.pi / 2))
    # The bound is reached whenever there is such a part, so it counts as one and a half deviations.
    return replace(
        level, variances=level.variances | {"unlike": level.variances["unlike"] + (bound / 1.5) ** 2}
    )
