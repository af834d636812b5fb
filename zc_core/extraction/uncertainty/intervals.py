"""The values of both methods with their 95 % intervals, by cause (D23). No point is masked yet."""

from dataclasses import dataclass, replace

import numpy as np

from zc_core.common.arrays import Complex, Flags, Real
from zc_core.extraction.arithmetic import hypot, paired
from zc_core.extraction.estimate import CAUSES, Budget, Estimate, OwnImpedance
from zc_core.extraction.smoothing import running_mean
from zc_core.extraction.uncertainty.budgets import COVERAGE, Deferred, together
from zc_core.extraction.uncertainty.of_gamma import FittedGamma, GammaTypeB, PointwiseGamma
from zc_core.extraction.uncertainty.point_errors import PointErrors
from zc_core.extraction.uncertainty.type_b import LEAST_SPLIT_U95, LEAST_ZC_U95
from zc_core.extraction.uncertainty.variances import Variances

# No file holds more digits than this.
ROUNDING = 1e-7


@dataclass(frozen=True, eq=False)
class FittedLine:
    """The whole-sweep fit on a grid of its own, with Zc in units of the reference impedance."""

    f_hz: Real
    ln_slowness: Complex  # ln(γ/jω)
    ln_zc: Complex
    gamma_variances: Variances
    zc_variances: Variances


def fitted_estimate(
    line: FittedLine,
    f_hz: Real,
    reference_ohm: float,
    gamma_residual: Complex,
    type_b: GammaTypeB,
    zc_type_b: Budget,
) -> Estimate:
    """The fit, at the measured frequencies. `zc_type_b` are further relative half-widths."""
    ln_f, ln_grid = np.log(f_hz), np.log(line.f_hz)

    def at_points(values: Complex) -> Complex:
        return np.interp(ln_f, ln_grid, values)

    zc_ohm = at_points(np.exp(line.ln_zc) * reference_ohm)
    gamma, size = 2j * np.pi * f_hz * at_points(np.exp(line.ln_slowness)), np.abs(zc_ohm)
    of_gamma = FittedGamma(
        line.f_hz, line.ln_slowness, line.gamma_variances, f_hz, gamma, gamma_residual, type_b
    )
    # δZc = Zc·δ ln Zc, so where Zc is complex, an error of its angle moves its real part too.
    cos2, sin2 = np.cos(line.ln_zc.imag) ** 2, np.sin(line.ln_zc.imag) ** 2
    variances, whole = line.zc_variances, sum(line.zc_variances.values())
    budget = {
        cause: at_points(COVERAGE * np.sqrt(part.real * cos2 + part.imag * sin2))
        for cause, part in variances.items()
    }
    # Moving a share of the loss between R and G turns Zc by twice that share of the loss angle.
    least = np.minimum(2 * LEAST_SPLIT_U95 * np.abs(line.ln_slowness.imag), LEAST_ZC_U95)
    imaginary = np.sqrt(COVERAGE**2 * (whole.real * sin2 + whole.imag * cos2) + least**2)
    return Estimate(
        "broadband",
        f_hz,
        gamma,
        zc_ohm,
        np.zeros(len(f_hz), np.int8),
        together(budget, zc_type_b, {"model": LEAST_ZC_U95}, size=size),
        Deferred(of_gamma.beta),
        Deferred(of_gamma.alpha),
        at_points(imaginary) * size,
    )


def direct_estimate(
    f_hz: Real,
    gamma_per_m: Complex,
    zc_ohm: Complex,
    errors: PointErrors,
    type_b: GammaTypeB,
    length_tolerance_m: float,
    bounds: tuple[Real, Real],
    fitted: Estimate | None,
) -> tuple[Estimate, Real, Real]:
    """Equation 27's estimate, the size of the relative error that a ≠ d causes in it, and that of the others.

    `bounds` limit the first of those errors, and all that the launches can do, from the launch's size alone.
    """
    size = np.abs(zc_ohm)
    # The real part has half of the variance of the noise.
    noise, unlike = COVERAGE / np.sqrt(2) * errors.zc.noise, COVERAGE * errors.zc.unlike
    asymmetry, asymmetry_size, rest = bounds[0], bounds[0], np.zeros_like(noise)
    if fitted and np.isfinite(fitted.zc_ohm[0]):
        # What separates equation 27 from the broadband value is its error, give or take the latter's own.
        difference, fit_u95_ohm = zc_ohm - fitted.zc_ohm, fitted.zc_u95_of_data_ohm
        real = (np.abs(difference.real) + fit_u95_ohm) / size
        whole = hypot(np.abs(difference), fit_u95_ohm) / size
        asymmetry, asymmetry_size = (np.fmin(_without(part, noise), bounds[0]) for part in (real, whole))
        rest = np.fmin(_without(whole, asymmetry_size, noise, unlike), bounds[1])
    budget = {
        "noise": noise,
        "unlike": unlike,
        "asymmetry": asymmetry,
        "model": np.maximum(rest, ROUNDING),
        "length": length_tolerance_m * errors.zc_per_m,
    }
    others = hypot(noise, unlike, rest)
    of_gamma = PointwiseGamma(
        gamma_per_m, fitted.gamma_per_m if fitted else None, errors.gamma, errors.loss, type_b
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


def broadband_estimate(
    fitted: Estimate, gamma_residual: Complex, direct: Estimate, follow: Flags | None
) -> Estimate:
    """The fit, widened by what it leaves of γ.

    On a bare line, which has no launches to distort the measurement, it may `follow` that at these points.
    """
    # A feature of γ may belong to Z or to Y, and Zc moves as much either way.
    misfit_ohm = COVERAGE * np.abs(gamma_residual) * np.abs(fitted.zc_ohm)
    zc_budget = together(fitted.zc_budget_ohm, {"model": misfit_ohm})
    zc_ohm, gamma, imaginary = fitted.zc_ohm, fitted.gamma_per_m, fitted.zc_im_u95_ohm
    imaginary = hypot(fitted.zc_u95_ohm if imaginary is None else imaginary, misfit_ohm)
    if follow is not None:
        weight = follow * _following(
            direct.zc_ohm - zc_ohm, hypot(direct.zc_budget_ohm["noise"], direct.zc_budget_ohm["unlike"])
        )
        zc_ohm = _mix(zc_ohm, direct.zc_ohm, weight)
        zc_budget = _blend(zc_budget, direct.zc_budget_ohm, weight)
        imaginary = _mix(imaginary, direct.zc_u95_ohm, weight)
        weight = follow * _following(direct.gamma_per_m - gamma, direct.alpha_budget_np_per_m["noise"])
        gamma = _mix(gamma, direct.gamma_per_m, weight)
    gamma, zc_ohm = _passive(gamma, zc_ohm)
    return replace(fitted, gamma_per_m=gamma, zc_ohm=zc_ohm, zc_budget_ohm=zc_budget, zc_im_u95_ohm=imaginary)


def _passive(gamma_per_m: Complex, zc_ohm: Complex) -> tuple[Complex, Complex]:
    """The nearest line with R ≥ 0 and G ≥ 0 (D22), which is α ≥ 0 and |Im Zc|/Re Zc ≤ α/β.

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
    return OwnImpedance(name, zc_ohm, zc_ohm * np.sqrt(np.maximum(variance, LEAST_ZC_U95**2)), all_launch)


def _following(difference: Complex, half_width: Real) -> Real:
    """The weight of the measured value: how much of its distance from the fit is more than its own error."""
    variance = np.nan_to_num(half_width**2, nan=np.inf)
    excess = np.nan_to_num(np.abs(difference) ** 2 / (variance + 1e-300), posinf=1e12)
    ratio = np.maximum(running_mean(np.minimum(excess, 1e6), max(5, len(difference) // 100) | 1) - 1, 0)
    return ratio / (1 + ratio) * np.isfinite(difference)


def _without(whole: Real, *parts: Real) -> Real:
    """What is left of a root sum of squares."""
    left = whole**2
    for part in parts:
        left -= part**2
    return np.sqrt(np.maximum(left, 0))


def _mix(fitted: Complex, measured: Complex, weight: Real) -> Complex:
    return np.where(weight > 0, fitted + weight * (measured - fitted), fitted)


def _blend(fitted: Budget, measured: Budget, weight: Real) -> Budget:
    """The two share their data, so their errors are taken as fully correlated."""
    return {cause: _mix(fitted[cause], measured[cause], weight) for cause in CAUSES}
