"""Equation 27 for any number of lines, and what it reveals of the launch (D3).

A launch is [[a, b], [c, d]], which the paper writes with a = d = a₁₁. Impedances are in units of the
reference impedance.
"""

from dataclasses import dataclass

import numpy as np

from zc_core.common.arrays import Complex, Real
from zc_core.extraction.arithmetic import squared
from zc_core.two_line import characteristic_impedance, entries, k_row


@dataclass(frozen=True, eq=False)
class Solution:
    """The entries of B in equation 26, and the two factors of det K = 2·a·d·sinh γΔl."""

    zc: Complex
    b_over_d: Complex
    c_over_a: Complex
    ad: Complex
    sinh_magnitude: Real

    def at(self, part: slice) -> "Solution":
        return Solution(
            self.zc[part], self.b_over_d[part], self.c_over_a[part], self.ad[part], self.sinh_magnitude[part]
        )

    @property
    def series(self) -> Complex:
        """The launch's series impedance in units of Zc: j·tan θ for a matched launch θ radians long."""
        return self.b_over_d / self.zc

    @property
    def shunt(self) -> Complex:
        """The launch's shunt admittance in units of 1/Zc, likewise."""
        return self.c_over_a * self.zc

    @property
    def tangent(self) -> Real:
        """tan θ of the launch's electrical length θ, taken as the mean of its series and shunt parts."""
        return (np.abs(self.series) + np.abs(self.shunt)) / 2


def solve(m: Complex, growth: Complex) -> Solution:
    """Solve Mₓ = K·B (23) for boards with the ABCD matrices `m`, whose lines have e^(γl) = `growth`."""
    k, sinh = k_row(m, growth)
    _, m12, m21, _ = entries(m)
    if len(m) == 2:
        zc, det_k = characteristic_impedance(m[0], m[1], list(zip(k, sinh, strict=True)))
        difference, per_k = growth[1] / growth[0], 1 / det_k
        twice_sinh = difference - 1 / difference
        return Solution(
            zc=zc,
            b_over_d=(m12[0] * sinh[1] - m12[1] * sinh[0]) * per_k,
            c_over_a=(m21[0] * sinh[1] - m21[1] * sinh[0]) * per_k,
            ad=det_k / twice_sinh,
            sinh_magnitude=np.abs(twice_sinh) / 2,
        )

    # With more lines, K is tall. Least squares gives the mean of (27) over all pairs, each weighted by its
    # |det K|². Rows are scaled by the line's transmission, which evens out their noise.
    weight = 1 / np.abs(growth) ** 2
    inverse = _pseudo_inverse(k, sinh, weight)
    b_over_d, zc = (np.sum(row * m12, axis=0) for row in inverse)
    c_over_a, admittance = (np.sum(row * m21, axis=0) for row in inverse)
    return Solution(
        zc=zc / np.sqrt(zc * admittance),  # B holds Zc and 1/Zc, which agree exactly only for two lines
        b_over_d=b_over_d,
        c_over_a=c_over_a,
        ad=1 / (1 - b_over_d * c_over_a),
        sinh_magnitude=best_sinh(growth),
    )


def _pseudo_inverse(first: Complex, second: Complex, weight: Real) -> tuple[Complex, Complex]:
    """The two rows of the weighted least-squares inverse of the matrix with these two columns."""
    first_dual = first.conj() * (weight / np.sum(weight * squared(first), axis=0))
    overlap = np.sum(first_dual * second, axis=0)
    rest = second - overlap * first
    second_dual = rest.conj() * (weight / np.sum(weight * squared(rest), axis=0))
    return first_dual - overlap * second_dual, second_dual


def best_sinh(growth: Complex) -> Real:
    """The largest |sinh γ(lⱼ − lᵢ)| of any pair of lines, from each line's e^(γl)."""
    best = np.zeros(growth.shape[1:])
    for i in range(len(growth) - 1):
        ratio = growth[i + 1 :] / growth[i]
        best = np.maximum(best, np.abs(ratio - 1 / ratio).max(axis=0) / 2)
    return best


def one_line(m: Complex) -> Complex:
    """√(B/C) of a single board: exact for a bare line, and wrong by its launches otherwise."""
    return np.sqrt(m[..., 0, 1] / m[..., 1, 0])
