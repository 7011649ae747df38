"""Progress that is pasted, or comes from a newer copy of the imported file. It is shown before it is taken."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from uuid import uuid4

import streamlit as st

from mrcpsp.formats import ImportOptions, NeedsAnswerError
from mrcpsp.formats.import_report import ReportEntry
from mrcpsp.formats.registry import TABLE_EXTENSIONS
from mrcpsp.formats.updating import Update, from_pasted_progress
from mrcpsp.model import Project, ProjectError
from mrcpsp.ui.files import import_controls, later_copy
from mrcpsp.ui.files.import_draft import ImportDraft, error_without_flags, without_flags
from mrcpsp.ui.progress import merging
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
    merge: merging.Merge | None = None


def has_a_file_waiting() -> bool:
    """One that another page has handed over."""
    return later_copy.HANDED_OVER in state.scratch()


def render_waiting(project: Project) -> None:
    draft: ImportDraft = state.scratch()[later_copy.HANDED_OVER]
    with st.container(horizontal=True, vertical_alignment="center"):
        st.markdown(f":material/description: An update from **{escape(draft.name)}**", width="content")
        st.button("Cancel", type="tertiary", icon=":material/close:", on_click=_forget)
    source: _Source = state.scratch().setdefault(_SOURCE, _Source())
    if source.merge is None or source.merge.draft is not draft:
        source.merge = merging.Merge(draft)
    _outcome(project, source.merge)


def render(project: Project) -> None:
    source: _Source = state.scratch().setdefault(_SOURCE, _Source())
    pasting, uploading = st.columns(2)
    hint = "ID, actual start, actual finish, and days left or % complete. With headings, in any order."
    text = pasting.text_area("Rows from a spreadsheet", key=f"paste_{source.rows_key}", placeholder=hint)
    about = "It is merged by ID. The rental terms, modes and pins that you added here stay."
    if state.document().copy:
        about = "What was changed in the file comes in, and what you changed here stays. You are asked where both did."
    file = uploading.file_uploader("A newer copy of the file", key=f"newer_{source.file_key}", help=about)
    if file and text.strip():
        st.info("The pasted rows are read, and not the file. Take them or clear them, and the file comes next.")
    name, data = (file.name, file.getvalue()) if file and not text.strip() else (_PASTED, text.encode())
    if not data.strip():
        return
    if source.merge is None or (source.merge.draft.name, source.merge.draft.data) != (name, data):
        source.merge = merging.Merge(ImportDraft(name, data) if name == _PASTED else _read_like_the_last(name, data))
    _outcome(project, source.merge)


def _read_like_the_last(name: str, data: bytes) -> ImportDraft:
    """With the same answers, unless they no longer fit."""
    draft = ImportDraft(name, data, later_copy.answers_for(name))
    with st.spinner("Reading the file…"):
        draft.read()
    return draft if draft.imported or not draft.answers else ImportDraft(name, data)


def _outcome(project: Project, merge: merging.Merge) -> None:
    try:
        with st.spinner("Comparing…"):
            outcome: Update | ProjectError = _update(project, merge)
    except ProjectError as error:
        outcome = error
        if isinstance(error, NeedsAnswerError):
            merge.draft.questions[error.question.option] = error.question
    import_controls.questions(merge.draft)
    if isinstance(outcome, Update):
        _preview(outcome, merge)
    elif not isinstance(outcome, NeedsAnswerError):
        faults = error_without_flags(outcome)
        st.error(f"This cannot be taken. The project is as it was.\n{fault_list(faults)}")


def _update(project: Project, merge: merging.Merge) -> Update:
    """A table that is no whole task list is read as rows of progress."""
    if (draft := merge.draft).name != _PASTED:
        draft.read()
        if draft.imported:
            return merge.update(project, draft.imported)
        assert draft.error is not None
        if draft.extension not in TABLE_EXTENSIONS or isinstance(draft.error, NeedsAnswerError):
            raise draft.error
    options = ImportOptions.of(**draft.answers)
    return from_pasted_progress(project, draft.data, None, state.planned_modes(), options, weekly.weeks(project))


def _preview(update: Update, merge: merging.Merge) -> None:
    copy = merge.to_keep(update)
    if update.conflicts:
        merging.conflicts(merge, update.conflicts)
    with st.container(horizontal=True, vertical_alignment="center"):
        nothing = "**This changes nothing.**" + " Take it all the same to keep it as your latest copy." * bool(copy)
        st.markdown("**This is what would change.**" if update.changes else nothing)
        is_idle = not (update.changes or copy)
        st.button("Take this update", type="primary", disabled=is_idle, on_click=_take, args=(update, merge))
    changes, notes = st.columns(2, gap="large")
    with changes:
        _entries("", update.changes)
    with notes:
        if update.changes and (names := weekly.ordered_names(state.plan(), update.project)):
            _entries("", [ReportEntry("assumed", weekly.ORDERED, names, len(names))])
        _entries("", update.staying)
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


def _take(update: Update, merge: merging.Merge) -> None:
    if update.conflicts:  # a choice may have been made since the button was drawn
        try:
            update = _update(state.project(), merge)
        except ProjectError:  # which the page then shows
            return
    weekly.record(update.project, "Take in an update", merge.to_keep(update))
    source: _Source | None = state.scratch().get(_SOURCE)
    _forget()
    if source and merge.draft.name == _PASTED:
        state.scratch()[_SOURCE] = _Source(file_key=source.file_key)


def _forget() -> None:
    for key in (_SOURCE, later_copy.HANDED_OVER):
        state.scratch().pop(key, None)
