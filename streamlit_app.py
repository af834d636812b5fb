"""Zc Lab. Run with `streamlit run streamlit_app.py`."""

from pages.parts.frame import navigate

navigate()
