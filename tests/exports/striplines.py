"""Random striplines of known laminate and copper, made with no model of ours.

The fields come from a boundary-element solution, and the laws of loss are written here as textbooks give
them.
"""

from dataclasses import dataclass, replace
from functools import cache

import numpy as np
from scipy.constants import c, mu_0

from tests import boards
from tests.models.test_lines import solved_in_air
from zc_core.exports.material import material_of
from zc_core.models.cross_section import CrossSection

# Width, distance between the planes, and thickness.
SHAPES_M = [
    (0.1e-3, 0.26e-3, 18e-6),
    (0.15e-3, 0.36e-3, 18e-6),
    (0.2e-3, 0.5e-3, 35e-6),
    (0.4e-3, 0.9e-3, 35e-6),
]
FOILS = ("smooth", "Hammerstad", "Huray", "Groisse")
RESISTIVITY_OHM_M = 1.72e-8


@dataclass(frozen=True, eq=False)
class Stripline:
    boards: boards.Boards
    shape: CrossSection
    dk: float  # at 1 GHz, as is Df
    df: float
    rms_m: float


@cache
def _fields(w, b, t):
    planes = [(-5 * b, 5 * b, b / 2, b), (-5 * b, 5 * b, -b, -b / 2)]
    return solved_in_air([(-w / 2, w / 2, -t / 2, t / 2), *planes], panels=30)


def _permittivity(f_hz, dk, df, random):
    """Wideband Debye, a constant loss tangent, or a pole in each decade with strengths 15 % apart."""
    law, strengths = random.integers(3), random.uniform(0.85, 1.15, 9)

    def shape(f):
        if law == 0:
            return np.log((1e13 + 1j * f) / (1e4 + 1j * f))
        if law == 1:
            return (1j * f) ** (-2 * df / np.pi)
        return sum(
            each / (1 + 1j * f / pole) for each, pole in zip(strengths, 10.0 ** np.arange(5, 14), strict=True)
        )

    return dk * (1 - df * (shape(f_hz) - shape(1e9).real) / shape(1e9).imag)


def _roughness(foil, depth_m, rms_m, random):
    """The factor on the skin impedance. Many simulators apply it to the loss alone, which is not causal."""
    radius_m, ratio, causal = random.uniform(0.25e-6, 1e-6), random.uniform(0.3, 2.5), random.integers(2)
    if foil == "Huray" and causal:
        return (1 + 1j) * (1 + 1.5 * ratio / (1 + depth_m / ((1 + 1j) * radius_m)))
    added = {
        "smooth": 0,
        "Hammerstad": 2 / np.pi * np.arctan(1.4 * (rms_m / depth_m) ** 2),
        "Huray": 1.5 * ratio / (1 + depth_m / radius_m + depth_m**2 / (2 * radius_m**2)),
        "Groisse": np.exp(-((depth_m / (2 * rms_m)) ** 1.6)),
    }[foil]
    return 1 + 1j + added * (1 + 1j * causal)


def random_stripline(foil, seed):
    """Two coupons behind scattered launches, with noise. The copper's loss is off by up to 5 %."""
    random = np.random.default_rng([FOILS.index(foil), seed])
    w, b, t = SHAPES_M[random.integers(len(SHAPES_M))]
    dk, df, rms_m = (
        random.uniform(3, 4.4),
        boards.log_uniform(random, 0.002, 0.02),
        random.uniform(0.3e-6, 2e-6),
    )
    f_hz = np.linspace(20e6, random.choice([10e9, 20e9, 26e9]), 500)
    air_ohm, squares = _fields(w, b, t)
    depth_m = np.sqrt(RESISTIVITY_OHM_M / (np.pi * f_hz * mu_0))
    skin = RESISTIVITY_OHM_M / depth_m * squares * random.uniform(0.95, 1.05)
    copper = skin * _roughness(foil, depth_m, rms_m, random)
    dc = RESISTIVITY_OHM_M / (w * t)
    # Three ways in which simulators join the DC resistance to the skin effect.
    joined = (np.hypot(dc, copper.real) + 1j * copper.imag, np.sqrt(dc**2 + copper**2), dc + copper)
    copper = joined[random.integers(3)]
    jk = 2j * np.pi * f_hz / c
    line = boards.from_immittances(copper + jk * air_ohm, jk / air_ohm * _permittivity(f_hz, dk, df, random))

    def launch(f):
        return boards.sma(
            f, *np.array([30e-12, 0.2e-9, 0.1e-12]) * (1 + random.normal(size=3) * [0.005, 0.02, 0.02])
        )

    made = boards.build(f_hz, (0.05, 0.15), line, launch).noisy(boards.log_uniform(random, 1e-4, 1e-3), seed)
    return Stripline(made, CrossSection("stripline", w, b, t), dk, df, rms_m)


def report(seeds=range(1000, 1100)):
    """The figures in docs/models.md."""
    print(
        "copper | Df covered | median half-width | under 25 % | if Df > 0.005 | Dk covered | median "
        "half-width"
    )
    for foil, given_m in [*((foil, None) for foil in FOILS), ("smooth", 0.0)]:
        lines = [random_stripline(foil, seed) for seed in seeds]
        shapes = [replace(line.shape, roughness_m=given_m) for line in lines]
        fits = [
            material_of(line.boards.extract(), shape, 1e9) for line, shape in zip(lines, shapes, strict=True)
        ]
        df, df_u95, dk, dk_u95 = np.array([(fit.df, fit.df_u95, fit.dk, fit.dk_u95) for fit in fits]).T
        df_width = df_u95 / np.maximum(df, 1e-9)
        figures = (
            np.mean(abs(df - [line.df for line in lines]) <= df_u95),
            np.median(df_width),
            np.mean(df_width < 0.25),
            np.mean(df_width[[line.df > 0.005 for line in lines]] < 0.25),
            np.mean(abs(dk - [line.dk for line in lines]) <= dk_u95),
            np.median(dk_u95 / dk),
        )
        print(
            foil if given_m is None else f"{foil}, and said to be",
            *(f"{100 * figure:.3g} %" for figure in figures),
            sep=" | ",
        )


if __name__ == "__main__":
    report()
