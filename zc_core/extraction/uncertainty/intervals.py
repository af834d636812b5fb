"""The values of both methods with their 95 % intervals, by cause. No point is masked yet."""

from dataclasses import dataclass, replace

import numpy as np

from zc_core.common.arrays import Complex, Flags, Real
from zc_core.extraction.arithmetic import hypot, paired
from zc_core.extraction.estimate import CAUSES, Budget, Estimate, OwnImpedance
from zc_core.extraction.launch.properties import LINEAR_RANGE
from zc_core.extraction.smoothing import block_median, running_mean
from zc_core.extraction.uncertainty.budgets import COVERAGE, Deferred, together
from zc_core.extraction.uncertainty.of_gamma import GammaTypeB, PointByPoint, Smooth
from zc_core.extraction.uncertainty.point_errors import PointErrors

# A line can break the model's laws by this much with no trace in the residuals, as oxide on silicon does.
LEAST_MODEL_ERROR = 0.002
# For the same reason, this share of the loss may belong to G and not to R, or the other way round.
LEAST_SPLIT_ERROR = 0.1
# No file holds more digits than this.
ROUNDING = 1e-7


@dataclass(frozen=True, eq=False)
class FittedLine:
    """The fitted line on a grid of its own, with Zc in units of the reference impedance.

    A variance holds that of the real part of a logarithm in its real part, and likewise the imaginary.
    """

    f_hz: Real
    ln_slowness: Complex  # ln(γ/jω)
    ln_zc: Complex
    gamma_variances: dict[str, Complex]
    zc_variances: dict[str, Complex]


def smooth_estimate(
    fitted: FittedLine,
    f_hz: Real,
    reference_ohm: float,
    gamma_residual: Complex,
    type_b: GammaTypeB,
    zc_doubts: Budget,
) -> Estimate:
    """The fit, at the measured frequencies. `zc_doubts` are further relative half-widths."""
    ln_f, ln_grid = np.log(f_hz), np.log(fitted.f_hz)

    def spread(values: Complex) -> Complex:
        return np.interp(ln_f, ln_grid, values)

    zc_ohm = spread(np.exp(fitted.ln_zc) * reference_ohm)
    gamma, size = 2j * np.pi * f_hz * spread(np.exp(fitted.ln_slowness)), np.abs(zc_ohm)
    of_gamma = Smooth(
        fitted.f_hz, fitted.ln_slowness, fitted.gamma_variances, f_hz, gamma, gamma_residual, type_b
    )
    # δZc = Zc·δ ln Zc, so where Zc is complex, an error of its angle moves its real part too.
    cos2, sin2 = np.cos(fitted.ln_zc.imag) ** 2, np.sin(fitted.ln_zc.imag) ** 2
    variances, whole = fitted.zc_variances, sum(fitted.zc_variances.values())
    budget = {
        cause: spread(COVERAGE * np.sqrt(part.real * cos2 + part.imag * sin2))
        for cause, part in variances.items()
    }
    least = np.minimum(2 * LEAST_SPLIT_ERROR * np.abs(fitted.ln_slowness.imag), LEAST_MODEL_ERROR)
    imaginary = np.sqrt(COVERAGE**2 * (whole.real * sin2 + whole.imag * cos2) + least**2)
    return Estimate(
        "broadband",
        f_hz,
        gamma,
        zc_ohm,
        np.zeros(len(f_hz), np.int8),
        together(budget, zc_doubts, {"model": LEAST_MODEL_ERROR}, size=size),
        Deferred(of_gamma.beta),
        Deferred(of_gamma.alpha),
        spread(imaginary) * size,
    )


def direct_estimate(
    f_hz: Real,
    gamma_per_m: Complex,
    zc_ohm: Complex,
    errors: PointErrors,
    type_b: GammaTypeB,
    length_tolerance_m: float,
    bounds: tuple[Real, Real],
    smooth: Estimate | None,
) -> tuple[Estimate, Real, Real]:
    """Also the sizes of the relative error that a ≠ d causes, and of the others, as complex numbers.

    `bounds` limit the first of those, and all that the launches can do, from the launch's size alone.
    """
    size = np.abs(zc_ohm)
    noise, unlike = COVERAGE / np.sqrt(2) * errors.zc.noise, COVERAGE * errors.zc.unlike
    asymmetry, asymmetry_size, rest = bounds[0], bounds[0], np.zeros_like(noise)
    if smooth and np.isfinite(smooth.zc_ohm[0]):
        # What separates equation 27 from the broadband value is its error, give or take the latter's own.
        difference, fit_u95_ohm = zc_ohm - smooth.zc_ohm, smooth.zc_u95_of_data_ohm
        real, whole = (
            (np.abs(difference.real) + fit_u95_ohm) / size,
            hypot(np.abs(difference), fit_u95_ohm) / size,
        )
        asymmetry, asymmetry_size = (np.fmin(_less(part, noise), bounds[0]) for part in (real, whole))
        rest = np.fmin(_less(whole, asymmetry_size, noise, unlike), bounds[1])
    budget = {
        "noise": noise,
        "unlike": unlike,
        "asymmetry": asymmetry,
        "model": np.maximum(rest, ROUNDING),
        "length": length_tolerance_m * errors.zc_per_m,
    }
    others = hypot(noise, unlike, rest)
    of_gamma = PointByPoint(
        gamma_per_m, smooth.gamma_per_m if smooth else None, errors.gamma, errors.loss, type_b
    )
    estimate = Estimate(
        "direct",
        f_hz,
        gamma_per_m,
        zc_ohm,
        np.zeros(len(f_hz), np.int8),
        together(budget, size=size),
        Deferred(of_gamma.beta),
        Deferred(of_gamma.alpha),
        hypot(others, asymmetry_size) * size,
    )
    return estimate, asymmetry_size, np.where(errors.branch > 0, np.inf, others)


def inconsistency_ohm(smooth: Estimate, direct: Estimate, bounds: tuple[Real, Real], points: Flags) -> Real:
    """By how much the smooth Zc lies further from equation 27 than all that can be wrong with the latter.

    Only those `points` count at which that is little. It is the median over each hundredth of the sweep, so
    that a few bad ones overrule nothing.
    """
    budget, size = direct.zc_budget_ohm, np.abs(direct.zc_ohm)
    own = hypot(budget["noise"], budget["unlike"], budget["length"]) + (bounds[0] + bounds[1]) * size
    beyond = np.abs(direct.zc_ohm - smooth.zc_ohm) - own
    return block_median(np.where(points & (own < LINEAR_RANGE * size) & (beyond > 0), beyond, 0), 5, 100)


def broadband_estimate(
    smooth: Estimate, gamma_residual: Complex, inconsistency: Real, direct: Estimate, follow: Flags | None
) -> Estimate:
    """The smooth line, widened by what it is `gamma_residual` of γ and by as much as equation 27 has `inconsistency` it.

    With no launches it can `follow` the data.
    """
    # A feature of γ may belong to Z or to Y, and Zc moves as much either way.
    feature_ohm = hypot(COVERAGE * np.abs(gamma_residual) * np.abs(smooth.zc_ohm), inconsistency)
    zc_budget = together(smooth.zc_budget_ohm, {"model": feature_ohm})
    zc_ohm, gamma, imaginary = smooth.zc_ohm, smooth.gamma_per_m, smooth.zc_im_u95_ohm
    imaginary = hypot(smooth.zc_u95_ohm if imaginary is None else imaginary, feature_ohm)
    if follow is not None:
        weight = follow * _following(
            direct.zc_ohm - zc_ohm, hypot(direct.zc_budget_ohm["noise"], direct.zc_budget_ohm["unlike"])
        )
        zc_ohm, zc_budget = (
            _mix(zc_ohm, direct.zc_ohm, weight),
            _blend(zc_budget, direct.zc_budget_ohm, weight),
        )
        imaginary = _mix(imaginary, direct.zc_u95_ohm, weight)
        weight = follow * _following(direct.gamma_per_m - gamma, direct.alpha_budget_np_per_m["noise"])
        gamma = _mix(gamma, direct.gamma_per_m, weight)
    gamma, zc_ohm = _passive(gamma, zc_ohm)
    return replace(smooth, gamma_per_m=gamma, zc_ohm=zc_ohm, zc_budget_ohm=zc_budget, zc_im_u95_ohm=imaginary)


def _passive(gamma_per_m: Complex, zc_ohm: Complex) -> tuple[Complex, Complex]:
    """The nearest line with R ≥ 0 and G ≥ 0, which is α ≥ 0 and |Im Zc|/Re Zc ≤ α/β.

    The truth is such a line, so this only brings a value nearer to it.
    """
    alpha = np.maximum(gamma_per_m.real, 0)
    most_ohm = np.abs(zc_ohm.real * alpha / gamma_per_m.imag) * (1 - ROUNDING)
    return paired(alpha, gamma_per_m.imag), paired(zc_ohm.real, np.clip(zc_ohm.imag, -most_ohm, most_ohm))


def own_impedance(
    name: str, mean: Estimate, ln_ratio: float, deviation: float, covariance: Real, all_launch: bool
) -> OwnImpedance:
    """From one line's ratio to the `mean`, its deviation, and its covariance with ln Zc."""
    zc_ohm = mean.zc_ohm.real * np.exp(ln_ratio)
    variance = (mean.zc_u95_ohm / mean.zc_ohm.real) ** 2 + COVERAGE**2 * (deviation**2 + 2 * covariance)
    return OwnImpedance(
        name, zc_ohm, zc_ohm * np.sqrt(np.maximum(variance, LEAST_MODEL_ERROR**2)), all_launch
    )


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


def _mix(fitted: Complex, measured: Complex, weight: Real) -> Complex:
    return np.where(weight > 0, fitted + weight * (measured - fitted), fitted)


def _blend(fitted: Budget, measured: Budget, weight: Real) -> Budget:
    """The two share their data, so their errors are taken as fully correlated."""
    return {cause: _mix(fitted[cause], measured[cause], weight) for cause in CAUSES}
