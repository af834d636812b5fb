"""Plan: what a set of line lengths will give, before the boards are made."""

from pathlib import Path

import streamlit as st

from pages.parts import live
from pages.parts.frame import enter
from pages.parts.link import show_damage
from pages.parts.plan import answer, charts, controls, state, suggestions
from pages.parts.text import show_error
from pages.parts.widgets import lazy_tabs
from zc_core.common.notices import InputError
from zc_core.planning.trial import try_out

TABS = {
    "Explore": charts.explore,
    "Error map": charts.error_map,
    "Causes": charts.causes,
    "Suggest lengths": suggestions.new_set,
    "One more line": suggestions.one_more,
    "Compare": charts.compare,
}

enter()
st.html(Path(answer.__file__).with_name("style.css"))

plan, damage = state.current()
trial, refusal = None, None
try:
    trial = try_out(plan.scenario)
    state.publish(plan)
except InputError as error:
    refusal = error

answer.show_heading(plan, trial)
with st.container():
    show_damage(damage)
    answer.show_origin(plan)
    if refusal:
        show_error(refusal)

with live.following():
    with st.container():
        if trial:
            answer.show_answer(plan, trial)
            lazy_tabs(TABS, "plan_tab", plan, trial)

    with st.sidebar:
        controls.choose_lengths(plan)
        controls.choose_conditions(plan, trial)
        controls.choose_start(plan)
