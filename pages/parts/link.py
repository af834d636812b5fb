"""A page's state in its URL, so that a link reproduces it.

Streamlit's own `bind="query-params"` drops a damaged value without a word, so pages use this instead.
"""

from collections.abc import Mapping, Sequence

import streamlit as st

from pages.parts.text import plain


def arrived(page: str) -> dict[str, str] | None:
    """The parameters of a link that the visitor has just followed. None if the page wrote them itself."""
    parameters = st.query_params.to_dict()
    return parameters if parameters and parameters != st.session_state.get(f"link_{page}") else None


def publish(page: str, parameters: Mapping[str, str]) -> None:
    st.session_state[f"link_{page}"] = dict(parameters)
    if st.query_params.to_dict() != parameters:
        st.query_params.from_dict(parameters)


def show_damage(problems: Sequence[str]) -> None:
    """Each problem is a sentence that says what was wrong and what stands in its place."""
    if problems:
        st.warning(plain(f"This link is damaged. {' '.join(problems)}"), icon=":material/link_off:")
