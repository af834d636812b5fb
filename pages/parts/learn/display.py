"""A step's words, and what it shows."""

import inspect
from collections.abc import Callable, Mapping
from functools import lru_cache
from html import escape
from pathlib import Path
from typing import Any

import streamlit as st

from pages.parts import live
from pages.parts.frame import PAGES
from pages.parts.learn.inputs import choose_case
from pages.parts.learn.place import Place
from pages.parts.text import show_error, show_notices, unbroken
from pages.parts.widgets import metrics
from zc_core.common.notices import InputError
from zc_core.lessons import LAST_STEP, Drawing, Scene, Values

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
        if step.draw:
            live.follow(_drawing, step.draw, place)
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


def _drawing(draw: Callable[[Values], Drawing], place: Place) -> None:
    drawing = draw(place.values)
    st.image(drawing.svg, alt=drawing.alt)


def _derivation(place: Place) -> None:
    with st.popover("The matrices", icon=":material/data_array:"), st.container(key="learn_working"):
        st.markdown(unbroken(place.step.derivation))
        for line in place.step.show(place.values).working[:-1]:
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
    live.follow(_figures, scene)


def _figures(find: Callable[[], Scene]) -> None:
    try:
        scene = find()
    except InputError:
        return  # the chart says why
    if scene.readings:
        metrics(dict(scene.readings))
    if scene.table:
        st.html(_table(scene.table))
    if scene.working:
        with st.container(key="learn_result", horizontal=True, vertical_alignment="center"):
            st.latex(scene.working[-1], width="content")
            st.markdown(scene.verdict)
    show_notices(scene.notices)


def _table(rows: Mapping[str, Mapping[str, str]]) -> str:
    """As HTML, which a browser takes in less time than Markdown."""

    columns = "".join(f'<th scope="col">{escape(name)}</th>' for name in next(iter(rows.values())))
    body = "".join(
        f'<tr><th scope="row">{escape(name)}</th>'
        + "".join(f"<td>{escape(cell)}</td>" for cell in cells.values())
        + "</tr>"
        for name, cells in rows.items()
    )
    return f'<table class="learn-table"><tr><td></td>{columns}</tr>{body}</table>'
