"""Solve the line's model (D8) by Gauss–Newton, while revising its priors (D9) and its weights (D10)."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from zc_core.common.arrays import Indices, Real
from zc_core.extraction.regression import correlation_factor, regress, revised_deviation
from zc_core.extraction.smoothing import MEDIAN_PER_DEVIATION, quantile

# A fit that has not settled by then is taken as it stands.
MOST_ITERATIONS = 12
# Stop when no row's prediction moves by more than this many of its standard deviations.
SETTLED = 0.1
# Residuals follow Student's t with this many degrees of freedom, so that a glitch has little pull.
DEGREES_OF_FREEDOM = 4.0
# The point of linearisation goes this share of the way to each solution, so that it cannot oscillate.
DAMPING = 0.5
# A coefficient whose prior has shrunk below this can show in no measurement, and is dropped to save time.
NEGLIGIBLE = 3e-5


@dataclass(frozen=True, eq=False)
class Rows:
    """Real observations. Those of one kind are in frequency order and share a misfit factor."""

    values: Real
    deviation: Real
    kinds: tuple[slice, ...]


@dataclass(frozen=True, eq=False)
class Posterior:
    """The error of the coefficients is `gain` · (errors of the rows) + `pull` · (their unit priors)."""

    coefficients: Real
    around: Real  # where the model was last made linear; the fit is of that linear model
    deviation: Real
    kept: Indices  # the coefficients that the rest concerns; the others are zero
    gain: Real
    pull: Real
    errors: Real  # what one deviation of each of as many independent errors does to the coefficients


@dataclass(frozen=True, eq=False)
class Priors:
    """Each coefficient's prior variance is a sum over the priors, each scaled by the square of its factor."""

    variances: Real  # (priors, coefficients)
    first: Real  # the factors to start from
    least: Real
    most: Real


def iterate(
    rows: Rows, linearise: Callable[[Real], tuple[Real, Real]], priors: Priors, start: Real
) -> Posterior:
    """Gauss–Newton. About given coefficients, `linearise` gives the rows as an offset and a matrix."""
    around, deviation, factors, predicted = start, rows.deviation, priors.first, rows.values
    kept = np.arange(len(start))
    for iteration in range(MOST_ITERATIONS):
        offset, matrix = linearise(around)
        kept = kept[factors**2 @ priors.variances[:, kept] > NEGLIGIBLE**2]
        variances = factors[:, None] ** 2 * priors.variances[:, kept]
        design, target = matrix[:, kept] / deviation[:, None], (rows.values - offset) / deviation
        found = regress(design.T @ design, target @ design, np.sqrt(variances.sum(axis=0)))
        coefficients = np.zeros_like(start)
        coefficients[kept] = found.coefficients
        before, predicted = predicted, offset + matrix @ coefficients
        settled = iteration > 2 and (np.abs(predicted - before) / deviation).max() < SETTLED
        if settled or iteration == MOST_ITERATIONS - 1:
            break

        # Each prior answers for its share of a coefficient's variance.
        shares, unit = variances / found.prior**2, found.coefficients / found.prior
        determined, squares = shares @ found.determined, shares @ unit**2 * factors**2
        factors = revised_deviation(1.0, squares, determined).clip(priors.least, priors.most)
        deviation = _deviation(rows, rows.values - predicted)
        around = around + DAMPING * (coefficients - around)
    covariance = found.errors @ found.errors.T
    gain, pull = covariance @ design.T / deviation, covariance / found.prior
    return Posterior(coefficients, around, deviation, kept, gain, pull, found.errors)


def _deviation(rows: Rows, residuals: Real) -> Real:
    """The rows' deviations, enlarged for outliers and where a kind of row fits worse than it should."""
    scaled = residuals / rows.deviation
    deviation = rows.deviation.copy()
    for kind in rows.kinds:
        if not len(own := scaled[kind]):
            continue
        spread = quantile(np.abs(own)) / MEDIAN_PER_DEVIATION
        # An outlier would hide the correlation of the rest.
        clipped = own.clip(-3 * spread, 3 * spread)
        shared = max(1.0, spread**2 * correlation_factor(clipped, most=0.9, by_chance=len(own) ** -0.5))
        # Student's t gives a residual r the weight (ν + 1)/(ν + r²). None may gain by that.
        outlier = np.maximum(
            1, (DEGREES_OF_FREEDOM + own**2 / max(1.0, spread**2)) / (DEGREES_OF_FREEDOM + 1)
        )
        deviation[kind] *= np.sqrt(shared * outlier)
    return deviation
