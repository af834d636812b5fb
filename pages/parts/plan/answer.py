"""The heading and the headline."""

import streamlit as st

from pages.parts import live
from pages.parts.access import announce
from pages.parts.plan.state import Plan
from pages.parts.text import prose
from zc_core.common.notices import InputError
from zc_core.planning import Forecast, words

PURPOSE = "Choose the lengths of your lines before you make the boards."
HELP = {
    "Zc": "The characteristic impedance, with its 95 % interval.",
    "ε_eff": "The effective permittivity. Its interval narrows as the lengths move apart.",
    "Loss": "The attenuation. Its interval also narrows as the lengths move apart.",
    words.MASKED["broadband"]: "The share of the sweep on which the whole-sweep fit gives no reliable Zc.",
    words.MASKED["direct"]: "The same for the point-by-point method, which is equation 27 of the paper. It "
    "fails wherever the lengths differ by a whole number of half wavelengths.",
}


def show_heading(plan: Plan) -> None:
    with st.container(horizontal=True, vertical_alignment="center", gap="small"):
        st.title("Plan", anchor=False, width="content")
        st.caption(prose(f"{PURPOSE} {words.describe(plan.scenario)}"))


def announce_answer(outcome: Forecast | None) -> None:
    texts = words.headline_texts(outcome) if outcome else {}
    announce(". ".join(f"{name}: {text}" for name, text in texts.items()))


def show_answer(plan: Plan) -> None:
    with st.container(border=True, gap="xsmall", key="answer"):
        live.html("headline", lambda: _figures(plan))


def _figures(plan: Plan) -> str:
    try:
        outcome = plan.forecast()
        texts, sentence = words.headline_texts(outcome), words.headline_sentence(outcome)
    except InputError:
        texts, sentence = dict.fromkeys(HELP, "–"), "These boards give no answer. The reason is below."
    return live.answer(texts, HELP, sentence)
