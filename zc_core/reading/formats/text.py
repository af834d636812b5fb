"""Walking through a file's lines, within the limits."""

import re
from collections.abc import Iterator

from zc_core.common.notices import InputError
from zc_core.reading.formats.cells import cells, number, numbers
from zc_core.reading.limits import MAX_ROW_CHARACTERS, MAX_TEXT_ROWS, too_long
from zc_core.reading.wording import quote

# The last number of a file is judged against those that end this many lines before it.
COMPARED_ROWS = 8

LINE = re.compile(r"\S[^\n]*")


class Text:
    """Iterates over the lines that are not blank, and knows where it is for the sake of messages."""

    def __init__(self, name: str, text: str, line: re.Pattern[str] = LINE) -> None:
        self.name, self.text, self.offset = name, text, 0
        self._lines = self._walk(line)

    def __iter__(self) -> Iterator[str]:
        """A loop within a loop goes on from the same place."""
        return self._lines

    def fault(self, cause: str) -> InputError:
        last = " (the file ends here, and may be cut off)" * (self.text.find("\n", self.offset) < 0)
        return InputError(f"{place(self.name, self.text, self.offset)}{last}: {cause}.")

    def cut_off(self) -> InputError:
        return InputError(f"{self.name} is cut off before its data end. Copy or export it again.")

    def overrun(self) -> InputError:
        return self.fault("there are more values than were announced, or than the limit. Export it again")

    def numbers(self, line: str) -> list[float]:
        """The numbers of a line that must hold nothing else."""
        try:
            if "_" not in line:
                return list(map(float, line.split()))
        except ValueError:
            pass
        found = cells(line)
        if len(values := numbers(found)) < len(found):
            raise self.not_a_number(next(cell for cell in found if number(cell) is None))
        return values

    def not_a_number(self, cell: str) -> InputError:
        return self.fault(not_a_number(cell))

    def _walk(self, line: re.Pattern[str]) -> Iterator[str]:
        for index, match in enumerate(line.finditer(self.text)):
            self.offset, end = match.span()
            if index > MAX_TEXT_ROWS:
                raise too_long(self.name)
            if end - self.offset > MAX_ROW_CHARACTERS:
                raise self.fault("this line is too long to be S-parameters. Export the file again")
            yield match[0]


def place(name: str, text: str, offset: int) -> str:
    """The file and the line, to begin a message with."""
    line_number = text.count("\n", 0, offset) + 1
    return f"{name}, line {line_number}"


def not_a_number(cell: str) -> str:
    return (
        f"{quote(cell)} is not a plain number. "
        "Correct it; write numbers with one kind of decimal mark and no thousands separator"
    )


def bare(line: str) -> str:
    """Without the quotes and the empty cells that a spreadsheet adds."""
    return line.replace('"', "").strip(",; \t\xa0")


def ends_inside_a_number(text: str, offsets: list[int]) -> bool:
    """Whether the text stops, with no line end, on a number visibly shorter than those above it.

    `offsets` are where the last rows of numbers begin.
    """
    tail = text[offsets[-1] : offsets[-1] + MAX_ROW_CHARACTERS]
    if (
        len(offsets) <= COMPARED_ROWS
        or "\n" in tail
        or "!" in tail
        or tail[-1].isspace()
        or tail[-1] in ',;"ij)'
    ):
        return False
    ends = []
    for offset in offsets[-COMPARED_ROWS - 1 :]:
        line = text[offset : offset + MAX_ROW_CHARACTERS].partition("\n")[0].partition("!")[0]
        ends.append((cells(line) or [""])[-1].lower())
    *above, last = ends
    if all("e" in cell for cell in above):
        return len(last.partition("e")[2]) < min(len(cell.partition("e")[2]) for cell in above)
    # One digit fewer is common where trailing zeros are dropped, and harmless if it is a cut.
    decimals = min(len(cell.partition(".")[2]) for cell in above)
    return "e" not in last and len(last.partition(".")[2]) < decimals - 1
