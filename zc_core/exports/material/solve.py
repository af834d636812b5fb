"""The Dk and Df that give a line its measured γ, with its copper held as it is."""

from dataclasses import replace

import numpy as np

from zc_core.common.arrays import Complex, Real
from zc_core.models import MAX_DF, MAX_DK, Geometry

# β is nearly linear in Dk, and α in Df, so the iteration settles in a few steps from any start.
MAX_STEPS = 30
SETTLED = 1e-8
# The step for the slopes: far above rounding error, and far below any curvature.
SLOPE_STEP = 1e-5


def with_fitted_dielectric(line: Geometry, f_hz: Real, measured: Complex) -> Geometry:
    """Least absolute error by Newton's method, with Dk from β alone and Df from α alone.

    A joint fit would also take Df from the slope of ε_eff, and so from any error in the dispersion formula.
    """
    for _ in range(MAX_STEPS):
        model, by_dk, by_df = gamma_and_slopes(line, f_hz)
        dk = min(max(line.dk + _best_step((measured - model).imag, by_dk.imag), 1.0), MAX_DK)
        df = min(max(line.df + _best_step((measured - model).real, by_df.real), 0.0), MAX_DF)
        settled = max(abs(dk / line.dk - 1), abs(df - line.df)) < SETTLED
        line = replace(line, dk=dk, df=df)
        if settled:
            break
    return line


def gamma_and_slopes(line: Geometry, f_hz: Real) -> tuple[Complex, Complex, Complex]:
    """γ, ∂γ/∂Dk and ∂γ/∂Df."""
    dk_step = SLOPE_STEP if line.dk < MAX_DK / 2 else -SLOPE_STEP
    df_step = SLOPE_STEP if line.df < MAX_DF / 2 else -SLOPE_STEP
    gamma = line.constants(f_hz)[0]
    by_dk = (replace(line, dk=line.dk + dk_step).constants(f_hz)[0] - gamma) / dk_step
    by_df = (replace(line, df=line.df + df_step).constants(f_hz)[0] - gamma) / df_step
    return gamma, by_dk, by_df


def _best_step(error: Real, slope: Real) -> float:
    """The step that minimises Σ|error − slope·step|: a weighted median."""
    steps = error / slope
    order = np.argsort(steps)
    weight = np.cumsum(np.abs(slope[order]))
    return float(steps[order[np.searchsorted(weight, weight[-1] / 2)]])
