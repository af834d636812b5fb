"""Combine the line fit and the level fit into one line (D19 to D22)."""

import math
from dataclasses import dataclass

import numpy as np

from zc_core.common.arrays import Complex, Real
from zc_core.extraction.arithmetic import paired
from zc_core.extraction.broadband.level.outcome import Level
from zc_core.extraction.broadband.line.fit import LineFit
from zc_core.extraction.broadband.line.priors import DIELECTRIC_DEPARTURE
from zc_core.extraction.smoothing import resampled
from zc_core.extraction.uncertainty.budgets import COVERAGE
from zc_core.extraction.uncertainty.intervals import FittedLine
from zc_core.extraction.uncertainty.type_b import CAPACITANCE_DEVIATION
from zc_core.extraction.uncertainty.variances import Variances, of_errors, plus, total

# The two fits share their data, but each has errors of its own that are about as large. Empirical.
CORRELATION = 0.5


@dataclass(frozen=True)
class Capacitance:
    """A known C, multiplied by the reference impedance."""

    s_per_m: float
    at_hz: float


@dataclass(frozen=True)
class LevelTypeB:
    """95 % half-widths of ln Zc, by cause, that the residuals of neither fit can show."""

    direct: dict[str, float]  # of the line fit's level, which is equation 27's
    reflections: dict[str, float]  # of the level fit's


def combine(
    line: LineFit,
    level: Level | None,
    type_b: LevelTypeB,
    known: Capacitance | None,
    single_line: bool,
    level_measured: bool,
) -> tuple[FittedLine, float]:
    """The line, and ln(Zc by the files / Zc by the known capacitance) or 0.

    Zc is NaN if its level is neither measured nor `known`.
    """
    ln_slowness, gamma_variances, conflict = line.ln_slowness, line.gamma_variances, 0.0
    ln_zc, variances = line.ln_zc + line.ln_level, _widened(line.zc_variances, type_b.direct)
    if level:
        if not single_line:  # unlike contacts have passed for resistance of the line, in γ and in equation 27
            per_contact = line.per_contact(level.ln_zc)
            ln_slowness, ln_zc = (each + per_contact * level.contact_per_m for each in (ln_slowness, ln_zc))
            unlike = of_errors(per_contact[:, None] * level.contact_deviation_per_m)
            gamma_variances, variances = plus(gamma_variances, unlike=unlike), plus(variances, unlike=unlike)
        ln_zc, variances = _weighted_mean(ln_zc, variances, level, type_b)
    if known:
        shift, deviation = _shift_to(known, line.f_hz, ln_slowness - ln_zc)
        # Only the variation of Zc from the capacitance's frequency is now in error.
        errors = np.hstack([line.zc_errors, line.definition_errors])
        errors -= errors[np.argmin(np.abs(np.log(line.f_hz / known.at_hz)))].real
        ln_zc, conflict = ln_zc + shift, -shift if level_measured else 0.0
        variances = {"model": of_errors(errors) + deviation**2 + CAPACITANCE_DEVIATION**2}
    elif not level_measured:
        ln_zc = np.full_like(ln_zc, complex(np.nan, np.nan))

    # R ≥ 0 and G ≥ 0 confine the angle of Zc to within the loss angle of γ, on either side of zero (D22).
    angle_deviation = np.sqrt(total(variances).imag + total(gamma_variances).imag)
    ln_zc = paired(ln_zc.real, _truncated_mean(ln_zc.imag, angle_deviation, np.abs(ln_slowness.imag)))
    return FittedLine(line.f_hz, ln_slowness, ln_zc, gamma_variances, variances), conflict


def _widened(variances: Variances, half_widths: dict[str, float]) -> Variances:
    return plus(variances, **{cause: (u95 / COVERAGE) ** 2 for cause, u95 in half_widths.items()})


def _weighted_mean(
    direct: Complex, direct_variances: Variances, level: Level, type_b: LevelTypeB
) -> tuple[Complex, Variances]:
    """The mean of the two values of ln Zc (D19), and its variances (D20).

    The `direct` value rests on equation 27 and its own errors. The level fit's rests on a model of the
    launches as well, so where they disagree, that is the one to give way.
    """
    level_variances = _widened(level.variances, type_b.reflections)
    # As floats, the real and the imaginary parts are each treated by themselves.
    difference = level.ln_zc - direct
    u1_squared, u2_squared = (total(each).view(float) for each in (direct_variances, level_variances))
    discrepancy = np.maximum(difference.view(float) ** 2 - COVERAGE**2 * u1_squared, 0)
    weight = (u2_squared + discrepancy) / (u1_squared + u2_squared + discrepancy)

    # The level fit may also have changed how Zc varies with frequency. The interval then reaches back to the
    # line fit's curve, unless type B terms, such as lines that differ, account for the change.
    # It counts from the weighted mean, since the two can lie far apart where the line fit is vague.
    change = difference - np.average(difference.real, weights=1 / total(direct_variances).real)
    explained = sum(u95**2 for u95 in type_b.direct.values())
    reshaping = paired(np.maximum(change.real**2 - explained, 0), change.imag**2) / COVERAGE**2
    level_variances = plus(level_variances, model=discrepancy.view(complex) + reshaping)

    def variance(cause: str) -> Complex:
        u1, u2 = (np.sqrt(np.abs(each[cause].view(float))) for each in (direct_variances, level_variances))
        u1, u2 = weight * u1, (1 - weight) * u2
        return (u1**2 + u2**2 + 2 * CORRELATION * u1 * u2).view(complex)

    mean = level.ln_zc - (weight * difference.view(float)).view(complex)
    return mean, {cause: variance(cause) for cause in level_variances}


def _shift_to(known: Capacitance, f_hz: Real, ln_y: Complex) -> tuple[float, float]:
    """What to add to ln Zc for C to be as given (D21), and its deviation. `ln_y` is ln(Y/jω).

    Outside the sweep, C goes on from the nearer end as causality has it for a constant loss tangent:
    d ln C / d ln f = −(2/π)·tan δ. That tangent is taken as twice as uncertain as it is inside the sweep.
    """
    end_hz = np.clip([known.at_hz], f_hz[0], f_hz[-1])
    there, reach = resampled(f_hz, ln_y, end_hz)[0], 2 / np.pi * float(np.log(known.at_hz / end_hz[0]))
    deviation = abs(reach) * 2 * DIELECTRIC_DEPARTURE * abs(there.imag)
    return float(there.real + reach * there.imag - np.log(known.s_per_m)), float(deviation)


def _truncated_mean(mean: Real, deviation: Real, limit: Real) -> Real:
    """The mean of a normal distribution, given that the value lies between −`limit` and `limit`."""
    # Further out than four deviations, the probabilities are lost in rounding, and the result is at the
    # limit.
    mean = np.clip(mean, -limit - 4 * deviation, limit + 4 * deviation)
    ends = (np.array([-limit, limit]) - mean) / deviation
    density = np.exp(-(ends**2) / 2) / np.sqrt(2 * np.pi)
    below = np.vectorize(math.erf)(ends / np.sqrt(2)) / 2
    shift = deviation * (density[0] - density[1]) / (below[1] - below[0] + 1e-30)
    return np.clip(mean + shift, -limit, limit)
