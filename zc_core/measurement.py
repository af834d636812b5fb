"""What reading hands to extraction: the lines as two-ports on one frequency grid."""

from dataclasses import dataclass
from typing import Literal

from zc_core.arrays import Complex, Real
from zc_core.notices import Notice

Mode = Literal["differential", "common"]
# The two through paths of a four-port, each from its near port to its far one, counted from 1.
ThroughPaths = tuple[tuple[int, int], tuple[int, int]]


@dataclass(frozen=True, eq=False)
class Measurement:
    """S-parameters of two or more boards, in the order in which they were given.

    `f_hz` rises strictly and lies above zero. `s` is finite, has the shape (boards, frequencies, 2, 2)
    and refers to the one real impedance `reference_ohm`. Where `forward_only` is true, the file held no
    S12 and S22, and they are copies of S21 and S11.
    """

    names: tuple[str, ...]
    f_hz: Real
    s: Complex
    reference_ohm: float
    forward_only: tuple[bool, ...]
    notices: tuple[Notice, ...] = ()
    mode: Mode | None = None  # set where the boards are coupled pairs
