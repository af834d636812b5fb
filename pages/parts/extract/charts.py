"""The views that draw the result."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

import streamlit as st

from pages.parts import live
from pages.parts.extract.answer import now
from pages.parts.extract.masks import DRAG_TO_MASK, add_mask
from pages.parts.extract.options import IMAGINARY, compares
from pages.parts.workspace import Workspace
from zc_core.charts import Chart, figures, shown_band
from zc_core.common.units import FREQUENCY_UNITS_HZ, frequency_unit
from zc_core.extraction import Extraction

# A chart fills the window, but the page scrolls before it gets lower than this.
LEAST_HEIGHT_PX = 260
PHONE_HEIGHT_PX = 340

Draw = Callable[[Extraction], live.Drawn]


def show(space: Workspace, result: Extraction, draw: Draw, key: str, alt: str, maskable: bool = True) -> None:
    """A chart that fills the window and follows the sliders. Its zoom lasts as long as the files."""

    def mask(*edges: float) -> None:
        unit_hz = FREQUENCY_UNITS_HZ[frequency_unit(shown_band(result.direct.f_hz, space.view)[1])]
        low, high = (max(float(f"{x * unit_hz:.4g}"), 0.0) for x in edges)
        add_mask(space, (low, high))

    live.chart(
        lambda: draw(now(space, result)),
        key,
        alt,
        fill=LEAST_HEIGHT_PX,
        subject=str([line.key for line in space.readable]),
        on_band=mask if maskable and st.session_state.get(DRAG_TO_MASK) else None,
        steady=True,
    )


def footer(note: str) -> None:
    st.container(key="chart_key").caption(note)


def has_zc(result: Extraction) -> bool:
    if not result.calibrated:
        st.info("This needs Zc, which is withheld. “Speed and loss” shows what these files do give.")
    return result.calibrated


def _show_result(
    space: Workspace, result: Extraction, figure: Callable[..., Chart], key: str, alt: str, note: str = ""
) -> None:
    ghost, compare = space.ghost(), compares(space, result)

    def draw(found: Extraction) -> Chart:
        # A ghost that is there already does for a whole drag, which spares a mask's steps half their work.
        return figure(found, replace(space.view, compare=compare), ghost=ghost or space.ghost())

    show(space, result, draw, key, alt)
    footer(note or _key(space, result, bool(ghost)))


def _key(space: Workspace, result: Extraction, dotted: bool) -> str:
    dots = "the interval before the what-if" if space.what_if else "the result before the slider moved"
    words = f"Tint: 95 % interval.{f' Dots: {dots}.' * dotted}"
    if result.chosen is result.direct:
        return f"{words} Coloured bands: where this method fails, and is masked."
    return words + " Top bar: where point by point is masked." * compares(space, result)


def impedance(space: Workspace, result: Extraction) -> None:
    if not result.calibrated:
        propagation(space, result, "Zc is withheld, so the chart shows ε_eff and the loss.")
        return
    imaginary = bool(st.session_state.get(IMAGINARY))
    figure = partial(figures.impedance_chart, height=PHONE_HEIGHT_PX, imaginary=imaginary)
    _show_result(space, result, figure, "impedance_chart", "Zc against frequency")


def propagation(space: Workspace, result: Extraction, note: str = "") -> None:
    figure = partial(figures.propagation_chart, height=PHONE_HEIGHT_PX)
    alt = "Effective permittivity and loss against frequency"
    _show_result(space, result, figure, "propagation_chart", alt, note)


def rlgc(space: Workspace, result: Extraction) -> None:
    if has_zc(result):
        note = "Tints are 95 % intervals. The total loss is known far better than its split into R and G."
        _show_result(space, result, figures.rlgc_chart, "rlgc_chart", "R, L, G and C against frequency", note)
