"""What an engineer takes away from a result. The app and the command both call these."""

import numpy as np

from zc_core.deembedding import Device, Launch, board_of, deembed, find_launch
from zc_core.extraction import Estimate, Result
from zc_core.models.cross_section import CrossSection
from zc_core.models.material import MaterialFit, fit_material
from zc_core.notices import InputError
from zc_core.output.headers import touchstone
from zc_core.output.headline import method_words, share
from zc_core.output.line_file import BareLine, bare_line
from zc_core.output.w_element import WElement, fit_w_element
from zc_core.reading import Reading
from zc_core.spice import Subcircuit, fit_subcircuit
from zc_core.units import format_band
from zc_core.version import VERSION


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
    if result.includes_connectors:
        raise InputError(
            "One line's delay and loss include its connectors, so Dk and Df cannot be found. Add a second "
            "length."
        )


def origin(result: Result) -> list[str]:
    """What every exported file says of where it came from."""
    measurement = result.measurement
    notes = [f"From {', '.join(measurement.names)}, by {method_words(result, result.chosen.method)}."]
    notes += [f"The {measurement.mode} mode of a coupled pair."] if measurement.mode else []
    notes += ["From one line: its delay and loss include the connectors."] * result.includes_connectors
    doubts = dict.fromkeys(notice.code for notice in result.notices if notice.level == "warning")
    return notes + ([f"That extraction has warnings: {', '.join(doubts)}."] if doubts else [])


def line(result: Result) -> BareLine:
    found = with_zc(result)
    return bare_line(found.f_hz, found.gamma_per_m, found.zc_ohm, found.trusted)


def line_s2p(result: Result, length_m: float) -> str:
    return line(result).touchstone(length_m, result.measurement.reference_ohm, origin(result))


def line_coverage(result: Result) -> str:
    """In words, since it may be much less than the sweep."""
    line = with_zc(result)
    first, last = np.flatnonzero(line.trusted)[[0, -1]]
    bridged = 1 - line.trusted[first : last + 1].mean()
    return f"The line's file covers {format_band(line.f_hz[first], line.f_hz[last])}" + (
        f"; {share(bridged)} of that is masked, and is interpolated." if bridged else "."
    )


def subcircuit(result: Result, length_m: float) -> Subcircuit:
    return fit_subcircuit(line(result), length_m, result.measurement.reference_ohm)


def launch_s2p(result: Result, found: Launch) -> str:
    header = [f"Zc Lab {VERSION}. {found.describe()}", *(notice.message for notice in found.notices)]
    return touchstone(found.network(), header, origin(result))


def device(result: Result, reading: Reading) -> Device:
    found = find_launch(result)
    return deembed(found, board_of(reading, result, found.band_hz))


def device_touchstone(result: Result, found: Device) -> str:
    notes = [found.describe(), *(notice.message for notice in found.notices), *origin(result)]
    return touchstone(found.after, [f"Zc Lab {VERSION}: a device without its launches."], notes)


def w_element(result: Result) -> WElement:
    line = with_zc(result)
    return fit_w_element(line.f_hz, line.gamma_per_m, line.zc_ohm, line.trusted)


def w_element_card(result: Result, element: WElement, length_m: float | None) -> str:
    return element.card(notes=origin(result), length_m=length_m or max(result.settings.lengths_m))


def with_zc(result: Result) -> Estimate:
    if not result.chosen.trusted.any():
        causes = [notice.message for notice in result.notices if notice.level == "warning"]
        remedy = "Remove or narrow a mask." if result.settings.masks_hz or not causes else " ".join(causes)
        raise InputError(f"A line model needs Zc, and no value of it is trusted. {remedy}")
    return result.chosen
