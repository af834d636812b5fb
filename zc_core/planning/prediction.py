"""The error to expect of equation 27 and of the pointwise γ, by first-order propagation."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from zc_core.common.arrays import Complex, Flags, Indices, Real
from zc_core.common.units import DB_PER_NEPER
from zc_core.extraction import (
    COVERAGE,
    DROWNED_PHASE_RAD,
    LEAST_AD,
    LEAST_SINH,
    Band,
    Budget,
    Mask,
    Reason,
    Sensitivity,
    Solution,
    best_sinh,
    combined,
    masked_bands,
    power,
    runs,
    sensitivity,
)
from zc_core.planning.conditions import Conditions

# Beside a large bias only one tail of the scatter counts, and 95 % lie within this many deviations.
ONE_SIDED_COVERAGE = 1.645
# Stands for an error without bound. It is far beyond where first-order propagation holds.
UNBOUNDED = 10.0
# Within 30° of a half-wave point, a miss is put down to that point if good conditioning would have met it.
FLANK_SINH = 0.5


@dataclass(frozen=True, eq=False)
class Prediction:
    """Half-widths that hold 95 % of boards, by cause. Those of Re Zc and ε_eff are relative."""

    f_hz: Real
    target: float
    zc_budget: Budget
    eps_eff_budget: Budget
    loss_budget_db_per_m: Budget
    conditioning: Real  # |sinh γΔl| of the best pair
    under_quarter_wave: Flags  # the longest line is less than that beyond the shortest
    resonant: Flags
    drowned: Flags

    @cached_property
    def zc_error(self) -> Real:
        """The 95th percentile of |bias + scatter|, to within 3 %."""
        bias = self.zc_budget["asymmetry"]
        scatter = combined({cause: part for cause, part in self.zc_budget.items() if cause != "asymmetry"})
        error = np.maximum(scatter, bias + scatter * ONE_SIDED_COVERAGE / COVERAGE)
        return np.where(self.drowned, UNBOUNDED, np.fmin(error, UNBOUNDED))

    @cached_property
    def eps_eff_error(self) -> Real:
        return np.where(self.drowned, UNBOUNDED, np.fmin(combined(self.eps_eff_budget), UNBOUNDED))

    @cached_property
    def loss_error_db_per_m(self) -> Real:
        return np.where(self.drowned, np.inf, combined(self.loss_budget_db_per_m))

    @cached_property
    def reasons(self) -> Indices:
        """Why a point is not usable: it misses the target, or the extraction masks it whatever its error."""
        missed = self.zc_error > self.target
        sinh = np.minimum(self.conditioning, 1)
        on_flank = (sinh < FLANK_SINH) & (self.zc_error * sinh <= self.target)
        weak = (self.conditioning < LEAST_SINH) | (missed & on_flank)
        doubts = {
            Reason.UNCERTAIN: missed,
            Reason.HALF_WAVE: weak,
            Reason.TOO_SHORT: weak & self.under_quarter_wave,
            # This one outranks a half-wave point here, since other lengths would not help.
            Reason.ASYMMETRY: self.zc_budget["asymmetry"] > self.target,
            Reason.RESONANCE: self.resonant,
            Reason.DROWNED: self.drowned,
        }
        reasons = np.full(len(self.f_hz), Reason.NONE, np.int8)
        for reason, flags in doubts.items():
            reasons[flags] = reason
        return reasons

    @property
    def usable(self) -> Flags:
        return self.reasons == Reason.NONE

    @property
    def usable_bands(self) -> list[Band]:
        return [(float(self.f_hz[first]), float(self.f_hz[last])) for first, last in runs(self.usable)]

    @property
    def masks(self) -> tuple[Mask, ...]:
        return masked_bands(self.f_hz, self.reasons)


# Equal lengths, half-wave points and lines that pass nothing come out as inf or NaN, and count as unbounded.
@np.errstate(all="ignore")
def predict(conditions: Conditions, lengths_m: Sequence[float], target: float) -> Prediction:
    lengths, gamma = np.sort(np.asarray(lengths_m, float)), conditions.gamma_per_m
    growth = np.exp(lengths[:, None] * gamma)
    conditioning, g = best_sinh(growth), 1 / growth
    slopes = _slopes(conditions, lengths, g, conditioning)

    # Symmetrising halves the noise's power, and half of what is left falls on the real part.
    noise = conditions.noise_rms**2 / 4
    to_real = conditions.found_zc / conditions.true_zc.real
    gamma_noise = noise * np.abs(gamma) ** 2 * (power(slopes.gamma_per_s11) + power(slopes.gamma_per_s21))
    zc = {"noise": noise * np.abs(to_real) ** 2 * (power(slopes.zc_per_s11) + power(slopes.zc_per_s21))}
    alpha, beta = {"noise": gamma_noise}, {"noise": gamma_noise}
    for fault in conditions.faults:
        in_zc = to_real * (slopes.zc_per_u * (fault.u0 + fault.u2 * g**2) + slopes.zc_per_v * fault.v)
        in_gamma = gamma * slopes.gamma_per_v * fault.v
        for variances, part in ((zc, in_zc.real), (alpha, in_gamma.real), (beta, in_gamma.imag)):
            variances[fault.cause] = variances.get(fault.cause, 0) + power(part)
    # In second order, averaging two unlike reflections loses power. Only a low-loss line shows it.
    lost = sum(np.abs(fault.u0 - fault.u2 * g**2) ** 2 for fault in conditions.launch_faults)
    alpha["unlike"] = alpha["unlike"] + power(gamma * slopes.gamma_per_v * lost)

    return Prediction(
        conditions.f_hz,
        target,
        {**_half_widths(zc, 1.0), "asymmetry": np.abs(to_real.real - 1)},
        _half_widths(beta, 2 / gamma.imag),
        _half_widths(alpha, DB_PER_NEPER),
        conditioning,
        under_quarter_wave=gamma.imag * np.ptp(lengths) < np.pi / 2,
        resonant=np.abs(conditions.ad) < LEAST_AD,
        drowned=~(np.sqrt(2 * gamma_noise) * np.ptp(lengths) < DROWNED_PHASE_RAD),
    )


def _slopes(conditions: Conditions, lengths_m: Real, g: Complex, conditioning: Real) -> Sensitivity:
    """The extraction's own derivatives, at the solution that it would find from perfect data."""
    z, x, y = conditions.found_zc, conditions.b_over_d, conditions.c_over_a
    p, q = z + x + y * z + 1, z - x + y * z - 1
    s21 = 4 * z * (1 - x * y) * g / (p**2 - (q * g) ** 2)
    solution = Solution(z, x, y, conditions.ad, conditioning)
    return sensitivity(conditions.gamma_per_m, g, np.abs(s21) ** 2, solution, lengths_m)


def _half_widths(variances: Budget, scale: Real | float) -> Budget:
    return {cause: COVERAGE * scale * np.sqrt(variance) for cause, variance in variances.items()}
