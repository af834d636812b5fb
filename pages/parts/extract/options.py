"""The sidebar's settings: the method, the chart, and those that most measurements do not need."""

from typing import get_args

import streamlit as st

from pages.parts.extract.masks import DRAG_TO_MASK, band_slider
from pages.parts.extract.questions import REFERENCE_SETTINGS, choose_paths, choose_reference, is_asked
from pages.parts.text import plain
from pages.parts.widgets import bound, quantity
from pages.parts.workspace import Workspace
from zc_core.charts import NAMES, reference_words
from zc_core.common.measurement import FrequencyUnit
from zc_core.common.units import LENGTH_UNITS_M
from zc_core.extraction import Extraction
from zc_core.reading import describe_paths

IMAGINARY, COMPARE_FOR_ONE = "show_imaginary", "compare_for_one_line"
METHOD_HELP = (
    "**Whole-sweep fit** fits one smooth line to all frequencies at once, and so gives Zc everywhere.  \n"
    "**Point by point** solves for Zc at each frequency by itself, as step 4 of Learn shows. "
    "It fails where the boards differ by half a wavelength, and where a connector resonates. Such "
    "points are *masked*: drawn grey, and never quoted."
)
AS_WRITTEN = "As the files say"
FOUR_PORT_PATHS = (
    ((1, 2), (3, 4)),
    ((1, 3), (2, 4)),
    ((1, 4), (2, 3)),
    ((1, 2), (4, 3)),
    ((1, 3), (4, 2)),
    ((1, 4), (3, 2)),
)


def choose_pair(space: Workspace) -> None:
    """Only for files of more than two ports."""
    if any(line.reading and line.reading.through_paths for line in space.lines):
        st.subheader("Coupled pair", anchor=False)
        bound(
            st.segmented_control,
            "Mode",
            "mode",
            space.settings.mode,
            lambda mode: space.change(mode=mode),
            options=["differential", "common"],
            format_func=str.capitalize,
            required=True,
            help="Differential Zc is twice the odd-mode impedance, and common Zc half the even-mode one.",
        )
    ports = max((reading.sweep.ports for each in space.files for reading in each.readings), default=0)
    if ports > 2 and not is_asked(space, "through_paths"):
        usual = {describe_paths(paths): paths for paths in FOUR_PORT_PATHS if ports == 4}
        choose_paths(space, {"As detected": None, **usual})


def show_reference(space: Workspace) -> None:
    """Zc scales with it, so a visitor's own files always show it."""
    if space.last_result and (not space.simulated or space.settings.reference_ohm):
        where = "" if is_asked(space, *REFERENCE_SETTINGS) else " You can overrule it under More settings."
        st.caption(f"Reference impedance: {plain(reference_words(space.last_result))}.{where}")


def choose_method(space: Workspace, result: Extraction) -> None:
    """The figures, the charts, the verdict and the exports all go with it, so the page gives one answer."""
    bound(
        st.segmented_control,
        "Method",
        "method",
        result.chosen.method,
        lambda method: space.change(method=method),
        options=list(NAMES),
        format_func=NAMES.get,
        required=True,
        disabled=result.broadband is None,
        help=METHOD_HELP,
        width="stretch",
    )


def compares(space: Workspace, result: Extraction) -> bool:
    """Whether to draw both methods. For one line only on request: its spikes would fill the chart."""
    several = len(result.measurement.names) > 1
    return space.view.compare and (several or st.session_state.get(COMPARE_FOR_ONE, False))


def choose_chart(space: Workspace, result: Extraction) -> None:
    box = st.expander("Chart", key="chart_settings", on_change="rerun")
    if not box.open:
        return

    def compare(on: bool) -> None:
        space.show(compare=on)
        st.session_state[COMPARE_FOR_ONE] = on and len(result.measurement.names) == 1

    low_hz, high_hz = result.direct.f_hz[[0, -1]]
    with box:
        band_slider(
            "Frequencies",
            "shown_band",
            space.view.band_hz or (low_hz, high_hz),
            result,
            lambda band: space.show(band_hz=None if band[0] <= low_hz and band[1] >= high_hz else band),
        )
        bound(st.toggle, "Log frequency", "log_axis", space.view.log, lambda log: space.show(log=log))
        bound(st.toggle, "Both methods", "compare", compares(space, result), compare)
        st.toggle("Imaginary part of Zc", key=IMAGINARY, persist_state="session")
        help_text = "Dragging across the chart then adds a mask, instead of zooming."
        st.toggle("Drag to mask", key=DRAG_TO_MASK, persist_state="session", help=help_text)
        quantity(
            "Nominal Zc (Ω)",
            "nominal",
            space.view.nominal_ohm,
            1.0,
            lambda ohms: space.show(nominal_ohm=ohms or None),
            step=1.0,
            placeholder="none",
            help="A line to compare with on the Zc chart.",
        )


def choose_no_connectors(space: Workspace) -> None:
    bound(
        st.toggle,
        "No connectors",
        "no_connectors",
        space.settings.no_connectors,
        lambda on: space.change(no_connectors=on),
        help="The files hold bare lines, from a solver or already de-embedded.",
    )


def choose_options(space: Workspace) -> None:
    box = st.expander("More settings", key="more_settings", on_change="rerun")
    if not box.open:
        return
    settings, unit = space.settings, space.view.length_unit
    with box:
        choose_reference(space, space.last_result.measurement if space.last_result else None)
        if len(space.used) != 1:  # a lone board has the switch over its drawing
            choose_no_connectors(space)
        bound(
            st.toggle,
            "Mask automatically",
            "auto_mask",
            settings.auto_mask,
            lambda on: space.change(auto_mask=on),
            help="Mask half-wave points, connector resonances and values that are too uncertain.",
        )
        bound(
            st.toggle,
            "Symmetrise the boards",
            "symmetrise",
            settings.symmetrise,
            lambda on: space.change(symmetrise=on),
            help="Average S11 with S22 and S21 with S12. Off gives the paper's equation 27 as printed.",
        )
        quantity(
            f"Length tolerance (± {unit})",
            "length_tolerance",
            settings.length_tolerance_m,
            LENGTH_UNITS_M[unit],
            lambda length_m: space.change(length_tolerance_m=length_m or 0.0),
            max_value=1e4,
            step=0.1,
            help="How well each length is known. It widens the intervals, above all that of ε_eff.",
        )
        quantity(
            "Known capacitance (pF/m)",
            "capacitance",
            settings.capacitance_f_per_m,
            1e-12,
            lambda farads: space.change(capacitance_f_per_m=farads),
            min_value=0.1,
            max_value=1e6,
            step=1.0,
            placeholder="from the files",
            help="Sets the level of the whole-sweep Zc, for a sweep that starts above the first resonance.",
        )
        if settings.capacitance_f_per_m:
            quantity(
                "Frequency of that capacitance (GHz)",
                "capacitance_at",
                settings.capacitance_at_hz,
                1e9,
                lambda f_hz: space.change(capacitance_at_hz=f_hz or 1e9),
                min_value=1e-6,
                max_value=1e4,
                step=1.0,
                help="Best inside the sweep: on a lossy laminate C falls by a few per cent a decade.",
            )
        quantity(
            "Guess of ε_eff",
            "eps_eff_guess",
            settings.eps_eff_guess,
            1.0,
            lambda guess: space.change(eps_eff_guess=guess),
            min_value=0.01,
            max_value=1e4,
            step=0.1,
            placeholder="from the files",
            help="Picks the phase's branch when the sweep is too coarse, or starts too high, to show it.",
        )
        if not space.simulated and not is_asked(space, "frequency_unit"):
            bound(
                st.selectbox,
                "Unit of the files' frequencies",
                "frequency_unit",
                settings.frequency_unit or AS_WRITTEN,
                lambda unit: space.change(frequency_unit=None if unit == AS_WRITTEN else unit),
                options=[AS_WRITTEN, *get_args(FrequencyUnit)],
                help="For files that name the wrong unit, such as GHz for numbers that are in MHz.",
            )
