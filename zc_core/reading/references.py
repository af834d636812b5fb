"""Bringing every port of every line to one real reference impedance."""

from collections.abc import Sequence

import numpy as np
import skrf

from zc_core.common.arrays import Complex, Real
from zc_core.common.notices import InputError, Notice
from zc_core.reading.sweep import MAX_MAGNITUDE, Sweep, distinct

# The reference that lines are brought to when they do not already share one.
USUAL_REFERENCE_OHM = 50.0
# Some analysers label uncalibrated wave ratios "R 1", which is not an impedance.
NOMINAL_REFERENCE_OHM = 1.0


def single_reference(z0_ohm: Complex) -> float | None:
    """The real impedance that holds for all ports and frequencies, if there is one."""
    first = z0_ohm[0, 0]
    return float(first.real) if first.imag == 0 and np.all(distinct(z0_ohm) == first) else None


def describe_reference(z0_ohm: Complex) -> str:
    if np.any(z0_ohm != z0_ohm[0]):
        return "port impedances that vary with frequency"
    values = [f"{z.real:g}{z.imag:+g}j" if z.imag else f"{z.real:g}" for z in z0_ohm[0]]
    return f"{values[0] if len(set(values)) == 1 else ' / '.join(values)} Ω"


def share_reference(
    names: Sequence[str], sweeps: Sequence[Sweep]
) -> tuple[list[Complex], float, list[Notice]]:
    """Each sweep's S-parameters in one reference. Sweeps that already share one are left untouched."""
    own = [single_reference(sweep.z0_ohm) for sweep in sweeps]
    reference_ohm = own[0] if own[0] and len(set(own)) == 1 else USUAL_REFERENCE_OHM
    found = [in_reference(name, sweep, reference_ohm) for name, sweep in zip(names, sweeps, strict=True)]
    return [s for s, _ in found], reference_ohm, [notice for _, notices in found for notice in notices]


def in_reference(name: str, sweep: Sweep, reference_ohm: float) -> tuple[Complex, list[Notice]]:
    """The S-parameters in that reference, with a notice if they had another."""
    own_ohm = single_reference(sweep.z0_ohm)
    if own_ohm == reference_ohm:
        return sweep.s, []
    try:
        s = renormalise(sweep, reference_ohm)
    except np.linalg.LinAlgError:
        raise InputError(
            f"{name} cannot be renormalised to {reference_ohm:g} Ω, because it is not passive. "
            "Check its option line and the calibration."
        ) from None
    message = f"{name}: renormalised from {describe_reference(sweep.z0_ohm)} to {reference_ohm:g} Ω."
    if own_ohm == NOMINAL_REFERENCE_OHM:
        message += " If 'R 1' marks uncalibrated data, it cannot be mixed with calibrated files."
    return s, [Notice("renormalised", message, "warning" if own_ohm == NOMINAL_REFERENCE_OHM else "info")]


def to_s(name: str, matrices: Complex, parameter: str, z0_ohm: Complex) -> Complex:
    """From Z, Y, H or G."""
    if parameter in "hg" and matrices.shape[1] != 2:
        raise InputError(f"{name}: only a two-port has {parameter.upper()}-parameters. Export S-parameters.")
    finite = (np.abs(matrices) < MAX_MAGNITUDE**2).all(axis=(1, 2))
    s = np.full(matrices.shape, np.nan, complex)
    try:
        if finite.any():
            s[finite] = getattr(skrf.network, f"{parameter}2s")(matrices[finite], z0_ohm[finite])
    except np.linalg.LinAlgError:
        raise InputError(
            f"{name}: its {parameter.upper()}-parameters have no equivalent in S. Export S-parameters."
        ) from None
    return s


def renormalise(sweep: Sweep, reference_ohm: float | Real) -> Complex:
    """S' = (V − R·I)(V + R·I)⁻¹, where V and I are the port voltages and currents for unit incident waves.

    R is one real impedance, or one for each point and port.
    scikit-rf goes through Z, which does not exist for a through or a lossless half-wave line.
    """
    z0, s, unit = sweep.z0_ohm[:, :, None], sweep.s, np.eye(sweep.ports)
    if sweep.waves == "power":
        voltage, current = (z0.conj() * unit + z0 * s) / np.sqrt(z0.real), (unit - s) / np.sqrt(z0.real)
    else:
        scale = np.sqrt(z0) if sweep.waves == "traveling" else np.abs(z0) / np.sqrt(z0.real)
        voltage, current = scale * (unit + s), scale / z0 * (unit - s)
    root = np.sqrt(np.asarray(reference_ohm))[..., None]
    voltage, current = voltage / root, current * root
    return (voltage - current) @ np.linalg.inv(voltage + current)
