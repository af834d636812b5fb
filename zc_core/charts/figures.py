"""The line's own charts: all that the paper shows, with the intervals and their budget."""

from collections.abc import Callable, Iterable
from dataclasses import replace
from typing import Any

import numpy as np
import plotly.graph_objects as go

from zc_core.charts import colours
from zc_core.charts.chart import Chart, stamp
from zc_core.charts.view import View
from zc_core.common.arrays import Real
from zc_core.common.units import DB_PER_NEPER
from zc_core.extraction import CAUSES, Estimate, Extraction, Mask, combined, masked_bands

NAMES = {"broadband": "Whole-sweep fit", "direct": "Point by point"}
COLOURS = {"broadband": colours.ZC, "direct": colours.DIRECT}
# Where equation 27 fails over much of the sweep, the axis reaches this far each way to show it leaving.
LEAST_ZC_SPAN = 0.1
FAINT: dict[str, Any] = {"width": 1.5, "opacity": 0.75}


def compared(result: Extraction, view: View) -> Estimate | None:
    """The point-by-point result, where it is drawn beside the answer."""
    return result.direct if view.compare and result.chosen is not result.direct else None


def _shade(chart: Chart, masks: Callable[[Estimate], Iterable[Mask]], result: Extraction, view: View) -> None:
    """The background belongs to the answer. The doubts of the method beside it go in a strip."""
    if other := compared(result, view):
        chart.strip(masks(other), "Point by<br>point")
    chart.masks(masks(result.chosen))
    chart.notes += stamp(result.measurement)


def _before(result: Extraction, values: Real, half_width: Real) -> tuple[Real, ...]:
    """What to keep of an earlier result. Other boards change the interval, and a wrong length the value."""
    return (values - half_width, values + half_width) if result.measurement.predicted else (values,)


def _zc_masks(line: Estimate) -> Iterable[Mask]:
    return line.masks


def _gamma_masks(line: Estimate) -> Iterable[Mask]:
    return masked_bands(line.f_hz, np.where(line.gamma_trusted, 0, line.reasons))


def impedance_chart(
    result: Extraction, view: View, height: int = 430, imaginary: bool = True, ghost: Extraction | None = None
) -> Chart:
    """Left open for more curves. `ghost` is an earlier result, here and in the charts below."""
    parts = (np.real, np.imag)[: 1 + imaginary]
    chart = Chart(result.direct.f_hz, ["Re Zc (Ω)", "Im Zc (Ω)"] if imaginary else ["Zc (Ω)"], view, height)
    chart.shares[0] = 2.6
    line, other = result.chosen, compared(result, view)
    name, colour = NAMES[line.method], COLOURS[line.method]
    chart.interval(0, line.zc_ohm.real, line.zc_u95_ohm, name, colour, line.trusted)
    for panel, part in enumerate(parts):
        if other:
            values, some = part(other.zc_ohm), bool(other.trusted.any())
            chart.curve(panel, values, NAMES["direct"], colours.DIRECT, other.trusted, width=1.8, scales=some)
        chart.curve(panel, part(line.zc_ohm), name, colour, line.trusted, width=3)
    if chart.extents[0]:
        middle = float(np.median(chart.extents[0]))
        span = np.interp((other or line).trusted.mean(), (0.4, 0.9), (LEAST_ZC_SPAN, LEAST_ZC_SPAN / 3))
        chart.include(0, middle * (1 - span), middle * (1 + span))
        if imaginary:
            chart.include(1, -middle * span / 2, middle * span / 2)
    if before := ghost and ghost.chosen:
        for earlier in _before(result, before.zc_ohm.real, before.zc_u95_ohm):
            chart.ghost(0, before.f_hz, earlier, before.trusted, colour)
    _shade(chart, _zc_masks, result, view)
    if view.nominal_ohm:
        chart.named_level(view.nominal_ohm, f"Nominal {view.nominal_ohm:g} Ω")
    return chart


def impedance_figure(result: Extraction, view: View, height: int = 430) -> go.Figure:
    return impedance_chart(result, view, height).figure()


def propagation_figure(result: Extraction, view: View, height: int = 430) -> go.Figure:
    return propagation_chart(result, view, height).figure()


def propagation_chart(
    result: Extraction, view: View, height: int = 430, ghost: Extraction | None = None
) -> Chart:
    def values(line: Estimate) -> list[tuple[Real, Real]]:
        loss = line.loss_db_per_m * view.per_m, line.loss_u95_db_per_m * view.per_m
        return [(line.eps_eff, line.eps_eff_u95), loss]

    line, other = result.chosen, compared(result, view)
    chart = Chart(line.f_hz, ["ε_eff", f"Loss α (dB/{view.per_unit})"], view, height)
    for panel, (name, colour) in enumerate([("ε_eff", colours.EPS_EFF), ("Loss", colours.LOSS)]):
        value, half_width = values(line)[panel]
        chart.interval(panel, value, half_width, name, colour, line.gamma_trusted)
        if other:
            beside = values(other)[panel][0]
            chart.curve(panel, beside, NAMES["direct"], colours.DIRECT, other.gamma_trusted, **FAINT)
        chart.curve(panel, value, name, colour, line.gamma_trusted, width=3)
        if before := ghost and ghost.chosen:
            for earlier in _before(result, *values(before)[panel]):
                chart.ghost(panel, before.f_hz, earlier, before.gamma_trusted, colour)
    _shade(chart, _gamma_masks, result, view)
    return chart


def rlgc_figure(result: Extraction, view: View, height: int = 560) -> go.Figure:
    return rlgc_chart(result, view, height).figure()


def rlgc_chart(result: Extraction, view: View, height: int = 560, ghost: Extraction | None = None) -> Chart:
    """Of the chosen method alone: beside it, the scatter of point-by-point R and G would bury the answer."""
    line = result.chosen
    parts = [
        ("R", "Ω", colours.R, "r_ohm_per_m", 1.0),
        ("L", "nH", colours.L, "l_h_per_m", 1e9),
        ("G", "mS", colours.G, "g_s_per_m", 1e3),
        ("C", "pF", colours.C, "c_f_per_m", 1e12),
    ]
    chart = Chart(line.f_hz, [f"{name} ({unit}/{view.per_unit})" for name, unit, *_ in parts], view, height)
    for panel, ((name, _, colour, field, prefix), half) in enumerate(zip(parts, line.rlgc_u95, strict=True)):
        scale = prefix * view.per_m
        chart.interval(panel, getattr(line, field) * scale, half * scale, name, colour, line.trusted)
        chart.curve(panel, getattr(line, field) * scale, name, colour, line.trusted, width=2.6)
        if before := ghost and ghost.chosen:
            for earlier in _before(result, getattr(before, field), before.rlgc_u95[panel]):
                chart.ghost(panel, before.f_hz, earlier * scale, before.trusted, colour)
    for curve in chart.traces:  # the axes name them
        curve["showlegend"] = False
    _shade(chart, _zc_masks, result, replace(view, compare=False))
    return chart


def budget_figure(line: Estimate, quantity: str, view: View, height: int = 400) -> go.Figure:
    return budget_chart(line, quantity, view, height).figure()


def budget_chart(line: Estimate, quantity: str, view: View, height: int = 400) -> Chart:
    """The half-width of the 95 % interval of "Zc", "ε_eff" or "Loss", by cause."""
    unit, budget, scale, trusted = {
        "Zc": (" (Ω)", line.zc_budget_ohm, 1.0, line.trusted),
        "ε_eff": ("", line.beta_budget, 2 * line.eps_eff, line.gamma_trusted),
        "Loss": (
            f" (dB/{view.per_unit})",
            line.alpha_budget_np_per_m,
            DB_PER_NEPER * view.per_m,
            line.gamma_trusted,
        ),
    }[quantity]
    chart = Chart(line.f_hz, [f"± {quantity}{unit}"], view, height)
    chart.curve(0, combined(budget) * scale, "Total", colours.REFERENCE, trusted, width=4)
    for index, (cause, name) in enumerate(CAUSES.items()):
        if np.any(budget[cause] > 0):
            chart.curve(0, budget[cause] * scale, name, colours.of_series(index), width=1.8, scales=False)
    chart.include(0, 0)
    return chart
