"""Charts for judging the measurement: the input, the conditioning and the two cross-checks."""

import numpy as np
import plotly.graph_objects as go

from zc_core.charts import colours
from zc_core.charts.chart import Chart, axis, figure, label, trace
from zc_core.charts.decimation import thinned
from zc_core.charts.figures import COLOURS, names
from zc_core.charts.view import View
from zc_core.common.units import format_frequency
from zc_core.extraction import LEAST_AD, LEAST_SINH, Extraction, Profile, one_line_zc_ohm

SMITH_POINTS = 1200


def s_parameter_figure(result: Extraction, view: View, height: int = 430) -> go.Figure:
    measurement = result.measurement
    chart = Chart(measurement.f_hz, ["|S21| (dB)", "|S11|, dotted |S22| (dB)"], view, height)
    for index, (name, s) in enumerate(zip(measurement.names, measurement.s, strict=True)):
        db, colour = 20 * np.log10(np.maximum(np.abs(s), 1e-10)), colours.of_board(index)
        chart.curve(0, db[:, 1, 0], label(name), colour)
        chart.curve(1, db[:, 0, 0], label(name), colour, width=1.6)
        if not measurement.forward_only[index]:
            chart.curve(1, db[:, 1, 1], label(name), colour, dash="dot", width=1.2)
    return chart.figure()


def smith_figure(result: Extraction, view: View, height: int = 430) -> go.Figure:
    measurement = result.measurement
    shown = Chart(measurement.f_hz, [], view).shown
    traces = []
    for index, (name, s11) in enumerate(zip(measurement.names, measurement.s[:, shown, 0, 0], strict=True)):
        s11 = s11[:: len(s11) // SMITH_POINTS + 1]
        z = (1 + s11) / np.where(s11 == 1, 1e-12, 1 - s11)
        line = {"color": colours.of_board(index), "width": 1.4}
        points = {"real": z.real.astype(np.float32), "imag": z.imag.astype(np.float32)}
        traces.append({"type": "scattersmith", "mode": "lines", "name": label(name), "line": line} | points)
    grid = dict.fromkeys(("gridcolor", "linecolor"), colours.tint(colours.REFERENCE, 0.4))
    layout = {
        "smith": {"bgcolor": "rgba(0,0,0,0)", "realaxis": grid, "imaginaryaxis": grid},
        "showlegend": False,
        "margin": {"l": 36, "r": 36, "t": 40, "b": 24},
        "title": {"text": f"S11, normalised to {measurement.reference_ohm:g} Ω", "font": {"size": 15}},
    }
    return figure(traces, layout, height)


def conditioning_figure(result: Extraction, view: View, height: int = 400) -> go.Figure:
    chart = Chart(result.direct.f_hz, ["|sinh γΔl|", "|a·d|"], view, height)
    best = "best pair of lines" if len(result.measurement.names) > 2 else "the lines"
    chart.curve(0, result.sinh_magnitude, f"|sinh γΔl|: {best}", colours.SINH)
    chart.curve(1, np.abs(result.launch.ad), "|a·d|: the launch", colours.AD)
    for panel, least in enumerate((LEAST_SINH, LEAST_AD)):
        chart.level(panel, least, "Masked below")
        chart.include(panel, 0, 1)
    chart.masks(result.direct.masks)
    return chart.figure()


def launch_figure(result: Extraction, view: View, height: int = 400) -> go.Figure:
    """The two launch ratios of equation 26."""
    chart, launch = Chart(result.direct.f_hz, ["b/d (Ω)", "c/a (mS)"], view, height), result.launch
    clear = (np.abs(launch.ad) > LEAST_AD) & (result.sinh_magnitude > LEAST_SINH)
    for panel, ratio in enumerate((launch.b_over_d_ohm, launch.c_over_a_s * 1e3)):
        chart.curve(panel, ratio.imag, "Imaginary part", colours.AD, clear)
        chart.curve(panel, ratio.real, "Real part", colours.G, clear, width=1.5)
    return chart.figure()


def one_line_figure(result: Extraction, view: View, height: int = 400) -> go.Figure:
    line = result.chosen
    chart = Chart(line.f_hz, ["Re Zc (Ω)"], view, height)
    for index, (name, zc_ohm) in enumerate(
        zip(result.measurement.names, one_line_zc_ohm(result), strict=True)
    ):
        chart.curve(
            0, zc_ohm.real, f"√(B/C) of {label(name)}", colours.of_board(index), width=1.3, scales=False
        )
    chart.curve(
        0, line.zc_ohm.real, names(result)[line.method], COLOURS[line.method], line.trusted, width=2.6
    )
    chart.include(0, *(np.array(chart.extents[0]) * 0.7), *(np.array(chart.extents[0]) * 1.3))
    return chart.figure()


def each_line_figure(result: Extraction, view: View, height: int = 400) -> go.Figure:
    """Each line's own Zc with its interval, around the answer for them all."""
    line = result.broadband or result.direct
    chart = Chart(line.f_hz, ["Re Zc (Ω)"], view, height)
    for index, own in enumerate(result.lines):
        name, colour = label(own.name), colours.of_board(index)
        chart.interval(0, own.zc_ohm, own.zc_u95_ohm, name, colour, line.trusted)
        chart.curve(0, own.zc_ohm, name, colour, line.trusted)
    chart.curve(0, line.zc_ohm.real, "All together", colours.ZC, line.trusted, dash="dash")
    chart.masks(line.masks)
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
    }
    return figure(traces, layout, height)
