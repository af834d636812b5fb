"""The headline."""

from html import escape

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from pages.parts import live
from pages.parts.frame import PAGES
from pages.parts.plan.state import FROM_EXTRACT
from pages.parts.text import plain, show_notices
from pages.parts.widgets import metrics, quantity
from pages.parts.workspace import Workspace
from zc_core.charts.headline import default_frequency, headline, line_readings, sentence
from zc_core.common.notices import InputError
from zc_core.common.units import FREQUENCY_UNITS_HZ, format_length, frequency_unit
from zc_core.extraction import Extraction

POLL_S = 0.5
HELP = {
    "Zc": "The real part of the line's characteristic impedance, without its launches.",
    "ε_eff": "The effective permittivity, (βc/ω)².",
    "Loss": "The attenuation α of the line alone.",
    "Delay": "The phase delay, β/ω.",
    "Trusted": "The share of the sweep's points that no mask covers.",
}


def show_heading(space: Workspace) -> DeltaGenerator:
    row, unit = st.container(horizontal=True, vertical_alignment="bottom"), space.view.length_unit
    row.title(plain(space.title), anchor=False, width="content")
    if space.description:
        row.caption(plain(space.description))
    elif guessed := [format_length(line.length_m or 0, unit) for line in space.readable if line.guessed]:
        row.caption(
            f"Lengths guessed from the file names: **{', '.join(guessed)}**. Check that they are right."
        )
    return row


def now(space: Workspace, result: Extraction) -> Extraction:
    """The result of the page's last run or, under a moving slider, a quick one. Raises InputError."""
    return (space.preview() or result) if live.moving() else result


def quoted_hz(space: Workspace, result: Extraction) -> float:
    return space.view.at_hz or default_frequency(result)


def show_answer(space: Workspace, result: Extraction) -> None:
    at_hz, unit = quoted_hz(space, result), frequency_unit(result.direct.f_hz[-1] / 1.5)
    with st.container(border=True, horizontal=True, key="answer"):
        live.follow(_figures, space, result, at_hz)
        quantity(
            f"At ({unit})",
            "headline_at",
            at_hz,
            FREQUENCY_UNITS_HZ[unit],
            lambda f_hz: space.show(at_hz=f_hz or None),
            step=1.0,
            width=90,
            help="The frequency of these figures. A masked one gives way to the nearest trusted point.",
        )


def _figures(space: Workspace, result: Extraction, at_hz: float) -> None:
    try:
        result = now(space, result)
        found = headline(result.chosen, at_hz)
        texts, words = found.texts(space.view) if found else {}, sentence(result, at_hz)
    except InputError:
        texts, words = dict.fromkeys(HELP, "–"), "There is no answer here."
    metrics(texts, HELP)
    # As HTML, which a browser takes in less time than Markdown.
    st.html(f'<p class="sentence">{escape(words)}</p>')


def show_findings(space: Workspace, result: Extraction) -> None:
    """The notices, and what some of them call for."""
    codes = {notice.code for notice in result.notices}
    show_notices(result.notices)
    if "lines-differ" in codes:
        readings = (each.texts() for each in line_readings(result, quoted_hz(space, result)))
        st.markdown(" · ".join(f"{plain(each['File'])}: **{each['Its own Zc']}**" for each in readings))
    if "one-line" in codes:
        offer_plan()


def offer_plan() -> None:
    st.page_link(
        PAGES / "plan.py",
        label="Plan a second length",
        icon=":material/straighten:",
        query_params=FROM_EXTRACT,
    )


def await_all_points(space: Workspace) -> None:
    """Say that the page shows a preview, and run it again once the full result is there."""
    settings = space.project().settings

    @st.fragment(run_every=POLL_S)
    def poll() -> None:
        # With other settings a slider is moving, and its rest will run the page.
        if space.project().settings == settings and not space.pending():
            st.rerun()
        st.badge("A preview. Refining with all points…", icon=":material/hourglass_top:", color="orange")

    with st.container(key="refining", width="content"):
        poll()


def show_what_is_missing(space: Workspace) -> None:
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
            f"Enter the length of {names} in the sidebar: that of the uniform line, without its connectors.",
            icon=":material/straighten:",
        )
