"""What the intervals of both methods are made from."""

from dataclasses import dataclass

import numpy as np

from zc_core.arrays import Complex, Flags, Real
from zc_core.extraction.broadband.fit import Fit
from zc_core.extraction.direct.solved import Direct
from zc_core.extraction.estimate import CAUSES, Budget
from zc_core.extraction.settings import Settings
from zc_core.extraction.smoothing import running_mean
from zc_core.extraction.uncertainty.sensitivity import power

COVERAGE = 1.96


@dataclass(frozen=True, eq=False)
class Comparison:
    """The fit on the measured frequencies. Budgets are relative."""

    fit: Fit
    zc: Complex
    gamma_per_m: Complex
    zc_budget: Budget
    anchored: Flags  # true up to the top of the anchor
    gamma_misfit: Real  # |ln γ − fit| where it exceeds what noise and unlike launches explain

    @classmethod
    def of(cls, direct: Direct, fit: Fit) -> "Comparison":
        f_hz = direct.f_hz
        gamma = 2j * np.pi * f_hz * np.exp(resample(fit, fit.ln_slowness, f_hz))
        budget = {
            cause: COVERAGE * resample(fit, part.real, f_hz) for cause, part in fit.zc_deviation.items()
        }
        anchored = f_hz <= (fit.anchor.top_hz if fit.anchor else 0)
        zc = np.exp(resample(fit, fit.ln_zc, f_hz))
        return cls(
            fit, zc, gamma, budget, anchored, misfit(direct.gamma_per_m, gamma, direct.gamma_errors.total)
        )


def misfit(measured: Complex, fitted: Complex, deviation: Real) -> Real:
    """The local rms of the relative departure from the fit, beyond two of the given deviations."""
    squared = np.nan_to_num(np.abs(measured / fitted - 1) ** 2)
    excess = np.clip(squared - 4 * np.nan_to_num(deviation, nan=1.0) ** 2, -1, 1)
    return np.sqrt(np.maximum(running_mean(excess, max(3, len(excess) // 200) | 1), 0))


def length_scale(direct: Direct, settings: Settings) -> Real:
    """The relative error of γ when each length is off by the tolerance, independently."""
    return settings.length_tolerance_m * np.sqrt(power(direct.sensitivity.gamma_per_v * direct.gamma_per_m))


def with_disagreements(direct: Direct, beta: Budget, alpha: Budget) -> tuple[Budget, Budget]:
    """At least as wide as a doubtful turn of phase and the lines' unlike losses call for."""
    return (
        beta | {"model": np.maximum(beta["model"], direct.turn_error)},
        alpha | {"unlike": np.maximum(alpha["unlike"], COVERAGE * direct.loss_scatter_np_per_m)},
    )


def resample(fit: Fit, values: Complex, f_hz: Real) -> Complex:
    return np.interp(np.log(f_hz), np.log(fit.f_hz), values)


def scaled(relative: Budget, size: Real, length: Real | None = None) -> Budget:
    budget = {cause: relative.get(cause, 0) * size for cause in CAUSES}
    return budget if length is None else budget | {"length": length}
