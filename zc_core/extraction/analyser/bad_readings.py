"""A lower bound on the error of each reading, from what every board must obey, whatever its line is.

A board is passive, so the largest singular value of its S-matrix is at most 1. What it absorbs is the loss
of its launches, which is smooth over frequency, and that of its line, which is proportional to the length.
A spur, a poor calibration, the edge of a gate and a higher mode each break one of these.
"""

import numpy as np

from zc_core.common.arrays import Complex, Flags, Real
from zc_core.extraction.arithmetic import squared
from zc_core.extraction.launch.resonances import Excess
from zc_core.extraction.smoothing import closed, running_mean, runs, typical
from zc_core.two_line import entries

# A sound calibration leaves this much gain (0.13 dB), and this much ripple in the absorption.
SOUND_GAIN, SOUND_RIPPLE_NP = 0.015, 0.003
# So many times the noise, or the usual ripple, are no evidence of a fault.
DEVIATIONS = 4.0
# An error of this size is as large as the step from a port to a line that is 5 % away from it.
MOST_ERROR = 0.025
# Where over a quarter of the points in a twelfth of the sweep are bad, the others are right only by luck.
CROWDED, STRETCHES = 0.25, 12


def excess_gain(s: Complex, noise: Real) -> Real:
    """By how much the worst board amplifies a wave, beyond what noise and a sound calibration explain."""
    s11, s12, s21, s22 = entries(s)
    # The squared singular values add up to the sum of the |S|², and their product is |det S|².
    mean = (squared(s11) + squared(s12) + squared(s21) + squared(s22)) / 2
    largest = mean + np.sqrt(np.maximum(mean**2 - squared(s11 * s22 - s12 * s21), 0))
    return np.maximum(np.sqrt(largest.max(axis=0)) - (1 + SOUND_GAIN) - DEVIATIONS * noise, 0)


def unexplained_absorption_np(f_hz: Real, excess: Excess, lengths_m: Real, judged: Flags) -> Real:
    """The local rms of the absorption that is neither smooth nor the line's, at the `judged` points."""
    left = excess.absorbed_np
    if len(lengths_m) > 1:
        left = left - np.outer(lengths_m, lengths_m @ left) / (lengths_m @ lengths_m)
    size = np.sqrt(np.sum(left**2, axis=0) / max(len(lengths_m) - 1, 1))
    # The calmest part of the sweep shows the usual ripple, even if half of the sweep is bad.
    size = np.maximum(size - SOUND_RIPPLE_NP - 2 * DEVIATIONS * typical(size, 0.25), 0)
    size *= np.interp(excess.f_hz, f_hz, judged) == 1
    if not size.any():
        return np.zeros(len(f_hz))
    return np.interp(f_hz, excess.f_hz, np.sqrt(running_mean(size**2, len(size) // (2 * STRETCHES) | 1)))


def bad_points(f_hz: Real, error: Real, excess: Excess | None) -> Flags:
    """Where the `error` is too large for a point to be of use, and on until the absorption is smooth again.

    A fault that takes most of the sweep is no bad part of it. It is left to the intervals and the notices.
    """
    bad = error > MOST_ERROR
    if not bad.any():
        return bad
    if excess:
        size = np.abs(excess.absorbed_np).max(axis=0)
        rough = np.interp(f_hz, excess.f_hz, size) > SOUND_RIPPLE_NP + DEVIATIONS * typical(size)
        for first, last in runs(closed(bad | rough, 5)):
            bad[first : last + 1] = bad[first : last + 1].any()
    bad |= running_mean(1.0 * bad, len(bad) // STRETCHES | 1) > CROWDED
    return bad & (bad.mean() < 1 - CROWDED)
