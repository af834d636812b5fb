"""Quicker forms of what NumPy does one element at a time, or with much ceremony. They agree to rounding.

NumPy also divides a complex array by a real number as by a complex one, so long ones are multiplied.
"""

import numpy as np

from zc_core.arrays import Complex, Real

# An extraction of 10,000 points needs about 12 MB. The GNU C library keeps twice the largest block freed.
HEAP_BYTES = 16_000_000


def squared(values: Complex) -> Real:
    return values.real**2 + values.imag**2 if values.dtype.kind == "c" else values**2


def hypot(one: Real | float, other: Real | float) -> Real:
    return np.sqrt(one * one + other * other)


def phasor(angle_rad: Real, size: Real | float = 1.0) -> Complex:
    """size·e^(j·angle), by the tangent of half the angle, which takes a tenth of the time of a cosine."""
    tangent, result = np.tan(0.5 * angle_rad), np.empty(np.shape(angle_rad), complex)
    twice_cos_squared = 2 * size / (1 + tangent**2)
    result.real, result.imag = twice_cos_squared - size, twice_cos_squared * tangent
    return result


def along(gamma_per_m: Complex, lengths_m: Real) -> Complex:
    """e^(γl), with a row for each length."""
    lengths = lengths_m[:, None]
    return phasor(lengths * gamma_per_m.imag, np.exp(lengths * gamma_per_m.real))


def median(values: Real) -> Real:
    """Along the last axis. It is NaN where any value is."""
    ordered = np.sort(values)
    middle = ordered.shape[-1] // 2
    medians = (ordered[..., middle] + ordered[..., ~middle]) / 2
    return np.where(np.isnan(ordered[..., -1]), np.nan, medians)[()]


def keep_heap() -> None:
    """Free a large block, which is never touched.

    Otherwise each extraction hands its memory back, and the next spends a seventh of its time getting it.
    """
    np.empty(HEAP_BYTES, np.uint8)
