"""Short tables of plain text."""

from collections.abc import Mapping, Sequence

import pandas as pd
import streamlit as st

from mrcpsp.ui.text import cell

MAX_STATIC_ROWS = 40


def show_table(rows: Sequence[Mapping[str, str]]) -> None:
    """A static table wraps its sentences but reads Markdown; a long one scrolls in a grid, which does neither."""
    frame = pd.DataFrame(rows)
    if len(rows) > MAX_STATIC_ROWS:
        st.dataframe(frame, hide_index=True)
    else:
        st.table(frame.map(cell), border="horizontal", hide_index=True)
