"""A step's words, and what it shows."""

import inspect
import re
from collections.abc import Callable, Iterable, Mapping
from functools import lru_cache
from html import escape
from pathlib import Path
from typing import Any

import streamlit as st

from pages.parts import live
from pages.parts.learn.place import Place
from pages.parts.text import show_error, show_notices, unbroken
from pages.parts.widgets import metrics
from zc_core.common.notices import InputError
from zc_core.lessons.controls import Values
from zc_core.lessons.drawing import Drawing
from zc_core.lessons.step import Scene

# A chart fills the window, but the page scrolls before it gets lower than this.
LEAST_HEIGHT_PX = 250
STYLE = Path(__file__).with_name("style.css")


def show_words(place: Place) -> None:
    step = place.step
    with st.container(key="learn_words"):
        st.markdown(unbroken(step.idea))
        for equation in step.equations:
            st.latex(equation)
        if step.source:
            _source(step.source)
        if step.draw:
            live.follow(_drawing, step.draw, place)
        st.info(f"**Try this.** {unbroken(step.try_this)}")
    st.caption(unbroken(step.boards))


def _drawing(draw: Callable[[Values], Drawing], place: Place) -> None:
    drawing = draw(place.values)
    st.image(drawing.svg, alt=drawing.alt)


def _source(function: Callable[..., object]) -> None:
    """The code that the extraction itself runs, and the file that holds it."""
    path, source = Path(inspect.getfile(function)), inspect.getsource(function)
    numbered = [line.strip() for line in source.splitlines() if re.search(r"# \(\d+\)$", line)]
    st.container(key="learn_code").code("\n".join(numbered))
    with st.container(horizontal=True, vertical_alignment="center", key="learn_source"):
        with st.popover("The whole function", icon=":material/code:", type="tertiary"):
            st.code(source, width="content")
        st.download_button(
            path.name,
            path.read_bytes,
            path.name,
            "text/x-python",
            icon=":material/download:",
            type="tertiary",
            on_click="ignore",
            help="The whole method in one file, which needs only NumPy.",
        )


def show_scene(place: Place) -> None:
    """Typesetting the matrices takes as long as the chart, so they alone wait for the hand to rest."""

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
    if first.working:
        with st.container(key="learn_working", horizontal=True, vertical_alignment="center"):
            for line in first.working[:-1]:
                st.latex(line, width="content")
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

    def row(name: str, tag: str, cells: Iterable[str]) -> str:
        return (
            f"<tr><th>{escape(name)}</th>{''.join(f'<{tag}>{escape(cell)}</{tag}>' for cell in cells)}</tr>"
        )

    body = "".join(row(name, "td", cells.values()) for name, cells in rows.items())
    return f'<table class="learn-table">{row("", "th", next(iter(rows.values())))}{body}</table>'
