"""The step from the port into the line: what it reflects, and how that changes with each thing about it."""

from dataclasses import dataclass

import numpy as np

from zc_core.common.arrays import Complex, Real
from zc_core.extraction.broadband.level.profiles import loss_laws
from zc_core.extraction.broadband.level.reflections import Reflections

# The first few of the tails are those of a launch that is a piece of line.
LOSS_TERMS, LINE_LIKE_TERMS = 24, 8


@dataclass(frozen=True, eq=False)
class Junction:
    """A line of the impedance `z` behind a series resistance, a round trip of `plane_s` from the port.

    With no launch, S11 = [(z + r − 1)·inward + (1 + r − z)·far] / (z + r + 1) exactly.
    """

    s11: Complex  # a row for each board, as below
    inward: Complex  # the delay to the plane and back; one row
    far: Complex  # g·S21, where g is now that of the line beyond the plane
    launches: Complex  # S21/g
    slow: Complex  # turns the g·S21 of `Reflections` into `far`, apart from a pure delay
    per_level: Complex
    per_ln_z: Complex  # the same, as seen through the measured launches
    per_contact: Complex
    per_resistance: Complex  # by a part of the line's R/2 that is not the line's
    launch_loss: Complex  # (boards, TAIL_COUNT, frequencies): what the loss of a launch may add
    neglected: Real  # the size of the second-order term in the course of Zc, which `s11` leaves out


def junction(
    reflections: Reflections, ln_z: Complex, contact: float, plane_s: float, launch_np: float
) -> Junction:
    """`launch_np` is the skin loss that the launches are known to have."""
    gamma, z = reflections.gamma_per_m, np.exp(ln_z)
    delayed, returned = reflections.delayed(np.array([0, plane_s / 2, plane_s]))
    # `Reflections` counts the whole board as line. This takes the line's loss and dispersion out of the launch.
    back = np.exp(gamma * plane_s / reflections.delay_s_per_m)
    slow = back * np.exp(-2j * np.pi * reflections.f_hz * plane_s)
    inward, far = delayed[-1], returned[:, -1] * slow
    launches, total = reflections.launches / back, z + contact + 1

    s11 = ((z + contact - 1) * inward + (1 + contact - z) * far) / total
    per_level = 2 * z * (inward - (1 + contact) * far) / total**2
    per_series = 2 * (inward + z * far) / total**2
    per_shunt = -2 * z * (z * inward + far) / total**2
    # The course of Zc over frequency dies away too slowly for the cells to carry it through the launch.
    per_ln_z, variation = (launches - far) / 2, ln_z - ln_z[len(z) * 3 // 4].real
    s11 += (per_ln_z - per_level) * variation
    # A matched connector loses as much in series as in shunt.
    laws = loss_laws(reflections.f_hz)
    s11 += launch_np * (per_series + per_shunt) / np.sqrt(2) * laws[0]

    # Where in the launch a loss lies shows only higher up. A launch that is a piece of line also has a
    # course of impedance like the line's, here in per cent.
    variations, losses = (
        (pair[:, None] * (delayed[:-1] - inward)).reshape(-1, len(z))
        for pair in (100 * np.array([variation.real, 1j * variation.imag]), laws[::2])
    )
    factors = [(rows, side) for rows in (variations, losses) for side in (np.ones_like(far), far)]
    factors += [(laws, per_series), (laws, per_shunt)]
    launch_loss = np.concatenate([rows * factor[:, None] for rows, factor in factors], axis=1)
    # Carrying the course through the launch is good to first order. What that leaves out has a factor of
    # the course more, on the way in and again on the way out.
    neglected = 2 * np.abs((per_ln_z - per_level) * variation**2)
    per_resistance = -per_ln_z / (gamma * z)
    return Junction(
        s11,
        inward,
        far,
        launches,
        slow,
        per_level,
        per_ln_z,
        per_series,
        per_resistance,
        launch_loss,
        neglected,
    )
