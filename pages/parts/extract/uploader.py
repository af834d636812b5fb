"""The uploader. It is never replaced, since that would drop whatever is on its way or was refused."""

from pathlib import Path

import streamlit as st

from pages.parts.scripts import answer_of, run_script
from zc_core.project.contents import InputFile
from zc_core.workspace import Desk

SCRIPT = Path(__file__).with_suffix(".js")
DISMISSED = "dismissed_refusals"


def take_uploads(desk: Desk) -> list[str]:
    """Hand new files to the desk, and say what was wrong with the last ones."""
    offered = st.file_uploader(
        "Your S-parameters, or a saved project",
        accept_multiple_files=True,
        key="upload",
        help="Best are two or more boards that differ only in their line's length. One board will do, or an "
        "open and a short. Touchstone, CSV, CITI, MDIF or Qucs, loose or in a zip.",
    )
    uploads = {upload.file_id: InputFile(upload.name, upload.getvalue()) for upload in offered or ()}
    # A click stops this run at its next call to Streamlit, and `take` makes none. The next run waits for it.
    with st.container():
        if desk.busy_with(uploads):
            with st.spinner("Reading the files…"):
                desk.take(uploads)
    with st.container(key="unseen_uploader"):
        run_script(SCRIPT, {"taken": {key: file.name for key, file in uploads.items()}})

    refused = answer_of(SCRIPT) or []
    shown = [] if refused == st.session_state.get(DISMISSED) else refused
    problems = [*desk.problems, *(_refusal(str(each["name"]), str(each["reason"])) for each in shown)]

    def dismiss() -> None:
        desk.problems, st.session_state[DISMISSED] = [], refused

    if problems:
        label = "Clear the message" + "s" * (len(problems) > 1)
        st.button(label, key="dismiss", icon=":material/close:", type="tertiary", on_click=dismiss)
    return problems


def _refusal(name: str, reason: str) -> str:
    """The reason is the browser's. Status 413 is a proxy's word for too large."""
    if "smaller" in reason:
        limit_mb = st.get_option("server.maxUploadSize")
        return f"{name} is larger than the limit of {limit_mb} MB. Save it with fewer points."
    if "413" in reason:
        return f"{name} is larger than this server allows. Save it with fewer points."
    return f"{name} did not arrive ({reason.removeprefix('Error: ').rstrip('.')}). Upload it again."
