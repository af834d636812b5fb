"""An analyser's smoothing, which replaces each point by the mean of the N around it.

A wave that is delayed by τ turns by 2πν between points, where ν = τ·Δf. The mean multiplies it by

    H(ν) = sin(πNν) / (N·sin πν),

so a longer board seems to lose more, at every frequency alike. The noise shows N: its spectrum over ν, which
is otherwise flat, becomes H², with a null at every multiple of 1/N.
"""

import numpy as np

from zc_core.common.arrays import Complex, Real
from zc_core.extraction.arithmetic import squared
from zc_core.extraction.boards import Boards

# The noise is read from so many neighbouring points, and N may be up to a tenth of them.
LEAST_POINTS, MOST_POINTS = 100, 2048
# Before this share of a period ahead of 0 s, a causal board leaves nothing but noise.
CLEAR_OF_SIGNAL = 0.04
# Rounding and the window fill the nulls to about this share of the peaks between them.
NULL_DEPTH = 0.02
# H² must leave at most this share of the variance of the spectrum's logarithm, and at most this much. Noise
# alone leaves ψ′(2) = 0.64 in the mean of two traces, and less in that of more.
MOST_LEFT, MOST_VARIANCE = 0.6, 1.0


def smoothing_points(boards: Boards) -> int:
    """N, or 1 for no smoothing. Analysers smooth the complex values, or else their magnitudes."""
    count = min(len(boards.f_hz), MOST_POINTS)
    if count < LEAST_POINTS:
        return 1
    s = boards.s[boards.measured, :count]
    magnitudes = np.abs(s[:, :, 1, 0]) - np.abs(s[:, :, 0, 1])
    return max(_aperture(np.vstack([s[:, :, 0, 0], s[:, :, 1, 0]])), _aperture(magnitudes))


def false_loss_np(f_hz: Real, delay_s: float, points: int) -> Real:
    """−ln H for this delay, from the first term of its series."""
    return (points**2 - 1) / 6 * (np.pi * delay_s * np.gradient(f_hz)) ** 2


def _aperture(traces: Complex) -> int:
    count = traces.shape[1]
    places = np.arange(int(CLEAR_OF_SIGNAL * count) + 4, count // 2)
    # The forward transform puts the times before 0 s first. The Hann window, squared, keeps the signal out.
    power = squared(np.fft.fft(traces * np.hanning(count) ** 2)[:, places])
    angle = np.pi * places / count
    power *= np.sin(angle) ** 2  # what is left of H² is sin²(πNν), whose logarithm has its main term at N
    if not (sizes := power.mean(axis=1, keepdims=True)).all():
        return 1
    spectrum = np.zeros(count)
    ln_power = np.log(np.mean(power / sizes, axis=0) + 1e-30)
    spectrum[places] = ln_power - ln_power.mean()
    points = 2 + int(np.argmin(np.fft.rfft(spectrum).real[2 : count // 10]))
    smoothed, plain = (np.var(ln_power - np.log(np.sin(n * angle) ** 2 + NULL_DEPTH)) for n in (points, 1))
    return points if smoothed < min(MOST_LEFT * plain, MOST_VARIANCE) else 1
