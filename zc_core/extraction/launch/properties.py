"""The launch's delay, size and reflection."""

from dataclasses import dataclass

import numpy as np

from zc_core.common.arrays import Complex, Real
from zc_core.common.delay import group_delay_s
from zc_core.extraction.arithmetic import squared
from zc_core.extraction.direct import Solution
from zc_core.extraction.smoothing import block_median, bridged, expanded, finite, sample

# Beyond this relative error, first-order propagation no longer describes equation 27.
LINEAR_RANGE = 0.1
# Curves are smoothed by medians over this many blocks of the sweep.
BLOCKS = 200


@dataclass(frozen=True, eq=False)
class LaunchProperties:
    """Each curve is carried smoothly over the points where the lines cannot show it."""

    delay_s: float  # half of what the shortest board has beyond its stated line
    tangent: Real  # of the launch's electrical length
    ad_magnitude: Real
    mismatch: Real  # |b − c|
    power_passed: Real  # 1 − |Γ|² into an endless line


def launch_properties(
    f_hz: Real, s11: Complex, s21: Complex, g: Complex, solution: Solution, zc_error: Real, single_line: bool
) -> LaunchProperties:
    """`g` is the transmission of each stated line, and `zc_error` the relative error of equation 27."""

    sampled = sample(len(f_hz))
    there, linear = solution.at(sampled), zc_error[sampled] < LINEAR_RANGE

    def carried(values: Real) -> Real:
        return expanded(
            block_median(finite(bridged(f_hz[sampled], values, linear & np.isfinite(values))), 1, BLOCKS),
            len(f_hz),
        )

    if single_line:
        reflection = _mean_over_a_ripple(f_hz[sampled], s11[-1, sampled], group_delay_s(f_hz, g[-1]))
        reflected = squared(reflection)
    else:
        reflection = _reflection(s11[:, sampled], g[:, sampled] * s21[:, sampled])
        # A launch that blocks does so on every board, so Γ cannot be far above the least S11.
        reflected = np.minimum(squared(reflection), 2 * squared(s11[:, sampled]).min(axis=0))
    # Echoes between the two launches make the phase of S21 a staircase. S21/(1 − Γ*·S11) is free of them.
    echoes = 1 - expanded(reflection, len(f_hz)).conj() * s11[0]
    both_launches, ad = finite(s21[0] * (g[0] * echoes).conj(), 1.0), np.abs(there.ad)
    return LaunchProperties(
        delay_s=group_delay_s(f_hz, both_launches, near_s=0) / 2,
        tangent=carried(there.tangent),
        ad_magnitude=carried(ad),
        mismatch=carried(np.abs(there.series - there.shunt) * np.sqrt(ad)),
        power_passed=expanded(block_median(np.clip(1 - reflected, 0, 1), 5, BLOCKS // 5), len(f_hz)),
    )


def _reflection(s11: Complex, round_trip: Complex) -> Complex:
    """Γ, where over the boards S11 = Γ + Γ_far·`round_trip` (D14)."""
    centred = round_trip - round_trip.mean(axis=0)
    # |Γ_far| is under 1. That keeps it in bounds at half-wave points, where all round trips are alike.
    far = np.sum(centred.conj() * s11, axis=0) / (np.sum(squared(centred), axis=0) + 1e-3)
    return finite(s11.mean(axis=0) - far * round_trip.mean(axis=0), 1.0)


def _mean_over_a_ripple(f_hz: Real, s11: Complex, delay_s: float) -> Complex:
    """Γ of a single board: in S11 = Γ + Γ_far·g·S21, the second term turns once in every 1/(2·delay)."""
    period_hz = np.fmin(1 / np.abs(2 * np.float64(delay_s)), np.ptp(f_hz))
    low_hz = np.clip(f_hz - period_hz / 2, f_hz[0], f_hz[-1] - period_hz)
    area = np.append(0, np.cumsum((s11[1:] + s11[:-1]) / 2 * np.diff(f_hz)))
    return finite((np.interp(low_hz + period_hz, f_hz, area) - np.interp(low_hz, f_hz, area)) / period_hz)
