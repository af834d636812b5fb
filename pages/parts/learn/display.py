"""A step's words, and what it shows."""

import inspect
import re
from collections.abc import Callable, Mapping
from pathlib import Path

import streamlit as st

from pages.parts import live
from pages.parts.learn.place import Place
from pages.parts.text import show_error, show_notices
from pages.parts.widgets import metrics
from zc_core.lessons.controls import Values
from zc_core.lessons.drawing import Drawing
from zc_core.notices import InputError

# A chart fills the window, but the page scrolls before it gets lower than this.
LEAST_HEIGHT_PX = 250
# Larger type than the other pages have, for a projector; and equations that fit a phone.
STYLE = """<style>
.st-key-learn_heading { margin-bottom: 1rem; }
.st-key-learn_words :is(p, li), .st-key-learn_working p { font-size: 1.13rem; line-height: 1.45; }
:is(.st-key-learn_words, .st-key-learn_working) .katex-display { margin: 0 0 0.8rem; }
.st-key-learn_words .katex { font-size: clamp(0.85rem, 1.33vw, 1.5rem); }
.st-key-learn_working .katex { font-size: 1.12rem; }
.st-key-learn_table table { font-size: 1.05rem; margin-bottom: 0; }
.st-key-learn_table [data-testid="stMarkdownContainer"] { margin-bottom: 0; }
.st-key-learn_table table :is(th, td) { padding: 0.15rem 0.9rem; }
.st-key-learn_code pre { padding: 0.4rem 0.7rem; }
.st-key-learn_source { margin: -0.9rem 0 -0.7rem; }
.st-key-learn_source p { font-size: 0.95rem !important; }
.st-key-learn_working { overflow: clip; overflow-clip-margin: 6px; }
.st-key-learn_working .katex-display { padding: 2px 0; }
@media (min-width: 1700px) {
    html { font-size: 20px !important; }
}
@media (max-width: 640px) {
    :is(.st-key-learn_words, .st-key-learn_working) .katex { font-size: min(3.7vw, 1.1rem); }
    .st-key-learn_table table { font-size: 0.9rem; }
    .st-key-learn_table table :is(th, td) { padding: 0.25rem; }
    .st-key-learn_controls [data-testid="stHorizontalBlock"] { row-gap: 0.25rem; }
    :is(.st-key-learn_previous, .st-key-learn_next) kbd { display: none; }
}
</style>"""


def show_words(place: Place) -> None:
    step = place.step
    with st.container(key="learn_words"):
        st.markdown(_unbroken(step.idea))
        for equation in step.equations:
            st.latex(equation)
        if step.source:
            _source(step.source)
        if step.draw:
            live.follow(_drawing, step.draw, place)
        st.info(f"**Try this.** {_unbroken(step.try_this)}")
    st.caption(_unbroken(step.boards))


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
    try:
        scene = place.step.show(place.values)
    except InputError as error:
        show_error(error)
        return
    live.chart(scene.figure, f"learn_chart_{place.number}", scene.alt, fill=LEAST_HEIGHT_PX)
    if scene.readings:
        metrics(dict(scene.readings))
    if scene.table:
        st.container(key="learn_table").markdown(_table(scene.table))
    if scene.working:
        with st.container(key="learn_working", horizontal=True, vertical_alignment="center"):
            for line in scene.working:
                st.latex(line, width="content")
            st.markdown(scene.verdict)
    show_notices(scene.notices)


def _table(rows: Mapping[str, Mapping[str, str]]) -> str:
    columns = list(next(iter(rows.values())))
    lines = [["", *columns], [":-", *["-:"] * len(columns)]]
    lines += [[name, *row.values()] for name, row in rows.items()]
    return "\n".join(f"| {' | '.join(cells)} |" for cells in lines)


def _unbroken(text: str) -> str:
    """Keep each number on one line with its unit, and a determinant with its matrix."""
    return re.sub(r"(?<=\d) (?=%|Ω|(?:mm|ps|GHz|dB)\b)|(?<=\bdet) ", "\N{NO-BREAK SPACE}", text)
