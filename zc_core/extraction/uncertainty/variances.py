"""The variance of a complex curve: that of its real part as the real part, and likewise the imaginary."""

import numpy as np

from zc_core.common.arrays import Complex, Real
from zc_core.extraction.arithmetic import paired

# By cause.
Variances = dict[str, Complex]


def of_errors(errors: Complex) -> Complex:
    """Each column is what one independent deviation does to the curve."""
    return paired(np.vecdot(errors.real, errors.real), np.vecdot(errors.imag, errors.imag))


def of_coefficients(slopes: Complex, covariances: dict[str, Real]) -> dict[str, Complex]:
    """By cause, from the curve's derivatives by its coefficients."""
    sides = np.array([slopes.real, slopes.imag])
    return {
        cause: paired(*np.abs(np.vecdot(sides @ covariance, sides)))
        for cause, covariance in covariances.items()
    }


def total(variances: Variances) -> Complex:
    return np.sum(list(variances.values()), axis=0)


def plus(variances: Variances, **more: Complex | float) -> Variances:
    """With `more` added to the causes that it names."""
    return {cause: part + more.get(cause, 0) for cause, part in variances.items()}
