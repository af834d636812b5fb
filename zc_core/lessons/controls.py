"""What a step lets the reader change, and how each value is spelt in a link.

A control's `name` and its unit are public: they are in links that people have saved.
Each `read` raises ValueError for a text that it cannot take, and `expected` says what it can.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

# By the controls' names, in the units that the controls show.
Values = Mapping[str, Any]


@dataclass(frozen=True, kw_only=True)
class _Labelled:
    name: str
    label: str
    help: str


@dataclass(frozen=True, kw_only=True)
class _Scale(_Labelled):
    low: float
    high: float
    step: float
    unit: str
    empty: str = ""  # what a span shows where its ends meet

    def _notch(self, text: str) -> float:
        """The nearest value that the slider can stand at."""
        number = float(text)
        if not self.low <= number <= self.high:
            raise ValueError(text)
        return round(float(self.low + round((number - self.low) / self.step) * self.step), 9)


@dataclass(frozen=True, kw_only=True)
class Slider(_Scale):
    default: float

    @property
    def expected(self) -> str:
        return f"a number from {self.low:g} to {self.high:g}"

    def read(self, text: str) -> float:
        return self._notch(text)

    def write(self, value: float) -> str:
        return f"{value:g}"


@dataclass(frozen=True, kw_only=True)
class Span(_Scale):
    """Two values, neither of them negative, on one slider."""

    default: tuple[float, float]

    @property
    def expected(self) -> str:
        return f"two numbers from {self.low:g} to {self.high:g}, the lower first, joined by a hyphen"

    def read(self, text: str) -> tuple[float, float]:
        lower, upper = map(self._notch, text.split("-"))
        if lower > upper:
            raise ValueError(text)
        return lower, upper

    def write(self, value: tuple[float, float]) -> str:
        return f"{value[0]:g}-{value[1]:g}"


@dataclass(frozen=True, kw_only=True)
class Choice(_Labelled):
    options: Mapping[str, str]  # each value, and its label
    default: str

    @property
    def expected(self) -> str:
        return f"one of {', '.join(self.options)}"

    def read(self, text: str) -> str:
        if text not in self.options:
            raise ValueError(text)
        return text

    def write(self, value: str) -> str:
        return value


Control = Slider | Span | Choice
