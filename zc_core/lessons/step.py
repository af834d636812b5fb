"""What a step is made of, and what it shows for one setting of its controls."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field

from zc_core.charts.chart import Chart
from zc_core.common.notices import Notice
from zc_core.lessons.controls import Control, Values
from zc_core.lessons.drawing import Drawing


@dataclass(frozen=True, eq=False)
class Scene:
    chart: Chart
    alt: str  # the chart in words, for a screen reader
    readings: Mapping[str, str] = field(default_factory=dict)
    table: Mapping[str, Mapping[str, str]] = field(default_factory=dict)  # by row, then by column
    working: tuple[str, ...] = ()  # LaTeX, with this setting's numbers in it; the result comes last
    verdict: str = ""
    notices: tuple[Notice, ...] = ()


@dataclass(frozen=True, kw_only=True)
class Step:
    """`idea` and `try_this` are Markdown, and `equations` LaTeX. `show` may raise InputError."""

    short_title: str
    title: str
    idea: str
    equations: tuple[str, ...]
    try_this: str
    boards: str  # what is simulated
    controls: tuple[Control, ...]
    show: Callable[[Values], Scene]
    draw: Callable[[Values], Drawing] | None = None
    source: Callable[..., object] | None = None  # the product's own function, to be read beside the equations

    @property
    def defaults(self) -> Values:
        return {control.name: control.default for control in self.controls}
