"""The datasets of Qucs and Qucs-S. scikit-rf has no reader for them."""

import math
import re
from array import array
from dataclasses import replace

import numpy as np

from zc_core.common.arrays import Complex
from zc_core.common.notices import InputError
from zc_core.reading.dataset import Dataset
from zc_core.reading.formats import labels
from zc_core.reading.formats.cells import complex_number, number
from zc_core.reading.formats.sweeps import Variable, networks
from zc_core.reading.formats.text import Text, bare
from zc_core.reading.limits import (
    MAX_ARRAYS,
    MAX_POINTS,
    MAX_VARIABLES,
    check_networks,
    check_points,
    too_long,
)
from zc_core.reading.wording import quote

_TAG = re.compile(r"<(indep|dep)\s+(\S+)([^>]*)>", re.IGNORECASE)
# Its own solver writes S[2,1], ngspice ac.s_2_1 or ac.v(s_2_1), and Xyce S(2,1). The name of the simulation
# may come first, as in sp1.ac.v(s_2_1).
_S_PARAMETER = re.compile(r"((?:\w+[./:])*)(?:v\()?(s(?:[(\[]\d+,\d+[)\]]|_\d+_\d+))\)?", re.IGNORECASE)


def parse(name: str, content: str) -> list[Dataset]:
    text = Text(name, content)
    variables: dict[str, Variable] = {}
    # By the simulation's name and the variables that it sweeps.
    simulations: dict[tuple[str, tuple[str, ...]], dict[labels.Entry, Complex]] = {}
    for line in text:
        if not (tag := _TAG.fullmatch(bare(line))):
            continue
        kind, label, rest = tag[1].lower(), tag[2], tuple(tag[3].split())
        if len(variables) + sum(map(len, simulations.values())) > MAX_ARRAYS or len(rest) > MAX_VARIABLES:
            raise too_long(name)
        if kind == "indep":
            check_points(name, number("".join(rest)) or 0)
            variables[label] = Variable(label, _values(text, MAX_POINTS).real)
        elif (named := _S_PARAMETER.fullmatch(label)) and (found := labels.parameter(named[2])):
            arrays = simulations.setdefault((named[1].rstrip("./:"), rest), {})
            check_networks(name, len(simulations))
            if found[0] in arrays:
                raise text.fault("a second simulation begins here. Save each in a dataset of its own")
            counts = [len(variables[each].values) if each in variables else MAX_POINTS for each in rest]
            arrays[found[0]] = _values(text, math.prod(counts))
    if not simulations:
        raise InputError(f"{name} holds no S-parameters such as S[2,1]. Run an S-parameter simulation.")
    datasets = []
    for (title, swept), arrays in simulations.items():
        if lacking := [label for label in swept if label not in variables]:
            raise InputError(f"{name} lacks the values of {quote(lacking[0])}. Copy or export it again.")
        ports = {port for entry in arrays for port in (entry.row, entry.column)}
        if len(arrays) < len(ports) ** 2 and {entry.column[1] for entry in arrays} != {"1"}:
            raise InputError(
                f"{name} holds {len(arrays)} of the S-parameters of a {len(ports)}-port. Save them all, or "
                "copy the file again if it was cut off."
            )
        # Qucs names the fastest variable first.
        sets = networks(name, [variables[label] for label in reversed(swept)], arrays)
        datasets += [replace(each, label=each.label or title) for each in sets]
    return datasets


def _values(text: Text, most: int) -> Complex:
    values = array("d")
    for line in text:
        cell = bare(line)
        if cell.startswith("</"):
            return np.frombuffer(values).view(complex)
        if not cell:
            continue
        if len(values) >= 2 * most:
            raise text.overrun()
        if (value := complex_number(cell.replace(",", "."))) is None:
            raise text.not_a_number(cell)
        values.extend((value.real, value.imag))
    raise text.cut_off()
