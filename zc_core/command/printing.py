"""Text, tables, JSON and progress on a terminal."""

import math
import shutil
import textwrap
import time
from collections.abc import Iterable, Iterator
from typing import Any, TextIO, TypeVar

from zc_core.common.spelling import spelled

T = TypeVar("T")
WIDTH = 100
BAR_CHARACTERS = 30


def wrapped(text: str) -> str:
    return textwrap.fill(text, WIDTH, break_long_words=False, break_on_hyphens=False)


def aligned(rows: Iterable[Iterable[str]], encoding: str) -> str:
    """Symbols that the encoding lacks are spelled out before the columns are lined up."""
    cells = [[spelled(cell, encoding) for cell in row] for row in rows]
    widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
    return "\n".join(("  " + "  ".join(map(str.ljust, row, widths))).rstrip() for row in cells)


def finite(value: Any) -> Any:
    """With None for each NaN, which JSON lacks."""
    if isinstance(value, dict):
        return {key: finite(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [finite(item) for item in value]
    return None if isinstance(value, float) and not math.isfinite(value) else value


def with_progress(items: Iterable[T], total: int, noun: str, stream: TextIO | None) -> Iterator[T]:
    """Draws a bar while the items come, if the stream is a terminal, and wipes it afterwards."""
    if stream is None or not stream.isatty():
        yield from items
        return
    width, first_s = min(shutil.get_terminal_size().columns, WIDTH) - 1, 0.0

    def draw(done: int) -> None:
        bar = "#" * (BAR_CHARACTERS * done // total)
        # The first item also waited for the start, so the pace is taken from there on.
        left = (
            f", {(time.monotonic() - first_s) / (done - 1) * (total - done):.0f} s left" if done > 4 else ""
        )
        line = f"[{bar:-<{BAR_CHARACTERS}}] {100 * done // total:3d}% {done}/{total} {noun}{left}"
        print(f"\r{line[:width]:<{width}}", end="", file=stream, flush=True)

    try:
        draw(0)
        for done, item in enumerate(items, start=1):
            first_s = first_s or time.monotonic()
            draw(done)
            yield item
    finally:
        print(f"\r{'':<{width}}\r", end="", file=stream, flush=True)
