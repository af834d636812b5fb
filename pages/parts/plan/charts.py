"""The tabs that draw a plan."""

import streamlit as st

from pages.parts.plan.live_chart import live_chart
from pages.parts.plan.prose import prose
from pages.parts.plan.state import Plan
from pages.parts.text import plain
from pages.parts.widgets import chart, choice
from zc_core.planning import figures, summary
from zc_core.planning.trial import Trial

HEIGHT = 380


def explore(plan: Plan, trial: Trial) -> None:
    left, right = st.columns(2, gap="medium")
    with left:
        live_chart(plan, trial)
    with right:
        chart(
            figures.extraction_figure(trial, HEIGHT),
            "plan_extraction_chart",
            "Zc extracted from one simulated set of boards, against the truth",
        )
        st.caption("The real extraction of one simulated set. The orange band is the expected error.")


def error_map(plan: Plan, trial: Trial) -> None:
    chart(
        figures.map_figure(trial, plan.deltas_m, HEIGHT),
        "plan_map_chart",
        "The expected error of Zc over frequency and Δl",
    )
    text = "Blue is usable; grey is accurate enough but masked. The curved stripes are half-wave points."
    if len(trial.scenario.lengths_m) > 2:
        text += " Δl moves the second line, and the others stay."
    if figures.map_is_too_coarse(trial, plan.deltas_m):
        text += (
            " **The stripes at the upper right are finer than the map's cells, so their pattern is false.**"
        )
    st.caption(text)


def causes(plan: Plan, trial: Trial) -> None:
    quantity = choice("Quantity", figures.QUANTITIES, "plan_quantity", plain)
    chart(
        figures.budget_figure(trial, quantity, HEIGHT - 50),
        "plan_budget_chart",
        "The expected error by cause, against frequency",
    )
    st.caption("The error that 95 % of sets of boards stay under, by equation 27 and the two-line γ.")


def compare(plan: Plan, trial: Trial) -> None:
    if plan.pinned is None:
        st.info("Press **Pin**, then change the scenario. The two are compared here.", icon=":material/keep:")
        return
    left, right = st.columns(2, gap="medium")
    with left:
        chart(
            figures.comparison_figure(plan.pinned, trial, HEIGHT),
            "plan_comparison_chart",
            "The expected error of Zc, pinned and now",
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
