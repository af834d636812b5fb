"""The loss divided by cause, and the measured line beside the one that the fitted laminate gives."""

import numpy as np
import plotly.graph_objects as go

from zc_core.charts import COLOURS, Chart, View, colours, trace
from zc_core.common.units import DB_PER_NEPER, LIGHT_SPEED_M_PER_S
from zc_core.exports.material.fit import MaterialFit
from zc_core.extraction import Extraction

LOSS_COLOURS = {"copper": colours.DIRECT, "roughness": colours.C, "dielectric": colours.EPS_EFF}


def loss_figure(fit: MaterialFit, view: View, height: int = 380) -> go.Figure:
    """The three parts of the loss stacked on each other, under the measured loss."""
    chart = Chart(fit.f_hz, [f"Loss (dB/{view.per_unit})"], View(view.log), height)
    per_np = DB_PER_NEPER * view.per_m
    for name, loss in fit.losses_np_per_m.items():
        part = trace(chart.x, loss * per_np, name.capitalize(), LOSS_COLOURS[name], width=1)
        stacked = {"stackgroup": "loss", "fillcolor": colours.tint(LOSS_COLOURS[name], 0.45)}
        chart.traces.append(part | stacked | {"hovertemplate": "%{y:.3g}", "showlegend": True})
    whole, dielectric = fit.model_gamma_per_m.real * per_np, fit.losses_np_per_m["dielectric"] * per_np
    if fit.df:
        # The dielectric's part starts somewhere between these two lines.
        for df in (fit.df - fit.df_u95, fit.df + fit.df_u95):
            edge = np.clip(whole - dielectric * df / fit.df, 0, whole)
            chart.curve(0, edge, "Limits of Df", colours.REFERENCE, dash="dot", width=1.8, scales=False)
            chart.traces[-1] |= {"hoverinfo": "skip", "hovertemplate": None}
    chart.curve(0, fit.measured_gamma_per_m.real * per_np, "Whole loss, from the files", colours.LOSS)
    chart.include(0, whole.max())
    figure = chart.figure()
    return figure.update_layout(yaxis_range=[0, 1.05 * max(chart.extents[0])], legend_traceorder="normal")


def material_figure(result: Extraction, fit: MaterialFit, view: View, height: int = 600) -> go.Figure:
    f_hz, line = fit.f_hz, result.chosen
    titles = ["ε_eff", f"Loss (dB/{view.per_unit})", "Residual (%)", "Re Zc (Ω)"]
    chart = Chart(f_hz, titles, View(view.log), height)
    gammas = np.array([fit.measured_gamma_per_m, fit.model_gamma_per_m])
    eps_eff = (gammas.imag * LIGHT_SPEED_M_PER_S / (2 * np.pi * f_hz)) ** 2
    loss = gammas.real * DB_PER_NEPER * view.per_m
    for panel, (name, colour, (measured, model)) in enumerate(
        [("ε_eff", colours.EPS_EFF, eps_eff), ("Loss", colours.LOSS, loss)]
    ):
        chart.curve(panel, measured, name, colour)
        chart.curve(panel, model, "From the geometry", colours.REFERENCE, dash="dash")
        chart.curve(
            2, 100 * (measured - model) / (np.sqrt(np.mean(measured**2)) or 1), name, colour, width=1.5
        )
    nearest = np.searchsorted(line.f_hz, f_hz).clip(max=len(line.f_hz) - 1)
    chart.curve(3, line.zc_ohm.real[nearest], "Measured Zc", COLOURS[line.method], line.trusted[nearest])
    chart.curve(3, fit.zc_ohm.real, "From the geometry", colours.REFERENCE, dash="dash")
    return chart.figure()
