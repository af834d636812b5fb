"""The sidebar: the lot's files, and what is asked of every coupon."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any

import streamlit as st

from pages.parts.uploader import take_uploads
from pages.parts.widgets import bound, quantity
from zc_core.charts import NAMES
from zc_core.exports import LONGEST_NAME
from zc_core.workspace import Lots, LotSpace

SOURCES = {False: "Simulated lot", True: "Your lot"}
JUDGES = {"zc": "Zc", "tdr": "TDR reading"}
MODES = {"differential": "Differential", "common": "Common"}


def choose_files(lots: Lots) -> list[str]:
    """Gives what was wrong with the last upload."""
    choice = st.container(horizontal=True, vertical_alignment="bottom")
    with st.container():
        problems = take_uploads(
            lots,
            "Your coupons: a zip, or the files",
            "Files form a coupon if their names differ only in the length, or if they have a folder of their "
            "own in a zip. A CSV table of coupon, file, length and target can state the pairing instead.",
            key="lot_upload",
        )
    with choice:
        bound(
            st.selectbox,
            "Data",
            # Another widget after each upload: a click that crosses it still carries the earlier choice.
            f"lot_source_{lots.uploads_taken}",
            lots.shows_own,
            partial(setattr, lots, "shows_own"),
            options=list(SOURCES),
            format_func=SOURCES.get,
            help="The simulated lot, or your own. Each keeps its own lengths and limits.",
        )
        if lots.current.uploads:
            st.button(
                "New lot", on_click=lots.own.clear, help="Remove the files. The lengths and limits stay."
            )
    return problems


def choose_recipe(space: LotSpace) -> None:
    def store(name: str, value: Any) -> None:
        space.form = replace(space.form, **{name: value})

    def entry(widget: Callable[..., Any], label: str, name: str, help: str, **options: Any) -> None:
        key = f"lot_{name}_{space.simulated}"
        bound(widget, label, key, getattr(space.form, name), partial(store, name), help=help, **options)

    def text(label: str, name: str, example: str, help: str) -> None:
        entry(st.text_input, label, name, help, placeholder=f"such as {example}", max_chars=500)

    def choice(label: str, name: str, words: dict[Any, str], help: str) -> None:
        entry(st.radio, label, name, help, options=list(words), format_func=words.get, horizontal=True)

    def ohms(label: str, name: str, placeholder: str, help: str) -> None:
        key, value = f"lot_{name}_{space.simulated}", getattr(space.form, name)
        quantity(label, key, value, 1.0, partial(store, name), step=1.0, placeholder=placeholder, help=help)

    text(
        "Lengths of a coupon",
        "lengths",
        "4 in, 8 in",
        "Of the lines, without connectors. With one length, each file is a coupon. Leave this empty if the "
        "files' names or a table give the lengths with their units.",
    )
    text("Frequencies", "frequencies", "4, 8, 16 GHz", "Where the table gives Zc, ε_eff and the loss.")
    with st.container(horizontal=True, wrap=False):
        ohms("Target (Ω)", "target_ohm", "none", "The impedance ordered. A table's targets come first.")
        entry(
            st.number_input,
            "Tolerance (± %)",
            "percent",
            "How far from the target a coupon may lie.",
            min_value=0.1,
            max_value=99.0,
            step=1.0,
            format="%g",
        )
    choice(
        "Judge by",
        "judge",
        JUDGES,
        "Zc at every frequency, or each line's TDR reading, as a board shop does.",
    )
    text("Limit on the loss", "loss_limits", "0.8 dB/in at 8 GHz", "Put a semicolon between several limits.")
    with st.expander("More settings"):
        entry(st.text_input, "Name", "name", "For the report and the downloads.", max_chars=LONGEST_NAME)
        text("Band of the target", "band", "1 to 10 GHz", "By default, wherever Zc is not masked.")
        choice("Method", "method", NAMES, "Point by point is equation 27 of the paper.")
        choice("Mode of pairs", "mode", MODES, "For four-port files of a coupled pair.")
        ohms(
            "Reference impedance (Ω)",
            "reference_ohm",
            "as the files state",
            "What the data really refer to, whatever the files say, as behind a pad or a balun.",
        )
        entry(st.checkbox, "No connectors", "no_connectors", "Bare lines, from a solver or de-embedded.")
