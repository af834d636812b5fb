"""Where the data come from: an example, uploads or a saved project."""

import io
import zipfile

import streamlit as st
from streamlit.runtime.scriptrunner import get_script_run_ctx
from streamlit.runtime.uploaded_file_manager import UploadedFile

from pages.parts import workspace as store
from pages.parts.text import plain
from pages.parts.widgets import bound
from pages.parts.workspace import Line, Workspace
from zc_core.models.examples import EXAMPLES
from zc_core.notices import InputError
from zc_core.project.archive import is_project, open_project
from zc_core.project.contents import InputFile
from zc_core.reading import MAX_LINES, guess_lengths_m
from zc_core.units import length_unit


def choose_data() -> tuple[Workspace, list[str]]:
    """The workspace in use, and what was wrong with the last upload."""
    choice, drop = st.container(horizontal=True, vertical_alignment="bottom"), st.container()
    round_number = st.session_state.setdefault("upload_round", 0)
    uploads = drop.file_uploader(
        "Your Touchstone files, or a saved project",
        accept_multiple_files=True,
        key=f"upload_{round_number}",
        help="Two or more boards that differ only in their line's length: .s2p, or .s4p for a pair.",
    )
    if uploads:
        with drop, st.spinner("Reading the files…"):
            st.session_state["upload_errors"] = _take(uploads)
        # A new uploader takes the next files. These now belong to the workspace, which lists them.
        st.session_state["upload_round"] += 1
        _release(uploads)
        st.rerun()

    space = store.current()
    titles = {name: example.title for name, example in EXAMPLES.items()}
    titles |= {name: other.title for name, other in store.workspaces().items() if name not in EXAMPLES}
    with choice:
        bound(
            st.selectbox,
            "Data (simulated)" if space.simulated else "Data",
            "source_choice",
            store.source(),
            store.select,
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
    return space, st.session_state.pop("upload_errors", [])


def zipped(files: list[InputFile]) -> bytes:
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED) as archive:
        for file in files:
            archive.writestr(file.name, file.content)
    return packed.getvalue()


def file_row(space: Workspace, line: Line) -> None:
    """The file's name, what was read from it, and a button to remove it."""
    with st.container(horizontal=True, vertical_alignment="center", wrap=False, gap="xsmall"):
        st.markdown(f"**{plain(line.file.name)}**", width="stretch")
        if not space.simulated:
            st.button(
                "Remove",
                key=f"remove_{line.key}",
                type="tertiary",
                on_click=space.remove,
                args=(line,),
            )
    st.caption(plain(line.reading.describe()) if line.reading else "Not read.")


def _take(uploads: list[UploadedFile]) -> list[str]:
    files = [InputFile(upload.name, upload.getvalue()) for upload in uploads]
    projects = [file for file in files if is_project(file.name, file.content)]
    errors = []
    for file in projects:
        try:
            store.select("project", Workspace.of_project(file.name, open_project(file.name, file.content)))
        except InputError as error:
            errors.append(str(error))
    if measured := [file for file in files if file not in projects]:
        if store.current().simulated:
            store.select("files", store.workspaces().get("files") or Workspace("Your files"))
        errors += _add(store.current(), measured)
    return errors


def _add(space: Workspace, files: list[InputFile]) -> list[str]:
    """A file replaces an earlier one of its name and takes over its length, unless it cannot be read."""
    errors, earlier, was_empty = [], {line.file.name: line for line in space.lines}, not space.readable
    for file in files:
        old = earlier.pop(file.name, None)
        if old is None and len(space.lines) >= MAX_LINES:
            errors.append(f"{file.name} was left out: the limit is {MAX_LINES} lines. Remove one first.")
            continue
        line = Line.read(file, beside=[other for other in space.lines if other is not old])
        if old is None:
            space.lines.append(line)
        elif line.error and old.reading:
            errors.append(f"{line.error} The earlier file of that name is kept.")
        else:
            line.length_m, line.loaded_length_m, line.guessed = old.length_m, old.loaded_length_m, old.guessed
            space.lines[space.lines.index(old)] = line

    for line, guess_m in zip(
        space.readable, guess_lengths_m([line.file.name for line in space.readable]), strict=True
    ):
        if line.length_m is None and guess_m is not None:
            line.length_m, line.loaded_length_m, line.guessed = guess_m, guess_m, True
    space.slider_span_m = space.removed = None
    if was_empty:  # other boards: what was set for the last ones does not apply
        fresh = Workspace(space.title, lines=space.lines)
        fresh.show(length_unit=length_unit([line.length_m or 0 for line in space.lines]))
        store.select(store.source(), fresh)
    return errors


def _release(uploads: list[UploadedFile]) -> None:
    """Streamlit would otherwise hold every upload until the session ends."""
    context = get_script_run_ctx()
    if context and (remove := getattr(context.uploaded_file_mgr, "remove_file", None)):
        for upload in uploads:
            remove(context.session_id, upload.file_id)
