"""Panels over one frequency axis, drawn the same way everywhere.

Figures are put together as plain dictionaries, because Plotly's checks take longer than an extraction.
"""

import html
import math
from collections.abc import Iterable, Iterator, Sequence
from functools import cached_property
from typing import Any

import numpy as np
import plotly.graph_objects as go

from zc_core.charts import colours
from zc_core.charts.decimation import bucket_starts, thinned, union
from zc_core.charts.view import View
from zc_core.common.arrays import Complex, Flags, Indices, Real
from zc_core.common.measurement import Measurement
from zc_core.common.units import FREQUENCY_UNITS_HZ, frequency_unit
from zc_core.extraction import Band, Mask, Reason

MARGINS_PX = {"l": 70, "r": 12, "t": 34, "b": 46}
PANEL_GAP_PX = 22
# An axis ignores this share of its trusted points at each end, so that a spike never flattens a curve.
SPIKE_PERCENT = 1.0
# A band narrower than this share of the axis has no room for its name, and is named in the legend.
LEAST_LABELLED_WIDTH = 0.13
# A name may be wider than its band, so one within this share of an end is set against that end.
END_SHARE = 0.2
# The left margin has room for tick labels of this many characters.
TICK_CHARACTERS = 5
MASK_COLOURS = {
    Reason.USER: colours.C,
    Reason.RESONANCE: colours.LOSS,
    Reason.HALF_WAVE: colours.L,
    Reason.TOO_SHORT: colours.EPS_EFF,
    Reason.ASYMMETRY: colours.SAND,
}
# Of the height: the strip over the panels, and the gap under it.
STRIP_SHARE, STRIP_GAP_SHARE = 0.065, 0.012
# A letter of a name in the strip takes this share of a laptop's axis.
LETTER_WIDTH = 0.0078
GHOST, GHOST_BUCKETS = "At the original lengths", 80
LEAST_DB = -120.0


def label(text: str) -> str:
    """A user's text, made safe for Plotly, which reads tags, entities, `%{…}` and `$…$`."""
    return html.escape(text, quote=False).replace("%", "&#37;").replace("$", "&#36;")


def stamp(measurement: Measurement) -> list[dict[str, Any]]:
    """The note that every chart of a prediction carries, so that no picture passes for a measurement."""
    corner = {"x": 0, "y": 0, "xref": "paper", "yref": "paper", "xanchor": "left", "yanchor": "top"}
    place = corner | {"xshift": -50, "yshift": -24}  # under the axis, clear of every curve
    note = {"text": "<b>What if: a prediction</b>", "font": {"color": colours.C}, "showarrow": False}
    return [note | place] if measurement.predicted else []


def figure(traces: list[dict[str, Any]], layout: dict[str, Any], height: int) -> go.Figure:
    return go.Figure(_parts(traces, layout, height), _validate=False)


def _parts(traces: list[dict[str, Any]], layout: dict[str, Any], height: int) -> dict[str, Any]:
    frame = {
        "height": height,
        "margin": dict(MARGINS_PX),
        "legend": {"orientation": "h", "x": 0, "y": 1.0, "yanchor": "bottom", "tracegroupgap": 0},
        "font": {"size": 14},
    }
    return {"data": traces, "layout": frame | layout}


def _numbered(name: str, panel: int) -> str:
    """Plotly's first axis has no number."""
    return f"{name}{panel + 1}" if panel else name


def axis(title: str, **settings: Any) -> dict[str, Any]:
    look = {
        "title": {"text": title, "standoff": 10},
        "ticklabelstandoff": 3,
        "showgrid": True,
        "zeroline": False,
    }
    return look | settings


def trace(
    x: Real, y: Real, name: str, colour: str, dash: str = "solid", width: float = 2.2
) -> dict[str, Any]:
    with np.errstate(over="ignore"):
        x, y = np.asarray(x, np.float32), np.asarray(y, np.float32)
    line = {"color": colour, "width": width, "dash": dash}
    return {"type": "scatter", "mode": "lines", "x": x, "y": y, "name": name, "line": line}


def shown_band(f_hz: Real, view: View) -> Band:
    """The part of the view's band that lies in the sweep, or the whole sweep where there is none."""
    low_hz, high_hz = np.clip(view.band_hz or (0, np.inf), f_hz[0], f_hz[-1])
    return (low_hz, high_hz) if low_hz < high_hz else (f_hz[0], f_hz[-1])


class Chart:
    """Add curves to the panels, counted from the top, then take `figure()`."""

    def __init__(self, f_hz: Real, panels: Sequence[str], view: View, height: int = 430) -> None:
        self.band_hz = shown_band(f_hz, view)
        first, last = np.searchsorted(f_hz, self.band_hz)
        self.shown = slice(max(first - 1, 0), last + 1)
        self.unit = frequency_unit(self.band_hz[1])
        self.unit_hz = FREQUENCY_UNITS_HZ[self.unit]
        self.x = f_hz[self.shown] / self.unit_hz
        self.log, self.panels, self.height = view.log, panels, height
        self.position = self._position(self.x)
        self.shares = np.ones(len(panels))  # of the height
        self.traces: list[dict[str, Any]] = []
        self.shapes: list[dict[str, Any]] = []
        self.notes: list[dict[str, Any]] = []
        self.extents: list[list[float]] = [[] for _ in panels]
        self.top = 1.0  # of the panels

    def _position(self, x: Any) -> Any:
        return np.log10(x) if self.log else x

    def _add(self, panel: int, entry: dict[str, Any]) -> None:
        named = any(old["name"] == entry["name"] and old["showlegend"] for old in self.traces)
        common = {"yaxis": _numbered("y", panel), "legendgroup": entry["name"], "showlegend": not named}
        self.traces.append(common | entry)

    def curve(
        self,
        panel: int,
        values: Real,
        name: str,
        colour: str,
        trusted: Flags | None = None,
        *,
        dash: str = "solid",
        width: float = 2.2,
        scales: bool = True,
        opacity: float = 1.0,
    ) -> None:
        """Points that are not trusted are grey. With `scales`, the axis makes room for the others."""
        y = np.where(np.isfinite(values[self.shown]), values[self.shown], np.nan)
        good = np.isfinite(y) if trusted is None else trusted[self.shown]
        changes = np.flatnonzero(np.diff(good))
        kept = union(len(y), thinned(self.position, y), changes, changes + 1)
        x, drawn, shown = self.x[kept], y[kept], good[kept]
        look: dict[str, Any] = {"hovertemplate": "%{y:.5g}"} if good.all() else {"hoverinfo": "skip"}
        if not good.all():
            beside_masked = ~good
            beside_masked[changes] = beside_masked[changes + 1] = True
            grey = trace(x, np.where(beside_masked[kept], drawn, np.nan), name, colours.MASKED, dash, 1.3)
            self._add(panel, grey | look | {"showlegend": False, "opacity": 0.65})
        coloured = trace(x, np.where(shown, drawn, np.nan), name, colour, dash, width)
        self._add(panel, coloured | look | {"opacity": opacity})
        if not good.all():
            # Near a mask's edge both parts would answer the mouse, so one unseen curve answers for them.
            known = np.isfinite(drawn)
            remarks = ["" if each else " (masked)" for each in shown[known]]
            hover = {"text": remarks, "hovertemplate": "%{y:.5g}%{text}", "opacity": 0, "showlegend": False}
            self._add(panel, trace(x[known], drawn[known], name, colour, dash, width) | hover)
        if scales:
            self.include(panel, *self._extent(y, good if good.any() else np.isfinite(y)))

    def ghost(self, panel: int, f_hz: Real, values: Real, trusted: Flags, colour: str) -> None:
        """An earlier curve, dotted, on frequencies of its own. The page's caption explains it."""
        inside = (f_hz >= self.band_hz[0]) & (f_hz <= self.band_hz[1])
        x, y = f_hz[inside] / self.unit_hz, np.where(trusted & np.isfinite(values), values, np.nan)[inside]
        if not np.isfinite(y).any():
            return
        edges = np.flatnonzero(np.diff(np.isnan(y))) + 1
        kept = union(len(y), thinned(self._position(x), y, GHOST_BUCKETS), edges)
        look = {"hoverinfo": "skip", "opacity": 0.6, "showlegend": False}
        self._add(panel, trace(x[kept], y[kept], GHOST, colour, "dot", 1.6) | look)
        sample = y[_even_places(self._position(x))]
        self.include(panel, *_without_spikes(sample))

    def decibels(
        self, panel: int, s: Complex, name: str, colour: str, trusted: Flags | None = None, **look: Any
    ) -> None:
        """The magnitude of an S-parameter. However narrow its highest peak, that is on the axis."""
        db = 20 * np.log10(np.maximum(np.abs(s), 10 ** (LEAST_DB / 20)))
        self.curve(panel, db, name, colour, trusted, **look)
        counted = np.isfinite(db) if trusted is None else trusted
        self.include(panel, db[self.shown].max(initial=-np.inf, where=counted[self.shown]))

    def interval(
        self, panel: int, values: Real, half_width: Real, name: str, colour: str, trusted: Flags
    ) -> None:
        """A band around the curve called `name`, where it is trusted."""
        y, half, good = values[self.shown], half_width[self.shown], trusted[self.shown]
        if not good.any():
            return
        starts = bucket_starts(self.position, 160)
        changes = np.flatnonzero(np.diff(good))
        kept = union(len(y), starts, changes, changes + 1, np.array([len(y) - 1]))
        xs: list[Real] = []
        ys: list[Real] = []
        for run in np.split(kept, np.flatnonzero(np.diff(good[kept])) + 1):
            if good[run[0]]:
                xs += [self.x[run], self.x[run][::-1], np.full(1, np.nan)]
                ys += [y[run] + half[run], (y[run] - half[run])[::-1], np.full(1, np.nan)]
        band = trace(np.concatenate(xs), np.concatenate(ys), name, colour, width=0)
        fill = {
            "fill": "toself",
            "fillcolor": colours.tint(colour, 0.2),
            "hoverinfo": "skip",
            "showlegend": False,
        }
        self._add(panel, band | fill)
        typical = np.median(half[good])
        extent = self._extent(y, good)
        self.include(panel, *(extent - typical), *(extent + typical))

    def level(
        self, panel: int, value: float, name: str, dash: str = "dash", colour: str = colours.REFERENCE
    ) -> None:
        self._add(
            panel, trace(self.x[[0, -1]], np.full(2, value), name, colour, dash, 1.5) | {"hoverinfo": "skip"}
        )
        self.include(panel, value)

    def named_level(self, value: float, name: str) -> None:
        """On the first panel, with its name beside it and not in the legend."""
        self.level(0, value, name)
        self.traces[-1]["showlegend"] = False
        self._note(name, x=1, xref="paper", xanchor="right", y=value, yref="y", yanchor="top", opacity=0.8)

    def include(self, panel: int, *values: float) -> None:
        """Make room on a panel's axis."""
        self.extents[panel] += [float(value) for value in values if np.isfinite(value)]

    def _extent(self, y: Real, good: Flags) -> Real:
        """Taken over evenly spaced places on the axis, so that it is the same for any density of points."""
        places = self._places[good[self._places]]
        return _without_spikes(y[places] if places.size else y[good])

    @cached_property
    def _places(self) -> Indices:
        return _even_places(self.position)

    def masks(self, masks: Iterable[Mask]) -> None:
        """Shade the bands behind the curves. The widest of each reason carries its name, if it has room."""
        for reason, edges, (low, high) in self._bands(masks):
            roomy = high - low > LEAST_LABELLED_WIDTH * np.ptp(self.position)
            self._shade(reason, edges, (0, self.top), 0.14, named=roomy)
            if roomy:
                share = ((low + high) / 2 - self.position[0]) / np.ptp(self.position)
                anchor = "left" if share < END_SHARE else "right" if share > 1 - END_SHARE else "center"
                x = {"left": low, "center": (low + high) / 2, "right": high}[anchor]
                self._note(reason.label, x=x, xanchor=anchor, y=self.top, yanchor="top", name=reason.label)

    def strip(self, masks: Iterable[Mask], whose: str) -> None:
        """Another method's masks, in a thin strip over the panels. Call it before `masks`."""
        bottom = 1 - STRIP_SHARE
        self.top = bottom - STRIP_GAP_SHARE
        middle = {"y": (1 + bottom) / 2, "yanchor": "middle"}
        beside = {"x": 0, "xref": "paper", "xanchor": "right", "xshift": -4, "y": bottom, "yanchor": "bottom"}
        self._note(whose, font={"size": 12}, align="right", **beside)
        rule = {"type": "rect", "xref": "paper", "yref": "paper", "x0": 0, "x1": 1, "y0": bottom, "y1": 1}
        self.shapes.append(rule | {"line": {"width": 1, "color": colours.tint(colours.MASKED, 0.5)}})
        for reason, edges, (low, high) in self._bands(masks):
            roomy = high - low > LETTER_WIDTH * len(reason.label) * np.ptp(self.position)
            self._shade(reason, edges, (bottom, 1), 0.55, named=roomy)
            if roomy:
                self._note(reason.label, x=(low + high) / 2, name=reason.label, **middle)

    def _bands(self, masks: Iterable[Mask]) -> Iterator[tuple[Reason, list[Band], Real]]:
        """Each reason, its bands in the axis's unit, and the positions of the widest one's edges."""
        bands: dict[Reason, list[Band]] = {}
        for mask in masks:
            low, high = max(mask.low_hz, self.band_hz[0]), min(mask.high_hz, self.band_hz[1])
            if low < high:
                bands.setdefault(mask.reason, []).append((low / self.unit_hz, high / self.unit_hz))
        for reason, edges in bands.items():
            yield reason, edges, max(self._position(np.array(edges)), key=np.ptp)

    def _shade(self, reason: Reason, edges: list[Band], y: Band, opacity: float, named: bool) -> None:
        """A band that is not `named` on the chart is named in the legend."""
        listed = any(shape.get("name") == reason.label for shape in self.shapes)
        self.shapes.append(
            {
                "type": "path",
                "path": "".join(f"M{a:.7g},{y[0]:.4f}H{b:.7g}V{y[1]:.4f}H{a:.7g}Z" for a, b in edges),
                "yref": "paper",
                "layer": "below",
                "line": {"width": 0},
                "fillcolor": colours.tint(MASK_COLOURS.get(reason, colours.MASKED), opacity),
                "name": reason.label,
                "showlegend": not named and not listed,
            }
        )

    def _note(self, text: str, **place: Any) -> None:
        """One with a `name` stands for the bands of that name, and a narrow screen moves it to the legend."""
        self.notes.append({"text": text, "yref": "paper", "showarrow": False} | place)

    def figure(self) -> go.Figure:
        return go.Figure(self.parts(), _validate=False)

    def parts(self) -> dict[str, Any]:
        """The figure as Plotly's plain data and layout."""
        count, gap = len(self.panels), PANEL_GAP_PX / self.height
        sizes = (self.top - gap * (count - 1)) * self.shares / self.shares.sum()
        layout: dict[str, Any] = {
            "shapes": self.shapes,
            "annotations": self.notes,
            "hovermode": "x unified",
            "selectdirection": "h",
            "xaxis": axis(
                f"Frequency ({self.unit})",
                type="log" if self.log else "linear",
                range=self._position(np.array(self.band_hz) / self.unit_hz).tolist(),
                anchor=_numbered("y", count - 1),
                hoverformat=".5~g",
                automargin=False,
                tickangle=0,
                dtick=1 if self.log and np.ptp(self.position) > 2 else None,
            ),
        }
        if not any(each.get("showlegend") for each in (*self.traces, *self.shapes)):
            layout["margin"] = MARGINS_PX | {"t": 10}
        for panel, (title, extent) in enumerate(zip(self.panels, self.extents, strict=True)):
            top, size = float(self.top - sizes[:panel].sum() - panel * gap), float(sizes[panel])
            limits = _padded(extent)
            # Finding a margin makes Plotly draw everything twice, so it is asked for only where needed.
            layout[_numbered("yaxis", panel)] = axis(
                title, domain=[max(top - size, 0), top], range=limits, automargin=_has_long_ticks(limits)
            )
        return _parts(self.traces, layout, self.height)


def _even_places(position: Real) -> Indices:
    return np.searchsorted(position, np.linspace(position[0], position[-1], 600)).clip(max=len(position) - 1)


def _without_spikes(sample: Real) -> Real:
    """The lowest and the highest value that is no spike."""
    sample = np.sort(sample[np.isfinite(sample)])
    spikes = int(len(sample) * SPIKE_PERCENT / 100)
    return sample[[spikes, ~spikes]] if sample.size else sample


def _padded(extent: list[float]) -> list[float] | None:
    if not extent:
        return None
    low, high = min(extent), max(extent)
    margin = max(0.12 * (high - low), 2e-3 * max(abs(low), abs(high)), 1e-9)
    return [low - margin, high + margin]


def _has_long_ticks(limits: list[float] | None) -> bool:
    if limits is None:
        return True
    decimals = max(0, -math.floor(math.log10((limits[1] - limits[0]) / 5)))
    return max(len(f"{limit:.{decimals}f}") for limit in limits) > TICK_CHARACTERS
