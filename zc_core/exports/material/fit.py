"""Dk and Df of the dielectric, from the measured γ and the line's cross-section."""

from dataclasses import dataclass, replace

import numpy as np

from zc_core.common.arrays import Complex, Flags, Real
from zc_core.common.notices import InputError, Notice
from zc_core.common.units import format_band, format_frequency, format_length
from zc_core.models.lines import MAX_DK, Coplanar, Geometry
from zc_core.models.losses import MAX_DF, MU_0_H_PER_M
from zc_core.models.samples import binned, usable_points

# A line is quasi-TEM while its cross-section is electrically small: by the usual rule, a tenth of a
# wavelength. Above that the fit would rest on dispersion formulas, and on radiation that none describes.
MAX_SIZE_WAVELENGTHS = 0.1
# The skin-loss formulas need a conductor several skin depths thick. Three is scikit-rf's limit too.
MIN_SKIN_DEPTHS = 3.0
# With fewer points than this, the residual of a two-number fit says nothing.
MIN_POINTS = 5
# The closed forms give ε_eff to about 1 % and the loss to about 10 %, so more than this is a misfit.
POOR_EPS_PERCENT = 1.0
POOR_LOSS_PERCENT = 15.0
# Where copper has over half of the loss, any error in it is a larger error in Df.
COPPER_DOMINATES = 0.5
# The roughness of standard foil, used to show how far roughness moves Df.
ROUGHNESS_STEP_M = 1e-6
# β is nearly linear in Dk, and α in Df, so the iteration settles in a few steps from any start.
MAX_STEPS = 30
SETTLED = 1e-8
# The step for the slopes: far above rounding error, and far below any curvature.
SLOPE_STEP = 1e-5


@dataclass(frozen=True, eq=False)
class MaterialFit:
    """Dk and Df at `at_hz`, and the fitted model beside the binned measurement on the grid `f_hz`.

    `zc_ohm` is what the cross-section predicts; no measured impedance enters the fit. The residuals are rms
    differences over the rms measured value. `copper_share` is the conductors' part of the modelled loss.
    """

    dk: float
    df: float
    at_hz: float
    band_hz: tuple[float, float]
    line: Geometry
    f_hz: Real
    measured_gamma_per_m: Complex
    model_gamma_per_m: Complex
    zc_ohm: Complex
    calculator_zc_ohm: Real
    eps_eff_rms_percent: float
    loss_rms_percent: float
    copper_share: float
    notices: tuple[Notice, ...] = ()


def fit_material(
    geometry: Geometry,
    f_hz: Real,
    gamma_per_m: Complex,
    usable: Flags,
    at_hz: float = 1e9,
    band_hz: tuple[float, float] | None = None,
) -> MaterialFit:
    """Fit Dk and Df, starting from those of `geometry`, whose roughness and resistivity are held.

    Without `band_hz` the fit uses the usable points at which the closed forms hold.
    """
    start = replace(geometry, at_hz=at_hz)
    f_hz, gamma = np.asarray(f_hz, dtype=float), np.asarray(gamma_per_m, dtype=complex)
    good = usable_points(f_hz, gamma, usable)
    f_hz, gamma = f_hz[good], gamma[good]
    valid = _closed_forms_hold(start, f_hz, gamma)
    chosen = _choose(f_hz, valid, band_hz)
    f = binned(f_hz[chosen])
    measured = binned(gamma[chosen] / f_hz[chosen]) * f

    line = _fit(start, f, measured)
    model, zc = line.constants(f)
    copper = replace(line, df=0.0).constants(f)[0].real
    fit = MaterialFit(
        dk=line.dk,
        df=line.df,
        at_hz=at_hz,
        band_hz=(float(f_hz[chosen][0]), float(f_hz[chosen][-1])),
        line=line,
        f_hz=f,
        measured_gamma_per_m=measured,
        model_gamma_per_m=model,
        zc_ohm=zc,
        calculator_zc_ohm=line.calculator_zc_ohm(f),
        eps_eff_rms_percent=_rms_percent((model.imag / f) ** 2, (measured.imag / f) ** 2),
        loss_rms_percent=_rms_percent(model.real, measured.real),
        copper_share=min(1.0, float(copper.sum() / model.real.sum())) if copper.sum() > 0 else 0.0,
    )
    return replace(fit, notices=(*_doubts(fit), *_limits(fit, bool(valid[chosen].all()))))


def _closed_forms_hold(line: Geometry, f_hz: Real, gamma: Complex) -> Flags:
    """The wavelength is taken from the measurement, so that the band does not depend on the starting Dk."""
    wavelength_m = 2 * np.pi / (np.median(gamma.imag / f_hz) * f_hz)
    skin_depth_m = np.sqrt(line.resistivity_ohm_m / (np.pi * f_hz * MU_0_H_PER_M))
    small = line.size_m <= MAX_SIZE_WAVELENGTHS * wavelength_m
    return small & (line.conductor_depth_m >= MIN_SKIN_DEPTHS * skin_depth_m)


def _choose(f_hz: Real, valid: Flags, band_hz: tuple[float, float] | None) -> Flags:
    if band_hz is not None:
        chosen = (f_hz >= band_hz[0]) & (f_hz <= band_hz[1])
    else:
        chosen = valid if valid.sum() >= MIN_POINTS else np.ones_like(valid)
    if chosen.sum() < MIN_POINTS:
        raise InputError(
            f"The fit of Dk and Df needs {MIN_POINTS} usable points, and its band has {chosen.sum()}. "
            "Widen the band or remove a mask."
        )
    return chosen


def _fit(line: Geometry, f_hz: Real, measured: Complex) -> Geometry:
    """Least absolute error by Newton's method, with Dk from β alone and Df from α alone.

    A joint fit would also take Df from the slope of ε_eff, and so from any error in the dispersion formula.
    """
    for _ in range(MAX_STEPS):
        dk_step = SLOPE_STEP if line.dk < MAX_DK / 2 else -SLOPE_STEP
        df_step = SLOPE_STEP if line.df < MAX_DF / 2 else -SLOPE_STEP
        model = line.constants(f_hz)[0]
        by_dk = (replace(line, dk=line.dk + dk_step).constants(f_hz)[0] - model).imag / dk_step
        by_df = (replace(line, df=line.df + df_step).constants(f_hz)[0] - model).real / df_step
        dk = min(max(line.dk + _best_step((measured - model).imag, by_dk), 1.0), MAX_DK)
        df = min(max(line.df + _best_step((measured - model).real, by_df), 0.0), MAX_DF)
        settled = max(abs(dk / line.dk - 1), abs(df - line.df)) < SETTLED
        line = replace(line, dk=dk, df=df)
        if settled:
            break
    return line


def _best_step(error: Real, slope: Real) -> float:
    """The step that minimises Σ|error − slope·step|: a weighted median."""
    steps = error / slope
    order = np.argsort(steps)
    weight = np.cumsum(np.abs(slope[order]))
    return float(steps[order[np.searchsorted(weight, weight[-1] / 2)]])


def _rms_percent(model: Real, measured: Real) -> float:
    size = max(np.linalg.norm(measured), np.linalg.norm(model))
    return float(100 * np.linalg.norm(model - measured) / size) if size else 0.0


def _doubts(fit: MaterialFit) -> list[Notice]:
    """What the fit itself says against its result."""
    doubts = {}
    if fit.dk in (1, MAX_DK):
        doubts["dk-at-bound"] = (
            f"Dk stopped at its limit of {fit.dk:.0f}: unless the dielectric is air, no material gives this "
            "cross-section the measured delay. Check the lengths and the dimensions."
        )
    if fit.df == 0:
        doubts["df-at-bound"] = (
            "Df stopped at zero, because the copper alone explains all of the measured loss. Check the "
            "roughness, the resistivity and the dimensions."
        )
    elif fit.df == MAX_DF:
        doubts["df-at-bound"] = (
            f"Df stopped at its limit of {MAX_DF:g}: the line loses more than an insulating substrate "
            "explains. Check the lengths, the resistivity and the roughness."
        )
    elif fit.copper_share > COPPER_DOMINATES:
        doubts["copper-dominates"] = (
            f"The copper causes {fit.copper_share:.0%} of the loss, so Df is only as good as the roughness, "
            "resistivity and dimensions that were given."
        )
    if fit.eps_eff_rms_percent > POOR_EPS_PERCENT or fit.loss_rms_percent > POOR_LOSS_PERCENT:
        doubts["material-poor-fit"] = (
            f"The model misses ε_eff by {fit.eps_eff_rms_percent:.2f} % and the loss by "
            f"{fit.loss_rms_percent:.0f} % rms. Check the type of line, its dimensions and its roughness, "
            "or leave out a noisy part of the sweep."
        )
    return [Notice(code, message, "warning") for code, message in doubts.items()]


def _limits(fit: MaterialFit, band_is_valid: bool) -> list[Notice]:
    """What the result rests on, however well the model fits."""
    notices = []
    band = format_band(*fit.band_hz)
    if not band_is_valid:
        message = (
            f"In the band {band} the line is wider than a tenth of a wavelength, or its conductor is "
            "thinner than three skin depths. The closed forms are less accurate there."
        )
        notices.append(Notice("material-band", message, "warning"))
    if not fit.band_hz[0] <= fit.at_hz <= fit.band_hz[1]:
        message = (
            f"Dk and Df at {format_frequency(fit.at_hz)} are extrapolated by the wideband Debye model from "
            f"the fitted band, {band}."
        )
        notices.append(Notice("material-extrapolated", message))
    if isinstance(fit.line, Coplanar):
        message = (
            "Dk from a coplanar line can be several per cent from that of a microstrip on the board. It "
            "rests on a rough correction for the copper's thickness, and vias are not modelled."
        )
        notices.append(Notice("material-coplanar", message, "warning"))
    rougher = replace(fit.line, roughness_m=fit.line.roughness_m + ROUGHNESS_STEP_M)
    message = (
        f"Copper roughness is an input that trades against Df: with {format_length(ROUGHNESS_STEP_M)} more, "
        f"Df would be {_fit(rougher, fit.f_hz, fit.measured_gamma_per_m).df:.4f} in place of {fit.df:.4f}."
    )
    return [*notices, Notice("material-roughness", message)]
