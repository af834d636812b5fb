"""Quicker forms of what NumPy does one element at a time, or with much ceremony. They agree to rounding.

NumPy also divides a complex array by a real number as by a complex one, so long ones are multiplied.
"""

from functools import cache

import numpy as np

from zc_core.common.arrays import Complex, Real

# An extraction of 10,000 points needs about 12 MB. The GNU C library keeps twice the largest block freed.
HEAP_BYTES = 16_000_000


def squared(values: Complex) -> Real:
    return values.real**2 + values.imag**2 if values.dtype.kind == "c" else values**2


def clip(value: float, low: float, high: float) -> float:
    return float(min(max(value, low), high))


def hypot(first: Real | float, *others: Real | float) -> Real:
    total = first * first
    for other in others:
        total = total + other * other
    return np.sqrt(total)


def paired(real: Real, imaginary: Real) -> Complex:
    """real + j·imaginary. An infinite part leaves the other as it is."""
    result = np.empty(np.shape(real), complex)
    result.real, result.imag = real, imaginary
    return result


def phasor(angle_rad: Real, size: Real | float = 1.0) -> Complex:
    """size·e^(j·angle), by the tangent of half the angle, which takes a tenth of the time of a cosine."""
    tangent = np.tan(0.5 * angle_rad)
    twice_cos_squared = 2 * size / (1 + tangent**2)
    return paired(twice_cos_squared - size, twice_cos_squared * tangent)


def along(gamma_per_m: Complex, lengths_m: Real) -> Complex:
    """e^(γl), with a row for each length."""
    lengths = lengths_m[:, None]
    return phasor(lengths * gamma_per_m.imag, np.exp(lengths * gamma_per_m.real))


def log_steps(low: float, high: float, count: int) -> Real:
    return low * (high / low) ** (np.arange(count) / (count - 1))


def median(values: Real) -> Real:
    """Along the last axis. It is NaN where any value is."""
    ordered = np.sort(values)
    middle = ordered.shape[-1] // 2
    # NaN sorts last, and a minimum passes it on.
    return np.minimum((ordered[..., middle] + ordered[..., ~middle]) / 2, ordered[..., -1])


def straight_line(x: Real, values: Real) -> tuple[Real, Real]:
    """The least-squares slope and intercept, of each column if there are several."""
    mean = x.sum() / len(x)
    centred = x - mean
    slope = centred @ values / (centred @ centred)
    return slope, values.sum(axis=0) / len(x) - slope * mean


@cache
def keep_heap() -> None:
    """Allocate and free one large block, so that the C library keeps that much memory for reuse.

    Otherwise each extraction hands its memory back, and the next spends a seventh of its time getting it.
    """
    np.empty(HEAP_BYTES, np.uint8)
