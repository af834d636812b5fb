"""This visitor's files and choices. `keeping` brings them back after a reload."""

import streamlit as st

from zc_core.workspace import Desk, Line, Workspace

__all__ = ["Line", "Workspace", "current", "desk", "select"]

DESK = "desk"


def desk() -> Desk:
    if DESK not in st.session_state:
        st.session_state[DESK] = Desk()
    return st.session_state[DESK]


def select(source: str, space: Workspace | None = None) -> None:
    desk().select(source, space)


def current() -> Workspace:
    return desk().current
