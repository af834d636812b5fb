"""Tables with named columns, from analysers, solvers and spreadsheets."""

import contextlib
import csv
import math
import re
from array import array
from collections import deque
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import islice

import numpy as np

from zc_core.common.arrays import Real
from zc_core.common.notices import InputError, Notice
from zc_core.reading.dataset import Dataset
from zc_core.reading.formats import labels
from zc_core.reading.formats.cells import cells, mark_spreadsheet_errors, number
from zc_core.reading.formats.matrices import assemble, from_parts, not_frequency
from zc_core.reading.formats.text import COMPARED_ROWS, Text, bare, ends_inside_a_number
from zc_core.reading.limits import (
    MAX_POINTS,
    MAX_ROW_CHARACTERS,
    check_networks,
    check_points,
    check_values,
    too_long,
)
from zc_core.reading.wording import quote

# Analysers put their settings above the table, one in a line.
MAX_PREAMBLE_ROWS = 500
# Room for those, and for the heads of 32 ports in several blocks.
MAX_TEXT_CHARACTERS = 200_000

_ROW = re.compile(r"[^\n]+")  # with its leading tabs, which are empty cells
_COMMENT_MARK = re.compile(r'^("?)\s*[!#%]+\s*(data\s+(?=freq))?', re.IGNORECASE)
_UNIT_REMARK = re.compile(r"freq\w*\W+units?\W+([kmgt]?hz)", re.IGNORECASE)
_IMPEDANCE_REMARK = re.compile(
    r"\b(?:z0|zref|(?:ref\w*|system|port)\W{1,3}impedance)(?:\W|ohms?|Ω){1,12}(\d+(?:\.\d+)?)", re.IGNORECASE
)
_UNIT_WORD = r"(?:[(\[]|(?:[kmgt]?hz|db|deg|rad)\b(?![:(]))"


@dataclass
class _Block:
    heads: list[str]
    separator: str | None
    values: array = field(default_factory=lambda: array("d"))
    marks: set[str] = field(default_factory=set)  # the decimal marks seen so far

    @cached_property
    def needed(self) -> list[bool]:
        return list(map(_is_needed, self.heads))

    @property
    def columns(self) -> Real:
        return np.frombuffer(self.values).reshape(-1, len(self.heads)).T


def has_heads(text: str, in_comments: bool) -> bool:
    """Whether column heads come before the first row of numbers."""
    for match in islice(_ROW.finditer(text), MAX_PREAMBLE_ROWS):
        line = match[0][:MAX_ROW_CHARACTERS]
        if (in_comments or not _COMMENT_MARK.match(line)) and _heads(line):
            return True
    return False


def parse(name: str, content: str) -> list[Dataset]:
    text = Text(name, mark_spreadsheet_errors(content), _ROW)
    blocks, remarks, notices = _blocks(text)
    if not blocks:
        raise InputError(f"{name} holds no data. Export it again after the sweep has finished.")
    impedance, unit = _IMPEDANCE_REMARK.search(remarks), _UNIT_REMARK.search(remarks)
    reference_ohm = (complex(float(impedance[1])),) if impedance else ()
    found: list[Dataset] = []
    for label, f_head, f, parts in _sets(name, blocks):
        values, doubts = from_parts(name, parts)
        unit_hz = labels.unit_hz(f_head) or (labels.unit_hz(unit[1]) if unit else None)
        dataset = assemble(name, f, unit_hz, values, reference_ohm, label)
        found.append(replace(dataset, notices=() if found else (*notices, *doubts)))
    return found


def _split(line: str, separator: str | None) -> list[str]:
    if separator is None:
        return line.replace('"', " ").split()
    try:
        found = next(csv.reader([line], delimiter=separator, skipinitialspace=True)) if '"' in line else None
    except csv.Error:
        found = None
    if found and len(found) == 1:  # the whole line in one cell
        line, found = found[0], None
    return [cell.strip() for cell in found or line.split(separator)]


def _heads(line: str) -> _Block | None:
    """A line of heads names an axis, and has no numbers."""
    line = _COMMENT_MARK.sub(r"\1", line)
    line = re.sub(r"([(\[][\w:. ]{1,40}),(?=[\w:. ]{1,40}[)\]])", r"\1 ", line)  # the comma of S(2,1)
    for separator in ("\t", ";", ",", None):
        if separator and separator not in line:
            continue
        heads = _split(line, separator)
        if separator is None:
            wide = re.split(r"\s{2,}", line.strip())
            joined = re.split(
                rf"(?<![\s(\[])\s+(?!\s|{_UNIT_WORD}|\w+[)\]])", line.strip(), flags=re.IGNORECASE
            )
            heads = re.findall(r'"([^"]*)"', line) or (wide if len(wide) > 2 else joined)
        while heads and not heads[-1]:
            heads.pop()
        named = [head for head in heads if head]
        if len(named) < 2 or any(number(head.replace(",", ".")) is not None for head in named):
            continue
        axes = [labels.axis(head) for head in named]
        if any(axes) and (any(map(labels.parameter, named)) or (separator and axes[0])):
            return _Block(_with_parameters(heads), separator)
    return None


def _with_parameters(heads: list[str]) -> list[str]:
    """A bare "Phase (deg)" belongs to the parameter in the column before it."""
    for index in range(1, len(heads)):
        before, own = labels.parameter(heads[index - 1]), labels.parameter(f"S11 {heads[index]}")
        if (
            before
            and own
            and own[1] in ("im", "deg", "rad", "angle")
            and not labels.names_parameter(heads[index])
        ):
            heads[index] = f"{before[0]} {heads[index]}"
    return heads


def _blocks(text: Text) -> tuple[list[_Block], str, list[Notice]]:
    """The tables, the text around them, and what was repaired."""
    blocks: list[_Block] = []
    remarks: list[str] = []
    block: _Block | None = None
    offsets: deque[int] = deque(maxlen=COMPARED_ROWS + 1)
    held, characters, unended = 0, 0, False
    for line in text:
        if block and (row := _row(text, block, line)):
            if not block.values:
                blocks.append(block)
            block.values.fromlist(row)
            offsets.append(text.offset)
            held += len(row)
            check_values(text.name, held)
            if len(block.values) > MAX_POINTS * len(row):
                check_points(text.name, math.inf)
        elif words := bare(line):
            remarks.append(line)
            characters += len(line) + 1
            if characters > MAX_TEXT_CHARACTERS:
                raise too_long(text.name)
            keyword = re.split(r"[\s,;]", words, maxsplit=1)[0].upper()
            unended = keyword == "BEGIN" or (unended and keyword != "END")
            heads = (_with_units(block, line) if block and not block.values else None) or _heads(line)
            if heads and (block is None or _is_named(heads) or not _is_named(block)):
                block = heads
    if unended:
        raise text.cut_off()
    notices = []
    if blocks and len(blocks[-1].columns[0]) > 1 and ends_inside_a_number(text.text, list(offsets)):
        del blocks[-1].values[-len(blocks[-1].heads) :]
        message = f"{text.name} seems to end in the middle of a number, so its last point is left out."
        notices.append(Notice("last-row-cut", message))
    return blocks, "\n".join(remarks), notices


def _is_named(block: _Block) -> bool:
    return any(map(labels.parameter, block.heads))


def _with_units(block: _Block, line: str) -> _Block | None:
    """A second row of heads, with the units or the parts. A merged cell above it covers two columns."""
    units = _split(line, block.separator)
    while units and not units[-1]:
        units.pop()
    names = block.heads + [""] * (len(units) - len(block.heads))
    parts = [found[1] for unit in units if (found := labels.parameter(f"S11 {unit}"))]
    if len(units) != len(names) or any(map(labels.parameter, units)) or sum(map(bool, parts)) < 2:
        return None
    return _Block([f"{names[i] or names[i - 1]} {unit}" for i, unit in enumerate(units)], block.separator)


def _row(text: Text, block: _Block, line: str) -> list[float] | None:
    """The values under the heads, NaN for an empty cell, or None for a line of text."""
    width = len(block.heads)
    if block.values and "_" not in line:  # most rows are plain numbers, written as those before them
        commas = block.separator != "," and block.marks == {","}
        with contextlib.suppress(ValueError):
            plain = line.replace(",", ".") if commas else line
            row = list(map(float, plain.rstrip(",; \t").split(block.separator)))
            if len(row) == width and ("." not in line or block.marks == {"."}):
                return row
    if bare(line)[:1] in "!#%":
        return None
    found = _split(line, block.separator)
    if len(found) == 1:  # the rows have another separator than the heads
        found = cells(line)
    values = [number(cell.replace(",", ".")) if cell else math.nan for cell in found]
    numeric = [cell for cell, value in zip(found, values, strict=True) if cell and value is not None]
    wanted = [i for i, value in enumerate(values[:width]) if value is None and block.needed[i]]
    if not numeric and not (block.values and found and found[0].lstrip("+-.")[:1].isdigit()):
        return None
    if (
        wanted
        and not re.search(r"\d", found[wanted[0]])
        and (wanted[0] == 0 or 2 * len(numeric) <= len(found))
    ):
        return None  # a title, or a row of totals
    block.marks.update(mark for mark in ".," if any(mark in cell for cell in numeric))
    if wanted or len(block.marks) > 1:
        raise text.not_a_number(
            found[wanted[0]] if wanted else next(c for c in numeric if "," in c or "." in c)
        )
    if len(found) < width or any(found[width:]):
        raise text.fault(
            f"this row has {len(found)} cells under {width} heads. The file may be cut off, or use commas "
            "both in and between its numbers. Copy or export it again"
        )
    return [math.nan if value is None else value for value in values[:width]]


def _is_needed(head: str) -> bool:
    return labels.axis(head) == "frequency" or labels.parameter(head) is not None


_Set = tuple[str, str, Real, dict[labels.Entry, dict[str, Real]]]


def _sets(name: str, blocks: list[_Block]) -> list[_Set]:
    """Label, frequency head, frequencies and parts. Blocks with other traces of one sweep are joined."""
    sets: list[_Set] = []
    for block in [block for block in blocks if _is_named(block)] or blocks:
        for new in _block_sets(name, block):
            old = sets[-1] if sets else None
            if old and np.array_equal(old[2], new[2]) and not _traces(old) & _traces(new):
                for entry, parts in new[3].items():
                    old[3].setdefault(entry, {}).update(parts)
            else:
                sets.append(new)
            check_networks(name, len(sets))
    return sets


def _traces(found: _Set) -> set[tuple[labels.Entry, str]]:
    return {(entry, part) for entry, parts in found[3].items() for part in parts}


def _block_sets(name: str, block: _Block) -> list[_Set]:
    heads, columns = block.heads, block.columns
    axes = [labels.axis(head) for head in heads]
    if "frequency" not in axes:
        raise not_frequency(name, next(filter(None, axes), "something else"))
    if not _is_named(block):
        raise InputError(
            f"{name}: the heads {quote(', '.join(heads))} do not say which S-parameter a column holds. "
            "Export it as Touchstone, or name the columns as in 'S21 real' and 'S21 imag'."
        )
    at = axes.index("frequency")
    parts: dict[labels.Entry, dict[str, Real]] = {}
    for head, axis, column in zip(heads, axes, columns, strict=True):
        if axis == "frequency" and not np.array_equal(column, columns[at], equal_nan=True):
            raise InputError(f"{name} has columns of different frequencies. Export one sweep in each file.")
        if found := labels.parameter(head):
            first = parts.setdefault(found[0], {}).setdefault(found[1], column)
            if found[1] not in ("", "deg", "rad", "angle") and not np.array_equal(
                first, column, equal_nan=True
            ):
                raise InputError(
                    f"{name} has two different traces of {found[0]}. Export each line on its own."
                )
    # A solver puts the variable of a parametric sweep in a column of its own, and repeats the frequencies.
    repeats = len(np.unique(columns[at])) <= len(columns[at]) / 2
    swept = [
        i
        for i, head in enumerate(heads)
        if repeats and i < at and np.ptp(columns[i]) > 0 and not _is_needed(head)
    ]
    if not swept or 2 * len(np.unique(columns[swept[0]])) > len(columns[at]):
        return [("", heads[at], columns[at], parts)]
    _, firsts, groups = np.unique(columns[swept].T, axis=0, return_index=True, return_inverse=True)
    check_networks(name, len(firsts))
    sets = []
    for group in np.argsort(firsts):
        rows = groups.ravel() == group
        label = ", ".join(f"{heads[i]} = {columns[i][firsts[group]]:g}" for i in swept)
        own = {entry: {part: column[rows] for part, column in each.items()} for entry, each in parts.items()}
        sets.append((label, heads[at], columns[at][rows], own))
    return sets
