"""One line of text as words or numbers, whatever its separator, quoting and decimal mark."""

import math
import re

# Two numbers at more than full precision.
MAX_COMPLEX_CHARACTERS = 80

# How C libraries, solvers and spreadsheets write a value that they do not have.
_MISSING = re.compile(r"[-+]?(1\.#(ind|qnan|snan)\d*|nan\(\w*\)|n/?a)", re.IGNORECASE)
_SPREADSHEET_ERROR = re.compile(r"#(DIV/0!|VALUE!|NUM!|REF!|NAME\?|N/A)")
_INFINITE = re.compile(r"([-+]?)(1\.#inf\d*|∞)", re.IGNORECASE)
_TYPOGRAPHY = str.maketrans({"−": "-", "–": "-", "'": None, "’": None, "\u200b": None})
# A comma that has a digit on both sides may be a decimal mark; one beside a letter cannot be.
_COMMA_AFTER_WORD = re.compile(r"[^\d\s],")
_COMPLEX = re.compile(r"\(?(.*?[\d.])?([-+−]|^)(?:[ij]\*?([\d.].*?)|([\d.].*?)\*?[ij])\)?", re.IGNORECASE)
_SPACED_SIGN = re.compile(r"(?<=[\d.]) ?([-+−]) (?=[ij][\d.]|[\d.]+(?:e[-+]?\d+)?[ij])", re.IGNORECASE)


def mark_spreadsheet_errors(text: str) -> str:
    """Spell `#DIV/0!` and its kin as NaN, before their `#` and `!` pass for an option line and a comment."""
    return _SPREADSHEET_ERROR.sub("nan", text)


def words(line: str) -> list[str]:
    """The cells of an option or keyword line, with points as decimal marks."""
    line = _unquote(line).rstrip(",; \t")
    separated = ";" not in line and ("." in line or _COMMA_AFTER_WORD.search(line) or ", " in line)
    return line.replace(",", " " if separated else ".").replace(";", " ").split()


def cells(line: str) -> list[str]:
    """The cells of a data line, with points as decimal marks.

    A line that mixes decimal commas with points keeps its commas, and so fails to read as numbers:
    `1.234` beside `0,5` may or may not be a thousand.
    """
    line = _unquote(line).strip(",; \t")
    found = line.replace(";", " ").split()
    if "," not in line or (";" in line and "." in line):
        return found
    if "." in line or len(found) == 1 or any(cell.count(",") > 1 or cell[-1] == "," for cell in found):
        return found if ";" in line else line.replace(",", " ").split()
    return [cell.replace(",", ".") for cell in found]


def numbers(found: list[str]) -> list[float]:
    """The values of those cells that are numbers."""
    try:
        return [float(cell) for cell in found if "_" not in cell]  # Python alone reads 1_0 as 10
    except ValueError:
        return [value for value in map(number, found) if value is not None]


def number(cell: str) -> float | None:
    """The cell's value, NaN where it marks a missing one, or None where it is not a number."""
    cell = cell.translate(_TYPOGRAPHY)
    if _MISSING.fullmatch(cell):
        return math.nan
    if infinite := _INFINITE.fullmatch(cell):
        return float(f"{infinite[1]}inf")
    try:
        return None if "_" in cell else float(cell.lower().replace("d", "e"))  # Fortran writes 1.0D+09
    except ValueError:
        return None


def complex_number(cell: str) -> complex | None:
    """As `number`, for a cell that may also be written 0.1+0.2i, 0.1+j0.2 or (0.1+0.2j)."""
    if len(cell) > MAX_COMPLEX_CHARACTERS or not (parts := _COMPLEX.fullmatch(cell.replace("+-", "-"))):
        return number(cell)
    real, imaginary = number(parts[1] or "0"), number(parts[2] + (parts[3] or parts[4]))
    return None if real is None or imaginary is None else complex(real, imaginary)


def closed_up(line: str) -> str:
    """With 0.1 + 0.2i written as one word."""
    return _SPACED_SIGN.sub(r"\1", line)


def _unquote(line: str) -> str:
    """Drop the quotes. Where there are any, a comma outside them can only be a separator."""
    if '"' not in line:
        return line
    parts = line.split('"')
    parts[::2] = [part.replace(",", ";") for part in parts[::2]]
    if not "".join(parts[::2]).strip("; \t") and len(parts) == 3:  # the whole line in one cell
        return parts[1]
    return "".join(parts)
