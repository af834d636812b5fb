"""Settings that most measurements do not need."""

from typing import get_args

import streamlit as st

from pages.parts.extract.questions import choose_paths, is_asked
from pages.parts.widgets import bound, quantity
from pages.parts.workspace import Workspace
from zc_core.common.measurement import FrequencyUnit
from zc_core.common.units import LENGTH_UNITS_M
from zc_core.reading import describe_paths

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


def choose_options(space: Workspace) -> None:
    box = st.expander("More settings", key="more_settings", on_change="rerun")
    if not box.open:
        return
    settings, unit = space.settings, space.view.length_unit
    with box:
        bound(
            st.toggle,
            "Symmetrise the boards",
            "symmetrise",
            settings.symmetrise,
            lambda on: space.change(symmetrise=on),
            help="Average S11 with S22 and S21 with S12. Off gives equation 27 exactly as printed.",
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
            "Nominal Zc (Ω)",
            "nominal",
            space.view.nominal_ohm,
            1.0,
            lambda ohms: space.show(nominal_ohm=ohms or None),
            step=1.0,
            placeholder="none",
            help="A line to compare with on the Zc chart.",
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
            help="Sets the level of the broadband Zc, for a sweep that starts above the first resonance.",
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
