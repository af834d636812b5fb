"""The tabs that draw a plan."""

from functools import partial
from typing import Any

import streamlit as st

from pages.parts.plan.controls import slider_key
from pages.parts.plan.state import Plan
from pages.parts.text import plain, prose
from pages.parts.widgets import chart, choice
from zc_core.charts.figures import NAMES
from zc_core.extraction import Method
from zc_core.planning import figures, summary
from zc_core.planning.trial import Trial

HEIGHT, LEAST_HEIGHT = 380, 300


def explore(plan: Plan, trial: Trial) -> None:
    def traces(index: int, length: float) -> list[dict[str, Any]]:
        return figures.interval_chart(trial.moved_to(plan.slid(index, length)), plan.pinned, HEIGHT).traces

    lines = range(len(trial.scenario.lengths_m))
    left, right = st.columns(2, gap="medium")
    with left:
        chart(
            lambda: figures.interval_figure(plan.now(trial), plan.pinned, HEIGHT),
            "plan_interval_chart",
            "The expected intervals of the broadband Zc, ε_eff and loss, and the error of equation 27",
            fill=LEAST_HEIGHT,
            ahead={slider_key(index): partial(traces, index) for index in lines},
        )
        st.caption("The broadband intervals to expect. They follow the sliders.")
    with right, st.container(key="plan_at_rest"):
        chart(
            figures.extraction_figure(trial, HEIGHT),
            "plan_extraction_chart",
            "Zc extracted from one simulated set of boards, against the truth",
            fill=LEAST_HEIGHT,
        )
        st.caption("The real extraction of one simulated set.")


def error_map(plan: Plan, trial: Trial) -> None:
    chart(
        figures.map_figure(trial, plan.deltas_m, HEIGHT),
        "plan_map_chart",
        "The expected error of Zc over frequency and Δl",
        fill=LEAST_HEIGHT,
    )
    text = "Equation 27 is usable in the blue, and masked in the grey. The stripes are half-wave points."
    if len(trial.scenario.lengths_m) > 2:
        text += " Δl moves the second line, and the others stay."
    if figures.map_is_too_coarse(trial, plan.deltas_m):
        text += (
            " **The stripes at the upper right are finer than the map's cells, so their pattern is false.**"
        )
    st.caption(text)


def causes(plan: Plan, trial: Trial) -> None:
    with st.container(horizontal=True):
        quantity = choice("Quantity", figures.QUANTITIES, "plan_quantity", plain)
        shown = trial.forecast.broadband and choice("Method", list(NAMES.values()), "plan_causes_method")
    method: Method = "broadband" if shown == NAMES["broadband"] else "direct"
    chart(
        lambda: figures.budget_figure(plan.now(trial), method, quantity, HEIGHT - 50),
        "plan_budget_chart",
        "The expected error by cause, against frequency",
        fill=LEAST_HEIGHT,
    )
    st.caption(
        "The interval that Extract should report, by the causes that it names."
        if method == "broadband"
        else "The error that 95 % of sets of boards stay under, by equation 27 and the pointwise γ."
    )


def compare(plan: Plan, trial: Trial) -> None:
    if plan.pinned is None:
        st.info("Press **Pin**, then change the scenario. The two are compared here.", icon=":material/keep:")
        return
    left, right = st.columns(2, gap="medium")
    with left:
        chart(
            figures.interval_figure(trial, plan.pinned, HEIGHT),
            "plan_comparison_chart",
            "The expected intervals, pinned and now",
        )
    with right:
        rows = summary.comparison(plan.pinned, trial)
        before, now = ([prose(row[side]) for row in rows.values()] for side in (0, 1))
        st.table(
            {" ": list(map(plain, rows)), "Pinned": before, "Now": now}, border="horizontal", hide_index=True
        )
        with st.container(horizontal=True, gap="xsmall"):
            st.button(
                "Go back to the pinned",
                on_click=plan.load,
                args=(plan.pinned.scenario,),
                help="Put the pinned scenario in place of this one.",
            )
            st.button(
                "Unpin", on_click=setattr, args=(plan, "pinned", None), help="Forget the pinned scenario."
            )
