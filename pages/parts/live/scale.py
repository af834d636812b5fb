"""The values that a slider can take."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Scale:
    low: float
    high: float
    step: float
    unit: str = ""
