"""The charts of a plan."""

import math
from dataclasses import replace
from functools import lru_cache

import numpy as np
import plotly.graph_objects as go
from plotly.colors import find_intermediate_color, hex_to_rgb, label_rgb

from zc_core.charts import colours
from zc_core.charts.chart import Chart, axis, figure
from zc_core.charts.figures import COLOURS, NAMES
from zc_core.charts.figures import budget_figure as interval_by_cause
from zc_core.charts.view import View
from zc_core.common.arrays import Flags, Real
from zc_core.common.units import FREQUENCY_UNITS_HZ, LENGTH_UNITS_M, frequency_unit
from zc_core.extraction import CAUSES, LEAST_SINH, LINEAR_RANGE, Method
from zc_core.models.simulate import Board
from zc_core.planning.conditions import Conditions
from zc_core.planning.extra_line import ExtraLine
from zc_core.planning.forecast import relative_intervals
from zc_core.planning.prediction import predict
from zc_core.planning.scenario import Scenario
from zc_core.planning.search import best_pair
from zc_core.planning.suggest import dense_band
from zc_core.planning.summary import lengths_text
from zc_core.planning.trial import Trial

QUANTITIES = ("Zc", "ε_eff", "Loss")
CURVE_COLOURS = {
    "Zc": colours.ZC,
    "ε_eff": colours.EPS_EFF,
    "Loss": colours.LOSS,
    NAMES["direct"]: colours.DIRECT,
}
# The axis of the intervals, in per cent. It stays put under a drag, unless a curve falls below it.
INTERVAL_RANGE = (0.1, 30.0)
INTERVAL_TICKS = [step * 10.0**power for power in range(-4, 2) for step in (1, 3)]
# The axis of Zc reaches this many allowed errors either side of the truth.
ZC_SPAN_TARGETS = 2.5
MAP_ROWS = 100
MAP_COLUMNS = 280
# With fewer columns or rows than this between two half-wave points, the map shows moiré.
LEAST_CELLS_A_HALF_WAVE = 4
# The map's colours reach this factor either side of the error allowed.
MAP_RANGE = 10.0
# For marks on the map, whose colours are the same in a light theme and a dark one.
INK = "#14181F"


def interval_chart(trial: Trial, pinned: Trial | None, height: int) -> Chart:
    """The curves of `interval_figure`."""
    f_hz, curves = trial.prediction.f_hz, _percentages(trial)
    chart = Chart(f_hz, ["± at 95 % (% of the value)"], trial.scenario.view, height)
    if pinned:
        for name, values in _percentages(pinned).items():
            earlier = np.interp(f_hz, pinned.prediction.f_hz, values, np.nan, np.nan)
            chart.curve(0, earlier, "Pinned", CURVE_COLOURS[name], dash="dot", opacity=0.6, scales=False)
    for name, values in curves.items():
        if name == NAMES["direct"]:
            shown, trusted, width = "Zc by equation 27", trial.prediction.usable, 1.5
        else:
            shown, trusted, width = name, np.ones(len(f_hz), bool), 2.8
        chart.curve(0, values, shown, CURVE_COLOURS[name], trusted, width=width, scales=False)
    chart.level(0, 100 * trial.scenario.target, "Max error")
    return chart


def interval_figure(trial: Trial, pinned: Trial | None, height: int) -> go.Figure:
    """The broadband method's intervals, and equation 27's error of Zc, as shares of the values."""
    chart = interval_chart(trial, pinned, height)
    if line := trial.forecast.broadband:
        chart.masks(line.masks)
    low, high = INTERVAL_RANGE
    least = np.fmin.reduce(list(_percentages(trial).values()), axis=None)
    powers = [math.floor(math.log10(np.clip(least, INTERVAL_TICKS[0], low))), math.log10(high)]
    drawn = chart.figure()
    drawn.layout.yaxis = axis(
        chart.panels[0], type="log", range=powers, tickvals=INTERVAL_TICKS, tickformat="~g", automargin=False
    )
    return drawn


def _percentages(trial: Trial) -> dict[str, Real]:
    line = trial.forecast.broadband
    shares = (relative_intervals(line) if line else {}) | {NAMES["direct"]: trial.prediction.zc_error}
    return {name: 100 * values for name, values in shares.items()}


def extraction_figure(trial: Trial, height: int) -> go.Figure:
    """Both methods on the first simulated set, with the broadband interval, over the truth."""
    truth, result = trial.true_zc_ohm, trial.forecast.result
    chart = Chart(trial.prediction.f_hz, ["Re Zc (Ω)"], trial.scenario.view, height)
    for line in filter(None, (result.direct, result.broadband) if result else ()):
        name, colour, zc_ohm = NAMES[line.method], COLOURS[line.method], line.zc_ohm.real
        trusted, width = (trial.prediction.usable, 1.5) if line.method == "direct" else (line.trusted, 2.4)
        if line.method == "broadband":
            chart.interval(0, zc_ohm, line.zc_u95_ohm, name, colour, trusted)
        chart.curve(0, zc_ohm, name, colour, trusted, width=width, scales=False)
    chart.curve(0, truth, "Truth", colours.REFERENCE, np.ones(len(truth), bool), dash="dash", width=1.8)
    span = ZC_SPAN_TARGETS * trial.scenario.target
    chart.include(0, *np.median(truth) * np.array([1 - span, 1 + span]))
    if result and result.broadband:
        chart.strip(trial.prediction.masks, "Eq. 27")
    chart.masks(result.broadband.masks if result and result.broadband else trial.prediction.masks)
    return chart.figure()


def budget_figure(trial: Trial, method: Method, quantity: str, height: int) -> go.Figure:
    """The expected interval or error of one of the QUANTITIES, by cause."""
    prediction, view = trial.prediction, trial.scenario.view
    if method == "broadband" and trial.forecast.broadband:
        return interval_by_cause(trial.forecast.broadband, quantity, view, height)
    unit, scale, total, budget = {
        "Zc": ("%", 100, prediction.zc_error, prediction.zc_budget),
        "ε_eff": ("%", 100, prediction.eps_eff_error, prediction.eps_eff_budget),
        "Loss": (
            f"dB/{view.per_unit}",
            view.per_m,
            prediction.loss_error_db_per_m,
            prediction.loss_budget_db_per_m,
        ),
    }[quantity]
    chart = Chart(prediction.f_hz, [f"Error of {quantity} ({unit})"], view, height)
    chart.curve(0, total * scale, "Total", colours.REFERENCE, width=4, scales=quantity != "Zc")
    for index, (cause, name) in enumerate(CAUSES.items()):
        if np.any(budget.get(cause, 0) > 1e-9):
            chart.curve(0, budget[cause] * scale, name, colours.of_series(index), width=1.8, scales=False)
    chart.include(0, 0)
    if quantity == "Zc":
        chart.level(0, 100 * prediction.target, "Max error")
        most = min(float(np.percentile(prediction.zc_error, 75)), LINEAR_RANGE)
        chart.include(0, 150 * max(prediction.target, most))
        chart.masks(prediction.masks)
    return chart.figure()


def map_is_too_coarse(trial: Trial, deltas_m: tuple[float, float]) -> bool:
    half_waves = max(map(abs, deltas_m)) * trial.conditions.gamma_per_m.imag[-1] / np.pi
    return bool(half_waves * LEAST_CELLS_A_HALF_WAVE > MAP_ROWS)


def map_figure(trial: Trial, deltas_m: tuple[float, float], height: int) -> go.Figure:
    """The expected error of Zc as the second line changes and the others stay."""
    scenario, target = trial.scenario, trial.scenario.target
    # The map does not depend on the second length, so moving that finds it in the cache.
    others_m = (scenario.lengths_m[0], *scenario.lengths_m[2:])
    board = replace(trial.board, lengths_m=others_m, points=MAP_COLUMNS, seed=0)
    rows_m, errors, masked = error_map(board, deltas_m)
    f_unit, unit_m = frequency_unit(scenario.stop_hz), LENGTH_UNITS_M[scenario.unit]
    ticks = target * np.array([1 / MAP_RANGE, 0.25, 0.5, 1, 2, 4, MAP_RANGE])
    cells = {
        "type": "heatmap",
        "x": board.f_hz / FREQUENCY_UNITS_HZ[f_unit],
        "y": rows_m / unit_m,
        "z": np.log10(np.maximum(errors, 1e-9)).astype(np.float32),
        "customdata": (100 * errors).astype(np.float32),
        "zmin": np.log10(ticks[0]),
        "zmax": np.log10(ticks[-1]),
        # Blue is within the error allowed, and the step to orange marks where that ends.
        "colorscale": [
            [0, colours.ZC],
            [0.5, _paled(colours.ZC, 0.8)],
            [0.5, _paled(colours.DIRECT, 0.55)],
            [1, colours.LOSS],
        ],
        "colorbar": {
            "title": {"text": "Error of Zc (%)", "side": "right"},
            "tickvals": np.log10(ticks).tolist(),
            "ticktext": [f"{100 * tick:.3g}" for tick in ticks],
            "thickness": 14,
        },
        "hovertemplate": f"%{{x:.4g}} {f_unit}, Δl %{{y:.4g}} {scenario.unit}: "
        "%{customdata:.2~r} %<extra></extra>",
    }
    grey = {key: cells[key] for key in ("type", "x", "y")} | {
        "z": np.where(masked & (errors <= target), 1, np.nan).astype(np.float32),
        "colorscale": [[0, colours.MASKED], [1, colours.MASKED]],
        "showscale": False,
        "hoverinfo": "skip",
    }
    now = scenario.delta_m / unit_m
    mark = {"type": "line", "xref": "paper", "x0": 0, "x1": 1, "y0": now, "y1": now}
    label = {"text": f" Your Δl, {now:.5g} {scenario.unit}", "textposition": "middle", "font": {"color": INK}}
    layout = {
        "xaxis": axis(
            f"Frequency ({f_unit})", type="log" if scenario.log_sweep else "linear", showgrid=False
        ),
        "yaxis": axis(f"Δl ({scenario.unit})", showgrid=False),
        "shapes": [mark | {"line": {"width": 2, "dash": "dash", "color": INK}, "label": label}],
    }
    return figure([cells, grey], layout, height)


def _paled(colour: str, share: float) -> str:
    """Mixed with white. A transparent tint would turn dark on a dark page."""
    return label_rgb([round(part) for part in find_intermediate_color(hex_to_rgb(colour), (255,) * 3, share)])


@lru_cache(16)
def error_map(board: Board, deltas_m: tuple[float, float]) -> tuple[Real, Real, Flags]:
    """Each Δl, and its errors and masks when the board gains a line that much longer than its first."""
    conditions, edges_m = Conditions.of(board), np.linspace(*deltas_m, MAP_ROWS + 1)
    rows_m = (edges_m[1:] + edges_m[:-1]) / 2
    lengths_m = board.lengths_m
    rows = [predict(conditions, (*lengths_m, lengths_m[0] + delta_m), np.inf) for delta_m in rows_m]
    return (
        rows_m,
        np.array([row.zc_error for row in rows], np.float32),
        ~np.array([row.usable for row in rows]),
    )


def conditioning_figure(scenario: Scenario, sets: dict[str, tuple[float, ...]], height: int) -> go.Figure:
    """The conditioning of some named sets of lengths, of which the first is drawn boldest."""
    f_hz, gamma = dense_band(scenario, max(float(np.ptp(lengths_m)) for lengths_m in sets.values()))
    curves = {name: best_pair(gamma, np.array(lengths_m)) for name, lengths_m in sets.items()}
    return _conditioning(f_hz, curves, scenario.view, height)


def extra_line_figure(extra: ExtraLine, view: View, height: int) -> go.Figure:
    name = f"With {lengths_text([extra.length_m], view.length_unit)} added"
    curves = {name: extra.after} | ({"As measured": extra.before} if extra.before.any() else {})
    return _conditioning(extra.f_hz, curves, View(view.log), height)


def _conditioning(f_hz: Real, curves: dict[str, Real], view: View, height: int) -> go.Figure:
    chart = Chart(f_hz, ["|sinh γΔl|, best pair"], view, height)
    looks = ((colours.SINH, "solid", 2.8), (colours.DIRECT, "solid", 1.5), (colours.C, "dot", 1.5))
    for (name, curve), (colour, dash, width) in zip(curves.items(), looks, strict=False):
        chart.curve(0, curve, name, colour, dash=dash, width=width)
    chart.level(0, LEAST_SINH, "Mask")
    chart.include(0, 0, 1)
    return chart.figure()
