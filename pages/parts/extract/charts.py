"""The tabs that draw the result."""

from collections.abc import Callable
from dataclasses import replace

import streamlit as st

from pages.parts import live
from pages.parts.extract.answer import now
from pages.parts.extract.masks import add_mask
from pages.parts.extract.table import csv_button
from pages.parts.widgets import bound
from pages.parts.workspace import Workspace
from zc_core.charts import figures
from zc_core.charts.chart import Chart, shown_band
from zc_core.charts.view import View
from zc_core.common.units import FREQUENCY_UNITS_HZ, frequency_unit
from zc_core.extraction import Extraction

# A chart fills the window, but the page scrolls before it gets lower than this.
LEAST_HEIGHT_PX = 300
# The method of the answer, and whether equation 27 is drawn beside it.
METHODS = {"Broadband": ("broadband", False), "Equation 27": ("direct", False), "Both": ("broadband", True)}

BOTH_FOR_ONE = "both_for_one_line"

Draw = Callable[[Extraction], live.Drawn]


def show(
    space: Workspace,
    result: Extraction,
    draw: Draw,
    key: str,
    alt: str,
    on_band: Callable[[float, float], None] | None = None,
) -> None:
    """A chart that fills the window and follows the sliders. Its zoom lasts as long as the files."""
    files = str([line.key for line in space.readable])
    live.chart(
        lambda: draw(now(space, result)), key, alt, fill=LEAST_HEIGHT_PX, subject=files, on_band=on_band
    )


def show_maskable(
    space: Workspace, result: Extraction, draw: Draw, key: str, alt: str, note: str = ""
) -> None:
    """A chart over frequency, on which a drag can add a mask, with its tools."""

    def mask(*edges: float) -> None:
        unit_hz = FREQUENCY_UNITS_HZ[frequency_unit(shown_band(result.direct.f_hz, space.view)[1])]
        low, high = (max(float(f"{x * unit_hz:.4g}"), 0.0) for x in edges)
        add_mask(space, (low, high))

    show(space, result, draw, key, alt, mask if st.session_state.get("drag_to_mask") else None)
    toolbar(space, result, note)


def toolbar(space: Workspace, result: Extraction, note: str = "", maskable: bool = True) -> None:
    with st.container(
        horizontal=True, vertical_alignment="center", horizontal_alignment="right", key="tools"
    ):
        if note:
            st.caption(note)
        bound(
            st.toggle,
            "Log frequency",
            "log_axis",
            space.view.log,
            lambda log: space.show(log=log),
            help="A logarithmic axis opens up the low frequencies.",
        )
        if maskable:
            st.toggle(
                "Drag to mask",
                key="drag_to_mask",
                persist_state="session",
                help="Dragging across the chart then adds a mask, instead of zooming.",
            )
        csv_button(space, result)


def has_zc(result: Extraction) -> bool:
    if not result.calibrated:
        st.info("This needs Zc, which these files cannot give. The Propagation tab holds what they can.")
    return result.calibrated


def _view(space: Workspace, result: Extraction) -> View:
    """One line opens without √(B/C) beside its answer, since that one's spikes would fill the chart."""
    if len(result.measurement.names) > 1:
        return space.view
    return replace(space.view, compare=space.view.compare and st.session_state.get(BOTH_FOR_ONE, False))


def _choose_method(space: Workspace, result: Extraction) -> None:
    """The headline, the table and the exports go with it, so that the page gives one answer."""

    def store(name: str) -> None:
        method, compare = METHODS[name]
        space.change(method=method)
        space.show(compare=compare)
        if len(result.measurement.names) == 1:
            st.session_state[BOTH_FOR_ONE] = compare

    both = _view(space, result).compare
    chosen = "Equation 27" if result.chosen is result.direct else "Both" if both else "Broadband"
    direct = figures.names(result)["direct"]
    bound(
        st.segmented_control,
        "Method",
        "method_shown" if direct in METHODS else "method_shown_for_one",
        chosen,
        store,
        options=list(METHODS),
        format_func=lambda name: direct if name == "Equation 27" else name,
        required=True,
        disabled=result.broadband is None,
        label_visibility="collapsed",
    )


def _show_result(
    space: Workspace, result: Extraction, figure: Callable[..., Chart], alt: str, note: str = ""
) -> None:
    view = _view(space, result)
    if not note:
        direct = figures.names(result)["direct"].replace("Equation", "equation")
        strip = f" The strip has the masks of {direct}." if figures.compared(result, view) else ""
        note = f"Tints are 95 % intervals, and grey is masked.{strip}"
    _choose_method(space, result)
    ghost = space.ghost()

    def draw(found: Extraction) -> Chart:
        # A ghost that is there already does for a whole drag, which spares a mask's steps half their work.
        return figure(found, _view(space, found), ghost=ghost or space.ghost())

    show_maskable(space, result, draw, figure.__name__, alt, note)


def impedance(space: Workspace, result: Extraction) -> None:
    if not result.calibrated:
        note = "These files cannot give Zc, so ε_eff and the loss are shown in its place."
        propagation(space, result, note)
        return
    alt = "Real and imaginary Zc against frequency"
    _show_result(space, result, figures.impedance_chart, alt)


def propagation(space: Workspace, result: Extraction, note: str = "") -> None:
    alt = "Effective permittivity and loss against frequency"
    _show_result(space, result, figures.propagation_chart, alt, note)


def rlgc(space: Workspace, result: Extraction) -> None:
    if has_zc(result):
        note = (
            "The total loss is known far better than its split into R and G, which rests on Im Zc. "
            "A negative R or G means that the split is not resolved."
        )
        _show_result(space, result, figures.rlgc_chart, "R, L, G and C against frequency", note)
