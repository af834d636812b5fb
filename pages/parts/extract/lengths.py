"""Each line's length, by slider and by exact entry."""

import math

import streamlit as st

from pages.parts.extract.files import file_row
from pages.parts.live import Scale, slider
from pages.parts.text import plain
from pages.parts.widgets import bound, quantity
from pages.parts.workspace import Line, Workspace
from zc_core.common.units import LENGTH_UNITS_M, format_length, tidy
from zc_core.extraction import MAX_LENGTH_M

# The slider's range until a length is known, in the chosen unit.
FIRST_SPAN = {"µm": 10_000, "mm": 200, "cm": 50, "m": 10, "mil": 10_000, "in": 20}
# The range ends this far beyond the longest line. Much further, the wave would outrun light.
ROOM = 1.3


def choose_lengths(space: Workspace) -> None:
    def set_unit(unit: str) -> None:
        space.show(length_unit=unit)
        space.slider_span_m = None

    unit = space.view.length_unit
    with st.container(horizontal=True, vertical_alignment="center", wrap=False, key="lengths_heading"):
        st.subheader("Lengths", anchor=False, help="Of the uniform line alone, without its connectors.")
        if moved := [format_length(line.loaded_length_m or 0, unit) for line in space.lines if line.moved]:
            st.button(
                "Go back",
                key="reset_lengths",
                icon=":material/undo:",
                type="tertiary",
                on_click=space.reset_lengths,
                help=f"To what was loaded: {' and '.join(moved)}. The dotted curve shows what that gave.",
            )
        bound(
            st.selectbox,
            "Unit of length",
            "length_unit",
            space.view.length_unit,
            set_unit,
            options=list(LENGTH_UNITS_M),
            label_visibility="collapsed",
            width=96,
        )
    unit_m = LENGTH_UNITS_M[space.view.length_unit]
    longest = max((line.length_m or 0 for line in space.lines), default=0) / unit_m
    # The range stays put while a slider is dragged, and grows when one reaches its end.
    if space.slider_span_m is None or longest >= tidy(space.slider_span_m / unit_m):
        space.slider_span_m = unit_m * (float(f"{ROOM * longest:.2g}") or FIRST_SPAN[unit])
    for number, line in enumerate(space.lines, start=1):
        with st.container(gap="xxsmall"):
            file_row(space, line)
            if line.reading:
                _length(space, line, f"Length {number}", tidy(space.slider_span_m / unit_m))
    if space.removed:
        label = f"Put back {plain(space.removed[1].file.name)}"
        st.button(label, key="restore", icon=":material/undo:", on_click=space.restore)


def _length(space: Workspace, line: Line, label: str, span: float) -> None:
    unit, unit_m = space.view.length_unit, LENGTH_UNITS_M[space.view.length_unit]
    scale = Scale.of_length(span, unit)

    def slide(length: float) -> None:
        line.length_m, line.guessed = tidy(min(length * unit_m, MAX_LENGTH_M)), False

    def enter(length_m: float | None) -> None:
        line.length_m, line.guessed, space.slider_span_m = length_m, False, None

    with st.container(horizontal=True, vertical_alignment="center", wrap=False):
        length = tidy((line.length_m or 0) / unit_m)
        slider(f"{label} slider", f"length_slider_{line.key}", length, slide, scale, labelled=False)
        quantity(
            f"{label} ({unit})",
            f"length_entry_{line.key}",
            line.length_m,
            unit_m,
            enter,
            max_value=math.floor(MAX_LENGTH_M / unit_m) * 1.0,
            step=scale.step,
            placeholder=unit,
            label_visibility="collapsed",
            width=96,
        )
