"""Arrays over nested sweeps, as CITI files and Qucs datasets hold them."""

import math
from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from zc_core.common.arrays import Complex, Real
from zc_core.common.notices import InputError
from zc_core.reading.dataset import Dataset
from zc_core.reading.formats import labels
from zc_core.reading.formats.matrices import assemble, not_frequency
from zc_core.reading.limits import check_networks
from zc_core.reading.wording import quote


class Variable(NamedTuple):
    name: str
    values: Real


def networks(
    name: str, variables: Sequence[Variable], arrays: Mapping[labels.Entry, Complex]
) -> list[Dataset]:
    """One for each combination of the variables other than frequency. The last variable runs fastest."""
    axes = [labels.axis(variable.name) for variable in variables]
    if "frequency" not in axes:
        swept = next(filter(None, axes), quote(variables[-1].name) if variables else "nothing")
        raise not_frequency(name, swept)
    shape = [len(variable.values) for variable in variables]
    for entry, values in arrays.items():
        if len(values) != math.prod(shape) or not len(values):
            raise InputError(
                f"{name}: {entry} has {len(values):,} values for {math.prod(shape):,} points. "
                "Copy or export the file again."
            )
    place = axes.index("frequency")
    frequency, others = variables[place], [*variables[:place], *variables[place + 1 :]]
    check_networks(name, math.prod(len(other.values) for other in others))
    unit_hz, found = labels.unit_hz(frequency.name) or 1.0, []
    for index in np.ndindex(*(len(other.values) for other in others)):
        at = (*index[:place], slice(None), *index[place:])
        own = {entry: array.reshape(shape)[at] for entry, array in arrays.items()}
        label = ", ".join(
            f"{other.name} = {other.values[i]:g}" for other, i in zip(others, index, strict=True)
        )
        found.append(assemble(name, frequency.values, unit_hz, own, label))
    return found
