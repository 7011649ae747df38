"""Gives the plan back in a copy of the planner's own file, after listing what that changes."""

import re
from dataclasses import dataclass
from datetime import date, datetime
from functools import partial
from pathlib import PurePath

import pandas as pd
import streamlit as st

from mrcpsp import wording
from mrcpsp.analysis.explain.explanations import Explainer
from mrcpsp.formats import NeedsAnswerError
from mrcpsp.formats.patching import Change, Patched, can_patch, change_workbook, patch
from mrcpsp.formats.registry import CONVERTED, extension_of
from mrcpsp.model import ProjectError, Result
from mrcpsp.notation.dates import format_day
from mrcpsp.store import KeptCopy
from mrcpsp.ui.files import import_controls, later_copy
from mrcpsp.ui.files.import_draft import ImportDraft, error_without_flags
from mrcpsp.ui.session import state
from mrcpsp.ui.text import escape, fault_list, file_name

_GIVEN, _MADE = "own_file.given", "own_file.made"
_OUR_ENDING = re.compile(r" - plan \d{4}-\d\d-\d\d( \(\d+\))?$")
_STEM_LENGTH = 50  # so that `file_name` never cuts the ending off
_ROWS_IN_SIGHT, _ROW_HEIGHT, _HEADER_HEIGHT = 4.5, 65, 36  # a lower row would not wrap its text
_WIDTHS = {"Activity ID": 90, "Activity": 160, "Start": 115, "Finish": 115, "Mode": 100, "Reason": 220, "Written": 210}


@dataclass
class _Made:
    source: tuple[object, ...]
    outcome: Patched | ProjectError
    table: pd.DataFrame | None = None


def comes_first() -> bool:
    """Whether the project is known to come from P6, MS Project or a tool that writes their files."""
    copy = state.document().copy
    return copy is not None and extension_of(copy.name) in (".xer", ".xml", *CONVERTED)


def download_name(master: str, today: date) -> str:
    """Never the master's own, even if that was a download from here."""
    stem, extension = _OUR_ENDING.sub("", PurePath(master).stem)[:_STEM_LENGTH], extension_of(master)
    name = file_name(f"{stem} - plan {today}", extension)
    return file_name(f"{stem} - plan {today} (2)", extension) if name.casefold() == master.casefold() else name


def render(plan: Result) -> None:
    copy, given = state.document().copy, _given()
    is_usable = copy and copy.content and can_patch(copy.name, copy.content)
    kept = ImportDraft(copy.name, copy.content, dict(copy.options)) if copy and is_usable else None
    master = given or kept
    if comes_first():
        st.markdown(
            "**Your own file, with this plan in it** :gray[Only what the plan changes is written, into a copy.]"
        )
    if master is None:
        _ask_for_file(copy if comes_first() else None)
        return
    made = _made(plan, master, kept)
    import_controls.questions(master)
    if isinstance(made.outcome, Patched):
        _show(made.outcome, made.table, master, kept)
    elif not isinstance(made.outcome, NeedsAnswerError):
        _refuse(made.outcome, master)


def _given() -> ImportDraft | None:
    """One that was given for an earlier version of the project has had its day."""
    copy = state.document().copy
    copy_id, draft = state.scratch().get(_GIVEN, (None, None))
    return draft if copy_id == (copy and copy.id) else None


def _drop() -> None:
    state.scratch().pop(_GIVEN, None)


def _ask_for_file(copy: KeptCopy | None) -> None:
    if copy:
        why = "is not XER or MS Project XML. Save it as one" if copy.content else "is no longer kept. Find it"
        st.markdown(f"**{escape(copy.name)}** {why}, and give it here.")
    _uploader("Your master programme, as XER or MS Project XML")


def _uploader(label: str) -> None:
    key = f"master_{state.token()}"

    def take() -> None:
        if file := st.session_state[key]:
            copy = state.document().copy
            draft = ImportDraft(file.name, file.getvalue(), later_copy.answers_for(file.name))
            state.scratch()[_GIVEN] = copy and copy.id, draft

    st.file_uploader(label, key=key, on_change=take)


def _made(plan: Result, master: ImportDraft, kept: ImportDraft | None) -> _Made:
    """Once for each plan and file, as it takes as long as an import."""
    source = plan.project, plan.schedule, master.name, master.data, dict(master.answers)
    made: _Made | None = state.scratch().get(_MADE)
    if made is not None and made.source == source:
        return made
    with st.spinner("Writing the plan into a copy…"):
        try:
            copy, why = state.document().copy, Explainer(plan).reason
            imported, ids = (kept.data, copy.ids) if kept and copy else (None, None)
            patched = patch(plan, master.data, master.name, imported=imported, options=master.options, ids=ids, why=why)
            made = _Made(source, patched, _table(patched.changes))
        except ProjectError as error:
            made = _Made(source, error)
            if isinstance(error, NeedsAnswerError):
                master.questions[error.question.option] = error.question
        state.scratch()[_MADE] = made
    return made


def _refuse(error: ProjectError, master: ImportDraft) -> None:
    is_of_this_job = (
        master is _given() and can_patch(master.name, master.data) and later_copy.is_of_open_project(master)
    )
    advice = "" if is_of_this_job else " Give the XER or MS Project XML that holds this job."
    st.error(f"The plan cannot go into this file.{advice}\n{fault_list(error_without_flags(error))}")
    with st.container(horizontal=True, vertical_alignment="center"):
        if is_of_this_job:
            later_copy.button(master, "Update the project from it", _drop)
        _other_file(master)


def _other_file(master: ImportDraft) -> None:
    if master is _given():
        st.button("Choose another file", type="tertiary", icon=":material/close:", on_click=_drop)
        return
    with st.popover("Use another copy", type="tertiary"):
        _uploader("A copy in which only notes, codes and the like have changed")


def _show(patched: Patched, table: pd.DataFrame | None, master: ImportDraft, kept: ImportDraft | None) -> None:
    name, shown = download_name(master.name, date.today()), f"**{escape(master.name)}**"
    with st.container(horizontal=True, vertical_alignment="center"):
        if patched.content == master.data:
            st.markdown(f"The plan changes nothing in {shown}, so there is nothing to give back.")
        else:
            st.markdown(
                f"The plan changes **{wording.counted(len(patched.changes), 'activity', 'activities')}** in {shown}."
            )
            is_like_kept = kept is not None and kept.extension == master.extension
            note = partial(state.document().note_given_back, patched.content) if is_like_kept else None
            st.download_button(
                "Download the copy", patched.content, name, type="primary", icon=":material/download:", on_click=note
            )
            listed = file_name(f"{PurePath(name).stem} - changes", "xlsx")
            st.download_button(
                "Change list",
                partial(change_workbook, patched),
                listed,
                icon=":material/download:",
                on_click="ignore",
                help="The same list as a workbook, to type the changes in yourself.",
            )
        _other_file(master)
    if table is not None:
        height = round(_ROW_HEIGHT * min(len(table), _ROWS_IN_SIGHT)) + _HEADER_HEIGHT
        config = {heading: st.column_config.TextColumn(width=width) for heading, width in _WIDTHS.items()}
        st.dataframe(table, hide_index=True, height=height, row_height=_ROW_HEIGHT, column_config=config)
    if patched.not_carried:
        st.markdown(
            "**Not carried into the file**\n" + "\n".join(f"- :small[{escape(line)}]" for line in patched.not_carried)
        )
    if patched.notes:
        st.caption("  \n".join(map(escape, patched.notes)))


def _table(changes: tuple[Change, ...]) -> pd.DataFrame | None:
    rows = [
        {
            "Activity ID": row.id,
            "Activity": row.name,
            "Start": _move(row.old_start, row.new_start),
            "Finish": _move(row.old_finish, row.new_finish),
            "Mode": row.new_mode if row.old_mode == row.new_mode else f"{row.old_mode} → {row.new_mode}",
            "Reason": row.reason,
            "Written": row.written,
        }
        for row in sorted(changes, key=lambda row: (len(row.id), row.id))  # so that 9 comes before 10
    ]
    table = pd.DataFrame(rows)
    return table.loc[:, (table != "").any()] if rows else None


def _move(old: datetime | None, new: datetime) -> str:
    """The time of day shows only where nothing else differs."""
    day = _unbroken(format_day(new.date()))
    if old is None or old == new:
        return day
    if old.date() == new.date():
        return f"{day} {_unbroken(f'{old:%H:%M} → {new:%H:%M}')}"
    return f"{_unbroken(format_day(old.date()))} {_unbroken(f'→ {day}')}"


def _unbroken(text: str) -> str:
    """A cell wraps at any plain space, and ignores a line end."""
    return text.replace(" ", "\N{NO-BREAK SPACE}")
