"""The comments at the head of an exported Touchstone file."""

import re
from collections.abc import Iterable

import skrf

from zc_core.common.arrays import Flags, Real
from zc_core.common.spelling import comment_lines
from zc_core.common.units import format_frequency
from zc_core.extraction import runs
from zc_core.models import touchstone_text

# The widest bands are named and the rest are counted.
MAX_BANDS_NAMED = 8
BANDS_IN_A_MESSAGE = 3


def touchstone(network: skrf.Network, header: Iterable[str], notes: Iterable[str] = ()) -> str:
    """`header` is our own text. `notes` may quote the user's."""
    lines = [line for text in header for line in comment_lines(text)]
    lines += [line for text in ([notes] if isinstance(notes, str) else notes) for line in note_lines(text)]
    return touchstone_text(network, lines)


def name_bands(f_hz: Real, flags: Flags, most: int = MAX_BANDS_NAMED) -> str:
    """Where the flags are set."""
    bands = [(f_hz[first], f_hz[last]) for first, last in runs(flags)]
    widest = sorted(sorted(bands, key=lambda band: band[0] - band[1])[:most])
    names = [" to ".join(dict.fromkeys(map(format_frequency, band))) for band in widest]
    if len(bands) > len(widest):
        names.append(f"and {len(bands) - len(widest)} more")
    return ", ".join(names)


def note_lines(text: str) -> list[str]:
    """Someone's text as comment lines that no reader takes for data.

    Readers give meaning to comments that begin with words such as `Gamma` or `Port Impedance`, to
    `name = value`, and to one sentence about the wave definition.
    """
    lines = (re.sub(r" ?= ?", "=", line) for line in comment_lines(text))
    return ["Note: " + line.replace("S-parameter uses", "S parameter uses") for line in lines]
