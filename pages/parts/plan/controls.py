"""The sidebar: the lengths, the line, the launch, the band and the faults."""

from collections.abc import Callable
from functools import partial

import streamlit as st

from pages.parts import live
from pages.parts.plan.state import Plan
from pages.parts.text import plain
from pages.parts.widgets import bound, quantity
from zc_core.common.units import LENGTH_UNITS_M, format_band, tidy
from zc_core.models.launches import PRESETS
from zc_core.planning.parameters import LENGTH, PARAMETERS, SCALES, WHOLE_NUMBERS, Parameter
from zc_core.planning.scenario import LAUNCH_FIELDS, PLAIN, TYPICAL_LINES, Scenario
from zc_core.planning.summary import line_text
from zc_core.planning.trial import Trial
from zc_core.reading import MAX_LINES

CUSTOM = "custom"
# A wider entry gets step buttons, which leave no room for its digits.
ENTRY_WIDTH_PX = 112
SUBSCRIPTS = str.maketrans("0123456789", "₀₁₂₃₄₅₆₇₈₉")


def choose_lengths(plan: Plan) -> None:
    scenario = plan.scenario
    with st.container(horizontal=True, vertical_alignment="center", wrap=False):
        st.subheader("Lengths", anchor=False, help=LENGTH.help)
        bound(
            st.selectbox,
            "Unit of length",
            "plan_unit",
            scenario.unit,
            lambda unit: plan.load(plan.scenario.changed(unit=unit)),
            options=list(LENGTH_UNITS_M),
            label_visibility="collapsed",
            width=96,
        )
    with st.container(gap="xxsmall"):
        for index in range(len(scenario.lengths_m)):
            _length(plan, index)
        with st.container(horizontal=True):
            st.button(
                "Add a line",
                type="tertiary",
                icon=":material/add:",
                on_click=plan.add_line,
                disabled=len(scenario.lengths_m) >= MAX_LINES,
                help="A further line covers the half-wave points of the others.",
            )
            if len(scenario.lengths_m) > 2:
                st.button(
                    "Remove the last",
                    type="tertiary",
                    icon=":material/remove:",
                    on_click=plan.remove_line,
                    help="Plan without the last line in this list.",
                )


def slider_key(index: int) -> str:
    return f"plan_slider_{index}"


def _length(plan: Plan, index: int) -> None:
    unit, length_m = plan.scenario.unit, plan.scenario.lengths_m[index]
    unit_m, scale = LENGTH_UNITS_M[unit], live.Scale.of_length(plan.span, unit)

    def enter(new_m: float | None) -> None:
        if new_m is not None:
            plan.load(plan.scenario.with_length(index, LENGTH.clipped(new_m)))

    with st.container(horizontal=True, vertical_alignment="center", wrap=False):
        st.markdown(f"*l*{str(index + 1).translate(SUBSCRIPTS)}", width=22)
        live.slider(
            f"Length {index + 1} slider",
            slider_key(index),
            tidy(length_m / unit_m),
            partial(plan.slide, index),
            scale,
            labelled=False,
        )
        quantity(
            f"Length {index + 1} ({unit})",
            f"plan_length_{index}",
            length_m,
            unit_m,
            enter,
            max_value=tidy(LENGTH.high / unit_m),
            step=scale.step,
            label_visibility="collapsed",
            width=96,
        )


def choose_conditions(plan: Plan, trial: Trial | None) -> None:
    """A closed section is not drawn: its controls would slow every run."""
    sections = {
        "Band": (":material/swap_horiz:", partial(_band, plan)),
        "Line": (":material/layers:", partial(_line, plan, trial)),
        "Launch": (":material/cable:", partial(_launch, plan)),
        "Noise and tolerances": (":material/graphic_eq:", partial(_faults, plan)),
    }
    with st.container(gap="xsmall"):
        for title, (icon, draw) in sections.items():
            section = st.expander(
                title, title == "Band", icon=icon, key=f"plan_section_{title}", on_change="rerun"
            )
            if section.open:
                with section:
                    draw()


def _band(plan: Plan) -> None:
    _entries(plan, "start_hz", "stop_hz", "points", "target")
    bound(
        st.toggle,
        "Logarithmic sweep",
        "plan_log",
        plan.scenario.log_sweep,
        lambda log: plan.change(log_sweep=log),
        help="Spaces the points, and the charts' axis, evenly over the decades.",
    )


def _line(plan: Plan, trial: Trial | None) -> None:
    bound(
        st.selectbox,
        "Kind of line",
        "plan_kind",
        plan.scenario.kind,
        plan.set_kind,
        options=list(TYPICAL_LINES),
        format_func=kind_name,
        help="A cross-section, or a line given by its Zc, ε_eff and loss.",
    )
    _entries(plan, *plan.scenario.line_fields)
    if trial:
        st.caption(plain(line_text(trial)))


def _launch(plan: Plan) -> None:
    preset = plan.scenario.preset
    bound(
        st.selectbox,
        "Kind of launch",
        "plan_preset",
        preset or CUSTOM,
        lambda name: plan.load(plan.scenario.with_preset(name)) if name in PRESETS else None,
        options=[*PRESETS] if preset else [*PRESETS, CUSTOM],
        format_func=lambda name: name[0].upper() + name[1:],
        help="Plausible values for each kind, which the sliders then change.",
    )
    _sliders(plan, *LAUNCH_FIELDS)


def _faults(plan: Plan) -> None:
    _sliders(plan, "noise_db", "launch_scatter", "impedance_spread")
    _entries(plan, "tolerance_m", "seed")


def kind_name(kind: str) -> str:
    return "Plain Zc, ε_eff and loss" if kind == PLAIN else kind.capitalize().replace("-", " ")


def describe(scenario: Scenario) -> str:
    line = "line" if scenario.kind == PLAIN else scenario.kind.replace("-", " ")
    launches = {None: "custom", "none": "no"}.get(scenario.preset, scenario.preset)
    return f"Simulated {line} with {launches} launches, {format_band(scenario.start_hz, scenario.stop_hz)}."


def _entries(plan: Plan, *fields: str) -> None:
    """Two to a row."""
    for first in range(0, len(fields), 2):
        with st.container(horizontal=True, wrap=False):
            for field in fields[first : first + 2]:
                entry(
                    f"plan_{field}",
                    field,
                    getattr(plan.scenario, field),
                    plan.scenario.unit,
                    _setter(plan, field),
                )


def _setter(plan: Plan, field: str) -> Callable[[float], None]:
    return lambda value: plan.change(**{field: round(value) if field in WHOLE_NUMBERS else value})


def entry(key: str, field: str, value: float, length_unit: str, store: Callable[[float], None]) -> None:
    """An exact entry for one of the PARAMETERS."""
    parameter = PARAMETERS[field]
    unit = parameter.unit_for(length_unit)
    quantity(
        _label(parameter, unit),
        key,
        value,
        SCALES[unit],
        lambda new: None if new is None else store(parameter.clipped(new)),
        min_value=tidy(parameter.low / SCALES[unit]),
        max_value=tidy(parameter.high / SCALES[unit]),
        step=float(parameter.step),
        help=plain(parameter.help),
        width=ENTRY_WIDTH_PX,
    )


def _sliders(plan: Plan, *fields: str) -> None:
    for field in fields:
        _slider(field, getattr(plan.scenario, field), _setter(plan, field))


def _slider(field: str, value: float, store: Callable[[float], None]) -> None:
    parameter = PARAMETERS[field]
    scale = SCALES[parameter.unit]
    live.slider(
        parameter.label,
        f"plan_{field}",
        tidy(value / scale),
        lambda new: store(parameter.clipped(tidy(new * scale))),
        live.Scale(tidy(parameter.low / scale), tidy(parameter.high / scale), parameter.step, parameter.unit),
        help=parameter.help,
    )


def _label(parameter: Parameter, unit: str) -> str:
    return f"{parameter.label} ({unit})" if unit else parameter.label


def choose_start(plan: Plan) -> None:
    with st.container(horizontal=True, gap="xsmall"):
        st.button(
            "Start from Extract",
            icon=":material/input:",
            on_click=plan.take_measurement,
            help="Take the lengths, line, launch, band and noise from what the Extract page has loaded.",
        )
        st.button(
            "Reset", on_click=plan.load, args=(Scenario.opening(),), help="Start again, with SMA launches."
        )
