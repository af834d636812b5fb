"""The values of both methods with their 95 % intervals, by cause. No point is masked yet."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from zc_core.arrays import Complex, Flags, Real
from zc_core.extraction.arithmetic import hypot, paired
from zc_core.extraction.estimate import CAUSES, Budget, Estimate, OwnImpedance
from zc_core.extraction.smoothing import finite, running_mean
from zc_core.extraction.uncertainty.errors import Errors, PointErrors

COVERAGE = 1.96
# A line can break the model's laws by this much with no trace in the residuals, as oxide on silicon does.
LEAST_MODEL_ERROR = 0.002
LEAST_LOSS_ERROR = 0.01
# No file holds more digits than this.
ROUNDING = 1e-7


@dataclass(frozen=True, eq=False)
class Fitted:
    """The fitted line on a grid of its own, with Zc in units of the reference impedance.

    A variance holds that of the real part of a logarithm in its real part, and likewise the imaginary.
    """

    f_hz: Real
    ln_slowness: Complex  # ln(γ/jω)
    ln_zc: Complex
    gamma_variances: dict[str, Complex]
    zc_variances: dict[str, Complex]


@dataclass(frozen=True, eq=False)
class Unseen:
    """Errors of γ that leave no residual, and so reach both methods alike: half-widths, by cause."""

    beta: Budget  # relative
    alpha_np_per_m: Budget


def smooth_estimate(
    fitted: Fitted, f_hz: Real, reference_ohm: float, unseen: Unseen, zc_doubts: Budget
) -> Estimate:
    """The fit alone, at the measured frequencies. `zc_doubts` are further relative half-widths."""
    ln_f, ln_grid = np.log(f_hz), np.log(fitted.f_hz)

    def spread(values: Complex) -> Complex:
        return np.interp(ln_f, ln_grid, values)

    slowness, zc = np.exp(fitted.ln_slowness), np.exp(fitted.ln_zc) * reference_ohm
    zc_ohm, omega = spread(zc), 2 * np.pi * f_hz
    gamma, size = 1j * omega * spread(slowness), np.abs(zc_ohm)
    beta, alpha = {}, {}
    for cause, variance in fitted.gamma_variances.items():
        relative = np.sqrt(variance.real + variance.imag * (slowness.imag / slowness.real) ** 2)
        per_omega = np.sqrt(variance.real * slowness.imag**2 + variance.imag * slowness.real**2)
        both = spread(COVERAGE * paired(relative, per_omega))
        beta[cause], alpha[cause] = both.real.copy(), omega * both.imag
    budget = {cause: spread(COVERAGE * np.sqrt(part.real)) for cause, part in fitted.zc_variances.items()}
    imaginary = np.sqrt(COVERAGE**2 * sum(fitted.zc_variances.values()).imag + LEAST_MODEL_ERROR**2)
    return Estimate(
        "broadband",
        f_hz,
        gamma,
        zc_ohm,
        np.zeros(len(f_hz), np.int8),
        _together(budget, zc_doubts, {"model": LEAST_MODEL_ERROR}, size=size),
        _together(beta, unseen.beta),
        _together(alpha, unseen.alpha_np_per_m, {"model": LEAST_LOSS_ERROR * np.abs(gamma.real)}),
        spread(imaginary) * size,
    )


def departures(smooth: Complex, measured: Complex, errors: Errors, loss: Errors, fitted: Flags) -> Complex:
    """Features of γ that the smooth line lacks, relative to |γ|: in α as the real part, in β as the other."""
    apart = np.where(fitted, finite((measured - smooth) * (1 / np.abs(smooth))), 0)
    return paired(*_beyond(apart, loss, errors))


def direct_estimate(
    f_hz: Real,
    gamma_per_m: Complex,
    zc_ohm: Complex,
    errors: PointErrors,
    unseen: Unseen,
    length_tolerance_m: float,
    bounds: tuple[Real, Real],
    smooth: Estimate | None,
) -> tuple[Estimate, Real, Real]:
    """Also the sizes of the relative error that a ≠ d causes, and of the others, as complex numbers.

    `bounds` limit the first of those, and all that the launches can do, from the launch's size alone.
    """
    size, gamma_size = np.abs(zc_ohm), np.abs(gamma_per_m)
    noise, unlike = COVERAGE / np.sqrt(2) * errors.zc.noise, COVERAGE * errors.zc.unlike
    asymmetry, asymmetry_size, rest = bounds[0], bounds[0], np.zeros_like(noise)
    beta_unlike, alpha_unlike = errors.gamma.unlike, errors.loss.unlike
    if smooth:
        apart = finite((gamma_per_m - smooth.gamma_per_m) * (1 / gamma_size))
        alpha_more, beta_more = _beyond(apart, errors.loss, errors.gamma)
        alpha_unlike, beta_unlike = hypot(alpha_unlike, alpha_more), hypot(beta_unlike, beta_more)
    if smooth and np.isfinite(smooth.zc_ohm[0]):
        # What separates equation 27 from the broadband value is its error, give or take the latter's own.
        seen, doubt = zc_ohm - smooth.zc_ohm, smooth.zc_u95_of_data_ohm
        real, whole = (np.abs(seen.real) + doubt) / size, hypot(np.abs(seen), doubt) / size
        asymmetry, asymmetry_size = (np.fmin(_less(part, noise), bounds[0]) for part in (real, whole))
        rest = np.fmin(_less(whole, asymmetry_size, noise, unlike), bounds[1])
    budget = {
        "noise": noise,
        "unlike": unlike,
        "asymmetry": asymmetry,
        "model": np.maximum(rest, ROUNDING),
        "length": length_tolerance_m * errors.zc_per_m,
    }
    others, gamma_noise = hypot(noise, unlike, rest), COVERAGE / np.sqrt(2) * errors.gamma.noise
    per_beta = gamma_size / np.abs(gamma_per_m.imag)
    estimate = Estimate(
        "direct",
        f_hz,
        gamma_per_m,
        zc_ohm,
        np.zeros(len(f_hz), np.int8),
        _together(budget, size=size),
        _together(
            {"noise": gamma_noise * per_beta, "unlike": COVERAGE * beta_unlike * per_beta}, unseen.beta
        ),
        _together(
            {"noise": gamma_noise * gamma_size, "unlike": COVERAGE * alpha_unlike * gamma_size},
            unseen.alpha_np_per_m,
        ),
        hypot(others, asymmetry_size) * size,
    )
    return estimate, asymmetry_size, np.where(errors.turn > 0, np.inf, others)


def broadband_estimate(smooth: Estimate, lacking: Complex, paper: Estimate, follow: Flags | None) -> Estimate:
    """The smooth line, widened by what it is `lacking`. With no launches it can `follow` the data."""
    size, gamma_size = np.abs(smooth.zc_ohm), np.abs(smooth.gamma_per_m)
    # Such a feature may belong to Z or to Y, and Zc moves as much either way.
    zc_budget = _together(smooth.zc_budget_ohm, {"model": np.abs(lacking) * size})
    beta = _together(smooth.beta_budget, {"model": COVERAGE * lacking.imag})
    alpha = _together(smooth.alpha_budget_np_per_m, {"model": COVERAGE * lacking.real * gamma_size})
    zc_ohm, gamma, imaginary = smooth.zc_ohm, smooth.gamma_per_m, smooth.zc_im_u95_ohm
    if follow is not None and imaginary is not None:
        weight = follow * _following(
            paper.zc_ohm - zc_ohm, hypot(paper.zc_budget_ohm["noise"], paper.zc_budget_ohm["unlike"])
        )
        zc_ohm, zc_budget = _mix(zc_ohm, paper.zc_ohm, weight), _blend(zc_budget, paper.zc_budget_ohm, weight)
        imaginary = _mix(imaginary, paper.zc_u95_ohm, weight)
        weight = follow * _following(paper.gamma_per_m - gamma, paper.alpha_budget_np_per_m["noise"])
        gamma = _mix(gamma, paper.gamma_per_m, weight)
    return Estimate(
        "broadband", smooth.f_hz, gamma, zc_ohm, smooth.reasons, zc_budget, beta, alpha, imaginary
    )


def own_impedance(
    name: str, mean: Estimate, ln_ratio: float, deviation: float, covariance: Real, all_launch: bool
) -> OwnImpedance:
    """From one line's ratio to the `mean`, its deviation, and its covariance with ln Zc."""
    zc_ohm = mean.zc_ohm.real * np.exp(ln_ratio)
    variance = (mean.zc_u95_ohm / mean.zc_ohm.real) ** 2 + COVERAGE**2 * (deviation**2 + 2 * covariance)
    return OwnImpedance(
        name, zc_ohm, zc_ohm * np.sqrt(np.maximum(variance, LEAST_MODEL_ERROR**2)), all_launch
    )


def _beyond(apart: Complex, real: Errors, imaginary: Errors) -> tuple[Real, Real]:
    """The local size of each part of a difference, less two deviations of what its errors explain."""
    excesses = (
        np.maximum(np.minimum(part**2, 1) - finite(2 * errors.noise**2 + errors.unlike**2, 1.0), -1)
        for part, errors in ((apart.real, real), (apart.imag, imaginary))
    )
    mean = running_mean(paired(*excesses), max(5, len(apart) // 100) | 1)
    return np.sqrt(np.maximum(mean.real, 0)), np.sqrt(np.maximum(mean.imag, 0))


def _following(apart: Complex, half_width: Real) -> Real:
    """The weight of the measured value: how much of its distance from the fit is more than its own error."""
    variance = np.nan_to_num(half_width**2, nan=np.inf)
    excess = np.nan_to_num(np.abs(apart) ** 2 / (variance + 1e-300), posinf=1e12)
    ratio = np.maximum(running_mean(np.minimum(excess, 1e6), max(5, len(apart) // 100) | 1) - 1, 0)
    return ratio / (1 + ratio) * np.isfinite(apart)


def _less(whole: Real, *parts: Real) -> Real:
    left = whole**2
    for part in parts:
        left -= part**2
    return np.sqrt(np.maximum(left, 0))


def _together(*budgets: dict, size: Real | None = None) -> Budget:
    """The root sum of squares by cause, times `size`. The first budget holds arrays."""
    result = {}
    for cause in CAUSES:
        if parts := [budget[cause] for budget in budgets if cause in budget]:
            whole = hypot(*parts) if len(parts) > 1 else parts[0]
            result[cause] = whole if size is None else whole * size
        else:
            result[cause] = _zeros(len(next(iter(budgets[0].values()))))
    return result


@lru_cache(maxsize=8)
def _zeros(count: int) -> Real:
    """They take no memory."""
    return np.broadcast_to(0.0, count)


def _mix(fitted: Complex, measured: Complex, weight: Real) -> Complex:
    return np.where(weight > 0, fitted + weight * (measured - fitted), fitted)


def _blend(fitted: Budget, measured: Budget, weight: Real) -> Budget:
    """The two share their data, so their errors are taken as fully correlated."""
    return {cause: _mix(fitted[cause], measured[cause], weight) for cause in CAUSES}
