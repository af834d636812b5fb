"""A lower bound on the error of each reading, from what every board must obey, whatever its line is.

A board is passive, so the largest singular value of its S-matrix is at most 1 (D24). What it absorbs is the
loss of its launches, which is smooth over frequency, and that of its line, which is proportional to the
length. A spur, a poor calibration, the edge of a gate and a higher mode each break one of these.
"""

import numpy as np

from zc_core.common.arrays import Complex, Flags, Real
from zc_core.extraction.arithmetic import squared
from zc_core.extraction.launch.resonances import ExcessAbsorption
from zc_core.extraction.smoothing import closed, quantile, running_mean, runs, slices
from zc_core.two_line import entries

# A sound calibration leaves this much gain (0.13 dB), and this much ripple in the absorption.
SOUND_GAIN, SOUND_RIPPLE_NP = 0.015, 0.003
# The smooth curve follows a launch that begins to radiate to about this share of the loss. Empirical.
SMOOTH_SHARE = 0.05
# An adapter that served as the thru has about this delay, or less.
THRU_DELAY_S = 40e-12
# So many times the noise, or the usual ripple, are no evidence of a fault.
DEVIATIONS = 4.0
# An error of this size is as large as the step from a port to a line that is 5 % away from it.
MOST_ERROR = 0.025
# If more of a sweep than this is bad, the rest cannot be taken to be good.
MOST_BAD = 0.75
# A smaller error is averaged over this share of the sweep, which is about one ripple. Empirical.
AVERAGED_SHARE = 0.08


def gain(f_hz: Real, s: Complex) -> tuple[Real, Real]:
    """By what share the worst board amplifies a wave, and how much of that a wrong thru cannot explain.

    A calibration that leaves out its thru's delay turns S21 by an angle φ, which looks like a gain of
    φ·|S11|. That harms equation 27 and not the whole-sweep fit. No angle explains too much power in all.
    """
    s11, s12, s21, s22 = entries(s)
    reflected, forward, reverse = squared(s11), squared(s21), squared(s12) + squared(s22)
    # The squared singular values add up to the sum of the |S|², and their product is |det S|².
    mean = (reflected + forward + reverse) / 2
    largest = np.sqrt(mean + np.sqrt(np.maximum(mean**2 - squared(s11 * s22 - s12 * s21), 0)))
    turned = np.sqrt(reflected) * np.minimum(2 * np.pi * THRU_DELAY_S * f_hz, 1)
    certain = np.maximum(largest - turned, np.sqrt(np.maximum(reflected + forward, reverse)))
    return largest.max(axis=0) - 1, certain.max(axis=0) - 1


def uneven_absorption(f_hz: Real, s11: Complex, s21: Complex, delay_s: float) -> Real:
    """An error of S11 that shows in how a symmetric board absorbs, beyond what any line can cause.

    It absorbs 1 − |S11 ± S21|² of an even and of an odd drive, which differ by 4·Re(S11·S21*). For a line,
    Re(S11/S21) = Re[(z − 1/z)/2 · sinh γl] with z = Zc/Z₀. That is 0 without loss. The mismatch gives it up
    to about 2·|S11|·αl, and the angle of Zc up to 1.5·αl·|sin βl|/βl, where 2αl is the mean share absorbed.
    """
    size = np.abs(s21)
    absorbed = np.maximum(1 - squared(s11) - size**2, 0)
    share = np.maximum.accumulate(np.abs(s11), axis=-1) + 0.75 / np.maximum(2 * np.pi * f_hz * delay_s, 1)
    return np.maximum(np.abs((s11 * s21.conj()).real) - absorbed * size * share, 0)


def reading_errors(
    f_hz: Real, s: Complex, noise: Real, absorption_np: Real, excess: ExcessAbsorption | None
) -> tuple[Real, Flags]:
    """The deviation to allow the good points, and the bad ones. `absorption_np` is the unexplained part."""
    gains = np.hstack([gain(f_hz[part], s[:, part]) for part in slices(len(f_hz))])
    possible, certain = np.maximum(gains - (SOUND_GAIN + DEVIATIONS * noise), 0)
    absorption_np = np.maximum(absorption_np - DEVIATIONS * noise, 0)
    if not (possible.any() or absorption_np.any()):
        return possible, possible > 0
    # A wrong thru makes the absorption ripple too, which is then no reason to give a point up.
    wrong_thru = np.count_nonzero(possible) > 2 * np.count_nonzero(certain)
    bad = _bad_points(certain) if wrong_thru else _bad_points(certain + absorption_np, _rough(f_hz, excess))
    possible += absorption_np
    # An error that ripples is no smaller at the points where it happens not to show.
    return np.sqrt(np.abs(running_mean(possible**2 * ~bad, int(AVERAGED_SHARE * len(bad)) | 1))), bad


def unexplained_absorption_np(f_hz: Real, excess: ExcessAbsorption, lengths_m: Real, judged: Flags) -> Real:
    """The size of the absorption that is neither smooth nor the line's, at the `judged` points."""
    left = excess.absorbed_np
    if len(lengths_m) > 1:
        left = left - np.outer(lengths_m, lengths_m @ left) / (lengths_m @ lengths_m)
    size = np.sqrt(np.sum(left**2, axis=0) / max(len(lengths_m) - 1, 1))
    size = np.maximum(size - SOUND_RIPPLE_NP - SMOOTH_SHARE * np.abs(excess.smooth_np[0]), 0)
    size *= np.interp(excess.f_hz, f_hz, judged) == 1
    return np.interp(f_hz, excess.f_hz, size) if size.any() else np.zeros(len(f_hz))


def falling_absorption_np(absorbed_np: Real, lengths_m: Real) -> Real:
    """What the worst board absorbs in the lowest tenth of the sweep beyond what it does in the next.

    The smooth curve bends too freely there to be a check, but the loss of a launch never falls. That of a
    line can, as nickel's does above its resonance, and several lengths then show it in proportion.
    """
    tenth, falling_np = absorbed_np.shape[1] // 10, np.zeros(absorbed_np.shape[1])
    if tenth:
        above_np = np.array([[quantile(board[tenth : 2 * tenth], 0.9)] for board in absorbed_np])
        beyond_np = absorbed_np[:, :tenth] - above_np
        if len(lengths_m) > 1:
            per_m = np.min(beyond_np / np.maximum(lengths_m, 1e-9)[:, None], axis=0)
            beyond_np -= np.outer(lengths_m, np.fmax(per_m, 0))
        falling_np[:tenth] = np.fmax(beyond_np.max(axis=0) - SOUND_RIPPLE_NP, 0)
    return falling_np


def _rough(f_hz: Real, excess: ExcessAbsorption | None) -> Flags | bool:
    """Where any board's absorption leaves its smooth curve."""
    if not excess:
        return False
    size = np.abs(excess.absorbed_np).max(axis=0)
    return np.interp(f_hz, excess.f_hz, size) > SOUND_RIPPLE_NP + DEVIATIONS * quantile(size)


def _bad_points(error: Real, rough: Flags | bool = False) -> Flags:
    """Where the `error` is too large for a point to be of use, and on either side while the data are `rough`.

    A fault that takes most of the sweep is no bad part of it. It is left to the intervals and the notices.
    """
    bad = error > MOST_ERROR
    for first, last in runs(closed(bad | rough, 5)):
        bad[first : last + 1] = bad[first : last + 1].any()
    while islands := _islands(bad):
        for first, last in islands:
            bad[first : last + 1] = True
    return bad & (bad.mean() < MOST_BAD)


def _islands(bad: Flags) -> list[tuple[int, int]]:
    """Good stretches that are narrower than the bad ones beside them, and so look good only by luck.

    The widest one stays, and so does the bottom of the sweep, on which Zc depends most.
    """
    beside = np.zeros(len(bad) + 2)
    for first, last in runs(bad):
        beside[[first + 1, last + 1]] = last - first + 1
    others = [(first, last) for first, last in sorted(runs(~bad), key=np.ptp)[:-1] if first > 0]
    return [(first, last) for first, last in others if last - first < beside[first] + beside[last + 2]]
