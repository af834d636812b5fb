"""What can be done with a plan: pin it, open it in Extract, download it, or start again."""

import streamlit as st

from pages.parts import workspace
from pages.parts.extract.files import zipped
from pages.parts.frame import PAGES
from pages.parts.plan.state import Plan
from zc_core.models import simulate
from zc_core.planning import Forecast, Scenario, words
from zc_core.project import InputFile


def offer_actions(plan: Plan, outcome: Forecast | None) -> None:
    def files() -> bytes:
        return zipped([InputFile(*file) for file in simulate(plan.scenario.board()).files().items()])

    with st.container(horizontal=True, gap="xsmall"):
        st.button(
            "Unpin" if plan.pinned else "Pin",
            key="plan_pin",
            icon=":material/keep:",
            disabled=not (outcome or plan.pinned),
            on_click=setattr,
            args=(plan, "pinned", None if plan.pinned else plan.scenario),
            help="Keep this plan as dotted curves and as a column of the table, to compare others with.",
        )
        opened = st.button(
            "Open in Extract",
            icon=":material/show_chart:",
            disabled=not outcome,
            help="See all that the Extract page makes of these simulated boards.",
        )
        st.download_button(
            ".s2p files",
            files,
            "planned-boards.zip",
            "application/zip",
            icon=":material/download:",
            disabled=not outcome,
            help="Download these simulated boards, for a class exercise or another tool.",
            on_click="ignore",
        )
        st.button(
            "Start again",
            icon=":material/restart_alt:",
            on_click=plan.load,
            args=(Scenario.opening(),),
            help="Go back to the example that the page opens with.",
        )
    if opened and outcome:
        _open_in_extract(outcome)


def _open_in_extract(outcome: Forecast) -> None:
    scenario = outcome.scenario
    nominal_ohm = float(f"{outcome.true_zc_ohm[scenario.points // 2]:.3g}")
    space = workspace.Workspace.of_board("Your plan", words.describe(scenario), scenario.board(), nominal_ohm)
    space.change(length_tolerance_m=scenario.tolerance_m)
    space.show(length_unit=scenario.unit)
    workspace.select("plan", space)
    st.switch_page(PAGES / "extract.py")
