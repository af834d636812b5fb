"""What `zc_core.extract` returns."""

from zc_core import extraction


class Result(extraction.Result):
    """An extraction's result, as the library hands it out."""
