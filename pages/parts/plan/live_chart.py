"""The chart that follows Δl while it is dragged. The browser draws it, and reports only the release."""

import math
from pathlib import Path

import streamlit as st

from pages.parts.plan.state import Plan
from zc_core.planning.live import live_data
from zc_core.planning.trial import Trial

KEY = "plan_live"
_HERE = Path(__file__).parent
HTML, CSS, ARITHMETIC, DRAWING = (
    (_HERE / name).read_text("utf-8")
    for name in ("live_chart.html", "live_chart.css", "expected_error.js", "live_chart.js")
)


def live_chart(plan: Plan, trial: Trial) -> None:
    def take_release() -> None:
        delta_m = st.session_state[KEY].get("released")
        if isinstance(delta_m, int | float) and math.isfinite(delta_m):
            plan.slide(1, plan.scenario.lengths_m[0] + delta_m)

    # The registry belongs to a server, which this module may outlive. Registering again costs nothing.
    mount = st.components.v2.component("zc_live_chart", html=HTML, css=CSS, js=f"{ARITHMETIC}\n{DRAWING}")
    mount(key=KEY, data=live_data(trial, plan.pinned, plan.deltas_m), on_released_change=take_release)
