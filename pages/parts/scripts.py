"""JavaScript that works for the page without showing anything. What is keyed `unseen_…` takes no room."""

from pathlib import Path
from typing import Any

import streamlit as st

from pages.parts.internals import component


def run_script(path: Path, data: Any) -> None:
    """The script runs whenever `data` changes."""
    component(_name(path), path)(key=_name(path), data=data, on_answer_change=lambda: None)


def answer_of(path: Path) -> Any:
    """What the script last gave to `setStateValue("answer", …)`, which also runs the page again."""
    return st.session_state.get(_name(path), {}).get("answer")


def _name(path: Path) -> str:
    return f"unseen_{path.stem}"
