"""The one place that decides which impedance a file's data refer to.

Zc scales with that impedance, so nothing is guessed. The reader of each format hands on what its file
declares. The declarations of the highest rank count, and if they disagree, the user is asked.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from enum import IntEnum
from typing import Literal

import numpy as np

from zc_core.common.arrays import Complex
from zc_core.common.notices import InputError, Notice
from zc_core.reading import remarks
from zc_core.reading.balanced import ModalPort, is_whole, modal_references
from zc_core.reading.references import USUAL_REFERENCE_OHM, describe_reference, single_reference
from zc_core.reading.wording import quote

# Two declarations of one value may be rounded differently.
AGREEMENT = 1e-4
# No analyser has test ports of 100 Ω, so a balanced file that says so may mean its differential ports.
DOUBTFUL_DIFFERENTIAL_OHM = 200.0


class Rank(IntEnum):
    Z0 = 0  # named only "Z0", which is also the usual name of a line's own impedance
    DEFAULT = 1  # what the format prescribes for a file that names none
    DECLARED = 2
    LISTED = 3  # a solver's value for each frequency, which no single figure could express


@dataclass(frozen=True, eq=False)
class Declaration:
    """`z0_ohm` has one row, or one for each point, and one column, or one for each port.

    A `nominal` one is written whether or not it holds, and is void in a file that is not renormalised.
    """

    where: str
    z0_ohm: Complex
    rank: Rank = Rank.DECLARED
    nominal: bool = False
    by_test_port: bool = False  # in a mixed-mode file, in the order of the test ports and not of the rows


@dataclass(frozen=True)
class Reference:
    """How a file's reference is known.

    declared: `words` say where in the file.
    converted: the file holds impedances or admittances, which need no reference.
    assumed: the file declares none, and 50 Ω is taken. `words` quote any text that mentions another.
    unknown: `words` say why. γ holds, and Zc is withheld.
    modal: one mode of a pair at 50 Ω, which may be the mode's reference or that of the test ports.
    stated: the user has given it.
    """

    status: Literal["declared", "converted", "assumed", "unknown", "modal", "stated"]
    words: str = ""

    @property
    def is_open(self) -> bool:
        return self.status in ("assumed", "unknown", "modal")

    def source(self) -> str:
        """Words to follow the value, as in "50 Ω, as you stated"."""
        return {
            "declared": f"as the files state in {self.words}",
            "converted": "to which the files' impedances were converted",
            "assumed": "assumed, since the files declare none",
            "stated": "as you stated",
        }.get(self.status, "since the files leave it open")


def row(values: Sequence[complex]) -> Complex:
    """One value, or one for each port, as a declaration holds them."""
    return np.array([values], complex)


def decide(
    name: str,
    ports: int,
    declared: Sequence[Declaration],
    comments: str,
    modes: Sequence[ModalPort] = (),
    in_ohms: bool = False,
) -> tuple[Complex, Reference, list[Notice]]:
    """The impedance of each row of the matrix, for one point or for all, and how it is known."""
    found = [*declared, *_in_comments(comments, ports)]
    as_solved = not in_ohms and remarks.says_not_renormalised(comments)
    found = [each for each in found if not (as_solved and each.nominal)]
    rank = max((each.rank for each in found), default=None)
    found = [each for each in found if each.rank == rank]
    values = [_for_each_row(name, each, ports, modes) for each in found]
    usual = Declaration("", row([USUAL_REFERENCE_OHM]))
    z0_ohm = values[0] if values else _for_each_row(name, usual, ports, modes)
    if in_ohms:
        return z0_ohm, Reference("converted"), []
    if as_solved and not found:
        cause = "the data are not renormalised, and no port impedances are listed"
        return z0_ohm, Reference("unknown", cause), []
    for other, other_ohm in zip(found[1:], values[1:], strict=True):
        if not np.allclose(z0_ohm, other_ohm, rtol=AGREEMENT, equal_nan=True):
            first, second = (
                f"{each.where} gives {describe_reference(each.z0_ohm)}" for each in (found[0], other)
            )
            notice = Notice("port-impedance-remark", f"{name} declares two different reference impedances.")
            return z0_ohm, Reference("unknown", f"{first}, but {second}"), [notice]
    if rank == Rank.Z0 and varies(z0_ohm):
        cause = f"{found[0].where} may hold the ports' impedance or the line's own"
        return _for_each_row(name, usual, ports, modes), Reference("unknown", cause), []
    if doubt := _doubt_of_modes(z0_ohm, modes):
        return z0_ohm, doubt, []
    if found:
        return z0_ohm, Reference("declared", found[0].where), []
    return z0_ohm, Reference("assumed", remarks.mention(comments)), []


def varies(z0_ohm: Complex) -> bool:
    """Whether it is complex or changes with frequency, as only a computed impedance does."""
    return bool(np.any(z0_ohm != z0_ohm[0].real))


def _for_each_row(name: str, declaration: Declaration, ports: int, modes: Sequence[ModalPort]) -> Complex:
    points, given = declaration.z0_ohm.shape
    if given not in (1, ports):
        raise InputError(
            f"{name} gives {given} reference impedances for a {ports}-port, in {declaration.where}. "
            "Give one for all the ports, or one for each."
        )
    z0_ohm = np.broadcast_to(declaration.z0_ohm, (points, ports))
    return modal_references(z0_ohm, modes, declaration.by_test_port) if modes else z0_ohm


def _in_comments(comments: str, ports: int) -> Iterator[Declaration]:
    """A value that names its port holds for that port if every port has one, and otherwise for all."""
    found = list(remarks.impedances(comments))
    for rank in (Rank.Z0, Rank.DECLARED):
        own = [remark for remark in found if remark.only_z0 == (rank == Rank.Z0)]
        lists = [(remark.line, remark.z0_ohm) for remark in own if not remark.ports]
        named = [
            (*each, remark.line) for remark in own for each in zip(remark.ports, remark.z0_ohm, strict=False)
        ]
        by_port = {port: ohm for port, ohm, _ in named}
        if len(by_port) == ports and all(by_port[port] == ohm for port, ohm, _ in named):
            lines = ", ".join(dict.fromkeys(line for _, _, line in named))
            lists.append((lines, tuple(by_port[port] for port in sorted(by_port))))
        else:
            lists += [(line, (ohm,)) for _, ohm, line in named]
        for line, z0_ohm in lists:
            values = z0_ohm[:1] if len(set(z0_ohm)) == 1 else z0_ohm
            if len(values) in (1, ports):
                yield Declaration(f"the line {quote(line)}", row(values), rank, nominal=rank == Rank.Z0)


def _doubt_of_modes(z0_ohm: Complex, modes: Sequence[ModalPort]) -> Reference | None:
    if not modes:
        return None
    if not is_whole(modes):
        return Reference("modal") if single_reference(z0_ohm) == USUAL_REFERENCE_OHM else None
    if np.all(z0_ohm[:, [port.mode == "d" for port in modes]] == DOUBTFUL_DIFFERENTIAL_OHM):
        cause = "the data are balanced, and their 100 Ω may be that of a port or of a pair"
        return Reference("unknown", cause)
    return None
