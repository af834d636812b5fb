"""The heading and the headline."""

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from pages.parts import live
from pages.parts.access import announce
from pages.parts.extract.questions import unasked
from pages.parts.text import plain
from pages.parts.widgets import quantity
from pages.parts.workspace import Workspace
from zc_core.charts import default_frequency, displacement, headline, sentence, share
from zc_core.common.notices import InputError
from zc_core.common.units import FREQUENCY_UNITS_HZ, frequency_unit
from zc_core.extraction import Extraction

POLL_S = 0.5
# A smaller share of masked points gets no badge. Most real sweeps lose their first few points.
LEAST_QUOTED_MASKED = 0.01
PURPOSE = "Zc Lab finds a line's impedance (Zc), speed and loss from two boards of different length."
FIGURES = ("Zc", "ε_eff", "Velocity factor", "Loss", "Delay")
HELP = {
    "Zc": "The real part of the line's characteristic impedance, without its connectors.",
    "ε_eff": "The effective permittivity, (βc/ω)². The higher it is, the slower the wave.",
    "Velocity factor": "The wave's speed as a share of light's, 1/√ε_eff.",
}


def show_heading(space: Workspace) -> DeltaGenerator:
    row = st.container(horizontal=True, vertical_alignment="bottom", key="heading")
    title = space.view.name or (space.name if space.used and not space.simulated else space.title)
    row.title(plain(title), anchor=False, width="content")
    if space.simulated or not space.files:
        row.markdown(PURPOSE)
    return row


def now(space: Workspace, result: Extraction) -> Extraction:
    """The result of the page's last run or, under a moving slider, a quick one. Raises InputError."""
    return (space.preview() or result) if live.moving() else result


def quoted_hz(space: Workspace, result: Extraction) -> float:
    return space.view.at_hz or default_frequency(result)


def show_answer(space: Workspace, result: Extraction) -> None:
    asked_hz, unit = quoted_hz(space, result), frequency_unit(result.direct.f_hz[-1] / 1.5)
    found = headline(result.chosen, asked_hz)
    shown_hz = float(f"{found.f_hz:.4g}") if found and displacement(result.chosen, asked_hz) else asked_hz
    with st.container(border=True, horizontal=True, key="answer"):
        live.html("headline", lambda: _figures(space, result, asked_hz))
        quantity(
            f"At ({unit})",
            "headline_at",
            shown_hz,
            FREQUENCY_UNITS_HZ[unit],
            lambda f_hz: space.show(at_hz=f_hz or None),
            step=1.0,
            width=90,
        )


def _figures(space: Workspace, result: Extraction, at_hz: float) -> str:
    try:
        result = now(space, result)
    except InputError:
        return live.answer(dict.fromkeys(FIGURES, "–"), HELP, "There is no answer here.")
    return live.answer(_texts(space, result, at_hz), HELP, sentence(result, at_hz), _badges(space, result))


def _texts(space: Workspace, result: Extraction, at_hz: float) -> dict[str, str]:
    found = headline(result.chosen, at_hz)
    texts = found.texts(space.view) if found else {}
    return {name: texts.get(name, "–") for name in FIGURES}


def _badges(space: Workspace, result: Extraction) -> str:
    """Where the figures come from, and what there is to know about them."""
    origin = "Simulated" if space.simulated else "Your data"
    origin, look = ("What if", " prediction") if result.measurement.predicted else (origin, "")
    badges = [f'<b class="badge origin{look}">{origin}</b>']
    if count := _warnings(space, result):
        badges.append(f'<a class="badge warning" href="#notices">{count} below</a>')
    if LEAST_QUOTED_MASKED <= (masked := 1 - result.chosen.trusted.mean()) < 1:  # the sentence tells of all
        badges.append(f'<b class="badge">{share(masked)} masked</b>')
    return " ".join(badges)


def _warnings(space: Workspace, result: Extraction) -> str:
    count = len({notice.code for notice in unasked(space, result.notices) if notice.level == "warning"})
    return f"{count} warning{'s' * (count > 1)}" if count else ""


def announce_answer(space: Workspace, result: Extraction | None) -> None:
    """For a screen reader. Without a result, the page's message speaks for itself."""
    words = []
    if result:
        at_hz = quoted_hz(space, result)
        figures = ", ".join(f"{name} {text}" for name, text in _texts(space, result, at_hz).items())
        words = [f"{figures}.", sentence(result, at_hz), _warnings(space, result)]
    announce(" ".join(words).strip())


def await_all_points(space: Workspace) -> None:
    """Say that the page shows a preview, and run it again once the full result is there."""
    inputs = space.project().settings, space.lengths_m

    @st.fragment(run_every=POLL_S)
    def poll() -> None:
        # With other inputs a slider is moving, and its rest will run the page.
        if (space.project().settings, space.lengths_m) == inputs and not space.pending():
            st.rerun()
        st.badge("A preview. Refining with all points…", icon=":material/hourglass_top:", color="orange")

    with st.container(key="refining", width="content"):
        poll()
