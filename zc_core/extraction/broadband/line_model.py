"""A quasi-TEM line as a sum of smooth shapes, each with the size that it may be expected to have.

    Z = jωL·(1 + conductor)·exp(dispersion)        Y = jωC·exp(dielectric)

The leading shapes are a DC resistance, the skin effect and a dielectric of constant loss tangent. Debye
relaxations every half decade let both losses depart from those laws and stay causal. Dispersion goes
into Z, so that C stays quasi-static unless the reflections show otherwise.
"""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Literal, get_args

import numpy as np

from zc_core.common.arrays import Complex, Flags, Real
from zc_core.extraction.arithmetic import clip, log_steps, median

Place = Literal["conductor", "ln_z", "ln_y"]

RELAXATIONS_PER_DECADE = 2
# Roughness and proximity change the conductor's loss by about this share of itself from decade to decade.
CONDUCTOR_DEPARTURE = 0.6
# A laminate's loss tangent wanders by about a fifth of itself, and by this much however small it is.
DIELECTRIC_DEPARTURE = 0.2
LEAST_DEPARTURE = 2e-4
# Simulators often hold Dk constant or leave out the internal inductance. The fit widens this on evidence.
NON_CAUSAL_SHARE = 0.05
# The expected rise of ε_eff by the top of the sweep, which the fit also widens on evidence.
DISPERSION = 4e-3
# A line that disperses or radiates has no unique Zc. The usual definitions differ by about this share of
# the rise in ε_eff and in the loss tangent.
DISPERSION_IN_DOUBT = 0.2
UNBOUNDED = 1000.0


@dataclass(frozen=True)
class Shape:
    place: Place
    columns: Complex  # (frequencies, coefficients)


@dataclass(frozen=True)
class LineModel:
    low_hz: float
    high_hz: float
    most_tangent: float  # the least R/ωL + G/ωC measured, which bounds the dielectric's part

    @cached_property
    def corners_hz(self) -> Real:
        decades = np.log10(9 * self.high_hz / self.low_hz)
        return log_steps(self.low_hz / 3, 3 * self.high_hz, int(RELAXATIONS_PER_DECADE * decades) + 2)

    def shapes(self, f_hz: Real) -> dict[str, Shape]:
        x = f_hz[:, None] / self.high_hz
        one, jx = np.ones_like(x), 1j * x
        relaxation = 1 / (1 + 1j * f_hz[:, None] / self.corners_hz)
        return {
            "slowness": Shape("ln_z", one),
            "resistance": Shape("conductor", np.hstack([self.low_hz / self.high_hz / jx, jx**-0.5])),
            "loss_tangent": Shape("ln_y", -2 / np.pi * np.log(jx)),
            "conductor": Shape("conductor", relaxation),
            "skin onset": Shape("conductor", relaxation[:, : len(self.corners_hz) * 2 // 3]),
            "dielectric": Shape("ln_y", relaxation - 0.5),
            "leakage": Shape("ln_y", self.low_hz / self.high_hz / jx),
            "dispersion": Shape("ln_z", _rises(x)),
            "radiation": Shape("ln_z", -1j * np.hstack([x**2, x**4, x**10])),
            "non_causal_z": Shape("conductor", x**-0.5),
            "non_causal_y": Shape("ln_y", np.log(x)),
        }

    def definitions(self, f_hz: Real, values: dict[str, Real]) -> Complex:
        """How ln Zc may differ, at one deviation, with the definition of Zc. γ says nothing of this."""
        x, radiation = f_hz[:, None] / self.high_hz, abs(values["radiation"].sum())
        rise = _rises(x) @ values["dispersion"][:, None]
        # The larger part goes with the rise that was found, and the rest may take another course.
        others = np.hypot(rise[-1], radiation) / 3 * _rises(x)[:, [1, 3, 5]]
        return DISPERSION_IN_DOUBT * np.hstack([rise, others, 1j * radiation * x**2])

    def first_guess(self, ln_magnitude: Real, f_hz: Real, angle: Real) -> dict[str, Real | float]:
        """A start from the size and angle of γ/jω: the loss in its three leading shapes, none negative."""
        x = f_hz / self.high_hz
        tangent = np.tan(np.clip(-2 * angle, -1, 1.5))
        laws = np.column_stack([self.low_hz / f_hz, (2 * x) ** -0.5, np.ones_like(x)])
        weight = np.sqrt(x) / (np.abs(tangent) + 0.01)
        parts = np.maximum(np.linalg.lstsq(laws * weight[:, None], tangent * weight)[0], 0)
        # On a narrow sweep the parts are large and nearly cancel, so what remains is held near the loss.
        dc, skin, dielectric = parts * min(1, 2 * np.abs(tangent).sum() / ((laws @ parts).sum() + 1e-30))
        return {
            "slowness": 2 * float(median(ln_magnitude[len(ln_magnitude) // 2 :])),
            "resistance": np.array([dc, skin]),
            "loss_tangent": min(dielectric, self.most_tangent),
        }

    def expected_sizes(self, guess: dict[str, Real]) -> dict[str, Real | float]:
        """One standard deviation for each shape's coefficients, given the first guess of the losses."""
        dc, skin = guess["resistance"]
        tangent = clip(guess["loss_tangent"][0], self.most_tangent / 2, self.most_tangent)
        conductor = skin * np.sqrt(self.high_hz / self.corners_hz)
        # Where the skin effect sets in, it and the DC resistance do not simply add.
        onset = np.minimum(dc * self.low_hz / self.corners_hz + conductor**2 * 3, conductor)
        return {
            "slowness": UNBOUNDED,
            "resistance": UNBOUNDED,
            "loss_tangent": self.most_tangent + LEAST_DEPARTURE,
            "conductor": CONDUCTOR_DEPARTURE * np.minimum(conductor, 1) + LEAST_DEPARTURE,
            "skin onset": CONDUCTOR_DEPARTURE * np.minimum(onset, 1)[: len(onset) * 2 // 3] + 1e-7,
            "dielectric": DIELECTRIC_DEPARTURE * tangent + LEAST_DEPARTURE,
            "leakage": 1e-3,
            "dispersion": DISPERSION,
            "radiation": DISPERSION / 4,
            "non_causal_z": NON_CAUSAL_SHARE * skin + 1e-7,
            "non_causal_y": NON_CAUSAL_SHARE * tangent + 1e-7,
        }


def _rises(x: Real) -> Real:
    """Curves from 0 at DC to 1 at the top of the sweep."""
    knees = np.array([1 / 8, 1 / 4, 1 / 2, 1, 4])
    return np.hstack([x**2 * (1 + knees**2) / (x**2 + knees**2), x**4, x**8])


@dataclass(frozen=True, eq=False)
class Curves:
    """The shapes on one grid, set side by side so that all coefficients form one vector."""

    columns: Complex
    conductor: Flags  # which of them go there
    ln_z: Flags
    ln_y: Flags

    @classmethod
    def of(cls, shapes: dict[str, Shape]) -> "Curves":
        sizes = [shape.columns.shape[1] for shape in shapes.values()]
        places = np.repeat([get_args(Place).index(shape.place) for shape in shapes.values()], sizes)
        return cls(np.hstack([shape.columns for shape in shapes.values()]), *(places == n for n in range(3)))

    def at(self, rows: slice) -> "Curves":
        return replace(self, columns=self.columns[rows])

    def evaluate(self, coefficients: Real, sign: int) -> tuple[Complex, Complex]:
        """ln(γ/jω) for `sign` = 1, or ln Zc for −1, and its derivatives by the coefficients."""
        linear = 0.5 * (self.ln_z + sign * self.ln_y)
        series = 1 + self.columns @ (coefficients * self.conductor)
        slopes = self.columns * np.where(self.conductor, 0.5 / series[:, None], linear)
        return 0.5 * np.log(series) + self.columns @ (coefficients * linear), slopes
