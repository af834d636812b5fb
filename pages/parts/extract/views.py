"""The views of a result. Each answers one question that a user has."""

from collections.abc import Callable

import streamlit as st

from pages.parts.extract import charts, checks, deembedding, export, material, verdict
from pages.parts.widgets import lazy_tabs
from pages.parts.workspace import Workspace
from zc_core.extraction import Extraction

View = Callable[[Workspace, Extraction], None]

VIEWS: dict[str, View] = {
    "Impedance": charts.impedance,
    "Speed and loss": charts.propagation,
    "RLGC": charts.rlgc,
    "Uncertainty": checks.uncertainty,
    "Each board": checks.each_board,
    "Pass or fail": verdict.show,
    "Dk and Df": material.show,
    "De-embed": deembedding.show,
    "Export": export.show,
}
# These need every point of the sweep, so they follow no drag and show no preview.
AT_REST = (verdict.show, material.show, deembedding.show, export.show)


def show_views(space: Workspace, result: Extraction, preview: bool) -> None:
    def at_rest(view: View) -> View:
        def show(space: Workspace, result: Extraction) -> None:
            if preview:
                st.info(
                    "This needs every point, and will be here in a moment.", icon=":material/hourglass_top:"
                )
                return
            with st.container(key="at_rest", gap="xsmall"):
                view(space, result)

        return show

    views = {name: at_rest(view) if view in AT_REST else view for name, view in VIEWS.items()}
    lazy_tabs(views, "tab", space, result)
