"""The comment lines that declare something about the reference impedance.

A declaration fills its line: a name, a value and at most a unit. `Z0 = 75 ohm` is one, and
`Coupon 7 (target Z0 = 65 ohm)` is free text, which never bears on a result.
"""

import re
from collections.abc import Iterator
from typing import NamedTuple

from zc_core.reading.wording import quote

# What an impedance is called, in a comment or at the head of a column.
REFERENCE_NAME = (
    r"port[\W_]{0,3}z[0o]?|z[0o]?[\W_]?ref|"
    r"(?:port[\W_]{1,3})?(?:ref(?:erence)?|system|port|(?:re)?normali[sz](?:ing|ation))[\W_]{0,3}"
    r"(?:imp(?:edances?)?|resistance|z[0o]?)"
)
Z0_NAME = r"z_?[0o₀]"
# As HFSS words it.
NOT_RENORMALISED = "Data is not renormalized"
OHMS = r"(?:ohms?|ω)"
# No declaration is longer, even with 32 ports.
MAX_LINE_CHARACTERS = 1000

_UNIT = rf"(?:\W{{0,3}}(?:in\W)?{OHMS}[)\]]?)?"
_NAMED = re.compile(
    rf"""(?:port\W?(?P<before>\d\d?)\W{{1,3}})?                  # Port 1 ...
    (?: (?P<z0>{Z0_NAME})
      | (?:{REFERENCE_NAME})(?:\W{{1,2}}{Z0_NAME}\)?)?            # Reference impedance (Z0)
      | (?(before)impedance|(?!))                                # Port 1 impedance
    )\.?
    (?: (?:\s?[(\[]|_|\W{{0,2}}port\W?)(?P<after>\d\d?)(?![\d.])[)\]]?  # (1), _1 or port 1
      | (?P<glued>\d)(?=\s*[=:])                                 # Z01 = ...
    )?
    {_UNIT}(?P<gap>[\s=:;,"]+)(?P<values>.+)""",
    re.VERBOSE,
)
_NUMBER = r"\d+\.?\d*(?:[de][-+]?\d+)?"
_VALUE = re.compile(
    rf"""(?:port\W?(?P<port>\d\d?)\s*[:=]\s*)?                   # Port1:
    \(?\+?(?P<ohms>{_NUMBER}(?:\s?[-+]\s?(?:[ij]{_NUMBER}|{_NUMBER}[ij]))?)\)?  # 75, 75+j0 or (75+0j)
    {_UNIT}(?:[\s;,"]+|\.?$)""",
    re.VERBOSE,
)
_SUBJECT = (
    r"(?:(?:note|warning|the|these|all|data|results?|ports?|s\W?parameters?|s\W?matrix"
    r"|is|are|was|were|has|have)\W+)"
)
_NOT_RENORMALISED = re.compile(
    rf"(?im)^[^\w\n]{{0,80}}{_SUBJECT}{{0,5}}(?:"
    r"(?:do\W)?(?:not|non|un|no|without)\W{0,3}(?:been\W+)?"
    r"(?:re-?normali[sz]|normali[sz]\w+(?:[^\w\n]*$|\Wto\W+\d))"
    r"|(?:port\W)?renormali[sz]\w*\W{1,4}(?:off|false|no|none)\b"
    r"|generali[sz]ed\W+s\W?(?:param|matri))"
)
_MENTION = re.compile(rf"(?i)\b(?:{Z0_NAME}|{REFERENCE_NAME})\b[^\d\n]{{1,12}}(?!50(?![.,]?0*[1-9]))\d.*")


class Remark(NamedTuple):
    """`ports` is empty where the values name none. `only_z0` is set where the name is no more than "Z0"."""

    line: str
    z0_ohm: tuple[complex, ...]
    ports: tuple[int, ...]
    only_z0: bool


def impedances(comments: str) -> Iterator[Remark]:
    """Such as `Z0;42,5`, `Z0(1) = 5.0E+01` and `PortZ Port1:75+j0 Port2:75+j0`."""
    for line in dict.fromkeys(comments.splitlines()):
        line = line.lstrip("!#%*/\"' \t\xa0;,").rstrip("\"',; \t\xa0")
        if len(line) > MAX_LINE_CHARACTERS or not (named := _NAMED.fullmatch(line.lower())):
            continue
        text, values = _with_points(named["values"], named["gap"]), []
        while value := _VALUE.match(text):
            values.append(value)
            text = text[value.end() :]
        z0_ohm = tuple(map(_impedance, values))
        own = named["before"] or named["after"] or named["glued"]
        ports = tuple(int(port) for value in values if (port := value["port"] or own))
        if not text and all(ohm.real > 0 for ohm in z0_ohm) and len(ports) in (0, len(values)):
            yield Remark(" ".join(line.split()), z0_ohm, ports, bool(named["z0"]))


def says_not_renormalised(comments: str) -> bool:
    """Whether a solver says that each port refers to the impedance of its own mode."""
    return _NOT_RENORMALISED.search(comments) is not None


def mention(comments: str) -> str:
    """Free text that names an impedance other than 50 Ω, quoted, so that the user can judge it."""
    found = _MENTION.search(comments)
    return quote(found[0]) if found else ""


def _with_points(values: str, gap: str) -> str:
    """In `42,5` the comma is a decimal mark. In `Z0,50,75` and `Z0 = 50,75` it parts two values."""
    in_one_cell = ";" in gap or "\t" in gap or gap.endswith('"')
    between_values = "," in gap or re.search(r"\d,[1-9]\d[05]?(?![\dde])", values)
    if "." in values or (between_values and not in_one_cell):
        return values
    return re.sub(r"(?<=\d),(?=\d)", ".", values)


def _impedance(value: re.Match[str]) -> complex:
    return complex(re.sub(r"[ij](.*)", r"\1j", re.sub(r"\s", "", value["ohms"]).replace("d", "e")))
