"""What one tab has typed into tables and fields, and how it reaches the project or is dropped.

Only typing, or a press of Save, saves anything. What was refused waits, also when another edit or an Undo makes it
valid, since saving it then would be an edit that nobody made, and would wipe out Redo.
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any

from mrcpsp.model import ProjectError
from mrcpsp.ui.editing.deletions import Aftermath, aftermath_of
from mrcpsp.ui.editing.document import Document
from mrcpsp.ui.editing.sheet import GridSheet, next_turn
from mrcpsp.ui.editing.table import Cells, Edit, Key, Table


@dataclass(frozen=True)
class Refusal:
    """What was typed into a field, over the `saved` value."""

    title: str
    saved: object
    typed: object
    error: ProjectError
    turn: int = field(default_factory=next_turn)


class Unsaved:
    def __init__(self, document: Document) -> None:
        self._document = document
        self.sheets: dict[str, GridSheet] = {}  # by their tables' plurals
        self.refusals: dict[str, Refusal] = {}  # by their fields' keys
        self._aftermath: Aftermath | None = None

    @property
    def tables(self) -> list[str]:
        return [name for name, sheet in self.sheets.items() if sheet.pending]

    @property
    def aftermath(self) -> Aftermath | None:
        """Of the last edit, if that was a deletion."""
        return self._aftermath if self._aftermath and self._aftermath.project == self._document.project else None

    def new_sheet(self, table: Table, wanted: Callable[[Key, Cells], bool] | None = None) -> GridSheet:
        """It takes over what the table's last sheet had not saved."""
        old = self.sheets.get(table.plural)
        sheet = self.sheets[table.plural] = GridSheet(table, wanted, old.pending if old else ())
        self._apply(sheet, sheet.save())
        return sheet

    def take(self, sheet: GridSheet, report: Mapping[str, Any]) -> None:
        """Save what is new in a grid's report, as far as it is valid."""
        sheet.take(report)
        if sheet.table.project is self._document.project:  # otherwise it waits for the sheet that replaces this one
            self._apply(sheet, sheet.save())

    def save(self, sheet: GridSheet) -> None:
        """Save what was refused, and is valid by now."""
        sheet.retry()
        if sheet.table.project is self._document.project:
            self._apply(sheet, sheet.save())

    def refusal(self, key: str, saved: object) -> Refusal | None:
        """It lapses when the saved value changes in another way."""
        if key in self.refusals and self.refusals[key].saved != saved:
            del self.refusals[key]
        return self.refusals.get(key)

    @property
    def next_undo(self) -> str | None:
        """What Undo would take back."""
        if latest := self._latest():
            return f"What is not saved in {latest.title if isinstance(latest, Refusal) else latest.table.plural}"
        saved = self._document.saved
        return saved.undo if saved and self._document.is_saved and not self._document.trouble else None

    def undo(self) -> None:
        """Drop the latest entry that was refused. With none left, take back an edit."""
        latest = self._latest()
        if isinstance(latest, GridSheet):
            latest.drop_last_turn()
        elif latest:
            self.refusals = {key: refusal for key, refusal in self.refusals.items() if refusal is not latest}
        else:
            self._document.undo()

    def _latest(self) -> GridSheet | Refusal | None:
        waiting: list[GridSheet | Refusal] = [*(self.sheets[name] for name in self.tables), *self.refusals.values()]
        return max(waiting, key=lambda entry: entry.turn, default=None)

    def _apply(self, sheet: GridSheet, edit: Edit | None) -> None:
        if edit is None:
            return
        document = self._document
        before, plan = document.project, document.plan
        document.edit(edit.project, edit.what)
        if plan and edit.renames:
            document.updates = list(map(edit.renames.update, document.updates))
            document.set_plan(edit.renames.plan(plan))
        if edit.project == document.project:  # otherwise another tab's edit came in with it, and needs drawing
            sheet.follow(document.project)
        self._aftermath = aftermath_of(before, edit, sheet.table.plural) or self._aftermath
