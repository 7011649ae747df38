"""Progress that is pasted, or comes from a newer copy of the imported file. It is shown before it is taken."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from uuid import uuid4

import streamlit as st

from mrcpsp.formats import ImportOptions, NeedsAnswerError
from mrcpsp.formats.import_report import ReportEntry
from mrcpsp.formats.registry import TABLE_EXTENSIONS
from mrcpsp.formats.updating import Update, from_newer_copy, from_pasted_progress
from mrcpsp.model import Project, ProjectError
from mrcpsp.ui.files import import_controls
from mrcpsp.ui.files.import_draft import ImportDraft, error_without_flags, without_flags
from mrcpsp.ui.progress import update as weekly
from mrcpsp.ui.session import state
from mrcpsp.ui.text import escape, fault_list

_SOURCE = "progress.source"
_PASTED = "pasted rows.txt"
_MOST_LINES = 200


@dataclass
class _Source:
    """What has been pasted or uploaded. A new one has empty inputs."""

    rows_key: str = field(default_factory=lambda: uuid4().hex)
    file_key: str = field(default_factory=lambda: uuid4().hex)
    draft: ImportDraft | None = None


def render(project: Project) -> None:
    source: _Source = state.scratch().setdefault(_SOURCE, _Source())
    pasting, uploading = st.columns(2)
    hint = "ID, actual start, actual finish, and days left or % complete. With headings, in any order."
    text = pasting.text_area("Rows from a spreadsheet", key=f"paste_{source.rows_key}", placeholder=hint)
    about = "It is merged by ID. The rental terms, modes and pins that you added here stay."
    file = uploading.file_uploader("A newer copy of the file", key=f"newer_{source.file_key}", help=about)
    if file and text.strip():
        st.info("The pasted rows are read, and not the file. Take them or clear them, and the file comes next.")
    name, data = (file.name, file.getvalue()) if file and not text.strip() else (_PASTED, text.encode())
    if not data.strip():
        return
    if source.draft is None or (source.draft.name, source.draft.data) != (name, data):
        source.draft = ImportDraft(name, data)
    try:
        outcome: Update | ProjectError = _update(project, source.draft)
    except ProjectError as error:
        outcome = error
        if isinstance(error, NeedsAnswerError):
            source.draft.questions[error.question.option] = error.question
    import_controls.questions(source.draft)
    if isinstance(outcome, Update):
        _preview(outcome)
    elif not isinstance(outcome, NeedsAnswerError):
        faults = error_without_flags(outcome)
        st.error(f"This cannot be taken. The project is as it was.\n{fault_list(faults)}")


def _update(project: Project, draft: ImportDraft) -> Update:
    """A table that is no whole task list is read as rows of progress."""
    if draft.name != _PASTED:
        draft.read()
        if draft.imported:
            return from_newer_copy(project, draft.imported.project, state.planned_modes())
        assert draft.error is not None
        if draft.extension not in TABLE_EXTENSIONS or isinstance(draft.error, NeedsAnswerError):
            raise draft.error
    options = ImportOptions.of(**draft.answers)
    return from_pasted_progress(project, draft.data, None, state.planned_modes(), options, weekly.weeks(project))


def _preview(update: Update) -> None:
    with st.container(horizontal=True, vertical_alignment="center"):
        st.markdown("**This is what would change.**" if update.changes else "**This changes nothing.**")
        st.button("Take this update", type="primary", disabled=not update.changes, on_click=_take, args=(update,))
    changes, notes = st.columns(2, gap="large")
    with changes:
        _entries("", update.changes)
    with notes:
        if update.changes and (names := weekly.ordered_names(state.plan(), update.project)):
            _entries("", [ReportEntry("assumed", weekly.ORDERED, names, len(names))])
        _entries("Assumed: ", update.assumed)
        _entries("Left out: ", update.skipped)


def _entries(kind: str, entries: Sequence[ReportEntry]) -> None:
    for entry in entries:
        headline = escape(f"{kind}{without_flags(entry.headline)}")
        if not entry.names:
            st.markdown(headline)
            continue
        more = [f"And {len(entry.names) - _MOST_LINES:,} more."] if len(entry.names) > _MOST_LINES else []
        with st.expander(headline, expanded=len(entry.names) <= 3, type="compact"):
            st.markdown("  \n".join(f":small[{escape(line)}]" for line in [*entry.names[:_MOST_LINES], *more]))


def _take(update: Update) -> None:
    weekly.record(update.project, "Take in an update")
    source: _Source = state.scratch().pop(_SOURCE)
    if source.draft and source.draft.name == _PASTED:
        state.scratch()[_SOURCE] = _Source(file_key=source.file_key)
