"""All that the pages rely on in Streamlit beyond its documented interface. Check it for each new version.

Our style sheets and scripts never name Streamlit's markup. They write `:--sidebar`, in the manner of a CSS
custom selector, and `source` puts the real selector in its place. The classes `st-key-…` and the variables
`--st-…` are documented, and are used directly.

The one exception is `pages/server/launcher.py`, which runs before Streamlit is loaded. It calls
`streamlit.web.cli`, and replaces `streamlit.net_util.get_external_ip`.
"""

import re
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any

import streamlit as st
from streamlit import runtime
from streamlit.runtime.scriptrunner import get_script_run_ctx

SELECTORS = {
    # The frame of a page
    "main": '[data-testid="stMain"]',
    "page": '[data-testid="stMainBlockContainer"]',
    "sidebar": '[data-testid="stSidebar"]',
    "sidebar-header": '[data-testid="stSidebarHeader"]',
    "sidebar-opener": '[data-testid="stExpandSidebarButton"]',
    # Containers
    "stack": '[data-testid="stVerticalBlock"]',
    "row": '[data-testid="stHorizontalBlock"]',
    "column": '[data-testid="stColumn"]',
    "wrapper": '[data-testid="stLayoutWrapper"]',
    "element": '[data-testid="stElementContainer"]',
    "popover": '[data-testid="stPopoverBody"]',
    # Elements
    "caption": '[data-testid="stCaptionContainer"]',
    "markdown": '[data-testid="stMarkdownContainer"]',
    "primary-button": '[data-testid="stBaseButton-primary"]',
    "entry-clearer": 'button[aria-label="Clear value"]',
    "table-download": 'button[aria-label="Download as CSV"]',
    # The uploader, and a file in it
    "file": '[data-testid="stFileChip"]',
    "file-name": '[data-testid="stFileChipName"]',
    "file-remover": '[data-testid="stFileChipDeleteBtn"]',
    "file-spinner": '[data-testid="stFileChipIconSpinner"]',
    # The state of a run
    "running": '[data-test-script-state="running"]',
    "at-rest": '[data-test-script-state="notRunning"][data-test-connection-state="CONNECTED"]',
}


@cache
def source(path: Path) -> str:
    """The text of a style sheet or a script. In a script, a selector must stand in single quotes."""
    return re.sub(r":--([a-z-]+)", lambda name: SELECTORS[name[1]], path.read_text("utf-8"))


# Streamlit also calls a script's cleanup when a later run overtakes the call, though the element stays.
ENTRY_POINT = """export default function (component) {
  const leave = render(component);
  return () => component.parentElement.isConnected || leave?.();
}"""


def component(name: str, *scripts: Path, style: Path | None = None) -> Callable[..., Any]:
    """The scripts are joined, since none can import another. One defines `render`, which runs with each new
    `data`, and may return a function to be called when its element leaves the page.

    The registry belongs to a server, which this module may outlive. Registering again costs nothing.
    """
    joined = "\n".join([*map(source, scripts), ENTRY_POINT])
    css = source(style) if style else None
    return st.components.v2.component(name, js=joined, css=css, isolate_styles=False)


def add_style(path: Path) -> None:
    st.html(f"<style>{source(path)}</style>")


def session_id() -> str:
    context = get_script_run_ctx()
    return context.session_id if context else ""


def from_history() -> bool:
    """Whether the browser's Back or Forward button started this run."""
    context = get_script_run_ctx()
    return bool(context and context.is_history_navigation)


def is_connected(session: str) -> bool:
    return runtime.exists() and runtime.get_instance().is_active_session(session)


def state_of(key: str) -> Any:
    """A widget's value, for its callback.

    At `st.session_state[key]` a run stops if a later one has been asked for. That one no longer sees the
    value as changed, so the change would be lost. The state behind it is no such stopping place.
    """
    context = get_script_run_ctx()
    return context.session_state._state[key] if context else None
