"""The heads of a table: finding them among other text, and what they call each column."""

import csv
import re
from collections import defaultdict
from collections.abc import Sequence
from itertools import islice
from typing import NamedTuple

from zc_core.reading.formats import labels
from zc_core.reading.formats.cells import number
from zc_core.reading.limits import MAX_ROW_CHARACTERS
from zc_core.reading.remarks import OHMS

# Analysers put their settings above the table, one in a line.
MAX_PREAMBLE_ROWS = 500

ROW = re.compile(r"[^\n]+")  # with its leading tabs, which are empty cells
SEPARATORS = ("\t", ";", ",", None)

_COMMENT_MARK = re.compile(r'^("?)\s*[!#%]+\s*(data\s+(?=freq))?', re.IGNORECASE)
# Blanks do not part a head from its unit, or from the variation that HFSS appends: - r='1mm'.
_SAME_HEAD = r"[(\[/]|-\s|\S+=|(?:[kmgt]?hz|db|deg|rad)\b(?![:(])|\w+[)\]]"
_SECOND_PARTS = ("im", "deg", "rad", "angle")
_OHMS_OR_NONE = rf"\W*(?:in\W)?{OHMS}?\W*"
# An antenna analyser gives the impedance at its one port, as series resistance and reactance.
_RESISTANCE, _REACTANCE = (
    re.compile(
        rf"(?i)((series\W)?({letter}_?(s|in)?|{word})|{part}[\W_]*z(s|in)?|z(s|in)?[\W_]*{part}){_OHMS_OR_NONE}"
    )
    for letter, word, part in (("r", "resistance", "re(al)?"), ("j?x", "reactance", "im(ag|aginary)?"))
)


class Heads(NamedTuple):
    names: list[str]
    separator: str | None


def split(line: str, separator: str | None) -> list[str]:
    """The cells of a line. A separator of None stands for blanks."""
    if separator is None:
        return line.replace('"', " ").split()
    try:
        found = next(csv.reader([line], delimiter=separator, skipinitialspace=True)) if '"' in line else None
    except csv.Error:
        found = None
    if found and len(found) == 1:  # the whole line in one cell
        line, found = found[0], None
    return [cell.strip() for cell in found or line.split(separator)]


def without_empty_end(cells: list[str]) -> list[str]:
    while cells and not cells[-1]:
        cells.pop()
    return cells


def has_heads(text: str, in_comments: bool) -> bool:
    """Whether heads that name an axis and a parameter come near the start."""
    lines = (match[0][:MAX_ROW_CHARACTERS] for match in islice(ROW.finditer(text), MAX_PREAMBLE_ROWS))
    return any((in_comments or not _COMMENT_MARK.match(line)) and named_heads(line) for line in lines)


def possible_heads(line: str) -> list[Heads]:
    """Each way of parting a line into two or more cells, none of which is a number."""
    line = _COMMENT_MARK.sub(r"\1", line)
    line = re.sub(r"([(\[][\w:. ]{1,40}),(?=[\w:. ]{1,40}[)\]])", r"\1 ", line)  # the comma of S(2,1)
    found = []
    for separator in SEPARATORS:
        if separator and separator not in line:
            continue
        names = without_empty_end(split(line, separator) if separator else _split_at_blanks(line.strip()))
        filled = [name for name in names if name]
        if len(filled) > 1 and all(number(name.replace(",", ".")) is None for name in filled):
            found.append(Heads(names, separator))
    return found


def named_heads(line: str) -> Heads | None:
    """The line as heads, if it names an axis and a parameter."""
    for names, separator in possible_heads(line):
        if any(map(labels.axis, names)) and _entries(names := spelled_out(names)):
            return Heads(names, separator)
    return None


def spelled_out(names: Sequence[str]) -> list[str]:
    """With the parameter written into the heads that only imply it."""
    names = list(names)
    for index, name in enumerate(names[1:], 1):  # a bare "Phase (deg)" belongs to the column before it
        before = labels.parameter(names[index - 1])
        bare = not (labels.names_parameter(name) or labels.parameter(name) or _REACTANCE.fullmatch(name))
        if before and before[0].is_matrix and bare and labels.part(f"S11 {name}") in _SECOND_PARTS:
            names[index] = f"{before[0]} {name}"
    r, x = ([i for i, name in enumerate(names) if part.fullmatch(name)] for part in (_RESISTANCE, _REACTANCE))
    if len(r) == len(x) == 1 and not is_complete(names) and all(e.row == e.column for e in _entries(names)):
        names = ["" if labels.names_parameter(name) else name for name in names]
        names[r[0]], names[x[0]] = "Z11 re", "Z11 im"
    return names


def with_units(heads: Heads, line: str) -> Heads | None:
    """A second row of heads, with the units or the parts. A merged cell above it covers two columns."""
    units = without_empty_end(split(line, heads.separator))
    names = heads.names + [""] * (len(units) - len(heads.names))
    parts = [found[1] for unit in units if (found := labels.parameter(f"S11 {unit}"))]
    if len(units) != len(names) or any(map(labels.parameter, units)) or sum(map(bool, parts)) < 2:
        return None
    return Heads([f"{names[i] or names[i - 1]} {unit}" for i, unit in enumerate(units)], heads.separator)


def is_needed(name: str) -> bool:
    return labels.axis(name) == "frequency" or labels.parameter(name) is not None


def is_complete(names: Sequence[str]) -> bool:
    """Whether the heads name parameters, and two parts of each."""
    parts = defaultdict(set)
    for entry, part in filter(None, map(labels.parameter, names)):
        if entry.is_matrix and part:
            parts[entry].add(part)
    return bool(parts) and all(len(each) > 1 for each in parts.values())


def _entries(names: Sequence[str]) -> list[labels.Entry]:
    return [entry for entry, _ in filter(None, map(labels.parameter, names)) if entry.is_matrix]


def _split_at_blanks(line: str) -> list[str]:
    wide = re.split(r"\s{2,}", line)
    joined = re.split(rf"(?<![\s(\[/])\s+(?!\s|{_SAME_HEAD})", line, flags=re.IGNORECASE)
    return re.findall(r'"([^"]*)"', line) or (wide if len(wide) > 2 else joined)
