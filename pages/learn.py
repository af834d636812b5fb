"""Learn: the method in eight steps, each run on simulated boards."""

import streamlit as st

from pages.parts.access import announce
from pages.parts.frame import enter
from pages.parts.internals import add_style
from pages.parts.learn import display, inputs
from pages.parts.learn.place import find_place
from pages.parts.link import show_damage

enter()
add_style(display.STYLE)

place, problems = find_place()
inputs.choose_step(place)
with st.container(key="learn_heading"):
    show_damage(problems)
    st.title(place.step.title, anchor=False)
announce(f"Step {place.number}: {place.step.title}")

words, stage = st.columns([5, 8], gap="medium")
with words:
    display.show_words(place)
with stage, st.container(gap="xsmall"):
    inputs.choose_values(place)
    display.show_scene(place)
