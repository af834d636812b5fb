"""Grouping a file's numbers into points, each a frequency followed by one matrix."""

import re

import numpy as np

from zc_core.common.arrays import Indices, Real
from zc_core.common.notices import InputError, Notice
from zc_core.reading.formats.text import COMPARED_ROWS, ends_inside_a_number
from zc_core.reading.formats.touchstone.scanning import Scan
from zc_core.reading.limits import MAX_PORTS, check_points, check_ports
from zc_core.reading.wording import counted

# Frequency, noise figure, the best source reflection as magnitude and angle, and noise resistance.
NOISE_COLUMNS = 5

_EXTENSION = re.compile(r"\.[syzhg](\d{1,4})p(\.txt|\.csv)?$", re.IGNORECASE)


def group(scan: Scan) -> tuple[Real, int, list[Notice]]:
    """The numbers as a table with one row a point, and the number of ports.

    Every point must begin on a new line. That is what exposes a missing number, which would otherwise
    shift all the later ones into the wrong columns.
    """
    name, keywords = scan.name, scan.keywords
    values, counts = np.frombuffer(scan.values), np.frombuffer(scan.counts, dtype=np.intc)
    named = int(extension[1]) if (extension := _EXTENSION.search(name)) else None
    declared = keywords.ports or named
    if not keywords.version_2:
        counts = counts[: _rows_before_noise(values, counts)]
    total = int(counts.sum())
    fitting = (
        ports
        for ports in ([keywords.ports] if keywords.ports else range(1, MAX_PORTS + 1))
        if total % (width := _width(ports, keywords.matrix)) == 0 and _fits(counts, width, ports == declared)
    )
    ports = next(fitting, None)
    # Rows that have lost numbers can add up to one point of many ports.
    if ports is None or (ports > 4 and ports != declared and total == _width(ports, keywords.matrix)):
        check_ports(name, declared or 2)
        raise _misfit(scan, counts, declared)
    table = values[:total].reshape(-1, _width(ports, keywords.matrix))
    check_points(name, len(table))
    if keywords.points not in (None, len(table)):
        raise InputError(
            f"{name} announces {keywords.points} frequencies but holds {len(table)}. "
            "Copy or export it again, or correct [Number of Frequencies]."
        )
    notices = []
    if named not in (None, ports):
        if ports == 1:
            raise InputError(
                f"{name} holds one-port data, three numbers a row, in spite of its name. "
                "Measure the line from both ends and save all four S-parameters."
            )
        message = f"{name} is named as a {named}-port but holds a {ports}-port, and is read as such."
        notices.append(Notice("extension-mismatch", message))
    if len(counts) == len(scan.counts) and ends_inside_a_number(
        scan.text, list(scan.offsets[-COMPARED_ROWS - 1 :])
    ):
        message = f"{name} seems to end in the middle of a number, so its last point is left out."
        notices.append(Notice("last-row-cut", message))
        table = table[:-1]
    return table, ports, notices


def _width(ports: int, matrix: str) -> int:
    return 1 + (2 * ports**2 if matrix == "full" else ports * (ports + 1))


def _rows_before_noise(values: Real, counts: Indices) -> int:
    """In version 1, noise data are closing rows of five numbers that start again at a lower frequency."""
    others = np.flatnonzero(counts != NOISE_COLUMNS)
    rows = int(others[-1]) + 1 if len(others) else len(counts)
    end, width = int(counts[:rows].sum()), _width(2, "full")
    if rows == len(counts) or end % width:
        return len(counts)
    f = values[:end:width]
    cut_descending_sweep = len(counts) - rows == 1 and f[-1] < f[0]
    return rows if values[end] <= f.max() and not cut_descending_sweep else len(counts)


def _fits(counts: Indices, width: int, any_wrap: bool) -> bool:
    ends = np.cumsum(counts)
    starts_point = (ends - counts) % width == 0
    points = np.count_nonzero(starts_point)
    if points * width != ends[-1]:
        return False
    if not np.any(counts[~starts_point] % 2):
        return True
    # A wrap that parts a value from its other half is believed only if every point has it.
    if not any_wrap or points < 2 or len(counts) % points:
        return False
    return bool(np.all(counts.reshape(points, -1) == counts[: len(counts) // points]))


def _misfit(scan: Scan, counts: Indices, declared: int | None) -> InputError:
    """Point at the first place where the rows stop making whole points."""
    ports = declared or (4 if counts[:2].tolist() == [9, 8] else 2)
    width = _width(ports, scan.keywords.matrix)
    odd = np.flatnonzero(counts % 2)
    starts = np.union1d(0, odd) if len(odd) else np.arange(len(counts))
    sizes = np.add.reduceat(counts, starts)
    first = int(np.argmax(sizes != width))
    row, size = int(starts[first]), int(sizes[first])
    if size > width and counts[row] == width:
        row, size = row + 1, size - width
    if row > 0 and first == len(sizes) - 1 and size < width:
        cause = "the file is cut off in the middle of a point. Copy or export it again"
    else:
        cause = (
            f"this point has {counted(size, 'number')} where a {ports}-port has {width}. "
            "Correct the row, or export the file again with every S-parameter and no thousands separator"
        )
    return InputError(f"{scan.at(scan.offsets[row])}: {cause}.")
