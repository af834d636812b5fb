"""The heading with what can be done with a plan, and the headline."""

import itertools
from html import escape

import streamlit as st

from pages.parts import live, workspace
from pages.parts.extract.files import zipped
from pages.parts.frame import PAGES
from pages.parts.plan.controls import describe
from pages.parts.plan.state import Plan
from pages.parts.text import plain, prose, show_notices, unbroken
from pages.parts.widgets import metrics
from zc_core.common.notices import InputError
from zc_core.models.simulate import simulate
from zc_core.planning import summary
from zc_core.planning.trial import Trial
from zc_core.project.contents import InputFile

HELP = {
    "Zc": "The line's true impedance, and the interval that Extract should give it.",
    "ε_eff": "The same for the effective permittivity, which gains from a large Δl.",
    "Loss": "The same for the attenuation, which also gains from a large Δl.",
    "Trusted": "The share of the sweep on which Extract should trust the broadband Zc.",
    summary.USABLE: "The share of the sweep on which the paper's method is unmasked and within Max error.",
}


def show_heading(plan: Plan, trial: Trial | None) -> None:
    with st.container(horizontal=True, vertical_alignment="center", gap="small"):
        st.title("Plan", anchor=False, width="content")
        st.caption(prose(describe(plan.scenario)))
        if trial:
            with st.container(horizontal=True, gap="xsmall", width="content"):
                _actions(plan, trial)


def _actions(plan: Plan, trial: Trial) -> None:
    is_pinned = plan.pinned is not None and plan.pinned.scenario == trial.scenario
    st.button(
        "Pinned" if is_pinned else "Pin",
        key="plan_pin",
        disabled=is_pinned,
        icon=":material/keep:",
        on_click=setattr,
        args=(plan, "pinned", trial),
        help="Keep this scenario, to compare the next one with it.",
    )
    if st.button(
        "Send to Extract",
        icon=":material/show_chart:",
        help="Open these simulated boards on the Extract page.",
    ):
        nominal_ohm = float(f"{trial.true_zc_ohm[len(trial.true_zc_ohm) // 2]:.3g}")
        words = " ".join([describe(trial.scenario), *(doubt.message for doubt in plan.doubts)])
        space = workspace.Workspace.of_board("Your plan", words, trial.board, nominal_ohm)
        space.change(length_tolerance_m=trial.scenario.tolerance_m)
        space.show(length_unit=trial.scenario.unit)
        workspace.select("plan", space)
        st.switch_page(PAGES / "extract.py")
    st.download_button(
        ".s2p",
        lambda: zipped(list(itertools.starmap(InputFile, simulate(trial.board).files().items()))),
        "planned-boards.zip",
        "application/zip",
        icon=":material/download:",
        help="Download these simulated boards, for a class exercise or another tool.",
        on_click="ignore",
    )


def show_origin(plan: Plan) -> None:
    """What was taken from a measurement, and how well it fits."""
    notices, plan.notices = [*plan.notices, *plan.doubts], []
    if remarks := [notice.message for notice in notices if notice.level == "info"]:
        st.info(plain(" ".join(remarks)), icon=":material/input:")
    show_notices(notice for notice in notices if notice.level == "warning")


def show_answer(plan: Plan, trial: Trial) -> None:
    with st.container(border=True, gap="xsmall", key="answer"):
        live.follow(_figures, plan, trial)
        st.html(f'<p class="sentence">{escape(unbroken(summary.sentence(trial)))}</p>')
    with st.container():
        show_notices(summary.notices(trial))


def _figures(plan: Plan, trial: Trial) -> None:
    try:
        texts = summary.answer(plan.now(trial))
    except InputError:
        texts = dict.fromkeys(HELP, "–")
    metrics(texts, HELP)
