"""The tabs for judging the measurement."""

import plotly.graph_objects as go
import streamlit as st

from pages.parts.extract.answer import offer_plan, quoted_hz
from pages.parts.extract.charts import has_zc, show, show_maskable, toolbar
from pages.parts.text import plain
from pages.parts.widgets import choice, metrics
from pages.parts.workspace import Workspace
from zc_core.charts import check_figures, figures
from zc_core.charts.headline import line_readings
from zc_core.common.notices import InputError
from zc_core.common.units import format_band, format_frequency
from zc_core.extraction import Extraction, tdr_profiles

NO_TDR = "A TDR profile needs a sweep that starts near 0 Hz, in finer steps than this one."


def uncertainty(space: Workspace, result: Extraction) -> None:
    lines = filter(None, (result.chosen, result.direct, result.broadband))
    methods = {figures.names(result)[line.method]: line.method for line in lines}
    with st.container(horizontal=True):
        what = choice("Quantity", ["Zc", "ε_eff", "Loss"], "budget_quantity", plain)
        method = methods[choice("Method of the budget", list(methods), "budget_method")]

    def draw(found: Extraction) -> go.Figure:
        return figures.budget_figure(getattr(found, method) or found.direct, what, space.view)

    if what != "Zc" or has_zc(result):
        note = (
            "Half-widths at 95 %, which add in quadrature. Give the length tolerance under More settings. An "
            "error in the calibration's reference impedance is not included."
        )
        show_maskable(
            space, result, draw, "budget_chart", "The 95 % interval by cause, against frequency", note
        )


def tdr(space: Workspace, result: Extraction) -> None:
    def draw(found: Extraction) -> go.Figure:
        if (seen := profiles if found is result else tdr_profiles(found)) is None:
            raise InputError(NO_TDR)
        return check_figures.tdr_figure(found, seen)

    if not has_zc(result):
        return
    if (profiles := tdr_profiles(result)) is None:
        st.info(NO_TDR)
        return
    show(space, result, draw, "tdr_chart", "Each board's TDR profile, with Zc over it")
    st.caption(
        "Where the step resolves a line, a bar shows what a board shop reads: the mean over 30 to 70 % of "
        "the line. TDR drifts upward with the trace's resistance, so on a lossy line it reads above Zc."
    )


def each_line(space: Workspace, result: Extraction) -> None:
    def draw(found: Extraction) -> go.Figure:
        return check_figures.each_line_figure(found, space.view)

    if not has_zc(result):
        return
    readings = [each.texts() for each in line_readings(result, quoted_hz(space, result))]
    columns = {name: [plain(each[name]) for each in readings] for name in readings[0]}
    st.table(columns, border="horizontal", hide_index=True, width="content")
    if result.lines:
        note = "Each Zc is at the headline's frequency. Untick a line in the sidebar to leave it out."
        show_maskable(space, result, draw, "lines_chart", "Each line's own Zc against frequency", note)


def s_parameters(space: Workspace, result: Extraction) -> None:
    def magnitudes(found: Extraction) -> go.Figure:
        return check_figures.s_parameter_figure(found, space.view)

    def smith(found: Extraction) -> go.Figure:
        return check_figures.smith_figure(found, space.view)

    left, right = st.columns([3, 2])
    with left:
        show(space, result, magnitudes, "s_chart", "Magnitudes of the S-parameters")
    with right:
        show(space, result, smith, "smith_chart", "S11 on a Smith chart")
    toolbar(space, result, maskable=False)


def one_line(space: Workspace, result: Extraction) -> None:
    if has_zc(result):
        show_maskable(
            space,
            result,
            lambda found: check_figures.one_line_figure(found, space.view),
            "one_line_chart",
            "The one-line formula beside Zc",
            "√(B/C) takes a board for a bare line. Its ripple is the launches, which a second line removes.",
        )


def _has_two_lengths(result: Extraction) -> bool:
    if len(result.measurement.names) > 1:
        return has_zc(result)
    st.info("This needs a second length of the line: one board cannot tell its launches from its line.")
    offer_plan()
    return False


def conditioning(space: Workspace, result: Extraction) -> None:
    if _has_two_lengths(result):
        show_maskable(
            space,
            result,
            lambda found: check_figures.conditioning_figure(found, space.view),
            "conditioning_chart",
            "The two conditioning factors against frequency",
            "Equation 27 divides by both. The first vanishes at half-wave points, the second at a resonance.",
        )


def launch(space: Workspace, result: Extraction) -> None:
    if not _has_two_lengths(result):
        return
    delay_s, resonance = result.launch.delay_s, "none in this sweep"
    if result.launch.resonances_hz:
        resonance = format_band(*result.launch.resonances_hz[0])
    elif delay_s > 0 and 1 / (4 * delay_s) > result.direct.f_hz[-1]:
        resonance = f"above the sweep, near {format_frequency(1 / (4 * delay_s), 2)}"
    metrics(
        {"Delay of one launch": f"{delay_s * 1e12:.3g} ps", "Its first resonance": resonance},
        {"Delay of one launch": "Negative where the reference planes lie inside the lengths that you gave."},
    )
    show_maskable(
        space,
        result,
        lambda found: check_figures.launch_figure(found, space.view),
        "launch_chart",
        "The launch ratios against frequency",
        "The ratios of equation 26, for a launch with the ABCD matrix [[a, b], [c, d]].",
    )
