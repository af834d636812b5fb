"""A page's state in its URL, so that a link reproduces it.

Streamlit's own `bind="query-params"` drops a damaged value without a word, so pages use this instead.
"""

from collections.abc import Mapping, Sequence

import streamlit as st

from pages.parts.text import plain


def arrived(page: str, present: Mapping[str, str]) -> dict[str, str] | None:
    """The parameters of a link that the visitor has just followed. `present` are those of the page."""
    parameters, published = st.query_params.to_dict(), st.session_state.get(f"link_{page}")
    # A quick second move of a widget comes with the URL from before the first, which is no link.
    moved = published is not None and published != present
    return parameters if parameters and parameters != published and not moved else None


def publish(page: str, parameters: Mapping[str, str]) -> None:
    st.session_state[f"link_{page}"] = dict(parameters)
    if st.query_params.to_dict() != parameters:
        st.query_params.from_dict(parameters)


def show_damage(problems: Sequence[str]) -> None:
    """Each problem is a sentence that says what was wrong and what stands in its place."""
    if problems:
        st.warning(plain(f"This link is damaged. {' '.join(problems)}"), icon=":material/link_off:")
