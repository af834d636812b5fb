"""How both fits adapt their priors and their weights to the data.

Both minimise (D8), but each has its own solver, because their matrices are so unlike. The line fit has
some 300 rows whose condition number reaches 1e9, so it needs a QR factorisation. The level fit has up to
several thousand well-conditioned rows, most of whose columns the boards share, so it forms the normal
equations once and reuses them in every round. SciPy's solvers have no priors that adapt, and do not give
the covariance by cause.
"""

import numpy as np

from zc_core.common.arrays import Complex, Real
from zc_core.extraction.arithmetic import clip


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
