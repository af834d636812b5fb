"""A lot is a list of coupons. A coupon is the boards of one line, in one or more lengths."""

from dataclasses import dataclass
from typing import Literal

from zc_core.common.notices import Notice
from zc_core.lot.files import LotFile

# What told which files form the coupon, and which length each has.
Basis = Literal["names", "folder", "folder and delays", "one length", "table", ""]


@dataclass(frozen=True)
class Coupon:
    """One with a `problem` is not measured, and keeps its row.

    The lengths are in the order of the files, unless the `basis` leaves their order to the files' delays.
    `target_ohm` and `percent` are its own, from a table, and take the place of the lot's.
    """

    name: str
    files: tuple[LotFile, ...] = ()
    lengths_m: tuple[float, ...] = ()
    basis: Basis = ""
    problem: str = ""
    target_ohm: float | None = None
    percent: float | None = None
    notices: tuple[Notice, ...] = ()


@dataclass(frozen=True)
class Lot:
    """`remarks` say which table stated the pairing, and which files were left out."""

    name: str
    coupons: tuple[Coupon, ...]
    remarks: tuple[str, ...] = ()
    table: LotFile | None = None
    simulated: bool = False
