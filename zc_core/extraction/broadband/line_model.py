"""A quasi-TEM line as a sum of smooth shapes, each with the size that it may be expected to have.

    Z = jωL·(1 + conductor)·exp(ln_z)        Y = jωC·exp(ln_y)        γ = √(ZY)        Zc = √(Z/Y)

The leading shapes are a DC resistance, the skin effect and a dielectric of constant loss tangent. Debye
relaxations 1/(1 + jf/fₖ) and Lorentz resonances let Z and Y each depart from those laws and stay causal.
They are expected to be small, but the measurement may enlarge them without limit, in any part of the sweep.
That is how one model takes nickel, silicon, ferrite or water, without knowing of any of them.
"""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Literal, get_args

import numpy as np

from zc_core.common.arrays import Complex, Flags, Indices, Real
from zc_core.extraction.arithmetic import clip, log_steps

Place = Literal["conductor", "ln_z", "ln_y", "equation 27"]

# With three a decade, their sum follows a relaxation that lies between two of them to 0.3 %.
RELAXATIONS_PER_DECADE = 3
# Resonances overlap at their half-power points, over the top of the sweep, where the bins can resolve them.
RESONANCE_Q = 4.0
RESONANCE_DECADES = 1.7
# Roughness and proximity change the conductor's loss by about this share of itself from corner to corner.
CONDUCTOR_DEPARTURE = 0.5
# A laminate's loss tangent wanders by about a sixth of itself, and by this much however small it is.
DIELECTRIC_DEPARTURE = 0.17
LEAST_DEPARTURE = 1e-4
# Simulators often hold Dk constant or leave out the internal inductance. The fit widens this on evidence.
NON_CAUSAL_SHARE = 0.05
# Hammerstad's factor for rough copper is applied to R alone. L then lacks a step at about these shares of
# the top frequency.
ROUGHNESS_KNEES = np.array([0.01, 0.04, 0.15, 0.5])
# The expected rise of ε_eff by the top of the sweep, which the fit also widens on evidence.
DISPERSION = 4e-3
# A line that disperses or radiates has no unique Zc. The usual definitions differ by about this share of
# the rise in ε_eff and in the loss tangent.
DISPERSION_IN_DOUBT = 0.2
# The calibration's load is not quite real: it reflects about −46 dB at the top of the sweep. That turns
# equation 27 by twice as much, and is no property of the line.
CALIBRATION_ANGLE = 0.01
# Above the points fitted, steep powers of f are held from this multiple of the top, to stay finite.
FURTHEST = 1.3
UNBOUNDED = 100.0


@dataclass(frozen=True)
class Shape:
    place: Place
    columns: Complex  # (frequencies, coefficients)


@dataclass(frozen=True)
class Prior:
    """A reason for some coefficients not to be zero. The data scale all its `deviations` by one factor."""

    deviations: dict[str, Real | float]  # by shape
    first: float = 1.0  # the factor to start from
    least: float = 1.0
    most: float = 1e4


@dataclass(frozen=True)
class LineModel:
    low_hz: float
    high_hz: float
    most_tangent: float  # the least R/ωL + G/ωC measured, which bounds the dielectric's part

    @cached_property
    def corners_hz(self) -> Real:
        decades = np.log10(9 * self.high_hz / self.low_hz)
        return log_steps(self.low_hz / 3, 3 * self.high_hz, int(RELAXATIONS_PER_DECADE * decades) + 2)

    @cached_property
    def resonances_hz(self) -> Real:
        span = min(RESONANCE_DECADES * np.log(10), np.log(self.high_hz / self.low_hz))
        return self.high_hz * np.exp(-np.arange(0, span, 1 / RESONANCE_Q))

    def shapes(self, f_hz: Real) -> dict[str, Shape]:
        x = f_hz[:, None] / self.high_hz
        one, jx, held = np.ones_like(x), 1j * x, np.minimum(x, FURTHEST)
        relaxation, tuned = 1 / (1 + 1j * f_hz[:, None] / self.corners_hz), f_hz[:, None] / self.resonances_hz
        resonance, rises = 1 / (RESONANCE_Q * (1 - tuned**2) + 1j * tuned), _rises(held)
        return {
            "inductance": Shape("ln_z", one),
            "resistance": Shape("conductor", np.hstack([self.low_hz / self.high_hz / jx, jx**-0.5])),
            "z relaxations": Shape("conductor", relaxation),
            "z resonances": Shape("ln_z", resonance),
            "z dispersion": Shape("ln_z", rises),
            "z skin, non-causal": Shape("conductor", x**-0.5),
            "z roughness, non-causal": Shape("conductor", 1 / (1 + (x / ROUGHNESS_KNEES) ** 2)),
            "capacitance": Shape("ln_y", one),
            "loss tangent": Shape("ln_y", -2 / np.pi * np.log(jx)),
            "leakage": Shape("ln_y", self.low_hz / self.high_hz / jx),
            "y relaxations": Shape("ln_y", relaxation),
            "y resonances": Shape("ln_y", resonance),
            "y dispersion": Shape("ln_y", rises[:, 1::2]),
            "radiation": Shape("ln_y", -1j * np.hstack([held**2, held**4, held**10])),
            "y skin, non-causal": Shape("ln_y", x**-0.5),
            "y loss tangent, non-causal": Shape("ln_y", np.log(x)),
            "calibration": Shape("equation 27", 1j * np.hstack([x, x**2])),
        }

    def definitions(self, f_hz: Real, values: dict[str, Real]) -> Complex:
        """How ln Zc may differ, at one deviation, with the definition of Zc. γ says nothing of this."""
        x, radiation = np.minimum(f_hz[:, None] / self.high_hz, FURTHEST), abs(values["radiation"].sum())
        rise = _rises(x) @ values["z dispersion"][:, None]
        # The larger part goes with the rise that was found, and the rest may take another course.
        others = (
            np.hypot(_rises(np.ones((1, 1))) @ values["z dispersion"], radiation)
            / 3
            * _rises(x)[:, [1, 3, 5]]
        )
        return DISPERSION_IN_DOUBT * np.hstack([rise, others, 1j * radiation * x**2])

    def first_guess(self, f_hz: Real, ln_slowness: Complex, y_angle: Real) -> dict[str, Real | float]:
        """The leading shapes, none negative, from ln(γ/jω) and from as much of G/ωC as has been measured."""
        x = f_hz / self.high_hz
        # The loss angles of Z and Y add up to twice that of γ. The tangent of the first is R/ωL.
        tangent = np.tan(np.clip(y_angle - 2 * ln_slowness.imag, -1, 1.55))
        laws = np.column_stack([self.low_hz / f_hz, (2 * x) ** -0.5, np.ones_like(x)])
        weight = np.sqrt(x) / (np.abs(tangent) + 0.01) / (1 + np.abs(tangent))
        parts = np.maximum(np.linalg.lstsq(laws * weight[:, None], tangent * weight)[0], 0)
        # On a narrow sweep the parts are large and nearly cancel, so what remains is held near the loss.
        dc, skin, rest = parts * min(1, 2 * np.abs(tangent).sum() / ((laws @ parts).sum() + 1e-30))
        series = np.abs(1 + dc * self.low_hz / (1j * f_hz) + skin * (1j * x) ** -0.5)
        upper = slice(len(x) // 2, None)
        return {
            "inductance": float(np.median((2 * ln_slowness.real - np.log(series))[upper])),
            "resistance": np.array([dc, skin]),
            "loss tangent": clip(rest - np.median(y_angle[upper]), 0, self.most_tangent),
        }

    def priors(self, guess: dict[str, Real], f_hz: Real, loss_angle: Real) -> list[Prior]:
        """What is expected of the shapes, given their first guess and the loss angle of γ at `f_hz`."""
        dc, skin = guess["resistance"]
        tangent = clip(guess["loss tangent"][0], self.most_tangent / 2, self.most_tangent)
        resistive, conductor = (
            dc * self.low_hz / self.corners_hz,
            skin * np.sqrt(self.high_hz / self.corners_hz),
        )
        # Where the skin effect sets in, it and the DC resistance do not simply add.
        onset = np.minimum(resistive + 3 * conductor**2, conductor)
        onset[len(onset) * 2 // 3 :] = 0
        # The part of `tangent` that is only suspected may just as well be the conductor's.
        either = DIELECTRIC_DEPARTURE * (tangent - guess["loss tangent"][0])
        rough = np.minimum(skin / np.sqrt(ROUGHNESS_KNEES), 1) / 4
        usual = [
            Prior(dict.fromkeys(("inductance", "capacitance", "resistance"), UNBOUNDED)),
            Prior({"loss tangent": self.most_tangent + LEAST_DEPARTURE}),
            Prior({"z relaxations": CONDUCTOR_DEPARTURE * np.minimum(conductor, 1)}, least=0.4, most=2),
            Prior({"z relaxations": CONDUCTOR_DEPARTURE * np.minimum(onset, 1)}, most=2),
            Prior(
                {"y relaxations": DIELECTRIC_DEPARTURE * tangent, "z relaxations": either}, least=0.4, most=1
            ),
            Prior({"leakage": 1e-3}, most=1),
            # These two start wide and shrink if unneeded. Otherwise relaxations grow to imitate them.
            Prior({"z dispersion": DISPERSION}, first=10),
            Prior({"radiation": DISPERSION / 4}, first=10),
            Prior({"calibration": CALIBRATION_ANGLE}, first=4),
            Prior({"y dispersion": LEAST_DEPARTURE}, first=10),
            # A simulator that holds Zc constant puts half of the skin loss into G.
            Prior({f"{side} skin, non-causal": NON_CAUSAL_SHARE * skin + 1e-7 for side in "zy"}, first=10),
            Prior({"z roughness, non-causal": NON_CAUSAL_SHARE * rough + 1e-7}, first=10),
            Prior({"y loss tangent, non-causal": NON_CAUSAL_SHARE * tangent + 1e-7}, first=10),
        ]
        # γ cannot tell whether a feature belongs to Z or to Y, so both get the same freedom where it lies,
        # and only equation 27 and the reflections divide it. Each starts as large as the loss there allows.
        for kind, centres_hz, z_scale in (
            ("relaxations", self.corners_hz, np.sqrt(1 + resistive + conductor)),
            ("resonances", self.resonances_hz, 1.0),
        ):
            places = np.arange(len(centres_hz))
            for place in places[::2]:
                near = LEAST_DEPARTURE * np.exp(-(((places - place) / 2) ** 2))
                loss = np.interp(centres_hz[place], f_hz, loss_angle)
                first = max(FIRST[kind] * loss / LEAST_DEPARTURE, 1)
                least = 1.0 if kind == "relaxations" else 0.1
                usual.append(Prior({f"z {kind}": near * z_scale, f"y {kind}": near}, first, least))
        return usual


FIRST = {"relaxations": 0.5, "resonances": 0.1}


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
    equation_27: Flags

    @classmethod
    def of(cls, shapes: dict[str, Shape]) -> "Curves":
        sizes = [shape.columns.shape[1] for shape in shapes.values()]
        places = np.repeat([get_args(Place).index(shape.place) for shape in shapes.values()], sizes)
        return cls(np.hstack([shape.columns for shape in shapes.values()]), *(places == n for n in range(4)))

    def at(self, rows: slice | Indices) -> "Curves":
        return replace(self, columns=self.columns[rows])

    def evaluate(self, coefficients: Real, sign: int) -> tuple[Complex, Complex]:
        """ln(γ/jω) for `sign` = 1, or ln Zc for −1, and its derivatives by the coefficients."""
        linear = 0.5 * (self.ln_z + sign * self.ln_y)
        series = 1 + self.columns @ (coefficients * self.conductor)
        slopes = self.columns * np.where(self.conductor, 0.5 / series[:, None], linear)
        return 0.5 * np.log(series) + self.columns @ (coefficients * linear), slopes
