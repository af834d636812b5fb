"""A visitor's files and choices. They live in the session alone, so no other visitor can reach them."""

import streamlit as st

from zc_core.models.examples import EXAMPLES
from zc_core.workspace import Line, Workspace

__all__ = ["Line", "Workspace", "current", "select", "source", "workspaces"]

FIRST_EXAMPLE = "paper"


def workspaces() -> dict[str, Workspace]:
    """By source: an example's key, "files", "project" or "plan". Changing the source loses nothing."""
    return st.session_state.setdefault("workspaces", {})


def source() -> str:
    return st.session_state.get("source", FIRST_EXAMPLE)


def select(name: str, workspace: Workspace | None = None) -> None:
    st.session_state["source"] = name
    if workspace:
        workspaces()[name] = workspace


def current() -> Workspace:
    name = source()
    if name not in workspaces():
        workspaces()[name] = Workspace.of_example(EXAMPLES[name])
    return workspaces()[name]
