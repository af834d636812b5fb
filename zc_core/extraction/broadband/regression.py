"""Robust least squares with priors on the coefficients, whose widths the data may enlarge.

SciPy's solvers have robust losses but no priors that adapt, and do not give the covariance by source.
The widths follow MacKay's evidence update ("Bayesian Interpolation", 1992).
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from zc_core.arrays import Indices, Real
from zc_core.extraction.smoothing import typical

MOST_ITERATIONS = 12
# Stop when no row's prediction moves by more than this many of its standard deviations.
SETTLED = 0.1
# Residuals follow Student's t with this many degrees of freedom, so that a glitch has little pull.
TAIL = 4.0
# A prior's stated width counts for as much as this many coefficients observed.
PRIOR_CONFIDENCE = 1.0


@dataclass(frozen=True, eq=False)
class Rows:
    """Real observations. Those of one `kind` are in frequency order and share a misfit factor."""

    values: Real
    deviation: Real
    kind: Indices


@dataclass(frozen=True, eq=False)
class Posterior:
    """The error of the coefficients is `gain` · (errors of the rows) + `pull` · (their unit priors)."""

    coefficients: Real
    residuals: Real
    deviation: Real
    gain: Real
    pull: Real

    @property
    def errors(self) -> Real:
        """What one standard deviation of each independent error does to each coefficient."""
        return np.hstack([self.gain * self.deviation, self.pull])


def regress(
    rows: Rows,
    predict: Callable[[Real], tuple[Real, Real]],
    widths: Real,
    groups: Indices,
    widening: Real,
    limits: Real,
    start: Real,
) -> Posterior:
    """Gauss–Newton, where `predict` gives values and derivatives.

    The priors of a group of coefficients widen as one, from the given `widening`.
    """
    from scipy.linalg.lapack import dtrtri

    coefficients, deviation = start, rows.deviation
    predicted, derivative = predict(coefficients)
    for iteration in range(MOST_ITERATIONS):
        width = widths * widening[groups]
        design = derivative * width / deviation[:, None]
        target = (rows.values - predicted + derivative @ coefficients) / deviation
        # The normal equations would square a condition number of up to 1e9; the triangle of a QR does not.
        size = len(width)
        system = np.vstack([np.column_stack([design, target]), np.eye(size, size + 1)])
        triangle = np.asarray(np.linalg.qr(system, mode="r"))
        root = dtrtri(triangle[:size, :size])[0]
        unit = root @ triangle[:size, size]
        coefficients, before, used = unit * width, predicted, deviation
        predicted, derivative = predict(coefficients)

        determined = np.bincount(groups, 1 - np.sum(root**2, axis=1))
        seen = np.bincount(groups, unit**2) * widening**2
        wanted = np.sqrt((PRIOR_CONFIDENCE + seen) / (PRIOR_CONFIDENCE + determined))
        wanted = np.clip(wanted, *limits)
        moved = max(np.max(np.abs(predicted - before) / deviation), np.max(np.abs(wanted / widening - 1)))
        if iteration > 2 and moved < SETTLED:
            break
        if iteration > 0:
            widening, deviation = wanted, _deviation(rows, rows.values - predicted)
    covariance = width[:, None] * (root @ root.T)
    return Posterior(coefficients, rows.values - predicted, used, covariance @ design.T / used, covariance)


def _deviation(rows: Rows, residuals: Real) -> Real:
    """The rows' deviations, enlarged for outliers and where a kind of row fits worse than it should."""
    scaled = residuals / rows.deviation
    deviation = rows.deviation.copy()
    for kind in range(rows.kind[-1] + 1):
        own = scaled[rows.kind == kind]
        variance = (typical(np.abs(own)) / 0.6745) ** 2
        # Misfit, unlike noise, is shared by neighbours, so that its rows hold less than their number says.
        clipped = np.clip(own, -3 * np.sqrt(variance), 3 * np.sqrt(variance))
        likeness = clipped[1:] @ clipped[:-1] / (clipped @ clipped + 1e-30) - 1 / np.sqrt(len(own))
        likeness = np.clip(likeness, 0, 0.9)
        shared = max(1.0, variance * (1 + likeness) / (1 - likeness))
        outlier = np.maximum(1, (TAIL + own**2 / max(1.0, variance)) / (TAIL + 1))
        deviation[rows.kind == kind] *= np.sqrt(shared * outlier)
    return deviation
