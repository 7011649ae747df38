"""Sorts a task list's rows into activities with their modes, summaries, section headings and totals."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field

from pydantic import ValidationError

from mrcpsp.formats.limits import too_many
from mrcpsp.formats.outline import GROUP_SEPARATOR
from mrcpsp.formats.tables.cells.values import Values
from mrcpsp.formats.tables.rows.lost_zeros import restore_zeros
from mrcpsp.formats.tables.rows.names import Pairs
from mrcpsp.formats.tables.sheets.asides import is_note, is_total
from mrcpsp.formats.tables.sheets.progress_columns import PROGRESS_MEANINGS
from mrcpsp.formats.tables.sheets.sheet import NEEDS, Record, Sheet
from mrcpsp.formats.tables.words.cell_words import is_nothing, is_placeholder
from mrcpsp.formats.tables.words.headings import key_of
from mrcpsp.formats.tables.words.vocabularies import NAME_HEADINGS
from mrcpsp.model import Link, limits
from mrcpsp.model.faults import quoted

_NUMBERED_LINK = re.compile(r"(?:(?:FS|SS|FF|SF)[ :(]*|#)?[0-9]", re.IGNORECASE)
_DEEPEST_HEADING = 6
_OF_A_REPEAT = frozenset((*NEEDS, "link_type", "lag", "units"))
_OF_A_MODE = frozenset(
    ("id", "mode", "duration", "cost", "resources", "resource", "materials", "material", "calendar", *NAME_HEADINGS)
) | {"optimistic", "pessimistic", "notice"}
_OF_ANY_ROW = PROGRESS_MEANINGS | {"calendar", "constraint"}  # a heading may sum up progress, or show a default


@dataclass(eq=False)
class Task:
    """An activity or a summary. It has a record for each mode, and the first one holds all else.

    `repeats` are the further rows of a list that has one for each link or resource.
    """

    id: str
    section: str
    records: list[Record] = field(default_factory=list)
    repeats: list[Record] = field(default_factory=list)

    @property
    def first(self) -> Record:
        return self.records[0]

    @property
    def last_row(self) -> int:
        return (self.repeats or self.records)[-1].row.number

    @property
    def label(self) -> str:
        return self.first.text("name") or self.id


def names_of(tasks: Iterable[Task]) -> Pairs:
    return [(task.first.text("name"), task.id) for task in tasks]


def tasks_of(values: Values) -> list[Task]:
    sheet, is_own = values.book.tasks, values.is_own
    if not is_own:
        restore_zeros(values)
    tasks: dict[str, Task] = {}
    numbered = is_numbered(sheet)
    # Some programs write every number of a column as 1.0, 2.0.
    point_zero = ".0" if not is_own and all(re.fullmatch(r"[0-9]+\.0", key) for key in sheet.texts("id")) else ""
    key, named_above = "", set[str]()
    sections: list[str] = []
    run: list[str] = []  # the headings since the last activity
    for record in sheet.records:
        if is_total(record, named_above):
            values.report.left_out("Rows of totals", f"row {record.row.number}")
        elif not is_own and _is_blank(record):
            values.report.left_out("Rows with nothing but a number", f"row {record.row.number}")
        elif key and not is_own and _adds_to(tasks[key], record):
            _repeat(tasks[key], record, values)
        elif (note := _heading_or_note(record)) is not None:
            run += [] if is_note(note) else [note]
            values.report.left_out("Headings and notes between the rows", note or f"row {record.row.number}")
        else:
            own_key = str(len(tasks) + 1) if numbered else record.text("id" if sheet.has("id") else "name")
            key = key if _continues(record) and key else own_key.removesuffix(point_zero)
            sections, run = nested(sections, run), []
            _add(tasks.setdefault(key, Task(key, GROUP_SEPARATOR.join(filter(None, sections)))), record, values)
        if not is_own:
            named_above.update(key_of(text) for text in (*run[-1:], record.text("group")) if text)
            named_above.update([key_of(record.text("name"))] if record.is_bare else [])
        if len(tasks) > 2 * limits.MAX_ACTIVITIES:  # leaves room for summaries
            raise too_many("activities", limits.MAX_ACTIVITIES)
    values.raise_faults()
    return list(tasks.values())


def nested(above: list[str], run: list[str]) -> list[str]:
    """The headings over a row, the outermost first. So many in a run replace as many of those above."""
    return [*above[: max(0, len(above) - len(run))], *run][-_DEEPEST_HEADING:]


def is_numbered(sheet: Sheet) -> bool:
    """Without ids the names serve, unless they repeat or the links speak of row numbers."""
    if sheet.has("id"):
        return False
    pairs = zip([None, *sheet.records], sheet.records, strict=False)
    names = [row.text("name") for above, row in pairs if row.text("name") and not (above and _is_twin(above, row))]
    return _links_by_number(sheet) or not (sheet.has("mode") or len(set(names)) == len(names))


def _links_by_number(sheet: Sheet) -> bool:
    links = [text for text in sheet.texts("predecessors", "successors") if not is_nothing(text)]
    links = [text for text in links if not is_placeholder(text)]
    return bool(links) and all(map(_NUMBERED_LINK.match, links)) and not set(links) & set(sheet.texts("name"))


def _is_blank(record: Record) -> bool:
    """A blank row of MS Project's keeps its number."""
    others = (text for column, text in enumerate(record.row.cells) if record.sheet.meanings.get(column) != "id")
    return record.sheet.has("name") and record.text("id").isdigit() and all(map(is_nothing, others))


def _heading_or_note(record: Record) -> str | None:
    """The text of a row that is no activity, which heads the rows below it."""
    sheet = record.sheet
    filled = {
        meaning: text
        for column, meaning in sheet.meanings.items()
        if meaning not in _OF_ANY_ROW and (text := record.row.cell(column))
    }
    if not any(letter.isalnum() for text in filled.values() for letter in text):  # a rule, such as -----
        return ""
    if len(filled) > 1:
        return None
    ((meaning, text),) = filled.items()
    if meaning == "id":
        is_an_id = " " not in text and (len(text) <= 3 or any(map(str.isdigit, text)))
        return None if is_an_id else str(text)
    if meaning == "name":
        return str(text) if sheet.has("id") or is_note(text) else None
    return str(text) if meaning == "group" or (record.row.cells[0] and " " in text) else None


def _continues(record: Record) -> bool:
    """Whether the row is a further mode of the activity above it."""
    return bool(record.text("mode")) and not record.text("id") and not record.text("name")


def _adds_to(task: Task, record: Record) -> bool:
    """Whether the row gives a further link or resource of the activity above it, without an id to say so."""
    if record.text("id") or record.sheet.has("mode") or not task.records or not record.needs_something:
        return False
    if record.text("name"):
        return not record.sheet.has("id") and _is_twin((task.repeats or task.records)[-1], record)
    own = (column for column, meaning in record.sheet.meanings.items() if meaning not in (*_OF_A_REPEAT, "cost"))
    return not any(map(record.row.cell, own)) and record.row.number == task.last_row + 1


def _is_twin(above: Record, record: Record) -> bool:
    """Two rows of one name in a row, of which the second has only another link or resource. Not so Lift after Lift."""
    if record.text("name") != above.text("name") or not (above.needs_something and record.needs_something):
        return False
    if any(map(_NUMBERED_LINK.match, record.texts("predecessors", "successors"))):
        return False
    return record.row.cells != above.row.cells and _clash(above, record) is None


def _clash(first: Record, record: Record) -> int | None:
    """A column in which the row says something else about the activity than its first row."""
    has_own_cost = any(record.text(meaning) != first.text(meaning) for meaning in ("resources", "materials"))
    return next(_differences(first, record, _OF_A_REPEAT | {"cost"} if has_own_cost else _OF_A_REPEAT), None)


def _differences(first: Record, record: Record, may_differ: frozenset[str]) -> Iterator[int]:
    shared = (column for column, meaning in record.sheet.meanings.items() if meaning not in may_differ)
    return (column for column in shared if record.row.cell(column) not in ("", first.row.cell(column)))


def _repeat(task: Task, record: Record, values: Values) -> None:
    if not task.repeats:
        is_guess = not record.sheet.has("id") and bool(record.text("name"))
        text = "Rows that repeat a name, with another link or resource, are one activity; rename them if they are not"
        text = text if is_guess else "Activities with a row for each link or resource were read as one"
        values.report.assumed(text, task.label, is_weighty=is_guess)
    task.repeats.append(record)


def _id_fault(key: str) -> str:
    try:
        Link(id=key)
    except ValidationError as error:
        return f"the id {error.errors()[0]['ctx']['error']}"
    return ""


def _add(task: Task, record: Record, values: Values) -> None:
    if not task.id:
        values.fault(record.place, "has no id" if record.sheet.has("id") else "has no name")
    elif cause := _id_fault(task.id):
        values.fault(record.place, cause)
    elif task.records and not record.sheet.has("mode"):
        column = _clash(task.first, record)
        if column is None and record.needs_something and not values.is_own:
            _repeat(task, record, values)
            return
        cause = f"the id {quoted(task.id)} is also that of row {task.first.row.number}"
        cause += "" if column is None else f", which differs under {quoted(record.sheet.headings[column])}"
        values.fault(record.place, f"{cause}; give each activity its own, or add a Mode column if these are its modes")
    elif task.records:
        for column in _differences(task.first, record, _OF_A_MODE | PROGRESS_MEANINGS):
            cause = f"differs from row {task.first.row.number}, the first of activity {quoted(task.id)}"
            values.fault(f"{record.place}, column {quoted(record.sheet.headings[column])}", cause)
    task.records.append(record)
    if len(task.records) > limits.MAX_MODES and record.sheet.has("mode"):
        values.fault(record.place, f"{quoted(task.id)} has more than the limit of {limits.MAX_MODES} modes")
