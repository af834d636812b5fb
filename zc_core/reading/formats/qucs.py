"""The datasets of Qucs and Qucs-S. scikit-rf has no reader for them."""

import math
import re
from array import array

import numpy as np

from zc_core.common.arrays import Complex
from zc_core.common.notices import InputError
from zc_core.reading.dataset import Dataset
from zc_core.reading.formats import labels
from zc_core.reading.formats.cells import number
from zc_core.reading.formats.sweeps import Variable, networks
from zc_core.reading.formats.text import Text, bare
from zc_core.reading.limits import MAX_ARRAYS, MAX_POINTS, MAX_VARIABLES, check_points, too_long
from zc_core.reading.wording import quote

_TAG = re.compile(r"<(indep|dep)\s+(\S+)([^>]*)>", re.IGNORECASE)
# Its own solver writes S[2,1], and ngspice's results come as ac.s_2_1 or ac.v(s_2_1).
_S_PARAMETER = re.compile(r"(?:\w+\.)?(?:v\()?s(?:\[\d+,\d+\]|_\d+_\d+)\)?", re.IGNORECASE)
_COMPLEX = re.compile(r"(.+?)([-+−])[ji](?!nf)(.+)")


def parse(name: str, content: str) -> list[Dataset]:
    text = Text(name, content)
    variables: dict[str, Variable] = {}
    arrays: dict[labels.Entry, Complex] = {}
    swept: list[str] = []
    for line in text:
        if not (tag := _TAG.fullmatch(bare(line))):
            continue
        if len(variables) + len(arrays) > MAX_ARRAYS:
            raise too_long(name)
        kind, label, rest = tag[1].lower(), tag[2], tag[3].split()
        if kind == "indep":
            check_points(name, number("".join(rest)) or 0)
            variables[label] = Variable(label, _values(text, MAX_POINTS).real)
        elif _S_PARAMETER.fullmatch(label) and (found := labels.parameter(label)):
            if found[0] in arrays or (arrays and rest != swept) or len(rest) > MAX_VARIABLES:
                raise text.fault("a second simulation begins here. Save each in a dataset of its own")
            counts = [len(variables[each].values) if each in variables else MAX_POINTS for each in rest]
            arrays[found[0]], swept = _values(text, math.prod(counts)), rest
    if not arrays:
        raise InputError(f"{name} holds no S-parameters such as S[2,1]. Run an S-parameter simulation.")
    if lacking := [label for label in swept if label not in variables]:
        raise InputError(f"{name} lacks the values of {quote(lacking[0])}. Copy or export it again.")
    ports = {port for entry in arrays for port in (entry.row, entry.column)}
    if len(arrays) < len(ports) ** 2:  # a simulator writes them all
        raise text.cut_off()
    # Qucs names the fastest variable first.
    return networks(name, [variables[label] for label in reversed(swept)], arrays)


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
        parts = _COMPLEX.fullmatch(cell)
        for part in (parts[1], parts[2] + parts[3]) if parts else (cell, "0"):
            if (value := number(part.replace(",", "."))) is None:
                raise text.not_a_number(cell)
            values.append(value)
    raise text.cut_off()
