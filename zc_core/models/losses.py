"""Causal models of a dielectric and a conductor: each loss comes with the dispersion that it implies."""

from dataclasses import dataclass

import numpy as np

from zc_core.common.arrays import Complex, Real

MU_0_H_PER_M = 1.25663706e-6
COPPER_OHM_M = 1.68e-8
# The customary corners of the wideband Debye model, far outside any sweep. scikit-rf has the same.
DEBYE_LOW_HZ = 1e3
DEBYE_HIGH_HZ = 1e12
# Frequencies at which a loss tangent may be stated: two or more decades above the lower corner and
# within the range of network analysers.
REFERENCE_RANGE_HZ = (1e5, 5e11)
# Above this the model's permittivity would fall to zero within its range. FR4 has about 0.02.
MAX_DF = 0.09


def wideband_debye(f_hz: Real, dk: float, df: float, at_hz: float) -> Complex:
    """Relative permittivity ε∞ + Δε·ln((f₂ + jf)/(f₁ + jf)), equal to dk·(1 − j·df) at `at_hz`.

    The model is that of Djordjevic and Svensson.
    """
    shape = np.log((DEBYE_HIGH_HZ + 1j * f_hz) / (DEBYE_LOW_HZ + 1j * f_hz))
    reference = np.log((DEBYE_HIGH_HZ + 1j * at_hz) / (DEBYE_LOW_HZ + 1j * at_hz))
    return dk * (1 - df * (shape - reference.real) / reference.imag)


def skin_depth_m(f_hz: Real, resistivity_ohm_m: float) -> Real:
    """δ = √(ρ/πfμ)."""
    return np.sqrt(resistivity_ohm_m / (np.pi * f_hz * MU_0_H_PER_M))


def skin_impedance(f_hz: Real, resistivity_ohm_m: float, squares_per_m: float) -> Complex:
    """Z_s = (1 + j)·√(πfμρ)·squares_per_m: the impedance per metre of a smooth, thick conductor."""
    return (1 + 1j) * np.sqrt(np.pi * f_hz * MU_0_H_PER_M * resistivity_ohm_m) * squares_per_m


def hammerstad(rms_over_depth: Real) -> Complex:
    """K, where roughness of rms height Δ adds Z_s·K to the conductor's impedance.

    This is the causal function that raises the loss by Hammerstad's share, (2/π)·atan(1.4·(Δ/δ)²).
    """
    s = 1.4j * rms_over_depth**2
    return (np.log(1 + 2 * np.sqrt(s) / (1 + s)) + 2 * np.arctan(np.sqrt(s))) / np.pi


def huray(radius_over_depth: Real, surface_ratio: Real | float) -> Complex:
    """K for a foil that is covered with spheres of radius a, whose area is `surface_ratio` times its own.

    This is the causal function that raises the loss by Huray's share, (3/2)·ratio/(1 + δ/a + δ²/2a²).
    """
    root = (1 + 1j) * radius_over_depth
    return 1.5 * surface_ratio * root / (1 + root)


@dataclass(frozen=True)
class Nodules:
    """Roughness as Huray's law describes it."""

    radius_m: float
    surface_ratio: float


def conductor_impedance(
    f_hz: Real,
    resistivity_ohm_m: float,
    area_m2: float,
    squares_per_m: float,
    roughness_m: float,
    nodules: Nodules | None,
) -> Complex:
    """Internal impedance per metre, √(R_dc² + Z_s²) + Z_s·K, with K by Hammerstad's law and by Huray's."""
    if resistivity_ohm_m == 0:
        return np.zeros(f_hz.shape, dtype=complex)
    skin, depth_m = (
        skin_impedance(f_hz, resistivity_ohm_m, squares_per_m),
        skin_depth_m(f_hz, resistivity_ohm_m),
    )
    rough = hammerstad(roughness_m / depth_m)
    if nodules:
        rough += huray(nodules.radius_m / depth_m, nodules.surface_ratio)
    return np.sqrt((resistivity_ohm_m / area_m2) ** 2 + skin**2) + skin * rough
