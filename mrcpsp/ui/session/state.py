"""What a browser tab has open. Pages read and change the project and its plan only through here."""

from typing import Any

import streamlit as st

from mrcpsp import samples
from mrcpsp.analysis.progress.agreed import agreed, followed_modes
from mrcpsp.model import Project, Result
from mrcpsp.store import KeptCopy, Store, StoreError, default_path
from mrcpsp.ui.editing.document import Document

_DOCUMENT = "open_document"
PROJECT_PARAMETER = "project"


def store() -> Store:
    return Store(default_path())


def document() -> Document:
    if _DOCUMENT not in st.session_state:
        st.session_state[_DOCUMENT] = _first_document()
    open_document: Document = st.session_state[_DOCUMENT]
    return open_document


def project() -> Project:
    return document().project


def edit(project: Project, what: str, copy: KeptCopy | None = None) -> None:
    """Make `project` the open one, saved and undoable. `what` names the edit on Undo, as "Change the deadline"."""
    document().edit(project, what, copy)


def open_new(project: Project, copy: KeptCopy | None = None) -> None:
    """Add a project to the list and open it. The one that was open stays in the list."""
    st.session_state[_DOCUMENT] = Document.create(store(), project, copy)


def open_saved(key: str) -> None:
    st.session_state[_DOCUMENT] = Document.open(store(), key)


def close() -> None:
    """Go on to the most recently used project."""
    st.query_params.pop(PROJECT_PARAMETER, None)
    st.session_state[_DOCUMENT] = _first_document()


def plan() -> Result | None:
    """The plan on screen. Its own `project` is what was solved, which an edit may have outdated."""
    return document().plan


def current_schedule() -> Result | None:
    """The plan on screen, if it has a schedule and no edit has outdated it."""
    shown = plan()
    return shown if shown is not None and shown.schedule is not None and plan_is_current() else None


def planned_modes() -> dict[str, str]:
    shown = plan()
    return followed_modes(shown) if shown else {}


def set_plan(result: Result | None, *, is_advice: bool = False) -> None:
    """Advice that is taken is followed from then on, and so is a plan that replaces a followed one."""
    shown = plan()
    if result and (is_advice or (shown and shown.agreement and not result.agreement)):
        result = agreed(result)
    document().set_plan(result)


def take(advised: Result, what: str) -> None:
    """Make that plan and its project the open ones, as one step of Undo. It is followed from then on."""
    document().take(advised if advised.agreement else agreed(advised), what)


def plan_is_current() -> bool:
    return document().plan_is_current


def token() -> str:
    """Changes when the tab opens another project, and not on an edit. For widget keys and running jobs."""
    return document().token


def scratch() -> dict[str, Any]:
    """Room for a page's own state. It outlives page switches, and is emptied when another project opens."""
    return document().scratch


def _first_document() -> Document:
    """The project that the address names, else the most recently used one that can be read, else a sample."""
    wanted = st.query_params.get(PROJECT_PARAMETER)
    try:
        entries = store().entries()
    except StoreError:
        entries = []  # saving the sample meets the same trouble, and reports it
    notice = ""
    if wanted and entries and wanted not in {entry.key for entry in entries}:
        notice = "The project in that link is no longer in the list, so another one is open."
    for entry in sorted(entries, key=lambda entry: entry.key != wanted):
        try:
            opened = Document.open(store(), entry.key)
            break
        except StoreError as error:
            notice = f'"{entry.name}" cannot be opened, so another project is open: {error}.'
    else:
        opened = Document.create(store(), samples.open_sample())
    opened.notice = notice
    return opened
