"""The values that a slider can take."""

import math
from dataclasses import dataclass

# A length's slider has from a fifth of this many steps to twice as many.
LENGTH_STEPS = 1000


@dataclass(frozen=True)
class Scale:
    low: float
    high: float
    step: float
    unit: str = ""

    @classmethod
    def of_length(cls, span: float, unit: str) -> "Scale":
        """From zero, in steps of a power of ten."""
        return cls(0.0, span, 10.0 ** math.floor(math.log10(span / LENGTH_STEPS * 5) + 1e-9), unit)
