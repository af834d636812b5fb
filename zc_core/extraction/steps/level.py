"""Choose the points and the lengths for the level fit, run it, and check that it applies."""

import numpy as np

from zc_core.common.arrays import Complex, Flags, Real
from zc_core.extraction.analyser.load_match import echo_shapes
from zc_core.extraction.arithmetic import hypot, median
from zc_core.extraction.boards import symmetrised
from zc_core.extraction.broadband.level import reflections
from zc_core.extraction.broadband.level.fit import fit_level
from zc_core.extraction.broadband.level.model import ReflectionModel
from zc_core.extraction.broadband.level.outcome import Level
from zc_core.extraction.broadband.line.fit import LineFit
from zc_core.extraction.diagnosis import applicability
from zc_core.extraction.diagnosis.lengths import connectors_s
from zc_core.extraction.launch.resonances import ringing_from
from zc_core.extraction.propagation.absorption import line_absorbed_np
from zc_core.extraction.smoothing import block_median, finite, quantile, resampled, sample_among
from zc_core.extraction.steps import budget
from zc_core.extraction.steps.pointwise import Pointwise
from zc_core.two_line import entries, matrix

# A point this many deviations from the smooth γ is a bad reading, in its reflections too. One whose phase
# alone is wrong is passive, and so has passed the screening.
OUTLYING = 10.0
# Launches that reflect less than this do not hide how Zc varies with frequency.
SMALL_LAUNCH = 0.08
# Of a second port's reflection, about this share may be left once it has been found and removed. Empirical.
LOAD_MATCH_LEFT = 0.25


def find_level(pointwise: Pointwise, points: Flags, line: LineFit, gamma_per_m: Complex) -> Level:
    """`gamma_per_m` is the line fit's. Raises NotAnchoredError or NotOneLineError."""
    boards = pointwise.boards
    lengths_m, delays_s, launch_s = _board_lengths(pointwise, points, gamma_per_m)
    band = _band(pointwise, points, gamma_per_m, delays_s)
    model = _model(pointwise, band, line, gamma_per_m[band], lengths_m)
    level = budget.with_false_loss(fit_level(model, line, launch_s), pointwise)
    applicability.require_uniform(level, boards.names[boards.measured])
    applicability.require_level(level, float(boards.f_hz[band][0]), launch_s)
    if pointwise.line_share < 1:
        data, line_s = model.reflections, pointwise.line_share * pointwise.setup.longest_delay_s
        level = budget.with_cables(level, data, resampled(line.f_hz, level.ln_zc, data.f_hz), line_s)
    return level


def _board_lengths(pointwise: Pointwise, points: Flags, gamma_per_m: Complex) -> tuple[Real, Real, float]:
    """The length of line that has each whole board's delay, that delay, and the round trip of one launch.

    The lengths come from the boards' own phases, so that a wrong stated one does no harm.
    """
    boards, found, sampled = pointwise.boards, pointwise.propagation, sample_among(points)
    delay_s_per_m = quantile(gamma_per_m.imag[sampled] / boards.f_hz[sampled]) / (2 * np.pi)
    launch_s = 0.0 if boards.single_line else 2 * pointwise.launch.delay_s
    extra_m = median(
        (found.exponents[boards.measured].take(sampled, axis=1) / found.gamma_per_m[sampled]).real
    )
    lengths_m = np.maximum(boards.lengths_m[0] + extra_m + launch_s / delay_s_per_m, 0)
    delays_s = lengths_m * delay_s_per_m
    return lengths_m, delays_s, connectors_s(delays_s[0]) if boards.single_line else launch_s


def _band(pointwise: Pointwise, points: Flags, gamma_per_m: Complex, delays_s: Real) -> Flags:
    """Without outliers, up to where the launches begin to ring or more would tell nothing of the mean."""
    f_hz = pointwise.boards.f_hz
    residual = finite(np.abs(pointwise.combined_gamma_per_m - gamma_per_m) / np.abs(gamma_per_m), 1.0)
    usual = pointwise.errors.gamma.total + block_median(residual, 15, 100) + 1e-5
    points = points & (residual <= OUTLYING * usual)
    applicability.require_points(points)
    band = points & ~ringing_from(pointwise.launch.power_passed, points)
    band &= f_hz <= reflections.highest_hz(f_hz[points][0], delays_s)
    applicability.require_points(band)
    return band


def _model(
    pointwise: Pointwise, band: Flags, line: LineFit, gamma_per_m: Complex, lengths_m: Real
) -> ReflectionModel:
    """`gamma_per_m` is given in the `band` alone."""
    boards, scatter, measured = pointwise.boards, pointwise.scatter, pointwise.boards.measured
    f_hz, s, passed = boards.f_hz[band], boards.s[measured], pointwise.launch.power_passed
    s11, _, s21, _ = entries(symmetrised(matrix(*(each.compress(band, axis=1) for each in entries(s)))))
    zc_angle = resampled(line.f_hz, line.ln_zc.imag, f_hz)
    in_line_np = line_absorbed_np(gamma_per_m * boards.lengths_m[measured][0], zc_angle)
    binned = reflections.bin_reflections(
        f_hz,
        s11,
        s21,
        gamma_per_m,
        lengths_m,
        # The noise of S21 reaches (D14) multiplied by Γ_far.
        noise=hypot(scatter.s11_noise, np.sqrt(1 - passed) * scatter.s21_noise)[band],
        scatter=scatter.launch_reflection[band],
        end_difference=scatter.end_difference[band],
        launch_np=pointwise.absorbed_np[measured][0][band] - in_line_np,
    )

    small = quantile(np.abs(s11[0]) if boards.single_line else pointwise.launch.tangent, 0.9) < SMALL_LAUNCH
    far_end, one_way = _far_end(pointwise, binned.f_hz), bool(scatter.one_way.any())
    return ReflectionModel(binned, line, pointwise.glitches, far_end, one_way, boards.folded, small)


def _far_end(pointwise: Pointwise, f_hz: Real) -> Complex:
    """The shapes of what may still reflect beyond the board, a row for each.

    That is the second port of a one-path analyser, at the delays where it was found and at none, or the
    fringe of an open and the inductance of a short.
    """
    load = pointwise.setup.load_match
    count = 3 if load or pointwise.scatter.one_way.any() else 0
    # Powers 0 to 2 of jf for a second port. An open and a short are ideal at 0 Hz, so theirs are 1 to 3.
    rows = (1j * f_hz / f_hz[-1]) ** (np.arange(count)[:, None] + pointwise.boards.folded)
    if not load:
        return rows
    return np.vstack([rows, LOAD_MATCH_LEFT * echo_shapes(f_hz, load.delays_s, pointwise.boards.f_hz[-1])])
