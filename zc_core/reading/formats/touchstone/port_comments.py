"""The port impedances that field solvers write in a comment after each point."""

import re
from array import array

import numpy as np

from zc_core.common.notices import InputError, Notice
from zc_core.reading.declarations import Declaration, Rank
from zc_core.reading.formats.cells import cells, numbers
from zc_core.reading.limits import MAX_PORTS

# Coupling between ports below this share of their impedance changes nothing that can be measured.
NEGLIGIBLE_COUPLING = 1e-3

_IMPEDANCE = re.compile(r"[\s,;]*port[\s,;]+impedance", re.IGNORECASE)
_DEFINITION = re.compile(r"S-parameter uses the (power|pseudo|traveling) definition")


class PortComments:
    """Collects `! Port Impedance re im re im ...` comments, which may continue on further lines."""

    def __init__(self) -> None:
        self.values = array("d")
        self.blocks = 0
        self.first: list[float] = []  # above the data, where it may be only a remark
        self.definition: str | None = None
        self.continues = False

    def take(self, comment: str, above_data: bool) -> None:
        start = _IMPEDANCE.match(comment)
        if start or self.continues:
            found = cells(comment[start.end() if start else 0 :])
            values = numbers(found)
            self.continues = len(values) == len(found) > 1
            if self.continues and above_data:
                self.first = (values if start else self.first + values)[: 2 * MAX_PORTS**2]
                return
            if self.continues:
                self.values.extend(values)
                self.blocks += bool(start)
                return
        if stated := _DEFINITION.search(comment):
            self.definition = stated[1]

    def impedances(self, name: str, points: int, ports: int) -> tuple[Declaration | None, list[Notice]]:
        """One impedance for each point and port, or None. A terminal solution gives a matrix, not a list."""
        values, blocks = np.array(self.values), self.blocks
        if self.first and blocks in (0, points - 1):
            values, blocks = np.append(self.first, values), blocks + 1
        sizes = (2 * ports * blocks, 2 * ports**2 * blocks)
        # A person's "Port impedance 50 50" is not a solver's list of real and imaginary parts.
        if not blocks or (blocks == 1 and (len(values) not in sizes or np.ptp(values) == 0)):
            return None, []
        where, rank = "the 'Port Impedance' comments", Rank.LISTED if blocks == points else Rank.DECLARED
        if blocks == points and len(values) == ports * blocks:
            return Declaration(where, values.reshape(points, ports) + 0j, rank), []
        if blocks not in (1, points) or len(values) not in sizes:
            raise InputError(
                f"{name}: its 'Port Impedance' comments do not give every port at every frequency. "
                "Export it again, renormalised to 50 Ω."
            )
        z0 = values.view(complex).reshape(blocks, -1)
        notices = []
        if z0.shape[1] != ports:
            matrix = z0.reshape(-1, ports, ports)
            z0 = np.diagonal(matrix, axis1=1, axis2=2)
            if np.any(np.abs(matrix * (1 - np.eye(ports))) > NEGLIGIBLE_COUPLING * np.abs(z0[:, None])):
                message = (
                    f"{name}: its port impedances are coupled, and only each port's own value is used. "
                    "Export it renormalised to 50 Ω for an exact result."
                )
                notices.append(Notice("coupled-port-impedance", message, "warning"))
        return Declaration(where, z0, rank), notices
