from .assembly import assemble_lot, lot_on_disk
from .coupon import Coupon, Lot
from .example import EXAMPLE_FORM, EXAMPLE_WORDS, example_files
from .figure import lot_figure
from .files import Listing, LotFile, list_files
from .finding import Finding
from .form import Form
from .library import batch
from .limits import PAGE_LIMITS
from .quantities import Quantity
from .recipe import Recipe
from .report import lot_report
from .results import LotResults, filled_columns, pairing_rows
from .stated import pairing_csv
from .workers import measure_all, measure_with

__all__ = [
    "EXAMPLE_FORM",
    "EXAMPLE_WORDS",
    "PAGE_LIMITS",
    "Coupon",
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
    "measure_with",
    "pairing_csv",
    "pairing_rows",
]
