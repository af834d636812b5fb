"""What a step is made of, and what it shows for one setting of its controls."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any

import plotly.graph_objects as go

from zc_core.charts import Chart
from zc_core.common.notices import Notice
from zc_core.lessons.controls import Choice, Control, Slider, Values
from zc_core.lessons.drawing import Drawing

# The name of the control that chooses a case. Its value is the name of that case's slider.
CASE = "case"


@dataclass(frozen=True)
class Worked:
    """Equation 27 at one frequency, as text: numerator / denominator = zc."""

    numerator: str
    denominator: str
    zc: str
    remark: str


@dataclass(frozen=True, eq=False)
class Scene:
    chart: Chart | go.Figure
    alt: str  # the chart in words, for a screen reader
    readings: Mapping[str, str] = field(default_factory=dict)
    table: Mapping[str, Mapping[str, str]] = field(default_factory=dict)  # by row, then by column
    working: tuple[str, ...] = ()  # LaTeX, with this setting's numbers in it
    worked: Worked | None = None
    notices: tuple[Notice, ...] = ()


@dataclass(frozen=True, kw_only=True)
class Case:
    """One part of a step that would be too much for one screen. It has its own words and one slider."""

    title: str
    idea: str
    try_this: str
    slider: Slider


@dataclass(frozen=True)
class Cases:
    """The parts of a step, of which the reader chooses one."""

    label: str
    each: tuple[Case, ...]

    @property
    def choice(self) -> Choice:
        options = {case.slider.name: case.title for case in self.each}
        return Choice(
            name=CASE,
            label=self.label,
            help="Each starts again from boards with nothing wrong.",
            options=options,
            default=next(iter(options)),
        )

    @property
    def controls(self) -> tuple[Control, ...]:
        return self.choice, *(case.slider for case in self.each)

    def chosen(self, values: Values) -> Case:
        return next(case for case in self.each if case.slider.name == values[CASE])

    def moved(self, values: Values) -> list[Case]:
        """Those whose slider has left its default. A link may move several."""
        return [case for case in self.each if values[case.slider.name] != case.slider.default]


@dataclass(frozen=True, kw_only=True)
class Step:
    """Its words are Markdown, and its `equations` LaTeX. `show` may raise InputError."""

    short_title: str
    title: str
    idea: str
    equations: tuple[str, ...]
    boards: str  # what is simulated
    controls: tuple[Control, ...]
    show: Callable[[Values], Scene]
    try_this: str = ""  # a step with cases leaves this to them
    cases: Cases | None = None
    draw: Callable[[Values], Drawing] | None = None
    derivation: str = ""  # shown on request, with a scene's working
    source: Callable[..., object] | None = None  # the product's own function, shown on request

    @property
    def defaults(self) -> Values:
        return {control.name: control.default for control in self.controls}

    def controls_over_chart(self, values: Values) -> tuple[Control, ...]:
        """With cases, the chosen one's slider and any other that is in force."""
        if not self.cases:
            return self.controls
        cases = dict.fromkeys([self.cases.chosen(values), *self.cases.moved(values)])
        return tuple(case.slider for case in cases)

    def changed(self, values: Values, name: str, value: Any) -> Values:
        """Another case starts from the defaults, so that it is seen alone."""
        return {**(self.defaults if name == CASE else values), name: value}
