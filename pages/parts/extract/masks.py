"""Bands to leave out, and the band to show."""

import math
from collections.abc import Callable
from functools import partial
from typing import Any

import streamlit as st

from pages.parts.live import Scale, slider
from pages.parts.widgets import bound
from pages.parts.workspace import Workspace
from zc_core.charts.chart import MASK_COLOURS
from zc_core.common.units import FREQUENCY_UNITS_HZ, frequency_unit, tidy
from zc_core.extraction import Band, Extraction, Reason


def band_slider(
    label: str, key: str, band_hz: Band, result: Extraction, store: Callable[[Band], None], **look: Any
) -> None:
    """A range slider over the sweep."""
    f_hz = result.direct.f_hz
    unit = frequency_unit(f_hz[-1])
    unit_hz = FREQUENCY_UNITS_HZ[unit]
    step = 10.0 ** math.floor(math.log10((f_hz[-1] - f_hz[0]) / unit_hz / 200))
    low, high = (
        tidy(math.floor(f_hz[0] / unit_hz / step) * step),
        tidy(math.ceil(tidy(f_hz[-1] / unit_hz / step)) * step),
    )

    def shown(edge_hz: float) -> float:
        if not f_hz[0] < edge_hz < f_hz[-1]:
            return low if edge_hz <= f_hz[0] else high
        return tidy(round(edge_hz / unit_hz / step) * step)

    slider(
        label,
        key,
        (shown(band_hz[0]), shown(band_hz[1])),
        lambda band: store((tidy(band[0] * unit_hz), tidy(band[1] * unit_hz))),
        Scale(low, high, step, unit),
        **look,
    )


def add_mask(space: Workspace, band_hz: Band) -> None:
    space.change(masks_hz=(*space.settings.masks_hz, band_hz))


def choose_masks(space: Workspace, result: Extraction) -> None:
    settings, (low_hz, high_hz) = space.settings, result.direct.f_hz[[0, -1]]
    with st.container(horizontal=True, vertical_alignment="center", wrap=False):
        st.subheader("Masks", anchor=False)
        bound(
            st.toggle,
            "Automatic",
            "auto_mask",
            settings.auto_mask,
            lambda on: space.change(auto_mask=on),
            help="Mask half-wave points, connector resonances and values whose error may pass 3 %.",
        )
    detected = result.launch.resonances_hz if settings.auto_mask else ()
    band_slider(
        "Connector resonance",
        "resonance",
        settings.resonance_hz or (detected[0] if detected else (high_hz, high_hz)),
        result,
        lambda band: space.change(resonance_hz=band),
        help=f"{'You set this band.' if settings.resonance_hz else 'It is found in the data.'} Equation 27 "
        "is masked there. The broadband fit leaves those points out, and bridges them.",
        empty="none",
        colour=MASK_COLOURS[Reason.RESONANCE],
    )

    def move(index: int, band: Band | None) -> None:
        masks = list(space.settings.masks_hz)
        masks[index : index + 1] = [band] if band else []
        space.change(masks_hz=masks)

    for index, band in enumerate(settings.masks_hz):
        with st.container(horizontal=True, vertical_alignment="center", wrap=False):
            band_slider(
                f"Mask {index + 1}",
                f"mask_{index}",
                band,
                result,
                partial(move, index),
                help="Neither method is trusted in this band, and the broadband fit leaves it out.",
                colour=MASK_COLOURS[Reason.USER],
            )
            st.button("Remove", key=f"unmask_{index}", type="tertiary", on_click=move, args=(index, None))

    with st.container(horizontal=True):
        start = 0.45 + 0.15 * (len(settings.masks_hz) % 3)
        band_hz = tuple(float(f"{low_hz + share * (high_hz - low_hz):.4g}") for share in (start, start + 0.1))
        help_text = "Or switch on Drag to mask, under the chart."
        st.button(
            "Add a mask", icon=":material/add:", on_click=add_mask, args=(space, band_hz), help=help_text
        )
        if settings.resonance_hz:
            st.button("Reset resonance", type="tertiary", on_click=lambda: space.change(resonance_hz=None))
    band_slider(
        "Frequencies shown",
        "shown_band",
        space.view.band_hz or (low_hz, high_hz),
        result,
        lambda band: space.show(band_hz=None if band[0] <= low_hz and band[1] >= high_hz else band),
        help="Only the charts change.",
    )
