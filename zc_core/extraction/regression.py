"""Linear least squares with Gaussian priors (D8), and the rules by which the data revise those.

Every fit of the extraction is this regression. SciPy's solvers have no priors that adapt, and do not give the
covariance by cause.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from zc_core.common.arrays import Complex, Real
from zc_core.extraction.arithmetic import clip

# This share is added to the diagonal. It keeps the matrix positive where rounding exceeds a very wide prior.
ROUNDING = 1e-13
# LAPACK inverts a larger triangle than this more slowly than its two halves.
LARGEST_WHOLE = 100


@dataclass(frozen=True, eq=False)
class Regression:
    """The coefficients x that minimise (D8), and their covariance P."""

    coefficients: Real
    prior: Real  # the deviations σ
    factor: Real  # Cholesky's upper triangle of P⁻¹

    @cached_property
    def errors(self) -> Real:
        """E, with P = E·Eᵀ. Each column is what one independent deviation does to the coefficients."""
        return _inverted(self.factor.copy(order="F"))

    @cached_property
    def variances(self) -> Real:
        return np.einsum("ij,ij->i", self.errors, self.errors)

    @property
    def determined(self) -> Real:
        """The share dₖ of each coefficient that the data determine, and not its prior (D9)."""
        return np.maximum(1 - self.variances / self.prior**2, 0)

    def times_covariance(self, rows: Real) -> Real:
        """`rows` · P."""
        from scipy.linalg.lapack import dpotrs

        return dpotrs(self.factor, rows.T)[0].T


def regress(gram: Real, projection: Real, prior: Real) -> Regression:
    """From `gram` = Hᵀ·u⁻²·H and `projection` = Hᵀ·u⁻²·y, which hold all that the observations say."""
    from scipy.linalg.lapack import dpotrf, dpotrs

    precision = gram.copy()
    precision.flat[:: len(gram) + 1] = gram.diagonal() * (1 + ROUNDING) + prior**-2.0
    factor, failed = dpotrf(precision.T, overwrite_a=True)
    if failed:  # only observations that are not finite do that, and what rests on NaN is masked
        factor[:] = np.nan
    return Regression(dpotrs(factor, projection)[0], prior, factor)


def revised_deviation(stated: Real | float, squares: Real | float, determined: Real | float) -> Real:
    """MacKay's update of the prior deviation of a group of like coefficients (D9).

    `squares` is the sum of their squares, and `determined` the number of them that the data determine. The
    `stated` deviation counts as one more coefficient, so it stands where the data say nothing.
    """
    return np.sqrt((np.square(stated) + squares) / (1 + determined))


def correlation_factor(residuals: Complex, most: float, by_chance: float = 0.0) -> float:
    """(1 + ρ)/(1 − ρ): by how much a misfit that neighbours share outweighs noise of the same size (D10).

    ρ is the correlation of neighbouring residuals, less what may arise `by_chance`, and at `most` so much.
    """
    shared = np.vdot(residuals[..., :-1], residuals[..., 1:]).real
    rho = clip(shared / (np.vdot(residuals, residuals).real + 1e-30) - by_chance, 0, most)
    return (1 + rho) / (1 - rho)


def _inverted(upper: Real) -> Real:
    """An upper triangle, inverted in place."""
    from scipy.linalg.blas import dtrmm
    from scipy.linalg.lapack import dtrtri

    if len(upper) <= LARGEST_WHOLE:
        upper[:] = dtrtri(upper)[0]
    else:
        half = len(upper) // 2
        first, second = _inverted(upper[:half, :half]), _inverted(upper[half:, half:])
        upper[:half, half:] = dtrmm(-1.0, first, dtrmm(1.0, second, upper[:half, half:], side=1))
    return upper
