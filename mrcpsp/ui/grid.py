"""The editable grid that the project's screens share, with its search box and filters."""

from collections.abc import Callable, Collection
from dataclasses import dataclass
from typing import Any

import pandas as pd
import streamlit as st

from mrcpsp.model import Fault, ProjectError
from mrcpsp.ui import state
from mrcpsp.ui.editing.sheet import Sheet
from mrcpsp.ui.editing.table import Cells, Column, Edit, Key, Table
from mrcpsp.ui.text import escape, fault_list

HOW_TO = (
    "Type in any cell, or paste from a spreadsheet. Click the last row to add another. "
    "To delete rows, tick them at the left edge and press Delete."
)
_ROW_HEIGHT = 33
_MOST_FAULTS_UNFOLDED = 4


@dataclass(frozen=True)
class Filter:
    """Which rows to draw. `ids` narrows them to some activities or resources."""

    search: str = ""
    ids: frozenset[str] | None = None

    def wanted(self) -> Callable[[Key, Cells], bool] | None:
        words = self.search.casefold().split()
        if not words and self.ids is None:
            return None

        def matches(key: Key, cells: Cells) -> bool:
            text = " ".join(cells.values()).casefold()
            return (self.ids is None or key[0] in self.ids) and all(word in text for word in words)

        return matches


def search_box(name: str) -> str:
    return st.text_input(
        "Search",
        key=_search_key(name),
        placeholder="Search",
        icon=":material/search:",
        label_visibility="collapsed",
    )


def search_for(name: str, text: str) -> None:
    """Fill in a search box, from a callback."""
    st.session_state[_search_key(name)] = text


def _search_key(name: str) -> str:
    return f"{name}_search_{state.token()}"


def activity_filter(name: str) -> tuple[Filter, object]:
    """Draws a search box, and choices of a group and a resource. Also returns what was chosen."""
    project = state.project()
    search = search_box(name)
    groups = {activity.group: activity.group for activity in project.activities if activity.group}
    resources = {row.id: row.label for row in (*project.renewables, *project.nonrenewables)}
    group = _choice("Group", "All groups", groups, name)
    resource = _choice("Resource", "All resources", resources, name)
    if group is None and resource is None:
        return Filter(search), search
    ids = frozenset(
        activity.id
        for activity in project.activities
        if group in (None, activity.group)
        and (resource is None or any(mode.demands.get(resource) for mode in activity.modes))
    )
    return Filter(search, ids), (search, group, resource)


def _choice(label: str, placeholder: str, options: dict[str, str], name: str) -> str | None:
    return st.selectbox(
        label,
        options,
        index=None,
        format_func=options.__getitem__,
        key=f"{name}_{label}_{state.token()}",
        placeholder=placeholder,
        label_visibility="collapsed",
    )


def draw(
    table: Table,
    rows: Filter | None = None,
    view: object = None,
    *,
    hidden: Collection[str] = (),
    most_rows: int = 11,
    note: str = HOW_TO,
) -> None:
    """Draw the table for editing. The grid starts afresh when `view`, the planner's choice of rows, changes."""
    shown = _shown(table, rows or Filter(), (view, tuple(hidden)))
    sheet = shown.sheet
    columns = [column for column in table.columns() if column.field not in hidden]
    if shown.frame is None:
        data = {column.field: [row.cells.get(column.field) or None for row in sheet.rows] for column in columns}
        shown.frame = pd.DataFrame(data, dtype="string")
        shown.config = {column.field: _column_config(column) for column in columns}
    st.data_editor(
        shown.frame,
        column_config=shown.config,
        height=_ROW_HEIGHT * (min(len(sheet.rows), most_rows) + 2) + 3,
        row_height=_ROW_HEIGHT,
        num_rows="dynamic",
        placeholder="",
        key=sheet.name,
        on_change=_take_edits,
        args=(sheet,),
    )
    with st.container():
        _footer(sheet, note)
    if sheet.needs_redraw:  # grid.js presses this at the next pause in the typing
        st.button("Show the changes", key=f"redraw_{sheet.name}", type="tertiary", on_click=_redraw, args=(shown,))


@dataclass
class _Shown:
    """A sheet, and all that Streamlit counts as its grid's identity, which therefore must not change."""

    sheet: Sheet
    view: object
    frame: pd.DataFrame | None = None
    config: dict[str, Any] | None = None


def _grids() -> dict[str, _Shown]:
    grids: dict[str, _Shown] = state.scratch().setdefault("grids", {})
    return grids


def unsaved_tables() -> list[str]:
    """The tables that hold an edit which was refused."""
    return [name for name, shown in _grids().items() if shown.sheet.error]


def _shown(table: Table, rows: Filter, view: object) -> _Shown:
    old = _grids().get(table.plural)
    # Streamlit forgets a grid's state when the planner leaves its page.
    if old and old.view == view and old.sheet.table.project is table.project and old.sheet.name in st.session_state:
        return old
    sheet = Sheet(table, rows.wanted(), old.sheet.pending if old else ())
    shown = _grids()[table.plural] = _Shown(sheet, view)
    if edits := sheet.save():  # an edit on another screen has made good what was typed here
        _apply(sheet, edits)
        st.rerun()
    return shown


def _take_edits(sheet: Sheet) -> None:
    touched = sheet.take(st.session_state[sheet.name])
    if sheet.table.project is state.project():  # otherwise they wait for the sheet that replaces this one
        edits = sheet.save(touched)
        _apply(sheet, edits)
        if edits and unsaved_tables():
            _retry_others(sheet)


def _retry_others(edited: Sheet) -> None:
    """An edit can make good what another table refused, as a new rental does for the activities that name it."""
    if edited.table.project is not state.project():
        return
    for name in unsaved_tables():
        refused = _grids()[name].sheet
        if refused is not edited:
            sheet = Sheet(type(refused.table)(state.project()), None, refused.pending)
            if edits := sheet.save():
                _apply(sheet, edits)
                del _grids()[name]
    if type(edited.table)(state.project()).rows() == edited.table.rows():  # then the grid can keep its focus
        edited.follow(state.project())


def _apply(sheet: Sheet, edits: list[Edit]) -> None:
    for edit in edits:
        plan = state.plan()
        state.edit(edit.project, edit.what)
        if plan and edit.renames:
            state.set_plan(edit.renames.plan(plan))
    if sheet.table.project == state.project():  # otherwise another tab's edit came in with it, and needs drawing
        sheet.follow(state.project())


def _column_config(column: Column) -> Any:
    hint = escape(column.help) or None
    width = max(column.width, min(48 + 6 * len(column.title), 190))  # room for the title beside its icon
    if column.options:
        return st.column_config.SelectboxColumn(column.title, width=width, help=hint, options=column.options)
    return st.column_config.TextColumn(
        column.title,
        width=width,
        pinned=column.stays_in_view,
        help=hint,
        disabled=column.read_only,
        alignment="right" if column.is_number else None,
    )


def _footer(sheet: Sheet, note: str) -> None:
    if sheet.error:
        with st.container(horizontal=True):
            show_faults(sheet.error)
            key = f"discard_{sheet.table.plural}"
            st.button("Discard", key=key, help="Drop what is not saved.", on_click=_discard, args=(sheet.table,))
        return
    if sheet.hidden_ids and not sheet.needs_redraw:
        st.caption(f"IDs given to the rows that you added at the end: {escape(', '.join(sheet.hidden_ids))}.")
    if not sheet.rows and sheet.table.rows():
        st.caption("No row matches the search and the filters.")
    if note:
        st.caption(note)


def show_faults(error: ProjectError) -> None:
    error = _folded(error)
    with st.container(height=140 if len(error.faults) > _MOST_FAULTS_UNFOLDED else "content", border=False):
        st.warning(f"**Not saved yet.** The project keeps its last valid values.\n{fault_list(error)}")


def _folded(error: ProjectError) -> ProjectError:
    """One line for each cause, so that a mistake repeated down a column does not hide the others."""
    places: dict[str, list[str]] = {}
    for fault in error.faults:
        places.setdefault(fault.cause, []).append(fault.place)
    return ProjectError(
        Fault(f"{first} (and {len(more):,} more)" if more else first, cause) for cause, (first, *more) in places.items()
    )


def _redraw(shown: _Shown) -> None:
    shown.view = object()


def _discard(table: Table) -> None:
    _grids().pop(table.plural, None)
