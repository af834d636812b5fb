"""The views for judging the measurement: why the interval is as wide as it is, and what each board shows."""

import streamlit as st

from pages.parts import live
from pages.parts.extract.answer import quoted_hz
from pages.parts.extract.charts import PHONE_HEIGHT_PX, footer, has_zc, show
from pages.parts.text import plain
from pages.parts.widgets import choice
from pages.parts.workspace import Workspace
from zc_core.charts import check_figures, figures, line_readings, stamp
from zc_core.common.notices import InputError
from zc_core.extraction import Extraction, tdr_profiles

NO_TDR = "A TDR profile needs calibrated files, and a sweep that starts near 0 Hz in fine steps."


def uncertainty(space: Workspace, result: Extraction) -> None:
    what = choice("Quantity", ["Zc", "ε_eff", "Loss"], "budget_quantity", plain)

    def draw(found: Extraction) -> live.Drawn:
        chart = figures.budget_chart(found.chosen, what, space.view, PHONE_HEIGHT_PX)
        chart.notes += stamp(found.measurement)
        return chart

    if what != "Zc" or has_zc(result):
        show(space, result, draw, "budget_chart", "The 95 % interval by cause, against frequency")
        footer(
            "The causes add in quadrature. A launch is a connector with its pad. Tolerances of length and "
            "reference are under More settings."
        )


def each_board(space: Workspace, result: Extraction) -> None:
    def magnitudes(found: Extraction) -> live.Drawn:
        return check_figures.s_parameter_figure(found, space.view, PHONE_HEIGHT_PX)

    def tdr(found: Extraction) -> live.Drawn:
        if (seen := profiles if found is result else tdr_profiles(found)) is None:
            raise InputError(NO_TDR)
        return check_figures.tdr_figure(found, seen, PHONE_HEIGHT_PX)

    left, right = st.columns(2)
    with left:
        show(space, result, magnitudes, "s_chart", "Magnitudes of the S-parameters; S22 is dotted")
    with right:
        if profiles := tdr_profiles(result) if result.calibrated else None:
            show(space, result, tdr, "tdr_chart", "Each board's TDR profile, with Zc over it", maskable=False)
        else:
            st.info(NO_TDR)
    if result.calibrated:
        with st.container(horizontal=True, vertical_alignment="center", key="at_rest"):
            with st.container(width=380):
                show_readings(space, result)
            st.container(key="tdr_note").caption(
                "The TDR reading is what a board shop quotes: the mean over 30 to 70 % of the line. It "
                "drifts upward with the trace's resistance, so on a lossy line it lies above Zc. There is "
                "none where the sweep ends too low to resolve the line from its connectors."
            )


def show_readings(space: Workspace, result: Extraction) -> None:
    """Each board's own Zc, at the headline's frequency, and its TDR reading."""
    readings = [each.texts() for each in line_readings(result, quoted_hz(space, result))]
    columns = {name: [plain(each[name]) for each in readings] for name in readings[0]}
    st.table(columns, border="horizontal", hide_index=True, width="content")
