"""Bands to leave out."""

import math
from collections.abc import Callable
from functools import partial
from typing import Any

import streamlit as st

from pages.parts.live import Scale, slider
from pages.parts.widgets import remove_button
from pages.parts.workspace import Workspace
from zc_core.charts import MASK_COLOURS
from zc_core.common.units import FREQUENCY_UNITS_HZ, frequency_unit, tidy
from zc_core.extraction import Band, Extraction, Reason

DRAG_TO_MASK = "drag_to_mask"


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
    """`result` is the measured one: a resonance belongs to the connectors, so a what-if does not move it."""
    settings, (low_hz, high_hz) = space.settings, result.direct.f_hz[[0, -1]]
    help_text = (
        "A masked point is drawn grey, and is never quoted. Points that the method cannot give are masked "
        "automatically. You can move a resonance's band, and add masks of your own."
    )
    st.subheader("Masks", anchor=False, help=help_text)
    _choose_resonances(space, result)

    def move(index: int, band: Band | None) -> None:
        masks = list(space.settings.masks_hz)
        masks[index : index + 1] = [band] if band else []
        space.change(masks_hz=masks)

    for index, band in enumerate(settings.masks_hz):
        with st.container(horizontal=True, vertical_alignment="center", wrap=False, key=f"mask_row_{index}"):
            band_slider(
                f"Mask {index + 1}",
                f"mask_{index}",
                band,
                result,
                partial(move, index),
                help="Both methods are masked in this band, and the whole-sweep fit leaves it out.",
                colour=MASK_COLOURS[Reason.USER],
            )
            remove_button(f"mask {index + 1}", f"mask_{index}", partial(move, index, None))

    with st.container(horizontal=True, vertical_alignment="center"):
        start = 0.45 + 0.15 * (len(settings.masks_hz) % 3)
        band_hz = tuple(float(f"{low_hz + share * (high_hz - low_hz):.4g}") for share in (start, start + 0.1))
        st.button("Add a mask", icon=":material/add:", on_click=add_mask, args=(space, band_hz))
        if settings.moved_resonances_hz:
            found = partial(space.change, resonance_hz=None, later_resonances_hz=())
            st.button(
                "Back to detected",
                type="tertiary",
                on_click=found,
                help="Put each resonance where the data do.",
            )


def _choose_resonances(space: Workspace, result: Extraction) -> None:
    """A slider for each band, or one closed slider with which to mark a resonance that was not found."""
    settings, top_hz = space.settings, result.direct.f_hz[-1]
    detected = dict(enumerate(result.launch.resonances_hz if settings.auto_mask else ()))
    bands = {0: (top_hz, top_hz)} | detected | settings.moved_resonances_hz

    def move(place: int, band: Band) -> None:
        moved = space.settings.moved_resonances_hz | {place: band}
        first, *later = (moved.get(each) for each in range(max(moved) + 1))
        space.change(resonance_hz=first, later_resonances_hz=later)

    for place, band in sorted(bands.items()):
        origin = (
            "You set this band."
            if place in settings.moved_resonances_hz
            else "Found in the data; widen it if spikes remain."
        )
        band_slider(
            "Connector resonance" + f" {place + 1}" * (len(bands) > 1),
            f"resonance_{place}",
            band,
            result,
            partial(move, place),
            help=f"{origin} The point-by-point result is masked there, and the whole-sweep fit bridges it.",
            empty="none",
            colour=MASK_COLOURS[Reason.RESONANCE],
        )
