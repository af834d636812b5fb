"""From the bytes of files to checked two-ports on one frequency grid."""

from zc_core.common.through_paths import parse_paths
from zc_core.reading.alignment import align, check_kinds
from zc_core.reading.columns import SKIP, Columns, Table, UnplacedColumns
from zc_core.reading.limits import MAX_FILE_BYTES, MAX_LINES, MAX_POINTS, check_lines
from zc_core.reading.loading import load_bytes
from zc_core.reading.multiport import split_lines
from zc_core.reading.names import guess_lengths_m
from zc_core.reading.pairs import describe_paths
from zc_core.reading.questions import Question, answered, questions
from zc_core.reading.reading import Reading
from zc_core.reading.sources import Source, read_bytes, read_file, read_network, read_source, read_sources

__all__ = [
    "MAX_FILE_BYTES",
    "MAX_LINES",
    "MAX_POINTS",
    "SKIP",
    "Columns",
    "Question",
    "Reading",
    "Source",
    "Table",
    "UnplacedColumns",
    "align",
    "answered",
    "check_kinds",
    "check_lines",
    "describe_paths",
    "guess_lengths_m",
    "load_bytes",
    "parse_paths",
    "questions",
    "read_bytes",
    "read_file",
    "read_network",
    "read_source",
    "read_sources",
    "split_lines",
]
