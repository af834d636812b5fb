"""Extract: files and lengths in; Zc, γ and RLGC out."""

from pathlib import Path

import streamlit as st

from pages.parts import live, workspace
from pages.parts.extract import answer, files, lengths, masks, options, tabs
from pages.parts.frame import enter
from pages.parts.internals import add_style
from pages.parts.text import show_error
from zc_core.common.notices import InputError

enter()
workspace.current().prepare()
add_style(Path(answer.__file__).with_name("style.css"))

with live.following():
    with st.sidebar:
        space, problems = files.choose_data()
        lengths.choose_lengths(space)
        options.choose_pair(space)

    heading = answer.show_heading(space)
    problems += [line.error for line in space.lines if line.error]
    messages, body = st.container(), st.container(gap="xsmall")
    result, pending = None, space.pending()
    try:
        with messages, st.spinner("Extracting…"):
            result = space.preview() if pending else space.result()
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
            with st.container(gap="xsmall"):
                answer.show_findings(space, result)
            tabs.show_tabs(space, result, pending)

    with st.sidebar:
        with st.container():
            if space.last_result:
                masks.choose_masks(space, space.last_result)
        options.choose_options(space)

if pending:
    with heading:
        answer.await_all_points(space)
