"""The port impedances that field solvers write in a comment after each point."""

import re
from array import array

import numpy as np

from zc_core.arrays import Complex
from zc_core.notices import InputError, Notice
from zc_core.reading.cells import cells, numbers

# Coupling between ports below this share of their impedance changes nothing that can be measured.
NEGLIGIBLE_COUPLING = 1e-3

_IMPEDANCE = re.compile(r"[\s,;]*port[\s,;]+impedance", re.IGNORECASE)
_DEFINITION = re.compile(r"S-parameter uses the (power|pseudo|traveling) definition")


class PortComments:
    """Collects `! Port Impedance re im re im ...` comments, which may continue on further lines."""

    def __init__(self) -> None:
        self.values = array("d")
        self.blocks = 0
        self.definition: str | None = None
        self.continues = False

    def take(self, comment: str) -> None:
        start = _IMPEDANCE.match(comment)
        if start or self.continues:
            found = cells(comment[start.end() if start else 0 :])
            values = numbers(found)
            self.continues = len(values) == len(found) > 1
            if self.continues:
                self.values.extend(values)
                self.blocks += bool(start)
                return
        if stated := _DEFINITION.search(comment):
            self.definition = stated[1]

    def impedances(self, name: str, points: int, ports: int) -> tuple[Complex, list[Notice]]:
        """One impedance for each point and port. A terminal solution gives a matrix, not a list."""
        sizes = (2 * ports * self.blocks, 2 * ports**2 * self.blocks)
        if self.blocks not in (1, points) or len(self.values) not in sizes:
            raise InputError(
                f"{name}: its 'Port Impedance' comments do not give every port at every frequency. "
                "Export it again, renormalised to 50 Ω."
            )
        z0 = np.array(self.values).view(complex).reshape(self.blocks, -1)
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
        return np.broadcast_to(z0, (points, ports)), notices
