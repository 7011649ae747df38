"""The ways in which each activity can be done."""

import streamlit as st

from mrcpsp.model import ProjectError
from mrcpsp.model.faults import quoted
from mrcpsp.ui import grid, state
from mrcpsp.ui.editing.modes import ModeTable, with_another_mode
from mrcpsp.ui.text import escape

_PICK = "activity_for_new_mode"


def render() -> None:
    project = state.project()
    st.title("Modes")
    st.caption(
        "A mode is one way to do an activity, such as precast or cast in place. "
        "The plan picks the modes that make the whole job cheapest."
    )
    if not project.activities:
        st.info("There are no activities yet.")
        st.button("Add activities", on_click=state.go_to, args=("Activities",), kwargs={"rerun": False})
        return
    with st.container(horizontal=True):
        rows, choice = grid.activity_filter("modes")
        labels = {activity.id: f"{activity.id} {activity.name}".strip() for activity in project.activities}
        st.selectbox(
            "Add a mode to",
            labels,
            index=None,
            format_func=labels.__getitem__,
            key=_PICK,
            placeholder="Add a mode to…",
            label_visibility="collapsed",
            on_change=_add_mode,
        )
    grid.draw(ModeTable(project), rows, choice)


def _add_mode() -> None:
    activity_id, st.session_state[_PICK] = st.session_state[_PICK], None
    if activity_id not in state.project().activity_by_id:
        return
    try:
        state.edit(with_another_mode(state.project(), activity_id), f"Add a mode to {quoted(activity_id)}")
    except ProjectError as error:
        st.toast(escape(error))
        return
    st.toast(f"Activity {escape(activity_id)} has a copy of its last mode. Change what differs.")
    if len(state.project().activities) > 4:  # the new row could be out of sight
        grid.search_for("modes", state.project().activity_by_id[activity_id].label)
