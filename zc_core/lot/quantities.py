"""The quantities by which a lot's coupons are compared, and how each is spread over the lot."""

import math
import statistics
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

from zc_core.charts import View
from zc_core.common.units import format_frequency

Kind = Literal["Zc", "TDR", "Loss", "ε_eff"]
KINDS: tuple[Kind, ...] = ("Zc", "TDR", "Loss", "ε_eff")

# A coupon is odd if its modified z-score, |x − median| / (1.4826 × the median absolute deviation), exceeds
# this customary limit. The factor makes that deviation a standard deviation for a normal distribution.
ODD_SCORE = 3.5
MAD_TO_SIGMA = 1.4826
# Fewer coupons have no typical value to differ from.
LEAST_COUPONS = 5
# Nor is a smaller difference than this odd, however alike the others are.
LEAST_ODD_SHARE = 0.005


@dataclass(frozen=True)
class Quantity:
    """The TDR reading has no frequency."""

    kind: Kind
    f_hz: float | None = None

    def __str__(self) -> str:
        return f"{self.kind} at {format_frequency(self.f_hz)}" if self.f_hz else "TDR reading"

    def unit(self, view: View) -> tuple[str, float]:
        """The unit to show it in, and the factor from SI."""
        return {"Loss": (f"dB/{view.per_unit}", view.per_m), "ε_eff": ("", 1.0)}.get(self.kind, ("Ω", 1.0))

    def title(self, view: View) -> str:
        unit, _ = self.unit(view)
        return f"{self} ({unit})" if unit else str(self)


@dataclass(frozen=True)
class Spread:
    """Of one quantity over the coupons of one design, which share a target and a mode.

    `members` are their places in the lot, and `odd` those of the outliers. The mean and the sample standard
    deviation include these.
    """

    design: str
    members: tuple[int, ...]
    mean: float
    deviation: float
    least: float
    most: float
    odd: frozenset[int]

    @classmethod
    def of(cls, design: str, readings: dict[int, tuple[float, float]]) -> "Spread":
        """From each coupon's value, and the half-width of its interval, which an outlier must exceed too."""
        values = [value for value, _ in readings.values()]
        median, least_odd = statistics.median(values), _least_odd(values)
        odd = (
            place for place, (value, half) in readings.items() if abs(value - median) > max(least_odd, half)
        )
        deviation = statistics.stdev(values) if len(values) > 1 else math.nan
        return cls(
            design,
            tuple(readings),
            statistics.fmean(values),
            deviation,
            min(values),
            max(values),
            frozenset(odd),
        )

    def texts(self, factor: float) -> tuple[str, str, str, str]:
        """The mean, the standard deviation, the least and the most, after a change of unit."""
        mean, least, most = (f"{each * factor:#.4g}" for each in (self.mean, self.least, self.most))
        return (
            mean,
            "" if math.isnan(self.deviation) else f"{self.deviation * factor:#.2g}".rstrip("."),
            least,
            most,
        )


def _least_odd(values: Sequence[float]) -> float:
    if len(values) < LEAST_COUPONS:
        return math.inf
    median = statistics.median(values)
    sigma = MAD_TO_SIGMA * statistics.median(abs(value - median) for value in values)
    return max(ODD_SCORE * sigma, LEAST_ODD_SHARE * abs(median))
