"""The drawer that says why an activity or a late resource is where it is."""

import streamlit as st

from mrcpsp.charts.rows import tag, title_of
from mrcpsp.model import Result
from mrcpsp.ui import state, why

_SELECTED = "why_drawer.selected"


def select(clicked: str) -> None:
    """Open the drawer on what a chart's tag names."""
    state.scratch()[_SELECTED] = st.context.url, clicked


def selected() -> str | None:
    """A selection belongs to the screen on which it was made."""
    address, clicked = state.scratch().get(_SELECTED, (None, None))
    if address != st.context.url:
        _close()
        return None
    return str(clicked) if clicked else None


def picker(result: Result) -> None:
    """A list of the late resources and all activities, for those who would rather type than click a chart."""
    project = result.project
    late = [rental.resource for rental in result.costs.rentals if rental.charged_tardiness] if result.costs else []
    labels = {tag("resource", key): f"{project.renewable_by_id[key].label} (late)" for key in late}
    labels |= {tag("activity", activity.id): title_of(activity) for activity in project.activities}

    def picked() -> None:
        if choice := st.session_state["why_drawer.picker"]:
            select(choice)
        st.session_state["why_drawer.picker"] = None

    st.selectbox(
        "Ask why",
        labels,
        index=None,
        format_func=labels.__getitem__,
        key="why_drawer.picker",
        on_change=picked,
        placeholder="Ask why: activity or late rental",
        label_visibility="collapsed",
        icon=":material/help:",
        width=290,
    )


def render(result: Result) -> None:
    kind, _, key = (selected() or "").partition(":")
    project = result.project
    if kind == "activity" and key in project.activity_by_id:
        about = {"activity_id": key}
    elif kind == "resource" and key in project.renewable_by_id:
        about = {"resource_id": key}
    else:
        return

    @st.dialog("Why", width=540, position="right", on_dismiss=_close)
    def drawer() -> None:
        why.render(result, **about)

    drawer()


def _close() -> None:
    state.scratch().pop(_SELECTED, None)
