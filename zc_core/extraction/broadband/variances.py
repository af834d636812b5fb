"""The variance of a complex curve: that of its real part as the real part, and likewise the imaginary."""

import numpy as np

from zc_core.arrays import Complex, Real


def of_errors(errors: Complex) -> Complex:
    """Each column is what one independent deviation does to the curve."""
    return np.sum(errors.real**2, axis=1) + 1j * np.sum(errors.imag**2, axis=1)


def of_coefficients(slopes: Complex, covariances: dict[str, Real]) -> dict[str, Complex]:
    """By cause, from the curve's derivatives by its coefficients."""
    sides = np.array([slopes.real, slopes.imag])
    return {
        cause: np.array([1, 1j]) @ np.abs(np.sum(sides @ covariance * sides, axis=-1))
        for cause, covariance in covariances.items()
    }
