"""The search and filters that the views of Schedule share."""

from collections.abc import Mapping
from typing import Any

import streamlit as st

from mrcpsp import wording
from mrcpsp.analysis import critical_chain
from mrcpsp.charts.rows import Dates, Filter, title_of
from mrcpsp.model import Result, limits
from mrcpsp.report.window import Window
from mrcpsp.ui.session import state
from mrcpsp.ui.text import escape

_CLEARED: Mapping[str, object] = {
    "search": "", "groups": [], "resources": [], "around": None, "critical": False, "from": None, "to": None,
}  # fmt: skip


def toolbar(result: Result) -> Filter:
    project = result.project
    search = st.text_input(
        "Search",
        key=_key("search"),
        placeholder="Search activities",
        icon=":material/search:",
        label_visibility="collapsed",
        width=220,
        persist_state="session",
    )
    groups = {activity.group: activity.group for activity in project.activities if activity.group}
    names = {resource.id: resource.label for resource in project.renewables}
    with st.popover("Filter", icon=":material/filter_list:"), st.container(width=340):
        dates = _dates(result)
        in_groups = _several("Group", "groups", groups, "Any group") if groups else []
        using = _several("Resource", "resources", names, "Any resource") if names else []
        only_critical = st.toggle("Critical chain only", key=_key("critical"), persist_state="session")
        around = st.session_state.get(_key("around"))
        if around and around in project.activity_by_id:
            st.caption(f"Only {escape(title_of(project.activity_by_id[around]))} and its neighbours are shown.")
        else:
            around = None
    wanted = Filter(search, in_groups, using, around, critical_chain(result) if only_critical else None, dates)
    if any((search, in_groups, using, around, only_critical, dates)):
        st.button("Show all", type="tertiary", icon=":material/close:", on_click=_clear)
    return wanted


def count_text(passing: int, result: Result) -> str:
    total = len(result.project.activities)
    return f"{f'{passing:,} of ' * (passing < total)}{wording.counted(total, 'activity', 'activities')}"


def focus(activity_id: str) -> None:
    _clear()
    st.session_state[_key("around")] = activity_id


def open_group(group: str) -> None:
    st.session_state[_key("groups")] = [group]


def _key(name: str) -> str:
    """A project that gains or loses its calendar starts afresh, as its dates are of another kind."""
    return f"exploring.{name}.{state.token()}.{state.project().calendar is None}"


def _several(label: str, name: str, options: Mapping[str, str], placeholder: str) -> list[str]:
    return st.multiselect(
        label,
        options,
        format_func=options.__getitem__,
        key=_key(name),
        placeholder=placeholder,
        persist_state="session",
        filter_mode="contains",
        wrap=True,
    )


def _dates(result: Result) -> Dates | None:
    """An end that is left empty is the job's own."""
    project = result.project

    def field(label: str, name: str) -> Any:
        key = _key(name)
        if project.calendar is None:
            return st.number_input(f"{label} period", 0, limits.MAX_HORIZON, None, key=key, persist_state="session")
        return st.date_input(label, None, limits.FIRST_DATE, limits.LAST_DATE, key=key, persist_state="session")

    with st.container(horizontal=True, wrap=False):
        first, last = field("From", "from"), field("To", "to")
    window = Window.of(result, first, last)
    return (min(window), max(window)) if window else None


def _clear() -> None:
    for name, value in _CLEARED.items():
        st.session_state[_key(name)] = value
