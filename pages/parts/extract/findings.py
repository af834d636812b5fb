"""What the page has to say beside the answer: notices, what they call for, and what is still missing."""

from functools import partial

import streamlit as st

from pages.parts.extract.answer import quoted_hz
from pages.parts.extract.questions import unasked
from pages.parts.frame import PAGES
from pages.parts.plan.state import FROM_EXTRACT
from pages.parts.text import plain, show_notices
from pages.parts.workspace import Workspace
from zc_core.charts import line_readings
from zc_core.extraction import Extraction


def restated(space: Workspace, message: str) -> str:
    """With its lengths in the chosen unit."""
    return space.view.restated(message, [line.name for line in space.lines])


def show_findings(space: Workspace, result: Extraction) -> None:
    codes = {notice.code for notice in result.notices}
    # The headline's badge stands for the notice of a what-if.
    notices = [notice for notice in unasked(space, result.notices) if notice.code != "what-if"]
    with st.container(gap="xsmall", key="findings"):
        if notices:
            st.html('<span id="notices"></span>')
            show_notices(notices, partial(restated, space))
        if "lines-differ" in codes:
            readings = (each.texts() for each in line_readings(result, quoted_hz(space, result)))
            st.markdown(" · ".join(f"{plain(each['File'])}: **{each['Its own Zc']}**" for each in readings))
        if "one-line" in codes and not space.settings.no_connectors:
            label, icon = "Plan a second length", ":material/straighten:"
            st.page_link(PAGES / "plan.py", label=label, icon=icon, query_params=FROM_EXTRACT)


def show_what_is_missing(space: Workspace) -> None:
    if not space.readable and any(each.table for each in space.files):
        return  # the question about their columns says it
    if not space.readable:
        st.info(
            "Add your files in the sidebar. Two lengths of one line are best, but one board will do, or an "
            "open and a short.",
            icon=":material/upload:",
        )
    elif not space.used:
        st.info("Every line is switched off. Tick one in the sidebar.", icon=":material/check_box:")
    else:
        names = ", ".join(plain(line.name) for line in space.used if line.length_m is None)
        st.info(
            f"Enter the length of {names} above: that of the uniform line, without its connectors.",
            icon=":material/straighten:",
        )
