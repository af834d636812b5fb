"""A line as three filters and a delay, in waves that refer to one real impedance near its own.

    S11 = S22 = A(s) + B(s)·z²        S21 = S12 = C(s)·z        z = e^(−sτ)

A is the reflection at the near end, C the way through and B the echo of the far end. The filters share
their poles, which lie in the left half-plane, so the model is stable and causal whatever its weights are.
"""

from dataclasses import dataclass

import numpy as np

from zc_core.common.arrays import Complex, Real
from zc_core.two_line import matrix


@dataclass(frozen=True, eq=False)
class Poles:
    """A real pole at −2π·r for each r, and a pair at −2π·(d ± jf) for each d + jf."""

    real_hz: Real
    pairs_hz: Complex

    def states(self, f_hz: Real) -> Complex:
        """The response of each state, as columns: the real poles, then each pair's first and second."""
        jf, d, f0 = 1j * f_hz[:, None], self.pairs_hz.real, self.pairs_hz.imag
        pair = d / ((jf + d) ** 2 + f0**2)
        return np.hstack([self.real_hz / (jf + self.real_hz), pair * (jf + d), pair * f0])

    def __len__(self) -> int:
        return len(self.real_hz) + 2 * len(self.pairs_hz)


@dataclass(frozen=True, eq=False)
class Model:
    """`weights` has a row for each of A, B and C, and a column for each state. With no delay, B is zero."""

    reference_ohm: float
    delay_s: float
    poles: Poles
    weights: Real

    def modes(self, f_hz: Real) -> Complex:
        """S11 + S21 and S11 − S21, whose magnitudes are the singular values of S."""
        a, b, c = self.weights @ self.poles.states(f_hz).T
        z = np.exp(-2j * np.pi * f_hz * self.delay_s)
        return a + b * z**2 + np.array([c * z, -c * z])

    def s(self, f_hz: Real, reference_ohm: float) -> Complex:
        step = (reference_ohm - self.reference_ohm) / (reference_ohm + self.reference_ohm)
        modes = self.modes(f_hz)
        even, odd = (modes - step) / (1 - step * modes)
        return matrix(even + odd, even - odd, even - odd, even + odd) / 2


def rows(states: Complex, z: Complex) -> Complex:
    """What the flattened weights are multiplied by to give S11 + S21. Negating z gives S11 − S21."""
    return np.hstack([states, states * z[:, None] ** 2, states * z[:, None]])
