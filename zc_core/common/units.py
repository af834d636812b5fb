"""Lengths and frequencies as people write them."""

import math
import re
from collections.abc import Sequence

from zc_core.common.notices import InputError

LENGTH_UNITS_M = {"µm": 1e-6, "mm": 1e-3, "cm": 1e-2, "m": 1.0, "mil": 25.4e-6, "in": 25.4e-3}
FREQUENCY_UNITS_HZ = {"Hz": 1.0, "kHz": 1e3, "MHz": 1e6, "GHz": 1e9, "THz": 1e12}
DB_PER_NEPER = 20 / math.log(10)
LIGHT_SPEED_M_PER_S = 299_792_458.0

_SPELLINGS = {"um": "µm", "μm": "µm", "inch": "in", "mils": "mil"}
_QUANTITY = re.compile(r"\s*([-+]?(?:\d+\.?\d*|\.\d+)(?:e[-+]?\d+)?)\s*(\S*)\s*", re.IGNORECASE)


def parse_quantity(text: str, units: dict[str, float], what: str) -> float:
    """Read a number with its unit, such as `25mm`, into SI. Only zero may go without a unit."""
    scales = {unit.lower(): scale for unit, scale in units.items()}
    if match := _QUANTITY.fullmatch(text):
        number, unit = float(match[1]), match[2].lower()
        scale = scales.get(_SPELLINGS.get(unit, unit), 0.0 if number == 0 and not unit else None)
        if scale is not None and math.isfinite(number * scale):
            return number * scale
    raise InputError(
        f"'{text}' is not a {what}. Write a number followed by one of {', '.join(filter(None, units))}."
    )


def parse_length(text: str) -> float:
    return parse_quantity(text, LENGTH_UNITS_M, "length")


def parse_frequency(text: str) -> float:
    return parse_quantity(text, FREQUENCY_UNITS_HZ, "frequency")


def tidy(value: float) -> float:
    """Without the last digits, which a change of unit disturbs."""
    return float(f"{value:.12g}")


def frequency_unit(f_hz: float) -> str:
    """The largest unit, up to GHz, in which the frequency is at least 1."""
    return next((unit for unit in ("GHz", "MHz", "kHz") if f_hz >= FREQUENCY_UNITS_HZ[unit]), "Hz")


def length_unit(lengths_m: Sequence[float]) -> str:
    """The unit in which these lengths were most likely drawn."""
    longest_m = max(lengths_m, default=0)
    if longest_m >= 0.025 and all(
        tidy(length_m / LENGTH_UNITS_M["in"] * 4) % 1 == 0 for length_m in lengths_m
    ):
        return "in"
    return "m" if longest_m >= 1 else "µm" if 0 < longest_m < 0.01 else "mm"


def format_frequency(f_hz: float, digits: int = 4) -> str:
    unit = frequency_unit(f_hz)
    return f"{float(f'{f_hz / FREQUENCY_UNITS_HZ[unit]:.{digits}g}'):g} {unit}"


def format_band(low_hz: float, high_hz: float) -> str:
    return f"{format_frequency(low_hz, 3)} to {format_frequency(high_hz, 3)}"


def format_length(length_m: float, unit: str | None = None) -> str:
    unit = unit or ("m" if abs(length_m) >= 1 else "µm" if 0 < abs(length_m) < 1e-3 else "mm")
    return f"{length_m / LENGTH_UNITS_M[unit]:.5g} {unit}"


def format_percent(error: float, most: float = math.inf) -> str:
    """The size of a relative error to two digits, or only that it is over `most`."""
    if most < math.inf and not abs(error) <= most:
        return f"over {100 * most:g} %"
    size = float(f"{100 * abs(error):.2g}")
    return "under 0.01 %" if size < 0.01 else f"{size:,g} %"
