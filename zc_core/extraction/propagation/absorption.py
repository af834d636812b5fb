"""Loss from the power that a board absorbs, which no mismatch changes.

Rollett's factor k is the same for a two-port whatever lossless networks stand at its ports, and is cosh 2αl
for a line of real Zc. So it gives each board's own loss, even where the launches are unlike and the
eigenvalues of M₂M₁⁻¹ ripple by more than the loss itself.
"""

import numpy as np

from zc_core.common.arrays import Complex, Real
from zc_core.extraction.arithmetic import squared
from zc_core.two_line import entries


def absorbed_np(s: Complex) -> Real:
    """αl of each board, plus the loss of its launches. It is negative where the board seems to gain."""
    s11, s12, s21, s22 = entries(s)
    through = s12 * s21
    reflected, determinant = squared(s11) + squared(s22), squared(s11 * s22 - through)
    k = (1 - reflected + determinant) / (2 * np.abs(through))
    return np.copysign(np.arccosh(np.maximum(k, 1)) / 2, 1 - determinant)


def line_absorbed_np(gamma_l: Complex, zc_angle: Real) -> Real:
    """What `absorbed_np` gives for a bare line. It falls short of αl where Zc has an angle φ (D4):

    k = cosh 2αl − 2·sin²φ·|sinh γl|²,        |sinh γl|² = (cosh 2αl − cos 2βl)/2
    """
    cosh = np.cosh(2 * gamma_l.real)
    k = cosh - np.sin(zc_angle) ** 2 * (cosh - np.cos(2 * gamma_l.imag))
    return np.arccosh(np.maximum(k, 1)) / 2
