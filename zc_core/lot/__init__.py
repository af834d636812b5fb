"""A whole lot of coupons in one go, as a thin layer on the pipeline. Other packages use only what is here.

folders, zips, uploads
  │  files              which files hold S-parameters
  │  assembly           which form a coupon: by their names (marks, pairing) or by a table (sheet, stated)
Lot
  │  workers, finding   each coupon through the pipeline, as a Recipe says, in processes side by side
LotResults
  │  quantities         the mean, the spread and the odd ones
the table · figure · report
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from zc_core.lot.assembly import assemble_lot, lot_on_disk
from zc_core.lot.coupon import Coupon, Lot
from zc_core.lot.example import EXAMPLE_FORM, EXAMPLE_WORDS, example_files
from zc_core.lot.files import Listing, LotFile, list_files
from zc_core.lot.finding import Finding
from zc_core.lot.form import Form
from zc_core.lot.library import batch
from zc_core.lot.limits import PAGE_LIMITS
from zc_core.lot.quantities import Quantity
from zc_core.lot.recipe import Recipe
from zc_core.lot.results import LotResults, filled_columns, pairing_rows
from zc_core.lot.stated import pairing_csv
from zc_core.lot.workers import Crew, measure_all, usable_cores

if TYPE_CHECKING:
    from zc_core.lot.figure import lot_figure
    from zc_core.lot.report import lot_report

__all__ = [
    "EXAMPLE_FORM",
    "EXAMPLE_WORDS",
    "PAGE_LIMITS",
    "Coupon",
    "Crew",
    "Finding",
    "Form",
    "Listing",
    "Lot",
    "LotFile",
    "LotResults",
    "Quantity",
    "Recipe",
    "assemble_lot",
    "batch",
    "example_files",
    "filled_columns",
    "list_files",
    "lot_figure",
    "lot_on_disk",
    "lot_report",
    "measure_all",
    "pairing_csv",
    "pairing_rows",
    "usable_cores",
]

# These load on first use, so that a worker does not wait for Plotly.
_DRAWING = {"lot_figure": "figure", "lot_report": "report"}


def __getattr__(name: str) -> Any:
    if name not in _DRAWING:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(f"{__name__}.{_DRAWING[name]}"), name)
