"""A pairing that a table states: a row for each file, with its coupon, its length and perhaps a target."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from zc_core.common.notices import InputError
from zc_core.common.units import LENGTH_UNITS_M, length_unit, parse_length, parse_quantity, tidy
from zc_core.lot.coupon import Coupon
from zc_core.lot.files import LotFile, path_parts
from zc_core.lot.marks import without_ending
from zc_core.lot.sheet import Sheet, csv_bytes, read_sheet
from zc_core.project import Tolerance
from zc_core.reading import listed, printable, quote

_HEAD_UNIT = re.compile(r"(?<![a-zµμ])(mm|cm|m|mils?|in|inch|inches|[uµμ]m)[)\]\s]*$")
_OHMS = {"ohm": 1.0, "ohms": 1.0, "Ω": 1.0, "?": 1.0, "": 1.0}  # a code page without Ω saves it as ?


@dataclass(frozen=True)
class Entry:
    """The cells about one file, as they were typed. `unit` is the one in the head of the length's column."""

    row: int
    coupon: str
    file: str
    length: str
    unit: str
    target: str
    tolerance: str


def read_entries(table: LotFile) -> list[Entry]:
    sheet = read_sheet(table.name, table.read())
    files, lengths = sheet.columns["file"], sheet.columns["length"]
    side_by_side = len(files) == len(lengths) > 1
    if not (sheet.columns["coupon"] or side_by_side):
        raise InputError(f"{table.name} does not say which files belong together. Add a column 'coupon'.")
    if not side_by_side and len(files) + len(lengths) > 2:
        raise InputError(f"{table.name} has several columns for a file or its length. Keep one of each.")
    if not (entries := list(_entries(sheet))):
        raise InputError(f"{table.name} names no file. Add a row for each, under its heads.")
    return entries


def stated_coupons(
    table: LotFile, entries: Sequence[Entry], files: Sequence[LotFile], lengths_m: Sequence[float]
) -> list[Coupon]:
    """In the table's order. A faulty row spoils its own coupon only. `lengths_m` lend bare numbers a unit."""
    finder = _Finder(table, entries, files)
    groups: defaultdict[str, list[Entry]] = defaultdict(list)
    for entry in entries:
        groups[entry.coupon].append(entry)
    return [_coupon(table.name, group, finder, lengths_m) for group in groups.values()]


def pairing_csv(coupons: Sequence[Coupon]) -> bytes:
    """A table to correct and to give back. Lengths that the names do not settle are left empty."""
    rows = []
    for coupon in coupons:
        known = len(coupon.lengths_m) == len(coupon.files) and coupon.basis != "folder and delays"
        unit = length_unit(coupon.lengths_m)
        for place, file in enumerate(coupon.files):
            length = f"{tidy(coupon.lengths_m[place] / LENGTH_UNITS_M[unit]):.12g} {unit}" if known else ""
            rows.append((coupon.name, file.name, length, coupon.target_ohm, coupon.percent))
    return csv_bytes(("coupon", "file", "length", "target", "tolerance"), rows)


def _entries(sheet: Sheet) -> Iterator[Entry]:
    """An empty cell for the coupon continues the one above, which is how merged cells are saved."""
    columns, coupon = sheet.columns, ""
    # Of several columns that could name the coupon, one that says so comes first.
    naming = sorted(columns["coupon"], key=lambda place: "coupon" not in sheet.heads[place].lower())[:1]
    for number, row in sheet.rows.items():
        name, target, tolerance = (
            row[places[0]] if places else "" for places in (naming, columns["target"], columns["tolerance"])
        )
        coupon = printable(name) or (coupon if len(columns["file"]) == 1 else "") or f"row {number}"
        target, _, margin = target.replace("+/-", "±").partition("±")
        for file, length in zip(columns["file"], columns["length"], strict=True):
            if row[file]:
                unit = _HEAD_UNIT.search(sheet.heads[length].lower())
                yield Entry(
                    number,
                    coupon,
                    row[file],
                    row[length],
                    unit[1] if unit else "",
                    target,
                    tolerance or margin,
                )


def _coupon(table: str, entries: Sequence[Entry], finder: "_Finder", given_m: Sequence[float]) -> Coupon:
    files, lengths_m, problems = [], [], []
    limits: dict[str, float] = {}
    for entry in entries:
        try:
            files.append(finder.find(entry))
            lengths_m.append(_length_m(entry, given_m))
            for name, value in _limits(entry).items():
                if limits.setdefault(name, value) != value:
                    raise InputError("The coupon has another target or tolerance above. Give it one.")
        except InputError as error:
            problems.append(f"{table}, row {entry.row}: {error}")
    # A file that holds several lines is named once for each.
    name, distinct = entries[0].coupon, tuple(dict.fromkeys(files))
    if problems:
        return Coupon(name, distinct, basis="table", problem=problems[0])
    return Coupon(
        name, distinct, tuple(lengths_m), "table", "", limits.get("target"), limits.get("tolerance")
    )


def _length_m(entry: Entry, given_m: Sequence[float]) -> float:
    if re.fullmatch(r"[1-9]\d{0,2},\d{3}\D*", entry.length):
        raise InputError(
            f"The comma in {quote(entry.length)} may mark thousands or decimals. Write it without."
        )
    text = entry.length.lower().replace(",", ".").replace('"', "in")
    if not text:
        raise InputError("The length is missing. Write it with its unit, as in 4in.")
    if not re.fullmatch(r"[\d.]*[1-9][\d.]*", text):
        return parse_length(text.replace("inches", "in"))
    if entry.unit:
        return parse_length(text + entry.unit.replace("inches", "in"))
    for unit in LENGTH_UNITS_M:
        if tidy(length_m := parse_length(text + unit)) in map(tidy, given_m):
            return length_m
    raise InputError(f"The length {text} has no unit. Write {text}mm, or head the column 'length (mm)'.")


def _limits(entry: Entry) -> dict[str, float]:
    limits = {}
    if entry.target:
        limits["target"] = parse_quantity(entry.target.replace(",", "."), _OHMS, "target impedance")
    if text := entry.tolerance.replace(",", ".").lstrip("±+/- "):
        limits["tolerance"] = parse_quantity(text, {"%": 1.0, "": 1.0}, "tolerance")
    Tolerance(limits.get("target", 50.0), limits.get("tolerance", 10.0))  # refuses what cannot be meant
    return limits


class _Finder:
    """Finds the file that a row means. The row may leave out its folders and its ending, in any case."""

    def __init__(self, table: LotFile, entries: Sequence[Entry], files: Sequence[LotFile]) -> None:
        self._beside = _folded(table.parts[:-1])
        self._by_name: defaultdict[str, list[LotFile]] = defaultdict(list)
        for file in files:
            for name in {file.parts[-1], without_ending(file.parts[-1])}:
                self._by_name[name.casefold()].append(file)
        written = {_folded(path_parts(entry.file)) for entry in entries}
        self._ways_written = Counter(parts[-1] for parts in written if parts)

    def find(self, entry: Entry) -> LotFile:
        *folders, name = _folded(path_parts(entry.file)) or ("",)
        named = self._by_name.get(name, [])
        found = [file for file in named if _ends_with(file.parts[:-1], folders)]
        if not found and self._ways_written[name] == 1:  # a whole path from another computer
            found = [file for file in named if _ends_with(folders, file.name.split("/")[:-1])]
        if len(found) > 1:
            beside = [file for file in found if _folded(file.parts[:-1]) == (*self._beside, *folders)]
            own = [file for file in found if entry.coupon.casefold() in _folded(file.parts[:-1])]
            found = own or beside or found
        if not found:
            raise InputError(
                f"{printable(entry.file)} is not among the lot's files. Add it, or correct its name."
            )
        if len(found) > 1:
            names = listed([file.name for file in found])
            raise InputError(
                f"{printable(entry.file)} could be {names}. Write it with its folder and ending."
            )
        return found[0]


def _folded(parts: Sequence[str]) -> tuple[str, ...]:
    return tuple(part.casefold() for part in parts)


def _ends_with(parts: Sequence[str], tail: Sequence[str]) -> bool:
    return not tail or _folded(parts[-len(tail) :]) == _folded(tail)
