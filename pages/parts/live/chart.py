"""A Plotly figure that is redrawn in place, and keeps the reader's zoom."""

import json
from collections.abc import Callable
from pathlib import Path
from typing import Any

import plotly
import plotly.graph_objects as go
import streamlit as st
from streamlit.components.v1 import declare_component

from pages.parts.live.component import mount, numbers
from pages.parts.live.hand import follow
from zc_core.notices import InputError

PLOTLY_FOLDER = Path(plotly.__file__).parent / "package_data"


def chart(
    figure: go.Figure | Callable[[], go.Figure],
    key: str,
    alt: str,
    *,
    fill: int = 0,
    subject: str = "",
    on_band: Callable[[float, float], None] | None = None,
) -> None:
    """Given a function that makes the figure, it follows the sliders, and shows that function's InputError.

    fill: take the height that the window has left, but at least this many pixels.
    subject: a zoom is dropped when this changes, as it is when the axes do.
    on_band: a drag then marks a stretch of the x axis for this function, in place of zooming.
    """

    def take_band() -> None:
        if on_band and (band := numbers(st.session_state[key].get("band"), 2)):
            on_band(*band)
        st.rerun()

    def draw() -> None:
        data: dict[str, Any] = {"alt": alt, "fill": fill, "subject": subject, "selects": bool(on_band)}
        try:
            data["figure"] = _plain(figure() if callable(figure) else figure)
        except InputError as error:
            data["refusal"] = str(error)
        # Declaring a component is how Streamlit is asked to serve a folder: here, Plotly's own bundle.
        served = declare_component("plotly", path=PLOTLY_FOLDER).name
        data["library"] = f"component/{served}/plotly.min.js?v={plotly.__version__}"
        # As bytes, which Streamlit passes on without parsing them again.
        mount("chart", key, _json(data).encode(), on_band_change=take_band)

    if callable(figure):
        follow(draw)
    else:
        draw()


def _plain(figure: go.Figure) -> dict[str, Any]:
    """The browser gives it the colours of the page's theme."""
    parts = figure.to_dict()
    parts["layout"].pop("template", None)
    return parts


def _json(data: dict[str, Any]) -> str:
    try:
        return json.dumps(data, allow_nan=False)
    except (TypeError, ValueError):  # NumPy's own numbers, or NaN, which the slower encoder knows
        return json.dumps(data, cls=plotly.utils.PlotlyJSONEncoder)
