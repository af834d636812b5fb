"""MDIF files: the ACDATA blocks of ADS and AWR, and their generic form.

scikit-rf's reader is not used: it takes the option line and the columns by position, and has no limits.
"""

import re
from array import array
from dataclasses import dataclass, field, replace

import numpy as np

from zc_core.common.arrays import Real
from zc_core.common.notices import InputError
from zc_core.reading.dataset import Dataset
from zc_core.reading.formats import labels
from zc_core.reading.formats.cells import mark_spreadsheet_errors
from zc_core.reading.formats.matrices import assemble, from_pairs, from_parts, not_frequency
from zc_core.reading.formats.text import Text, bare
from zc_core.reading.formats.touchstone.header import Options, parse_options
from zc_core.reading.limits import (
    MAX_ARRAYS,
    MAX_POINTS,
    check_networks,
    check_points,
    check_values,
    too_long,
)

_VARIABLE = re.compile(r"var\s+([^\s=(]+)\s*(?:\(\w*\))?\s*=?(.*)", re.IGNORECASE)
_TYPE = re.compile(r"\((real|complex|int|integer|string|[0-4])\)$", re.IGNORECASE)
_HALF = re.compile(r"n(\d{1,2})_?(\d{1,2})([xy])", re.IGNORECASE)
_HEAD = re.compile(r"(?:\[[^\]]{0,40}\]|\([^)]{0,40}\)|[^\s,;\\])+")
# ADS also writes its option line as "# AC( GHz S MA R 50 FC 1 0 )".
_WRAPPING = re.compile(r"\bac\b|\bfc\b.*|[()]", re.IGNORECASE)
_TWO_PORT = ("F", "S11", "S21", "S12", "S22")


@dataclass
class _Block:
    title: str
    variables: dict[str, str]
    options: Options | None
    heads: list[str] = field(default_factory=list)
    values: array = field(default_factory=lambda: array("d"))
    counts: array = field(default_factory=lambda: array("i"))


def parse(name: str, content: str) -> list[Dataset]:
    blocks = _blocks(Text(name, mark_spreadsheet_errors(content)))
    if not blocks:
        raise InputError(f"{name} holds no block of S-parameters. Export them as ACDATA, or as Touchstone.")
    keys = dict.fromkeys(key for block in blocks for key in block.variables)
    varied = [key for key in keys if len({block.variables.get(key) for block in blocks}) > 1]
    return [
        _dataset(
            name, block, ", ".join(f"{key} = {block.variables.get(key)}" for key in varied) or block.title
        )
        for block in blocks
    ]


def _blocks(text: Text) -> list[_Block]:
    """Those with network data. Noise and other blocks are passed over."""
    blocks: list[_Block] = []
    variables: dict[str, str] = {}
    block = options = None
    held = points = others = 0
    for line in text:
        line = line.partition("!")[0]
        if not (words := bare(line)):
            continue
        if words[0] in "+-.0123456789":
            if block and _has_network(block):
                row = text.numbers(line)
                block.values.fromlist(row)
                block.counts.append(len(row))
                held, points = held + len(row), points + len(row) % 2
                check_values(text.name, held)
                if points > MAX_POINTS:
                    check_points(text.name, points)
            continue
        others += 1
        keyword = words.split()[0].upper() if words.split() else ""
        if others > MAX_ARRAYS or (block and len(block.heads) > MAX_ARRAYS):
            raise too_long(text.name)
        if variable := _VARIABLE.match(words):
            (block.variables if block else variables)[variable[1]] = variable[2].strip()
        elif words[0] == "#":
            if block is None or block.title.upper() != "NDATA":
                options = _options(text.name, words, options, strict=block is not None)
            if block:
                block.options = options
        elif keyword == "BEGIN":
            if block:
                raise text.fault("a block begins before the last has ended. Copy or export the file again")
            block, points = _Block(words[5:].strip(), dict(variables), options), 0
        elif block is None or keyword == "REM":
            continue
        elif keyword == "END":
            blocks += [block] if _has_network(block) else []
            check_networks(text.name, len(blocks))
            block = None
        elif words[0] == "%" or (block.heads and not block.counts):
            block.heads += _HEAD.findall(words.lstrip("%"))
        elif _has_network(block):
            raise text.not_a_number(keyword.lower())
    if block:
        raise text.cut_off()
    return blocks


def _options(name: str, line: str, earlier: Options | None, strict: bool) -> Options | None:
    """Outside a block, `#` may also begin a comment."""
    try:
        return parse_options(name, _WRAPPING.sub(" ", line)) if line.strip("# ") else earlier
    except InputError:
        if strict:
            raise
        return earlier


def _has_network(block: _Block) -> bool:
    if block.title.upper() == "NDATA":  # its n11x is the best source reflection
        return False
    if block.counts or not block.heads:
        return bool(block.counts) or block.title.upper() == "ACDATA"
    return any(_HALF.fullmatch(head) or labels.parameter(_TYPE.sub("", head)) for head in block.heads)


def _dataset(name: str, block: _Block, label: str) -> Dataset:
    heads, options = block.heads or list(_TWO_PORT), block.options
    widths = list(map(_width, heads))
    columns = iter(_table(name, block, sum(widths)).T)
    form = options.form if options else "ri"
    f, unit_hz, swept = None, None, "another variable"
    values, halves = {}, {}
    parts: dict[labels.Entry, dict[str, Real]] = {}
    for head, width in zip(heads, widths, strict=True):
        first, head = next(columns), _TYPE.sub("", head)
        second, found = next(columns) if width == 2 else None, labels.parameter(head)
        if half := _HALF.fullmatch(head):
            halves[half[1], half[2], half[3].lower()] = first
        elif found and second is not None:
            values[found[0]] = from_pairs(name, first, second, form)
        elif found:
            parts.setdefault(found[0], {})[found[1]] = first
        elif f is None and labels.axis(head) == "frequency":
            f, unit_hz = first, labels.unit_hz(head) or (options.unit_hz if options else None)
        else:
            swept = labels.axis(head) or swept
    if f is None:
        raise not_frequency(name, swept)
    if (halves or not block.heads) and (options is None or options.parameter != "s"):
        raise InputError(
            f"{name} needs an option line for S-parameters, such as '# GHz S RI R 50'. Export it again."
        )
    for i, j, _ in halves:
        entry = labels.Entry("s", ("s", i), ("s", j))
        if (i, j, "x") not in halves or (i, j, "y") not in halves:
            raise InputError(
                f"{name} has only one of the two columns of {entry}, and so no phase. Export both."
            )
        values[entry] = from_pairs(name, halves[i, j, "x"], halves[i, j, "y"], form)
    joined, notices = from_parts(name, {entry: each for entry, each in parts.items() if entry not in values})
    reference_ohm = options.reference_ohm if options and options.names_reference else ()
    return replace(assemble(name, f, unit_hz, values | joined, reference_ohm, label), notices=tuple(notices))


def _width(head: str) -> int:
    """A parameter that names neither a type nor a part is complex."""
    if kind := _TYPE.search(head):
        return 2 if kind[1].lower() in ("complex", "3") else 1
    found = labels.parameter(head)
    return 2 if found and not found[1] else 1


def _table(name: str, block: _Block, width: int) -> Real:
    """Every point must begin on a new line, which is what exposes a missing number."""
    counts = np.frombuffer(block.counts, np.intc)
    if not len(counts):
        raise InputError(f"{name} holds no data. Export it again after the sweep has finished.")
    if np.count_nonzero((np.cumsum(counts) - counts) % width == 0) * width != len(block.values):
        raise InputError(
            f"{name}: the rows of a block do not have the {width} numbers that its heads announce. "
            "Copy or export it again."
        )
    return np.frombuffer(block.values).reshape(-1, width)
