"""A quasi-TEM line as a sum of smooth shapes. `priors.py` has the size expected of each.

    Z = jωL·(1 + conductor)·exp(ln_z)      Y = jωC·exp(ln_y)      γ = √(ZY)      Zc = √(Z/Y)      (D12)

The leading shapes are a DC resistance, the skin effect and a dielectric of constant loss tangent. Debye
relaxations 1/(1 + jf/fₖ) and Lorentz resonances let Z and Y each depart from those laws and stay causal.
They are expected to be small, but in any part of the sweep the measurement may enlarge them to all of the
loss. That is how one model takes nickel, silicon, ferrite or water, without knowing of any of them.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from zc_core.common.arrays import Complex, Real
from zc_core.common.units import LIGHT_SPEED_M_PER_S
from zc_core.extraction.arithmetic import clip, log_steps
from zc_core.extraction.broadband.line.basis import Shape

# With three a decade, their sum follows a relaxation that lies between two of them to 0.3 %.
RELAXATIONS_PER_DECADE = 3
# Resonances overlap at their half-power points, over the top of the sweep, where the bins can resolve them.
# Both figures are empirical.
RESONANCE_Q = 6.0
RESONANCE_DECADES = 1.7
# A line that disperses or radiates has no unique Zc. The model puts a rise of ε_eff into L. The usual
# formula for a coplanar line puts it into C, but such a line's ε_eff rises by no more than about this share.
MOST_COPLANAR_RISE = 0.04
# On any substrate, the usual definitions of a microstrip's Zc lie up to this share of that rise apart.
LEAST_DEFINITION = 0.4
# Above the points fitted, steep powers of f are held from this multiple of the top, to stay finite.
FURTHEST = 1.3


@dataclass(frozen=True)
class LineModel:
    low_hz: float
    high_hz: float
    most_tangent: float  # the least R/ωL + G/ωC measured, which bounds the dielectric's part
    measured_tangent: float  # as much of G/ωC as equation 27 shows in the upper half of the sweep

    @cached_property
    def corners_hz(self) -> Real:
        """They reach a decade below the sweep, for a leakage that is still strong at its bottom."""
        decades = np.log10(30 * self.high_hz / self.low_hz)
        return log_steps(self.low_hz / 10, 3 * self.high_hz, int(RELAXATIONS_PER_DECADE * decades) + 2)

    @cached_property
    def resonances_hz(self) -> Real:
        span = min(RESONANCE_DECADES * np.log(10), np.log(self.high_hz / self.low_hz))
        return self.high_hz * np.exp(-np.arange(0, span, 1 / RESONANCE_Q))

    def shapes(self, f_hz: Real) -> dict[str, Shape]:
        """Those that are not causal undo the part of L or C that a simulator may have left out."""
        x = f_hz[:, None] / self.high_hz
        one, jx, limited = np.ones_like(x), 1j * x, np.minimum(x, FURTHEST)
        tuned = f_hz[:, None] / self.resonances_hz
        relaxations = 1 / (1 + 1j * f_hz[:, None] / self.corners_hz)
        resonances = 1 / (RESONANCE_Q * (1 - tuned**2) + 1j * tuned)
        # A loss tangent of 1 at every frequency, with the fall of C that Kramers and Kronig then require.
        constant_tangent = -2 / np.pi * np.log(jx)
        rises, radiation = _rises(limited), -1j * limited ** np.array([2, 4, 10])
        return {
            "inductance": Shape("ln_z", one),
            "resistance": Shape("conductor", np.hstack([self.low_hz / self.high_hz / jx, jx**-0.5])),
            "z loss tangent": Shape("ln_z", constant_tangent),
            "z relaxations": Shape("ln_z", relaxations),
            "z resonances": Shape("ln_z", resonances),
            "z dispersion": Shape("ln_z", rises),
            "z radiation": Shape("ln_z", radiation[:, :2]),
            "z skin, non-causal": Shape("conductor", x**-0.5),
            "z loss tangent, non-causal": Shape("ln_z", np.log(x)),
            "capacitance": Shape("ln_y", one),
            "y loss tangent": Shape("ln_y", constant_tangent),
            "y relaxations": Shape("ln_y", relaxations),
            "y resonances": Shape("ln_y", resonances),
            "y dispersion": Shape("ln_y", rises[:, 1::2]),
            "y radiation": Shape("ln_y", radiation),
            "y skin, non-causal": Shape("ln_y", x**-0.5),
            "y loss tangent, non-causal": Shape("ln_y", np.log(x)),
            "calibration": Shape("equation 27", 1j * np.hstack([x, x**2])),
        }

    def definition_errors(self, f_hz: Real, values: dict[str, Real]) -> Complex:
        """How ln Zc may differ, at one deviation, with the definition of Zc. γ says nothing of this.

        Where ln ε_eff rises by r, the model's ln Zc rises by r/2. A coplanar line's falls by as much, and so
        lies r below. A microstrip's, as Zc ∝ (ε_eff − 1)/√ε_eff, lies r/(ε_eff − 1) above. The larger of the
        two distances is taken as two deviations.
        """
        rises, dispersion = _rises(np.minimum(f_hz[:, None] / self.high_hz, FURTHEST)), values["z dispersion"]
        radiation = values["z radiation"].sum() + values["y radiation"].sum()
        top = max(np.hypot(dispersion.sum(), radiation), 1e-12)
        eps_eff = LIGHT_SPEED_M_PER_S**2 * np.exp(values["inductance"] + values["capacitance"]).item()
        microstrip = max(1 / max(eps_eff - 1, 1), LEAST_DEFINITION)
        share = clip(MOST_COPLANAR_RISE / top, microstrip, 1) / 2
        # The larger part goes with the rise that was found, and a third of it may have another shape.
        others = microstrip / 2 * top / 3 * rises[:, 1::2]
        return np.column_stack([share * rises @ dispersion, others]).astype(complex)

    def first_guess(self, f_hz: Real, ln_slowness: Complex, y_angle: Real) -> dict[str, Real | float]:
        """The leading shapes, none negative, from ln(γ/jω) and from as much of G/ωC as has been measured."""
        x = f_hz / self.high_hz
        # The loss angles of Z and Y add up to twice that of γ. The tangent of the first is R/ωL.
        # The limits keep it finite, short of ±π/2.
        tangent = np.tan(np.clip(y_angle - 2 * ln_slowness.imag, -1, 1.55))
        laws = np.column_stack([self.low_hz / f_hz, (2 * x) ** -0.5, np.ones_like(x)])
        # Errors are relative, and count for less at the bottom, where the tangent is large and uncertain.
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


def _rises(x: Real) -> Real:
    """Curves from 0 at DC to 1 at the top of the sweep."""
    knees = np.array([1 / 8, 1 / 4, 1 / 2, 1, 4])
    return np.hstack([x**2 * (1 + knees**2) / (x**2 + knees**2), x**4, x**8])
