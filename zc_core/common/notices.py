"""The two ways in which the library speaks to its user: a refusal and a notice."""

from dataclasses import dataclass
from typing import Literal


class InputError(ValueError):
    """Input that cannot be used. The message names the file or setting, the cause and the remedy."""


@dataclass(frozen=True)
class Notice:
    """Something to know about a result.

    `code` is stable and meant for programs. `message` is plain text and may quote a file name, so it
    must be escaped before it is shown as Markdown or HTML. An `info` reports a repair or a choice;
    a `warning` casts doubt on the result.
    """

    code: str
    message: str
    level: Literal["info", "warning"] = "info"
