"""What the reader of any format hands on."""

from dataclasses import dataclass

from zc_core.common.arrays import Complex, Real
from zc_core.common.notices import Notice
from zc_core.reading.balanced import ModalPort
from zc_core.reading.columns import Table
from zc_core.reading.declarations import Declaration


@dataclass(frozen=True, eq=False)
class Dataset:
    """One network as its file gives it: not yet checked, and with its reference not yet decided."""

    f_hz: Real
    matrices: Complex
    unit_hz: float | None  # None where the file names no unit, and hertz are assumed
    declared: tuple[Declaration, ...] = ()
    comments: str = ""
    parameter: str = "s"  # or z, y, h or g
    in_ohms: bool = False  # for those others: in ohms and siemens, and not divided by the reference
    waves: str = "power"
    modes: tuple[ModalPort, ...] = ()  # for a mixed-mode matrix, what each of its rows stands for
    notices: tuple[Notice, ...] = ()
    label: str = ""  # tells it from the file's other networks
    table: Table | None = None  # set where the user has said which column is what
