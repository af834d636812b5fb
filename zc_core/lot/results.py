"""A measured lot: its one table, the spread of each quantity, and the same in words."""

import math
from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import TYPE_CHECKING, Any

from zc_core.charts import View, with_interval
from zc_core.common.notices import Notice
from zc_core.common.spelling import SPELLINGS
from zc_core.common.units import format_length, length_unit
from zc_core.lot.coupon import Coupon, Lot
from zc_core.lot.finding import Finding, Values
from zc_core.lot.quantities import KINDS, Quantity, Spread
from zc_core.lot.recipe import Recipe
from zc_core.lot.sheet import csv_bytes
from zc_core.reading import counted, listed

if TYPE_CHECKING:
    import pandas as pd

VERDICTS = ("pass", "too close to call", "fail", "error")
_FIELDS = {
    "Zc": ("zc_re_ohm", "zc_u95_ohm"),
    "Loss": ("loss_db_per_m", "loss_u95_db_per_m"),
    "ε_eff": ("eps_eff", "eps_eff_u95"),
}
# Our own symbols, spelled out so that the CSV is plain ASCII unless a name is not.
_PLAIN = str.maketrans(SPELLINGS | {"“": "'", "”": "'"})


@dataclass(frozen=True, eq=False)
class LotResults:
    """`findings` are in the order of the lot's coupons. A coupon goes by its place in that order."""

    lot: Lot
    recipe: Recipe
    findings: Sequence[Finding]

    @cached_property
    def coupons(self) -> list[Coupon]:
        """With the lengths in the order in which they were used."""
        return [
            replace(coupon, lengths_m=finding.lengths_m, basis="folder")
            if finding.lengths_m and coupon.basis == "folder and delays"
            else coupon
            for coupon, finding in zip(self.lot.coupons, self.findings, strict=True)
        ]

    @cached_property
    def view(self) -> View:
        return View(length_unit=length_unit([m for coupon in self.coupons for m in coupon.lengths_m]))

    @cached_property
    def frequencies_hz(self) -> tuple[float, ...]:
        """Where none was asked for, each coupon has chosen its own. The commonest then comes first."""
        chosen = Counter(values.f_hz for finding in self.findings for values in finding.values)
        return self.recipe.at_hz or tuple(f_hz for f_hz, _ in chosen.most_common())

    @cached_property
    def spreads(self) -> dict[Quantity, list[Spread]]:
        """For each quantity that any coupon has, one for each design."""
        quantities = [
            Quantity(kind, f_hz)
            for kind in KINDS
            for f_hz in ((None,) if kind == "TDR" else self.frequencies_hz)
        ]
        return {quantity: found for quantity in quantities if (found := self._spreads_of(quantity))}

    def reading(self, place: int, quantity: Quantity) -> tuple[float, float]:
        """A value in SI and the half-width of its interval, or NaN. The TDR reading is the longest line's."""
        finding = self.findings[place]
        if quantity.kind == "TDR":
            lines = zip(finding.lengths_m, finding.tdr_ohm, strict=True)
            return max((line for line in lines if math.isfinite(line[1])), default=(0, math.nan))[1], 0.0
        found = next((each for each in finding.values if each.f_hz == quantity.f_hz), Values(math.nan))
        value, half = _FIELDS[quantity.kind]
        return getattr(found, value), getattr(found, half)

    def text(self, place: int, quantity: Quantity) -> str:
        """The reading in the quantity's unit, to the digits that its interval warrants."""
        (value, half), (_, factor) = self.reading(place, quantity), quantity.unit(self.view)
        if math.isnan(value):
            return ""
        return f"{value:.1f}" if quantity.kind == "TDR" else with_interval(value * factor, half * factor)

    def odd_in(self, place: int) -> list[Quantity]:
        return self._odd.get(place, [])

    def odd_words(self, place: int, f_hz: float | None = None) -> str:
        """The kinds of quantity in which the coupon is odd, at one frequency or at any."""
        odd = (each.kind for each in self.odd_in(place) if f_hz is None or each.f_hz in (None, f_hz))
        return " ".join(dict.fromkeys(odd))

    def notice_codes(self, place: int) -> list[str]:
        return list(dict.fromkeys(notice.code for notice in self._notices(place)))

    def warnings(self, place: int) -> list[Notice]:
        return [notice for notice in self._notices(place) if notice.level == "warning"]

    def remarks(self, place: int) -> list[str]:
        """What to know of a coupon: why it did not pass, which values it lacks, and its warnings."""
        finding = self.findings[place]
        words = [finding.message * (finding.verdict != "pass"), *(each.remark for each in finding.values)]
        return [*filter(None, words), *(notice.message for notice in self.warnings(place))]

    @cached_property
    def counts(self) -> dict[str, int]:
        found = Counter[str](finding.verdict for finding in self.findings)
        return {verdict: found[verdict] for verdict in VERDICTS}

    def sentence(self) -> str:
        verdicts = [
            counted(count, "error") if verdict == "error" else f"{count:,} {verdict}"
            for verdict, count in self.counts.items()
            if count
        ]
        odd = [coupon.name for place, coupon in enumerate(self.coupons) if self.odd_in(place)]
        return (
            counted(len(self.coupons), "simulated coupon" if self.lot.simulated else "coupon")
            + (f": {listed(verdicts)}." if verdicts else ".")
            + (f" Odd beside the rest: {listed(odd)}." if odd else "")
        )

    def spread_rows(self) -> list[dict[str, str]]:
        heads = ("Mean", "Std dev", "Least", "Most")
        return [
            {
                "Quantity": quantity.title(self.view) + f", {spread.design}" * (len(spreads) > 1),
                "Coupons": f"{len(spread.members):,}",
                **dict(zip(heads, spread.texts(quantity.unit(self.view)[1]), strict=True)),
            }
            for quantity, spreads in self.spreads.items()
            for spread in spreads
        ]

    def rows(self) -> list[dict[str, Any]]:
        """One for each coupon and frequency, in SI units. docs/lot.md explains the columns."""
        asked_hz = self.recipe.at_hz or self.frequencies_hz[:1] or (math.nan,)
        return [
            self._row(place, values)
            for place, finding in enumerate(self.findings)
            for values in finding.values or map(Values, asked_hz)
        ]

    def to_frame(self) -> "pd.DataFrame":
        import pandas as pd

        frame = pd.DataFrame(self.rows())
        frame.attrs["remarks"] = list(self.lot.remarks)
        return frame

    def csv(self) -> bytes:
        rows = [row | {key: row[key].translate(_PLAIN) for key in ("message", "odd")} for row in self.rows()]
        return csv_bytes(list(rows[0]), (row.values() for row in rows))

    @cached_property
    def _odd(self) -> dict[int, list[Quantity]]:
        found = defaultdict(list)
        for quantity, spreads in self.spreads.items():
            for place in (place for spread in spreads for place in spread.odd):
                found[place].append(quantity)
        return found

    def _notices(self, place: int) -> tuple[Notice, ...]:
        return *self.coupons[place].notices, *self.findings[place].notices

    def _row(self, place: int, values: Values) -> dict[str, Any]:
        coupon, finding, numbers = self.coupons[place], self.findings[place], dict(vars(values))
        point_hz, remark = numbers.pop("point_hz"), numbers.pop("remark")
        tdr_ohm = [ohm for ohm in finding.tdr_ohm if math.isfinite(ohm)]
        return {
            "coupon": coupon.name,
            **numbers,
            "tdr_ohm": self.reading(place, Quantity("TDR"))[0],
            "verdict": finding.verdict,
            "notices": " ".join(self.notice_codes(place)),
            "message": f"{finding.message} {remark}".strip(),
            "odd": self.odd_words(place, values.f_hz),
            "target_ohm": coupon.target_ohm or self.recipe.target_ohm or math.nan,
            "tdr_min_ohm": min(tdr_ohm, default=math.nan),
            "tdr_max_ohm": max(tdr_ohm, default=math.nan),
            "point_hz": point_hz,
            "mode": finding.mode or "",
            "files": files_in_words(coupon),
        }

    def _spreads_of(self, quantity: Quantity) -> list[Spread]:
        designs: defaultdict[str, dict[int, tuple[float, float]]] = defaultdict(dict)
        for place, (coupon, finding) in enumerate(zip(self.coupons, self.findings, strict=True)):
            if math.isfinite((reading := self.reading(place, quantity))[0]):
                target_ohm = coupon.target_ohm or self.recipe.target_ohm
                design = f"{f'{target_ohm:g} Ω' if target_ohm else ''} {finding.mode or ''}".strip()
                designs[design or "single-ended"][place] = reading
        return [Spread.of(design, readings) for design, readings in designs.items()]


def files_in_words(coupon: Coupon) -> str:
    """Each with its length, where that is settled."""
    unit, names = length_unit(coupon.lengths_m), [file.name for file in coupon.files]
    lengths = [format_length(length_m, unit) for length_m in coupon.lengths_m]
    if len(lengths) == len(names) and coupon.basis != "folder and delays":
        return " + ".join(f"{name} ({length})" for name, length in zip(names, lengths, strict=True))
    return " + ".join(names) + f" ({listed(lengths)})" * bool(lengths)


def pairing_rows(lot: Lot, results: LotResults | None = None) -> list[dict[str, str]]:
    """The pairing as it is shown. Only `results` can tell the lengths that the delays have settled."""
    return [
        {
            "Coupon": coupon.name,
            "Files": files_in_words(settled),
            "Paired by": "not paired" if coupon.problem else coupon.basis,
        }
        for coupon, settled in zip(lot.coupons, results.coupons if results else lot.coupons, strict=True)
    ]


def filled_columns(rows: Sequence[dict[str, str]]) -> tuple[list[str], list[list[str]]]:
    """The heads and the cells of a table, without the columns that are empty."""
    heads = [head for head in (rows[0] if rows else ()) if any(row[head] for row in rows)]
    return heads, [[row[head] for head in heads] for row in rows]
