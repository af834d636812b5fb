"""A quasi-TEM line as a sum of smooth shapes, each with the size that it may be expected to have.

    Z = jωL·(1 + conductor)·exp(dispersion)        Y = jωC·exp(dielectric)

The leading shapes are a DC resistance, the skin effect and a dielectric of constant loss tangent. Debye
relaxations every half decade let both losses depart from those laws and stay causal. Dispersion goes
into Z, so that C stays quasi-static unless equation 27 shows otherwise.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import Literal, get_args

import numpy as np

from zc_core.arrays import Complex, Real

Place = Literal["conductor", "ln_z", "ln_y", "ln_zc"]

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
DISPERSION_IN_DOUBT = 0.3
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
        return np.geomspace(self.low_hz / 3, 3 * self.high_hz, int(RELAXATIONS_PER_DECADE * decades) + 2)

    def shapes(self, f_hz: Real) -> dict[str, Shape]:
        x = f_hz[:, None] / self.high_hz
        one, jx = np.ones_like(x), 1j * x
        relaxation = 1 / (1 + 1j * f_hz[:, None] / self.corners_hz)
        knees = np.array([1 / 8, 1 / 4, 1 / 2, 1, 4])
        rise = np.hstack([x**2 * (1 + knees**2) / (x**2 + knees**2), x**4, x**8])
        return {
            "inductance": Shape("ln_z", one),
            "capacitance": Shape("ln_y", one),
            "resistance": Shape("conductor", np.hstack([self.low_hz / self.high_hz / jx, jx**-0.5])),
            "loss_tangent": Shape("ln_y", -2 / np.pi * np.log(jx)),
            "conductor": Shape("conductor", relaxation),
            "dielectric": Shape("ln_y", relaxation - 0.5),
            "leakage": Shape("ln_y", self.low_hz / self.high_hz / jx),
            "dispersion": Shape("ln_z", rise),
            "definition": Shape("ln_zc", np.hstack([rise[:, [2, 4, 5]], 1j * x**2])),
            "radiation": Shape("ln_z", -1j * np.hstack([x**2, x**4])),
            "non_causal_z": Shape("conductor", x**-0.5),
            "non_causal_y": Shape("ln_y", np.hstack([np.log(x), -1j * x**-0.5])),
        }

    def ln_capacitance(self, at_hz: float) -> tuple[Real, float]:
        """The row that gives ln C from the coefficients, and its deviation.

        Outside the sweep the shapes say little. C then goes on from the nearer end as causality has it for
        a constant loss tangent: d ln C / d ln f = −(2/π)·tan δ.
        """
        end_hz = np.clip([at_hz], self.low_hz, self.high_hz)
        ln_y, reach = Curves.of(self.shapes(end_hz)).ln_y, 2 / np.pi * float(np.log(at_hz / end_hz[0]))
        return ln_y.real + reach * ln_y.imag, abs(reach) * DIELECTRIC_DEPARTURE * self.most_tangent

    def first_guess(self, f_hz: Real, ln_slowness: Complex) -> dict[str, Real | float]:
        """A start for the fit: the loss split into its three leading shapes, none of them negative."""
        x = f_hz / self.high_hz
        tangent = np.tan(np.clip(-2 * ln_slowness.imag, 0, 1.5))
        laws = np.column_stack([self.low_hz / f_hz, (2 * x) ** -0.5, np.ones_like(x)])
        weight = np.sqrt(x) / (tangent + 0.01)
        parts = np.maximum(np.linalg.lstsq(laws * weight[:, None], tangent * weight)[0], 0)
        # On a narrow sweep the parts are large and nearly cancel, so what remains is held near the loss.
        dc, skin, dielectric = parts * min(1, 2 * tangent.sum() / ((laws @ parts).sum() + 1e-30))
        level = float(np.median(ln_slowness.real[len(x) // 2 :]))
        return {
            "inductance": level,
            "capacitance": level,
            "resistance": np.array([dc, skin]),
            "loss_tangent": min(dielectric, self.most_tangent),
        }

    def expected_sizes(self, values: dict[str, Real]) -> dict[str, Real | float]:
        """One standard deviation for each shape's coefficients, given the losses found so far."""
        dc, skin = np.abs(values["resistance"])
        tangent = min(abs(values["loss_tangent"][0]), self.most_tangent)
        radiation = abs(values["radiation"].sum())
        rise = np.hypot(values["dispersion"].sum(), radiation) / np.sqrt(3)
        conductor = dc * self.low_hz / self.corners_hz + skin * np.sqrt(self.high_hz / self.corners_hz)
        return {
            "inductance": UNBOUNDED,
            "capacitance": UNBOUNDED,
            "resistance": UNBOUNDED,
            "loss_tangent": self.most_tangent + LEAST_DEPARTURE,
            "conductor": CONDUCTOR_DEPARTURE * np.minimum(conductor, 1) + LEAST_DEPARTURE,
            "dielectric": DIELECTRIC_DEPARTURE * tangent + LEAST_DEPARTURE,
            "leakage": 1e-3,
            "dispersion": DISPERSION,
            "definition": DISPERSION_IN_DOUBT * np.array([rise, rise, rise, radiation]) + 1e-7,
            "radiation": DISPERSION / 4,
            "non_causal_z": NON_CAUSAL_SHARE * skin + 1e-7,
            "non_causal_y": NON_CAUSAL_SHARE * np.array([tangent, skin]) + 1e-7,
        }


@dataclass(frozen=True, eq=False)
class Curves:
    """The shapes on one grid, set side by side so that all coefficients form one vector."""

    conductor: Complex
    ln_z: Complex
    ln_y: Complex

    @classmethod
    def of(cls, shapes: dict[str, Shape]) -> "Curves":
        columns = np.hstack([shape.columns for shape in shapes.values()])
        places = np.array([shape.place for shape in shapes.values() for _ in range(shape.columns.shape[1])])
        conductor, ln_z, ln_y, ln_zc = (1.0 * (places == place) for place in get_args(Place))
        return cls(columns * conductor, columns * (ln_z + ln_zc), columns * (ln_y - ln_zc))

    def evaluate(self, coefficients: Real, sign: int) -> tuple[Complex, Complex]:
        """ln(γ/jω) for `sign` = 1, or ln Zc for −1, and its derivatives by the coefficients."""
        series = 1 + self.conductor @ coefficients
        linear = self.ln_z + sign * self.ln_y
        return (np.log(series) + linear @ coefficients) / 2, (self.conductor / series[:, None] + linear) / 2
