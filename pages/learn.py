"""Learn: the method in seven steps, each run on simulated boards."""

import streamlit as st

from pages.parts.frame import enter
from pages.parts.learn import display, inputs
from pages.parts.learn.place import find_place
from pages.parts.link import show_damage
from pages.parts.text import show_error, show_notices
from zc_core.notices import InputError

enter()
st.html(display.STYLE)

place, problems = find_place()
step = place.step
inputs.choose_step(place)
with st.container(key="learn_heading"):
    show_damage(problems)
    st.title(step.title, anchor=False)

words, stage = st.columns([5, 8], gap="medium")
with words:
    display.show_words(step, place.values)
    st.html(inputs.PAGE_KEYS, unsafe_allow_javascript=True)
with stage, st.container(gap="xsmall"):
    inputs.choose_values(place)
    try:
        scene = step.show(place.values)
    except InputError as error:
        show_error(error)
    else:
        display.show_scene(scene, f"learn_chart_{place.number}")
        show_notices(scene.notices)
