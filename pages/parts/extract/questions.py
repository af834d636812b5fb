"""What the files leave open, and only their owner knows."""

from typing import Any

import streamlit as st

from pages.parts.text import plain, show_error
from pages.parts.widgets import bound, quantity
from zc_core.common.notices import InputError
from zc_core.reading import Question, describe_paths, parse_paths
from zc_core.workspace import Workspace

MISTYPED = "mistyped_paths"
LABELS = {"port_impedance_ohm": "Impedance of the ports", "frequency_unit": "Unit of the frequencies"}


def is_asked(space: Workspace, setting: str) -> bool:
    return any(question.setting == setting for question in space.questions)


def ask_questions(space: Workspace) -> None:
    """A question stays once it is answered, so that the answer can be changed."""
    for question in space.questions:
        with st.container(border=True, gap="xsmall"):
            if question.required and getattr(space.settings, question.setting) is None:
                st.markdown(f":orange-badge[Needs an answer] :small[{plain(question.text)}]")
            else:
                st.caption(plain(question.text))
            if question.setting == "through_paths":
                choose_paths(space, question.choices)
            else:
                _ask(space, question)


def _ask(space: Workspace, question: Question) -> None:
    setting, choices = question.setting, question.choices
    label, given = LABELS[setting], getattr(space.settings, setting)

    def answer(value: Any) -> None:
        space.change(**{setting: value})

    if not choices:
        limits = {"min_value": 0.01, "max_value": 1e5, "step": 1.0}
        quantity(f"{label} (Ω)", f"type_{setting}", given, 1.0, answer, placeholder="not stated", **limits)
        return
    if given is not None and given not in choices.values():  # from a project, or typed for other files
        choices = {**choices, f"{given:g} Ω" if isinstance(given, float) else given: given}
    chosen = next((name for name, value in choices.items() if value == given), None)
    bound(
        st.radio,
        label,
        f"pick_{setting}",
        chosen,
        lambda name: answer(choices.get(name)),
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
