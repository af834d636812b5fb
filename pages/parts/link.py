"""A page's state in its URL, so that a link reproduces it.

Streamlit's own `bind="query-params"` drops a damaged value without a word, so pages use this instead.
"""

from collections.abc import Mapping, Sequence

import streamlit as st

from pages.parts.internals import from_history
from pages.parts.text import plain

# A browser's URL lags the server by fewer runs than this.
REMEMBERED = 20


def arrived(page: str, present: Mapping[str, str]) -> dict[str, str] | None:
    """The parameters of a link that the visitor has just followed. `present` are those of the page."""
    parameters, published = st.query_params.to_dict(), _published(page)
    # A quick second move of a widget comes with the URL from before the first, which is no link.
    moved = bool(published) and published[-1] != present
    ours = parameters in (published[-1:] if from_history() else published)
    return parameters if parameters and not ours and not moved else None


def publish(page: str, parameters: Mapping[str, str]) -> None:
    st.session_state[f"link_{page}"] = [*_published(page), dict(parameters)][-REMEMBERED:]
    if st.query_params.to_dict() != parameters:
        st.query_params.from_dict(parameters)


def _published(page: str) -> list[dict[str, str]]:
    return st.session_state.get(f"link_{page}", [])


def show_damage(problems: Sequence[str]) -> None:
    """Each problem is a sentence that says what was wrong and what stands in its place."""
    if problems:
        st.warning(plain(f"This link is damaged. {' '.join(problems)}"), icon=":material/link_off:")
