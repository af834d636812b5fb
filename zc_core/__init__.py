"""Zc Lab: a line's impedance, propagation constant and RLGC from boards of different length."""

from zc_core.extraction.result import Result
from zc_core.notices import InputError, Notice
from zc_core.pipeline import extract
from zc_core.reading import read_network
from zc_core.version import VERSION

__version__ = VERSION
__all__ = ["InputError", "Notice", "Result", "extract", "read_network"]
