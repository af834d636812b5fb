"""The lot's heading, its counts or its progress, and the tabs Results and Reasons."""

from collections.abc import Callable
from functools import partial

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from pages.parts.lot.chart import charted_quantity, choose_quantity, chosen_frequency, show_chart
from pages.parts.lot.opening import choose_coupon, open_clicked
from pages.parts.lot.table import ODD_HELP, show_table
from pages.parts.text import plain, prose
from pages.parts.widgets import metrics
from zc_core import lot as lots
from zc_core.exports import download_name
from zc_core.lot import EXAMPLE_WORDS, LotResults, Quantity
from zc_core.workspace import LotSpace, Run

POLL_S = 0.5
PURPOSE = "Judge many coupons at once. A coupon is one line at two lengths, as on Extract."
COUNTS = {
    "pass": ("Pass", "Inside every limit, with the whole 95 % interval."),
    "too close to call": ("Too close to call", "A limit lies inside the interval, or the data cannot tell."),
    "fail": ("Fail", "Outside a limit by more than the interval."),
    "error": ("Error", "Could not be paired, read or judged. The tab Reasons gives the cause."),
}
WARNED_HELP = "A check casts doubt on the coupon's values. The tab Reasons says which."
WAITING = "The results appear when every coupon is done. You can check the pairing meanwhile."


def show_heading(space: LotSpace, results: LotResults | None) -> None:
    with st.container(horizontal=True, vertical_alignment="center", key="lot_heading"):
        st.title(plain(space.name) or "Your lot", anchor=False, width="content")
        st.caption(prose(f"{PURPOSE} {EXAMPLE_WORDS}") if space.simulated else _pairing_words(results))
        if results:
            with st.container(horizontal=True, width="content"):
                _offer_downloads(results)


def _offer_downloads(results: LotResults) -> None:
    offers: list[tuple[str, Callable[[], str | bytes], str, str, str]] = [
        ("CSV", results.csv, ".csv", "text/csv", "A row for each coupon and frequency, in SI units."),
        (
            "Report",
            partial(lots.lot_report, results),
            "report.html",
            "text/html",
            "The lot, to read offline.",
        ),
    ]
    for label, make, ending, kind, help_text in offers:
        name = download_name(results.lot.name, ending)
        st.download_button(
            label, make, name, kind, help=help_text, icon=":material/download:", on_click="ignore"
        )


def _pairing_words(results: LotResults | None) -> str:
    bases = dict.fromkeys(each.basis for each in results.lot.coupons if each.basis) if results else {}
    return f"Paired by {', and by '.join(bases)}. The tab Pairing shows how." if bases else ""


def show_counts(space: LotSpace, run: Run, results: LotResults | None) -> None:
    with st.container(key="answer", border=True):
        if results is None:
            _show_progress(run)
            return
        counts = {name: f"{count:,}" for name, count in _counts(results).items()}
        row = metrics(counts, dict(COUNTS.values()) | {"Odd": ODD_HELP, "With warnings": WARNED_HELP})
        if quantity := charted_quantity(space, results):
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
    open_clicked(results)
    quantity = charted_quantity(space, results)
    with st.container(horizontal=True, vertical_alignment="center", key="lot_tools"):
        if quantity:
            choose_quantity(space, results, quantity)
        choose_coupon(results)
    if quantity:
        show_chart(results, quantity)
    show_table(results, chosen_frequency(space, results))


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
