"""Extract: files and lengths in; Zc, γ and RLGC out."""

import streamlit as st

from pages.parts import workspace
from pages.parts.extract import answer, charts, files, lengths, masks, options, takeaway
from pages.parts.frame import enter
from pages.parts.text import show_error, show_notices
from pages.parts.widgets import lazy_tabs
from zc_core.notices import InputError

TABS = {
    "Impedance": charts.impedance,
    "Propagation": charts.propagation,
    "RLGC": charts.rlgc,
    "Uncertainty": charts.uncertainty,
    "Checks": charts.checks,
    "S-parameters": charts.s_parameters,
    "Table": charts.table,
    "Tolerance": takeaway.tolerance,
    "Material": takeaway.material,
    "Export": takeaway.export,
}

enter()
workspace.current().prepare()

with st.sidebar:
    space, problems = files.choose_data()
    lengths.choose_lengths(space)
    options.choose_pair(space)

answer.show_heading(space)
problems += [line.error for line in space.lines if line.error]
messages, body = st.container(), st.container()
result = None
try:
    with messages, st.spinner("Extracting…"):
        result = space.result()
    if result is None:
        with body:
            answer.show_what_is_missing(space)
except InputError as error:
    problems.append(str(error))
with messages:
    for problem in problems:
        show_error(problem)

if result:
    with body:
        answer.show_answer(space, result)
        with st.container():
            show_notices(result.notices)
        lazy_tabs(TABS, "tab", space, result)

with st.sidebar:
    with st.container():
        if space.last_result:
            masks.choose_masks(space, space.last_result)
    options.choose_options(space)
