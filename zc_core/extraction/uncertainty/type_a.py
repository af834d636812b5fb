"""Type A evaluation: how noisy the measurement is and how unlike its launches are, from the data alone.

The method takes every board as symmetric and reciprocal. What symmetrising removes is a sample of the same
faults that it leaves in: S11 − S22 shows how two launches differ (D6), and S21 − S12 shows the analyser.
Forward-only files have neither, so for them both are assumed, which is a type B evaluation.
"""

from dataclasses import dataclass

import numpy as np

from zc_core.common.arrays import Complex, Flags, Real
from zc_core.extraction.arithmetic import hypot, squared
from zc_core.extraction.boards import Boards
from zc_core.extraction.direct import Solution
from zc_core.extraction.propagation.gamma import Propagation
from zc_core.extraction.smoothing import (
    LEAST_BLOCK_POINTS,
    block_median,
    finite,
    quantile,
    running_mean,
    white_noise,
)
from zc_core.extraction.uncertainty.sensitivity import power
from zc_core.two_line import entries

# S11 − S22 is one sample a board, which may be small by chance. Allow for that as Student's t would:
# with five degrees of freedom, its 95 % point is 1.3 times the normal one.
FEW_SAMPLES = 1.3
# Forward-only files show neither how the ends differ nor the analyser's drift. They are given a little more
# of each than measured boards with soldered SMA launches show: the ends differ by a floor, and by more as
# the launch gets longer, up to a limit.
ASSUMED_END_DIFFERENCE = 0.0035
ASSUMED_PER_LAUNCH_RAD = 0.035
LONGEST_ASSUMED_RAD = 0.5
# Their drift is what the measured FR4 boards show in S21 − S12: 0.01 dB at the bottom of the sweep, and three
# times that from a few gigahertz up, where cables that move begin to count.
ONE_PATH_DRIFT = ((0.0, 4e9), (0.001, 0.003))
# A simulation may be exactly symmetric, but a measurement only if its reverse direction is a copy. This is
# more noise than rounding to four decimals leaves.
LEAST_MEASURED_NOISE = 6e-5


@dataclass(frozen=True, eq=False)
class Scatter:
    """Standard deviations for one board, at each frequency. `sensitivity.py` defines h and v."""

    s11_noise: Real
    s21_noise: Real
    launch_reflection: Real  # κ in h = jκ·(1 + g²)
    launch_phase: Real  # of v
    drift: Real  # of h and of v: smooth errors of the analyser and its cables
    end_difference: Real  # |S11 − S22| / 2 beyond the noise; assumed if no board shows it
    line_loss: Real  # of Re v, as three or more lines show it
    one_way: Flags  # for each board: forward-only, as its file says or as its exact symmetry shows
    mirrored: Flags  # the second kind


def find_scatter(
    boards: Boards, found: Propagation, g: Complex, gamma_per_s21: Real, solution: Solution
) -> Scatter:
    """`gamma_per_s21` is the variance of ln γ for unit noise on each S21."""
    f_hz, calibrated, own = boards.f_hz, boards.calibrated, boards.measured
    s, forward_only = boards.s[own], boards.forward_only[own]
    width = max(9, len(f_hz) // 16) | 1
    s11, s12, s21, s22 = entries(s)
    # Noise is read from the roughness of γ, which has no ripple and needs no reverse measurement.
    per_hz = found.gamma_per_m * (1 / f_hz)
    s21_noise = white_noise(per_hz, finite(gamma_per_s21 * squared(per_hz), np.inf))
    s11_noise = s21_noise
    unlike = drift = line_loss = np.zeros(len(f_hz))

    mirrored = ~forward_only & (s11[:, 0] == s22[:, 0])
    if mirrored.any():
        mirrored &= np.all((s11 == s22) & (s12 == s21), axis=1) & (quantile(s21_noise) > LEAST_MEASURED_NOISE)
    forward_only = forward_only | mirrored
    both_ways = ~forward_only & calibrated
    if both_ways.any():
        ends = 0.5 * (s11 - s22)[both_ways]
        roughness = hypot(*map(white_noise, ends)) / np.sqrt(len(ends))
        if roughness.any():
            s11_noise = roughness
        unlike = _smooth_part(ends, s11_noise, width)
    if np.sum(~forward_only) > 1:
        # What S21/S12 has in common on all boards is calibration, which cancels. The rest is drift.
        size, forward, reverse = (each[~forward_only] for each in (found.weights, s21, s12))
        ratios, ways = forward[1:] * reverse[0] / (reverse[1:] * forward[0]), np.zeros_like(forward)
        ways.real[1:], ways.imag[1:] = np.log(squared(ratios)) / 4, np.angle(ratios) / 2
        ways -= np.sum(size[1:] / size.sum(axis=0) * ways[1:], axis=0)
        drift = _smooth_part(
            ways, _most_noise(s21_noise, width) / np.sqrt(size.mean(axis=0)), width, size, spent=1
        )

    # Unlike ends give (S11 − S22)/2 = jκ·(1 − g²). That vanishes at low frequencies, where κ is ∝ f instead.
    visibility = np.maximum(running_mean(power(1 - g[own] ** 2) / len(s), width), 1e-30)
    if forward_only.any() and calibrated:
        onset = np.sqrt(np.minimum(visibility, 1))
        drift = hypot(drift, onset * np.interp(f_hz, *ONE_PATH_DRIFT))
        if not both_ways.any():
            unlike = onset * _assumed_end_difference(solution.tangent)
    from_ends = unlike / np.sqrt(np.maximum(visibility, 1))
    low = slice(max(width, int(np.argmax(visibility >= min(1, visibility.max()))) * 2))
    slope = np.sqrt(unlike[low] @ unlike[low] / (f_hz[low] ** 2 @ visibility[low]))
    reflection = FEW_SAMPLES * np.maximum(from_ends, slope * np.minimum(f_hz, f_hz[low][-1]))

    # The same reactance that reflects also delays, and a delay's phase is proportional to frequency.
    phase = 2 * np.minimum(reflection, f_hz * quantile(reflection / f_hz))
    if len(s) > 2:
        noise, residuals = s21_noise / np.sqrt(found.weights.mean(axis=0)), found.residuals(boards.lengths_m)
        phase = np.maximum(phase, _smooth_part(residuals, noise, width, found.weights, spent=2))
        line_loss = FEW_SAMPLES * _smooth_part(residuals.real, noise / np.sqrt(2), width, spent=2)
    return Scatter(s11_noise, s21_noise, reflection, phase, drift, unlike, line_loss, forward_only, mirrored)


def _most_noise(noise: Real, width: int) -> Real:
    """The noise is read from blocks of few points. Where that comes out low by chance, the rest is no drift.

    So it is at least the mean of four blocks, and is raised by the scatter of an rms of `width` points.
    """
    return np.maximum(noise, running_mean(noise, 4 * LEAST_BLOCK_POINTS)) * (1 + 1 / np.sqrt(width))


def _assumed_end_difference(launch_tangent: Real) -> Real:
    launch_rad = np.arctan(block_median(np.nan_to_num(launch_tangent)))
    longest_rad = np.minimum(np.maximum.accumulate(launch_rad), LONGEST_ASSUMED_RAD)
    return ASSUMED_END_DIFFERENCE + ASSUMED_PER_LAUNCH_RAD * longest_rad


def _smooth_part(
    values: Complex, noise: Real, width: int, weights: Real | None = None, spent: int = 0
) -> Real:
    """The local rms over boards, less the noise. `spent` degrees of freedom have gone into a fit."""
    share = 1.0 if weights is None else weights / weights.mean(axis=0)
    variance = np.sum(share * squared(values), axis=0) / (len(values) - spent)
    # A lone bad point is no property of the launches, so none counts beyond five times the usual size.
    variance = np.minimum(variance, 25 * block_median(variance))
    # A mean of `width` noise samples scatters. Among the windows of a sweep, one often does so twice as far,
    # which is 3/√width of the variance of a real quantity.
    return np.sqrt(np.maximum(running_mean(variance, width) - noise**2 * (1 + 3 / np.sqrt(width)), 0))
