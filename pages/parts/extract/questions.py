"""What the files leave open, and only their owner knows."""

from typing import Any

import streamlit as st

from pages.parts.text import plain, show_error
from pages.parts.widgets import bound, quantity
from zc_core.common.measurement import Measurement
from zc_core.common.notices import InputError
from zc_core.reading import Question, describe_paths, parse_paths
from zc_core.workspace import Workspace

MISTYPED = "mistyped_paths"
REFERENCE_SETTINGS = ("reference_ohm", "port_impedance_ohm")


def is_asked(space: Workspace, *settings: str) -> bool:
    return any(question.setting in settings for question in space.questions)


def ask_questions(space: Workspace) -> None:
    """A question stays once it is answered, so that the answer can be changed."""
    for question in space.questions:
        about_reference = question.setting in REFERENCE_SETTINGS
        given = _stated_ohm(space) if about_reference else getattr(space.settings, question.setting)
        with st.container(border=True, gap="xsmall"):
            if question.required and given is None:
                st.markdown(f":orange-badge[Needs an answer] :small[{plain(question.text)}]")
            else:
                st.caption(plain(question.text))
            if question.setting == "through_paths":
                choose_paths(space, question.choices)
            elif not about_reference:
                _pick(space, question, "Unit of the frequencies", given)
            elif question.choices:
                _pick(space, question, "Reference impedance", given)
            else:
                _type_reference(space, question.setting)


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
        placeholder="not stated" if is_asked(space, setting) else "as the files say",
        help="What each port's data really refer to, such as 75 Ω behind matching pads or 100 Ω behind "
        "baluns. Zc scales with it.",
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
