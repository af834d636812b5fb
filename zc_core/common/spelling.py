"""Text for code pages and file formats that have no symbols."""

import codecs
import re
import textwrap
from decimal import ROUND_CEILING, Context

# The name of an error handler for `str.encode` and text streams.
SPELL_OUT = "zc-spell-out"
# Old Touchstone and SPICE readers have short line buffers.
COMMENT_WIDTH = 100
SPELLINGS = {
    "Ω": "ohm",
    "α": "alpha",
    "β": "beta",
    "γ": "gamma",
    "ε": "eps",
    "λ": "lambda",
    "π": "pi",
    "ω": "omega",
    "Γ": "Gamma",
    "Δ": "delta ",
    "µ": "u",
    "μ": "u",
    "±": "+/-",
    "−": "-",
    "–": "-",
    "×": "x",
    "·": "*",
    "√": "sqrt",
    "→": "->",
    "≈": "~",
    "≤": "<=",
    "≥": ">=",
    "°": " deg",
    "…": "...",
}


def spelled(text: str, encoding: str = "ascii") -> str:
    """The text as it comes out in that encoding. What has no spelling becomes an escape such as \\xe9."""
    return text.encode(encoding, SPELL_OUT).decode(encoding)


def comment_lines(text: str) -> list[str]:
    """Anyone's text as short lines of printable ASCII."""
    return textwrap.wrap(
        re.sub(r"[^!-~]+", " ", spelled(text)).strip(), COMMENT_WIDTH, break_on_hyphens=False
    )


def rounded_up(error: float) -> str:
    """Two digits that are never less than the error."""
    return f"{float(Context(prec=2, rounding=ROUND_CEILING).create_decimal(float(error))):g}"


def _spell(error: UnicodeError) -> tuple[str, int]:
    if not isinstance(error, UnicodeEncodeError):
        raise error
    lacking = error.object[error.start : error.end]
    plain = "".join(SPELLINGS.get(character, character) for character in lacking)
    return plain.encode("ascii", "backslashreplace").decode(), error.end


codecs.register_error(SPELL_OUT, _spell)
