"""A quasi-TEM line as a sum of smooth shapes, each with the size that it may be expected to have.

    Z = jωL·(1 + conductor)·exp(ln_z)        Y = jωC·exp(ln_y)        γ = √(ZY)        Zc = √(Z/Y)

The leading shapes are a DC resistance, the skin effect and a dielectric of constant loss tangent. Debye
relaxations 1/(1 + jf/fₖ) and Lorentz resonances let Z and Y each depart from those laws and stay causal.
They are expected to be small, but the measurement may enlarge them without limit, in any part of the sweep.
That is how one model takes nickel, silicon, ferrite or water, without knowing of any of them.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from zc_core.common.arrays import Complex, Real
from zc_core.extraction.arithmetic import clip, log_steps
from zc_core.extraction.broadband.basis import Shape

# With three a decade, their sum follows a relaxation that lies between two of them to 0.3 %.
RELAXATIONS_PER_DECADE = 3
# Resonances overlap at their half-power points, over the top of the sweep, where the bins can resolve them.
RESONANCE_Q = 6.0
RESONANCE_DECADES = 1.7
# They are rarer than relaxations, so less is expected of them. Nickel and ferrite resonate in Z. No
# dielectric does at these frequencies, and only a line's surroundings can put a resonance into Y.
LEAST_RESONANCE = 0.1
RESONANCE_IN_Y = 0.6
# Roughness and proximity change the conductor's loss by about this share of itself from corner to corner.
CONDUCTOR_DEPARTURE = 0.5
# At least this share of the loss that equation 27 does not put down to G is taken to be the conductor's.
LEAST_SKIN_SHARE = 0.5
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
# Likewise the loss tangent that radiation adds by the top, and that leakage adds at the bottom.
RADIATION = 7e-4
LEAKAGE = 1e-3
# A line that disperses or radiates has no unique Zc. For a microstrip the usual definitions differ by about
# the first share of the rise in ε_eff and in the loss tangent. Those for a coplanar line put all of the rise
# into C, which is three times the second share. Its rise is a few per cent, which sets the limit.
DISPERSION_IN_DOUBT = 0.2
COPLANAR_IN_DOUBT, MOST_COPLANAR_DOUBT = 0.35, 0.012
# A calibration's load is not quite real. If it reflects Γ, equation 27 is turned by 2Γ, which is no property
# of the line. By the top of the sweep that is −56 dB, and the data may show up to so many times as much.
CALIBRATION_ANGLE, MOST_CALIBRATION = 0.003, 5.0
# Above the points fitted, steep powers of f are held from this multiple of the top, to stay finite.
FURTHEST = 1.3
# Priors that start this many times as wide, and shrink if unneeded. Otherwise relaxations imitate them.
OFFERED = 10.0
# As deviations of a logarithm: no limit at all, and as good as none.
UNBOUNDED, NOTHING = 100.0, 1e-7


@dataclass(frozen=True)
class Prior:
    """A reason for some coefficients not to be zero. The data scale all its `deviations` by one factor."""

    deviations: dict[str, Real | float]  # by shape
    first: float = 1.0  # the factor to start from
    least: float = 1.0
    most: float = np.inf


@dataclass(frozen=True)
class LineModel:
    low_hz: float
    high_hz: float
    most_tangent: float  # the least R/ωL + G/ωC measured, which bounds the dielectric's part
    measured_tangent: float  # as much of G/ωC as equation 27 shows in the upper half of the sweep

    @cached_property
    def corners_hz(self) -> Real:
        decades = np.log10(30 * self.high_hz / self.low_hz)
        return log_steps(self.low_hz / 10, 3 * self.high_hz, int(RELAXATIONS_PER_DECADE * decades) + 2)

    @cached_property
    def resonances_hz(self) -> Real:
        span = min(RESONANCE_DECADES * np.log(10), np.log(self.high_hz / self.low_hz))
        return self.high_hz * np.exp(-np.arange(0, span, 1 / RESONANCE_Q))

    def shapes(self, f_hz: Real) -> dict[str, Shape]:
        x = f_hz[:, None] / self.high_hz
        one, jx, held = np.ones_like(x), 1j * x, np.minimum(x, FURTHEST)
        tuned = f_hz[:, None] / self.resonances_hz
        relaxations = 1 / (1 + 1j * f_hz[:, None] / self.corners_hz)
        resonances = 1 / (RESONANCE_Q * (1 - tuned**2) + 1j * tuned)
        # A loss tangent of 1 at every frequency, with the fall of C that Kramers and Kronig then require.
        constant_tangent = -2 / np.pi * np.log(jx)
        rises, radiation = _rises(held), -1j * held ** np.array([2, 4, 10])
        return {
            "inductance": Shape("ln_z", one),
            "resistance": Shape("conductor", np.hstack([self.low_hz / self.high_hz / jx, jx**-0.5])),
            "z loss tangent": Shape("ln_z", constant_tangent),
            "z relaxations": Shape("ln_z", relaxations),
            "z resonances": Shape("ln_z", resonances),
            "z dispersion": Shape("ln_z", rises),
            "z radiation": Shape("ln_z", radiation[:, :2]),
            "z skin, non-causal": Shape("conductor", x**-0.5),
            "z roughness, non-causal": Shape("conductor", 1 / (1 + (x / ROUGHNESS_KNEES) ** 2)),
            "z loss tangent, non-causal": Shape("ln_z", np.log(x)),
            "capacitance": Shape("ln_y", one),
            "leakage": Shape("ln_y", self.low_hz / self.high_hz / jx),
            "y loss tangent": Shape("ln_y", constant_tangent),
            "y relaxations": Shape("ln_y", relaxations),
            "y resonances": Shape("ln_y", resonances),
            "y dispersion": Shape("ln_y", rises[:, 1::2]),
            "y radiation": Shape("ln_y", radiation),
            "y skin, non-causal": Shape("ln_y", x**-0.5),
            "y loss tangent, non-causal": Shape("ln_y", np.log(x)),
            "calibration": Shape("equation 27", 1j * np.hstack([x, x**2])),
        }

    def definitions(self, f_hz: Real, values: dict[str, Real]) -> Complex:
        """How ln Zc may differ, at one deviation, with the definition of Zc. γ says nothing of this."""
        rises, dispersion = _rises(np.minimum(f_hz[:, None] / self.high_hz, FURTHEST)), values["z dispersion"]
        radiation = values["z radiation"].sum() + values["y radiation"].sum()
        top = np.hypot(dispersion.sum(), radiation) + NOTHING
        share = clip(MOST_COPLANAR_DOUBT / top, DISPERSION_IN_DOUBT, COPLANAR_IN_DOUBT)
        # The larger part goes with the rise that was found, and a third of it may take another course.
        others = DISPERSION_IN_DOUBT * top / 3 * rises[:, 1::2]
        return np.column_stack([share * rises @ dispersion, others]).astype(complex)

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
            "y loss tangent": clip(rest + self.measured_tangent, 0, self.most_tangent),
        }

    def usual_priors(self, guess: dict[str, Real]) -> list[Prior]:
        """What is expected of copper on a laminate, given the first guess of its losses."""
        skin = max(guess["resistance"][1], LEAST_SKIN_SHARE * (self.most_tangent - self.measured_tangent))
        found = guess["y loss tangent"][0]
        tangent = clip(found, self.most_tangent / 2, self.most_tangent)
        # The DC resistance and the skin effect's impedance at each corner, and about |Z|, in units of ωL.
        of_dc = guess["resistance"][0] * self.low_hz / self.corners_hz
        of_skin = skin * np.sqrt(self.high_hz / self.corners_hz)
        whole = np.hypot(1, of_dc) + of_skin
        # Where the skin effect sets in, it and the DC resistance do not simply add.
        onset = np.minimum(of_dc + 3 * of_skin**2, of_skin)
        onset[len(onset) * 2 // 3 :] = 0
        # The part of the tangent that is only suspected may just as well be the conductor's.
        dielectric = {"y relaxations": tangent, "z relaxations": tangent - found}
        non_causal_skin = NON_CAUSAL_SHARE * skin + NOTHING
        non_causal_tangent = NON_CAUSAL_SHARE * tangent + NOTHING
        non_causal_rough = NON_CAUSAL_SHARE * np.minimum(skin / np.sqrt(ROUGHNESS_KNEES), 1)
        return [
            Prior(dict.fromkeys(("inductance", "capacitance", "resistance"), UNBOUNDED)),
            Prior({"y loss tangent": self.most_tangent + LEAST_DEPARTURE}),
            # Roughness and braid can make R rise almost as f does, and so pass for a part of the dielectric.
            Prior({"z loss tangent": min(DIELECTRIC_DEPARTURE * tangent, skin) + NOTHING}),
            Prior({"z relaxations": CONDUCTOR_DEPARTURE * of_skin / whole}, least=0.4, most=2),
            Prior({"z relaxations": CONDUCTOR_DEPARTURE * onset / whole}, most=2),
            Prior(
                {name: DIELECTRIC_DEPARTURE * size for name, size in dielectric.items()}, least=0.4, most=1
            ),
            Prior({"leakage": LEAKAGE}, most=1),
            Prior({"z dispersion": DISPERSION}, OFFERED),
            Prior({"y dispersion": LEAST_DEPARTURE}, OFFERED),
            Prior(dict.fromkeys(("z radiation", "y radiation"), RADIATION), OFFERED),
            # A simulator that holds Zc constant puts half of the skin loss into G.
            Prior(dict.fromkeys(("z skin, non-causal", "y skin, non-causal"), non_causal_skin), OFFERED),
            Prior({"z roughness, non-causal": non_causal_rough / len(ROUGHNESS_KNEES) + NOTHING}, OFFERED),
            Prior({f"{side} loss tangent, non-causal": non_causal_tangent for side in "zy"}, OFFERED),
            Prior({"calibration": CALIBRATION_ANGLE}, MOST_CALIBRATION, most=MOST_CALIBRATION),
        ]

    def feature_priors(self, f_hz: Real, loss_angle: Real) -> Iterator[Prior]:
        """One for each stretch of the sweep, which lets the line there be anything that the data ask for.

        γ cannot tell whether a feature belongs to Z or to Y. So one factor frees both, and only equation 27
        and the reflections divide it. Each starts as large as the `loss_angle` of γ at `f_hz` allows.
        """
        for kind, centres_hz, in_z, in_y, share_of_loss in (
            ("relaxations", self.corners_hz, 1.0, 1.0, 0.5),
            ("resonances", self.resonances_hz, LEAST_RESONANCE, LEAST_RESONANCE * RESONANCE_IN_Y, 1.0),
        ):
            places, losses = np.arange(len(centres_hz)), np.interp(centres_hz, f_hz, loss_angle)
            for place in places[::2]:
                near = LEAST_DEPARTURE * np.exp(-(((places - place) / 2) ** 2))
                first = max(share_of_loss * losses[place] / LEAST_DEPARTURE, 1)
                yield Prior({f"z {kind}": near * in_z, f"y {kind}": near * in_y}, first)


def _rises(x: Real) -> Real:
    """Curves from 0 at DC to 1 at the top of the sweep."""
    knees = np.array([1 / 8, 1 / 4, 1 / 2, 1, 4])
    return np.hstack([x**2 * (1 + knees**2) / (x**2 + knees**2), x**4, x**8])
