"""Where the data come from: an example, uploads or a saved project."""

import io
import zipfile
from functools import partial

import streamlit as st

from pages.parts import workspace
from pages.parts.extract.uploader import take_uploads
from pages.parts.text import plain
from pages.parts.widgets import bound
from zc_core.project.contents import InputFile
from zc_core.workspace import Line, Workspace


def choose_data() -> tuple[Workspace, list[str]]:
    """The workspace in use, and what was wrong with the last upload."""
    choice, desk = st.container(horizontal=True, vertical_alignment="bottom"), workspace.desk()
    with st.container():
        problems = take_uploads(desk)
    space, titles = desk.current, desk.titles
    with choice:
        bound(
            st.selectbox,
            "Data (simulated)" if space.simulated else "Data",
            "source_choice",
            desk.source,
            desk.select,
            options=list(titles),
            format_func=titles.get,
            help="A simulated example, or your own files. Each keeps its own lengths and masks.",
        )
        if space.simulated:
            files = [line.file for line in space.lines]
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
    """The file's name, what was read from it, and the means to switch it off or remove it."""
    with st.container(horizontal=True, vertical_alignment="center", wrap=False, gap="xsmall"):
        name = f"**{plain(line.file.name)}**"
        if line.reading and (len(space.readable) > 1 or not line.on):
            switch = partial(setattr, line, "on")
            bound(st.checkbox, name, f"line_on_{line.key}", line.on, switch, width="stretch")
        else:
            st.markdown(name, width="stretch")
        if not space.simulated:
            st.button(
                "Remove",
                key=f"remove_{line.key}",
                type="tertiary",
                on_click=space.remove,
                args=(line,),
            )
    st.caption(plain(line.reading.describe()) if line.reading else "Not read.")
