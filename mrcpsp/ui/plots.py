"""Puts a chart on the page."""

from collections.abc import Callable

import plotly.graph_objects as go
import streamlit as st

_CONFIG = {"displayModeBar": False, "showTips": False}


def show(figure: go.Figure, key: str, on_click: Callable[[str], None] | None = None) -> None:
    """`on_click` gets the tag of the bar or marker that was clicked."""
    if on_click is None:
        st.plotly_chart(figure, key=key, config=_CONFIG)
        return
    # A new key after each click clears Plotly's selection, so that the same bar can be clicked again.
    clicks = f"{key}.clicks"
    chart_key = f"{key}-{st.session_state.get(clicks, 0)}"

    def clicked() -> None:
        st.session_state[clicks] = st.session_state.get(clicks, 0) + 1
        tags = [point.get("customdata") for point in st.session_state[chart_key].selection.points]
        if tag := next(filter(None, tags), None):
            on_click(tag)

    st.plotly_chart(figure, key=chart_key, config=_CONFIG, on_select=clicked, selection_mode="points")
