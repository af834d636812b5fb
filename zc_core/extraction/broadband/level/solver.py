"""Linear least squares with Gaussian priors (D8), whose deviations the data revise in a few rounds.

`evidence.py` says why the line fit has another solver.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from zc_core.common.arrays import Flags, Indices, Real

# A round that takes this share off the squared residuals shows that some prior was still too narrow.
LEAST_GAIN = 0.05
# The level is steady once a round moves it by under this share of its deviation. The moves shrink slowly, so
# several more of that size may follow.
MOST_MOVE = 0.25
# A fit that has not settled by then is taken as it stands.
MOST_ROUNDS = 10
# LAPACK inverts a larger triangle than this more slowly than its two halves.
LARGEST_WHOLE = 100


@dataclass(frozen=True, eq=False)
class Block:
    """Observations and their derivatives, divided by their deviation. Coefficients may share a row."""

    values: Real
    rows: Real
    places: Indices  # the row of each coefficient that is used

    def residuals(self, coefficients: Real) -> Real:
        return self.values - np.bincount(self.places, coefficients, len(self.rows)) @ self.rows


@dataclass(frozen=True, eq=False)
class Posterior:
    coefficients: Real
    residuals: Real  # a row for each block
    deviations: Real  # of the priors
    factor: Real  # Cholesky's, of the precision of the coefficients that are `used`, times `misfit`²
    misfit: float  # Birge's ratio, by which the deviations of the observations have been enlarged
    used: Flags

    def errors(self, rows: Real, causes: dict[str, Flags]) -> dict[str, Real]:
        """The covariance of `rows` · coefficients, split by (D11) into each set of priors and the "noise"."""
        from scipy.linalg.lapack import dpotrs

        rows = rows[:, self.used]
        carried = dpotrs(self.factor, rows.T)[0].T * self.misfit**2
        pull = carried / self.deviations[self.used]
        priors = {cause: pull[:, flags[self.used]] for cause, flags in causes.items()}
        noise = carried @ rows.T - pull @ pull.T
        return {cause: part @ part.T for cause, part in priors.items()} | {"noise": noise}


def infer(
    blocks: Sequence[Block],
    used: Flags,
    deviations: Real,
    revised: Callable[[Real, Real], Real],
    rounds: int,
    steady: bool = False,
) -> Posterior:
    """At least so many `rounds`, and more while the fit improves, or until the first coefficient is `steady`.

    `revised` gives new prior deviations (D9) from the coefficients and from the share of each that the data
    determine.
    """
    from scipy.linalg.lapack import dpotrf, dpotrs

    count, misfit = len(blocks[0].places), 1.0
    gram, projection = np.zeros((count, count)), np.zeros(count)
    for block in blocks:
        gram += (block.rows @ block.rows.T).take(block.places, axis=1)[block.places]
        projection += (block.rows @ block.values)[block.places]
    coefficients, determined = np.zeros(len(deviations)), np.zeros(len(deviations))
    squares, last, deviation = np.inf, 0.0, np.inf
    for done in range(1, MOST_ROUNDS + 1):
        system, prior = gram.copy(), (misfit / deviations[used]) ** 2
        # The small part keeps the matrix positive where rounding exceeds the prior.
        system.flat[:: count + 1] = gram.diagonal() * (1 + 1e-13) + prior
        factor = dpotrf(system.T, overwrite_a=True)[0]
        coefficients[used] = found = dpotrs(factor, projection)[0]
        residuals = np.array([block.residuals(found) for block in blocks])
        before, squares = squares, float(np.vdot(residuals, residuals))
        moving = steady and abs(found[0] - last) > MOST_MOVE * deviation
        if done == MOST_ROUNDS or (done >= rounds and squares > (1 - LEAST_GAIN) * before and not moving):
            break

        # The diagonal of P gives the share dₖ of (D9). The residuals give the misfit, per degree of freedom.
        root = _inverted(factor)
        variances = np.einsum("ij,ij->i", root, root)
        determined[used] = np.maximum(1 - prior * variances, 0)
        last, deviation = found[0], misfit * variances[0] ** 0.5
        deviations = revised(coefficients, determined)
        misfit = max(1.0, squares / max(residuals.size - determined.sum(), 1)) ** 0.5
    return Posterior(coefficients, residuals, deviations, factor, misfit, used)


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
