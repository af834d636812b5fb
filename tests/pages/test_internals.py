"""What the pages assume of Streamlit's markup stands in one module, and holds for the installed version."""

import re
from pathlib import Path

import streamlit

from pages.parts import internals

PAGES = Path(internals.__file__).parents[1]
TEXTS = {
    path.relative_to(PAGES): path.read_text("utf-8")
    for path in PAGES.rglob("*")
    if path.suffix in (".py", ".css", ".js") and path.name != "internals.py"
}


def test_no_other_file_names_streamlits_markup():
    assert [path for path, text in TEXTS.items() if re.search(r"data-test|data-stale|\.st[A-Z]", text)] == []


def test_the_selectors_that_are_listed_are_those_that_are_used():
    assert set(re.findall(r":--([a-z-]+)", "".join(TEXTS.values()))) == set(internals.SELECTORS)


def test_streamlit_still_has_each_name():
    bundle = b"".join(
        path.read_bytes() for path in Path(streamlit.__file__).with_name("static").rglob("*.js")
    )
    names = set(re.findall(r"data-[a-z-]+|st[A-Z]\w+", "".join(internals.SELECTORS.values())))
    assert [name for name in names if name.encode() not in bundle] == []
