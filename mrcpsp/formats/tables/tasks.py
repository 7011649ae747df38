"""Sorts a task list's rows into activities with their modes, summaries, section headings and totals."""

import re
from collections.abc import Iterable
from dataclasses import dataclass, field

from mrcpsp.formats.limits import too_many
from mrcpsp.formats.tables.headings import key_of, words_of
from mrcpsp.formats.tables.sheet import Record, Sheet
from mrcpsp.formats.tables.values import Values, is_nothing
from mrcpsp.model import limits
from mrcpsp.model.faults import quoted
from mrcpsp.notation.numbers import tidy

_TOTALS = frozenset(("total", "totals", "subtotal", "grandtotal", "sum", "summe", "gesamt"))
_OF_A_MODE = frozenset(("id", "mode", "duration", "cost", "resources", "resource", "materials", "material"))


@dataclass(eq=False)
class Task:
    """An activity or a summary. It has a record for each mode, and the first one holds all else."""

    id: str
    section: str
    records: list[Record] = field(default_factory=list)

    @property
    def first(self) -> Record:
        return self.records[0]

    @property
    def label(self) -> str:
        return self.first.text("name") or self.id


class Names:
    """Finds an id from another spelling of it (`a1` for A1, `2.0` for 2), or from its name."""

    def __init__(self, ids: Iterable[str] = (), names: Iterable[tuple[str, str]] = ()) -> None:
        self._ids: set[str] = set()
        self._by_loose_id: dict[str, str | None] = {}
        self._by_name: dict[str, str | None] = {}
        for key in ids:
            self.add(key)
        for name, key in names:
            _add_if_unique(self._by_name, name, key)

    def add(self, key: str) -> None:
        self._ids.add(key)
        _add_if_unique(self._by_loose_id, key, key)

    def find(self, text: str) -> str | None:
        if text in self._ids:
            return text
        return self._by_loose_id.get(loose := _loose(text)) or self._by_name.get(loose)

    def __contains__(self, text: object) -> bool:
        return isinstance(text, str) and self.find(text) is not None


def _add_if_unique(index: dict[str, str | None], text: str, key: str) -> None:
    if loose := _loose(text):
        index[loose] = key if index.get(loose, key) == key else None


def _loose(text: str) -> str:
    text = tidy(text).casefold().removesuffix(".")
    whole = re.fullmatch(r"0*([0-9]+?)(?:\.0+)?", text) if len(text) < 20 else None
    return whole[1] if whole else text


def tasks_of(sheet: Sheet, values: Values, is_own: bool) -> list[Task]:
    tasks: dict[str, Task] = {}
    numbered = not sheet.has("id") and not _names_serve_as_ids(sheet)
    if numbered:
        values.report.assumed("The list has no ids, so its rows were numbered from 1")
    # Some programs write every number of a column as 1.0, 2.0.
    point_zero = ".0" if not is_own and all(re.fullmatch(r"[0-9]+\.0", key) for key in sheet.texts("id")) else ""
    section, key = "", ""
    for record in sheet.records:
        if _is_total(record):
            values.report.left_out("Rows of totals", f"row {record.row.number}")
        elif (note := _heading_or_note(record)) is not None:
            section = note
            values.report.left_out("Headings and notes between the rows", note or f"row {record.row.number}")
        else:
            own_key = str(len(tasks) + 1) if numbered else record.text("id" if sheet.has("id") else "name")
            key = key if _continues(record) and key else own_key.removesuffix(point_zero)
            _add(tasks.setdefault(key, Task(key, section)), record, values)
        if len(tasks) > 2 * limits.MAX_ACTIVITIES:  # leaves room for summaries
            raise too_many("activities", limits.MAX_ACTIVITIES)
    values.raise_faults()
    return list(tasks.values())


def _names_serve_as_ids(sheet: Sheet) -> bool:
    """They do unless they repeat, or the links speak of row numbers."""
    names = list(sheet.texts("name"))
    links = [text for text in sheet.texts("predecessors", "successors") if not is_nothing(text)]
    by_number = bool(links) and all(text[0].isdigit() for text in links) and not set(links) & set(names)
    return not by_number and (sheet.has("mode") or len(set(names)) == len(names))


def _is_total(record: Record) -> bool:
    labels = [text for meaning in ("id", "name") if (text := record.text(meaning))]
    # Where names are the ids, an activity that follows others may well be called Total.
    is_linked = not record.sheet.has("id") and any(cell.text for cell in record.cells("predecessors"))
    if len(labels) != 1 or is_linked or record.text("mode"):
        return False
    lacks_id = record.sheet.has("id") and not record.text("id") and not record.text("predecessors")
    return key_of(labels[0]) in _TOTALS or (lacks_id and not _TOTALS.isdisjoint(words_of(labels[0])[:1]))


def _heading_or_note(record: Record) -> str | None:
    """The text of a row that is no activity, which heads the rows below it."""
    sheet = record.sheet
    filled = {meaning: text for column, meaning in sheet.meanings.items() if (text := record.row.cell(column))}
    if not any(letter.isalnum() for text in filled.values() for letter in text):  # a rule, such as -----
        return ""
    if len(filled) > 1:
        return None
    ((meaning, text),) = filled.items()
    if meaning == "id":
        is_an_id = " " not in text and (len(text) <= 3 or any(map(str.isdigit, text)))
        return None if is_an_id else str(text)
    if meaning == "name":
        return str(text) if sheet.has("id") else None
    return str(text) if meaning == "group" or (record.row.cells[0] and " " in text) else None


def _continues(record: Record) -> bool:
    """Whether the row is a further mode of the activity above it."""
    return bool(record.text("mode")) and not record.text("id") and not record.text("name")


def _add(task: Task, record: Record, values: Values) -> None:
    if not task.id:
        values.fault(record.place, "has no id" if record.sheet.has("id") else "has no name")
    elif task.records and not record.sheet.has("mode"):
        cause = f"the id {quoted(task.id)} is also that of row {task.first.row.number}"
        values.fault(record.place, f"{cause}; give each activity its own, or add a Mode column if these are its modes")
    elif task.records:
        for column, meaning in record.sheet.meanings.items():
            if meaning not in _OF_A_MODE and record.row.cell(column) not in ("", task.first.row.cell(column)):
                cause = f"differs from row {task.first.row.number}, the first of activity {quoted(task.id)}"
                values.fault(f"{record.place}, column {quoted(record.sheet.headings[column])}", cause)
    task.records.append(record)
    if len(task.records) > limits.MAX_MODES and record.sheet.has("mode"):
        values.fault(record.place, f"{quoted(task.id)} has more than the limit of {limits.MAX_MODES} modes")
