"""The roughnesses that a line's copper may have, and how likely each is before anything is measured."""

from dataclasses import dataclass, replace

import numpy as np

from zc_core.common.arrays import Complex, Real
from zc_core.models import Geometry, Nodules, hammerstad, huray, skin_depth_m

# From rolled copper to the roughest electrodeposited, in steps of equal ratio.
RMS_HEIGHTS_M = np.geomspace(0.1e-6, 3e-6, 100)
NODULE_RADII_M = np.geomspace(0.15e-6, 1.5e-6, 20)
SURFACE_RATIOS = np.geomspace(0.1, 5, 60)


@dataclass(frozen=True, eq=False)
class Foils:
    """One entry a foil: Hammerstad's rms height, Huray's two parameters, and the prior probability."""

    rms_m: Real
    radius_m: Real
    surface_ratio: Real
    prior: Real

    @classmethod
    def given(cls, rms_m: float) -> "Foils":
        return cls(np.array([rms_m]), np.zeros(1), np.zeros(1), np.ones(1))

    @classmethod
    def unknown(cls) -> "Foils":
        """Smooth copper, Hammerstad's law and Huray's law are taken to be equally likely."""
        kinds = [
            [(0.0, 0.0, 0.0)],
            [(rms_m, 0.0, 0.0) for rms_m in RMS_HEIGHTS_M],
            [(0.0, radius_m, ratio) for radius_m in NODULE_RADII_M for ratio in SURFACE_RATIOS],
        ]
        return cls(*np.array([(*foil, 1 / (3 * len(kind))) for kind in kinds for foil in kind]).T)

    def added_gamma(self, line: Geometry, f_hz: Real) -> Complex:
        """A row a foil: what it adds to the γ of the line with smooth copper.

        Roughness adds Z_s·K to the series impedance Z = γ·Zc, and so multiplies γ by √(1 + Z_s·K/Z).
        """
        if line.resistivity_ohm_m == 0:
            return np.zeros((len(self.prior), len(f_hz)), dtype=complex)
        gamma, zc = line.smooth().constants(f_hz)
        depth_m = skin_depth_m(f_hz, line.resistivity_ohm_m)
        k = hammerstad(self.rms_m[:, None] / depth_m)
        k += huray(self.radius_m[:, None] / depth_m, self.surface_ratio[:, None])
        return gamma * (np.sqrt(1 + line.skin_ohm_per_m(f_hz) * k / (gamma * zc)) - 1)

    def put_on(self, line: Geometry, index: int) -> Geometry:
        radius_m, ratio = float(self.radius_m[index]), float(self.surface_ratio[index])
        nodules = Nodules(radius_m, ratio) if ratio else None
        return replace(line, roughness_m=float(self.rms_m[index]), nodules=nodules)
