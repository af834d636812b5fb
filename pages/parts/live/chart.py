"""A Plotly figure that is redrawn in place, and keeps the reader's zoom."""

import base64
from collections.abc import Callable, Mapping
from typing import Any, TypeAlias

import numpy as np
import plotly.graph_objects as go
import streamlit as st

from pages.parts.internals import state_of
from pages.parts.live.component import numbers
from pages.parts.live.frames import Frames, Traces
from pages.parts.live.hand import last_move, show
from zc_core.charts import Chart
from zc_core.common.notices import InputError

# A `Chart` is the quicker: making a figure of it takes a third of a move's time on the server.
Drawn: TypeAlias = go.Figure | Chart


def chart(
    figure: Drawn | Callable[[], Drawn],
    key: str,
    alt: str,
    *,
    fill: int = 0,
    subject: str = "",
    on_band: Callable[[float, float], None] | None = None,
    on_point: Callable[[int], None] | None = None,
    steady: bool = False,
    ahead: Mapping[str, Traces] | None = None,
) -> None:
    """Given a function that makes the figure, it follows the sliders, and shows that function's InputError.

    fill: take the height that the window has left, but at least this many pixels.
    subject: a zoom is dropped when this changes, as it is when the axes do.
    on_band: a drag then marks a stretch of the x axis for this function, in place of zooming.
    on_point: is given the `customdata` of a point that is clicked, if that is a whole number.
    steady: the axes stay as they are during a drag, so that only the curves move.
    ahead: by a slider's key, the figure's traces at any value of it, if they are quick to work out. The
        browser then follows that slider in every frame, between the traces of the values that it has.
    """
    frames: Frames | None = None

    def look_ahead() -> dict[str, Any] | None:
        nonlocal frames
        if not (ahead and (move := last_move()) and move.slider in ahead):
            frames = None
            return None
        if frames is None or frames.slider != move.slider:
            frames = Frames(move.slider, move.scale, ahead[move.slider])
        return frames.batch(move.values[0], work=not move.crowded)

    def take_band() -> None:
        if on_band and (band := numbers(state_of(key).get("band"), 2)):
            on_band(*band)
        st.rerun()

    def take_point() -> None:
        if on_point and (point := numbers([state_of(key).get("point")], 1)):
            on_point(int(point[0]))
        st.rerun()

    options = {"alt": alt, "fill": fill, "subject": subject, "steady": steady}
    options |= {"selects": bool(on_band), "picks": bool(on_point)}

    def content() -> dict[str, Any]:
        try:
            drawn = _plain(figure() if callable(figure) else figure)
        except InputError as error:
            return options | {"refusal": str(error)}
        return options | {"figure": drawn, "ahead": look_ahead()}

    callbacks = {"on_band_change": take_band, "on_point_change": take_point}
    show("chart", key, content, callable(figure), "frames", **callbacks)


def _plain(figure: Drawn) -> dict[str, Any]:
    """The browser gives it the colours of the page's theme."""
    if isinstance(figure, Chart):
        parts = figure.parts()
        return parts | {"data": list(map(_packed, parts["data"]))}
    parts = figure.to_dict()
    parts["layout"].pop("template", None)
    return parts


def _packed(trace: dict[str, Any]) -> dict[str, Any]:
    """With its arrays in Plotly's own form. One point is enough for each gap in a line."""
    points = np.array([trace["x"], trace["y"]], "<f4")
    if trace["mode"] == "lines":
        gap = np.isnan(points[1])
        points = points[:, ~gap | np.diff(gap, prepend=False)]
    x, y = ({"dtype": "f4", "bdata": base64.b64encode(each.tobytes()).decode()} for each in points)
    return trace | {"x": x, "y": y}
