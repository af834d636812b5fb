"""The laminate's Dk and Df from an extraction, and the words for them."""

from zc_core.charts.headline import headline
from zc_core.charts.view import View
from zc_core.common.notices import InputError
from zc_core.exports.material.fit import MaterialFit, fit_material
from zc_core.extraction import Extraction
from zc_core.models.cross_section import CrossSection


def material_of(result: Extraction, cross_section: CrossSection, at_hz: float) -> MaterialFit:
    check_single_line(result)
    line = result.chosen
    return fit_material(cross_section.line(), line.f_hz, line.gamma_per_m, line.gamma_trusted, at_hz)


def check_single_line(result: Extraction) -> None:
    if result.measurement.mode:
        raise InputError(
            "Dk and Df are fitted with models of a single line, and these files hold a coupled pair. "
            "Measure single lines on the same layer."
        )
    if result.includes_connectors:
        raise InputError(
            "One line's delay and loss include its connectors, so Dk and Df cannot be found. Add a second "
            "length."
        )


def material_texts(result: Extraction, fit: MaterialFit) -> dict[str, str]:
    """The fitted substrate, and the Zc that its geometry predicts beside the measured one."""
    found = headline(result.chosen, fit.at_hz)
    f_hz = found.f_hz if found else fit.at_hz
    return {
        "Dk": f"{fit.dk:.2f}",
        "Df": f"{fit.df:.4f}",
        "Zc from the geometry": f"{fit.line.calculator_zc_ohm([f_hz])[0]:.1f} Ω",
        "Zc measured": found.texts(View())["Zc"] if found else "withheld",
        "Residual of ε_eff, loss": f"{fit.eps_eff_rms_percent:.2f} %, {fit.loss_rms_percent:.0f} %",
    }
