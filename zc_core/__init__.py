"""Zc Lab: a line's impedance, propagation constant and RLGC from boards of different length."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from zc_core.common.notices import InputError, Notice
from zc_core.common.version import VERSION

if TYPE_CHECKING:
    from zc_core.library import Result
    from zc_core.lot import batch
    from zc_core.pipeline import extract
    from zc_core.reading import read_network

__version__ = VERSION
__all__ = ["InputError", "Notice", "Result", "batch", "extract", "read_network"]

# These load on first use, so that `zc app` and `zc --help` do not wait for the numerical libraries.
_HOMES = {"Result": "library", "batch": "lot", "extract": "pipeline", "read_network": "reading"}


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(f"{__name__}.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})
