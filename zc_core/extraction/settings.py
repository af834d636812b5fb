"""What the user decides about an extraction."""

import math
from dataclasses import dataclass
from numbers import Integral
from typing import Literal, get_args

import numpy as np

from zc_core.common.measurement import FrequencyUnit, Mode, ThroughPaths
from zc_core.common.notices import InputError

Method = Literal["broadband", "direct"]
Band = tuple[float, float]

# Wider than any real line, from a chip's interconnect to a drum of cable; beyond it a unit is wrong.
MAX_LENGTH_M = 1e5
# Stands for infinity, which JSON cannot hold.
TOP_HZ = 1e15
CAPACITANCE_RANGE_F_PER_M = (1e-13, 1e-6)


@dataclass(frozen=True)
class Settings:
    """The keyword arguments of `zc_core.extract`, which documents them."""

    lengths_m: tuple[float, ...]
    method: Method = "broadband"
    masks_hz: tuple[Band, ...] = ()
    auto_mask: bool = True
    resonance_hz: Band | None = None
    symmetrise: bool = True
    length_tolerance_m: float = 0.0
    capacitance_f_per_m: float | None = None
    capacitance_at_hz: float = 1e9
    eps_eff_guess: float | None = None
    mode: Mode = "differential"
    through_paths: ThroughPaths | None = None
    lines_off: tuple[int, ...] = ()
    port_impedance_ohm: float | None = None
    frequency_unit: FrequencyUnit | None = None
    reference_ohm: float | None = None
    reference_tolerance_percent: float = 0.0
    no_connectors: bool = False
    columns: tuple[str, ...] | None = None
    later_resonances_hz: tuple[Band | None, ...] = ()

    @property
    def moved_resonances_hz(self) -> dict[int, Band]:
        """The bands that the user has put in place of detected resonances, by their places from 0."""
        bands = (self.resonance_hz, *self.later_resonances_hz)
        return {place: band for place, band in enumerate(bands) if band}

    def __post_init__(self) -> None:
        """Turn lists into tuples, so that settings compare and hash, and refuse what cannot be meant."""
        tidy = {
            "lengths_m": tuple(
                _number(length, "Each length in metres", 0, MAX_LENGTH_M)
                for length in _items(self.lengths_m, "The lengths")
            ),
            "masks_hz": tuple(_band(band) for band in _items(self.masks_hz, "The masks")),
            "length_tolerance_m": _number(
                self.length_tolerance_m, "The length tolerance in metres", 0, MAX_LENGTH_M
            ),
            "capacitance_at_hz": _number(
                self.capacitance_at_hz, "The capacitance's frequency in Hz", 1, 1e14
            ),
            "reference_tolerance_percent": _number(
                self.reference_tolerance_percent, "The reference's tolerance in per cent", 0, 50
            ),
        }
        tidy["later_resonances_hz"] = tuple(
            None if band is None else _band(band)
            for band in _items(self.later_resonances_hz, "The later resonances")
        )
        tidy["lines_off"] = _places(self.lines_off)
        if self.resonance_hz is not None:
            tidy["resonance_hz"] = _band(self.resonance_hz)
        if self.capacitance_f_per_m is not None:
            tidy["capacitance_f_per_m"] = _number(
                self.capacitance_f_per_m, "The capacitance in F/m", *CAPACITANCE_RANGE_F_PER_M
            )
        if self.eps_eff_guess is not None:
            tidy["eps_eff_guess"] = _number(self.eps_eff_guess, "The guess of ε_eff", 0.01, 1e4)
        if self.through_paths is not None:
            tidy["through_paths"] = _through_paths(self.through_paths)
        if self.port_impedance_ohm is not None:
            tidy["port_impedance_ohm"] = _number(
                self.port_impedance_ohm, "The port impedance in Ω", 0.01, 1e5
            )
        if self.reference_ohm is not None:
            tidy["reference_ohm"] = _number(self.reference_ohm, "The reference impedance in Ω", 0.01, 1e5)
        if self.columns is not None:
            tidy["columns"] = _names(self.columns)
        if self.frequency_unit is not None:
            _choice(self.frequency_unit, "frequency unit", get_args(FrequencyUnit))
        for name, value in tidy.items():
            object.__setattr__(self, name, value)
        _choice(self.method, "method", get_args(Method))
        _choice(self.mode, "mode", get_args(Mode))
        _choice(self.auto_mask, "switch auto_mask", (True, False))
        _choice(self.symmetrise, "switch symmetrise", (True, False))
        _choice(self.no_connectors, "switch no_connectors", (True, False))


def _items(values: object, what: str) -> tuple:
    if isinstance(values, str | bytes) or not np.iterable(values):
        raise InputError(f"{what} must be given as a list, not as {values!r}.")
    return tuple(values)


def _number(value: object, what: str, low: float, high: float) -> float:
    try:
        number = float(value)  # type: ignore[arg-type]
    except (TypeError, ValueError, OverflowError):
        number = math.nan
    if not low <= number <= high:
        raise InputError(
            f"{what} must be a number from {low:g} to {high:g}, not {value}. Check it and its unit."
        )
    return number


def _band(band: object) -> Band:
    edges = [
        min(_number(edge, "A mask's edge in Hz", 0, math.inf), TOP_HZ) for edge in _items(band, "A mask")
    ]
    if len(edges) != 2 or edges[0] > edges[1]:
        raise InputError(f"The mask {band} is not a band. Give its lower frequency, then its upper one.")
    return edges[0], edges[1]


def _places(places: object) -> tuple[int, ...]:
    found = _items(places, "The lines that are switched off")
    if not all(
        isinstance(place, Integral) and type(place) is not bool and int(place) >= 0 for place in found
    ):
        raise InputError(f"Lines are switched off by their places, counted from 0, and not by {places!r}.")
    return tuple(sorted(set(map(int, found))))


def _names(columns: object) -> tuple[str, ...]:
    names = _items(columns, "The columns")
    if not names or not all(isinstance(name, str) for name in names):
        raise InputError(f"Each column takes a name, such as 'GHz', 'S11 re' or 'skip', and not {columns!r}.")
    return names


def _through_paths(paths: object) -> ThroughPaths:
    pairs = [_items(path, "A through path") for path in _items(paths, "The through paths")]
    ports = [port for pair in pairs for port in pair]
    whole = all(np.isscalar(port) and port in range(1, 100) for port in ports)
    if {len(pair) for pair in pairs} != {2} or not whole or len(set(ports)) < len(ports):
        raise InputError(
            "The through paths must count the ports from 1 and use each of the ports at most once, as in 1→2 "
            "and 3→4."
        )
    return tuple((int(near), int(far)) for near, far in pairs)


def _choice(value: object, what: str, allowed: tuple) -> None:
    if not np.isscalar(value) or value not in allowed:
        raise InputError(f"The {what} cannot be {value!r}. Choose {' or '.join(map(repr, allowed))}.")
