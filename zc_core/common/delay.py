"""The group delay of a measured wave, whose phase is known only to whole turns."""

import numpy as np

from zc_core.common.arrays import Complex, Real

# A line only delays, so a phase that seems to advance by more than noise has fallen by the rest of a turn.
NOISE_ADVANCE_RAD = np.pi / 2
# The wave is averaged down to about so many points, against noise. The slope of its phase is then taken over
# about so many stretches.
AVERAGED_POINTS, STRETCHES = 400, 80


def group_delay_s(f_hz: Real, wave: Complex, near_s: float | None = None) -> float:
    """τ = −dφ/dω, as its median over the sweep, which a resonance does not move.

    Delays that differ by 1/Δf give the same steps of phase. This is the one nearest to `near_s` or, without
    that, the one that the finest steps give if each is under three quarters of a turn.
    """
    omega = 2 * np.pi * f_hz
    if near_s is None:
        steps, turns = np.diff(omega), wave[1:] * wave[:-1].conj()
        weights = (np.abs(turns) + np.finfo(float).eps) * (steps <= 1.001 * np.median(steps))
        lags = (NOISE_ADVANCE_RAD - np.angle(turns)) % (2 * np.pi) - NOISE_ADVANCE_RAD
        near_s = float(weights @ lags / (weights @ steps))
    if near_s:  # what is left turns slowly enough to be averaged
        wave = wave * np.exp(1j * omega * near_s)
    size = max(1, len(wave) // AVERAGED_POINTS)
    omega, wave = (
        each[: len(each) // size * size].reshape(-1, size) @ np.ones(size) for each in (omega / size, wave)
    )
    starts = np.arange(0, len(wave) - 1, max(1, len(wave) // STRETCHES))
    lags, steps = (
        np.add.reduceat(each, starts) for each in (np.angle(wave[:-1] * wave[1:].conj()), np.diff(omega))
    )
    return near_s + float(np.median(lags / steps))
