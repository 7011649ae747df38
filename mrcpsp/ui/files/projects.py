"""The list of projects: start, open, upload, download, duplicate and delete."""

from collections.abc import Callable
from datetime import datetime

import streamlit as st

from mrcpsp import formats, samples, wording
from mrcpsp.model import Calendar, Project, ProjectError
from mrcpsp.notation.dates import next_monday
from mrcpsp.store import Entry, StoreError
from mrcpsp.ui.editing.document import copy_of, title_of
from mrcpsp.ui.files import import_preview
from mrcpsp.ui.session import state
from mrcpsp.ui.session.navigation import go_to
from mrcpsp.ui.text import escape, fault_list, file_name

_MOST_LISTED = 15
_REFUSAL = "projects_refusal"


def refusal() -> None:
    if _upload_key() not in st.session_state:  # the planner has been to another page since
        st.session_state.pop(_REFUSAL, None)
    with st.container(key="faults_of_projects"):
        if text := st.session_state.get(_REFUSAL):
            st.error(text)


def download_button(key: str) -> None:
    project = state.project()
    name = file_name(project.name, "json")
    st.download_button(
        "Download project file",
        lambda: formats.write(project, name),
        name,
        "application/json",
        key=key,
        icon=":material/download:",
        on_click="ignore",
    )


def saved_projects() -> None:
    document = state.document()
    open_key = document.saved.key if document.saved else None
    try:
        entries = state.store().entries()
    except StoreError as error:
        st.warning(f"The list cannot be read: {escape(error)}.")
        entries = []
    with st.container(border=True, gap="xsmall"):
        st.markdown(f"**{escape(title_of(document.project.name))}** :blue-badge[open]")
        st.caption(_size(len(document.project.activities)) + (" · saved as you edit" if document.is_saved else ""))
        with st.container(horizontal=True):
            download_button("download_project")
            st.button("Duplicate", icon=":material/content_copy:", on_click=_switch, args=(_duplicate,))
            if open_key:
                _delete_button(open_key, document.project.name, is_open=True)
    others = [entry for entry in entries if entry.key != open_key]
    if len(others) > _MOST_LISTED:
        search = st.text_input("Search", placeholder=f"Search {len(others)} projects", label_visibility="collapsed")
        others = [entry for entry in others if search.casefold() in title_of(entry.name).casefold()]
    for entry in others[:_MOST_LISTED]:
        _entry(entry)


def _duplicate() -> None:
    plan = state.plan()
    state.open_new(copy_of(state.project()), state.document().copy)
    state.set_plan(plan)


def _size(activities: int) -> str:
    return wording.counted(activities, "activity", "activities")


def _entry(entry: Entry) -> None:
    changed = datetime.fromtimestamp(entry.changed)
    with st.container(border=True, horizontal=True, vertical_alignment="center", key=f"project_{entry.key}"):
        with st.container(gap=None):
            st.markdown(f"**{escape(title_of(entry.name))}**")
            st.caption(f"{_size(entry.activities)} · {wording.day_text(changed)}, {changed:%H:%M}")
        st.button(
            "Open", key=f"open_{entry.key}", on_click=_switch, args=(lambda: state.open_saved(entry.key), "Overview")
        )
        _delete_button(entry.key, entry.name)


def _delete_button(key: str, name: str, is_open: bool = False) -> None:
    def delete() -> None:
        state.store().delete(key)
        if is_open:
            state.close()

    with st.popover("Delete", key=f"ask_{key}_{is_open}"):
        st.markdown(f"Delete **{escape(title_of(name))}** with its scenarios? This cannot be undone.")
        st.button("Delete for good", key=f"delete_{key}", type="primary", on_click=_attempt, args=(delete,))


def new_project() -> None:
    def start() -> None:
        name = st.session_state["new_project_name"].strip() or "New project"
        state.open_new(Project(name=name, calendar=Calendar(start=next_monday()), activities=()))

    with st.form("new_project", border=False), st.container(horizontal=True):
        st.text_input("Name", key="new_project_name", placeholder="Its name", label_visibility="collapsed")
        st.form_submit_button("New project", type="primary", on_click=_switch, args=(start, "Activities"))


def _upload_key() -> str:
    return f"project_file_{state.token()}"


def upload() -> None:
    key = _upload_key()

    def take() -> None:
        file = st.session_state[key]
        if file and file.name.lower().endswith(".json"):
            _switch(lambda: state.open_new(formats.read(file.getvalue(), file.name).project), "Overview")
        elif file:
            import_preview.begin(file.name, file.getvalue())
            go_to("Import")

    st.file_uploader("Open a project file, or import a programme", key=key, on_change=take)


def sample_buttons() -> None:
    with st.container(gap="xsmall"):
        for name in samples.sample_names():
            sample = samples.open_sample(name)
            st.button(
                f"{escape(sample.name)} · {_size(len(sample.activities))}",
                key=f"sample_{name}",
                help=escape(sample.description),
                width="stretch",
                on_click=_switch,
                args=(lambda sample=sample: state.open_new(sample), "Overview"),
            )


def _switch(open_another: Callable[[], None], view: str | None = None) -> None:
    """Leave the open project, unless this tab holds the only copy of its edits."""
    document = state.document()
    if document.has_unsaved_edits and not document.scratch.get("warned of unsaved edits"):
        document.scratch["warned of unsaved edits"] = True
        st.session_state[_REFUSAL] = "The open project is not saved. Download it, or do that again to leave it anyway."
    else:
        _attempt(open_another, view)


def _attempt(action: Callable[[], None], next_view: str | None = None) -> None:
    st.session_state.pop(_REFUSAL, None)
    try:
        action()
        if next_view:
            go_to(next_view)
    except ProjectError as error:
        st.session_state[_REFUSAL] = f"That cannot be opened. The open project is as it was.\n{fault_list(error)}"
    except StoreError as error:
        st.session_state[_REFUSAL] = f"That did not work: {escape(error)}."
