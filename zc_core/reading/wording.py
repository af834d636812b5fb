"""Pieces that the reader's messages share."""

from collections.abc import Sequence

LISTED_NAMES = 16
# Enough of a faulty line to recognise it by.
QUOTED_CHARACTERS = 40


def printable(text: str) -> str:
    """Keep control characters in a file or its name from reaching a terminal."""
    return "".join(character if character.isprintable() else " " for character in text)


def quote(text: str) -> str:
    ending = "…" if len(text) > QUOTED_CHARACTERS else ""
    return f"'{printable(text[:QUOTED_CHARACTERS]).strip()}{ending}'"


def counted(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'' if number == 1 else 's'}"


def listed(names: Sequence[str]) -> str:
    """`a, b and c`, cut short where there are many."""
    if len(names) > LISTED_NAMES:
        names = [*names[: LISTED_NAMES - 1], f"{len(names) - LISTED_NAMES + 1} more"]
    return " and ".join(filter(None, [", ".join(names[:-1]), *names[-1:]]))
