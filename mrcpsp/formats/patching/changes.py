"""What a patch changed, for the planner to check, or to type in."""

from dataclasses import dataclass
from datetime import datetime

from mrcpsp.formats.import_report import ReportEntry
from mrcpsp.formats.tables.writing.xlsx import Worksheet, write_workbook

HEADINGS = (
    "Activity ID", "Activity", "Old start", "Old finish", "New start", "New finish", "Old mode", "New mode", "Written",
    "Reason",
)  # fmt: skip


@dataclass(frozen=True)
class Change:
    """Its fields are in the order of `HEADINGS`. The id is the file's."""

    id: str
    name: str
    old_start: datetime | None
    old_finish: datetime | None
    new_start: datetime
    new_finish: datetime
    old_mode: str  # both are empty where there is no choice
    new_mode: str
    written: str  # all but the dates: the constraint set or lifted, a duration, units, progress
    reason: str


@dataclass(frozen=True)
class Patched:
    content: bytes
    changes: tuple[Change, ...]
    left: tuple[ReportEntry, ...]  # what is not carried, with every name
    notes: tuple[str, ...]  # what else to know before using the file, such as constraints of the planner's set aside

    @property
    def not_carried(self) -> tuple[str, ...]:
        return tuple(f"{entry.text}: {entry.some_names}." for entry in self.left)


def change_workbook(patched: Patched) -> bytes:
    changes = [HEADINGS, *(tuple(vars(change).values()) for change in patched.changes)]
    left = [("Not carried", "Of"), *((entry.text, name) for entry in patched.left for name in entry.names)]
    notes = [("Notes",), *((note,) for note in patched.notes)]
    sheets = [Worksheet("Changes", changes, texts=HEADINGS[:1], widths=dict.fromkeys(range(2, 6), 23))]
    sheets += [Worksheet(str(rows[0][0]), rows, widths={0: 100}) for rows in (left, notes) if rows[1:]]
    return write_workbook(sheets)
