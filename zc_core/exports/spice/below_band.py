"""The line between 0 Hz and its first measured point, which a circuit needs and no sweep holds."""

from dataclasses import dataclass

import numpy as np

from zc_core.common.arrays import Complex, Real
from zc_core.exports.line_file import BareLine

# The model is fitted to the first decade, or to this share of the band or this many points if that is more.
LEAST_SHARE = 0.05
LEAST_POINTS = 20
MOST_POINTS = 200
MU_0_H_PER_M = 4e-7 * np.pi
# What a factor of e in the DC resistance counts for, as a relative error at every point.
PRIOR_WEIGHT = 0.005
OUTLIER_ERROR = 0.02
# Keeps relative errors of the loss finite on a line that has none.
LOSS_FLOOR_OF_BETA = 1e-6


@dataclass(frozen=True)
class LowLine:
    """Z = (R₀ᵖ + (Rs·√(2jx))ᵖ)^(1/p) + jxX and Y = jxB·(jx)^(−2δ/π), per metre, with x = f/`at_hz`.

    Both are causal. With p = 1 the DC and skin resistances add; a real conductor is nearer to p = 2.
    """

    at_hz: float
    dc_ohm: float
    skin_ohm: float
    reactance_ohm: float
    susceptance_s: float
    loss_angle: float
    knee: float

    def constants(self, f_hz: Real) -> tuple[Complex, Complex]:
        """γ per metre and Zc in ohms."""
        jx, p = 1j * f_hz / self.at_hz, self.knee
        conductor = (self.dc_ohm**p + (self.skin_ohm * np.sqrt(2 * jx)) ** p) ** (1 / p)
        root_z = np.sqrt(conductor + jx * self.reactance_ohm)
        root_y = np.sqrt(self.susceptance_s * jx ** (1 - 2 * self.loss_angle / np.pi))
        return root_z * root_y, root_z / root_y


def fit_low_line(line: BareLine) -> LowLine:
    """Where the sweep starts too high to show R₀, it is that of a round wire with the same skin effect.

    That is 4·Rs²/µ₀ for any metal and radius, with Rs per √Hz. A flat strip has a few times more.
    """
    from scipy.optimize import least_squares

    top_hz = max(10 * line.f_hz[0], LEAST_SHARE * line.f_hz[-1])
    count = max(int(np.searchsorted(line.f_hz, top_hz)), min(LEAST_POINTS, len(line.f_hz)))
    kept = np.unique(np.geomspace(1, count, MOST_POINTS).round().astype(int)) - 1
    f_hz, gamma, zc = line.f_hz[kept], line.gamma_per_m[kept], line.zc_ohm[kept]
    at_hz = float(np.median(f_hz))
    beta, ohm = np.median(gamma.imag / f_hz) * at_hz, np.median(np.abs(zc))
    alpha = max(np.mean(gamma.real), LOSS_FLOOR_OF_BETA * beta)
    r = 2 * alpha * ohm

    def model(x: Real) -> LowLine:
        dc, skin = r * np.exp(x[:2])
        return LowLine(at_hz, dc, skin, x[2] * beta * ohm, x[3] * beta / ohm, x[4] * alpha / beta, x[5])

    def residuals(x: Real) -> Real:
        low = model(x)
        model_gamma, model_zc = low.constants(f_hz)
        zc_error = model_zc / zc - 1
        loss_error = (model_gamma.real - gamma.real) / np.maximum(gamma.real, alpha)
        errors = np.concatenate([zc_error.real, zc_error.imag, loss_error, model_gamma.imag / gamma.imag - 1])
        round_wire_ohm = 4 * low.skin_ohm**2 / at_hz / MU_0_H_PER_M
        priors = np.array([np.log(low.dc_ohm / round_wire_ohm), low.knee - 2])
        return np.concatenate([errors, PRIOR_WEIGHT * priors * np.sqrt(len(f_hz)) / 3])

    bounds = ([-15, -8, 0, 0.1, 0, 1], [2, 2, 10, 10, min(3, beta / alpha), 2])
    start = [-2, -1, 1, 1, bounds[1][4] / 10, 1.8]
    return model(least_squares(residuals, start, bounds=bounds, loss="soft_l1", f_scale=OUTLIER_ERROR).x)
