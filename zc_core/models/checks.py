"""Refusal of model settings that are out of range."""

import math

import numpy as np
from numpy.typing import ArrayLike

from zc_core.common.arrays import Real
from zc_core.common.notices import InputError


def require_positive(what: str, value: float, unit: str = "") -> None:
    if not 0 < value < math.inf:
        raise InputError(f"The {what} is {_amount(value, unit)}. Give a value above zero.")


def require_range(what: str, value: float, low: float, high: float = math.inf, unit: str = "") -> None:
    if not (low <= value <= high and math.isfinite(value)):
        allowed = f"from {low:g} to" if math.isfinite(high) else "of at least"
        limit = _amount(high if math.isfinite(high) else low, unit)
        raise InputError(f"The {what} is {_amount(value, unit)}. Give a value {allowed} {limit}.")


def frequencies(f_hz: ArrayLike) -> Real:
    """The frequencies as a one-dimensional array."""
    f = np.asarray(f_hz, dtype=float).ravel()
    if f.size == 0 or not np.all(np.isfinite(f) & (f > 0)):
        raise InputError("A line model is not defined at 0 Hz or below. Give frequencies above zero.")
    return f


def _amount(value: float, unit: str) -> str:
    return f"{value:g} {unit}".strip()
