"""Panels over one frequency axis, drawn the same way everywhere.

Figures are put together as plain dictionaries, because Plotly's checks take longer than an extraction.
"""

import html
import math
from collections.abc import Iterable, Sequence
from functools import cached_property
from typing import Any

import numpy as np
import plotly.graph_objects as go

from zc_core.arrays import Flags, Indices, Real
from zc_core.extraction import Band, Mask, Reason
from zc_core.output import colours
from zc_core.output.thinning import bucket_starts, thinned
from zc_core.output.view import View
from zc_core.units import FREQUENCY_UNITS_HZ, frequency_unit

PANEL_GAP_PX = 22
# An axis ignores this share of its trusted points at each end, so that a spike never flattens a curve.
SPIKE_PERCENT = 1.0
# A band narrower than this share of the axis has no room for its name, and is named in the legend.
LEAST_LABELLED_WIDTH = 0.13
# On a phone a name is wider than its band. So each has its own line, and one near an end is set against it.
NAME_LINE_PX = 16
END_SHARE = 0.2
# The left margin has room for tick labels of this many characters.
TICK_CHARACTERS = 5
MASK_TINTS = {
    Reason.USER: colours.tint(colours.C, 0.2),
    Reason.RESONANCE: colours.tint(colours.LOSS, 0.11),
    Reason.HALF_WAVE: colours.tint(colours.L, 0.15),
}
OTHER_MASK_TINT = colours.tint(colours.MASKED, 0.14)


def label(text: str) -> str:
    """A user's text, made safe for Plotly, which reads tags, entities, `%{…}` and `$…$`."""
    return html.escape(text, quote=False).replace("%", "&#37;").replace("$", "&#36;")


def figure(traces: list[dict[str, Any]], layout: dict[str, Any], height: int) -> go.Figure:
    frame = {
        "height": height,
        "margin": {"l": 76, "r": 12, "t": 42, "b": 50},
        "legend": {"orientation": "h", "x": 0, "y": 1.0, "yanchor": "bottom", "font": {"size": 13}},
        "font": {"size": 14},
    }
    return go.Figure({"data": traces, "layout": frame | layout}, _validate=False)


def axis(title: str, **settings: Any) -> dict[str, Any]:
    look = {
        "title": {"text": title, "standoff": 14},
        "tickfont": {"size": 13},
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

    def _position(self, x: Any) -> Any:
        return np.log10(x) if self.log else x

    def _add(self, panel: int, entry: dict[str, Any]) -> None:
        named = any(old["name"] == entry["name"] and old["showlegend"] for old in self.traces)
        common = {"yaxis": f"y{panel + 1}", "legendgroup": entry["name"], "showlegend": not named}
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
    ) -> None:
        """Points that are not trusted are grey. With `scales`, the axis makes room for the others."""
        y = np.where(np.isfinite(values[self.shown]), values[self.shown], np.nan)
        good = np.isfinite(y) if trusted is None else trusted[self.shown]
        changes = np.flatnonzero(np.diff(good))
        kept = np.union1d(thinned(self.position, y), np.concatenate([changes, changes + 1]))
        hover = {"hovertemplate": "%{y:.5g}"}
        if not good.all():
            beside_masked = ~good[kept] | np.isin(kept, changes) | np.isin(kept, changes + 1)
            grey = trace(
                self.x[kept], np.where(beside_masked, y[kept], np.nan), name, colours.MASKED, dash, 1.3
            )
            self._add(panel, grey | {"showlegend": False, "hovertemplate": "%{y:.5g} (masked)"})
        self._add(
            panel, trace(self.x[kept], np.where(good, y, np.nan)[kept], name, colour, dash, width) | hover
        )
        if scales:
            self.include(panel, *self._extent(y, good if good.any() else np.isfinite(y)))

    def interval(
        self, panel: int, values: Real, half_width: Real, name: str, colour: str, trusted: Flags
    ) -> None:
        """A band around the curve called `name`, where it is trusted."""
        y, half, good = values[self.shown], half_width[self.shown], trusted[self.shown]
        if not good.any():
            return
        starts = bucket_starts(self.position, 160)
        changes = np.flatnonzero(np.diff(good))
        kept = np.unique(np.concatenate([starts, changes, changes + 1, [len(y) - 1]]))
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

    def include(self, panel: int, *values: float) -> None:
        """Make room on a panel's axis."""
        self.extents[panel] += [float(value) for value in values if np.isfinite(value)]

    def _extent(self, y: Real, good: Flags) -> Real:
        """Taken over evenly spaced places on the axis, so that it is the same for any density of points."""
        places = self._even_places[good[self._even_places]]
        sample = y[places] if places.size else y[good]
        sample = np.sort(sample[np.isfinite(sample)])
        spikes = int(len(sample) * SPIKE_PERCENT / 100)
        return sample[[spikes, ~spikes]] if sample.size else sample

    @cached_property
    def _even_places(self) -> Indices:
        places = np.searchsorted(self.position, np.linspace(self.position[0], self.position[-1], 600))
        return places.clip(max=len(self.position) - 1)

    def masks(self, masks: Iterable[Mask], prefix: str = "") -> None:
        """Shade masked bands. The widest of each reason carries its name; a narrow one is in the legend."""
        bands: dict[Reason, list[tuple[float, float]]] = {}
        for mask in masks:
            low, high = max(mask.low_hz, self.band_hz[0]), min(mask.high_hz, self.band_hz[1])
            if low < high:
                bands.setdefault(mask.reason, []).append((low / self.unit_hz, high / self.unit_hz))
        for reason, edges in bands.items():
            name = reason.label if reason == Reason.USER else prefix + reason.label
            low, high = max(self._position(np.array(edges)), key=np.ptp)
            roomy = high - low > LEAST_LABELLED_WIDTH * np.ptp(self.position)
            self.shapes.append(
                {
                    "type": "path",
                    "path": "".join(f"M{a:.7g},0H{b:.7g}V1H{a:.7g}Z" for a, b in edges),
                    "yref": "paper",
                    "layer": "below",
                    "line": {"width": 0},
                    "fillcolor": MASK_TINTS.get(reason, OTHER_MASK_TINT),
                    "name": name,
                    "showlegend": not roomy,
                }
            )
            if roomy:
                self._name_band(name, low, high)

    def _name_band(self, name: str, low: float, high: float) -> None:
        share = ((low + high) / 2 - self.position[0]) / np.ptp(self.position)
        anchor = "left" if share < END_SHARE else "right" if share > 1 - END_SHARE else "center"
        self.notes.append(
            {
                "text": name,
                "font": {"size": 13},
                "x": {"left": low, "center": (low + high) / 2, "right": high}[anchor],
                "xanchor": anchor,
                "y": 1,
                "yref": "paper",
                "yanchor": "top",
                "yshift": -NAME_LINE_PX * len(self.notes),
                "showarrow": False,
            }
        )

    def figure(self) -> go.Figure:
        count, gap = len(self.panels), PANEL_GAP_PX / self.height
        sizes = (1 - gap * (count - 1)) * self.shares / self.shares.sum()
        layout: dict[str, Any] = {
            "shapes": self.shapes,
            "annotations": self.notes,
            "hovermode": "x unified",
            "selectdirection": "h",
            "xaxis": axis(
                f"Frequency ({self.unit})",
                type="log" if self.log else "linear",
                range=self._position(np.array(self.band_hz) / self.unit_hz).tolist(),
                anchor=f"y{count}",
                hoverformat=".5~g",
                automargin=False,
                tickangle=0,
                dtick=1 if self.log and np.ptp(self.position) > 2 else None,
            ),
        }
        for panel, (title, extent) in enumerate(zip(self.panels, self.extents, strict=True)):
            top, size = float(1 - sizes[:panel].sum() - panel * gap), float(sizes[panel])
            limits = _padded(extent)
            # Finding a margin makes Plotly draw everything twice, so it is asked for only where needed.
            layout[f"yaxis{panel + 1}"] = axis(
                title, domain=[max(top - size, 0), top], range=limits, automargin=_has_long_ticks(limits)
            )
        return figure(self.traces, layout, self.height)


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
