"""Mount the script and the style sheet of one name in this folder."""

from pathlib import Path
from typing import Any

import streamlit as st

from pages.parts.internals import source


def _source(name: str) -> str:
    return source(Path(__file__).with_name(name))


def mount(name: str, key: str, data: Any, *helpers: str, **options: Any) -> None:
    """The scripts of the `helpers` are joined on, since a component's script can import none."""
    script = "\n".join(_source(f"{each}.js") for each in (name, *helpers))
    # The registry belongs to a server, which this module may outlive. Registering again costs nothing.
    component = st.components.v2.component(
        f"zc_{name}", js=script, css=_source(f"{name}.css"), isolate_styles=False
    )
    component(key=key, data=data, **options)


def state_of(key: str) -> Any:
    """A widget's value, for its callback.

    At `st.session_state[key]` a run stops if a later one has been asked for. That one no longer sees the
    value as changed, so the change would be lost. `to_dict` is no such stopping place.
    """
    return st.session_state.to_dict()[key]


def numbers(sent: object, count: int) -> list[float] | None:
    """What a browser sent, if it is a list of that many finite numbers."""
    if not isinstance(sent, list) or len(sent) != count:
        return None
    finite = all(isinstance(each, int | float) and abs(each) < 1e300 for each in sent)
    return sorted(map(float, sent)) if finite else None
