"""What a prediction needs to know that does not depend on the lengths."""

from dataclasses import dataclass, replace

import numpy as np

from zc_core.common.arrays import Complex, Real
from zc_core.common.units import DB_PER_NEPER, LIGHT_SPEED_M_PER_S
from zc_core.models.launches import REFERENCE_OHM, Launch
from zc_core.models.simulate import Board
from zc_core.two_line import entries, times_adjugate

# The parts of a launch that the simulator scatters, and the relative step of a derivative by one of them.
SCATTERED = ("delay_s", "inductance_h", "capacitance_f")
_STEP = 1e-6


@dataclass(frozen=True, eq=False)
class Fault:
    """One standard deviation of something that varies from board to board.

    In the terms of `extraction/sensitivity.py`, it causes u = u0 + u2·g², and v.
    """

    cause: str
    u0: Complex
    u2: Complex
    v: Complex


@dataclass(frozen=True, eq=False)
class Conditions:
    """At each frequency. Impedances are in units of the reference, and the launch is [[a, b], [c, d]]."""

    f_hz: Real
    gamma_per_m: Complex
    true_zc: Complex
    found_zc: Complex  # Zc·a/d, which equation 27 returns from perfect data
    b_over_d: Complex
    c_over_a: Complex
    ad: Complex
    noise_rms: float
    launch_faults: tuple[Fault, ...]
    line_faults: tuple[Fault, ...]

    @property
    def faults(self) -> tuple[Fault, ...]:
        return self.launch_faults + self.line_faults

    @property
    def eps_eff(self) -> Real:
        return (self.gamma_per_m.imag * LIGHT_SPEED_M_PER_S / (2 * np.pi * self.f_hz)) ** 2

    @property
    def loss_db_per_m(self) -> Real:
        return self.gamma_per_m.real * DB_PER_NEPER

    @classmethod
    def of(cls, board: Board) -> "Conditions":
        f_hz = board.f_hz
        gamma, zc_ohm = board.line.constants(f_hz)
        a, b, c, d = entries(board.launch.abcd(f_hz))
        zero, spread = np.zeros_like(gamma), np.full_like(gamma, board.impedance_spread / 2)
        # Symmetrising takes the mean of a board's two ends.
        scatter = np.hypot(board.end_mismatch / np.sqrt(2), board.board_mismatch)
        line_faults = (
            Fault("unlike", spread, -spread, zero),
            Fault("length", zero, zero, -gamma * board.length_error_m),
        )
        zc = zc_ohm / REFERENCE_OHM
        return cls(
            f_hz,
            gamma,
            zc,
            zc * a / d,
            b / d / REFERENCE_OHM,
            c / a * REFERENCE_OHM,
            a * d,
            board.noise_rms,
            tuple(launch_faults(board.launch, f_hz, zc_ohm, scatter)),
            line_faults,
        )


def launch_faults(launch: Launch, f_hz: Real, zc_ohm: Complex, scatter: float) -> list[Fault]:
    """A change in a launch is a transformer, a series impedance and a shunt admittance at the line's end."""
    faults, own = [], launch.abcd(f_hz)
    inverse = times_adjugate(np.broadcast_to(np.eye(2), own.shape), own)
    for part in SCATTERED:
        changed = replace(launch, **{part: getattr(launch, part) * (1 + _STEP)})
        turns, series_ohm, shunt_s, _ = entries(inverse @ (changed.abcd(f_hz) - own) * (scatter / _STEP))
        series, shunt = series_ohm / zc_ohm, shunt_s * zc_ohm
        reflection = (series - shunt) / 2
        faults.append(Fault("unlike", reflection + turns, reflection - turns, -series - shunt))
    return faults
