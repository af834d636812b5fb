"""The line's own charts: all that the paper shows, with the intervals and their budget."""

import numpy as np
import plotly.graph_objects as go

from zc_core.extraction import CAUSES, Estimate, Reason, Result, combined
from zc_core.models.material import MaterialFit
from zc_core.output import colours
from zc_core.output.chart import Chart
from zc_core.output.tolerance import Tolerance
from zc_core.output.view import View
from zc_core.units import DB_PER_NEPER, LIGHT_SPEED_M_PER_S

NAMES = {"broadband": "Broadband", "direct": "Equation 27"}
COLOURS = {"broadband": colours.ZC, "direct": colours.DIRECT}
# Where equation 27 fails over much of the sweep, the axis reaches this far each way to show it leaving.
LEAST_ZC_SPAN = 0.1


def impedance_chart(result: Result, view: View, height: int = 430, imaginary: bool = True) -> Chart:
    """Both methods, left open for more curves."""
    chart = Chart(result.direct.f_hz, ["Re Zc (Ω)", "Im Zc (Ω)"][: 1 + imaginary], view, height)
    chart.shares[0] = 2
    for line in filter(None, (result.direct, result.broadband)):
        name, colour, chosen = NAMES[line.method], COLOURS[line.method], line is result.chosen
        chart.interval(0, line.zc_ohm.real, line.zc_u95_ohm, name, colour, line.trusted)
        for panel, part in enumerate((line.zc_ohm.real, line.zc_ohm.imag)[: 1 + imaginary]):
            scales = chosen or bool(line.trusted.any())
            chart.curve(panel, part, name, colour, line.trusted, width=2.6 if chosen else 1.6, scales=scales)
    if chart.extents[0]:
        middle = float(np.median(chart.extents[0]))
        span = LEAST_ZC_SPAN if result.direct.trusted.mean() < 0.8 else LEAST_ZC_SPAN / 3
        chart.include(0, middle * (1 - span), middle * (1 + span))
        if imaginary:
            chart.include(1, -middle * span / 2, middle * span / 2)
    chart.masks(result.direct.masks, "eq. 27: " if result.broadband else "")
    if view.nominal_ohm:
        chart.level(0, view.nominal_ohm, f"Nominal {view.nominal_ohm:g} Ω")
    return chart


def impedance_figure(result: Result, view: View, height: int = 430) -> go.Figure:
    return impedance_chart(result, view, height).figure()


def propagation_figure(result: Result, view: View, height: int = 430) -> go.Figure:
    line = result.chosen
    chart = Chart(line.f_hz, ["ε_eff", f"Loss α (dB/{view.per_unit})"], view, height)
    for panel, (name, colour, values, half_width) in enumerate(
        [
            ("ε_eff", colours.EPS_EFF, line.eps_eff, line.eps_eff_u95),
            ("Loss", colours.LOSS, line.loss_db_per_m * view.per_m, line.loss_u95_db_per_m * view.per_m),
        ]
    ):
        chart.interval(panel, values, half_width, name, colour, line.gamma_trusted)
        chart.curve(panel, values, name, colour, line.gamma_trusted)
    chart.masks(mask for mask in line.masks if mask.reason >= Reason.DROWNED)
    return chart.figure()


def rlgc_figure(result: Result, view: View, height: int = 560) -> go.Figure:
    line = result.chosen
    parts = [
        ("R", "Ω", colours.R, line.r_ohm_per_m, 1.0),
        ("L", "nH", colours.L, line.l_h_per_m, 1e9),
        ("G", "mS", colours.G, line.g_s_per_m, 1e3),
        ("C", "pF", colours.C, line.c_f_per_m, 1e12),
    ]
    chart = Chart(line.f_hz, [f"{name} ({unit}/{view.per_unit})" for name, unit, *_ in parts], view, height)
    for panel, ((name, _, colour, values, prefix), half) in enumerate(zip(parts, line.rlgc_u95, strict=True)):
        scale = prefix * view.per_m
        chart.interval(panel, values * scale, half * scale, name, colour, line.trusted)
        chart.curve(panel, values * scale, name, colour, line.trusted)
    chart.masks(line.masks)
    return chart.figure()


def budget_figure(line: Estimate, quantity: str, view: View, height: int = 400) -> go.Figure:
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
    return chart.figure()


def tolerance_figure(result: Result, tolerance: Tolerance, view: View, height: int = 340) -> go.Figure:
    line = result.chosen
    chart = Chart(line.f_hz, ["Re Zc (Ω)"], View(view.log, tolerance.band_over(line)), height)
    name, colour = NAMES[line.method], COLOURS[line.method]
    chart.interval(0, line.zc_ohm.real, line.zc_u95_ohm, name, colour, line.trusted)
    chart.curve(0, line.zc_ohm.real, name, colour, line.trusted)
    for limit in tolerance.limits_ohm:
        chart.level(0, limit, "Limits", colour=colours.LOSS)
    chart.masks(line.masks)
    return chart.figure()


def material_figure(result: Result, fit: MaterialFit, view: View, height: int = 600) -> go.Figure:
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
