"""A button for a file that is made only when it is asked for."""

from collections.abc import Callable

import streamlit as st


def download(label: str, make: Callable[[], str | bytes], name: str, kind: str = "text/plain") -> None:
    st.download_button(label, make, name, kind, icon=":material/download:", on_click="ignore")
