"""The launch in time and in frequency, and a device before and after."""

import numpy as np
import plotly.graph_objects as go

from zc_core.charts import Chart, View, axis, colours, figure, trace
from zc_core.common.arrays import Real
from zc_core.exports.deembedding.device import Device
from zc_core.exports.deembedding.launch import Launch

# The gap from 0 Hz to the first point may hold at most this share of a turn of the launch's last echo.
MOST_GAP_TURNS = 0.25
# The step rises in about 1/f_max. The chart reaches this many of those before and after the launch.
EDGES_SHOWN = 2.0
POINTS = 400


def launch_tdr(launch: Launch) -> tuple[Real, Real] | None:
    """Round-trip time and impedance, with port 2 matched. None where the sweep starts too high."""
    (low_hz, high_hz), echo_s = launch.band_hz, 2 * launch.terms.delay_s
    if low_hz * (abs(echo_s) + 1 / high_hz) > MOST_GAP_TURNS:
        return None
    from scipy.interpolate import CubicSpline

    # A real response has S(−f) = S(f)*, which carries the curve across 0 Hz.
    measured_hz = np.linspace(low_hz, high_hz, POINTS)
    s11 = launch.terms.at(measured_hz)[0]
    both_sides = CubicSpline(
        np.concatenate([-measured_hz[::-1], measured_hz]), np.append(s11[::-1].conj(), s11)
    )
    f_hz = (np.arange(POINTS) + 0.5) * high_hz / POINTS
    windowed = both_sides(f_hz) * np.hamming(2 * POINTS)[POINTS:]
    edge_s = EDGES_SHOWN / high_hz
    time_s = np.linspace(min(echo_s, 0) - edge_s, 1.5 * max(echo_s, 0) + edge_s, POINTS)
    # The integral of the impulse response, from the first time shown.
    rise = (np.exp(2j * np.pi * np.outer(time_s, f_hz)) @ (windowed / f_hz)).imag * high_hz / POINTS / np.pi
    step = np.clip(rise - rise[0], -0.99, 0.99)
    return time_s, launch.reference_ohm * (1 + step) / (1 - step)


def launch_tdr_figure(launch: Launch, height: int = 340) -> go.Figure | None:
    if (profile := launch_tdr(launch)) is None:
        return None
    time_s, ohm = profile
    reach_ohm = np.array(
        [min(ohm.min(), 0.98 * launch.reference_ohm), max(ohm.max(), 1.02 * launch.reference_ohm)]
    )
    end_ps = np.full(2, 2e12 * launch.terms.delay_s)
    traces = [
        trace(time_s * 1e12, ohm, "The launch", colours.AD),
        trace(end_ps, reach_ohm, "The line begins", colours.REFERENCE, "dash", 1.5) | {"hoverinfo": "skip"},
    ]
    layout = {"xaxis": axis("Round-trip time (ps)"), "yaxis": axis("Impedance (Ω)"), "hovermode": "x unified"}
    return figure(traces, layout, height)


def launch_s_figure(launch: Launch, view: View, height: int = 340) -> go.Figure:
    chart, s = Chart(launch.f_hz, ["|S21| (dB)", "|S11| (dB)"], view, height), launch.network().s
    for panel, entry in enumerate((s[:, 1, 0], s[:, 0, 0])):
        chart.decibels(panel, entry, "The launch", colours.AD, launch.known)
    return chart.figure()


def device_figure(device: Device, view: View, height: int = 480) -> go.Figure:
    """Points at which the launch is not known are grey."""
    entries = [(1, 0), (0, 0), (1, 1)] if device.after.nports == 2 else [(0, 0)]
    titles = [f"|S{row + 1}{column + 1}| (dB)" for row, column in entries]
    phase = entries[0]
    chart = Chart(device.after.f, [*titles, f"∠S{phase[0] + 1}1 (°)"], view, height)
    for name, colour, s, known, width in [
        ("Before", colours.DIRECT, device.before.s, None, 1.5),
        ("After", colours.ZC, device.after.s, device.known, 2.4),
    ]:
        for panel, (row, column) in enumerate(entries):
            chart.decibels(panel, s[:, row, column], name, colour, known, width=width)
        degrees = np.degrees(np.unwrap(np.angle(s[:, *phase])))
        chart.curve(len(entries), degrees, name, colour, known, width=width)
    return chart.figure()
