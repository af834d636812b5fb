"""What the files leave open, and only their owner knows."""

from functools import partial
from typing import Any, get_args

import streamlit as st

from pages.parts.text import plain, show_error
from pages.parts.widgets import bound, quantity
from zc_core.common.measurement import FrequencyUnit, Measurement
from zc_core.common.notices import InputError
from zc_core.reading import SKIP, Columns, Question, Table, describe_paths, parse_paths
from zc_core.workspace import Workspace

MISTYPED = "mistyped_paths"
REFERENCE_SETTINGS = ("reference_ohm", "port_impedance_ohm")
ENTRIES = ("S11", "S21", "S12", "S22")
COLUMN_NAMES = (
    SKIP,
    *get_args(FrequencyUnit),
    *(f"{entry} {part}" for entry in ENTRIES for part in ("re", "im", "dB", "mag", "deg", "rad")),
    *ENTRIES,
    *("R", "X", "reference"),
)


def is_asked(space: Workspace, *settings: str) -> bool:
    return any(question.setting in settings for question in space.questions)


def ask_questions(space: Workspace) -> None:
    """A question stays once it is answered, so that the answer can be changed."""
    for question in space.questions:
        about_reference = question.setting in REFERENCE_SETTINGS
        given = _stated_ohm(space) if about_reference else getattr(space.settings, question.setting)
        with st.container(border=True, gap="xsmall"):
            if (question.required or question.withholds_zc) and given is None:
                st.markdown(f":orange-badge[Needs an answer] :small[{plain(question.text)}]")
            else:
                st.caption(plain(question.text))
            if question.table:
                _name_columns(space, question.table)
            elif question.setting == "through_paths":
                choose_paths(space, question.choices)
            elif not about_reference:
                _pick(space, question, "Unit of the frequencies", given)
            elif question.choices:
                _pick(space, question, "Reference impedance", given)
            else:
                _ask_reference(space, question)


def choose_reference(space: Workspace, measurement: Measurement | None) -> None:
    """The reference, where it came from, its override and its tolerance.

    Where the files raise the question, the override stands there, with `ask_questions`.
    """
    if measurement:
        shown = f"{measurement.reference_ohm:g} Ω" if measurement.reference_known else "not known"
        st.caption(f"Reference impedance: **{shown}**, {plain(measurement.reference_source)}.")
    if not is_asked(space, *REFERENCE_SETTINGS):
        _type_reference(space, "reference_ohm")
    quantity(
        "Tolerance of the reference (± %)",
        "reference_tolerance",
        space.settings.reference_tolerance_percent,
        1.0,
        lambda percent: space.change(reference_tolerance_percent=percent or 0.0),
        max_value=50.0,
        step=0.1,
        help="How well the calibration's load is known. Zc is never known better than that.",
    )


def _stated_ohm(space: Workspace) -> float | None:
    return space.settings.reference_ohm or space.settings.port_impedance_ohm


def _answer(space: Workspace, setting: str, value: Any) -> None:
    """The two settings of the reference are one answer here, so either replaces the other."""
    cleared = dict.fromkeys(REFERENCE_SETTINGS if setting in REFERENCE_SETTINGS else ())
    space.change(**{**cleared, setting: value})


def _ask_reference(space: Workspace, question: Question) -> None:
    """Where only some of the files ask, the answer is for those, unless the user extends it."""
    for_all = question.setting == "reference_ohm" or space.settings.reference_ohm is not None
    _type_reference(space, "reference_ohm" if for_all else question.setting)
    if question.setting != "reference_ohm" and (ohms := _stated_ohm(space)):
        bound(
            st.checkbox,
            "Also for the files that declare theirs",
            "reference_for_all",
            for_all,
            lambda on: _answer(space, "reference_ohm" if on else question.setting, ohms),
        )


def _type_reference(space: Workspace, setting: str) -> None:
    quantity(
        "Reference impedance (Ω)",
        "reference",
        _stated_ohm(space),
        1.0,
        lambda ohms: _answer(space, setting, ohms),
        min_value=0.01,
        max_value=1e5,
        step=1.0,
        placeholder="not stated",
        help="What each port's data really refer to, such as 75 Ω behind matching pads or 100 Ω behind "
        "baluns. Zc scales with it. Leave it empty to go by the files.",
    )


def _pick(space: Workspace, question: Question, label: str, given: Any) -> None:
    choices = question.choices
    if given is not None and given not in choices.values():  # from a project, or typed for other files
        choices = {**choices, f"{given:g} Ω" if isinstance(given, float) else given: given}
    bound(
        st.radio,
        label,
        f"pick_{question.setting}",
        next((name for name, value in choices.items() if value == given), None),
        lambda name: _answer(space, question.setting, choices.get(name)),
        options=list(choices),
        index=None,
    )


def _name_columns(space: Workspace, table: Table) -> None:
    """A list for each column, under its head and its first value. A usual order fills them all at once."""
    given = space.settings.columns
    names = given if given and len(given) == len(table.heads) else table.placed

    def rename(place: int, name: str | None) -> None:
        space.change(columns=(*names[:place], name or SKIP, *names[place + 1 :]))

    if orders := _usual_orders(names):
        bound(
            st.selectbox,
            "Usual orders",
            "column_order",
            next((title for title, order in orders.items() if order == names), None),
            lambda title: space.change(columns=orders.get(title, names)),
            options=list(orders),
            index=None,
            placeholder="Choose one, or name each below",
        )
    with st.expander("Each column", expanded=True):
        for place, (head, cell, name) in enumerate(zip(table.heads, table.first_row, names, strict=True)):
            bound(
                st.selectbox,
                f"Column {place + 1}: {plain(head)} :gray[{plain(cell)}]",
                f"column_{place}",
                name,
                partial(rename, place),
                options=list(dict.fromkeys([*COLUMN_NAMES, name])),
                accept_new_options=True,
                help=None if place else "You can also type a name, such as S31 re or Sdd21 dB.",
            )


def _usual_orders(names: Columns) -> dict[str, Columns]:
    """The frequency, then two columns for each parameter in Touchstone's order."""
    count, odd = divmod(len(names) - 1, 2)
    if odd or count not in (1, 2, 4):
        return {}
    frequency, entries = "frequency" if names[0] == SKIP else names[0], ENTRIES[:count]
    orders = {
        f"{first}, {second} of {' '.join(entries)}": (
            frequency,
            *(f"{entry} {part}" for entry in entries for part in (first, second)),
        )
        for first, second in (("re", "im"), ("dB", "deg"), ("mag", "deg"))
    }
    return orders | ({"R, X in ohms": (frequency, "R", "X")} if count == 1 else {})


def choose_paths(space: Workspace, choices: dict[str, Any]) -> None:
    """From a list, or typed."""
    given = space.settings.through_paths
    if given and given not in choices.values():
        choices = {**choices, describe_paths(given): given}

    def answer(text: Any) -> None:
        try:
            space.change(
                through_paths=choices.get(text) if text is None or text in choices else parse_paths(text)
            )
        except InputError as error:
            st.session_state[MISTYPED] = str(error)

    bound(
        st.selectbox,
        "Through paths",
        "through_paths",
        next((name for name, paths in choices.items() if paths == given), None),
        answer,
        options=list(choices),
        index=None,
        accept_new_options=True,
        placeholder="Choose, or type 1:2,3:4",
        help="Which ports each trace joins, from the near end to the far end. You can also type them.",
    )
    if MISTYPED in st.session_state:
        show_error(st.session_state.pop(MISTYPED))
