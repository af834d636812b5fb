"""Uniform quasi-TEM lines, from three plain figures or from a cross-section.

Each line is a series impedance Z and a shunt admittance Y per metre, with γ = √(ZY) and Zc = γ/Y.
Y is quasi-static, so the dispersion of an open line appears in Z.
"""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np
import skrf
from numpy.typing import ArrayLike

from zc_core.common.arrays import Complex, Real
from zc_core.common.notices import InputError
from zc_core.common.units import DB_PER_NEPER, LIGHT_SPEED_M_PER_S, format_frequency
from zc_core.models.checks import frequencies, require_positive, require_range
from zc_core.models.losses import (
    COPPER_OHM_M,
    MAX_DF,
    MU_0_H_PER_M,
    REFERENCE_RANGE_HZ,
    Nodules,
    conductor_impedance,
    skin_impedance,
    wideband_debye,
)

FREE_SPACE_OHM = MU_0_H_PER_M * LIGHT_SPEED_M_PER_S
# Hammerstad and Jensen state their formulas for these ratios of width to height and up to this Dk.
MICROSTRIP_ASPECT_RANGE = (0.01, 100.0)
MAX_DK = 128.0
# The conformal map of a coplanar line loses its digits on a substrate that is thin beside the strip or,
# without a ground plane, beside the gap.
MAX_COPLANAR_ASPECT = 15.0
MAX_GAP_ASPECT = 8.0
# The thickness correction of a coplanar line is of first order: it may not close more of the gap than this.
MAX_GAP_CLOSED = 0.7
# scikit-rf warns where the skin depth nears the strip's thickness. Only its field solution is used here,
# so it is given a conductor that never gets there.
_IDEAL_OHM_M = 1e-40
# The step of a derivative with respect to the walls' position, as a share of the strip's thickness.
_RECESSION = 1e-5
# scikit-rf divides by Dk − 1, which is zero for a line in air.
_ABOVE_AIR = 1e-12


def _constants(series: Complex, shunt: Complex) -> tuple[Complex, Complex]:
    # Z and Y lie in the first quadrant, so their own roots stay clear of the branch cut that ZY touches.
    gamma = np.sqrt(series / 1j) * np.sqrt(shunt / 1j) * 1j
    return gamma, gamma / shunt


@dataclass(frozen=True)
class PlainLine:
    """A line that has exactly this Re Zc, ε_eff = (βc/ω)² and loss at `at_hz`.

    `conductor_share` of that loss is skin effect and the rest dielectric. Below `skin_onset_hz` the
    resistance levels off at its DC value.
    """

    zc_ohm: float = 50.0
    eps_eff: float = 3.3
    loss_db_per_m: float = 3.0
    at_hz: float = 1e9
    conductor_share: float = 0.3
    skin_onset_hz: float = 5e6

    def __post_init__(self) -> None:
        require_positive("line's impedance", self.zc_ohm, "Ω")
        require_range("effective permittivity", self.eps_eff, 1)
        require_range("loss", self.loss_db_per_m, 0, unit="dB/m")
        require_range("reference frequency", self.at_hz, *REFERENCE_RANGE_HZ, unit="Hz")
        require_range("conductor's share of the loss", self.conductor_share, 0, 1)
        require_range("onset of the skin effect", self.skin_onset_hz, 0, unit="Hz")
        series, shunt = self._at_reference()
        if shunt.real > MAX_DF * shunt.imag or series.real >= series.imag:
            raise InputError(
                f"A loss of {self.loss_db_per_m:g} dB/m at {format_frequency(self.at_hz)} is more than a "
                "line on an insulating substrate can have. Lower it, or state it at a higher frequency."
            )

    def constants(self, f_hz: ArrayLike) -> tuple[Complex, Complex]:
        """γ per metre and Zc in ohms."""
        f = frequencies(f_hz)
        series, shunt = self._at_reference()
        skin_there = np.sqrt(self.skin_onset_hz + 2j * self.at_hz)
        scale = max(series.real, 0) / skin_there.real
        external = 1j * (series.imag - scale * skin_there.imag) * f / self.at_hz
        dielectric = wideband_debye(f, 1.0, shunt.real / shunt.imag, self.at_hz)
        return _constants(
            scale * np.sqrt(self.skin_onset_hz + 2j * f) + external,
            1j * shunt.imag * f / self.at_hz * dielectric,
        )

    def calculator_zc_ohm(self, f_hz: ArrayLike) -> Real:
        """The nominal impedance, at every frequency."""
        return np.full(frequencies(f_hz).shape, float(self.zc_ohm))

    def _at_reference(self) -> tuple[complex, complex]:
        alpha = self.loss_db_per_m / DB_PER_NEPER
        beta = 2 * math.pi * self.at_hz * math.sqrt(self.eps_eff) / LIGHT_SPEED_M_PER_S
        zc_angle = math.atan2(alpha, beta) * (1 - 2 * self.conductor_share)
        zc = self.zc_ohm * complex(1, math.tan(zc_angle))
        return complex(alpha, beta) * zc, complex(alpha, beta) / zc


class _Fields(NamedTuple):
    """What a cross-section's closed forms give for perfect conductors."""

    air_ohm: float  # the impedance with the dielectric taken away
    eps_static: Complex
    eps_dispersed: Complex
    calculator_ohm: Complex
    squares_per_m: float  # resistance per metre over surface resistance


@dataclass(frozen=True, kw_only=True)
class Geometry(ABC):
    """A line given by its cross-section. `dk` and `df` hold at `at_hz`.

    The copper is rough by Hammerstad's law, with the rms height `roughness_m`, or by Huray's, with `nodules`.
    """

    dk: float = 4.4
    df: float = 0.02
    at_hz: float = 1e9
    resistivity_ohm_m: float = COPPER_OHM_M
    roughness_m: float = 0.0
    nodules: Nodules | None = None

    def __post_init__(self) -> None:
        require_range("dielectric constant Dk", self.dk, 1, MAX_DK)
        require_range("loss tangent Df", self.df, 0, MAX_DF)
        require_range("reference frequency", self.at_hz, *REFERENCE_RANGE_HZ, unit="Hz")
        require_range("resistivity", self.resistivity_ohm_m, 0, unit="Ω·m")
        require_range("roughness", self.roughness_m, 0, unit="m")
        self._check_shape()

    def constants(self, f_hz: ArrayLike) -> tuple[Complex, Complex]:
        """γ per metre and Zc in ohms."""
        f = frequencies(f_hz)
        fields = self._solve(f)
        jk = 2j * np.pi * f / LIGHT_SPEED_M_PER_S
        external = jk * fields.air_ohm * fields.eps_dispersed / fields.eps_static
        internal = conductor_impedance(
            f,
            self.resistivity_ohm_m,
            self.conductor_area_m2,
            fields.squares_per_m,
            self.roughness_m,
            self.nodules,
        )
        # The dispersion formulas are curve fits: they must not be allowed to supply power.
        series = internal + np.maximum(external.real, 0) + 1j * external.imag
        return _constants(series, jk * fields.eps_static / fields.air_ohm)

    def calculator_zc_ohm(self, f_hz: ArrayLike) -> Real:
        """Zc as a line calculator gives it: real, with perfect conductors and its own dispersion law."""
        return self._solve(frequencies(f_hz)).calculator_ohm.real

    def smooth(self) -> "Geometry":
        """The same line with smooth copper."""
        return replace(self, roughness_m=0.0, nodules=None)

    def skin_ohm_per_m(self, f_hz: ArrayLike) -> Complex:
        """The impedance Z_s that the conductors would have if they were smooth and thick."""
        f = frequencies(f_hz)
        return skin_impedance(f, self.resistivity_ohm_m, self._solve(f).squares_per_m)

    @property
    @abstractmethod
    def size_m(self) -> float:
        """The largest distance that the fields span across the line."""

    @property
    @abstractmethod
    def conductor_area_m2(self) -> float:
        """Cross-section of the signal conductor. The return path is taken to have no DC resistance."""

    @property
    @abstractmethod
    def conductor_depth_m(self) -> float:
        """The dimension that the skin depth must be small against."""

    @abstractmethod
    def _check_shape(self) -> None: ...

    @abstractmethod
    def _fields(self, f_hz: Real, eps: Complex) -> _Fields: ...

    def _solve(self, f_hz: Real) -> _Fields:
        rising, order = np.unique(f_hz, return_inverse=True)  # scikit-rf wants rising frequencies
        with np.errstate(all="ignore"):
            air, static, dispersed, calculator, squares = self._fields(
                rising, wideband_debye(rising, self.dk, self.df, self.at_hz)
            )
        if not np.all(np.isfinite(air * squares * static * dispersed)):
            raise InputError(
                "The closed forms have no solution for this cross-section. Check its dimensions and units."
            )
        return _Fields(air, static[order], dispersed[order], calculator[order], squares)


@dataclass(frozen=True, kw_only=True)
class _Strip(Geometry):
    """A flat conductor on or in a substrate."""

    width_m: float
    height_m: float
    thickness_m: float = 35e-6

    @property
    def size_m(self) -> float:
        return max(self.width_m, self.height_m)

    @property
    def conductor_area_m2(self) -> float:
        return self.width_m * self.thickness_m

    @property
    def conductor_depth_m(self) -> float:
        return self.thickness_m

    def _check_shape(self) -> None:
        require_positive("strip's width", self.width_m, "m")
        require_positive("substrate's height", self.height_m, "m")
        require_positive("strip's thickness", self.thickness_m, "m")
        if self.thickness_m >= min(self.width_m, self.height_m):
            raise InputError(
                "The strip is at least as thick as it is wide or as the substrate is high, and the closed "
                "forms need a flat one. Check the units: 1 oz copper is 35 µm thick."
            )

    def _by_incremental_inductance(
        self, air_ohm: Callable[[float, float, float], float]
    ) -> tuple[float, float]:
        """The impedance in air, and R/Rs by Wheeler's rule: R = (Rs/μ)·dL/dn as every wall recedes by n."""
        w, h, t = self.width_m, self.height_m, self.thickness_m
        n = _RECESSION * min(t, h - t)
        rise_ohm = air_ohm(w - 2 * n, h + 2 * n, t - 2 * n) - air_ohm(w, h, t)
        return air_ohm(w, h, t), rise_ohm / (n * FREE_SPACE_OHM)

    def _medium(self, f_hz: Real, eps: Complex) -> dict[str, Any]:
        """The arguments that scikit-rf's microstrip and coplanar media share."""
        return {
            "frequency": skrf.Frequency.from_f(f_hz, unit="Hz"),
            "w": self.width_m,
            "h": self.height_m,
            "t": self.thickness_m,
            "ep_r": eps.real + _ABOVE_AIR,
            "tand": -eps.imag / eps.real,
            "diel": "frequencyinvariant",
            "rho": _IDEAL_OHM_M,
        }


@dataclass(frozen=True, kw_only=True)
class Microstrip(_Strip):
    """A bare strip over a ground plane, by scikit-rf's `MLine` (Hammerstad–Jensen, Kirschning–Jansen)."""

    def _check_shape(self) -> None:
        super()._check_shape()
        require_range("ratio of width to height", self.width_m / self.height_m, *MICROSTRIP_ASPECT_RANGE)

    def _fields(self, f_hz: Real, eps: Complex) -> _Fields:
        medium = skrf.media.MLine(**self._medium(f_hz, eps))

        def air_ohm(w: float, h: float, t: float) -> float:
            return medium.analyse_quasi_static(1.0, w, h, t, medium.model)[0]

        # scikit-rf's own conductor loss ignores the strip's thickness, and overstates it on narrow traces.
        in_air, squares = self._by_incremental_inductance(air_ohm)
        return _Fields(in_air, medium.ep_reff, medium.ep_reff_f, medium.z0_characteristic, squares)


@dataclass(frozen=True, kw_only=True)
class Coplanar(_Strip):
    """A strip between two wide grounds, over a third if `grounded`, by scikit-rf's `CPW` (Ghione–Naldi)."""

    gap_m: float
    grounded: bool = True

    @property
    def size_m(self) -> float:
        return max(self.width_m + 2 * self.gap_m, self.height_m if self.grounded else 0)

    def _check_shape(self) -> None:
        super()._check_shape()
        require_positive("gap", self.gap_m, "m")
        require_range("ratio of width to height", self.width_m / self.height_m, 0, MAX_COPLANAR_ASPECT)
        if not self.grounded:
            require_range("ratio of gap to height", self.gap_m / self.height_m, 0, MAX_GAP_ASPECT)
        t = self.thickness_m
        widening_m = 1.25 * t / math.pi * (1 + math.log(4 * math.pi * self.width_m / t))
        if widening_m > MAX_GAP_CLOSED * self.gap_m:
            raise InputError(
                "The gap is too narrow beside the strip's thickness for the closed forms. Check the units, "
                f"or give a gap of more than {widening_m / MAX_GAP_CLOSED * 1e6:.3g} µm."
            )

    def _fields(self, f_hz: Real, eps: Complex) -> _Fields:
        from scipy.special import ellipk

        medium = skrf.media.CPW(**self._medium(f_hz, eps), s=self.gap_m, has_metal_backside=self.grounded)
        air_ohm = (medium.zl_eff[0] * np.sqrt(medium.ep_reff[0])).real
        # Owyang and Wu's conductor loss. scikit-rf 2.3 has it too, but passes k to `ellipk` in place of k².
        a, b = self.width_m / 2, self.width_m / 2 + self.gap_m
        k = a / b
        sharpness = 8 * math.pi * (1 - k) / (self.thickness_m * (1 + k))
        edges = sum((math.pi + math.log(sharpness * x)) / x for x in (a, b))
        squares = edges / (8 * ellipk(k**2) ** 2 * (1 - k**2))
        return _Fields(air_ohm, medium.ep_reff, medium.ep_reff_f, medium.z0_characteristic, squares)


@dataclass(frozen=True, kw_only=True)
class Stripline(_Strip):
    """A strip midway between two ground planes that are `height_m` apart, by Wheeler's formula of 1978."""

    def _fields(self, f_hz: Real, eps: Complex) -> _Fields:
        air_ohm, squares = self._by_incremental_inductance(self._air_ohm)
        return _Fields(air_ohm, eps, eps, air_ohm / np.sqrt(eps), squares)

    @staticmethod
    def _air_ohm(w: float, b: float, t: float) -> float:
        x = t / b
        m = 6 * (1 - x) / (3 - x)
        fringe = (x / (2 - x)) ** 2 + (0.0796 * x / (w / b + 1.1 * x)) ** m
        widened = w + t / math.pi * (1 - math.log(fringe) / 2)
        u = 8 * (b - t) / (math.pi * widened)
        return FREE_SPACE_OHM / (4 * math.pi) * math.log(1 + u / 2 * (u + math.sqrt(u**2 + 6.27)))


@dataclass(frozen=True, kw_only=True)
class Coax(Geometry):
    """A solid round wire in a solid shield, whose inside diameter is `outer_diameter_m`."""

    inner_diameter_m: float
    outer_diameter_m: float

    @property
    def size_m(self) -> float:
        return self.outer_diameter_m

    @property
    def conductor_area_m2(self) -> float:
        return math.pi * self.inner_diameter_m**2 / 4

    @property
    def conductor_depth_m(self) -> float:
        return self.inner_diameter_m / 2

    def _check_shape(self) -> None:
        require_positive("inner diameter", self.inner_diameter_m, "m")
        require_positive("outer diameter", self.outer_diameter_m, "m")
        if self.outer_diameter_m <= self.inner_diameter_m:
            raise InputError(
                "The outer diameter is not larger than the inner one. Give the wire's diameter as the inner "
                "and the dielectric's as the outer."
            )

    def _fields(self, f_hz: Real, eps: Complex) -> _Fields:
        air_ohm = FREE_SPACE_OHM / (2 * math.pi) * math.log(self.outer_diameter_m / self.inner_diameter_m)
        squares = (1 / self.inner_diameter_m + 1 / self.outer_diameter_m) / math.pi
        return _Fields(air_ohm, eps, eps, air_ohm / np.sqrt(eps), squares)


Line = PlainLine | Geometry
