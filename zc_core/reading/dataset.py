"""What the reader of any format hands on."""

from dataclasses import dataclass
from typing import Literal

from zc_core.common.notices import Notice
from zc_core.reading.balanced import ModalPort
from zc_core.reading.sweep import Sweep

# "assumed": the file names no reference. "unknown": it says that the one it seems to have does not hold.
# "told": the user has given it.
Reference = Literal["stated", "assumed", "unknown", "told"]


@dataclass(frozen=True, eq=False)
class Dataset:
    """One network, in the file's own order and not yet checked."""

    sweep: Sweep
    unit_hz: float | None  # None where the file names no unit, and hertz are assumed
    reference: Reference = "stated"
    modes: tuple[ModalPort, ...] = ()  # for a mixed-mode matrix, what each of its rows stands for
    notices: tuple[Notice, ...] = ()
    label: str = ""  # tells it from the file's other networks
