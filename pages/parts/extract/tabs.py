"""The tabs: three of results, one of checks, and one that takes the result to work."""

import streamlit as st

from pages.parts.extract import charts, checks, deembedding, table, takeaway
from pages.parts.widgets import lazy_tabs
from pages.parts.workspace import Workspace
from zc_core.extraction import Extraction

RESULTS = {"Impedance": charts.impedance, "Propagation": charts.propagation, "RLGC": charts.rlgc}
CHECKS = {
    "Uncertainty": checks.uncertainty,
    "Each line": checks.each_line,
    "TDR": checks.tdr,
    "S-parameters": checks.s_parameters,
    "One-line formula": checks.one_line,
    "Conditioning": checks.conditioning,
    "Launch": checks.launch,
}
USES = {
    "Export": takeaway.export,
    "De-embed": deembedding.show,
    "Tolerance": takeaway.tolerance,
    "Material": takeaway.material,
    "Table": table.table,
}


def show_tabs(space: Workspace, result: Extraction, preview: bool) -> None:
    def show_checks(*arguments: object) -> None:
        lazy_tabs(CHECKS, "check_tab", *arguments)

    def show_uses(*arguments: object) -> None:
        if preview:
            st.info("These need every point, and will be here in a moment.", icon=":material/hourglass_top:")
        else:
            lazy_tabs(USES, "use_tab", *arguments)

    lazy_tabs(RESULTS | {"Checks": show_checks, "Use and export": show_uses}, "tab", space, result)
