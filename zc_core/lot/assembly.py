"""From files to a lot: by a table if there is one, and else by the files' names."""

import os
import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

from zc_core.common.notices import InputError
from zc_core.extraction import Settings
from zc_core.lot.coupon import Coupon, Lot
from zc_core.lot.files import Listing, LotFile, files_on_disk, list_files
from zc_core.lot.limits import COMMAND_LIMITS, MOST_COUPON_BYTES, Limits
from zc_core.lot.marks import without_ending
from zc_core.lot.pairing import pair
from zc_core.lot.stated import read_entries, stated_coupons
from zc_core.reading import MAX_LINES, check_lines, counted, listed, natural_order

Place = str | os.PathLike[str]
_NO_DATA = "The lot has no S-parameters. Give Touchstone, CSV, CITI or MDIF files, or their folder or zip."
_WORKBOOK = "Workbooks are not read. If one states the pairing, save its sheet as CSV."


def lot_on_disk(paths: Sequence[Place], settings: Settings, table: Place | None = None) -> Lot:
    """From folders, zips and files. A table that comes alone finds its files from its own folder."""

    def listed_in(places: Sequence[Place]) -> Listing:
        return list_files(files_on_disk(places, COMMAND_LIMITS), COMMAND_LIMITS, bool(settings.columns))

    listing = listed_in(paths)
    tables = listing.tables if table is None else [LotFile.of_path(table)]
    if len(tables) == 1 and tables[0].on_disk and not (listing.data or listing.damaged):
        folder = tables[0].on_disk.parent
        named = [folder / entry.file.replace("\\", "/") for entry in read_entries(tables[0])]
        found = [path for path in named if os.path.isfile(path)]  # noqa: PTH113 - this never raises
        listing = listed_in(found if len(found) == len(named) else [*found, folder])
    return assemble_lot(replace(listing, tables=tables), settings.lengths_m, COMMAND_LIMITS)


def assemble_lot(listing: Listing, lengths_m: Sequence[float], limits: Limits) -> Lot:
    """Raises InputError for what concerns the whole lot. One coupon's trouble is its `problem`."""
    _check(listing, lengths_m)
    remarks = []
    if listing.tables:
        table = listing.tables[0]
        entries = read_entries(table)
        limits.check_entries(len(entries))
        coupons = stated_coupons(table, entries, listing.data, lengths_m)
        used = {file for coupon in coupons for file in coupon.files}
        remarks.append(f"The pairing and the lengths are those of {table.name}.")
        remarks += _left_out([file.name for file in listing.data if file not in used], "not in that table")
    else:
        copies = _copies(listing.data) if len(lengths_m) != 1 else set()
        coupons = pair([file for file in listing.data if file not in copies], lengths_m)
        coupons.sort(key=lambda coupon: natural_order(coupon.name))
        remarks += _left_out(
            [file.name for file in listing.data if file in copies], "also there as Touchstone"
        )
    coupons += [Coupon(name, problem=cause) for name, cause in listing.damaged.items()]
    limits.check_coupons(len(coupons))
    remarks += _left_out(listing.skipped, "without S-parameters")
    remarks += [_WORKBOOK] * _has_workbook(listing)
    name = listing.name or "unnamed"
    table_file = listing.tables[0] if listing.tables else None
    return Lot(name, tuple(map(_within_limits, _named(coupons, name))), tuple(remarks), table_file)


def _check(listing: Listing, lengths_m: Sequence[float]) -> None:
    check_lines(len(lengths_m))
    if len(set(lengths_m)) < len(lengths_m):
        raise InputError("A length is given twice. Give the lengths of one coupon, each once.")
    if not listing.data:
        causes = [*listing.damaged.values()] or [_NO_DATA]
        raise InputError(" ".join(causes + [_WORKBOOK] * _has_workbook(listing)))
    if len(listing.tables) > 1:
        names = listed([table.name for table in listing.tables])
        raise InputError(f"{names} each state a pairing. Keep one of them, or choose it with --table.")


def _has_workbook(listing: Listing) -> bool:
    return not listing.tables and any(
        re.search(r"(?i)^[^/]*\.(xls.?|ods)$", name) for name in listing.skipped
    )


def _copies(files: Sequence[LotFile]) -> set[LotFile]:
    """An analyser may save each measurement twice, as A-4.s2p and as A-4.csv."""
    touchstone = {file for file in files if re.search(r"(?i)\.s\d+p$", file.name)}
    stems = {without_ending(file.name) for file in touchstone}
    return {file for file in files if file not in touchstone and without_ending(file.name) in stems}


def _left_out(names: Sequence[str], why: str) -> list[str]:
    return [f"Left out, {counted(len(names), 'file')} {why}: {listed(names)}."] if names else []


def _named(coupons: Sequence[Coupon], lot_name: str) -> list[Coupon]:
    """No two alike. Files that are named by their lengths alone take the lot's name."""
    seen: Counter[str] = Counter()
    named = []
    for coupon in coupons:
        name = coupon.name or lot_name
        seen[name] += 1
        named.append(replace(coupon, name=name if seen[name] == 1 else f"{name} (no. {seen[name]})"))
    return named


def _within_limits(coupon: Coupon) -> Coupon:
    if len(coupon.files) <= MAX_LINES and sum(file.size_bytes for file in coupon.files) <= MOST_COUPON_BYTES:
        return coupon
    limits = f"{MAX_LINES} files and {MOST_COUPON_BYTES / 1e6:g} MB"
    return replace(
        coupon, problem=coupon.problem or f"A coupon may have {limits}. Give fewer or smaller files."
    )
