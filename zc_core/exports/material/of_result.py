"""The laminate's Dk and Df from an extraction, and the words for them."""

from dataclasses import replace

import numpy as np

from zc_core.charts import View, headline, with_interval
from zc_core.common.notices import InputError, Notice
from zc_core.common.units import format_band, format_frequency
from zc_core.exports.material.fit import MaterialFit, fit_material
from zc_core.extraction import Extraction, combined
from zc_core.models import CrossSection

PREDICTED = Notice(
    "material-predicted",
    "Dk and Df are fitted to the boards of a what-if, so they show only how well those lengths would measure "
    "the laminate. Quote the values that the true lengths give.",
    "warning",
)


def material_of(result: Extraction, cross_section: CrossSection, at_hz: float) -> MaterialFit:
    check_single_line(result)
    line = result.chosen
    alpha_u95, beta_u95 = (
        combined(line.alpha_budget_np_per_m),
        combined(line.beta_budget) * line.gamma_per_m.imag,
    )
    with np.errstate(invalid="ignore"):  # a masked point's interval may be infinite
        gamma_u95 = alpha_u95 + 1j * beta_u95
    fit = fit_material(
        cross_section.line(),
        line.f_hz,
        line.gamma_per_m,
        line.gamma_trusted,
        at_hz,
        gamma_u95_per_m=gamma_u95,
        roughness_given=cross_section.roughness_m is not None,
    )
    return replace(fit, notices=(PREDICTED, *fit.notices)) if result.measurement.predicted else fit


def check_single_line(result: Extraction) -> None:
    if result.measurement.mode:
        raise InputError(
            "Dk and Df are fitted with models of a single line, and these files hold a coupled pair. "
            "Measure single lines on the same layer."
        )
    if result.includes_connectors:
        raise InputError(
            "One line's delay and loss include its connectors, so Dk and Df cannot be found. Add a second "
            "length or, if the file holds the line alone, say that it has no connectors."
        )


def material_texts(result: Extraction, fit: MaterialFit) -> dict[str, str]:
    """The fitted substrate, and the Zc that its geometry predicts beside the measured one."""
    found = headline(result.chosen, fit.at_hz)
    f_hz = found.f_hz if found else fit.at_hz
    predicted = result.measurement.predicted
    return {
        "Dk predicted" if predicted else "Dk": with_interval(fit.dk, fit.dk_u95),
        "Df predicted" if predicted else "Df": with_interval(fit.df, fit.df_u95),
        "Zc from the geometry": f"{fit.line.calculator_zc_ohm([f_hz])[0]:.1f} Ω",
        "Zc predicted" if predicted else "Zc measured": found.texts(View())["Zc"] if found else "withheld",
        "Residual of ε_eff, loss": f"{fit.eps_eff_rms_percent:.2f} %, {fit.loss_rms_percent:.0f} %",
    }


def material_caption(fit: MaterialFit) -> str:
    """Where the values hold, what their intervals leave out, and how the loss divides."""
    shares = {name: f"{100 * share:.0f} %" for name, share in fit.loss_shares.items()}
    divided_hz = float(np.clip(fit.at_hz, *fit.band_hz))
    return (
        f"Dk and Df at {format_frequency(fit.at_hz)}, fitted to γ from {format_band(*fit.band_hz)}. Their "
        f"95 % intervals take the dimensions as exact. At {format_frequency(divided_hz)}, smooth copper "
        f"causes about {shares['copper']} of the loss, its roughness {shares['roughness']} and the "
        f"dielectric {shares['dielectric']}."
    )
