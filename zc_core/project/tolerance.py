"""What a line is asked to meet, such as 50 Ω ± 10 %."""

import math
from dataclasses import dataclass
from typing import Literal

import numpy as np

from zc_core.common.notices import InputError
from zc_core.extraction import Band, Estimate

# Skin resistance lifts Re Zc by as much as it lowers Im Zc. No target is meant for more than this share.
RESISTIVE_SHARE = 0.02


@dataclass(frozen=True)
class Tolerance:
    """Without a band, the target holds over the trusted sweep, less the start where resistance lifts Zc."""

    target_ohm: float
    percent: float = 10.0
    band_hz: Band | None = None
    judge: Literal["zc", "tdr"] = "zc"  # or each board's TDR reading, as a board shop does

    def __post_init__(self) -> None:
        if not 0 < self.target_ohm < math.inf:
            raise InputError(f"The target cannot be {self.target_ohm:g} Ω. Give an impedance above zero.")
        if not 0 < self.percent < 100:
            raise InputError(f"The tolerance cannot be {self.percent:g} %. Give a share between 0 and 100 %.")
        if self.judge not in ("zc", "tdr"):
            raise InputError(f"A target cannot be judged by {self.judge!r}. Choose 'zc' or 'tdr'.")
        if self.band_hz and not 0 <= self.band_hz[0] <= self.band_hz[1] < math.inf:
            raise InputError(
                "The target's band runs backwards. Give its lower frequency, then its upper one."
            )

    def band_over(self, line: Estimate) -> Band:
        trusted = line.trusted if line.trusted.any() else np.ones(len(line.f_hz), bool)
        f_hz, zc_ohm = line.f_hz[trusted], line.zc_ohm[trusted]
        settled_hz = f_hz[-zc_ohm.imag < RESISTIVE_SHARE * zc_ohm.real]
        low_hz = settled_hz[0] if settled_hz.size and settled_hz[0] < f_hz[-1] / 2 else f_hz[0]
        return self.band_hz or (low_hz, f_hz[-1])

    @property
    def limits_ohm(self) -> tuple[float, float]:
        return self.target_ohm * (1 - self.percent / 100), self.target_ohm * (1 + self.percent / 100)
