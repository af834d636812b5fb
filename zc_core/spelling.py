"""Symbols in plain letters, for code pages and file formats that lack them."""

import codecs

# The name of an error handler for `str.encode` and text streams.
SPELL_OUT = "zc-spell-out"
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


def _spell(error: UnicodeError) -> tuple[str, int]:
    if not isinstance(error, UnicodeEncodeError):
        raise error
    lacking = error.object[error.start : error.end]
    plain = "".join(SPELLINGS.get(character, character) for character in lacking)
    return plain.encode("ascii", "backslashreplace").decode(), error.end


codecs.register_error(SPELL_OUT, _spell)
