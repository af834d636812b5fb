"""Zc between the limits of its target."""

import plotly.graph_objects as go

from zc_core.charts import COLOURS, NAMES, Chart, View, colours
from zc_core.extraction import Extraction
from zc_core.project import Tolerance


def tolerance_figure(result: Extraction, tolerance: Tolerance, view: View, height: int = 340) -> go.Figure:
    line = result.chosen
    chart = Chart(line.f_hz, ["Re Zc (Ω)"], View(view.log, tolerance.band_over(line)), height)
    name, colour = NAMES[line.method], COLOURS[line.method]
    chart.interval(0, line.zc_ohm.real, line.zc_u95_ohm, name, colour, line.trusted)
    chart.curve(0, line.zc_ohm.real, name, colour, line.trusted)
    for limit in tolerance.limits_ohm if tolerance.target_ohm else ():
        chart.level(0, limit, "Limits", colour=colours.LOSS)
    chart.masks(line.masks)
    return chart.figure()
