"""The result as rows."""

import streamlit as st

from pages.parts.workspace import Workspace
from zc_core.charts.chart import shown_band
from zc_core.exports import of_result as exports
from zc_core.extraction import Extraction

# A browser shows no more than this at once; the download has them all.
MOST_TABLE_ROWS = 20_000


def csv_button(space: Workspace, result: Extraction, details: bool = False) -> None:
    """`result` may be a preview, so the file waits for the full one."""
    st.download_button(
        "Download CSV",
        lambda: exports.table_csv(space.result() or result, details),
        "zc.csv",
        "text/csv",
        icon=":material/download:",
        help="One row a frequency, in SI units, masked rows included.",
        on_click="ignore",
    )


def table(space: Workspace, result: Extraction) -> None:
    with st.container(horizontal=True, vertical_alignment="center"):
        help_text = "Adds the reason for each mask, the budget, the launch ratios and the conditioning."
        details = st.toggle("All columns", key="table_details", persist_state="session", help=help_text)
        csv_button(space, result, details)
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
