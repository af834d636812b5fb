"""The charts of a plan."""

from dataclasses import replace
from functools import lru_cache

import numpy as np
import plotly.graph_objects as go
from plotly.colors import find_intermediate_color, hex_to_rgb, label_rgb

from zc_core.arrays import Flags, Real
from zc_core.extraction import CAUSES, LEAST_SINH, LINEAR_RANGE
from zc_core.models.simulate import Board
from zc_core.output import colours
from zc_core.output.chart import Chart, axis, figure
from zc_core.output.figures import COLOURS, NAMES
from zc_core.output.view import View
from zc_core.planning.conditions import Conditions
from zc_core.planning.prediction import Prediction, predict
from zc_core.planning.scenario import Scenario
from zc_core.planning.search import best_pair
from zc_core.planning.suggest import ExtraLine, dense_band
from zc_core.planning.summary import lengths_text
from zc_core.planning.trial import Trial
from zc_core.units import FREQUENCY_UNITS_HZ, LENGTH_UNITS_M, frequency_unit

QUANTITIES = ("Zc", "ε_eff", "Loss")
PINNED = colours.C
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


def extraction_figure(trial: Trial, height: int) -> go.Figure:
    """Both methods on the simulated set, over the truth and the range that is expected of equation 27."""
    truth, prediction = trial.true_zc_ohm, trial.prediction
    chart = Chart(prediction.f_hz, ["Re Zc (Ω)"], trial.scenario.view, height)
    name, everywhere = NAMES["direct"], np.ones(len(truth), bool)
    expected = np.minimum(prediction.zc_error, 1) * truth
    chart.interval(0, truth, expected, name, COLOURS["direct"], prediction.usable)
    for line in filter(None, (trial.result.direct, trial.result.broadband) if trial.result else ()):
        trusted, width = (prediction.usable, 1.5) if line.method == "direct" else (line.trusted, 2.4)
        name, colour = NAMES[line.method], COLOURS[line.method]
        chart.curve(0, line.zc_ohm.real, name, colour, trusted, width=width, scales=False)
    chart.curve(0, truth, "Truth", colours.REFERENCE, everywhere, dash="dash", width=1.8)
    span = ZC_SPAN_TARGETS * trial.scenario.target
    chart.include(0, *np.median(truth) * np.array([1 - span, 1 + span]))
    chart.masks(prediction.masks)
    return chart.figure()


def budget_figure(trial: Trial, quantity: str, height: int) -> go.Figure:
    """The expected error of one of the QUANTITIES, by cause."""
    prediction, view = trial.prediction, trial.scenario.view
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
        _frame_error(chart, 0, prediction)
        chart.masks(prediction.masks)
    return chart.figure()


def _frame_error(chart: Chart, panel: int, prediction: Prediction) -> None:
    chart.level(panel, 100 * prediction.target, "Allowed", colour=colours.LOSS)
    most = min(float(np.percentile(prediction.zc_error, 75)), LINEAR_RANGE)
    chart.include(panel, 0, 150 * max(prediction.target, most))


def comparison_figure(pinned: Trial, current: Trial, height: int) -> go.Figure:
    f_hz = np.union1d(pinned.prediction.f_hz, current.prediction.f_hz)
    chart = Chart(f_hz, ["Error of Zc (%)"], current.scenario.view, height)
    for trial, name, colour in ((pinned, "Pinned", PINNED), (current, "Now", colours.DIRECT)):
        error = np.interp(f_hz, trial.prediction.f_hz, trial.prediction.zc_error, np.nan, np.nan)
        chart.curve(0, 100 * error, name, colour, dash="dot" if trial is pinned else "solid", scales=False)
    _frame_error(chart, 0, current.prediction)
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
    return _conditioning(extra.f_hz, {name: extra.after, "As measured": extra.before}, View(view.log), height)


def _conditioning(f_hz: Real, curves: dict[str, Real], view: View, height: int) -> go.Figure:
    chart = Chart(f_hz, ["|sinh γΔl|, best pair"], view, height)
    looks = ((colours.SINH, "solid", 2.8), (colours.DIRECT, "solid", 1.5), (colours.C, "dot", 1.5))
    for (name, curve), (colour, dash, width) in zip(curves.items(), looks, strict=False):
        chart.curve(0, curve, name, colour, dash=dash, width=width)
    chart.level(0, LEAST_SINH, "Mask")
    chart.include(0, 0, 1)
    return chart.figure()
