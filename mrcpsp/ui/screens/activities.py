"""The activities, their links, and the planner's pins and deadlines."""

import streamlit as st

from mrcpsp import wording
from mrcpsp.ui import grid, state
from mrcpsp.ui.editing.activities import ActivityTable
from mrcpsp.ui.editing.table import time_hint

_HIDDEN_IN_VIEW = {
    "Work and links": ("not_before", "deadline", "pinned_start", "pinned_mode", "modes"),
    "Pins and deadlines": ("duration", "predecessors", "uses", "group"),
}
_ABOUT_USES = "Uses names what you list under Rentals and Materials, as in: Crane, Crew: 4."
_ABOUT_PINS = "Every plan keeps to these, and Overview shows what they cost. Empty a cell to lift it."


def render() -> None:
    project = state.project()
    st.title("Activities")
    st.caption(
        f"{wording.counted(len(project.activities), 'activity', 'activities')}. To add one, type its name and "
        "duration in the next empty row. Predecessors are IDs, with a link type and lag if needed: 7, 12SS+2d."
    )
    with st.container(horizontal=True, vertical_alignment="center"):
        view = st.segmented_control(
            "Columns",
            list(_HIDDEN_IN_VIEW),
            default="Work and links",
            required=True,
            key="activity_columns",
            label_visibility="collapsed",
            persist_state="session",
        )
        rows, choice = grid.activity_filter("activities")
    how_to = grid.HOW_TO if project.activities else f"{_ABOUT_USES} {grid.HOW_TO}"
    note = how_to if view == "Work and links" else f"{_ABOUT_PINS} {time_hint(project)}"
    grid.draw(ActivityTable(project), rows, choice, hidden=_HIDDEN_IN_VIEW[view], note=note)
