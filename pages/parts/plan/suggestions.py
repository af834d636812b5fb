"""The tabs that suggest lengths: a new set, or one more line for a measurement."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

import streamlit as st

from pages.parts import workspace
from pages.parts.plan.controls import entry
from pages.parts.plan.state import Plan
from pages.parts.text import plain, prose
from pages.parts.widgets import bound, chart, metrics
from zc_core.charts.figures import NAMES
from zc_core.common.units import LENGTH_UNITS_M
from zc_core.planning import advice, figures
from zc_core.planning.extra_line import extra_line
from zc_core.planning.suggest import COUNTS, Limits, limits_around, quarter_wave_rule, suggest
from zc_core.planning.trial import Trial

HEIGHT = 310


def _limits(key: str, limits: Limits, unit: str, store: Callable[[str, float], None]) -> None:
    for field, value in vars(limits).items():
        entry(f"{key}_{field}", field, value, unit, partial(store, field))


def _aim(plan: Plan, key: str) -> None:
    bound(
        st.segmented_control,
        "Best for",
        key,
        plan.scenario.aim,
        lambda aim: plan.change(aim=aim),
        options=list(NAMES),
        format_func=NAMES.get,
        required=True,
        help="The broadband method gains from lines far apart in length. Equation 27 must avoid half waves.",
    )


def new_set(plan: Plan, trial: Trial) -> None:
    scenario = plan.scenario
    with st.container(horizontal=True, vertical_alignment="bottom"):
        _aim(plan, "plan_aim")
        count = st.segmented_control(
            "Lines",
            COUNTS,
            default=3,
            required=True,
            key="plan_count",
            persist_state="session",
            help="How many lines you are willing to make.",
        )
        _limits(
            "plan", Limits.of(scenario), scenario.unit, lambda field, value: plan.change(**{field: value})
        )
        action = st.container(width="content")
    best = suggest(scenario, count or 3)
    action.button(
        "Use these lengths",
        type="primary",
        on_click=lambda: plan.load(plan.scenario.changed(lengths_m=best.lengths_m)),
        disabled=best.lengths_m == scenario.lengths_m,
        help="Put the suggested lengths in place of yours.",
    )
    sets = {
        "Suggested": best.lengths_m,
        "Yours": scenario.lengths_m,
        "Quarter-wave rule": quarter_wave_rule(scenario, count or 3),
    }
    left, right = st.columns(2, gap="medium")
    with left:
        columns = advice.set_table(trial, sets)
        st.table(
            {name: list(map(prose, cells)) for name, cells in columns.items()},
            border="horizontal",
            hide_index=True,
        )
        st.caption(prose(advice.set_remark(trial, best)))
    with right:
        chart(
            figures.conditioning_figure(scenario, sets, HEIGHT),
            "plan_suggestion_chart",
            "The conditioning of the suggested lengths, of yours and of the quarter-wave rule",
        )


def one_more(plan: Plan, trial: Trial) -> None:
    space = workspace.current()
    if (result := space.result()) is None:
        st.info("Load your files, with their lengths, on the Extract page first.", icon=":material/upload:")
        return
    lengths_m, unit = result.settings.lengths_m, space.view.length_unit
    if plan.extra_limits is None or plan.extra_limits[0] != lengths_m:
        plan.extra_limits = lengths_m, limits_around(lengths_m, LENGTH_UNITS_M[unit])
    limits = plan.extra_limits[1]

    def store(field: str, value: float) -> None:
        if plan.extra_limits:
            plan.extra_limits = lengths_m, replace(plan.extra_limits[1], **{field: value})

    left, right = st.columns(2, gap="medium")
    with left:
        st.markdown(
            f"For what Extract has loaded: **{plain(space.title)}**{' (simulated)' * space.simulated}."
        )
        _aim(plan, "plan_extra_aim")
        with st.container(horizontal=True, gap="xsmall"):
            _limits("plan_extra", limits, unit, store)
        extra = extra_line(result, limits, plan.scenario.aim)
        metrics(advice.extra_figures(result, extra, unit))
        st.caption(prose(advice.extra_remark(result, extra, unit)))
    with right:
        chart(
            figures.extra_line_figure(extra, space.view, HEIGHT + 60),
            "plan_extra_chart",
            "The conditioning of the measurement, with and without the extra line",
        )
