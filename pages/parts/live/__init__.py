"""The one chart and the one slider of all pages, and what makes the first follow the second.

While a `slider` moves, the page does not run. Only the functions that were given to `chart` and `html` are
called again, and `moving()` is then true. When the hand rests, the whole page runs.
"""

from pages.parts.live.chart import Drawn, chart
from pages.parts.live.hand import following, moving
from pages.parts.live.scale import Scale
from pages.parts.live.slider import ENTRY_PX, Board, slider
from pages.parts.live.text import answer, figures, html

__all__ = [
    "ENTRY_PX",
    "Board",
    "Drawn",
    "Scale",
    "answer",
    "chart",
    "figures",
    "following",
    "html",
    "moving",
    "slider",
]
