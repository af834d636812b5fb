"""A second process, in which a visitor's extraction is done while their page waits for its turn.

Pages run one at a time, and about half of a run is the extraction. A class of thirty would otherwise keep one
core nearly busy, and leave the other idle.
"""

import contextlib
import threading
from collections.abc import Sequence

from zc_core.common.crew import Crew, usable_cores
from zc_core.common.notices import InputError
from zc_core.extraction import Settings
from zc_core.library import Result
from zc_core.pipeline import run
from zc_core.reading import Reading
from zc_core.workspace.turns import LONGEST_TURN_S

_crew, _in_use = Crew(), threading.Lock()


def extracted_elsewhere(readings: Sequence[Reading], settings: Settings) -> Result | None:
    """None if the process is not free in time, or gives no result. The page then extracts as usual."""
    if usable_cores() < 2 or not _in_use.acquire(timeout=LONGEST_TURN_S):
        return None
    try:
        with contextlib.suppress(ChildProcessError):
            return _crew.call(_result, readings, settings)
        return None
    finally:
        _crew.dismiss_when_idle()
        _in_use.release()


def _result(readings: Sequence[Reading], settings: Settings) -> Result | None:
    with contextlib.suppress(InputError):
        return run(readings, settings)
    return None
