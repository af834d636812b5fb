"""Equation 27 with its 95 % interval, by cause."""

import numpy as np

from zc_core.arrays import Real
from zc_core.extraction.diagnosis.masks import LEAST_AD, LEAST_SINH, direct_reasons
from zc_core.extraction.direct.solved import Direct
from zc_core.extraction.estimate import Estimate, combined
from zc_core.extraction.settings import Band, Settings
from zc_core.extraction.smoothing import block_median
from zc_core.extraction.uncertainty.budget import (
    COVERAGE,
    Comparison,
    length_scale,
    resample,
    scaled,
    with_disagreements,
)
from zc_core.extraction.uncertainty.sensitivity import power

# At a resonance there is no bound. An interval twenty times the value says as much.
MOST_LN_ASYMMETRY = 3.0


def direct_estimate(
    direct: Direct, comparison: Comparison | None, settings: Settings, resonances: tuple[Band, ...]
) -> Estimate:
    slopes, gamma, zc = direct.sensitivity, direct.gamma_per_m, direct.solution.zc
    zc_unlike, gamma_unlike, loss_unlike = _unlike(direct, comparison)
    asymmetry, asymmetry_size = _asymmetry(direct, comparison)
    zc_budget = {
        "noise": COVERAGE * direct.zc_errors.noise / np.sqrt(2),
        "unlike": COVERAGE * zc_unlike,
        "asymmetry": asymmetry,
        "length": settings.length_tolerance_m * np.sqrt(power((slopes.zc_per_v * gamma).real)),
    }
    other_errors = np.hypot(zc_budget["noise"], zc_budget["unlike"])
    reasons = direct_reasons(direct, resonances, settings, asymmetry_size, other_errors)

    noise, scale = COVERAGE * direct.gamma_errors.noise / np.sqrt(2), length_scale(direct, settings)
    delay = np.sqrt(power(slopes.gamma_per_v)) * 2 * np.pi * direct.f_hz * direct.delay_scatter_s
    gamma_unlike = np.hypot(gamma_unlike, delay)
    zc_ohm = zc * direct.reference_ohm if direct.calibrated else np.full_like(zc, complex(np.nan, np.nan))
    return Estimate(
        "direct",
        direct.f_hz,
        gamma,
        zc_ohm,
        reasons,
        scaled(zc_budget, np.abs(zc_ohm)),
        *with_disagreements(
            direct,
            scaled({"noise": noise, "unlike": COVERAGE * gamma_unlike}, np.abs(gamma / gamma.imag), scale),
            scaled(
                {"noise": noise, "unlike": COVERAGE * loss_unlike}, np.abs(gamma), scale * abs(gamma.real)
            ),
        ),
        np.hypot(other_errors, asymmetry_size) * np.abs(zc_ohm),
    )


def _unlike(direct: Direct, comparison: Comparison | None) -> tuple[Real, Real, Real]:
    """The deviations of ln Zc, ln γ and α/|γ|, with what only the fit reveals of how the boards differ."""
    slopes, zc, gamma = direct.sensitivity, direct.zc_errors.unlike, direct.gamma_errors.unlike
    if comparison is None:
        return zc, gamma, direct.loss_errors.unlike
    per_u, per_v = np.sqrt(power(slopes.zc_per_u)), np.sqrt(power(slopes.gamma_per_v))
    # A glitch in γ is a launch that resonates on one board only. It cannot be larger than the launch.
    glitch = np.minimum(comparison.gamma_misfit / per_v, direct.launch_tangent)
    differences = comparison.fit.differences
    reflection = differences.reflection if differences else 0.0
    zc = np.maximum(zc, per_u * np.hypot(np.sqrt(2) * reflection, glitch))
    if differences:
        spread = differences.ln_zc @ (slopes.zc_per_u * (1 - slopes.g**2) / 2)
        zc = np.hypot(zc, np.abs(spread) / np.sqrt(2))
    gamma = np.maximum(gamma, per_v * 2 * reflection)
    return zc, np.hypot(gamma, per_v * glitch), np.hypot(direct.loss_errors.unlike, per_v * glitch)


def _asymmetry(direct: Direct, comparison: Comparison | None) -> tuple[Real, Real]:
    """Bounds on the real part, and on the size, of the relative error that a ≠ d puts into equation 27."""
    if comparison is None:
        bound = _asymmetry_without_fit(direct)
        return bound, bound
    fit, f_hz, zc = comparison.fit, direct.f_hz, direct.solution.zc
    # Above the anchor, the error is what separates equation 27 from the fit.
    seen = (zc - comparison.zc) / np.abs(zc)
    doubt = np.hypot(combined(comparison.zc_budget), comparison.gamma_misfit) * np.abs(comparison.zc / zc)
    fitted = resample(fit, fit.asymmetry, f_hz) + fit.capacitance_conflict
    fitted_doubt = COVERAGE * resample(fit, fit.asymmetry_deviation.real, f_hz)
    error = np.where(comparison.anchored, -np.expm1(-np.where(comparison.anchored, fitted, 0)), seen)
    doubt = np.where(comparison.anchored, fitted_doubt, doubt)
    return np.abs(error.real) + doubt, np.hypot(np.abs(error), doubt)


def _asymmetry_without_fit(direct: Direct) -> Real:
    """The relative error by the least of three bounds on |ln(a/d)|, for when nothing measures it."""
    f_hz, solution = direct.f_hz, direct.solution
    ad = np.maximum(direct.of_launch(np.abs(solution.ad)), 1e-6)
    # A short launch has |ln(a/d)| ≤ |ln(a·d)|.
    bound = np.where(
        2 * np.pi * f_hz * abs(direct.launch_delay_s) < 1, np.log1p(direct.launch_tangent**2), np.inf
    )
    # a − d and b − c are the two parts of the launch's reflection, and turn into each other with frequency.
    mismatch = direct.of_launch(np.abs(solution.series - solution.shunt) * np.sqrt(np.abs(solution.ad)))
    if np.ptp(f_hz) * abs(direct.launch_delay_s) > 1 / 8:
        bound = np.minimum(bound, 2 * mismatch.max() / np.sqrt(ad))
    # a/d is 1 at DC and changes at least as f² does, so a flat curve has little of it.
    clear = (solution.sinh_magnitude > LEAST_SINH) & (ad > LEAST_AD) & np.isfinite(solution.zc)
    if clear.sum() >= 3:
        ln_zc = block_median(np.log(np.abs(solution.zc[clear])), 1)
        reach = 1 - (f_hz[clear][0] / f_hz[clear][-1]) ** 2
        bound = np.minimum(bound, 2 * np.ptp(ln_zc) / reach / np.minimum(ad, 1))
    return np.expm1(np.minimum(bound, MOST_LN_ASYMMETRY))
