"""A row for each coupon."""

import math
from typing import Any

import pandas as pd
import streamlit as st

from pages.parts.lot.opening import note_click
from zc_core.lot import LotResults

VERDICT_COLOURS = {"pass": "green", "too close to call": "orange", "fail": "red", "error": "gray"}
ODD_HELP = (
    "Far from the median of the coupons with its target, in Zc, ε_eff or loss. It may pass all the same."
)
ROW_PX, MOST_ROWS = 30, 12


def show_table(results: LotResults, f_hz: float | None) -> None:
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
            on_click=lambda: note_click(st.session_state["lot_row"].row),
        ),
        "Coupon": st.column_config.TextColumn(pinned=True),
        "Verdict": st.column_config.MultiselectColumn(
            options=list(VERDICT_COLOURS), color=list(VERDICT_COLOURS.values()), width=130
        ),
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
        pd.DataFrame({name: cells for name, cells in columns.items() if any(cells)}),
        hide_index=True,
        column_config=config,
        row_height=ROW_PX,
        height=ROW_PX * min(len(places), MOST_ROWS) + 38,
        placeholder="",
        lazy=False,
        alt="The result of each coupon. A click on a column's head sorts by it.",
    )
