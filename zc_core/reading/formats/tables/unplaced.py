"""A table whose heads we cannot place: finding its numbers, and taking the user's names for its columns."""

from itertools import islice
from typing import NamedTuple

from zc_core.common.notices import Notice
from zc_core.common.units import FREQUENCY_UNITS_HZ
from zc_core.reading.columns import SKIP, Columns, Table, UnplacedColumns
from zc_core.reading.formats import labels
from zc_core.reading.formats.cells import closed_up, complex_number
from zc_core.reading.formats.tables import heads
from zc_core.reading.limits import MAX_PORTS, MAX_ROW_CHARACTERS
from zc_core.reading.wording import counted, listed, quote

# This many rows of one width are a table, and not some settings above it.
LEAST_ROWS = 3
# A frequency, every entry of the largest network in two parts, and some to spare.
MAX_COLUMNS = 3 * MAX_PORTS**2

_PART_NAMES = {"db": "dB", "size": "mag", "linear": "mag", "angle": "phase"}


class Found(NamedTuple):
    table: Table
    separator: str | None
    start: int  # the first row's place among the lines that are not empty


def find_table(name: str, content: str) -> Found | None:
    """The first rows of numbers that are wide enough to hold a frequency and a complex value."""
    matches = islice(heads.ROW.finditer(content), heads.MAX_PREAMBLE_ROWS)
    lines = [match[0][:MAX_ROW_CHARACTERS] for match in matches]
    for start, line in enumerate(lines):
        for separator in heads.SEPARATORS:
            if not (first := _numbers(line, separator)):
                continue
            below = [row for row in lines[start : start + 4 * LEAST_ROWS] if row.strip()[:1] not in "!#%"]
            if all(len(_numbers(row, separator)) == len(first) for row in below[:LEAST_ROWS]):
                own = _heads_above(lines[:start], len(first))
                placed = tuple(map(_column_name, heads.spelled_out(own)))
                return Found(Table(name, tuple(own), tuple(first), placed), separator, start)
    return None


def agrees(table: Table, columns: Columns) -> bool:
    """Whether the user's names leave alone every S-parameter that the table's own heads place."""
    own, given = (list(map(labels.parameter, names)) for names in (table.placed, columns))
    return len(own) == len(given) and all(
        not mine or mine[0].kind != "s" or mine == theirs for mine, theirs in zip(own, given, strict=True)
    )


def has_complex_cells(table: Table) -> bool:
    return any(value and value.imag for value in map(_value, table.first_row))


def given_heads(found: Found, columns: Columns) -> heads.Heads:
    table = found.table
    if len(columns) != len(table.heads):
        raise UnplacedColumns(table, f"{counted(len(columns), 'name')} cannot be right: {table.question()}")
    names = heads.spelled_out(["" if name.lower() in (SKIP, "-") else name for name in columns])
    if odd := [name for name in names if name and not heads.is_needed(name)]:
        raise UnplacedColumns(
            table, f"{table.name}: {quote(odd[0])} is not a name for a column, or lacks its partner."
        )
    lacking = ["the frequency"] * ("frequency" not in map(labels.axis, names))
    if not (heads.is_complete(names) or has_complex_cells(table)):
        lacking.append("both parts of each S-parameter")
    if lacking:
        raise UnplacedColumns(table, f"{table.name}: the columns named so far do not give {listed(lacking)}.")
    return heads.Heads(names, found.separator)


def notice(table: Table, columns: Columns) -> Notice:
    taken = [
        f"{quote(head) if head else f'column {place}'} as {name}"
        for place, (head, name) in enumerate(zip(table.heads, columns, strict=True), 1)
        if name != SKIP
    ]
    return Notice("columns-stated", f"{table.name}: as you stated, read {listed(taken)}.")


def _value(cell: str) -> complex | None:
    return complex_number(cell.replace(",", "."))


def _numbers(line: str, separator: str | None) -> list[str]:
    """The cells of a row of data, or none. Beside its numbers, a row may hold a few words."""
    if separator and separator not in line:
        return []
    cells = heads.without_empty_end(heads.split(closed_up(line), separator))
    values = list(map(_value, cells[:MAX_COLUMNS]))
    count = sum(1 + bool(value.imag) for value in values if value is not None)
    return cells if count >= 3 and len(cells) <= MAX_COLUMNS and 3 * values.count(None) < len(cells) else []


def _heads_above(lines: list[str], width: int) -> list[str]:
    """The last line with a cell for each column, or the last two, where units stand under the names."""
    fitting = [
        next((each.names for each in heads.possible_heads(line) if len(each.names) == width), None)
        for line in lines[-8:]
    ]
    rows = [names for names in fitting if names]
    if len(rows) > 1 and fitting[-2:] == rows[-2:] and not any(map(labels.parameter, rows[-1])):
        return [f"{name} {unit}".strip() for name, unit in zip(*rows[-2:], strict=True)]
    return rows[-1] if rows else [""] * width


def _column_name(head: str) -> str:
    """The user's word for what a head says, or SKIP where it says too little."""
    if labels.axis(head) == "frequency":
        units = {scale: unit for unit, scale in FREQUENCY_UNITS_HZ.items()}
        return units.get(labels.unit_hz(head) or 0, "frequency")
    entry, part = labels.parameter(head) or (None, "")
    if entry is None or not entry.is_matrix or not part:
        return SKIP
    short = str(entry).translate(str.maketrans("", "", "(,)"))
    return f"{short if labels.parameter(short) == (entry, '') else entry} {_PART_NAMES.get(part, part)}"
