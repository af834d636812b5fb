"""What an engineer takes away from a result. The app and the command both call these."""

import numpy as np

from zc_core.extraction import Estimate, Result
from zc_core.models.cross_section import CrossSection
from zc_core.models.material import MaterialFit, fit_material
from zc_core.notices import InputError
from zc_core.output.headline import METHOD_WORDS, share
from zc_core.output.line_file import line_touchstone
from zc_core.output.w_element import WElement, fit_w_element
from zc_core.units import format_band


def table_csv(result: Result, details: bool = False) -> str:
    return result.to_frame(details).to_csv(index=False, lineterminator="\n")


def material(result: Result, cross_section: CrossSection, at_hz: float) -> MaterialFit:
    check_single_line(result)
    line = result.chosen
    return fit_material(cross_section.line(), line.f_hz, line.gamma_per_m, line.gamma_trusted, at_hz)


def check_single_line(result: Result) -> None:
    if result.measurement.mode:
        raise InputError(
            "Dk and Df are fitted with models of a single line, and these files hold a coupled pair. "
            "Measure single lines on the same layer."
        )


def line_s2p(result: Result, length_m: float) -> str:
    line, measurement = with_zc(result), result.measurement
    comments = [f"From {', '.join(measurement.names)}, by {METHOD_WORDS[line.method]}."]
    if measurement.mode:
        comments.append(f"The {measurement.mode} mode of a coupled pair.")
    return line_touchstone(
        line.f_hz, line.gamma_per_m, line.zc_ohm, line.trusted, length_m, measurement.reference_ohm, comments
    )


def line_coverage(result: Result) -> str:
    """In words, since it may be much less than the sweep."""
    line = with_zc(result)
    first, last = np.flatnonzero(line.trusted)[[0, -1]]
    bridged = 1 - line.trusted[first : last + 1].mean()
    return f"The line's file covers {format_band(line.f_hz[first], line.f_hz[last])}" + (
        f"; {share(bridged)} of that is masked, and is interpolated." if bridged else "."
    )


def w_element(result: Result) -> WElement:
    line = with_zc(result)
    return fit_w_element(line.f_hz, line.gamma_per_m, line.zc_ohm, line.trusted)


def with_zc(result: Result) -> Estimate:
    if not result.chosen.trusted.any():
        remedy = "Remove or narrow a mask" if result.settings.masks_hz else "The notices say why"
        raise InputError(f"A line model needs Zc, and no value of it is trusted. {remedy}.")
    return result.chosen
