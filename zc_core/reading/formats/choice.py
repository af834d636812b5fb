"""Which format a text is in. Its content decides."""

import re
from collections.abc import Callable
from dataclasses import replace

from zc_core.common.notices import InputError
from zc_core.reading.dataset import Dataset
from zc_core.reading.decoding import decode
from zc_core.reading.formats import citi, mdif, qucs, tables
from zc_core.reading.formats.touchstone import parsing as touchstone
from zc_core.reading.references import says_not_renormalised

# Every format shows what it is within this much, even after a solver's list of variables.
HEAD_CHARACTERS = 200_000

Parser = Callable[[str, str], list[Dataset]]

_GAP = r"[ \t\xa0\"',;]"
_START = rf"(?im)^{_GAP}{{0,80}}"
_CITI = re.compile(_START + r"citifile\b")
_QUCS = re.compile(_START + r"<qucs dataset")
_BLOCK = re.compile(_START + r"begin\b")
_MDIF = re.compile(_START + rf"(%|var{_GAP}|begin{_GAP}+acdata)")
_FIELD = rf"([kmgt]?hz|[syzhg]|ri|ma|db|r=?{_GAP}*[\d.]+)"
_OPTIONS = re.compile(_START + rf"(\[version\]|#{_GAP}*{_FIELD}({_GAP}+{_FIELD}\b|{_GAP}*(!|$)))")
_DATA_ROW = re.compile(r"(?m)^[ \t\"]{0,40}\d[-+\d.,;\"eE \t]{40,}$")
_TOUCHSTONE_NAME = re.compile(r"(?i)\.([syzhg]\d+p|ts)$")
_OTHER_NAME = re.compile(r"(?i)\.(cti|citi|mdf|mdif)$")


def parse(name: str, text: str) -> list[Dataset]:
    """What is in no format goes to the Touchstone reader, which alone can do without a header."""
    head = _head(text)
    datasets = (_parser(name, head) or touchstone.parse)(name, text)
    if says_not_renormalised(head):
        return [
            replace(each, reference="unknown") if each.reference == "assumed" else each for each in datasets
        ]
    return datasets


def is_data(name: str, content: bytes) -> bool:
    """Whether a member of an archive is meant as S-parameters, and not as a note or a picture."""
    if _TOUCHSTONE_NAME.search(name) or _OTHER_NAME.search(name):
        return True
    try:
        return _parser(name, _head(decode(name, content[:HEAD_CHARACTERS]))) is not None
    except InputError:
        return False


def _head(text: str) -> str:
    row = _DATA_ROW.search(text, 0, HEAD_CHARACTERS)
    return text[: row.start() if row else HEAD_CHARACTERS]


def _parser(name: str, head: str) -> Parser | None:
    if _CITI.search(head):
        return citi.parse
    if _QUCS.search(head):
        return qucs.parse
    if _BLOCK.search(head) and _MDIF.search(head):
        return mdif.parse
    if _OPTIONS.search(head):
        return touchstone.parse
    return tables.parse if tables.has_heads(head, in_comments=not _TOUCHSTONE_NAME.search(name)) else None
