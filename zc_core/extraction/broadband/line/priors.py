"""How large each shape of the line's model is expected to be. The derivation lists these priors.

Each figure is one standard deviation of a logarithm. The data scale it by (D9), within its `Prior`'s limits.
"""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from zc_core.common.arrays import Real
from zc_core.extraction.arithmetic import clip
from zc_core.extraction.broadband.line.model import LineModel

# Roughness and proximity change the conductor's loss by about this share of itself from corner to corner.
CONDUCTOR_DEPARTURE = 0.5
# The skin effect ends where the current fills the conductor, which is by the frequency at which its impedance
# is this share of ωL. From there down, its law may be all wrong, however well it fits above. Empirical.
FILLED_SHARE = 0.3
# One line between connectors does not measure C, so what looks like the skin effect may be a relaxation of
# the dielectric. That then gets this share of the conductor's freedom. Empirical.
MISTAKEN_SKIN = 0.3
# At least this share of the loss that equation 27 does not put down to G is taken to be the conductor's.
# Empirical.
LEAST_SKIN_SHARE = 0.5
# A laminate's loss tangent wanders by about a sixth of itself, and by this much however small it is.
DIELECTRIC_DEPARTURE = 0.17
LEAST_DEPARTURE = 1e-4
# Simulators often hold Dk constant or leave out the internal inductance. The fit widens this on evidence.
NON_CAUSAL_SHARE = 0.05
# The expected rise of ε_eff by the top of the sweep, which the fit also widens on evidence.
DISPERSION = 4e-3
# Likewise the loss tangent that radiation adds by the top.
RADIATION = 7e-4
# A calibration's load is not quite real. If it reflects Γ, equation 27 is turned by 2Γ, which is no property
# of the line. By the top of the sweep that is −56 dB, and the data may show up to so many times as much.
CALIBRATION_ANGLE, MOST_CALIBRATION = 0.003, 5.0
# Resonances are rarer than relaxations, so less is expected of them. Nickel and ferrite resonate in Z.
# No dielectric does at these frequencies, and only a line's surroundings can put a resonance into Y. The
# share left to Y is empirical.
LEAST_RESONANCE = 1e-5
RESONANCE_IN_Y = 0.6
# A feature cannot absorb more than the line does, whose loss tangent is twice the loss angle of γ. Larger
# ones could only cancel each other.
MOST_FEATURE = 2.0
# Priors that start this many times as wide, and shrink if unneeded. Otherwise relaxations imitate them.
WIDE_START = 10.0
# As deviations of a logarithm: no limit at all, and as good as none.
UNBOUNDED, NOTHING = 100.0, 1e-7


@dataclass(frozen=True)
class Prior:
    """A reason for some coefficients not to be zero. The data scale all its `deviations` by one factor.

    The limits on that factor are empirical.
    """

    deviations: dict[str, Real | float]  # by shape
    first: float = 1.0  # the factor to start from
    least: float = 1.0
    most: float = np.inf


def usual_priors(model: LineModel, guess: dict[str, Real], c_measured: bool) -> list[Prior]:
    """What is expected of copper on a laminate, given the first guess of its losses."""
    skin = max(guess["resistance"][1], LEAST_SKIN_SHARE * (model.most_tangent - model.measured_tangent))
    found = guess["y loss tangent"][0]
    tangent = clip(found, model.most_tangent / 2, model.most_tangent)
    # The DC resistance and the skin effect's impedance at each corner, in units of ωL.
    of_dc = guess["resistance"][0] * model.low_hz / model.corners_hz
    of_skin = skin * np.sqrt(model.high_hz / model.corners_hz)
    conductor = CONDUCTOR_DEPARTURE * of_skin / (np.hypot(1, of_dc) + of_skin)
    filled = np.minimum(of_skin / FILLED_SHARE, 1) ** 4  # which fades within about an octave above that
    # The part of the tangent that is only suspected may just as well be the conductor's.
    dielectric = {"y relaxations": tangent, "z relaxations": tangent - found}
    mistaken = 0.0 if c_measured else MISTAKEN_SKIN
    non_causal_skin = NON_CAUSAL_SHARE * skin + NOTHING
    non_causal_tangent = NON_CAUSAL_SHARE * tangent + NOTHING
    return [
        Prior(dict.fromkeys(("inductance", "capacitance", "resistance"), UNBOUNDED)),
        Prior({"y loss tangent": model.most_tangent + LEAST_DEPARTURE}),
        # Roughness and braid can make R rise almost as f does, and so pass for a part of the dielectric.
        Prior({"z loss tangent": min(DIELECTRIC_DEPARTURE * tangent, skin) + NOTHING}),
        Prior({"z relaxations": conductor, "y relaxations": mistaken * conductor}, least=0.4, most=2),
        Prior({"z relaxations": conductor * filled / CONDUCTOR_DEPARTURE}, most=1),
        Prior({name: DIELECTRIC_DEPARTURE * size for name, size in dielectric.items()}, least=0.4, most=1),
        Prior({"z dispersion": DISPERSION}, WIDE_START),
        Prior({"y dispersion": LEAST_DEPARTURE}, WIDE_START),
        Prior(dict.fromkeys(("z radiation", "y radiation"), RADIATION), WIDE_START),
        # A simulator that holds Zc constant puts half of the skin loss into G.
        Prior(dict.fromkeys(("z skin, non-causal", "y skin, non-causal"), non_causal_skin), WIDE_START),
        Prior({f"{side} loss tangent, non-causal": non_causal_tangent for side in "zy"}, WIDE_START),
        Prior({"calibration": CALIBRATION_ANGLE}, MOST_CALIBRATION, most=MOST_CALIBRATION),
    ]


def feature_priors(model: LineModel, f_hz: Real, loss_angle: Real) -> Iterator[Prior]:
    """One for each stretch of the sweep, which lets the line there be anything that the data ask for.

    γ cannot tell whether a feature belongs to Z or to Y. So one factor frees both, and only equation 27
    and the reflections divide it. Each starts at half of the `loss_angle` that γ has there, at `f_hz`.
    """
    for kind, centres_hz, least, in_y in (
        ("relaxations", model.corners_hz, LEAST_DEPARTURE, 1.0),
        ("resonances", model.resonances_hz, LEAST_RESONANCE, RESONANCE_IN_Y),
    ):
        places, losses = np.arange(len(centres_hz)), np.interp(centres_hz, f_hz, loss_angle)
        for place in places[::2]:  # each reaches to the next one's centre, so that they overlap
            near, loss = least * np.exp(-(((places - place) / 2) ** 2)), max(losses[place], 2 * least)
            deviations = {f"z {kind}": near, f"y {kind}": near * in_y}
            yield Prior(deviations, first=loss / 2 / least, most=MOST_FEATURE * loss / least)
