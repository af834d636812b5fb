"""The launch as three smooth functions of frequency, fitted to all the boards at once.

A symmetric board driven evenly or oddly is one launch that ends in half the line, open or shorted. With
γ and Zc known, that load's reflection x is known, and the board reflects

    m = S11 ± S21 = e₁ + x·m·e₂ − x·Δ

where e₁ and e₂ are the launch's S11 and S22, and Δ is the determinant of its S. This is the one-port
calibration, with two standards for each board. At a half-wave point they coincide in pairs and leave one
combination of the three open. A launch is short in time, hence smooth in frequency, which closes it.
"""

from dataclasses import dataclass
from typing import Any

import numpy as np

from zc_core.common.arrays import Complex, Flags, Real

# A cubic spline of this many pieces follows a resonance whose Q is in the hundreds.
MOST_PIECES = 400
# Echoes are kept up to this many of the launch's own delays, and this many turns over the sweep.
KEPT_DELAYS = 4.0
KEPT_TURNS = 1.0
# Where the boards agree with each other and not with the fit, the launch has a sharper feature. There the
# stiffness falls by this factor, up to this many times.
SOFTENING = 16.0
SOFTENINGS = 5
MISFIT_OVER_SCATTER = 3.0
# A misfit in S under this is not worth following.
LEAST_MISFIT = 3e-3
# Boards that differ from each other leave a misfit too, but a broad one. This percentile stands for it.
BROAD_PERCENTILE = 75
# A broad misfit over this is no such scatter: the launch lasts longer than its delay, as a pad within the
# given lengths does.
MOST_BROAD_MISFIT = 0.02
# Near a half-wave point the fit stays stiff: where the normal matrix's eigenvalues have a lower ratio.
LEAST_CONDITION = 0.03


@dataclass(frozen=True, eq=False)
class Standards:
    """`measured` and `loads` hold m and x, a row for each standard. Points not `usable` are bridged.

    `unlike` is the mean square by which m would differ on another board of the same make.
    """

    f_hz: Real
    measured: Complex
    loads: Complex
    usable: Flags
    unlike: Real


@dataclass(frozen=True, eq=False)
class Terms:
    """e₁, e₂ and Δ. The spline holds them with the launch's delay taken out."""

    spline: Any
    delay_s: float

    def at(self, f_hz: Real) -> Complex:
        return (self.spline(f_hz) * _turning(f_hz, self.delay_s)).T


def fit_terms(standards: Standards, delay_s: float) -> Terms:
    """Least squares, with a penalty on bending that is weak beside the data wherever the data decides."""
    from scipy import sparse
    from scipy.interpolate import BSpline
    from scipy.sparse.linalg import spsolve

    f_hz, measured, loads = standards.f_hz, standards.measured, standards.loads
    pieces, span_hz = min(MOST_PIECES, 2 * len(f_hz)), np.ptp(f_hz)
    step_hz = span_hz / pieces
    knots = f_hz[0] + step_hz * np.arange(-3, pieces + 4)
    basis = BSpline.design_matrix(f_hz, knots, 3, extrapolate=True)
    # Each stretch of the sweep counts by its width, however many points it has.
    weights = standards.usable * np.gradient(f_hz) / step_hz
    columns = np.stack([np.ones_like(loads), loads * measured, -loads], axis=-1) * _turning(f_hz, delay_s)
    gram = np.einsum("sfi,sfj->fij", columns.conj(), columns) / len(loads)
    moments = np.einsum("sfi,sf->fi", columns.conj(), measured) / len(loads)
    normal = sparse.block_array(
        [[basis.T @ sparse.diags_array(weights * gram[:, i, j]) @ basis for j in range(3)] for i in range(3)]
    )
    right = (basis.T @ (weights[:, None] * moments)).T.ravel()

    pointwise = np.linalg.solve(gram + 1e-12 * np.eye(3), moments[..., None])[..., 0]
    scatter = standards.unlike + _power(columns, pointwise, measured) * len(loads) / (len(loads) - 3)
    spread = np.linalg.eigvalsh(gram)
    decided = np.interp(knots[3:-3], f_hz, spread[:, 0] / spread[:, 2]) > LEAST_CONDITION

    kept_s = KEPT_DELAYS * abs(delay_s) + KEPT_TURNS / span_hz
    stiffness = np.full(pieces + 1, (2 * np.pi * kept_s * step_hz) ** -4.0)
    bend = sparse.diags_array([1.0, -2.0, 1.0], offsets=[0, 1, 2], shape=(pieces + 1, pieces + 3))
    for softening in range(SOFTENINGS + 1):
        penalty = sparse.block_diag([bend.T @ sparse.diags_array(stiffness) @ bend] * 3)
        coefficients = spsolve((normal + penalty).tocsc(), right).reshape(3, -1).T
        misfit = _power(columns, basis @ coefficients, measured)
        if not softening:
            broad = np.percentile(misfit[standards.usable], BROAD_PERCENTILE)
            broad *= broad < MOST_BROAD_MISFIT**2
        excess = basis.T @ (weights * (misfit - MISFIT_OVER_SCATTER**2 * (scatter + broad) - LEAST_MISFIT**2))
        # Each halving of the width that the spline follows halves the width over which it is judged.
        window = np.hanning(2 * max(3, pieces // 8 // 2**softening) + 1)
        sharp = decided & (np.convolve(excess, window, "same")[1:-1] > 0)
        if not sharp.any():
            break
        stiffness[sharp] /= SOFTENING
    return Terms(BSpline(knots, coefficients, 3), delay_s)


def _turning(f_hz: Real, delay_s: float) -> Complex:
    """Either reflection lasts from 0 to twice the delay, and Δ arrives at twice the delay."""
    return np.exp(-2j * np.pi * f_hz[:, None] * delay_s * np.array([1, 1, 2]))


def _power(columns: Complex, terms: Complex, measured: Complex) -> Real:
    return np.mean(np.abs(np.einsum("sfi,fi->sf", columns, terms) - measured) ** 2, axis=0)
