"""Linear least squares with Gaussian priors, whose widths the data revise in a few rounds."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from zc_core.arrays import Flags, Real


@dataclass(frozen=True, eq=False)
class Inference:
    coefficients: Real
    widths: Real
    root: Real  # of the covariance, in units of the widths, among the coefficients that are `used`
    used: Flags

    def errors(self, rows: Real, causes: dict[str, Flags]) -> dict[str, Real]:
        """The covariance of `rows` · coefficients: the part due to each set of priors, and the "noise"."""
        scaled = (rows * self.widths)[:, self.used]
        pull = (scaled @ self.root) @ self.root.T
        priors = {cause: pull[:, flags[self.used]] for cause, flags in causes.items()}
        return {cause: part @ part.T for cause, part in priors.items()} | {"noise": pull @ (scaled - pull).T}


def infer(
    design: Real, values: Real, used: Flags, widths: Real, revised: Callable[[Real, Real], Real], rounds: int
) -> Inference:
    """`design` has a column for each coefficient that is `used`, and rows come divided by their deviation.

    `revised` gives new widths from the coefficients and from the share of each that the data determine.
    """
    from scipy.linalg.lapack import dpotrf, dtrtri

    gram, projection, misfit = design.T @ design, design.T @ values, 1.0
    coefficients, determined = np.zeros(len(widths)), np.zeros(len(widths))
    for turn in range(rounds):
        if turn:
            widths, residuals = revised(coefficients, determined), values - design @ coefficients[used]
            misfit = max(
                1.0, float(residuals @ residuals / np.maximum(len(values) - determined.sum(), 1)) ** 0.5
            )
        scale = widths[used] / misfit
        system = gram * scale * scale[:, None]
        # The small part keeps the matrix positive where rounding exceeds the prior.
        system.flat[:: len(scale) + 1] = system.diagonal() * (1 + 1e-13) + 1
        root = dtrtri(dpotrf(system.T, overwrite_a=True)[0], overwrite_c=True)[0]
        coefficients[used] = widths[used] * (root @ ((projection * scale / misfit) @ root))
        determined[used] = np.maximum(1 - np.einsum("ij,ij->i", root, root), 0)
    return Inference(coefficients, widths, root, used)


def widened(least: Real | float, squares: Real | float, determined: Real | float) -> Real:
    """MacKay's evidence update ("Bayesian Interpolation", 1992), from sums over like coefficients.

    The `least` width counts as one more of them.
    """
    return np.maximum(least, np.sqrt((np.square(least) + squares) / (1 + determined)))
