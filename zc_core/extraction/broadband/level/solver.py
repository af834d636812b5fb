"""Solve the reflection model (D8) in a few rounds, each of which revises its priors (D9)."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from zc_core.common.arrays import Flags, Indices, Real
from zc_core.extraction.regression import Regression, regress

# A round that takes this share off the squared residuals shows that some prior was still too narrow.
LEAST_GAIN = 0.05
# The level is steady once a round moves it by under this share of its deviation. The moves shrink slowly, so
# several more of that size may follow.
MOST_MOVE = 0.25
# A fit that has not settled by then is taken as it stands.
MOST_ROUNDS = 10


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
    used: Flags
    regression: Regression  # of the coefficients that are `used`

    def errors(self, rows: Real, causes: dict[str, Flags]) -> dict[str, Real]:
        """The covariance of `rows` · coefficients, split by (D11) into each set of priors and the "noise"."""
        rows = rows[:, self.used]
        carried = self.regression.times_covariance(rows)
        pull = carried / self.regression.prior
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
    count, misfit = len(blocks[0].places), 1.0
    gram, projection = np.zeros((count, count)), np.zeros(count)
    for block in blocks:
        gram += (block.rows @ block.rows.T).take(block.places, axis=1)[block.places]
        projection += (block.rows @ block.values)[block.places]
    coefficients, determined = np.zeros(len(deviations)), np.zeros(len(deviations))
    squares, last, deviation = np.inf, 0.0, np.inf
    for done in range(1, MOST_ROUNDS + 1):
        regression = regress(gram / misfit**2, projection / misfit**2, deviations[used])
        coefficients[used] = found = regression.coefficients
        residuals = np.array([block.residuals(found) for block in blocks])
        before, squares = squares, float(np.vdot(residuals, residuals))
        moving = steady and abs(found[0] - last) > MOST_MOVE * deviation
        if done == MOST_ROUNDS or (done >= rounds and squares > (1 - LEAST_GAIN) * before and not moving):
            break

        determined[used], last, deviation = regression.determined, found[0], regression.variances[0] ** 0.5
        deviations = revised(coefficients, determined)
        # Birge's ratio, by which the deviations of the observations are enlarged.
        misfit = max(1.0, squares / max(residuals.size - determined.sum(), 1)) ** 0.5
    return Posterior(coefficients, residuals, deviations, used, regression)
