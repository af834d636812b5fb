"""The quantities that the steps draw and quote, each beside its true value."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from zc_core.charts import NAMES, Chart, View, colours
from zc_core.common.arrays import Real
from zc_core.common.units import LENGTH_UNITS_M, format_frequency, format_percent
from zc_core.extraction import Estimate
from zc_core.lessons.trial import GHZ, Trial

CM = LENGTH_UNITS_M["cm"]
TRUE = "True"
POINT_BY_POINT, WHOLE_SWEEP = NAMES["direct"], NAMES["broadband"]
# Few enough not to touch on a phone.
TRUTH_RINGS = 14
# Wide enough to show on both sides of the dashed truth from the back of a room.
CURVE_PX = 3.5
# Where a step quotes its values: laminates are commonly specified here.
QUOTED_HZ = 1 * GHZ


@dataclass(frozen=True)
class Quantity:
    name: str
    unit: str
    colour: str
    of: Callable[[Estimate], Real]
    needs_zc: bool = True  # γ alone outlasts the masks on Zc

    @property
    def title(self) -> str:
        return f"{self.name} ({self.unit})" if self.unit else self.name


RE_ZC = Quantity("Re Zc", "Ω", colours.DIRECT, lambda line: line.zc_ohm.real)
IM_ZC = Quantity("Im Zc", "Ω", colours.DIRECT, lambda line: line.zc_ohm.imag)
EPS_EFF = Quantity("ε_eff", "", colours.EPS_EFF, lambda line: line.eps_eff, needs_zc=False)
LOSS = Quantity("α", "dB/cm", colours.LOSS, lambda line: line.loss_db_per_m * CM, needs_zc=False)
BETA = Quantity("β", "rad/cm", colours.EPS_EFF, lambda line: line.gamma_per_m.imag * CM, needs_zc=False)
R = Quantity("R", "Ω/cm", colours.R, lambda line: line.r_ohm_per_m * CM)
L = Quantity("L", "nH/cm", colours.L, lambda line: line.l_h_per_m * CM * 1e9)
G = Quantity("G", "mS/cm", colours.G, lambda line: line.g_s_per_m * CM * 1e3)
C = Quantity("C", "pF/cm", colours.C, lambda line: line.c_f_per_m * CM * 1e12)


def beside_truth(
    trial: Trial,
    quantities: Sequence[Quantity],
    names: Sequence[str] | None = None,
    more_panels: Sequence[str] = (),
) -> Chart:
    """A panel for each quantity by the paper's method, with the truth dashed over it. Open for more."""
    line = trial.result.direct
    chart = Chart(trial.f_hz, [*(quantity.title for quantity in quantities), *more_panels], View())
    for panel, quantity in enumerate(quantities):
        trusted = line.trusted if quantity.needs_zc else line.gamma_trusted
        name = names[panel] if names else quantity.name
        chart.curve(
            panel,
            quantity.of(line),
            name,
            quantity.colour,
            trusted,
            width=CURVE_PX,
            scales=bool(trusted.any()),
        )
    for panel, quantity in enumerate(quantities):
        add_truth(chart, panel, quantity.of(trial.truth))
    return chart


def add_truth(chart: Chart, panel: int, values: Real) -> None:
    """With rings along it, since a right answer would hide a plain line."""
    chart.curve(panel, values, TRUE, colours.REFERENCE, dash="dash", width=1.5)
    rings = {"symbol": "circle-open", "size": 10, "line": {"width": 2}, "maxdisplayed": TRUTH_RINGS}
    chart.traces[-1] |= {"mode": "lines+markers", "marker": rings | {"color": colours.REFERENCE}}


def quoted(trial: Trial, quantities: Sequence[Quantity]) -> dict[str, dict[str, str]]:
    """A row of extracted values over a row of true ones. A masked value is not quoted."""
    at, line = trial.index(QUOTED_HZ), trial.result.direct
    return {
        f"Extracted at {format_frequency(trial.f_hz[at], 2)}": {
            quantity.title: f"{quantity.of(line)[at]:#.3g}" if line.trusted[at] else "masked"
            for quantity in quantities
        },
        TRUE: {quantity.title: f"{quantity.of(trial.truth)[at]:#.3g}" for quantity in quantities},
    }


def worst_not_masked(trial: Trial, line: Estimate) -> str:
    """The largest error of Re Zc among the points that the extraction stands by."""
    errors = trial.zc_error(line.zc_ohm)[line.trusted]
    return format_percent(np.max(errors)) if errors.size else "all masked"
