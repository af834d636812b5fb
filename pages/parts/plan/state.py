"""A visitor's plan. It lives in the session, so it outlasts a change of page, and in the URL."""

from dataclasses import dataclass, field
from typing import Any

import streamlit as st

from pages.parts import link, live, workspace
from pages.parts.widgets import round_up
from zc_core.common.notices import InputError, Notice
from zc_core.common.units import LENGTH_UNITS_M, tidy
from zc_core.planning.link import from_link, to_link
from zc_core.planning.measured import from_measurement
from zc_core.planning.parameters import LENGTH, LONGEST_LINE_M
from zc_core.planning.scenario import LAUNCH_FIELDS, Scenario
from zc_core.planning.suggest import Limits
from zc_core.planning.trial import Trial
from zc_core.reading import MAX_LINES

PAGE = "plan"
FROM_EXTRACT = {"from": "extract"}
# A new range leaves this much room: beyond the longest line, and beyond Δl.
LENGTH_ROOM = 1.6
DELTA_ROOM = 3.0
# In the unit of length, for when every line is of zero length.
LEAST_SPAN = 1e-3
# An added line exceeds the longest by this many mean gaps, so that few half-wave points coincide.
ADDED_GAPS = 1.6


@dataclass(eq=False)
class Plan:
    scenario: Scenario = field(default_factory=Scenario)
    pinned: Trial | None = None
    # What was entered for each kind of line that is not the present one.
    other_lines: dict[str, dict[str, float]] = field(default_factory=dict)
    # For the extra line of a measurement, by its lengths.
    extra_limits: tuple[tuple[float, ...], Limits] | None = None
    # Shown once, after an attempt to take the scenario from a measurement.
    notices: list[Notice] = field(default_factory=list)
    # The scenario as it was taken, and the doubts about it.
    imitation: tuple[Scenario, list[Notice]] | None = None
    _quick: Trial | None = None
    _span: float = 0.0
    _reach: float = 0.0

    def change(self, **values: Any) -> None:
        self.scenario = self.scenario.changed(**values)

    def load(self, scenario: Scenario) -> None:
        """Take another scenario, and fit the sliders' ranges to it."""
        if scenario.kind != self.scenario.kind:
            self.other_lines[self.scenario.kind] = self.scenario.values(self.scenario.line_fields)
        self.scenario, self._span, self._reach = scenario, 0.0, 0.0

    def set_kind(self, kind: str) -> None:
        typical = Scenario.typical(kind)
        self.load(
            self.scenario.changed(
                kind=kind, **self.other_lines.get(kind, typical.values(typical.line_fields))
            )
        )

    def take_measurement(self) -> None:
        """Imitate what Extract has loaded, or say why not."""
        space = workspace.current()
        try:
            if (result := space.result()) is None:
                raise InputError("It needs a file and the length of its line. Add them on the Extract page.")
            scenario, notices = from_measurement(result, self.scenario.changed(unit=space.view.length_unit))
        except InputError as error:
            self.notices = [
                Notice("not-taken", f"Nothing was taken from “{space.title}”. {error}", "warning")
            ]
            return
        self.load(scenario)
        remarks = [notice for notice in notices if notice.level == "info"]
        self.notices = [Notice("taken", f"The scenario now imitates “{space.title}”."), *remarks]
        self.imitation = scenario, [notice for notice in notices if notice.level == "warning"]

    def add_line(self) -> None:
        lengths_m, unit_m = self.scenario.lengths_m, LENGTH_UNITS_M[self.scenario.unit]
        gap = ADDED_GAPS * (max(lengths_m) - min(lengths_m)) / (len(lengths_m) - 1) / unit_m or self.span / 10
        added_m = LENGTH.clipped(tidy(max(lengths_m) + float(f"{gap:.2g}") * unit_m))
        self.change(lengths_m=(*lengths_m, added_m)[:MAX_LINES])

    def remove_line(self) -> None:
        if len(self.scenario.lengths_m) > 2:
            self.change(lengths_m=self.scenario.lengths_m[:-1])

    def slide(self, index: int, length: float) -> None:
        self.scenario = self.slid(index, length)

    def slid(self, index: int, length: float) -> Scenario:
        """With one length at a value of its slider."""
        length_m = tidy(length * LENGTH_UNITS_M[self.scenario.unit])
        return self.scenario.with_length(index, LENGTH.clipped(length_m))

    def now(self, trial: Trial) -> Trial:
        """The trial of the page's last run or, under a moving slider, a quick one. Raises InputError."""
        if not live.moving():
            self._quick = None
            return trial
        if self._quick is None or self._quick.scenario != self.scenario:
            self._quick = trial.moved_to(self.scenario)
        return self._quick

    @property
    def doubts(self) -> list[Notice]:
        """Those about an imitation, for as long as its line and launch are in use."""
        if self.imitation is None:
            return []
        taken, doubts = self.imitation
        parts = (("kind", *taken.line_fields), LAUNCH_FIELDS)
        return doubts if all(taken.values(part) == self.scenario.values(part) for part in parts) else []

    @property
    def span(self) -> float:
        """The end of the length sliders, in their unit. It stays put until a slider reaches it."""
        longest = self._in_unit(max(self.scenario.lengths_m))
        if longest >= self._span:
            self._span = round_up(max(LENGTH_ROOM * longest, LEAST_SPAN))
        return self._span

    @property
    def deltas_m(self) -> tuple[float, float]:
        """The range of Δl, for the map. It stays put likewise."""
        scenario = self.scenario
        if (delta := self._in_unit(abs(scenario.delta_m))) >= self._reach:
            self._reach = round_up(DELTA_ROOM * delta) if delta else self.span
        reach_m, first_m = tidy(self._reach * LENGTH_UNITS_M[scenario.unit]), scenario.lengths_m[0]
        low_m = -min(first_m, reach_m) if scenario.delta_m < 0 else 0.0
        return low_m, min(reach_m, LONGEST_LINE_M)

    def _in_unit(self, length_m: float) -> float:
        return tidy(length_m / LENGTH_UNITS_M[self.scenario.unit])


def current() -> tuple[Plan, list[str]]:
    """The plan, taken from the link if the visitor came by one, and what was wrong with that link."""
    if "plan" not in st.session_state:
        # A visit that begins on this page came by a link, even if that has no parameters.
        by_menu = workspace.desk().workspaces or "lesson" in st.session_state
        st.session_state["plan"] = Plan(Scenario.opening() if by_menu else Scenario())
    plan: Plan = st.session_state["plan"]
    problems: list[str] = []
    if st.query_params.to_dict() == FROM_EXTRACT:
        st.query_params.clear()
        plan.take_measurement()
    elif parameters := link.arrived(PAGE, to_link(plan.scenario)):
        scenario, problems = from_link(parameters)
        plan.load(scenario)
    return plan, problems


def publish(plan: Plan) -> None:
    link.publish(PAGE, to_link(plan.scenario))
