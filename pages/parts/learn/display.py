"""A step's words, and what it shows."""

import inspect
from collections.abc import Callable, Mapping
from dataclasses import astuple
from functools import lru_cache
from html import escape
from pathlib import Path
from typing import Any
from urllib.parse import quote

import streamlit as st

from pages.parts import live
from pages.parts.frame import PAGES
from pages.parts.learn.inputs import choose_case
from pages.parts.learn.place import Place
from pages.parts.text import show_error, show_notices, unbroken
from zc_core.common.notices import InputError
from zc_core.lessons import LAST_STEP, Drawing, Scene, Worked

# A chart fills the window, but the page scrolls before it gets lower than this.
LEAST_HEIGHT_PX = 250
STYLE = Path(__file__).with_name("style.css")


def show_words(place: Place) -> None:
    step = place.step
    try_this = step.try_this
    with st.container(key="learn_words"):
        st.markdown(unbroken(step.idea))
        for equation in step.equations:
            st.latex(equation)
        if step.cases:
            choose_case(place, step.cases.choice)
            case = step.cases.chosen(place.values)
            st.markdown(unbroken(case.idea))
            try_this = case.try_this
        if draw := step.draw:
            live.html("learn_drawing", lambda: _image(draw(place.values)))
        st.info(f"**Try this.** {unbroken(try_this)}")
        if place.number == LAST_STEP:
            st.page_link(
                PAGES / "extract.py", label="Now try it on your own boards", icon=":material/arrow_forward:"
            )
    with st.container(horizontal=True):
        if step.derivation:
            _derivation(place)
        if step.source:
            _source(step.source)
    st.caption(unbroken(step.boards))


def _image(drawing: Drawing) -> str:
    return f'<img src="data:image/svg+xml,{quote(drawing.svg)}" alt="{escape(drawing.alt)}">'


def _derivation(place: Place) -> None:
    with st.popover("The matrices", icon=":material/data_array:"), st.container(key="learn_working"):
        st.markdown(unbroken(place.step.derivation))
        for line in place.step.show(place.values).working:
            st.latex(line)


def _source(function: Callable[..., object]) -> None:
    """The code that the extraction itself runs, and the file that holds it."""
    path = Path(inspect.getfile(function))
    with st.popover("The code", icon=":material/code:"):
        st.code(inspect.getsource(function), width="content")
        st.download_button(
            path.name,
            path.read_bytes,
            path.name,
            "text/x-python",
            icon=":material/download:",
            on_click="ignore",
            help="The paper's whole method in one file, which needs only NumPy.",
        )


def show_scene(place: Place) -> None:
    """The chart and the figures under it follow the sliders, and share one simulation at each move."""

    @lru_cache(maxsize=1)
    def at(values: tuple[tuple[str, Any], ...]) -> Scene:
        return place.step.show(dict(values))

    def scene() -> Scene:
        return at(tuple(place.values.items()))

    try:
        first = scene()
    except InputError as error:
        show_error(error)
        return
    live.chart(lambda: scene().chart, f"learn_chart_{place.number}", first.alt, fill=LEAST_HEIGHT_PX)
    live.html("learn_figures", lambda: _figures(scene))
    if first.notices:
        with st.container(key="at_rest"):
            show_notices(first.notices)


def _figures(find: Callable[[], Scene]) -> str:
    try:
        scene = find()
    except InputError:
        return ""  # the chart says why
    table, worked = scene.table and _table(scene.table), scene.worked and _worked(scene.worked)
    return f"{live.figures(scene.readings)}{table or ''}{worked or ''}"


def _worked(worked: Worked) -> str:
    numerator, denominator, zc, remark = map(escape, astuple(worked))
    return (
        '<div class="learn-worked"><p><span><i>Z<sub>c</sub></i> =</span>'
        f'<span class="fraction"><span>{numerator}</span><span class="zc-spoken">over</span>'
        f"<span>{denominator}</span></span> = <b>{zc}</b></p><p>{unbroken(remark)}</p></div>"
    )


def _table(rows: Mapping[str, Mapping[str, str]]) -> str:
    columns = "".join(f'<th scope="col">{escape(name)}</th>' for name in next(iter(rows.values())))
    body = "".join(
        f'<tr><th scope="row">{escape(name)}</th>'
        + "".join(f"<td>{escape(cell)}</td>" for cell in cells.values())
        + "</tr>"
        for name, cells in rows.items()
    )
    return f'<table class="learn-table"><tr><td></td>{columns}</tr>{body}</table>'
