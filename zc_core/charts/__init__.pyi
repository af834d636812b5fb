from . import check_figures, colours, figures
from .chart import MASK_COLOURS, Chart, axis, figure, label, shown_band, stamp, trace
from .figures import COLOURS, NAMES, budget_figure, impedance_chart
from .view import View
from .words import (
    Headline,
    default_frequency,
    displacement,
    frequencies,
    frequency_rows,
    headline,
    line_readings,
    method_words,
    reference_words,
    sentence,
    share,
    with_interval,
)

__all__ = [
    "COLOURS",
    "MASK_COLOURS",
    "NAMES",
    "Chart",
    "Headline",
    "View",
    "axis",
    "budget_figure",
    "check_figures",
    "colours",
    "default_frequency",
    "displacement",
    "figure",
    "figures",
    "frequencies",
    "frequency_rows",
    "headline",
    "impedance_chart",
    "label",
    "line_readings",
    "method_words",
    "reference_words",
    "sentence",
    "share",
    "shown_band",
    "stamp",
    "trace",
    "with_interval",
]
