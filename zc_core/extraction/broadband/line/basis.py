"""The line model's shapes, set side by side so that all their coefficients form one vector."""

from dataclasses import dataclass, replace
from itertools import pairwise
from typing import Literal

import numpy as np

from zc_core.common.arrays import Complex, Flags, Real
from zc_core.extraction.arithmetic import paired

# Where a shape enters: see `model.py`. The last is an error of equation 27, and no part of the line.
Place = Literal["conductor", "ln_z", "ln_y", "equation 27"]


@dataclass(frozen=True)
class Shape:
    place: Place
    columns: Complex  # (frequencies, coefficients)


@dataclass(frozen=True, eq=False)
class Basis:
    columns: Complex  # (frequencies, coefficients)
    spans: dict[str, slice]  # of each shape's coefficients
    conductor: Flags  # which coefficients enter there, and likewise below
    ln_z: Flags
    ln_y: Flags

    @classmethod
    def of(cls, shapes: dict[str, Shape]) -> "Basis":
        sizes = [shape.columns.shape[1] for shape in shapes.values()]
        ends = pairwise(np.cumsum([0, *sizes]).tolist())
        spans = {name: slice(*pair) for name, pair in zip(shapes, ends, strict=True)}
        places = np.repeat([shape.place for shape in shapes.values()], sizes)
        columns = np.hstack([shape.columns for shape in shapes.values()])
        return cls(columns, spans, places == "conductor", places == "ln_z", places == "ln_y")

    def at(self, rows: slice) -> "Basis":
        return replace(self, columns=self.columns[rows])

    def vector(self, by_shape: dict[str, Real | float]) -> Real:
        """The shapes that are not named get zeros."""
        result = np.zeros(len(self.conductor))
        for name, value in by_shape.items():
            result[self.spans[name]] = value
        return result

    def by_shape(self, vector: Real) -> dict[str, Real]:
        return {name: vector[span] for name, span in self.spans.items()}

    def linearised(self, around: Real, sign: int) -> tuple[Complex, Complex]:
        """ln(γ/jω) for `sign` = 1, or ln Zc for −1, as an offset plus a matrix times the coefficients."""
        matrix = self.columns * (0.5 * (self.ln_z + sign * self.ln_y))
        offset, matrix[:, self.conductor] = self.linearised_conductor(around)
        return offset, matrix

    def linearised_conductor(self, around: Real) -> tuple[Complex, Complex]:
        """Likewise ½·ln(1 + conductor), the one part that is not linear, by its own coefficients.

        It is expanded about the coefficients `around`, or about R = 0 where those make R negative.
        """
        columns = self.columns[:, self.conductor]
        conductor = columns @ around[self.conductor]
        series = paired(1 + conductor.real, np.minimum(conductor.imag, 0))
        return 0.5 * (np.log(series) - 1 + 1 / series), columns * (0.5 / series[:, None])

    @property
    def measured_y(self) -> Complex:
        """The matrix that gives ln(Y/jω) as equation 27 measures it."""
        return self.columns * ~(self.conductor | self.ln_z)
