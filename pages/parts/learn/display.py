"""A step's words, and what it shows."""

import pandas as pd
import streamlit as st

from pages.parts.widgets import chart, metrics
from zc_core.lessons.controls import Values
from zc_core.lessons.step import Scene, Step

# Larger type than the other pages have, for a projector; and equations that fit a phone.
STYLE = """<style>
.st-key-learn_words p, .st-key-learn_words li { font-size: 1.13rem; line-height: 1.45; }
.st-key-learn_words .katex-display, .st-key-learn_working .katex-display { margin: 0.2rem 0; }
.st-key-learn_working .katex { font-size: 1.08em; }
@media (max-width: 640px) {
    .st-key-learn_words .katex, .st-key-learn_working .katex { font-size: 0.92em; }
    .st-key-learn_previous kbd, .st-key-learn_next kbd { display: none; }
}
</style>"""


def show_words(step: Step, values: Values) -> None:
    with st.container(key="learn_words"):
        st.markdown(step.idea)
        with st.container(horizontal=True, horizontal_alignment="center", vertical_alignment="center"):
            for equation in step.equations:
                st.latex(equation, width="content")
        if step.draw:
            drawing = step.draw(values)
            st.image(drawing.svg, alt=drawing.alt)
        st.info(f"**Try this.** {step.try_this}")


def show_scene(scene: Scene) -> None:
    chart(scene.figure, "learn_chart", scene.alt)
    if scene.readings:
        metrics(dict(scene.readings))
    if scene.table:
        st.table(pd.DataFrame.from_dict(dict(scene.table), orient="index"), border="horizontal")
    if scene.working:
        with st.container(key="learn_working", horizontal=True, vertical_alignment="center"):
            for line in scene.working:
                st.latex(line, width="content")
            st.markdown(scene.verdict)
