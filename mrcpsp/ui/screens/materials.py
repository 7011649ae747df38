"""What the work uses up."""

import streamlit as st

from mrcpsp.ui import grid, state
from mrcpsp.ui.editing.resources import MaterialTable


def render() -> None:
    st.title("Materials")
    st.caption(
        "Concrete, steel, fuel: what is used up, at a price for each unit. Say how much each activity needs in the "
        "Uses column under Activities, or under Modes."
    )
    search = grid.search_box("materials")
    grid.draw(MaterialTable(state.project()), grid.Filter(search), search)
