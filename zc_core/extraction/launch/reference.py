"""Two signs that the S-parameters do not refer to the impedance that the files name.

An ideal transformer before the line is the same as another reference impedance, and no data can show one.
But a resistive matching pad loses as much at 0 Hz as anywhere, and a solver's wave port reflects nothing,
although a lossy line has a complex Zc.
"""

import numpy as np

from zc_core.common.arrays import Complex, Real
from zc_core.common.units import DB_PER_NEPER
from zc_core.extraction.arithmetic import squared, straight_line
from zc_core.extraction.smoothing import finite, quantile, sample

# A pad with a loss of A nepers can match impedances in a ratio of up to cosh²A, which for 1.5 dB is 3 %.
# Under that, the interval allows for the loss. From 50 to 75 Ω it takes 5.7 dB.
LEAST_PAD_NP = 1.5 / DB_PER_NEPER
# A loss is carried to 0 Hz from the lowest quarter of the sweep, and from at least two octaves.
LEAST_SPAN, LEAST_POINTS = 4.0, 6
# Matched ports reflect under this share of what the line's loss would, and under 40 dB at most frequencies.
MOST_MATCHED_SHARE, MOST_MATCHED = 0.15, 0.01


def flat_loss_np(f_hz: Real, absorbed_np: Real) -> Real:
    """Each board's absorption at 0 Hz: a, where a + b·√f + c·f is fitted to the bottom of the sweep."""
    if len(f_hz) < LEAST_POINTS or f_hz[-1] < LEAST_SPAN * f_hz[0]:
        return np.zeros(len(absorbed_np))
    low = f_hz <= max(f_hz[-1] / LEAST_SPAN, LEAST_SPAN * f_hz[0], f_hz[LEAST_POINTS - 1])
    return np.polynomial.polynomial.polyfit(np.sqrt(f_hz[low] / f_hz[-1]), finite(absorbed_np[:, low]).T, 2)[
        0
    ]


def pad_loss_np(f_hz: Real, lengths_m: Real, absorbed_np: Real) -> float:
    """The flat loss of one launch if it is like a pad's, or else 0. Each board has a row of absorption."""
    lowest_np = quantile(absorbed_np[0], 0.05)  # a pad loses everywhere, and a bad reading does not
    if not lowest_np > 2 * LEAST_PAD_NP:
        return 0.0
    flat_np = flat_loss_np(f_hz, absorbed_np)
    # A line's own resistance is flat too, but it grows with the length.
    both_np = min(flat_np[0], straight_line(lengths_m, flat_np)[1]) if len(lengths_m) > 1 else flat_np[0]
    return float(both_np / 2) if both_np > 2 * LEAST_PAD_NP else 0.0


def ports_are_matched(s11: Complex, gamma_per_m: Complex, length_m: float) -> bool:
    """Whether a line reflects far less than its loss implies.

    Where R/ωL outweighs G/ωC, as at the bottom of a sweep, Zc has the angle −α/β. Against any real
    reference the line then reflects at least |S11| = (α/2β)·|1 − e^(−2γl)|.
    """
    sampled = sample(len(s11))
    s11, gamma = s11[sampled], gamma_per_m[sampled]
    if not quantile(np.abs(s11)) < MOST_MATCHED:
        return False
    low = slice(max(len(s11) // 4, 2))
    implied = (gamma.real / (2 * np.abs(gamma)) * (1 - np.exp(-2 * gamma * length_m)))[low]
    lossy = quantile(gamma.real * length_m, 0.1) > 1e-5  # more than a lossless simulation's rounding
    return bool(lossy and squared(s11[low]).sum() < MOST_MATCHED_SHARE**2 * squared(implied).sum())
