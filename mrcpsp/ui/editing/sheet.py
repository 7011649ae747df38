"""One grid on screen: the rows that it was drawn with, and what has been typed into it since.

Streamlit gives a grid that can gain rows a new identity whenever its data changes, which drops the focus and any
edit on its way. So a grid keeps the data that it was drawn with, and reports all its edits since then each time.
A sheet works out which of those are new, and which of the project's rows each one is about by now.
"""

import uuid
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from mrcpsp.model import Project, ProjectError
from mrcpsp.ui.editing.table import Cells, Change, Edit, Key, Table


@dataclass(eq=False)
class Row:
    key: Key | None  # None until the project holds the row
    cells: Cells = field(default_factory=dict)  # what it was drawn with
    reported: Cells = field(default_factory=dict)  # what the grid last said was typed over that
    unsaved: Cells = field(default_factory=dict)  # typed, and not yet in the project
    deleted: bool = False

    @property
    def is_pending(self) -> bool:
        if self.key is None:
            return not self.deleted and any(self.unsaved.values())
        return self.deleted or bool(self.unsaved)


class Sheet:
    def __init__(self, table: Table, wanted: Callable[[Key, Cells], bool] | None, pending: Iterable[Row] = ()) -> None:
        """Draw the rows that are `wanted`, or all of them, with the `pending` rows of an earlier sheet."""
        self.table = table
        self.name = uuid.uuid4().hex
        self.error: ProjectError | None = None
        self.needs_redraw = False
        self.hidden_ids: list[str] = []  # given to rows whose cell the grid still shows as empty
        self._added: list[Row] = []
        self._removed: list[Row] = []
        self.rows: list[Row] = []
        self._place_rows(wanted, list(pending))
        if wanted is None:
            self.rows += [Row(None, {"id": key}) for key in self._free_ids(table.spare_rows)]

    @property
    def pending(self) -> list[Row]:
        return [row for row in self._all_rows if row.is_pending]

    @property
    def has_saved_added_rows(self) -> bool:
        """Whether the project has rows that were added below those that the grid was drawn with."""
        return any(row.key for row in self._added)

    def take(self, report: Mapping[str, Any]) -> list[Row]:
        """Take in the state of `st.data_editor`, and return the rows in which something is new."""
        touched = [self.rows[at] for at, cells in report["edited_rows"].items() if _note(self.rows[at], cells)]
        for row in (self.rows[at] for at in report["deleted_rows"]):
            if not row.deleted:
                row.deleted = True
                touched.append(row)
        touched += self._take_added(report["added_rows"])
        self._fill_in_ids()
        return touched

    def save(self, latest: Sequence[Row] = ()) -> list[Edit]:
        """Apply what is pending. A row that is still wrong does not hold up the `latest` ones."""
        pending = self.pending
        if edit := self._try(pending):
            return [edit]
        error = self.error
        touched = set(latest)
        fresh = [row for row in pending if row in touched]
        if len(fresh) < len(pending) and (edit := self._try(fresh)):
            return [edit, *self.save()]
        self.error = error
        return []

    @property
    def _all_rows(self) -> list[Row]:
        return [*self.rows, *self._added, *self._removed]

    def _place_rows(self, wanted: Callable[[Key, Cells], bool] | None, pending: list[Row]) -> None:
        by_key = {row.key: row for row in pending}
        for key, cells in self.table.rows().items():
            if old := by_key.get(key):
                row = Row(key, cells | old.unsaved, unsaved=old.unsaved, deleted=old.deleted)
                (self._removed if row.deleted else self.rows).append(row)
            elif wanted is None or wanted(key, cells):
                self.rows.append(Row(key, cells))
        self.rows += [Row(None, row.cells | row.unsaved, unsaved=row.unsaved) for row in pending if row.key is None]

    def _take_added(self, reports: Sequence[Mapping[str, Any]]) -> list[Row]:
        """The grid lists added rows without identity, and simply leaves out one that was deleted again."""
        touched = []
        if len(reports) < len(self._added):
            kept: list[Row] = []
            for position, row in enumerate(self._added):
                is_needed = len(self._added) - position == len(reports) - len(kept)
                if is_needed or (len(kept) < len(reports) and _is_same(row, reports[len(kept)])):
                    kept.append(row)
                else:
                    row.deleted = True
                    touched.append(row)
            self._added = kept
            self._removed += touched
        self._added += [Row(None) for _ in reports[len(self._added) :]]
        for row, cells in zip(self._added, reports, strict=True):
            if _note(row, dict.fromkeys(row.reported) | dict(cells)):  # a cleared cell is left out too
                touched.append(row)
        return touched

    def _free_ids(self, count: int) -> list[str]:
        ids = self.table.free_ids()
        if ids is None:
            return []
        on_screen = {cells.get("id") for row in self._all_rows for cells in (row.cells, row.reported)}
        free = (key for key in ids if key not in on_screen)
        return [next(free) for _ in range(count)]

    def _fill_in_ids(self) -> None:
        nameless = [row for row in self.pending if row.key is None and not (row.cells | row.unsaved).get("id")]
        ids = self._free_ids(len(nameless))
        for row, key in zip(nameless, ids, strict=False):
            row.cells = row.cells | {"id": key}
            row.unsaved.pop("id", None)
        # After a paste the grid can be drawn again to show them. While one row is being typed it cannot.
        self.needs_redraw |= len(ids) > 1
        self.hidden_ids += ids

    def _try(self, rows: Sequence[Row]) -> Edit | None:
        self.error = None
        if not rows:
            return None
        changes = [Change(row.key, row.unsaved if row.key else _filled(row), row.deleted) for row in rows]
        try:
            edit = self.table.edit(changes)
        except ProjectError as error:
            self.error = error
            return None
        for row, key in zip(rows, edit.keys, strict=True):
            row.key, row.unsaved = key, {}
        self.follow(edit.project)
        self.needs_redraw |= edit.reaches_other_rows
        return edit

    def follow(self, project: Project) -> None:
        """Go on with a project that has the same rows."""
        self.table = self.table.on(project)


def _texts(cells: Mapping[str, Any]) -> Cells:
    return {column: "" if value is None else str(value).strip() for column, value in cells.items()}


def _note(row: Row, cells: Mapping[str, Any]) -> bool:
    """Record what is new in the grid's report of a row, and say whether anything is."""
    news = {column: text for column, text in _texts(cells).items() if row.reported.get(column) != text}
    row.reported |= news
    row.unsaved = row.unsaved | news
    return bool(news)


def _is_same(row: Row, cells: Mapping[str, Any]) -> bool:
    texts = _texts(cells)
    return all(row.reported.get(column, "") == texts.get(column, "") for column in {*row.reported, *texts})


def _filled(row: Row) -> Cells:
    return {column: text for column, text in (row.cells | row.unsaved).items() if text}
