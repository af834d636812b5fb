"""Sentences that are full of figures."""

import re

from pages.parts.text import plain

_BEFORE_UNIT = re.compile(r"(?<=\d) (?=%|(?:[kMG]?Hz|[µmc]?m|mil|dB)\b)")


def prose(text: str) -> str:
    """As `plain`, and no line breaks between a number and its unit."""
    return _BEFORE_UNIT.sub("\N{NO-BREAK SPACE}", plain(text))
