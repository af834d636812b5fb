"""CSV as spreadsheets save it and as they open it."""

import codecs
import csv
import io
import math
import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import islice

from zc_core.common.notices import InputError
from zc_core.reading import decode

# The heads may stand under a title and a few remarks.
HEAD_ROWS = 10
_HEADS = {
    "file": r"\b(files?|file ?names?|paths?)\b",
    "length": r"\b(lengths?|len)\b",
    "tolerance": r"\b(tolerance|tol)\b",
    "target": r"\b(target|nominal|impedance|zc|z0)\b",
    "coupon": r"\b(coupon|name|sample|student|serial|board|group|id)\b",
}
_MONTH = r"(jan|feb|mar|apr|may|jun|jul|aug|sept?|oct|nov|dec)(uary|ruary|ch|il|e|y|ust|ember|ober)?"
# What a spreadsheet would run as a formula, or turn into a number, a date, a time or a truth value.
_NOT_TEXT = re.compile(
    rf"\s*([=+\-@].*|[$€£(]?[\d.,:/ -]*\d[\d.,:/ -]*(e[-+]?\d+|[%)]| ?[ap]m)?|true|false"
    rf"|\d+[-/ ]?{_MONTH}([-/ ]?\d+)?|{_MONTH}[-/ ]?\d+)\s*",
    re.IGNORECASE | re.DOTALL,
)
# A small whole number looks the same either way.
_UNHARMED = re.compile(r"[1-9]\d{0,10}|0")
# Spreadsheets take a cell that begins with this for text.
TEXT_MARK = "'"


@dataclass(frozen=True)
class Sheet:
    """A table of coupons. `columns` has the places of each kind of head, and `rows` go by their numbers."""

    heads: list[str]
    columns: dict[str, list[int]]
    rows: dict[int, list[str]]


def is_table(content: bytes) -> bool:
    """Whether it has heads for a file and a length. A lot's own results, which have both, do not count."""
    try:
        return "f_hz" not in read_sheet("", content).heads
    except InputError:
        return False


def read_sheet(name: str, content: bytes) -> Sheet:
    """With commas, semicolons or tabs, in any encoding that `decode` knows."""
    if content.startswith(b"PK"):
        raise InputError(f"{name} is a workbook. Save the sheet as CSV.")
    text = decode(name, content)
    for separator in ",;\t":
        reader = csv.reader(io.StringIO(text), delimiter=separator, skipinitialspace=True)
        rows = enumerate(([_unmarked(cell.strip()) for cell in row] for row in reader), start=1)
        try:
            for _, heads in islice(rows, HEAD_ROWS):
                columns = _columns(heads)
                if columns["file"] and columns["length"]:
                    padded = {number: row + [""] * len(heads) for number, row in rows if any(row)}
                    return Sheet(heads, columns, padded)
        except csv.Error:
            continue
    raise InputError(
        f"{name} is not a table of coupons. Give it the heads coupon, file, length and, if you like, target."
    )


def csv_bytes(heads: Sequence[str], rows: Iterable[Iterable[object]]) -> bytes:
    """Text stays text, and a missing number is an empty cell.

    Excel reads UTF-8 only behind a byte-order mark, which other programs may trip on. So there is one only
    where the text needs it.
    """
    stream = io.StringIO()
    csv.writer(stream, lineterminator="\n").writerows([heads, *(map(_cell, row) for row in rows)])
    content = stream.getvalue().encode(errors="replace")
    return content if content.isascii() else codecs.BOM_UTF8 + content


def _columns(heads: Sequence[str]) -> dict[str, list[int]]:
    columns: dict[str, list[int]] = {kind: [] for kind in _HEADS}
    for place, head in enumerate(heads):
        words = re.sub(r"_|(?<=[a-z]{3})(?=\d)", " ", head.lower())
        if kind := next((kind for kind, pattern in _HEADS.items() if re.search(pattern, words)), None):
            columns[kind].append(place)
    return columns


def _cell(value: object) -> object:
    if not isinstance(value, str):
        return "" if isinstance(value, float) and math.isnan(value) else value
    # Where the list separator is a semicolon, a spreadsheet starts a new cell at each.
    text = re.sub(r';(?=[\s"]*[=+\-@])', ";" + TEXT_MARK, value)
    return TEXT_MARK + text if _NOT_TEXT.fullmatch(text) and not _UNHARMED.fullmatch(text) else text


def _unmarked(cell: str) -> str:
    return cell[1:] if cell.startswith(TEXT_MARK) and _NOT_TEXT.fullmatch(cell[1:]) else cell
