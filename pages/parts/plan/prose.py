"""Sentences that are full of figures."""

import re

from pages.parts.text import plain

_BEFORE_UNIT = re.compile(r"(?<=\d) (?=[%Ω]|(?:[kMG]?Hz|[µmc]?m|mil|dB)\b)")


def unbroken(text: str) -> str:
    """With no line break between a number and its unit."""
    return _BEFORE_UNIT.sub("\N{NO-BREAK SPACE}", text)


def prose(text: str) -> str:
    return unbroken(plain(text))
