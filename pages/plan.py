"""Plan: what a set of line lengths will give, before the boards are made."""

import contextlib
from pathlib import Path

import streamlit as st

from pages.parts.frame import enter
from pages.parts.internals import add_style
from pages.parts.link import show_damage
from pages.parts.plan import actions, answer, controls, state, views
from pages.parts.text import plain, show_notices
from pages.parts.widgets import lazy_tabs
from zc_core.common.notices import InputError
from zc_core.planning import words

enter()
add_style(Path(answer.__file__).with_name("style.css"))

plan, damage, origin = state.arrive()
outcome = None
with contextlib.suppress(InputError):  # the open view shows the refusal, in place of its chart
    outcome = plan.forecast()
    state.publish(plan)

answer.show_heading(plan)
with st.container():
    show_damage(damage)
    if origin:
        st.info(plain(origin), icon=":material/input:")

with st.container(gap="xsmall"):
    answer.show_answer(plan)
    controls.choose_lengths(plan)
    lazy_tabs(views.VIEWS, "plan_tab", plan)
    show_notices(words.notices(outcome) if outcome else ())
answer.announce_answer(outcome)

with st.sidebar:
    controls.choose_boards(plan)
    actions.offer_actions(plan, outcome)
