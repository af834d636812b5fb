"""What the name of a column or an array says: which parameter, and which part of it."""

import re
from typing import NamedTuple

from zc_core.common.units import FREQUENCY_UNITS_HZ

_UNITS_HZ = {unit.lower(): scale for unit, scale in FREQUENCY_UNITS_HZ.items()}
_PREFIXES = "|".join(f"(?<={word})" for word in ("re|im|db", "mag|ang|arg|abs|deg", "real|imag", "phase"))
# S21, Sdd21, S2_1, S2,1, S[2,1], S[2][1], S(2,1) and St(out,in), also glued to a part as in ReS21.
_PARAMETER = re.compile(
    rf"(?:(?<![a-z])|{_PREFIXES})(?P<kind>[syz])t?(?P<modes>[dcs]{{2}})?[ _]?"
    r"(?:[(\[{]\s*([\w:.+-]{1,40})\s*(?:[,; ]|\]\[)\s*([\w:.+-]{1,40})\s*[)\]}]"
    r"|(\d{1,2})[_,](\d{1,2})(?!\d)|[(\[{]?(\d)(\d)(?!\d))"
)
_PORT_IMPEDANCE = re.compile(r"(?:portz|z0|zref)[\W_]*(\d{0,2})\W*(?:ohms?|ω)?\W*")
_NAMED_MODE = re.compile(r"(diff|comm)[a-z]*_?(\d+)")
# The first that matches counts: "Magnitude (dB)" is in decibels, and "Phase (rad)" in radians.
_PARTS = {
    "rad": {"rad", "radian", "radians"},
    "deg": {"deg", "degree", "degrees", "°", "grad"},
    "angle": {"ang", "angle", "phase", "arg", "pha", "phs", "ph", "phi", "cang", "∠"},
    "re": {"re", "real", "r"},
    "im": {"im", "imag", "imaginary", "i"},
    "db": {"db", "log", "logmag", "logm", "mlog", "dbmag", "magdb"},
    "linear": {"lin", "linear", "linmag", "linm", "mlin", "u"},
    "size": {"mag", "magnitude", "abs", "amplitude", "amp", "modulus", "|"},
}
_SPELLING = "|".join(word for words in _PARTS.values() for word in sorted(words) if len(word) > 1)
_GLUED = re.compile(f"({_SPELLING})({_SPELLING})")
# Quantities that analysers derive from a parameter and name after it, and stored traces.
_DERIVED = {"z", "y", "ohm", "ohms", "impedance", "admittance", "delay", "swr", "vswr", "mem", "memory"}
_FREQUENCY_WORDS = {
    "f",
    "freq",
    "frequency",
    "frequencies",
    "acfrequency",
    "frequenz",
    "fréquence",
    "frecuencia",
}
_OTHER_AXES = {"time": "time", "t": "time", "distance": "distance", "power": "power", "pwr": "power"}


class Entry(NamedTuple):
    """`kind` is s, y or z, or "port" for a port's impedance. A port is a mode (d, c, s) and a name."""

    kind: str
    row: tuple[str, str]
    column: tuple[str, str]

    def __str__(self) -> str:
        (a, i), (b, j) = self.row, self.column
        return f"{self.kind.upper()}{'' if a + b == 'ss' else a + b}({i},{j})"


def parameter(label: str) -> tuple[Entry, str] | None:
    """The entry and its part, which is empty where the label names none."""
    label = label.lower().strip()
    if port := _PORT_IMPEDANCE.fullmatch(label):
        return Entry("port", ("s", port[1]), ("s", port[1])), ""
    if not (matches := list(_PARAMETER.finditer(label))):
        return None
    match = matches[-1]  # a trace's own name comes before what it shows
    words = set(_words(f"{label[: match.start()]} {label[match.end() :]}"))
    words |= {half for word in words if (glued := _GLUED.fullmatch(word)) for half in glued.groups()}
    if match["kind"] == "s" and words & _DERIVED:
        return None
    names = [name for name in match.groups()[2:] if name]
    row, column = (_port(mode, name) for mode, name in zip(match["modes"] or "ss", names, strict=True))
    part = next((part for part, spellings in _PARTS.items() if words & spellings), "")
    return Entry(match["kind"], row, column), part


def names_parameter(label: str) -> bool:
    """Also true for what is derived from one."""
    return _PARAMETER.search(label.lower()) is not None


def axis(label: str) -> str | None:
    """What is swept, such as "frequency" or "time", or None for a label that is not an axis."""
    words = _words(label.lower())
    if not words or len(words) > 4 or names_parameter(label):
        return None
    if _FREQUENCY_WORDS.intersection(words) or re.fullmatch(
        r"(f|freq|frequency|stimulus)?[kmgt]?hz", "".join(words)
    ):
        return "frequency"
    return _OTHER_AXES.get(words[0])


def unit_hz(label: str) -> float | None:
    found = re.search(r"([kmgt]?hz)(?![a-z])", label.lower())
    return _UNITS_HZ[found[1]] if found else None


def _words(text: str) -> list[str]:
    return re.findall(r"[^\W\d_]+|[°∠|]", text)


def _port(mode: str, name: str) -> tuple[str, str]:
    named = _NAMED_MODE.fullmatch(name)
    return (named[1][0], named[2]) if named else (mode, name)
