from .common.notices import InputError, Notice
from .library import Result
from .lot import batch
from .pipeline import extract
from .reading import read_network

__version__: str
__all__ = ["InputError", "Notice", "Result", "batch", "extract", "read_network"]
