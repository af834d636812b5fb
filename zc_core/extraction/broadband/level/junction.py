"""The step from the port into the line (D15): what it reflects, and the derivatives of that."""

from dataclasses import dataclass

import numpy as np

from zc_core.common.arrays import Complex, Real
from zc_core.extraction.broadband.level.profiles import loss_laws
from zc_core.extraction.broadband.level.reflections import Reflections

# The terms of a launch's loss. The first few are those of a launch that is itself a piece of line.
LOSS_TERMS, LINE_LIKE_TERMS = 24, 8


@dataclass(frozen=True, eq=False)
class Junction:
    """Each array has a row for each board, unless it says otherwise. Each `per_` is a derivative of S11."""

    s11: Complex
    near: Complex  # e^(−jωt₀), the delay from the port to the plane and back; one row
    far: Complex  # g·S21, with g the transmission of the line beyond the plane
    launches: Complex  # S21/g, the transmission of both launches
    restored: Complex  # undoes the line's loss and dispersion over the launches, where there is no line
    per_level: Complex  # by ln z, without launches
    per_ln_z: Complex  # by ln z, through the measured launches
    per_contact: Complex  # by r
    per_resistance: Complex  # by a part of the line's apparent R/2 that is really in the contacts
    per_loss: Complex  # by each term of the launch's loss: (boards, LOSS_TERMS, frequencies)
    neglected: Real  # the size of the second-order term in the variation of Zc, which `s11` leaves out


def junction(data: Reflections, ln_z: Complex, r: float, plane_s: float, launch_np: float) -> Junction:
    """A line of the impedance z behind a series resistance r, a round trip t₀ = `plane_s` from the port.

    `launch_np` is the skin loss that the launches are known to have.
    """
    gamma, z = data.gamma_per_m, np.exp(ln_z)
    delayed, returned = data.delayed(np.array([0, plane_s / 2, plane_s]))
    # `Reflections` counts the whole board as line. This takes the launches' part out of its g.
    launch_growth = np.exp(gamma * plane_s / data.delay_s_per_m)
    restored = launch_growth * np.exp(-2j * np.pi * data.f_hz * plane_s)
    near, far, launches = delayed[-1], returned[:, -1] * restored, data.launches / launch_growth

    total = z + r + 1
    s11 = ((z + r - 1) * near + (1 + r - z) * far) / total  # (D15)
    per_level = 2 * z * (near - (1 + r) * far) / total**2
    per_series = 2 * (near + z * far) / total**2
    per_shunt = -2 * z * (z * near + far) / total**2

    # The variation of Zc with frequency dies away too slowly for the cells to carry it through the launch.
    # It is carried by the launches' measured transmission instead, which is good to first order. What that
    # leaves out has one more factor of the variation, on the way in and again on the way out.
    per_ln_z, variation = (launches - far) / 2, ln_z - ln_z[len(z) * 3 // 4].real
    s11 += (per_ln_z - per_level) * variation
    neglected = 2 * np.abs((per_ln_z - per_level) * variation**2)

    # A matched connector loses as much in series as in shunt.
    laws = loss_laws(data.f_hz)
    s11 += launch_np * (per_series + per_shunt) / np.sqrt(2) * laws[0]

    # The rest of the launch's loss is left to the fit. It may lie in the whole launch or in its inner half,
    # at either end of the board. There it may vary as the line's Zc does (in per cent) or follow a law of
    # loss. Or it may be lumped at the plane, in series or in shunt.
    line_like, spread_out = (
        (pair[:, None] * (delayed[:-1] - near)).reshape(-1, len(z))
        for pair in (100 * np.array([variation.real, 1j * variation.imag]), laws[::2])
    )
    terms = [(rows, end) for rows in (line_like, spread_out) for end in (np.ones_like(far), far)]
    terms += [(laws, per_series), (laws, per_shunt)]
    return Junction(
        s11=s11,
        near=near,
        far=far,
        launches=launches,
        restored=restored,
        per_level=per_level,
        per_ln_z=per_ln_z,
        per_contact=per_series,
        per_resistance=-per_ln_z / (gamma * z),  # δ ln Zc = δR/2Z, and Z = γ·Zc
        per_loss=np.concatenate([rows * factor[:, None] for rows, factor in terms], axis=1),
        neglected=neglected,
    )
