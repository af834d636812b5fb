"""Widgets that show a value kept elsewhere, and charts."""

import math
from collections.abc import Callable, Mapping, Sequence
from typing import Any

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from pages.parts.internals import state_of
from pages.parts.live import chart as chart
from pages.parts.text import plain, show_error
from zc_core.common.notices import InputError
from zc_core.common.units import tidy


def bound(
    widget: Callable[..., Any], label: str, key: str, value: Any, store: Callable[[Any], None], **options: Any
) -> None:
    """Show `value`, and hand the user's change to `store` before the page runs again.

    The value lives in the workspace, so it outlasts the widget, and two widgets can share it.
    """
    # A slider whose range changes is a new widget to Streamlit, and starts from its lower end.
    scale = [options.get(name) for name in ("min_value", "max_value", "step")]
    scales = st.session_state.setdefault("scales", {})
    if key not in st.session_state or st.session_state[key] != value or scales.get(key) != scale:
        st.session_state[key], scales[key] = value, scale
    widget(label, key=key, on_change=lambda: store(state_of(key)), **options)


def quantity(
    label: str, key: str, value: float | None, unit: float, store: Callable[[Any], None], **options: Any
) -> None:
    """An exact entry, in multiples of `unit`, of a value that is kept in SI and may be empty."""
    options = {"min_value": 0.0, "format": "%g", **options}
    shown = None if value is None else _legible(tidy(value / unit))
    if shown is not None:
        options["min_value"] = min(options["min_value"], shown)
        options["max_value"] = max(options.get("max_value", 1e9), shown)

    def entry(label: str, **settings: Any) -> None:
        st.number_input(label, value=None, **settings)

    bound(entry, label, key, shown, lambda new: store(None if new is None else tidy(new * unit)), **options)


def _legible(number: float) -> float:
    """A number that was typed keeps its digits. One that a change of unit has made endless gets five."""
    return number if number == float(f"{number:.9g}") else float(f"{number:.5g}")


def remove_button(what: str, key: str, remove: Callable[[], None]) -> None:
    """A cross, whose name for a screen reader says what it removes."""
    label = f"Remove {plain(what)}"
    st.button(
        label, key=f"remove_{key}", icon=":material/close:", type="tertiary", on_click=remove, help=label
    )


def choice(label: str, options: Sequence[str], key: str, shown: Callable[[str], str] = str) -> str:
    chosen = st.segmented_control(
        label,
        options,
        default=options[0],
        required=True,
        key=key,
        format_func=shown,
        label_visibility="collapsed",
        persist_state="session",
    )
    return chosen or options[0]


def lazy_tabs(tabs: Mapping[str, Callable[..., None]], key: str, *arguments: Any) -> None:
    """Only the open tab runs. What it refuses is shown inside it."""
    for tab, draw in zip(st.tabs(list(tabs), key=key, on_change="rerun"), tabs.values(), strict=True):
        if tab.open:
            with tab:
                try:
                    draw(*arguments)
                except InputError as error:
                    show_error(error)


def round_up(value: float) -> float:
    """The next of 1, 2, 5, 10, 20, …"""
    decade = 10.0 ** math.floor(math.log10(value))
    return tidy(next(step for step in (1, 2, 5, 10) if tidy(step * decade) >= tidy(value)) * decade)


def metrics(texts: dict[str, str], helps: Mapping[str, str | None] | None = None) -> DeltaGenerator:
    """A row of figures that wraps on a narrow screen. More may be added to it."""
    row = st.container(horizontal=True, gap="medium")
    for name, text in texts.items():
        row.metric(name, text, help=(helps or {}).get(name), width="content")
    return row
