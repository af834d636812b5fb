"""The 95 % half-widths of β, which are relative, and of α, by cause. No mask depends on them."""

from dataclasses import dataclass

import numpy as np

from zc_core.common.arrays import Complex, Flags, Real
from zc_core.extraction.arithmetic import hypot, paired
from zc_core.extraction.estimate import Budget
from zc_core.extraction.smoothing import finite, resampled, running_mean
from zc_core.extraction.uncertainty.budgets import COVERAGE, together
from zc_core.extraction.uncertainty.point_errors import Errors
from zc_core.extraction.uncertainty.type_b import LEAST_LOSS_U95


@dataclass(frozen=True, eq=False)
class GammaTypeB:
    """Errors of γ that leave no residual, and so reach both methods alike: half-widths, by cause."""

    beta: Budget
    alpha_np_per_m: Budget


@dataclass(frozen=True, eq=False)
class FittedGamma:
    """From the variances of ln γ on the fit's grid, and from what the fit leaves of γ."""

    grid_hz: Real
    ln_slowness: Complex
    variances: dict[str, Complex]
    f_hz: Real
    gamma_per_m: Complex
    gamma_residual: Complex
    type_b: GammaTypeB

    def beta(self) -> Budget:
        fitted = self._fitted(1.0, np.tan(self.ln_slowness.imag))
        return together(fitted, self.type_b.beta, {"model": COVERAGE * self.gamma_residual.imag})

    def alpha(self) -> Budget:
        slowness, gamma, omega = np.exp(self.ln_slowness), self.gamma_per_m, 2 * np.pi * self.f_hz
        fitted = {cause: omega * part for cause, part in self._fitted(slowness.imag, slowness.real).items()}
        model = hypot(LEAST_LOSS_U95 * gamma.real, COVERAGE * self.gamma_residual.real * np.abs(gamma))
        return together(fitted, self.type_b.alpha_np_per_m, {"model": model})

    def _fitted(self, per_size: Real | float, per_angle: Real) -> Budget:
        return {
            cause: resampled(
                self.grid_hz,
                COVERAGE * np.sqrt(part.real * per_size**2 + part.imag * per_angle**2),
                self.f_hz,
            )
            for cause, part in self.variances.items()
        }


@dataclass(frozen=True, eq=False)
class PointwiseGamma:
    """From the errors of each point, and from how far it lies from the smooth γ, if there is one."""

    gamma_per_m: Complex
    fitted_per_m: Complex | None
    phase: Errors
    loss: Errors
    type_b: GammaTypeB

    def beta(self) -> Budget:
        per_beta = np.abs(self.gamma_per_m) / np.abs(self.gamma_per_m.imag)
        return together(self._type_a(self.phase, self._difference().imag, per_beta), self.type_b.beta)

    def alpha(self) -> Budget:
        type_a = self._type_a(self.loss, self._difference().real, np.abs(self.gamma_per_m))
        return together(type_a, self.type_b.alpha_np_per_m)

    def _difference(self) -> Complex:
        smooth = self.gamma_per_m if self.fitted_per_m is None else self.fitted_per_m
        return finite((self.gamma_per_m - smooth) * (1 / np.abs(self.gamma_per_m)))

    def _type_a(self, errors: Errors, difference: Real, scale: Real) -> Budget:
        unlike = hypot(errors.unlike, _beyond(difference, errors))
        return {"noise": COVERAGE / np.sqrt(2) * errors.noise * scale, "unlike": COVERAGE * unlike * scale}


def residual_beyond_errors(
    smooth: Complex, measured: Complex, errors: Errors, loss: Errors, fitted: Flags
) -> Complex:
    """What the fit leaves of γ at the `fitted` points, over |γ|: α's part as real, and β's as imaginary."""
    difference = np.where(fitted, finite((measured - smooth) * (1 / np.abs(smooth))), 0)
    return paired(_beyond(difference.real, loss), _beyond(difference.imag, errors))


def _beyond(difference: Real, errors: Errors) -> Real:
    """The local size of a difference, less two deviations of what noise and unlike boards explain."""
    width = max(5, len(difference) // 100) | 1
    chance = 1 + 3 / width  # the mean of a few points of noise passes that limit too often
    excess = np.minimum(difference**2, 1) - finite(2 * chance * errors.noise**2 + errors.unlike**2, 1.0)
    return np.sqrt(np.maximum(running_mean(np.maximum(excess, -1), width), 0))
