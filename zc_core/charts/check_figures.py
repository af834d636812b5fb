"""Charts for judging the measurement: each board's S-parameters and its TDR."""

import numpy as np
import plotly.graph_objects as go

from zc_core.charts import colours
from zc_core.charts.chart import Chart, axis, figure, label, stamp, trace
from zc_core.charts.decimation import thinned
from zc_core.charts.figures import COLOURS
from zc_core.charts.view import View
from zc_core.common.units import format_frequency
from zc_core.extraction import Extraction, Profile


def s_parameter_figure(result: Extraction, view: View, height: int = 430) -> go.Figure:
    measurement = result.measurement
    chart = Chart(measurement.f_hz, ["|S21| (dB)", "|S11|, |S22| (dB)"], view, height)
    for index, (name, s) in enumerate(zip(measurement.names, measurement.s, strict=True)):
        colour = colours.of_board(index)
        chart.decibels(0, s[:, 1, 0], label(name), colour)
        chart.decibels(1, s[:, 0, 0], label(name), colour, width=1.6)
        if not measurement.forward_only[index]:
            chart.decibels(1, s[:, 1, 1], label(name), colour, dash="dot", width=1.2)
    chart.notes += stamp(measurement)
    return chart.figure()


def tdr_figure(result: Extraction, profiles: list[Profile], height: int = 400) -> go.Figure:
    """Each board's profile, with Zc laid over it at the frequency that its flat part stands for."""
    line, end_s = result.chosen, max(profile.time_s[-1] for profile in profiles)
    unit, scale = ("ns", 1e9) if end_s > 0.5e-9 else ("ps", 1e12)
    traces = []
    for index, (name, profile) in enumerate(zip(result.measurement.names, profiles, strict=True)):
        kept = thinned(profile.time_s, profile.impedance_ohm)
        colour = colours.of_board(index)
        traces.append(trace(profile.time_s[kept] * scale, profile.impedance_ohm[kept], label(name), colour))
        if (ohm := profile.reading_ohm) is not None:
            window_s = profile.window_s
            traces.append(trace(window_s * scale, np.full(2, ohm), f"reads {ohm:.1f} Ω", colour, width=6))
    # A step that has travelled for a time t is governed by frequencies around 1/(2πt); t is mid-line here.
    at = line.nearest_trusted(max(1 / (np.pi * end_s), line.f_hz[0]))
    if at is not None and line.trusted[at]:
        zc, half, x = line.zc_ohm.real[at], line.zc_u95_ohm[at], np.array([0, end_s * scale])
        colour, name = COLOURS[line.method], f"Zc at {format_frequency(line.f_hz[at], 2)}"
        band = trace(x[[0, 1, 1, 0]], zc + half * np.array([1, 1, -1, -1]), name, colour, width=0)
        fill = {
            "fill": "toself",
            "fillcolor": colours.tint(colour, 0.2),
            "showlegend": False,
            "hoverinfo": "skip",
        }
        traces += [band | fill, trace(x, np.full(2, zc), name, colour, "dash")]
    layout = {
        "xaxis": axis(f"Round-trip time ({unit})"),
        "yaxis": axis("Impedance (Ω)"),
        "hovermode": "x unified",
        "annotations": stamp(result.measurement),
    }
    return figure(traces, layout, height)
