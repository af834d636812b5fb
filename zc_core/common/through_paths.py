"""Through paths as people type them. The command needs this before the numerical libraries load."""

import re

from zc_core.common.notices import InputError


def parse_paths(text: str) -> tuple[tuple[int, int], ...]:
    """From `1:3,2:4`, or from `1→3 and 2→4` as the app shows them."""
    path = r"(\d{1,2})\s*(?::|→|->?)\s*(\d{1,2})"
    if not re.fullmatch(rf"\s*{path}((\s*[,;]\s*|\s+and\s+|\s+){path})*\s*", text):
        raise InputError(
            f"'{text}' is not a list of through paths. Write them as in 1:3,2:4, or 1:2 for one."
        )
    return tuple((int(near), int(far)) for near, far in re.findall(path, text))
