"""The smooth line and its level, put together."""

import math
from dataclasses import dataclass, replace

import numpy as np

from zc_core.common.arrays import Complex, Real
from zc_core.extraction.arithmetic import paired
from zc_core.extraction.broadband.level.outcome import Level
from zc_core.extraction.broadband.line.fit import SmoothLine
from zc_core.extraction.broadband.line.priors import DIELECTRIC_DEPARTURE
from zc_core.extraction.broadband.variances import Variances, of_errors, total
from zc_core.extraction.smoothing import resampled
from zc_core.extraction.uncertainty.budgets import COVERAGE
from zc_core.extraction.uncertainty.intervals import FittedLine

# A capacitance from the user is taken to be good to ±1 % at 95 %.
CAPACITANCE_DEVIATION = 0.005
# A contact absorbs more or less as the launch behind it reflects, by about this share.
CONTACT_DOUBT = 0.2
# Where a line comes alone its γ includes the connectors. They flatten the course of Zc by about this share,
# and their dispersion passes for the line's.
DILUTION = 0.3
# Equation 27 and the reflections share their data, but each has errors of its own about as large.
CORRELATION = 0.5


@dataclass(frozen=True)
class Capacitance:
    """A known C, multiplied by the reference impedance."""

    s_per_m: float
    at_hz: float


def with_connectors(line: SmoothLine) -> SmoothLine:
    dilution = DILUTION * line.ln_zc[:, None]
    return replace(
        line,
        zc_variances=line.zc_variances | {"asymmetry": line.zc_variances["asymmetry"] + of_errors(dilution)},
        zc_errors=np.hstack([line.zc_errors, dilution]),
        definition_errors=line.definition_errors * 1.5,
    )


@dataclass(frozen=True)
class LevelDoubts:
    """Further 95 % half-widths of ln Zc, by cause, that neither fit can see in its residuals."""

    by_27: dict[str, float]
    by_reflections: dict[str, float]


def fitted_line(
    line: SmoothLine,
    level: Level | None,
    doubts: LevelDoubts,
    known: Capacitance | None,
    single_line: bool,
    measured: bool,
) -> tuple[FittedLine, float]:
    """Also ln(Zc by the files / Zc by the known capacitance), or 0.

    Zc is NaN if its level is neither `measured` nor `known`.
    """
    ln_slowness, gamma_variances, conflict = line.ln_slowness, dict(line.gamma_variances), 0.0
    ln_zc, variances = line.ln_zc + line.ln_level, _widened(line.zc_variances, doubts.by_27)
    if level:
        if not single_line:  # unlike contacts pass for resistance of the line, in γ and in equation 27 alike
            per_contact = line.per_contact(level.ln_zc)
            ln_slowness, ln_zc = (each + per_contact * level.contact_per_m for each in (ln_slowness, ln_zc))
            contacts = [level.contact_deviation_per_m, CONTACT_DOUBT * level.contact_per_m]
            for each in (gamma_variances, variances):
                each["unlike"] = each["unlike"] + of_errors(per_contact[:, None] * contacts)
        by_reflections = _widened(level.variances, doubts.by_reflections)
        ln_zc, variances = _reconciled(ln_zc, variances, level.ln_zc, by_reflections, doubts.by_27)
    if known:
        shift_to, doubt_of = _shift_to(known, line.f_hz, ln_slowness - ln_zc)
        errors = np.hstack([line.zc_errors, line.definition_errors])
        errors -= errors[np.argmin(np.abs(np.log(line.f_hz / known.at_hz)))].real
        ln_zc, conflict = ln_zc + shift_to, -shift_to if measured else 0.0
        variances = {"model": of_errors(errors) + doubt_of**2 + CAPACITANCE_DEVIATION**2}
    elif not measured:
        ln_zc = np.full_like(ln_zc, complex(np.nan, np.nan))
    # R ≥ 0 and G ≥ 0 confine the angle of Zc to within the loss angle of γ, on either side of zero.
    deviation = np.sqrt(total(variances).imag + total(gamma_variances).imag)
    ln_zc = paired(ln_zc.real, _truncated_mean(ln_zc.imag, deviation, np.abs(ln_slowness.imag)))
    return FittedLine(line.f_hz, ln_slowness, ln_zc, gamma_variances, variances), conflict


def _widened(variances: Variances, half_widths: dict[str, float]) -> Variances:
    return {cause: part + (half_widths.get(cause, 0) / COVERAGE) ** 2 for cause, part in variances.items()}


def _reconciled(
    by_27: Complex,
    variances_27: Variances,
    by_reflections: Complex,
    variances: Variances,
    doubts_27: dict[str, float],
) -> tuple[Complex, Variances]:
    """The mean of two values of ln Zc, weighted by the inverse of their variances, and its own variances.

    The first rests on equation 27 and its own errors. The second rests on a model of the launches as well,
    so it is the one to give way: its variance grows by as much as it lies outside the first one's interval.
    Where it has bent the first one's curve, its interval reaches back to that curve, unless the
    `doubts_27` that it has found, such as lines that differ, account for the bend.
    """
    # Seen as floats, the real and the imaginary parts are each treated by themselves.
    apart = by_reflections - by_27
    first, second = (total(each).view(float) for each in (variances_27, variances))
    outside = np.maximum(apart.view(float) ** 2 - COVERAGE**2 * first, 0)
    weight = (second + outside) / (first + second + outside)
    bend = apart - apart.real.mean()
    bent = paired(np.maximum(bend.real**2 - sum(each**2 for each in doubts_27.values()), 0), bend.imag**2)
    variances = variances | {"model": variances["model"] + outside.view(complex) + bent / COVERAGE**2}

    def blended(cause: str) -> Complex:
        own, other = (np.sqrt(np.abs(each[cause].view(float))) for each in (variances_27, variances))
        own, other = weight * own, (1 - weight) * other
        return (own**2 + other**2 + 2 * CORRELATION * own * other).view(complex)

    mean = by_reflections - (weight * apart.view(float)).view(complex)
    return mean, {cause: blended(cause) for cause in variances}


def _truncated_mean(mean: Real, deviation: Real, limit: Real) -> Real:
    """The mean of a normal distribution, given that the value lies between −`limit` and `limit`."""
    # Further out than four deviations, the probabilities are lost in rounding, and the result is at the limit.
    mean = np.clip(mean, -limit - 4 * deviation, limit + 4 * deviation)
    ends = (np.array([-limit, limit]) - mean) / deviation
    density, below = (
        np.exp(-(ends**2) / 2) / np.sqrt(2 * np.pi),
        np.vectorize(math.erf)(ends / np.sqrt(2)) / 2,
    )
    return np.clip(
        mean + deviation * (density[0] - density[1]) / (below[1] - below[0] + 1e-30), -limit, limit
    )


def _shift_to(known: Capacitance, f_hz: Real, ln_y: Complex) -> tuple[float, float]:
    """What ln Zc lacks for C to be as given, and its doubt. `ln_y` is ln((G + jωC)/jω).

    Outside the sweep, C goes on from the nearer end as causality has it for a constant loss tangent:
    d ln C / d ln f = −(2/π)·tan δ.
    """
    end_hz = np.clip([known.at_hz], f_hz[0], f_hz[-1])
    there, reach = resampled(f_hz, ln_y, end_hz)[0], 2 / np.pi * float(np.log(known.at_hz / end_hz[0]))
    doubt = abs(reach) * DIELECTRIC_DEPARTURE * 2 * abs(there.imag)
    return float(there.real + reach * there.imag - np.log(known.s_per_m)), float(doubt)
