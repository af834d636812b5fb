"""Stacks of 2 × 2 matrices. The last two axes are the matrix; impedances are in units of the reference."""

import numpy as np

from zc_core.arrays import Complex

# A transmission of exactly zero has no ABCD matrix. This is far under any analyser's noise.
LEAST_TRANSMISSION = 1e-15


def matrix(a: Complex, b: Complex, c: Complex, d: Complex) -> Complex:
    """[[a, b], [c, d]], stored so that each entry is contiguous, which halves the time of what follows."""
    return np.moveaxis(np.array([[a, b], [c, d]]), (0, 1), (-2, -1))


def entries(m: Complex) -> tuple[Complex, Complex, Complex, Complex]:
    return m[..., 0, 0], m[..., 0, 1], m[..., 1, 0], m[..., 1, 1]


def nonzero(transmission: Complex) -> Complex:
    return np.where(np.abs(transmission) < LEAST_TRANSMISSION, LEAST_TRANSMISSION, transmission)


def symmetrised(s: Complex) -> Complex:
    """Average S11 with S22 and S21 with S12, which makes a board what the paper takes it to be."""
    s11, s12, s21, s22 = entries(s)
    reflection, transmission = (s11 + s22) / 2, (s12 + s21) / 2
    return matrix(reflection, transmission, transmission, reflection)


def abcd(s: Complex) -> Complex:
    """The ABCD matrices M₁, M₂, … of equations 8 and 9."""
    s11, s12, s21, s22 = entries(s)
    through, half = nonzero(s12) * nonzero(s21), 0.5 / nonzero(s21)
    return matrix(
        ((1 + s11) * (1 - s22) + through) * half,
        ((1 + s11) * (1 + s22) - through) * half,
        ((1 - s11) * (1 - s22) - through) * half,
        ((1 - s11) * (1 + s22) + through) * half,
    )


def times_adjugate(p: Complex, m: Complex) -> Complex:
    """P·adj(M), which is P·M⁻¹·det M."""
    p11, p12, p21, p22 = entries(p)
    m11, m12, m21, m22 = entries(m)
    return matrix(p11 * m22 - p12 * m21, p12 * m11 - p11 * m12, p21 * m22 - p22 * m21, p22 * m11 - p21 * m12)
