"""A second process, in which a visitor's extraction is done while their page waits for its turn.

Pages run one at a time, and about half of a run is the extraction. A class of thirty would otherwise keep one
core nearly busy, and leave the other idle. Where no core is idle, as beside a second server, the process only
slows the page that is running. So it rests once its last few jobs have had to share a core.
"""

import contextlib
import threading
import time
from collections.abc import Sequence
from dataclasses import dataclass

from zc_core.common.crew import Crew, usable_cores
from zc_core.common.notices import InputError
from zc_core.extraction import Settings
from zc_core.library import Result
from zc_core.pipeline import run
from zc_core.reading import Reading
from zc_core.workspace.turns import LONGEST_TURN_S

# A process with a core of its own runs for over 90 % of the time, and one that shares it for 50 %.
LEAST_SHARE = 0.7
# After this long it is tried again, since only a job shows whether a core has come free.
REST_S = 10.0


@dataclass
class CoreShare:
    """Processor time over elapsed time, as a running mean of about four jobs."""

    mean: float = 1.0
    noted_at: float = 0.0

    def note(self, share: float) -> None:
        self.mean += (share - self.mean) / 4
        self.noted_at = time.monotonic()

    def worth_trying(self) -> bool:
        return self.mean >= LEAST_SHARE or time.monotonic() - self.noted_at >= REST_S


_crew, _in_use, _core = Crew(), threading.Lock(), CoreShare()


def extracted_elsewhere(readings: Sequence[Reading], settings: Settings) -> Result | None:
    """None if the process is not free in time, or gives no result. The page then extracts as usual."""
    if usable_cores() < 2 or not _core.worth_trying() or not _in_use.acquire(timeout=LONGEST_TURN_S):
        return None
    try:
        with contextlib.suppress(ChildProcessError):
            result, share = _crew.call(_result_and_share, readings, settings)
            _core.note(share)
            return result
        return None
    finally:
        _crew.dismiss_when_idle()
        _in_use.release()


def _result_and_share(readings: Sequence[Reading], settings: Settings) -> tuple[Result | None, float]:
    result, began_s, used_s = None, time.perf_counter(), time.process_time()
    with contextlib.suppress(InputError):
        result = run(readings, settings)
    return result, (time.process_time() - used_s) / (time.perf_counter() - began_s)
