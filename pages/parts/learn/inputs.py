"""The choice of step, and a step's controls."""

from functools import partial
from pathlib import Path
from typing import Any

import streamlit as st

from pages.parts.frame import PAGES
from pages.parts.learn.place import Place
from pages.parts.live import Scale, slider
from pages.parts.scripts import run_script
from pages.parts.widgets import bound
from zc_core.lessons import FIRST_STEP, LAST_STEP, STEPS, Choice, Control

KEYS = Path(__file__).with_name("keys.js")


def choose_step(place: Place) -> None:
    run_script(KEYS, None)
    with st.container(horizontal=True, vertical_alignment="center", horizontal_alignment="distribute"):
        bound(
            st.segmented_control,
            "Step",
            "learn_step",
            place.number,
            place.go_to,
            options=list(STEPS),
            format_func=lambda number: f"**{number}** {STEPS[number].short_title}",
            required=True,
            wrap=True,
            label_visibility="collapsed",
        )
        with st.container(horizontal=True, width="content", vertical_alignment="center"):
            _reset(place)
            _turn(place, "Previous", "PageUp", -1, disabled=place.number == FIRST_STEP)
            if place.number < LAST_STEP:
                _turn(place, "Next", "PageDown", 1, type="primary")
            elif st.button("On to Extract", key="learn_extract", type="primary"):
                st.switch_page(PAGES / "extract.py")


def choose_case(place: Place, choice: Choice) -> None:
    _control(place, choice, label_visibility="collapsed", wrap=True)


def choose_values(place: Place) -> None:
    controls = place.step.controls_over_chart(place.values)
    columns = st.container(key="learn_controls").columns(len(controls), gap="medium")
    for column, control in zip(columns, controls, strict=True):
        with column:
            _control(place, control)


def _turn(place: Place, label: str, shortcut: str, steps: int, **look: Any) -> None:
    """The button shows its shortcut, which `keys.js` serves."""
    st.button(
        label, key=f"learn_{label.lower()}", shortcut=shortcut, on_click=place.turn, args=(steps,), **look
    )


def _reset(place: Place) -> None:
    st.button(
        "Reset",
        key="learn_reset",
        icon=":material/restart_alt:",
        type="tertiary",
        disabled=place.values == place.step.defaults,
        on_click=place.reset,
        help="Put this step's controls back where they started.",
    )


def _control(place: Place, control: Control, **look: Any) -> None:
    value = place.values[control.name]
    key, store = f"learn_{place.number}_{control.name}", partial(place.change, place.number, control.name)
    if isinstance(control, Choice):
        options = {"options": list(control.options), "format_func": control.options.get, "required": True}
        bound(st.segmented_control, control.label, key, value, store, help=control.help, **options, **look)
    else:
        scale = Scale(control.low, control.high, control.step, control.unit)
        slider(control.label, key, value, store, scale, help=control.help, empty=control.empty)
