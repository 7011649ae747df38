"""Puts a chart on the page."""

from collections.abc import Callable, Sequence
from html import escape

import plotly.graph_objects as go
import streamlit as st

from mrcpsp.charts.costs import CostBar

_CONFIG = {"displayModeBar": False, "showTips": False}


def show_bars(bars: Sequence[CostBar]) -> None:
    """As plain HTML, which shows at once: a tab takes seconds to load Plotly. A bonus runs to the left of 0."""
    amounts = [0, *(bar.amount for bar in bars)]
    low, span = min(amounts), max(amounts) - min(amounts) or 1
    rows = (
        f'<span>{escape(bar.name)}</span><span><i style="margin-left: {(min(bar.amount, 0) - low) / span:.2%}; '
        f'width: {abs(bar.amount) / span:.2%}; background: {bar.colour}"></i></span><span>{escape(bar.text)}</span>'
        for bar in bars
    )
    st.html(f'<div class="cost-bars">{"".join(rows)}</div>')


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
