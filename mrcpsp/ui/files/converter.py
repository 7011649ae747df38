"""Whether the optional converter is there, so that its formats are offered only then."""

import streamlit as st

from mrcpsp.converter.process import missing


@st.cache_data(ttl=60, show_spinner=False)  # finding Java walks folders
def has_converter() -> bool:
    return not missing()
