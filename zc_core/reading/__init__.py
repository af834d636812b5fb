"""From the bytes of Touchstone files to checked two-ports on one frequency grid."""

from zc_core.reading.alignment import align, check_kinds
from zc_core.reading.limits import MAX_FILE_BYTES, MAX_LINES, MAX_POINTS, check_lines
from zc_core.reading.loading import load_bytes
from zc_core.reading.names import guess_lengths_m
from zc_core.reading.sources import Reading, Source, read_bytes, read_network, read_source

__all__ = [
    "MAX_FILE_BYTES",
    "MAX_LINES",
    "MAX_POINTS",
    "Reading",
    "Source",
    "align",
    "check_kinds",
    "check_lines",
    "guess_lengths_m",
    "load_bytes",
    "read_bytes",
    "read_network",
    "read_source",
]
