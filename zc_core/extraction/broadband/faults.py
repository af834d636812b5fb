"""Errors of γ and of equation 27 whose course over frequency is known, though their size is not.

Each follows from a row of the table in `sensitivity.py`.
"""

from dataclasses import dataclass

import numpy as np

from zc_core.arrays import Complex, Real
from zc_core.extraction.broadband.anchor import Anchor
from zc_core.extraction.broadband.binning import Binned
from zc_core.extraction.direct.solved import Direct

# Lines of one panel are expected to agree this well. The fit widens it on evidence.
LINE_SPREAD = 0.002
# Boards may differ from each other though each is symmetric. This share of the launch is there to be widened.
LEAST_SCATTER = 5e-4
# A launch's faults grow with frequency until it is a little over a quarter wave long: this many anchors up.
LAUNCH_SATURATION = 3.0


@dataclass(frozen=True, eq=False)
class Fault:
    """What one standard deviation does to each bin, with a column for each independent size."""

    ln_gamma: Complex
    ln_zc: Complex


@dataclass(frozen=True, eq=False)
class Differences:
    """How the boards were found to differ."""

    ln_zc: Real  # of each line, less their mean
    ln_zc_deviation: Real
    reflection: Real  # the rms κ of a launch, at each frequency


def board_faults(direct: Direct, anchor: Anchor, gamma: Binned, zc: Binned) -> dict[str, Fault]:
    slopes, sizes, at = direct.sensitivity, direct.imperfections, zc.points
    per_u, g2 = slopes.zc_per_u[:, at], slopes.g[:, at] ** 2
    x = direct.f_hz / anchor.top_hz

    def of_zc(columns: Complex) -> Fault:
        return Fault(np.zeros((len(gamma.f_hz), columns.shape[1])), columns)

    def of_u(*courses: Complex) -> Complex:
        return np.vstack([zc.mean(per_u * course) for course in courses]).T

    def unlike(*courses: Complex) -> Complex:
        """Less what all boards share, which is part of the launch."""
        return np.hstack([part - part.mean(axis=1, keepdims=True) for part in map(of_u, courses)])

    # A reflection that lies θ inside the launch is seen turned by 2θ, which gives the higher powers of f.
    reflection, turn = _expected_reflection(direct, anchor) * x[at], anchor.launch_rad * x[at]
    drift = np.full(len(x), np.hypot(sizes.drift, sizes.end_difference)[at[0]])
    return {
        "asymmetry": of_zc(zc.mean(anchor.asymmetry_shapes(direct.f_hz[at]).T).T),
        "reflection": of_zc(
            unlike(
                1j * reflection * (1 + g2), reflection * turn * (1 - g2), 1j * reflection * turn**2 * (1 + g2)
            )
        ),
        "contact": of_zc(of_u(drift[at], 1j * drift[at])),
        "gain": _of_v(direct, gamma, zc, drift),
        "phase": _of_v(direct, gamma, zc, 1j * drift),
        "line_spread": of_zc(of_u((1 - g2) / 2) @ _departures(direct)),
    }


def length_faults(direct: Direct, gamma: Binned, zc: Binned) -> Fault:
    """Per metre of error in each length."""
    return _of_v(direct, gamma, zc, -direct.gamma_per_m)


def delay_faults(direct: Direct, gamma: Binned, zc: Binned, differences: Differences | None) -> Fault:
    """Launches of unlike delay. They act as a wrong length does, so no fit can find their size.

    A reactance that reflects also delays, so what the ends and the boards show of that is a least size.
    """
    f_hz, phase = direct.f_hz, direct.imperfections.launch_phase
    seen = np.median((phase / f_hz)[gamma.points])
    if differences:
        seen = max(seen, 2 * differences.reflection[0] / f_hz[0])
    per_hz = np.hypot(seen, 2 * np.pi * direct.delay_scatter_s)
    return _of_v(direct, gamma, zc, 1j * per_hz * f_hz)


def differences_found(
    direct: Direct, anchor: Anchor, reflection: Real, spread: Real, spread_errors: Real
) -> Differences:
    """From the fitted sizes of the faults `reflection` and `line_spread`."""
    departures = _departures(direct)
    at_top = _expected_reflection(direct, anchor) * np.linalg.norm(reflection) / np.sqrt(len(spread) - 1)
    return Differences(
        departures @ spread,
        np.linalg.norm(departures @ spread_errors, axis=1),
        at_top * np.minimum(direct.f_hz / anchor.top_hz, LAUNCH_SATURATION),
    )


def _expected_reflection(direct: Direct, anchor: Anchor) -> float:
    """κ at the top of the anchor, to which it grows in proportion to frequency."""
    x, size = direct.f_hz[anchor.points] / anchor.top_hz, direct.imperfections.launch_reflection
    seen = np.sqrt(np.sum(size[anchor.points] ** 2) / np.sum(x**2))
    return float(max(seen, LEAST_SCATTER * anchor.launch_rad))


def _departures(direct: Direct) -> Real:
    """Zc is that of all the line measured, so the boards' departures from it add up to zero by length."""
    # Lines that differ make the launch seem to reflect, so they cannot differ by more than it does.
    spread = min(LINE_SPREAD, direct.launch_tangent.max() / 10)
    return spread * (np.eye(len(direct.lengths_m)) - direct.lengths_m / direct.lengths_m.sum())


def _of_v(direct: Direct, gamma: Binned, zc: Binned, course: Complex) -> Fault:
    slopes = direct.sensitivity
    return Fault(
        gamma.mean(slopes.gamma_per_v[:, gamma.points] * course[gamma.points]).T,
        zc.mean(slopes.zc_per_v[:, zc.points] * course[zc.points]).T,
    )
