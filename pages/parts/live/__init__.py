"""The one chart and the one slider of all pages, and what makes the first follow the second.

While a `slider` moves, only what was drawn through `follow` runs again, and `moving()` is true. When the hand
rests, the whole page runs. Both stand inside `with following():`.
"""

from pages.parts.live.chart import Drawn, chart, load_library
from pages.parts.live.hand import follow, following, moving
from pages.parts.live.scale import Scale
from pages.parts.live.slider import Board, slider

__all__ = ["Board", "Drawn", "Scale", "chart", "follow", "following", "load_library", "moving", "slider"]
