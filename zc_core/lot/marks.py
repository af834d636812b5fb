"""Which part of a file's path gives its length: the 4 of `1-L5-4`, the 05IN of `AD001-05IN`, or `short`.

One name cannot tell: in `4-L8-4`, each number could be a length of 4 or 8 in. So the paths that are built
alike are judged together, field by field. The length is the field that pairs most of them.
"""

import math
import re
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from zc_core.common.units import LENGTH_UNITS_M, tidy

# A name gives the nominal length, and the user may give the trace's own, without its pads.
NOMINAL_SHARE = 0.1
# A bare number may be anything, so it must agree better: 100 for 4 in, which is 101.6 mm.
BARE_SHARE = 0.03
SEPARATORS = " _-."

_UNITS_M = LENGTH_UNITS_M | {
    spelling: LENGTH_UNITS_M[unit]
    for spelling, unit in {"inches": "in", "inch": "in", "mils": "mil", "um": "µm", "μm": "µm"}.items()
}
# The place of each word among the lengths, from the shortest.
_WORDS = {"thru": 0, "short": 0, "medium": 1, "mid": 1, "long": -1}
_UNIT = rf"[ _-]?(?P<unit>{'|'.join(_UNITS_M)})(?![a-z])"
_FIELD = re.compile(
    rf"(?ai:(?P<whole>\d+)(?:(?P<point>[.,p]|_(?=\d+[ _-]?(?:in|mm|cm)))(?P<decimals>\d+))?(?:{_UNIT})?)"
    rf"|(?:(?<![A-Za-z])|(?<=[a-z])(?=[A-Z]))(?ai:(?P<word>{'|'.join(_WORDS)})(?:line)?)(?![a-z])"
)
_ENDING = re.compile(r"\.[A-Za-z]\w{0,4}$")
# Stands for a field. No path holds it.
_BLANK = "\0"


@dataclass(frozen=True)
class Mark:
    """A file's length, and what is left of its path without it. Files of one `key` form a coupon."""

    length_m: float
    rest: str
    key: str


@dataclass(frozen=True)
class _Field:
    """A number, or a word for a length. It is `explicit` unless it is a bare number.

    `length_m` is the length that it stands for, if any, and `error` is the share by which they differ.
    """

    span: tuple[int, int]
    explicit: bool
    length_m: float | None = None
    error: float = math.inf


def without_ending(path: str) -> str:
    return _ENDING.sub("", path)


def stated_lengths_m(path: str) -> list[float]:
    """Those that the path gives with a unit."""
    return [
        field.length_m for field in _fields(without_ending(path), (), False) if field.length_m is not None
    ]


def find_marks(paths: Sequence[str], lengths_m: Sequence[float]) -> list[list[Mark]]:
    """For each path, the ways to read it: none if it shows no length, and several if that is unclear.

    Without `lengths_m`, only numbers with a unit count, and they give the lengths.
    """
    stems = [without_ending(path) for path in paths]
    numbered = _are_numbered(stems)
    fields = [list(_fields(stem, sorted(lengths_m), numbered)) for stem in stems]
    alike: defaultdict[str, list[int]] = defaultdict(list)
    for index, stem in enumerate(stems):
        alike[_build(stem, fields[index])].append(index)
    marks: list[list[Mark]] = [[] for _ in paths]
    for members in alike.values():
        columns = list(zip(*(fields[index] for index in members), strict=True))
        for places in _length_places([stems[index] for index in members], columns):
            for index in members:
                chosen = [fields[index][place] for place in places]
                if chosen[0].length_m is not None:
                    marks[index].append(_mark(stems[index], chosen, chosen[0].length_m))
    return marks


def _length_places(stems: Sequence[str], columns: Sequence[Sequence[_Field]]) -> list[list[int]]:
    """The fields with the best claim. Two that say the same, as in `4in/A-4in`, are taken together."""
    claims = [_claim(stems, column) for column in columns]
    groups: defaultdict[object, list[int]] = defaultdict(list)
    for place, column in enumerate(columns):
        if any(claims[place]) and claims[place] == max(claims):
            same = tuple(field.length_m for field in column) if column[0].explicit else place
            groups[same].append(place)
    return list(groups.values())


def _claim(stems: Sequence[str], column: Sequence[_Field]) -> tuple[int, ...]:
    """The evidence that a field is the length, the weightiest first."""
    found = [(stem, field) for stem, field in zip(stems, column, strict=True) if field.length_m is not None]
    explicit = sum(field.explicit for _, field in found)
    # Serial numbers from 1 to 10 include a 4 and an 8, and are no lengths for all that.
    if not explicit and 2 * len(found) <= len(column):
        return (0,)
    varies = len({field.length_m for _, field in found}) > 1
    keys = Counter(_key(_pieces(stem, [field])) for stem, field in found)
    paired = sum(count for count in keys.values() if count > 1)
    exact = sum(field.error == 0 for _, field in found)
    unlabelled = sum(not stem[: field.span[0]][-1:].isalpha() for stem, field in found)  # unlike layer L4
    return varies, explicit, paired, len(found), exact, unlabelled


def _are_numbered(stems: Sequence[str]) -> bool:
    """Whether 1_4in and 1_8in come with 2_4in and 2_8in, which shows that 1 and 2 count the coupons."""
    endings: defaultdict[str, set[str]] = defaultdict(set)
    for match in (match for stem in stems for match in _FIELD.finditer(stem) if match["point"] == "_"):
        endings[match["whole"]].add(match["decimals"])
    repeats = Counter(frozenset(each) for each in endings.values() if len(each) > 1)
    return any(count > 1 for count in repeats.values())


def _fields(stem: str, lengths_m: Sequence[float], numbered: bool) -> Iterator[_Field]:
    for match in _FIELD.finditer(stem):
        if match["word"]:
            place = _WORDS[match["word"].lower()]
            fits = len(lengths_m) == 3 if place == 1 else len(lengths_m) > 1
            yield _Field(match.span(), True, lengths_m[place], 0.0) if fits else _Field(match.span(), True)
        elif match["decimals"]:
            yield from _decimal(match, lengths_m, numbered)
        else:
            yield _number(match.span(), match["whole"], match["unit"], lengths_m)


def _decimal(match: re.Match[str], lengths_m: Sequence[float], numbered: bool) -> list[_Field]:
    """`2_5in` is 2.5 in, or coupon 2 at 5 in, and `1.4` is alike. The given lengths decide."""
    whole, unit = match["whole"], match["unit"]
    joined = _number(match.span(), f"{whole}.{match['decimals']}", unit, lengths_m)
    first = _number(match.span("whole"), whole, None, lengths_m)
    second = _number((match.start("decimals"), match.end()), match["decimals"], unit, lengths_m)
    if match["point"] != "_":
        return [joined] if unit or joined.error <= min(first.error, second.error) else [first, second]
    if lengths_m:
        return [joined] if joined.error < second.error else [first, second]
    labelled = re.match(r"0\d", whole) or match.string[: match.start()][-1:].isalpha()  # 01_4in, line2_4in
    return [first, second] if numbered or labelled else [_Field(match.span(), True)]


def _number(span: tuple[int, int], digits: str, unit: str | None, lengths_m: Sequence[float]) -> _Field:
    units_m = [_UNITS_M[unit.lower()]] if unit else LENGTH_UNITS_M.values()
    values_m = [tidy(float(digits) * unit_m) for unit_m in units_m]
    if not lengths_m:
        return _Field(span, True, values_m[0], 0.0) if unit and unit != "M" else _Field(span, False)
    error, length_m = min(
        (round(abs(value_m - length_m) / max(length_m, math.ulp(1)), 9), length_m)
        for value_m in values_m
        for length_m in lengths_m
    )
    near = error <= (NOMINAL_SHARE if unit else BARE_SHARE)
    return _Field(span, bool(unit), length_m, error) if near else _Field(span, bool(unit))


def _pieces(stem: str, fields: Sequence[_Field]) -> list[str]:
    """The text before, between and after the fields, without the separators next to them."""
    edges = [0, *(edge for field in fields for edge in field.span), len(stem)]
    return [stem[start:end].strip(SEPARATORS) for start, end in zip(edges[::2], edges[1::2], strict=True)]


def _build(stem: str, fields: Sequence[_Field]) -> str:
    """How a path is built of words, fields and folders: the same for `AD001-L1-05IN` and `x2_layer3_8`."""
    return re.sub(f"[^/{_BLANK}]+", "a", _BLANK.join(_pieces(stem, fields)))


def _key(pieces: Sequence[str]) -> str:
    """The same for paths that differ only in case, or in their separators."""
    return re.sub(f"[{re.escape(SEPARATORS)}]", "-", _BLANK.join(pieces)).casefold()


def _mark(stem: str, fields: Sequence[_Field], length_m: float) -> Mark:
    pieces = _pieces(stem, fields)
    # The `L` of `A_L4` and the brackets of `A (4in)` go with the length.
    text = re.sub(rf"(?i)((?<![a-z])(l|len|length)=?|[(\[])?{_BLANK}[)\]]?", _BLANK, _BLANK.join(pieces))
    folders = ([word.strip(SEPARATORS) for word in folder.split(_BLANK)] for folder in text.split("/"))
    rest = "/".join(filter(None, ("-".join(filter(None, words)) for words in folders)))
    return Mark(length_m, rest, _key(pieces))
