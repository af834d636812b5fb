"""One quantity of all coupons against its limits, with their mean and spread, and the odd ones ringed."""

import math
import textwrap
from collections.abc import Iterator, Sequence
from typing import Any

import plotly.graph_objects as go

from zc_core.charts import axis, colours, figure, label
from zc_core.common.units import tidy
from zc_core.lot.quantities import Quantity, Spread
from zc_core.lot.results import LotResults

COLOURS = {"Zc": colours.ZC, "TDR": colours.ZC, "Loss": colours.LOSS, "ε_eff": colours.EPS_EFF}
# The colour is the quantity's, as on every page, so the shape tells the verdict.
SYMBOLS = {
    "": "circle",
    "pass": "circle",
    "too close to call": "diamond-open",
    "fail": "x",
    "error": "square-open",
}
# The axis has room for so many names, of so many characters. A larger lot shows every few.
MOST_NAMES, NAME_CHARACTERS = 25, 12
# Names with more characters than this in all are slanted, and take this much more height.
LEVEL_CHARACTERS, SLANTED_PX = 90, 50

Trace = dict[str, Any]


def lot_figure(results: LotResults, quantity: Quantity, height: int = 320) -> go.Figure:
    """Each point's `customdata` is its coupon's place in the lot."""
    spreads, (_, factor) = results.spreads.get(quantity, []), quantity.unit(results.view)
    traces = [*_mean_and_spread(spreads, factor, COLOURS[quantity.kind]), *_limits(results, quantity, factor)]
    measured = [place for spread in spreads for place in spread.members]
    for verdict, symbol in SYMBOLS.items():
        if places := [place for place in measured if results.findings[place].verdict == verdict]:
            traces.append(_points(results, quantity, places, verdict.capitalize() or "Coupon", symbol))
    if odd := [place for spread in spreads for place in spread.odd]:
        ring = {"symbol": "circle-open", "size": 20, "color": colours.C, "line": {"width": 2}}
        traces.append(
            _points(results, quantity, odd, "Odd", "") | {"marker": ring, "error_y": {"visible": False}}
        )
    count = len(results.coupons)
    named = range(0, count, math.ceil(count / MOST_NAMES))
    names = [_cut(results.coupons[place].name) for place in named]
    slanted = len(names) * max(map(len, names)) > LEVEL_CHARACTERS
    layout = {
        "xaxis": axis(
            "",
            range=[-0.7, count - 0.3],
            tickvals=list(named),
            ticktext=list(map(label, names)),
            showgrid=False,
        )
        | {"automargin": True},
        "yaxis": axis(quantity.title(results.view)),
        "hovermode": "closest",
        "showlegend": True,
    }
    return figure(traces, layout, height + SLANTED_PX * slanted)


def _points(results: LotResults, quantity: Quantity, places: Sequence[int], name: str, symbol: str) -> Trace:
    (unit, factor), colour = quantity.unit(results.view), COLOURS[quantity.kind]
    readings = [results.reading(place, quantity) for place in places]
    halves = [half * factor if math.isfinite(half) else 0 for _, half in readings]
    size = (9 if len(results.coupons) < 100 else 6) + 3 * (symbol != "circle")
    return {
        "type": "scatter",
        "mode": "markers",
        "name": name,
        "x": list(places),
        "y": [value * factor for value, _ in readings],
        "error_y": {"array": halves, "color": colour, "thickness": 1.2, "width": 0},
        "marker": {
            "symbol": symbol,
            "size": size,
            "color": colour,
            "line": {"width": 2 * ("open" in symbol)},
        },
        "customdata": list(places),
        "text": [_hover(results, place, f"{results.text(place, quantity)} {unit}") for place in places],
        "hovertemplate": "%{text}",
    }


def _hover(results: LotResults, place: int, value: str) -> str:
    """A verdict may rest on another quantity or frequency than the chart's, so it comes with its reason."""
    finding = results.findings[place]
    reason = textwrap.wrap(finding.message * (finding.verdict != "pass"), 50, max_lines=4, placeholder=" …")
    return "<br>".join(map(label, [f"{results.coupons[place].name}: {value}", *reason]))


def _mean_and_spread(spreads: Sequence[Spread], factor: float, colour: str) -> Iterator[Trace]:
    means = {place: spread.mean * factor for spread in spreads for place in spread.members}
    band: Trace = _steps({}, "± 1 standard deviation", {"width": 0})
    for spread in spreads:
        low, high = ((spread.mean + sign * spread.deviation) * factor for sign in (-1, 1))
        for left, right, _ in _stretches(means, spread.mean * factor) if math.isfinite(low) else ():
            band["x"] += [left, right, right, left, left, None]
            band["y"] += [low, low, high, high, low, None]
    if band["x"]:
        yield band | {"fill": "toself", "fillcolor": colours.tint(colour, 0.2)}
    yield _steps(means, "Mean", {"color": colour, "width": 1.5})


def _limits(results: LotResults, quantity: Quantity, factor: float) -> Iterator[Trace]:
    lower, upper = {}, {}
    for place, coupon in enumerate(results.coupons):
        if (tolerance := results.recipe.tolerance_for(coupon)) is None:
            continue
        if quantity.kind in ("Zc", "TDR") and tolerance.target_ohm:
            lower[place], upper[place] = tolerance.limits_ohm
        for limit in tolerance.loss_limits if quantity.kind == "Loss" else ():
            if tidy(limit.f_hz) == tidy(quantity.f_hz or 0):
                upper[place] = min(limit.db_per_m * factor, upper.get(place, math.inf))
    for levels in filter(None, (lower, upper)):
        trace = _steps(levels, "Limit", {"color": colours.REFERENCE, "width": 2, "dash": "dash"})
        yield trace | {"legendgroup": "limit", "showlegend": levels is upper}


def _steps(levels: dict[int, float], name: str, line: dict[str, Any]) -> Trace:
    """A level line under each stretch of coupons that share their level."""
    x, y = [], []
    for left, right, level in _stretches(levels):
        x += [left, right, None]
        y += [level, level, None]
    return {
        "type": "scatter",
        "mode": "lines",
        "name": name,
        "x": x,
        "y": y,
        "line": line,
        "hoverinfo": "skip",
    }


def _stretches(levels: dict[int, float], only: float | None = None) -> list[tuple[float, float, float]]:
    """From where to where each level holds. It runs on past a coupon that has no value."""
    found: list[tuple[float, float, float]] = []
    for place, level in sorted(levels.items()):
        left = found.pop()[0] if found and found[-1][2] == level else place - 0.5
        found.append((left, place + 0.5, level))
    return [stretch for stretch in found if only in (None, stretch[2])]


def _cut(name: str) -> str:
    """Coupons' names differ at either end, so a long one loses its middle."""
    half = NAME_CHARACTERS // 2
    return name if len(name) <= NAME_CHARACTERS + 1 else f"{name[:half]}…{name[-half:]}"
