"""The lot's verdicts, its chart and its table, and the way from a coupon to Extract."""

import math
from functools import partial
from typing import Any

import pandas as pd
import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from pages.parts import live, workspace
from pages.parts.access import announce
from pages.parts.frame import PAGES
from pages.parts.text import plain, prose
from pages.parts.widgets import bound, metrics
from zc_core import lot as lots
from zc_core.common.notices import InputError
from zc_core.common.units import format_frequency
from zc_core.exports.naming import download_name
from zc_core.lot import EXAMPLE_WORDS, LotResults, Quantity
from zc_core.workspace.lots import LotSpace, Run

POLL_S = 0.5
# The place of the coupon that was clicked. A callback cannot change the page, so the next run does.
CLICKED = "lot_clicked"
COUNTS = {
    "pass": ("Pass", "Inside every limit, with the whole 95 % interval."),
    "too close to call": ("Too close to call", "A limit lies inside the interval, or the data cannot tell."),
    "fail": ("Fail", "Outside a limit by more than the interval."),
    "error": ("Error", "Could not be paired, read or judged. The tab Reasons gives the cause."),
}
WARNED_HELP = "A check casts doubt on the coupon's values. The tab Reasons says which."
WAITING = "The results appear when every coupon is done. You can check the pairing meanwhile."
VERDICT_COLOURS = ("green", "orange", "red", "gray")
ODD_HELP = (
    "Far from the median of the coupons with its target, in Zc, ε_eff or loss. It may pass all the same."
)
CHART_PX, ROW_PX, MOST_ROWS = 270, 30, 12


def show_heading(space: LotSpace, results: LotResults | None) -> None:
    with st.container(horizontal=True, vertical_alignment="center", key="lot_heading"):
        st.title(plain(space.name) or "Your lot", anchor=False, width="content")
        st.caption(prose(EXAMPLE_WORDS) if space.simulated else _pairing_words(results))
        if results:
            with st.container(horizontal=True, width="content"):
                _offer_downloads(results)


def _offer_downloads(results: LotResults) -> None:
    download = partial(st.download_button, icon=":material/download:", on_click="ignore")
    name = results.lot.name
    help_text = "A row for each coupon and frequency, in SI units."
    download("CSV", results.csv, download_name(name, ".csv"), "text/csv", help=help_text)
    report, help_text = (
        partial(lots.lot_report, results),
        "The whole lot in one file, to read offline.",
    )
    download("Report", report, download_name(name, "report.html"), "text/html", help=help_text)


def _pairing_words(results: LotResults | None) -> str:
    bases = dict.fromkeys(each.basis for each in results.lot.coupons if each.basis) if results else {}
    return f"Paired by {', and by '.join(bases)}. The tab Pairing shows how." if bases else ""


def show_counts(space: LotSpace, run: Run, results: LotResults | None) -> None:
    with st.container(key="answer", border=True):
        if results is None:
            _show_progress(run)
            return
        announce(results.sentence())
        counts = {name: f"{count:,}" for name, count in _counts(results).items()}
        row = metrics(counts, dict(COUNTS.values()) | {"Odd": ODD_HELP, "With warnings": WARNED_HELP})
        if quantity := _charted(space, results):
            _show_spread(row, results, quantity)


def _counts(results: LotResults) -> dict[str, int]:
    """The verdicts only where there are limits, and errors and warnings only where there are any."""
    places, verdicts = range(len(results.coupons)), dict(results.counts)
    troubles = {
        "Error": verdicts.pop("error"),
        "With warnings": sum(bool(results.warnings(n)) for n in places),
    }
    return {
        "Coupons": len(places),
        **{COUNTS[verdict][0]: count for verdict, count in verdicts.items() if any(verdicts.values())},
        **{name: count for name, count in troubles.items() if count},
        "Odd": sum(bool(results.odd_in(place)) for place in places),
    }


@st.fragment(run_every=POLL_S)
def _show_progress(run: Run) -> None:
    if run.results:
        st.rerun()
    done, total = len(run.findings), len(run.lot.coupons)
    st.progress(done / total, f"Extracting: {done:,} of {total:,} coupons are done.")


def _show_spread(row: DeltaGenerator, results: LotResults, quantity: Quantity) -> None:
    spreads, (unit, factor) = results.spreads[quantity], quantity.unit(results.view)
    for spread in spreads:
        design = f", {spread.design}" * (len(spreads) > 1)
        help_text = "Over all coupons that have the value, the odd ones included."
        mean, deviation = spread.texts(factor)[:2]
        row.metric(
            f"Mean {str(quantity).replace('Loss', 'loss')}{design}",
            f"{mean} {unit}",
            help=help_text,
            width="content",
        )
        if deviation:
            row.metric("Standard deviation", f"{deviation} {unit}", width="content")


def show_results(space: LotSpace, run: Run, results: LotResults | None) -> None:
    if results is None:
        st.caption(WAITING)
        return
    if (place := st.session_state.pop(CLICKED, None)) in range(len(results.coupons)):
        _open_in_extract(results, int(place))
    quantity = _charted(space, results)
    with st.container(horizontal=True, vertical_alignment="center", key="lot_tools"):
        if quantity:
            _choose_quantity(space, results, quantity)
        _choose_coupon(results)
    if quantity:
        alt = (
            f"{quantity} of each coupon, with its limits, the mean and the spread. The table has the values."
        )
        figure = lots.lot_figure(results, quantity, CHART_PX)
        live.chart(
            figure,
            "lot_chart",
            alt,
            fill=figure.layout.height,
            subject=str(id(results)),
            on_point=_note_click,
        )
    _show_table(results, _frequency(space, results))


def show_reasons(space: LotSpace, run: Run, results: LotResults | None) -> None:
    """In full, since the table's cells hold only one line."""
    if results is None:
        st.caption(WAITING)
        return
    reasons = [
        (coupon.name, " ".join(results.remarks(place))) for place, coupon in enumerate(results.coupons)
    ]
    lines = [f"- **{plain(name)}**: {prose(words)}" for name, words in reasons if words]
    st.markdown("\n".join(lines) or "No coupon has failed, lacks a value or carries a warning.")


def _frequency(space: LotSpace, results: LotResults) -> float | None:
    """The chosen one, or else the first at which any coupon has a value."""
    known = [each.f_hz for each in results.spreads if each.f_hz]
    return space.charted[1] if space.charted[1] in known else next(iter(known), None)


def _charted(space: LotSpace, results: LotResults) -> Quantity | None:
    """The chosen quantity, or else the first that the lot has at that frequency."""
    there = [each for each in results.spreads if each.f_hz in (None, _frequency(space, results))]
    return next((each for each in there if each.kind == space.charted[0]), next(iter(there), None))


def _choose_quantity(space: LotSpace, results: LotResults, quantity: Quantity) -> None:
    f_hz = _frequency(space, results)
    control = partial(st.segmented_control, required=True, label_visibility="collapsed")
    kinds = [each.kind for each in results.spreads if each.f_hz in (None, f_hz)]

    def choose(kind: str, f_hz: float | None) -> None:
        space.charted = kind, f_hz

    bound(control, "Quantity", "lot_kind", quantity.kind, lambda kind: choose(kind, f_hz), options=kinds)
    frequencies_hz = sorted({each.f_hz for each in results.spreads if each.f_hz})
    if len(frequencies_hz) > 1:
        store = partial(choose, quantity.kind)
        bound(
            control, "Frequency", "lot_at", f_hz, store, options=frequencies_hz, format_func=format_frequency
        )


def _choose_coupon(results: LotResults) -> None:
    """For the keyboard, and for finding a coupon by its name."""
    places = {coupon.name: place for place, coupon in enumerate(results.coupons)}
    st.selectbox(
        "Open a coupon in Extract",
        list(places),
        index=None,
        key="lot_open",
        placeholder="Open a coupon in Extract",
        label_visibility="collapsed",
        width=240,
        on_change=lambda: _note_click(places.get(st.session_state["lot_open"])),
    )


def _show_table(results: LotResults, f_hz: float | None) -> None:
    """Zc and ε_eff at one frequency, and the loss at each. The numbers stay numbers, so that they sort."""
    places = range(len(results.coupons))
    columns: dict[str, list[Any]] = {
        "Open": ["Open" if coupon.files and not coupon.problem else None for coupon in results.coupons],
        "Coupon": [coupon.name for coupon in results.coupons],
        "Verdict": [[finding.verdict] if finding.verdict else None for finding in results.findings],
        "Odd in": [results.odd_words(place) for place in places],
        "Warnings": [
            " ".join(dict.fromkeys(each.code for each in results.warnings(place))) for place in places
        ],
    }
    config: dict[str, Any] = {
        "Open": st.column_config.ButtonColumn(
            "Extract",
            width=70,
            pinned=True,
            key="lot_row",
            on_click=lambda: _note_click(st.session_state["lot_row"].row),
        ),
        "Coupon": st.column_config.TextColumn(pinned=True),
        "Verdict": st.column_config.MultiselectColumn(options=list(COUNTS), color=VERDICT_COLOURS, width=130),
        "Odd in": st.column_config.TextColumn(help=ODD_HELP, width=100),
        "Warnings": st.column_config.TextColumn(help="The tab Reasons explains them."),
        "Reasons": st.column_config.TextColumn(width="large"),
    }
    for each in results.spreads:
        if each.kind == "Loss" or each.f_hz in (None, f_hz):
            title, factor = each.title(results.view), each.unit(results.view)[1]
            readings = [results.reading(place, each) for place in places]
            decimals = max(0, 3 - math.floor(math.log10(abs(results.spreads[each][0].mean * factor) or 1)))
            columns[title] = [value * factor for value, _ in readings]
            config[title] = st.column_config.NumberColumn(format=f"%.{min(decimals, 5)}f")
            if each.kind != "TDR":
                columns[f"± {title}"] = [half * factor for _, half in readings]
                config[f"± {title}"] = config[title] | {"label": "±", "help": "The 95 % interval."}
    columns["Reasons"] = [" ".join(results.remarks(place)) for place in places]
    st.dataframe(
        pd.DataFrame({name: cells for name, cells in columns.items() if any(each for each in cells)}),
        hide_index=True,
        column_config=config,
        row_height=ROW_PX,
        height=ROW_PX * min(len(places), MOST_ROWS) + 38,
        placeholder="",
        lazy=False,
        alt="The result of each coupon. A click on a column's head sorts by it.",
    )


def _note_click(place: int | None) -> None:
    st.session_state[CLICKED] = place


def _open_in_extract(results: LotResults, place: int) -> None:
    coupon = results.coupons[place]
    try:
        project = results.recipe.project(coupon)
    except InputError as error:
        st.warning(plain(f"{coupon.name} cannot be opened. {error}"), icon=":material/warning:")
        return
    workspace.desk().open_coupon(coupon.name, project, results.lot.simulated)
    st.switch_page(PAGES / "extract.py")
