"""A recipe as a visitor types it. The texts are kept as typed, so that a mistake in one loses nothing."""

import re
from collections.abc import Callable
from dataclasses import dataclass
from typing import Literal

from zc_core.common.measurement import Mode
from zc_core.common.notices import InputError
from zc_core.common.units import parse_frequency, parse_length, tidy
from zc_core.extraction import Method, Settings
from zc_core.lot.recipe import Recipe
from zc_core.project import LossLimit

_BETWEEN = re.compile(r"[;:]|,(?!\d)|(?<!\d),|\b(?:and|to)\b")
_QUANTITY = re.compile(r"([-+]?[\d.,]+(?:e[-+]?\d+)?)\s*([^\W\d]*)|(\S+)", re.IGNORECASE)


@dataclass(frozen=True)
class Form:
    lengths: str = ""
    frequencies: str = ""
    target_ohm: float | None = None
    percent: float = 10.0
    judge: Literal["zc", "tdr"] = "zc"
    band: str = ""
    loss_limits: str = ""
    method: Method = "broadband"
    mode: Mode = "differential"
    reference_ohm: float | None = None
    no_connectors: bool = False
    name: str = ""  # of the lot, in place of its zip's

    def recipe(self) -> Recipe:
        """The frequency of each limit on the loss is among the table's, so that the chart can show it."""
        limits = tuple(
            LossLimit.parse(text.strip()) for text in re.split("[;,]", self.loss_limits) if text.strip()
        )
        band_hz = _quantities(self.band, parse_frequency)
        if len(band_hz) not in (0, 2):
            raise InputError(f"'{self.band}' is not a band. Write two frequencies, as in 1 GHz to 10 GHz.")
        settings = Settings(
            _quantities(self.lengths, parse_length),
            self.method,
            mode=self.mode,
            reference_ohm=self.reference_ohm,
            no_connectors=self.no_connectors,
        )
        at_hz = (*_quantities(self.frequencies, parse_frequency), *(tidy(limit.f_hz) for limit in limits))
        band = (band_hz[0], band_hz[1]) if band_hz else None
        return Recipe(settings, at_hz, self.target_ohm, self.percent, band, self.judge, limits)


def _quantities(text: str, parse: Callable[[str], float]) -> tuple[float, ...]:
    """From `4in 8in` or `4, 8 in`: a number without a unit takes the next one's. `4,8 in` is refused."""
    values, unit = [], ""
    for number, own_unit, other in reversed(_QUANTITY.findall(_BETWEEN.sub(" ", text))):
        unit = own_unit or unit
        values.append(tidy(parse(other or f"{number}{unit}")))
    return tuple(reversed(values))
