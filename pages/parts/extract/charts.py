"""The tabs that draw the result."""

import plotly.graph_objects as go
import streamlit as st

from pages.parts.extract.masks import add_mask
from pages.parts.text import plain
from pages.parts.widgets import bound, chart, choice, metrics
from pages.parts.workspace import Workspace
from zc_core.extraction import Result, tdr_profiles
from zc_core.output import check_figures, exports, figures
from zc_core.output.chart import shown_band
from zc_core.units import FREQUENCY_UNITS_HZ, format_band, format_frequency, frequency_unit

# A browser shows no more than this at once; the download has them all.
MOST_TABLE_ROWS = 20_000


def toolbar(space: Workspace, result: Result) -> None:
    with st.container(horizontal=True, vertical_alignment="center", horizontal_alignment="right"):
        bound(
            st.toggle,
            "Log frequency",
            "log_axis",
            space.view.log,
            lambda log: space.show(log=log),
            help="A logarithmic axis opens up the low frequencies.",
        )
        st.toggle(
            "Drag to mask",
            key="drag_to_mask",
            persist_state="session",
            help="Dragging across the chart then adds a mask, instead of zooming.",
        )
        csv_button(result, details=False)


def csv_button(result: Result, details: bool) -> None:
    st.download_button(
        "Download CSV",
        lambda: exports.table_csv(result, details),
        "zc.csv",
        "text/csv",
        icon=":material/download:",
        help="One row a frequency, in SI units, masked rows included.",
        on_click="ignore",
    )


def _maskable(space: Workspace, result: Result, figure: go.Figure, key: str, alt: str) -> None:
    """A chart over frequency, on which a drag can add a mask."""

    def take_selection() -> None:
        unit_hz = FREQUENCY_UNITS_HZ[frequency_unit(shown_band(result.direct.f_hz, space.view)[1])]
        for box in st.session_state[key].selection.box:
            low, high = sorted(max(float(f"{x * unit_hz:.4g}"), 0.0) for x in box["x"])
            add_mask(space, (low, high))

    if st.session_state.get("drag_to_mask"):
        figure.layout["dragmode"] = "select"
        chart(figure, key, alt, on_select=take_selection, selection_mode="box")
    else:
        chart(figure, key, alt)
    toolbar(space, result)


def _has_zc(result: Result) -> bool:
    if result.calibrated:
        return True
    st.info("This needs calibrated data. The Propagation tab holds what these files can give.")
    return False


def impedance(space: Workspace, result: Result) -> None:
    if not result.calibrated:
        st.caption("Zc needs calibrated data, so ε_eff and the loss are shown in its place.")
        propagation(space, result)
        return
    figure = figures.impedance_figure(result, space.view, 405)
    _maskable(
        space, result, figure, "impedance_chart", "Real and imaginary Zc against frequency, by both methods"
    )


def propagation(space: Workspace, result: Result) -> None:
    figure = figures.propagation_figure(result, space.view, 405)
    _maskable(space, result, figure, "propagation_chart", "Effective permittivity and loss against frequency")


def rlgc(space: Workspace, result: Result) -> None:
    if _has_zc(result):
        _maskable(
            space,
            result,
            figures.rlgc_figure(result, space.view),
            "rlgc_chart",
            "R, L, G and C against frequency",
        )
        st.caption(
            "The bands are 95 % intervals. The total loss is known far better than its split into R and G, "
            "which rests on Im Zc. A negative R or G means that the split is not resolved."
        )


def uncertainty(space: Workspace, result: Result) -> None:
    lines = {
        figures.NAMES[line.method]: line for line in (result.chosen, result.direct, result.broadband) if line
    }
    with st.container(horizontal=True):
        what = choice("Quantity", ["Zc", "ε_eff", "Loss"], "budget_quantity", plain)
        method = choice("Method of the budget", list(lines), "budget_method")
    if what != "Zc" or _has_zc(result):
        figure = figures.budget_figure(lines[method], what, space.view, 350)
        _maskable(space, result, figure, "budget_chart", "The 95 % interval by cause, against frequency")
        st.caption(
            "Half-widths at 95 %, which add in quadrature. The length tolerance is yours to give, under More "
            "settings. An error in the calibration's reference impedance is not included."
        )


def checks(space: Workspace, result: Result) -> None:
    if not _has_zc(result):
        return
    view, launch = space.view, result.launch
    shown = choice("Check", ["TDR", "One-line formula", "Conditioning", "Launch"], "check")
    if shown == "TDR":
        _tdr(result)
    elif shown == "One-line formula":
        chart(
            check_figures.one_line_figure(result, view, 350),
            "one_line_chart",
            "The one-line formula beside Zc",
        )
        st.caption(
            "√(B/C) takes one board for a bare line. Its ripple is the launches, which a second line removes."
        )
    elif shown == "Conditioning":
        figure = check_figures.conditioning_figure(result, view, 350)
        _maskable(
            space, result, figure, "conditioning_chart", "The two conditioning factors against frequency"
        )
        st.caption(
            "Equation 27 divides by both. The first vanishes at half-wave points, the second at a resonance."
        )
    else:
        chart(
            check_figures.launch_figure(result, view, 350),
            "launch_chart",
            "The launch ratios against frequency",
        )
        st.caption("The ratios of equation 26, for a launch with the ABCD matrix [[a, b], [c, d]].")
    resonance = "none in this sweep"
    if launch.resonances_hz:
        resonance = format_band(*launch.resonances_hz[0])
    elif launch.delay_s > 0 and 1 / (4 * launch.delay_s) > result.direct.f_hz[-1]:
        resonance = f"above the sweep, near {format_frequency(1 / (4 * launch.delay_s), 2)}"
    metrics(
        {"Delay of one launch": f"{launch.delay_s * 1e12:.3g} ps", "Its first resonance": resonance},
        {"Delay of one launch": "Negative where the reference planes lie inside the lengths that you gave."},
    )


def _tdr(result: Result) -> None:
    profiles = tdr_profiles(result)
    if profiles is None:
        st.info("A TDR profile needs a sweep that starts near 0 Hz, in finer steps than this one.")
        return
    chart(
        check_figures.tdr_figure(result, profiles, 350),
        "tdr_chart",
        "Each board's TDR profile, with Zc over it",
    )
    means = [
        f"{plain(name)} {profile.line_ohm:.1f} Ω"
        for name, profile in zip(result.measurement.names, profiles, strict=True)
        if profile.line_ohm is not None
    ]
    st.caption(
        (f"Mean along the line: {', '.join(means)}. " if means else "")
        + "TDR drifts upward with the trace's resistance, so it reads a little above Zc."
    )


def s_parameters(space: Workspace, result: Result) -> None:
    left, right = st.columns([3, 2])
    with left:
        chart(
            check_figures.s_parameter_figure(result, space.view, 405),
            "s_chart",
            "Magnitudes of the S-parameters",
        )
    with right:
        chart(check_figures.smith_figure(result, space.view, 405), "smith_chart", "S11 on a Smith chart")
    toolbar(space, result)


def table(space: Workspace, result: Result) -> None:
    with st.container(horizontal=True, vertical_alignment="center"):
        help_text = "Adds the reason for each mask, the budget, the launch ratios and the conditioning."
        details = st.toggle("All columns", key="table_details", persist_state="session", help=help_text)
        csv_button(result, details)
    frame = result.to_frame(details)
    frame = frame[frame.f_hz.between(*shown_band(result.direct.f_hz, space.view))]
    every = len(frame) // MOST_TABLE_ROWS + 1
    numbers = {
        str(name): st.column_config.NumberColumn(format="%.6g") for name in frame.select_dtypes("float")
    }
    st.dataframe(
        frame[::every], hide_index=True, column_config=numbers, height=390, alt="The result at each frequency"
    )
    if every > 1:
        st.caption(f"One row in {every} is shown. The download has them all.")
