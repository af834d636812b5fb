from .adding import join_waiting, replaced_names
from .desk import COUPON, FILES, FILES_TITLE, Desk
from .keeper import Keeper
from .line import Line, Loaded
from .lots import Lots, LotSpace, Run
from .space import Workspace
from .turns import drag_step, page_runs

__all__ = [
    "COUPON",
    "FILES",
    "FILES_TITLE",
    "Desk",
    "Keeper",
    "Line",
    "Loaded",
    "LotSpace",
    "Lots",
    "Run",
    "Workspace",
    "drag_step",
    "join_waiting",
    "page_runs",
    "replaced_names",
]
