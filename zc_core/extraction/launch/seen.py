"""The launch's delay, size and reflection."""

from dataclasses import dataclass

import numpy as np

from zc_core.arrays import Complex, Real
from zc_core.extraction.arithmetic import median, squared
from zc_core.extraction.direct import Solution
from zc_core.extraction.smoothing import block_median, bridged, finite

# Beyond this relative error, first-order propagation no longer describes equation 27.
LINEAR_RANGE = 0.1
BLOCKS = 200


@dataclass(frozen=True, eq=False)
class Seen:
    """Each curve is carried smoothly over the points where the lines cannot show it."""

    delay_s: float  # half of what the shortest board has beyond its stated line
    tangent: Real  # of the launch's electrical length
    ad_magnitude: Real
    mismatch: Real  # |b − c|
    power_passed: Real  # 1 − |Γ|² into an endless line


def see_launch(
    f_hz: Real, s11: Complex, s21: Complex, g: Complex, solution: Solution, zc_error: Real
) -> Seen:
    """`g` is the transmission of each stated line, and `zc_error` the relative error of equation 27."""

    def carried(values: Real) -> Real:
        known = (zc_error < LINEAR_RANGE) & np.isfinite(values)
        return block_median(finite(bridged(f_hz, values, known)), 1, BLOCKS)

    both_launches, ad = finite(g[0] * s21[0].conj(), 1.0), np.abs(solution.ad)
    few = slice(None, None, -(-len(f_hz) // (5 * BLOCKS)))
    return Seen(
        delay_s=_group_delay_s(f_hz, both_launches) / 2,
        tangent=carried(solution.tangent),
        ad_magnitude=carried(ad),
        mismatch=carried(np.abs(solution.series - solution.shunt) * np.sqrt(ad)),
        power_passed=np.interp(f_hz, f_hz[few], _power_passed(s11[:, few], g[:, few] * s21[:, few])),
    )


def _group_delay_s(f_hz: Real, phasor: Complex) -> float:
    """The median slope of the phase, over steps too short to lose a turn and too long for noise."""
    size = max(1, len(f_hz) // (2 * BLOCKS))
    f_hz, phasor = (
        part[: len(part) // size * size].reshape(-1, size).mean(axis=1) for part in (f_hz, phasor)
    )
    steps_rad, starts = (
        np.angle(phasor[1:] * phasor[:-1].conj()),
        np.arange(0, len(f_hz) - 1, max(1, len(f_hz) // 80)),
    )
    return float(
        median(np.add.reduceat(steps_rad, starts) / np.add.reduceat(np.diff(f_hz), starts)) / (2 * np.pi)
    )


def _power_passed(s11: Complex, round_trip: Complex) -> Real:
    """Over the boards, S11 = Γ + K·`round_trip`."""
    centred = round_trip - round_trip.mean(axis=0)
    # |K| is under 1. That keeps it in bounds at half-wave points, where all round trips are alike.
    k = np.sum(centred.conj() * s11, axis=0) / (np.sum(squared(centred), axis=0) + 1e-3)
    reflection = finite(s11.mean(axis=0) - k * round_trip.mean(axis=0), 1.0)
    # A launch that blocks does so on every board.
    reflected = np.minimum(squared(reflection), 2 * squared(s11).min(axis=0))
    return block_median(np.clip(1 - reflected, 0, 1), 5, BLOCKS // 5)
