"""The text of a flag to its value in SI."""

import argparse
import re
from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING, TypeVar

from zc_core.common.notices import InputError
from zc_core.common.through_paths import parse_paths
from zc_core.common.units import parse_frequency, parse_length, parse_quantity

if TYPE_CHECKING:
    from zc_core.project import LossLimit

T = TypeVar("T")
CAPACITANCE_UNITS_F_PER_M = {
    "pF/m": 1e-12,
    "pF/cm": 1e-10,
    "pF/in": 1e-12 / 0.0254,
    "fF/mm": 1e-12,
    "F/m": 1.0,
}


def flag(parse: Callable[[str], T]) -> Callable[[str], T]:
    """argparse keeps the message of this one exception only."""

    def checked(text: str) -> T:
        try:
            return parse(text)
        except InputError as error:
            raise argparse.ArgumentTypeError(str(error)) from None

    return checked


@flag
def band(text: str) -> tuple[float, float]:
    low, colon, high = text.partition(":")
    if not colon or parse_frequency(low) > parse_frequency(high):
        raise InputError(f"'{text}' is not a band. Write the lower frequency first, as in 1.8GHz:2.2GHz.")
    return parse_frequency(low), parse_frequency(high)


@flag
def frequency_unit(text: str) -> str:
    units = {unit.lower(): unit for unit in ("Hz", "kHz", "MHz", "GHz")}
    if text.lower() not in units:
        raise InputError(f"'{text}' is not a unit of frequency. Choose one of {', '.join(units.values())}.")
    return units[text.lower()]


@flag
def frequency(text: str) -> float:
    if (f_hz := parse_frequency(text)) <= 0:
        raise InputError(f"'{text}' is not above zero. Give a frequency such as 1GHz.")
    return f_hz


def frequencies(text: str) -> tuple[float, ...]:
    return tuple(map(frequency, text.split(",")))


def with_frequencies_joined(arguments: Sequence[str]) -> list[str]:
    """`--at 4GHz 8GHz` as `--at 4GHz,8GHz`. argparse's own lists would swallow the files that may follow."""
    joined: list[str] = []
    for argument in arguments:
        if joined[-2:-1] == ["--at"] and re.fullmatch(
            r"[\d.][\d.eE+-]*\s*[kMGT]?Hz", argument, re.IGNORECASE
        ):
            joined[-1] += f",{argument}"
        else:
            joined.append(argument)
    return joined


@flag
def loss_limit(text: str) -> "LossLimit":
    from zc_core.project import LossLimit  # with NumPy, for which --help does not wait

    return LossLimit.parse(text)


length = flag(parse_length)
paths = flag(parse_paths)
capacitance = flag(lambda text: parse_quantity(text, CAPACITANCE_UNITS_F_PER_M, "capacitance per length"))
ohms = flag(lambda text: parse_quantity(text, {"ohm": 1.0, "Ω": 1.0, "": 1.0}, "target impedance"))
port_ohms = flag(lambda text: parse_quantity(text, {"ohm": 1.0, "Ω": 1.0, "": 1.0}, "port impedance"))
percent = flag(lambda text: parse_quantity(text, {"%": 1.0, "": 1.0}, "tolerance"))
