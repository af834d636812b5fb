"""Measured S-parameters, made fit for the paper's formulas."""

import numpy as np

from zc_core import two_line
from zc_core.arrays import Complex
from zc_core.two_line import entries, matrix

# A transmission of exactly zero has no ABCD matrix. This is far under any analyser's noise.
LEAST_TRANSMISSION = 1e-15


def nonzero(transmission: Complex) -> Complex:
    return np.where(np.abs(transmission) < LEAST_TRANSMISSION, LEAST_TRANSMISSION, transmission)


def symmetrised(s: Complex) -> Complex:
    """Average S11 with S22 and S21 with S12, which makes a board what the paper takes it to be."""
    s11, s12, s21, s22 = entries(s)
    reflection, transmission = (s11 + s22) / 2, (s12 + s21) / 2
    return matrix(reflection, transmission, transmission, reflection)


def abcd(s: Complex) -> Complex:
    """`two_line.abcd`, also where a board passes nothing."""
    s11, s12, s21, s22 = entries(s)
    return two_line.abcd(matrix(s11, nonzero(s12), nonzero(s21), s22))
