"""A device between two launches, or behind one, with the launches taken off."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import skrf

from zc_core.common.arrays import Flags, Real
from zc_core.common.notices import Notice
from zc_core.common.spelling import rounded_up
from zc_core.common.units import format_band
from zc_core.exports.deembedding.board import Board
from zc_core.exports.deembedding.launch import MOST_ERROR, WHY_UNKNOWN, Launch, gain
from zc_core.exports.headers import BANDS_IN_A_MESSAGE, name_bands
from zc_core.models import network

PLANES = "The reference planes are the ends of the line, as the given lengths define them."
# A gain that exceeds 1 by less than this is round-off.
ROUNDING = 1e-6


@dataclass(frozen=True, eq=False)
class Device:
    """`error` bounds each S-parameter of `after` at about 95 %, where the launch is `known`.

    `magnitude_error` leaves out the place of the planes, which turns every phase alike. So it is the one
    that passivity and reciprocity are judged by.
    """

    name: str
    before: skrf.Network
    after: skrf.Network
    error: Real
    magnitude_error: Real
    known: Flags
    notices: tuple[Notice, ...]

    def errors(self) -> dict[str, float]:
        """Medians and maxima, over the points at which the launch is known if there are any."""
        at = self.known if self.known.any() else ~self.known
        return {
            f"{name}_{statistic.__name__}": float(statistic(values[at]))
            for name, values in (("error", self.error), ("magnitude_error", self.magnitude_error))
            for statistic in (np.median, np.max)
        }

    def describe(self) -> str:
        f_hz, errors = self.after.f, {name: rounded_up(error) for name, error in self.errors().items()}
        return (
            f"{self.name} is de-embedded from {format_band(f_hz[0], f_hz[-1])} and refers to "
            f"{self.after.z0[0, 0].real:g} Ω. {PLANES} If its launches are made like the lines', its error "
            f"in |S| is typically within {errors['magnitude_error_median']} and at most "
            f"{errors['magnitude_error_max']}. With the doubt about where the planes lie, which turns only "
            f"phases, its error in S is typically within {errors['error_median']} and at most "
            f"{errors['error_max']}."
        )


def deembed(launch: Launch, board: Board) -> Device:
    """With X = (S − e₁)/S21² of the launch, the device is X·(1 + e₂·X)⁻¹. It need not transmit."""
    name, f_hz = board.name, board.f_hz
    near, far, determinant = (term[:, None, None] for term in launch.terms.at(f_hz))
    unit, through = np.eye(board.s.shape[1]), near * far - determinant
    inside = (board.s - near * unit) / through
    s = inside @ np.linalg.inv(unit + far * inside)

    def here(values: Real) -> Real:
        return np.interp(f_hz, launch.f_hz, values)

    gains, magnified = gain(s), gain(unit - far * s) ** 2 / np.abs(through[:, 0, 0])
    parts = [
        here(launch.scatter) * magnified,
        here(launch.step) * gain(unit - s @ s),
        here(launch.loss_np) * gains,
    ]
    magnitude_error = np.linalg.norm(parts, axis=0)
    error = np.hypot(magnitude_error, here(launch.turn_rad) * np.abs(s).max(axis=(1, 2)))
    known = (here(launch.known) > 0.5) & (magnitude_error < MOST_ERROR * np.maximum(gains, 1))

    notices = (*board.notices, *_doubts(board, known, gains, magnitude_error))
    before, after = (network(f_hz, values, launch.reference_ohm, name) for values in (board.s, s))
    return Device(name, before, after, error, magnitude_error, known, notices)


def _doubts(board: Board, known: Flags, gains: Real, error: Real) -> Iterator[Notice]:
    def bands(flags: Flags) -> str:
        return name_bands(board.f_hz, flags, BANDS_IN_A_MESSAGE)

    if not known.all():
        message = (
            f"{board.name}: the launch is not known at {bands(~known)}, {WHY_UNKNOWN}. "
            "Do not rely on the device there."
        )
        yield Notice("launch-unknown", message, "warning")
    if (active := known & (gains > 1 + error)).any():
        message = (
            f"{board.name} comes out not passive at {bands(active)}, with a gain of up to "
            f"{gains[active].max():.3f}, which is beyond its error. Unless it amplifies, its launches or its "
            "calibration differ from the lines'."
        )
        yield Notice("not-passive", message, "warning")
    elif (slight := known & (gains > 1 + ROUNDING)).any():
        message = (
            f"{board.name} is not passive at {bands(slight)}, but its gain of up to "
            f"{gains[slight].max():.4f} is within its error. A simulator may ask to make it passive."
        )
        yield Notice("passive-within-error", message)
