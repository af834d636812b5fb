"""Zc Lab. Run with `streamlit run streamlit_app.py`.

The server imports this file once, for its `app`. That then runs it as a script, for each page that it shows.
"""

import streamlit as st

if __name__ == "__main__":
    from pages.parts.frame import navigate

    navigate()
else:
    from pages.server import charting, moves, start

    app = st.App(
        __file__,
        routes=[charting.ROUTE, moves.ROUTE],
        middleware=[charting.MIDDLEWARE, start.MIDDLEWARE],
        lifespan=start.lifespan,
    )
