"""Widgets that show a value kept elsewhere."""

from streamlit.testing.v1 import AppTest


def overtaken():
    import streamlit as st
    from streamlit.runtime.scriptrunner import get_script_run_ctx

    from pages.parts.widgets import quantity

    kept = st.session_state.setdefault("kept", {"length": 1.0})
    # As a later message from the browser does, once this run has taken in the widgets' values.
    st.checkbox("Stop", on_change=lambda: get_script_run_ctx().script_requests.request_stop())
    quantity("Length", "length", kept["length"], 1.0, lambda new: kept.update(length=new))


def test_an_entry_is_stored_though_the_next_run_overtakes_its_own():
    app = AppTest.from_function(overtaken).run()
    app.checkbox[0].check()
    app.number_input[0].set_value(2.0).run()
    assert app.session_state["kept"] == {"length": 2.0}
