"""The choice of step, and a step's controls."""

from functools import partial

import streamlit as st

from pages.parts.learn.place import Place
from pages.parts.live import Scale, slider
from pages.parts.widgets import bound
from zc_core.lessons.controls import Choice, Control
from zc_core.lessons.course import STEPS

# A slider keeps the focus once it is dragged, and would take these keys as a jump along its scale.
PAGE_KEYS = """<script>
window.learnPageKeys ??= event => {
    const name = { PageUp: "previous", PageDown: "next" }[event.key];
    if (!name || !event.target.closest(".st-key-learn_controls")) return;
    event.preventDefault();
    event.stopImmediatePropagation();
    document.querySelector(`.st-key-learn_${name} button`).click();
};
window.addEventListener("keydown", window.learnPageKeys, true);
</script>"""


def choose_step(place: Place) -> None:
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
            # These are the keys that a presenter's remote sends. The arrows stay with the sliders.
            for label, key, steps in (("Previous", "PageUp", -1), ("Next", "PageDown", 1)):
                st.button(
                    label,
                    key=f"learn_{label.lower()}",
                    shortcut=key,
                    type="primary" if steps > 0 else "secondary",
                    disabled=place.number + steps not in STEPS,
                    on_click=place.turn,
                    args=(steps,),
                )


def choose_values(place: Place) -> None:
    controls = place.step.controls
    columns = st.container(key="learn_controls").columns(len(controls), gap="medium")
    for column, control in zip(columns, controls, strict=True):
        with column:
            _control(place, control)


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


def _control(place: Place, control: Control) -> None:
    value = place.values[control.name]
    key, store = f"learn_{place.number}_{control.name}", partial(place.change, place.number, control.name)
    if isinstance(control, Choice):
        options = {"options": list(control.options), "format_func": control.options.get, "required": True}
        bound(st.segmented_control, control.label, key, value, store, help=control.help, **options)
    else:
        scale = Scale(control.low, control.high, control.step, control.unit)
        slider(control.label, key, value, store, scale, help=control.help)
