"""A step's words, and what it shows."""

import re
from collections.abc import Mapping

import streamlit as st

from pages.parts.widgets import chart, metrics
from zc_core.lessons.controls import Values
from zc_core.lessons.step import Scene, Step

# Larger type than the other pages have, for a projector; and equations that fit a phone.
STYLE = """<style>
.st-key-learn_heading { margin-bottom: 1rem; }
.st-key-learn_words :is(p, li), .st-key-learn_working p { font-size: 1.13rem; line-height: 1.45; }
:is(.st-key-learn_words, .st-key-learn_working) .katex-display { margin: 0 0 0.8rem; }
.st-key-learn_words .katex { font-size: clamp(0.85rem, 1.33vw, 1.5rem); }
.st-key-learn_working .katex { font-size: 1.12rem; }
.st-key-learn_table table { font-size: 1.05rem; margin-bottom: 1rem; }
.st-key-learn_table table :is(th, td) { padding: 0.15rem 0.9rem; }
@media (max-width: 640px) {
    :is(.st-key-learn_words, .st-key-learn_working) .katex { font-size: min(3.7vw, 1.1rem); }
    .st-key-learn_table table { font-size: 0.9rem; }
    .st-key-learn_table table :is(th, td) { padding: 0.25rem; }
    .st-key-learn_controls [data-testid="stHorizontalBlock"] { row-gap: 0.25rem; }
    :is(.st-key-learn_previous, .st-key-learn_next) kbd { display: none; }
}
</style>"""


def show_words(step: Step, values: Values) -> None:
    with st.container(key="learn_words"):
        st.markdown(_unbroken(step.idea))
        for equation in step.equations:
            st.latex(equation)
        if step.draw:
            drawing = step.draw(values)
            st.image(drawing.svg, alt=drawing.alt)
        st.info(f"**Try this.** {_unbroken(step.try_this)}")
    st.caption(_unbroken(step.boards))


def show_scene(scene: Scene, key: str) -> None:
    chart(scene.figure, key, scene.alt)
    if scene.readings:
        metrics(dict(scene.readings))
    if scene.table:
        st.container(key="learn_table").markdown(_table(scene.table))
    if scene.working:
        with st.container(key="learn_working", horizontal=True, vertical_alignment="center"):
            for line in scene.working:
                st.latex(line, width="content")
            st.markdown(scene.verdict)


def _table(rows: Mapping[str, Mapping[str, str]]) -> str:
    columns = list(next(iter(rows.values())))
    lines = [["", *columns], [":-", *["-:"] * len(columns)]]
    lines += [[name, *row.values()] for name, row in rows.items()]
    return "\n".join(f"| {' | '.join(cells)} |" for cells in lines)


def _unbroken(text: str) -> str:
    """Keep each number on one line with its unit, and a determinant with its matrix."""
    return re.sub(r"(?<=\d) (?=%|Ω|(?:mm|ps|GHz|dB)\b)|(?<=\bdet) ", "\N{NO-BREAK SPACE}", text)
