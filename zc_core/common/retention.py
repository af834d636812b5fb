"""How much the app keeps for visitors who are away. `zc app` checks this before it starts a server."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, fields

from zc_core.common.notices import InputError


@dataclass(frozen=True)
class Retention:
    """The defaults hold a night, and a class with room to spare."""

    hours: float = 24.0
    visitors: float = 200.0
    mb: float = 500.0

    @classmethod
    def of(cls, environment: Mapping[str, str]) -> "Retention":
        """From ZC_KEEP_HOURS, ZC_KEEP_VISITORS and ZC_KEEP_MB."""
        names = {field.name: f"ZC_KEEP_{field.name.upper()}" for field in fields(cls)}
        return cls(
            **{key: _amount(name, environment[name]) for key, name in names.items() if name in environment}
        )


def _amount(name: str, text: str) -> float:
    try:
        amount = float(text)
    except ValueError:
        amount = math.nan
    if not 0 <= amount < math.inf:
        raise InputError(f"{name} is '{text}'. Set it to a number, 0 or more.")
    return amount
