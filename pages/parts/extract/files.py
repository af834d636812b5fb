"""Where the data come from: an example, uploads or a saved project."""

import io
import zipfile
from functools import partial

import streamlit as st

from pages.parts import workspace
from pages.parts.extract.questions import ask_questions
from pages.parts.text import plain
from pages.parts.uploader import take_uploads
from pages.parts.widgets import bound
from zc_core.project.contents import InputFile
from zc_core.workspace import Line, Workspace


def choose_data() -> tuple[Workspace, list[str]]:
    """The workspace in use, and what was wrong with the last upload."""
    choice, desk = st.container(horizontal=True, vertical_alignment="bottom"), workspace.desk()
    with st.container():
        problems = take_uploads(desk, "Your S-parameters, or a saved project", "")
    space, titles = desk.current, desk.titles
    with st.container():
        ask_questions(space)
    with choice:
        bound(
            st.selectbox,
            "Data (simulated)" if space.simulated else "Data",
            # Another widget after each upload: a click that crosses it still carries the earlier choice.
            f"source_choice_{desk.uploads_taken}",
            desk.source,
            desk.select,
            options=list(titles),
            format_func=titles.get,
            help="A simulated example, or your own files. Each keeps its own lengths and masks.",
        )
        if space.simulated:
            files = [each.file for each in space.files]
            st.download_button(
                ".s2p",
                lambda: zipped(files),
                "simulated-boards.zip",
                "application/zip",
                icon=":material/download:",
                help="Download these simulated files.",
                on_click="ignore",
            )
    return space, problems


def zipped(files: list[InputFile]) -> bytes:
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED) as archive:
        for file in files:
            archive.writestr(file.name, file.content)
    return packed.getvalue()


def file_row(space: Workspace, line: Line) -> None:
    """What goes above a line's length. An open and a short share theirs."""
    _row(space, line)
    if line.reading and (partner := space.partner):
        _row(space, partner)
    elif line.reading and line.reading.sweep.ports == 1 and len(space.readable) == 1:
        st.caption("Add the same line with its far end open, if this one is shorted, or the other way round.")


def _row(space: Workspace, line: Line) -> None:
    """The name, what was read, and the means to switch the line off or to remove its file."""
    loaded, name = space.file_of(line), f"**{plain(line.name)}**"
    with st.container(horizontal=True, vertical_alignment="center", wrap=False, gap="xsmall"):
        if line.reading and (len(space.readable) > 1 or not line.on):
            switch = partial(setattr, line, "on")
            bound(st.checkbox, name, f"line_on_{line.key}", line.on, switch, width="stretch")
        else:
            st.markdown(name, width="stretch")
        if loaded and not space.simulated and line is loaded.lines[0]:
            several = len(loaded.lines) > 1
            st.button(
                "Remove all" if several else "Remove",
                key=f"remove_{loaded.key}",
                type="tertiary",
                on_click=space.remove,
                args=(loaded,),
                help=f"All the lines of {plain(loaded.file.name)}. To leave one out, untick it."
                if several
                else None,
            )
    st.caption(plain(line.summary))
