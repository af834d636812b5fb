"""The tabs that take the result to work: a tolerance, the material, and files."""

import math
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any
from weakref import WeakKeyDictionary

import streamlit as st

from pages.parts.extract.answer import quoted_hz
from pages.parts.extract.downloads import download
from pages.parts.text import plain, show_error, show_notices
from pages.parts.widgets import bound, chart, metrics, quantity
from pages.parts.workspace import Workspace
from zc_core.charts.headline import line_readings
from zc_core.common.notices import InputError
from zc_core.common.units import (
    FREQUENCY_UNITS_HZ,
    LENGTH_UNITS_M,
    format_band,
    format_frequency,
    frequency_unit,
)
from zc_core.exports import of_result as exports
from zc_core.exports.material.figure import material_figure
from zc_core.exports.material.of_result import check_single_line, material_of, material_texts
from zc_core.exports.spice import Subcircuit
from zc_core.exports.verdict import verdict_on
from zc_core.exports.verdict_figure import tolerance_figure
from zc_core.extraction import Band, Extraction
from zc_core.models.cross_section import KINDS, CrossSection, dimension_name
from zc_core.project.archive import SUFFIX, check_size, save_project
from zc_core.project.tolerance import Tolerance

JUDGES = {"zc": "Zc", "tdr": "TDR reading"}
DIMENSION_HELP = {
    "width_m": "Of the signal strip.",
    "height_m": "Of the substrate. For stripline, from plane to plane.",
    "thickness_m": "Of the copper. One ounce is 35 µm.",
    "gap_m": "From the strip to the ground beside it.",
    "inner_diameter_m": "Of the centre conductor.",
    "outer_diameter_m": "Inside the shield.",
    "roughness_m": "The copper's rms roughness. More of it gives a lower Df.",
}
# A fit takes a few tenths of a second, so the last one is kept for as long as its result lives.
_subcircuits: WeakKeyDictionary[Extraction, Subcircuit] = WeakKeyDictionary()


def tolerance(space: Workspace, result: Extraction) -> None:
    target = space.tolerance

    def set_target(ohms: float | None) -> None:
        space.tolerance = replace(space.tolerance or Tolerance(ohms), target_ohm=ohms) if ohms else None

    def change(**fields: Any) -> None:
        space.tolerance = space.tolerance and replace(space.tolerance, **fields)

    with st.container(horizontal=True):
        help_text = "The impedance that the line was ordered to have."
        ohms = target.target_ohm if target else None
        quantity(
            "Target (Ω)",
            "target",
            ohms,
            1.0,
            set_target,
            step=1.0,
            placeholder="such as 50",
            help=help_text,
            width=170,
        )
        if target is None:
            st.info("Give a target to get pass, fail or too close to call, judged with the 95 % interval.")
            return
        quantity(
            "Tolerance (± %)",
            "target_percent",
            target.percent,
            1.0,
            lambda percent: change(percent=percent or 10.0),
            min_value=0.01,
            max_value=99.0,
            step=1.0,
            help="Board makers usually hold ± 10 %.",
            width=170,
        )
        bound(
            st.selectbox,
            "Judge by",
            "target_judge",
            target.judge,
            lambda judge: change(judge=judge),
            options=list(JUDGES),
            format_func=JUDGES.get,
            help="Zc with its interval at every frequency, or each board's TDR reading, as board shops do.",
            width=170,
        )
        if target.judge == "zc":
            _band(target.band_over(result.chosen), lambda band: change(band_hz=band))
    verdict = verdict_on(result, target)
    {"pass": st.success, "fail": st.error}.get(verdict.outcome, st.warning)(plain(verdict.message))
    if target.judge == "zc":
        figure = tolerance_figure(result, target, space.view, 300)
        chart(figure, "tolerance_chart", "Zc between its limits")
    readings = line_readings(result, quoted_hz(space, result))
    st.table([{name: plain(text) for name, text in each.texts().items()} for each in readings])


def _band(band_hz: Band, store: Callable[[Band | None], None]) -> None:
    """An edge that passes the other takes it along. Clearing one brings back the default band."""
    unit = frequency_unit(band_hz[1])

    def move(edge: int, f_hz: float | None) -> None:
        if f_hz is None:
            store(None)
        else:
            store((min(f_hz, band_hz[0]), f_hz) if edge else (f_hz, max(f_hz, band_hz[1])))

    for edge, name in enumerate(("From", "To")):
        quantity(
            f"{name} ({unit})",
            f"target_{name}",
            band_hz[edge],
            FREQUENCY_UNITS_HZ[unit],
            partial(move, edge),
            step=1.0,
            help="Where the target holds. On any line, resistance lifts Zc at low frequencies.",
            width=170,
        )


def material(space: Workspace, result: Extraction) -> None:
    check_single_line(result)
    shape = space.cross_section or CrossSection()
    unit = {"µm": "µm", "mil": "mil", "in": "mil"}.get(space.view.length_unit, "mm")

    def change(field: str, value: Any) -> None:
        value = (value or 0.0) if field == "roughness_m" else value
        space.cross_section = replace(space.cross_section or CrossSection(), **{field: value})

    with st.container(horizontal=True):
        bound(
            st.selectbox,
            "Kind of line",
            "line_kind",
            shape.kind,
            partial(change, "kind"),
            options=list(KINDS),
            format_func=lambda kind: kind.capitalize().replace("-", " "),
            help="The cross-section whose Dk and Df are fitted to the measured γ.",
            width=200,
        )
        for field in (*shape.dimensions, "roughness_m"):
            own = "µm" if field in ("thickness_m", "roughness_m") else unit
            label, size_m = f"{dimension_name(field).capitalize()} ({own})", getattr(shape, field)
            options = {"step": 0.1, "help": DIMENSION_HELP[field], "width": 150}
            quantity(label, f"shape_{field}", size_m, LENGTH_UNITS_M[own], partial(change, field), **options)
    if shape.missing:
        st.info(f"Give the {' and '.join(shape.missing)} to fit the substrate's Dk and Df.")
        return
    fit = material_of(result, shape, quoted_hz(space, result))
    metrics(material_texts(result, fit))
    st.caption(
        f"At {format_frequency(fit.at_hz)}, fitted to γ alone from {format_band(*fit.band_hz)}. Copper "
        "roughness is an input, and trades against Df."
    )
    show_notices(fit.notices)
    chart(
        material_figure(result, fit, space.view),
        "material_chart",
        "The fitted model beside the measurement",
    )


def export(space: Workspace, result: Extraction) -> None:
    project = space.project()

    def report() -> str:
        from zc_core.exports.report import report_html

        return report_html(project, result)

    first, second = st.columns(2, border=True)
    with first:
        st.subheader("Report", anchor=False)
        st.caption(
            "One HTML file with the inputs, settings, notices and charts. It opens offline and prints."
        )
        download("Download report", report, "zc-report.html", "text/html")
    with second:
        st.subheader("Project", anchor=False)
        st.caption("The original files and every setting. Drop it on this page, or give it to `zc extract`.")
        try:
            check_size(project)
            download("Save project", lambda: save_project(project), f"project{SUFFIX}", "application/zip")
        except InputError as error:
            show_error(error)
    _line(space, result)


def _line(space: Workspace, result: Extraction) -> None:
    coverage, unit = exports.line_coverage(result), space.view.length_unit
    length_m = space.line_length_m or max(result.settings.lengths_m)
    with st.container(border=True):
        with st.container(horizontal=True, vertical_alignment="bottom", gap="medium"):
            st.subheader("The line alone, at any length", anchor=False, width="content")
            quantity(
                f"Length of the line ({unit})",
                "line_length",
                length_m,
                LENGTH_UNITS_M[unit],
                lambda new_m: setattr(space, "line_length_m", new_m or None),
                step=10.0 ** math.floor(math.log10(length_m / LENGTH_UNITS_M[unit] / 2)),
                help="Any length; it need not be one that you measured.",
                width=190,
            )
        touchstone, spice, hspice = st.columns(3)
        with touchstone:
            download("Download line", lambda: exports.line_s2p(result, length_m), "line.s2p")
            st.caption(f"**Touchstone.** {plain(coverage)}")
        for column, show in ((spice, _subcircuit), (hspice, _w_element)):
            with column:
                try:
                    show(result, length_m)
                except InputError as error:
                    show_error(error)


def _subcircuit(result: Extraction, length_m: float) -> None:
    circuit = _subcircuits.get(result)
    if circuit is None or circuit.length_m != length_m:
        with st.spinner("Fitting the subcircuit…"):
            circuit = _subcircuits[result] = exports.subcircuit(result, length_m)
    text = circuit.text(exports.origin(result))
    download("Download subcircuit", lambda: text, "zc_line.cir")
    st.caption(f"**For ngspice and LTspice.** {plain(circuit.describe())}")
    show_notices(circuit.notices)


def _w_element(result: Extraction, length_m: float) -> None:
    element = exports.w_element(result)
    download("Download W-element", lambda: exports.w_element_card(result, element, length_m), "line.sp")
    st.caption(f"**For HSPICE**, in which it has not been run. {plain(element.describe_errors())}")
