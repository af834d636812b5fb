import streamlit as st

from pages.parts.frame import enter

enter()
st.title("learn")
