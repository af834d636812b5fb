"""The smooth line and its level, put together."""

from dataclasses import dataclass, replace

import numpy as np

from zc_core.common.arrays import Complex, Real
from zc_core.extraction.broadband.line_model import DIELECTRIC_DEPARTURE
from zc_core.extraction.broadband.outcome import Level
from zc_core.extraction.broadband.smooth import SmoothLine
from zc_core.extraction.broadband.variances import of_errors
from zc_core.extraction.smoothing import resampled
from zc_core.extraction.uncertainty.intervals import Fitted

# A capacitance from the user is taken to be good to ±1 % at 95 %.
CAPACITANCE_DEVIATION = 0.005
# A contact absorbs more or less as the launch behind it reflects, by about this share.
CONTACT_DOUBT = 0.2
# Where a line comes alone its γ includes the connectors. They flatten the course of Zc by about this share,
# and their dispersion passes for the line's.
DILUTION = 0.3


@dataclass(frozen=True)
class Capacitance:
    """A known C, multiplied by the reference impedance."""

    s_per_m: float
    at_hz: float


def with_connectors(line: SmoothLine) -> SmoothLine:
    return replace(
        line,
        zc_errors=np.column_stack([line.zc_errors, DILUTION * line.ln_zc]),
        definitions=line.definitions * 1.5,
    )


def fitted_line(
    line: SmoothLine, level: Level | None, known: Capacitance | None, alone: bool
) -> tuple[Fitted, float]:
    """Also ln(Zc by the reflections / Zc by the known capacitance), or 0. Without either, Zc is NaN."""
    gamma_variances = dict(line.gamma_variances)
    ln_slowness, conflict = line.ln_slowness, 0.0
    if level:
        ln_zc, variances = level.ln_zc, level.variances
        if not alone:
            per_contact = line.per_contact(ln_zc)
            ln_slowness = ln_slowness + per_contact * level.contact_per_m
            gamma_variances["unlike"] = gamma_variances["unlike"] + of_errors(
                per_contact[:, None] * [level.contact_deviation_per_m, CONTACT_DOUBT * level.contact_per_m]
            )
    else:
        ln_zc, variances = line.ln_zc, {"model": of_errors(np.hstack([line.zc_errors, line.definitions]))}
    if known:
        shift, doubt = _shift_to(known, line.f_hz, ln_slowness - ln_zc)
        errors = np.hstack([line.zc_errors, line.definitions])
        errors -= errors[np.argmin(np.abs(np.log(line.f_hz / known.at_hz)))].real
        ln_zc, variances = ln_zc + shift, {"model": of_errors(errors) + doubt**2 + CAPACITANCE_DEVIATION**2}
        conflict = -shift if level else 0.0
    elif not level:
        ln_zc = np.full_like(ln_zc, complex(np.nan, np.nan))
    # Where the data say little, as at the very bottom of a sweep, R must still not come out negative.
    ln_zc = ln_zc.real + 1j * np.minimum(ln_zc.imag, np.maximum(-ln_slowness.imag, 0))
    return Fitted(line.f_hz, ln_slowness, ln_zc, gamma_variances, variances), conflict


def _shift_to(known: Capacitance, f_hz: Real, ln_y: Complex) -> tuple[float, float]:
    """What ln Zc lacks for C to be as given, and its doubt. `ln_y` is ln((G + jωC)/jω).

    Outside the sweep, C goes on from the nearer end as causality has it for a constant loss tangent:
    d ln C / d ln f = −(2/π)·tan δ.
    """
    end_hz = np.clip([known.at_hz], f_hz[0], f_hz[-1])
    there, reach = resampled(f_hz, ln_y, end_hz)[0], 2 / np.pi * float(np.log(known.at_hz / end_hz[0]))
    doubt = abs(reach) * DIELECTRIC_DEPARTURE * 2 * abs(there.imag)
    return float(there.real + reach * there.imag - np.log(known.s_per_m)), float(doubt)
