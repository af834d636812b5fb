"""Which files form each coupon, and the means to correct that."""

import pandas as pd
import streamlit as st

from pages.parts.text import plain
from zc_core.exports import download_name
from zc_core.lot import LotResults, pairing_csv, pairing_rows
from zc_core.reading import counted, listed
from zc_core.workspace import LotSpace, Run

WAYS = """Drop a zip, or loose files, into the sidebar. Any of these says which belong together:

- **Names** that differ only in the length, such as `1-L5-4.s2p` and `1-L5-8.s2p` for 4 in and 8 in.
- **A folder** for each coupon or student, in a zip.
- **One length**, which makes each file a coupon.
- **A table**, saved as CSV, with the columns coupon, file, length and, if you like, target.
"""


def show_pairing(space: LotSpace, run: Run, results: LotResults | None) -> None:
    lot = run.lot
    table = pd.DataFrame(pairing_rows(lot, results))
    if any(problems := [coupon.problem for coupon in lot.coupons]):
        first = next(filter(None, problems))
        words = f"{sum(map(bool, problems)):,} of {len(problems):,} could not be paired. The first: {first}"
        st.warning(plain(words), icon=":material/warning:")
        table = table.assign(Problem=problems).sort_values(
            "Problem", key=lambda each: each == "", kind="stable"
        )
    st.dataframe(
        table, hide_index=True, row_height=30, lazy=False, alt="The files and lengths of each coupon"
    )
    for remark in lot.remarks:
        st.caption(plain(remark))
    with st.container(horizontal=True, vertical_alignment="center"):
        st.download_button(
            "Pairing as a table",
            lambda: pairing_csv(results.coupons if results else lot.coupons),
            download_name(lot.name, "pairing.csv"),
            "text/csv",
            icon=":material/download:",
            on_click="ignore",
        )
        st.caption(
            "To change the pairing, or to give a coupon its own target, edit this table and upload it."
        )
    _choose_removal(space)


def show_files(space: LotSpace) -> None:
    """While there is no pairing to show."""
    if names := [file.name for file in space.listing.data]:
        st.markdown(plain(f"The lot has {counted(len(names), 'file')}: {listed(names)}."))
    elif not space.simulated:
        st.markdown(WAYS)
    _choose_removal(space)


def _choose_removal(space: LotSpace) -> None:
    if space.uploads:
        with st.container(horizontal=True, vertical_alignment="bottom"):
            name = st.selectbox("Uploads", list(space.uploads), width=320)
            st.button("Remove", on_click=space.remove, args=(name,), help="Take this upload out of the lot.")
