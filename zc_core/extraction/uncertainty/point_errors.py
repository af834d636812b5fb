"""What the scatter of the measurement does to the value at each single frequency."""

from dataclasses import dataclass

import numpy as np

from zc_core.common.arrays import Complex, Flags, Real
from zc_core.extraction.arithmetic import hypot, paired
from zc_core.extraction.smoothing import block_median, finite, running_mean
from zc_core.extraction.uncertainty.sensitivity import SquaredSensitivity, power
from zc_core.extraction.uncertainty.type_a import Scatter

# A phase this noisy means that the signal is within about 10 dB of the noise.
NOISIEST_PHASE_RAD = 0.3
# A fit averages ripple away, and keeps a smooth error. So that counts for this many times its size.
# Empirical.
SMOOTH_OVER_RIPPLE = 3.0


@dataclass(frozen=True, eq=False)
class Errors:
    """Standard deviations of a complex logarithm, by the two causes that differ from board to board."""

    noise: Real
    unlike: Real

    @property
    def total(self) -> Real:
        return hypot(self.noise, self.unlike)

    def at(self, points: Flags) -> "Errors":
        return Errors(self.noise[points], self.unlike[points])


@dataclass(frozen=True, eq=False)
class PointErrors:
    zc: Errors
    gamma: Errors
    loss: Errors  # `gamma` without what changes only the phase
    ripple: Real  # the part of `loss` that unlike reflections cause
    gamma_per_np: Real  # the relative error of γ when each board's loss or phase is off by 1, independently
    zc_per_m: Real  # that of Re Zc when each length is off by a metre
    branch: Real  # that of β if βΔl is off by a whole turn, where that may be so
    under_noise: Flags  # where the signal through the longer lines is lost in the noise


def point_errors(
    gamma_per_m: Complex,
    span_m: float,
    ambiguous: Flags,
    sinh_magnitude: Real,
    gains: SquaredSensitivity,
    scatter: Scatter,
    symmetrised: bool,
) -> PointErrors:
    """`span_m` is the difference between the longest and the shortest line."""
    per_v = np.sqrt(gains.gamma_per_v)
    noise = gains.gamma_per_s11 * scatter.s11_noise**2 + gains.gamma_per_s21 * scatter.s21_noise**2
    # Unlike reflections reach γ in second order, except at half-wave points.
    reflection = 2 * scatter.launch_reflection
    ripple = per_v * 2 * reflection**2 / np.maximum(sinh_magnitude, 2 * reflection + 1e-30)
    loss = Errors(np.sqrt(noise), hypot(per_v * scatter.drift, ripple))
    gamma = Errors(loss.noise, hypot(loss.unlike, per_v * scatter.launch_phase))
    phase_noise_rad = finite(gamma.noise * np.abs(gamma_per_m) * span_m, np.inf)
    return PointErrors(
        _zc_errors(gains, scatter, symmetrised),
        gamma,
        loss,
        ripple,
        gamma_per_np=per_v,
        zc_per_m=np.sqrt(gains.zc_per_m),
        branch=np.where(
            ambiguous, 1 / np.maximum(np.abs(gamma_per_m.imag) * (span_m / (2 * np.pi)) - 1, 1), 0.0
        ),
        under_noise=~(block_median(phase_noise_rad, 5, 200) < NOISIEST_PHASE_RAD),
    )


def _zc_errors(gains: SquaredSensitivity, scatter: Scatter, symmetrised: bool) -> Errors:
    noise = gains.zc_per_s11 * scatter.s11_noise**2 + gains.zc_per_s21 * scatter.s21_noise**2
    unlike = gains.zc_per_h * (2 * scatter.launch_reflection**2 + scatter.drift**2)
    unlike += gains.zc_per_v * (scatter.launch_phase**2 + scatter.drift**2)
    # As printed, equation 27 averages nothing and takes the difference between the ends in full, which
    # doubles the deviation.
    factor = 1 if symmetrised else 4
    return Errors(np.sqrt(factor * noise), np.sqrt(factor * unlike))


def combined_loss(
    gamma_per_m: Complex,
    errors: PointErrors,
    absorbed_np: Real,
    lengths_m: Real,
    slope: Real,
    mismatch: Real,
) -> tuple[Complex, Errors]:
    """γ with its α as the weighted mean of that by the eigenvalues (D2) and that by the absorbed power (D4).

    Absorption errs where Im Zc counts, which is on a line of few radians, and where a launch both
    absorbs and reflects.
    """
    size, noise = np.abs(gamma_per_m), errors.loss.noise
    alpha = np.sum(slope * absorbed_np, axis=0)
    width = max(3, len(size) // 100) | 1
    launch_np = block_median(np.abs(absorbed_np.mean(axis=0) - lengths_m.mean() * alpha), width, 100)
    lossy = block_median(np.abs(gamma_per_m.real), width, 100) * lengths_m[:, None]
    short = power(slope * lossy / (1 + (size * lengths_m[:, None]) ** 2)) / size**2
    variance = SMOOTH_OVER_RIPPLE**2 * (short + (errors.gamma_per_np * launch_np * mismatch) ** 2) + noise**2

    # Either may ripple more than expected, as when the launches differ only from board to board.
    half_waves = abs(finite(gamma_per_m.imag[-1] - gamma_per_m.imag[0])) * np.ptp(lengths_m) / np.pi
    period = max(int(len(size) / max(half_waves, 8)), 5) | 1
    rougher = _rougher(gamma_per_m.real, alpha, period) / size**2
    ripple, variance = np.maximum(errors.ripple**2, rougher - noise**2), np.maximum(variance, -rougher)
    weight = finite(ripple / (ripple + variance)) * np.isfinite(alpha)
    mixed = paired(gamma_per_m.real + weight * finite(alpha - gamma_per_m.real), gamma_per_m.imag)
    shared = np.maximum(errors.loss.unlike**2 - errors.ripple**2, 0)
    return mixed, Errors(noise, np.sqrt(shared + (1 - weight) * ripple))


def _rougher(one: Real, other: Real, width: int) -> Real:
    """The local variance of one curve, less that of the other."""
    both = paired(finite(one), finite(other))
    both -= running_mean(both, width)
    return running_mean(both.real**2 - both.imag**2, width)
