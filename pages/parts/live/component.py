"""Mount the script and the style sheet of one name in this folder."""

from functools import cache
from pathlib import Path
from typing import Any

import streamlit as st


@cache
def _source(name: str) -> str | None:
    path = Path(__file__).with_name(name)
    return path.read_text("utf-8") if path.exists() else None


def mount(name: str, key: str, data: Any, **options: Any) -> None:
    # The registry belongs to a server, which this module may outlive. Registering again costs nothing.
    component = st.components.v2.component(
        f"zc_{name}", js=_source(f"{name}.js"), css=_source(f"{name}.css"), isolate_styles=False
    )
    component(key=key, data=data, **options)


def numbers(sent: object, count: int) -> list[float] | None:
    """What a browser sent, if it is a list of that many finite numbers."""
    if not isinstance(sent, list) or len(sent) != count:
        return None
    finite = all(isinstance(each, int | float) and abs(each) < 1e300 for each in sent)
    return sorted(map(float, sent)) if finite else None
