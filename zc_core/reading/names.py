"""What the names of files say: their order, and the lengths of their lines."""

import re
from collections.abc import Sequence
from itertools import pairwise

from zc_core.common.units import LENGTH_UNITS_M

# A bare number is a length in mm only in this range: below it lie indices, above it years and serials.
BARE_RANGE_MM = (5, 1000)
# Bare numbers closer together than this are counting boards, not measuring them.
BARE_SPACING_MM = 3
# Rounding to picometres makes 200 µm equal 0.0002 m, as it would be typed.
DECIMALS_M = 12

_SPELLINGS = {
    "µm": ("µm", "μm", "um", "u", "micron", "microns"),
    "mm": ("mm",),
    "cm": ("cm",),
    "m": ("m",),
    "mil": ("mil", "mils"),
    "in": ("in", "inch", "inches"),
}
_UNITS_M = {
    spelling: LENGTH_UNITS_M[unit] for unit, spellings in _SPELLINGS.items() for spelling in spellings
}
_EXTENSION = re.compile(r"(\.([syzhg]\d+p|ts|txt|csv|dat|snp|cti|citi|mdf|mdif))+$", re.IGNORECASE)
# The whole part before `_` counts only where it stands alone: 2_5mm is 2.5 mm, but line2_5mm is 5 mm.
_QUANTITY = re.compile(
    r"(?:(?<![a-z\d])(?<!\d[-.])(?P<whole>\d{1,3})_(?=\d{1,2}(?![\d.,p])))?(?<![\d.,])(?P<number>\d{1,6}(?:[.,p]\d+)?)"
    rf"[ _-]?(?P<unit>{'|'.join(sorted(_UNITS_M, key=len, reverse=True))})(?![a-z])",
    re.IGNORECASE,
)
_NUMBER = re.compile(r"(\d+(?:\.\d+)?)")
_LABEL_BEFORE = re.compile(
    r"((?<![a-z\d])\d+[-_.:]|#|(?<![a-z])(s/?n|serial|no|nr|id|rev|v|run|lot|board|sample|test|meas|dut|ch|port|trace|w)"
    r"[-_ .]?)$"
)
_LABEL_AFTER = re.compile(r"[-_.:]\d|[-_ ]?([kmg]?hz|ohms?|dbm?|deg|pts|points|[cgkv](?![a-z])|m(?![a-z]))")


def natural_order(name: str) -> list[str | float]:
    """A key that sorts line2 before line10, and 2.25mm before 2.5mm."""
    pieces = _NUMBER.split(_EXTENSION.sub("", name).casefold())
    return [float(piece) if index % 2 else piece for index, piece in enumerate(pieces)]


def guess_lengths_m(names: Sequence[str]) -> tuple[float | None, ...]:
    """A length for each name, or None where the name does not clearly give one.

    The names are judged together: what they all share, such as a width, is not the length.
    """
    stems = [_EXTENSION.sub("", re.split(r"[/\\]", name)[-1]) for name in names]
    found = [_quantities_m(stem) for stem in stems]
    shared = set.intersection(*found) if len(found) > 1 else set()
    if all(lengths == shared for lengths in found):
        return _bare_lengths_m([stem.lower() for stem in stems])
    return tuple(own.pop() if len(own := lengths - shared) == 1 else None for lengths in found)


def _quantities_m(stem: str) -> set[float]:
    lengths_m = set()
    for match in _QUANTITY.finditer(stem):
        number, whole = re.sub("[,pP]", ".", match["number"]), match["whole"]
        if match["unit"] == "M":  # megahertz
            continue
        if whole and (len(number) == 1 or whole == "0"):
            number = f"{whole}.{number}"
        elif whole:  # 1_25mm is as likely line 1 of 25 mm as 1.25 mm
            continue
        lengths_m.add(round(float(number) * _UNITS_M[match["unit"].lower()], DECIMALS_M))
    return lengths_m


def _bare_lengths_m(stems: Sequence[str]) -> tuple[float | None, ...]:
    """Millimetres, where the names are alike but for one number that looks like a length."""
    unknown = (None,) * len(stems)
    pieces = [_NUMBER.split(stem) for stem in stems]
    if len(stems) < 2 or len({len(parts) for parts in pieces}) > 1:
        return unknown
    differing = [index for index, column in enumerate(zip(*pieces, strict=True)) if len(set(column)) > 1]
    if len(differing) != 1 or differing[0] % 2 == 0:
        return unknown
    index = differing[0]
    before, after = "".join(pieces[0][:index]), "".join(pieces[0][index + 1 :])
    if _LABEL_BEFORE.search(before) or _LABEL_AFTER.match(after):
        return unknown
    lengths_mm = [float(parts[index]) for parts in pieces]
    ordered = sorted(lengths_mm)
    least, most = BARE_RANGE_MM
    spaced = all(high - low >= BARE_SPACING_MM for low, high in pairwise(ordered))
    padded = any(re.match(r"0\d", parts[index]) for parts in pieces) and ordered[-1] < 100
    if padded or not spaced or not all(mm == 0 or least <= mm <= most for mm in ordered):
        return unknown
    return tuple(round(mm * LENGTH_UNITS_M["mm"], DECIMALS_M) for mm in lengths_mm)
