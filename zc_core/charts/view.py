"""How a result is shown. Nothing here changes a value."""

import re
from collections.abc import Iterable
from dataclasses import dataclass

from zc_core.common.notices import InputError
from zc_core.common.units import LENGTH_UNITS_M
from zc_core.extraction import Band


@dataclass(frozen=True)
class View:
    log: bool = False
    band_hz: Band | None = None
    at_hz: float | None = None
    nominal_ohm: float | None = None
    length_unit: str = "mm"
    compare: bool = True  # draw the point-by-point result beside the whole-sweep fit
    name: str | None = None  # of the result, if the user gave one
    also_at_hz: tuple[float, ...] = ()  # further frequencies for the summary and the report

    def __post_init__(self) -> None:
        if self.length_unit not in LENGTH_UNITS_M:
            raise InputError(
                f"'{self.length_unit}' is not a unit. Choose one of {', '.join(LENGTH_UNITS_M)}."
            )

    @property
    def per_unit(self) -> str:
        """The length that loss, delay and RLGC are given per, in the same family as the lines' lengths."""
        return {"µm": "mm", "mm": "cm", "cm": "cm", "m": "m", "mil": "in", "in": "in"}[self.length_unit]

    @property
    def per_m(self) -> float:
        return LENGTH_UNITS_M[self.per_unit]

    def restated(self, message: str, names: Iterable[str] = ()) -> str:
        """A message with its metric lengths in the chosen unit. Files' `names` in it stay as they are."""

        def restate(found: re.Match[str]) -> str:
            if found["unit"] in (None, self.length_unit):
                return found[0]
            length = float(found["number"]) * LENGTH_UNITS_M[found["unit"]] / LENGTH_UNITS_M[self.length_unit]
            return f"{float(f'{length:.4g}'):g} {self.length_unit}"

        length = r"(?<![\w.])(?P<number>\d+(?:\.\d+)?(?:e[-+]\d+)?) (?P<unit>[µm]?m)(?![\w/])"
        return re.sub("|".join([*map(re.escape, filter(None, names)), length]), restate, message)
