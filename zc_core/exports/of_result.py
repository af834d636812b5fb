"""What an engineer takes away from a result. The app and the command both call these."""

import numpy as np

from zc_core.charts import method_words, reference_words, share
from zc_core.common.notices import InputError
from zc_core.common.units import format_band
from zc_core.common.version import VERSION
from zc_core.exports.deembedding import Device, Launch, board_of, deembed, find_launch
from zc_core.exports.headers import touchstone
from zc_core.exports.line_file import BareLine, bare_line
from zc_core.exports.naming import model_name, result_name, sharing_note
from zc_core.exports.spice import DEFAULT_NAME, Subcircuit, fit_subcircuit
from zc_core.exports.w_element import DEFAULT_CARD_NAME, WElement, fit_w_element
from zc_core.extraction import Estimate, Extraction
from zc_core.reading import Reading


def table_csv(result: Extraction, details: bool = False) -> str:
    return result.to_frame(details).to_csv(index=False, lineterminator="\n")


def origin(result: Extraction, name: str | None = None) -> list[str]:
    """What every exported file says of where it came from. `name` is the user's, here and below."""
    measurement = result.measurement
    notes = [
        f"{result_name(measurement.names, name)}: from {', '.join(measurement.names)}, by "
        f"{method_words(result, result.chosen.method)}.",
        f"Their reference impedance: {reference_words(result)}.",
        *(notice.message for notice in result.notices if notice.code == "what-if"),
    ]
    notes += [f"The {measurement.mode} mode of a coupled pair."] if measurement.mode else []
    notes += ["From one line: its delay and loss include the connectors."] * result.includes_connectors
    doubts = dict.fromkeys(notice.code for notice in result.notices if notice.level == "warning")
    return notes + ([f"That extraction has warnings: {', '.join(doubts)}."] if doubts else [])


def line(result: Extraction) -> BareLine:
    found = with_zc(result)
    return bare_line(found.f_hz, found.gamma_per_m, found.zc_ohm, found.trusted)


def line_s2p(result: Extraction, length_m: float, name: str | None = None) -> str:
    return line(result).touchstone(length_m, result.measurement.reference_ohm, origin(result, name))


def line_coverage(result: Extraction) -> str:
    """In words, since it may be much less than the sweep."""
    line = with_zc(result)
    first, last = np.flatnonzero(line.trusted)[[0, -1]]
    bridged = 1 - line.trusted[first : last + 1].mean()
    return f"The line's file covers {format_band(line.f_hz[first], line.f_hz[last])}" + (
        f"; {share(bridged)} of that is masked, and is interpolated." if bridged else "."
    )


def subcircuit(result: Extraction, length_m: float) -> Subcircuit:
    return fit_subcircuit(line(result), length_m, result.measurement.reference_ohm)


def subcircuit_text(result: Extraction, circuit: Subcircuit, name: str | None = None) -> str:
    model = model_name(name, DEFAULT_NAME)
    return circuit.text([*origin(result, name), sharing_note(model, bool(name))], model)


def launch_s2p(result: Extraction, found: Launch, name: str | None = None) -> str:
    header = [f"Zc Lab {VERSION}. {found.describe()}", *(notice.message for notice in found.notices)]
    return touchstone(found.network(), header, origin(result, name))


def device(result: Extraction, reading: Reading) -> Device:
    if result.measurement.predicted:
        raise InputError("A prediction cannot de-embed a measured device. Use the boards' true lengths.")
    found = find_launch(result)
    return deembed(found, board_of(reading, result, found.band_hz))


def device_touchstone(result: Extraction, found: Device, name: str | None = None) -> str:
    notes = [found.describe(), *(notice.message for notice in found.notices), *origin(result, name)]
    return touchstone(found.after, [f"Zc Lab {VERSION}: a device without its launches."], notes)


def w_element_of(result: Extraction) -> WElement:
    line = with_zc(result)
    return fit_w_element(line.f_hz, line.gamma_per_m, line.zc_ohm, line.trusted)


def w_element_card(
    result: Extraction, element: WElement, length_m: float | None, name: str | None = None
) -> str:
    model = model_name(name, DEFAULT_CARD_NAME)
    notes = [*origin(result, name), sharing_note(model, bool(name))]
    return element.card(model, notes, length_m or max(result.settings.lengths_m))


def with_zc(result: Extraction) -> Estimate:
    if not result.chosen.trusted.any():
        causes = [notice.message for notice in result.notices if notice.level == "warning"]
        remedy = "Remove or narrow a mask." if result.settings.masks_hz or not causes else " ".join(causes)
        raise InputError(f"A line model needs Zc, and it is masked at every frequency. {remedy}")
    return result.chosen
