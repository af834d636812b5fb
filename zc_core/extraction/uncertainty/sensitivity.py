"""How a small fault in one board moves the extracted Zc and γ (D5).

Cut a symmetric board in the middle and end the half in an open or a short. Seen from the end of the line
it reflects ±g, with g = e^(−γl). Any small fault changes that to ±g·(1 + v) + h, so it has two numbers:

    fault, at both ends of the board      h                v
    series reactance r·Zc                 jr·(1 + g²)/2    −jr
    shunt susceptance s/Zc                −js·(1 + g²)/2   −js
    line impedance higher by a share ε    ε·(1 − g²)/2     0
    line longer by δl                     0                −γ·δl

The extraction explains h as A₀ + A₂·g² and v as A₁ − l·δγ, where the three A describe a change in the
launch common to all boards. These two straight-line fits are all that is needed below.
"""

from dataclasses import dataclass, fields

import numpy as np

from zc_core.common.arrays import Complex, Real
from zc_core.extraction.arithmetic import squared
from zc_core.extraction.direct import Solution
from zc_core.extraction.propagation.gamma import Propagation, slope_weights
from zc_core.extraction.smoothing import slices


@dataclass(frozen=True, eq=False)
class Sensitivity:
    """Derivatives of ln Zc and ln γ, each of shape (boards, frequencies)."""

    zc_per_h: Complex
    zc_per_v: Complex
    gamma_per_v: Complex
    zc_per_s11: Complex
    zc_per_s21: Complex
    gamma_per_s11: Complex
    gamma_per_s21: Complex


def sensitivity(
    gamma_per_m: Complex,
    g: Complex,
    weights: Real,
    solution: Solution,
    lengths_m: Real,
    calibrated: bool = True,
) -> Sensitivity:
    """`weights` is |S21·S12| of each board."""
    round_trip = g * g
    mean = round_trip.sum(axis=0) * (1 / len(g))
    centred = round_trip - mean
    slope = slope_weights(lengths_m, weights)
    share = weights / weights.sum(axis=0) if len(g) > 2 else np.full((2, 1), 0.5)  # two leave no choice
    a1 = share - slope * (lengths_m @ share)

    # ln Zc moves by A₀·(1 − t) − A₂·(1 + t), where A₂ is the slope of h over g², and A₀ its intercept.
    series, shunt = solution.series, solution.shunt
    t = 0.5 * (series + shunt)
    zc_per_h = (1 - t) * (1 / len(g)) - centred.conj() * ((mean * (1 - t) + 1 + t) * (1 / power(centred)))
    zc_per_v = a1 * (0.5 * (shunt - series))
    gamma_per_v = slope * (-1 / gamma_per_m)

    # The port sees Γ = S11 ± S21 = (R ± S·g)/(P ± Q·g), so δg = (P ± Q·g)²·δΓ / (S·P − R·Q).
    z, x, y = solution.zc, solution.b_over_d, solution.c_over_a
    even, odd = z + y * z, x + 1
    p, q, scale = even + odd, even - odd, 0.25 / (z * (1 - x * y))
    direct, v_per_s11 = p * p * scale + q * q * scale * round_trip, 2 * p * q * scale
    crossed, v_per_s21 = v_per_s11 * g, direct / g
    if not calibrated:  # the launch is then unknown, and v is the relative change of the transmission
        v_per_s11, v_per_s21 = np.zeros_like(z), 1 / np.sqrt(weights)
    return Sensitivity(
        zc_per_h,
        zc_per_v,
        gamma_per_v,
        zc_per_s11=zc_per_h * direct + zc_per_v * v_per_s11,
        zc_per_s21=zc_per_h * crossed + zc_per_v * v_per_s21,
        gamma_per_s11=gamma_per_v * v_per_s11,
        gamma_per_s21=gamma_per_v * v_per_s21,
    )


@dataclass(frozen=True, eq=False)
class SquaredSensitivity:
    """The `power` of each derivative, and of Re ln Zc by each line's length."""

    zc_per_h: Real
    zc_per_v: Real
    gamma_per_v: Real
    zc_per_s11: Real
    zc_per_s21: Real
    gamma_per_s11: Real
    gamma_per_s21: Real
    zc_per_m: Real


def gains(
    found: Propagation, g: Complex, solution: Solution, lengths_m: Real, calibrated: bool
) -> SquaredSensitivity:
    powers = np.empty((len(fields(SquaredSensitivity)), g.shape[1]))
    for part in slices(g.shape[1]):
        gamma, weights = found.gamma_per_m[part], found.weights[:, part]
        slopes = sensitivity(gamma, g[:, part], weights, solution.at(part), lengths_m, calibrated)
        derivatives = [*vars(slopes).values(), (slopes.zc_per_v * gamma).real]
        for row, derivative in zip(powers, derivatives, strict=True):
            row[part] = power(derivative)
    return SquaredSensitivity(*powers)


def power(derivative: Complex) -> Real:
    """The variance that independent faults of unit variance, one a board, cause together."""
    return squared(derivative).sum(axis=0)
