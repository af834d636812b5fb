"""The broadband values with their 95 % intervals, by cause."""

import numpy as np

from zc_core.arrays import Complex, Flags, Real
from zc_core.extraction.diagnosis.masks import broadband_reasons, within
from zc_core.extraction.direct.solved import Direct
from zc_core.extraction.estimate import CAUSES, Budget, Estimate, combined
from zc_core.extraction.settings import Settings
from zc_core.extraction.uncertainty.budget import (
    COVERAGE,
    Comparison,
    length_scale,
    misfit,
    resample,
    scaled,
    with_disagreements,
)

# A line can break the model's laws by this much with no trace in the residuals, as oxide on silicon does.
LEAST_MODEL_ERROR = 0.002


def broadband_estimate(
    direct: Direct, comparison: Comparison, paper: Estimate, settings: Settings
) -> Estimate:
    """The fit, which gives way to the measured value wherever that is the more certain."""
    measured = ~within(direct.f_hz, settings.masks_hz) & paper.gamma_trusted
    zc_ohm, zc_budget, im_u95 = _broadband_zc(direct, comparison, paper, settings, measured)
    gamma, beta_budget, alpha_budget = _broadband_gamma(direct, comparison, paper, settings, measured)
    beta_budget, alpha_budget = with_disagreements(direct, beta_budget, alpha_budget)
    reasons = broadband_reasons(direct, settings, _without_length(zc_budget) / np.abs(zc_ohm))
    return Estimate(
        "broadband", direct.f_hz, gamma, zc_ohm, reasons, zc_budget, beta_budget, alpha_budget, im_u95
    )


def _broadband_zc(
    direct: Direct, comparison: Comparison, paper: Estimate, settings: Settings, measured: Flags
) -> tuple[Complex, Budget, Real]:
    fit, zc_ohm = comparison.fit, comparison.zc * direct.reference_ohm
    paper_u95 = _without_length(paper.zc_budget_ohm) / np.abs(zc_ohm)
    may_yield = measured & comparison.anchored & (settings.capacitance_f_per_m is None)
    # A feature of γ that the smooth line lacks may belong to Z or to Y, and Zc moves as much either way.
    # What separates the fit from equation 27 beyond the latter's errors is misfit too.
    departure = misfit(np.where(may_yield, paper.zc_ohm, zc_ohm), zc_ohm, paper_u95)
    budget = dict(comparison.zc_budget)
    budget["model"] = np.hypot(budget["model"], np.hypot(measured * comparison.gamma_misfit, departure))
    budget["model"] = np.maximum(budget["model"], direct.turn_error)
    if fit.differences:
        spread = np.abs(fit.differences.ln_zc) - 2 * fit.differences.ln_zc_deviation
        budget["unlike"] = np.hypot(budget["unlike"], max(spread.max(), 0))

    weight = may_yield * np.clip(1 - np.nan_to_num(paper_u95 / combined(budget), nan=1.0) ** 2, 0, 1)
    budget["model"] = np.hypot(budget["model"], LEAST_MODEL_ERROR)
    budget["length"] = settings.length_tolerance_m * resample(fit, fit.zc_per_length_error, direct.f_hz)
    imaginary = COVERAGE * combined({cause: part.imag for cause, part in fit.zc_deviation.items()})
    imaginary = np.hypot(resample(fit, imaginary, direct.f_hz), np.hypot(departure, LEAST_MODEL_ERROR))
    return (
        _mix(zc_ohm, paper.zc_ohm, weight),
        _blend(scaled(budget, np.abs(zc_ohm)), paper.zc_budget_ohm, weight),
        _mix(imaginary, paper_u95, weight) * np.abs(zc_ohm),
    )


def _broadband_gamma(
    direct: Direct, comparison: Comparison, paper: Estimate, settings: Settings, measured: Flags
) -> tuple[Complex, Budget, Budget]:
    """γ stays as measured, except that the fit takes its place where only noise separates the two."""
    gamma, noise, scale = comparison.gamma_per_m, direct.gamma_errors.noise, length_scale(direct, settings)
    signal = misfit(direct.gamma_per_m, gamma, noise) ** 2
    weight = measured * np.nan_to_num(signal / (signal + noise**2), nan=1.0)
    turn = gamma / np.abs(gamma)
    beta, alpha = {}, {}
    for cause, deviation in comparison.fit.gamma_deviation.items():
        part = COVERAGE * resample(comparison.fit, deviation, direct.f_hz)
        beta[cause] = np.hypot(part.real, part.imag * turn.real / turn.imag)
        alpha[cause] = np.hypot(part.real * turn.real, part.imag * turn.imag)
    return (
        _mix(gamma, paper.gamma_per_m, weight),
        _blend(scaled(beta, np.ones_like(scale), scale), paper.beta_budget, weight),
        _blend(scaled(alpha, np.abs(gamma), scale * abs(gamma.real)), paper.alpha_budget_np_per_m, weight),
    )


def _without_length(budget: Budget) -> Real:
    """The length tolerance widens an interval, but moves no value and masks none."""
    return combined({cause: part for cause, part in budget.items() if cause != "length"})


def _mix(fitted: Complex, measured: Complex, weight: Real) -> Complex:
    return np.where(weight > 0, fitted + weight * (measured - fitted), fitted)


def _blend(fitted: Budget, measured: Budget, weight: Real) -> Budget:
    """The two share their data, so their errors are taken as fully correlated."""
    return {cause: _mix(fitted[cause], measured[cause], weight) for cause in CAUSES}
