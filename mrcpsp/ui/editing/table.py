"""A part of the project as a table of text, and what typing in it does.

Every cell is text, because Streamlit's number and date cells silently drop or misread what is pasted into them.
Only the cells that were typed in are read back, so an edit cannot disturb the rest of the project.
"""

import re
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from datetime import date
from decimal import Decimal
from typing import Any, TypeVar

from mrcpsp import notation, wording
from mrcpsp.formats.tables.cells.currency import are_different_currencies
from mrcpsp.model import Activity, ActivityProgress, Fault, Project, ProjectError, Visit
from mrcpsp.model.faults import quoted
from mrcpsp.model.rescaling import with_periods_per_day
from mrcpsp.notation.days import parse_days
from mrcpsp.notation.errors import PartPeriodError
from mrcpsp.notation.numbers import CURRENCY, tidy
from mrcpsp.ui.editing.renames import Renames

Key = tuple[str, ...]  # finds a row in the project: an id, or an activity's id and a mode's name
Cells = dict[str, str]  # by column
Value = TypeVar("Value")
# 1,250 is not asked about: the pages write it so, and few prices have three decimals.
_POINT_BEFORE_THREE_DIGITS = re.compile(r"(?<![\d.])(?<!\d[,'’ ])[1-9]\d{0,2}\.\d{3}(?![.,]?\d|,-)")


@dataclass(frozen=True)
class Column:
    field: str
    title: str
    width: int
    help: str = ""
    is_number: bool = False
    stays_in_view: bool = False
    read_only: bool = False
    options: tuple[str, ...] = ()


@dataclass(frozen=True)
class Change:
    """What was done to one row. A new row has no key."""

    key: Key | None
    typed: Cells = field(default_factory=dict)
    deleted: bool = False


@dataclass(frozen=True)
class Edit:
    project: Project
    what: str
    keys: Sequence[Key | None]  # where each change's row now is
    renames: Renames = field(default_factory=Renames)
    reaches_other_rows: bool = False


class Table(ABC):
    """Made anew for each version of the project."""

    noun: str
    plural: str
    needed_columns: tuple[str, ...] = ("id",)  # without which there is no new row
    spare_rows = 0  # empty rows to draw at the end, with their ids filled in

    def __init__(self, project: Project) -> None:
        self.project = project

    @abstractmethod
    def columns(self) -> list[Column]: ...

    @abstractmethod
    def rows(self) -> dict[Key, Cells]: ...

    @abstractmethod
    def apply(self, changes: Sequence[Change]) -> Edit:
        """The project with those changes. Raises `ProjectError` if it would not be valid."""

    def edit(self, changes: Sequence[Change]) -> Edit:
        """As `apply`, but a typed part of a day first makes the project's periods short enough to hold it."""
        try:
            return self.apply(changes)
        except _UnreadCellsError as error:
            if not (finer := fine_enough_for(self.project, error.part_days)):
                raise
        return replace(self.on(finer).apply(changes), reaches_other_rows=True)

    def on(self, project: Project) -> "Table":
        """The same table for another version of the project."""
        return type(self)(project)

    def free_ids(self) -> Iterator[str] | None:
        """Ids for new rows, in a table that has an `id` column."""
        return None

    def describe(self, changes: Sequence[Change]) -> str:
        verbs = {"Delete" if change.deleted else "Edit" if change.key else "Add" for change in changes}
        verb = verbs.pop() if len(verbs) == 1 else "Edit"
        if len(changes) > 1:
            return f"{verb} {wording.counted(len(changes), self.noun, self.plural)}"
        name = ", ".join(changes[0].key or ()) or changes[0].typed.get("id")
        return f"{verb} {self.noun} {quoted(name)}" if name else f"{verb} a {self.noun}"


class _UnreadCellsError(ProjectError):
    part_days: Sequence[Decimal] = ()  # the spans that were refused only for being no whole number of periods


def fine_enough_for(project: Project, spans: Sequence[Decimal]) -> Project | None:
    """The project in the longest periods, down to an hour, of which those numbers of days are whole multiples."""
    if project.calendar is None or not spans:
        return None
    now, hours = project.periods_per_day, project.calendar.hours_per_day
    for per_day in range(2 * now, int(hours if hours % 1 == 0 else 2 * hours) + 1, now):
        if 60 * hours % per_day == 0 and all(round(days * per_day, 6) % 1 == 0 for days in spans):
            return with_periods_per_day(project, per_day)
    return None


class CellReader:
    """Reads typed cells, and gathers the faults so that one message holds them all."""

    def __init__(self, table: Table) -> None:
        self._titles = {column.field: column.title for column in table.columns()}
        self.faults: list[Fault] = []
        self._part_days: list[Decimal] = []

    def read(self, place: str, typed: Cells, parsers: dict[str, Callable[[str], Any]]) -> dict[str, Any]:
        values = {}
        for name in filter(parsers.__contains__, typed):
            try:
                values[name] = parsers[name](typed[name])
            except notation.NotationError as error:
                self.faults.append(Fault(f"{place}, {self._titles[name]}", str(error)))
                self._part_days += [error.days] if isinstance(error, PartPeriodError) else []
        return values

    def check(self) -> None:
        if self.faults:
            error = _UnreadCellsError(self.faults)
            error.part_days = self._part_days
            raise error


def read_id(text: str) -> str:
    if not text:
        raise notation.NotationError("must not be empty")
    return text


def read_amount(text: str, empty: int | None = 0) -> Decimal | int | None:
    # 1,250 could be read two ways. It is read as the pages write it, with a decimal point.
    return notation.parse_number(text, "point") if text else empty


def read_money(project: Project, text: str) -> Decimal | int:
    return read_amount(checked_money(project, text)) or 0


def checked_money(project: Project, text: str) -> str:
    """The text of an amount or a quote, unless it is in another currency or could be a thousand times as much."""
    own = project.currency.strip()
    if other := next((sign for sign in CURRENCY.findall(text) if own and are_different_currencies(sign, own)), ""):
        advice = "leave the sign out if that is meant, or change the currency under Settings"
        raise notation.NotationError(f"is in {other}, but the project is in {own}; {advice}")
    if found := _POINT_BEFORE_THREE_DIGITS.search(tidy(text)):
        large, small = found[0].replace(".", ""), found[0][:-1] if found[0].endswith("0") else f"{found[0]}0"
        raise notation.NotationError(f"{quoted(found[0])} can be read in two ways; type {large} or {small}")
    return text


def read_yes(text: str) -> bool:
    if text.casefold() not in ("", "no", "n", "yes", "y", "x"):
        raise notation.NotationError(f"type yes, or leave it empty, not {quoted(text)}")
    return text.casefold() in ("yes", "y", "x")


def read_mode(activity: Activity | None, text: str) -> str | None:
    """By name or by number. A new activity has only the mode 1."""
    names = [mode.name for mode in activity.modes] if activity else ["1"]
    spellings = {str(position): name for position, name in enumerate(names, start=1)}
    spellings |= {name.casefold(): name for name in names}
    if text and text not in names and text.casefold() not in spellings:
        raise notation.NotationError(f"there is no mode {quoted(text)}; it has {', '.join(map(quoted, names))}")
    return text if text in names else spellings.get(text.casefold())


def read_time(project: Project, text: str) -> int | date | None:
    if not text:
        return None
    if project.calendar:
        return (
            unambiguous(lambda: notation.parse_moment(text, notation.WorkingTime.of(project.calendar)))
            if "+" in text
            else read_date(text)
        )
    time = notation.parse_time(text)
    if isinstance(time, date):
        raise notation.NotationError(f"{quoted(text)} is a date; type a period, or turn on the calendar under Settings")
    return time


def read_date(text: str) -> date:
    return unambiguous(lambda: notation.parse_date(text))


def read_days(text: str) -> tuple[date, ...]:
    return unambiguous(lambda: parse_days(text))


def read_visits(project: Project, text: str) -> tuple[Visit, ...]:
    return unambiguous(lambda: notation.parse_visits(text, project))


def unambiguous(read: Callable[[], Value]) -> Value:
    try:
        return read()
    except notation.AmbiguousError as error:
        raise notation.NotationError(f"{error}; write the month as a word") from None


def amount_cell(amount: Decimal | int | None) -> str:
    return "" if amount is None else wording.number(amount)


def start_cell(project: Project, time: int | date | None) -> str:
    return wording.start_text(project, time) if project.calendar and time is not None else notation.format_time(time)


def finish_cell(project: Project, time: int | date | None) -> str:
    return wording.finish_text(project, time) if project.calendar and time is not None else notation.format_time(time)


def finished_cell(project: Project, progress: ActivityProgress) -> str:
    """A milestone that is recorded as a period shows one day, not that day and the one before."""
    return (
        start_cell(project, progress.start)
        if progress.finish == progress.start
        else finish_cell(project, progress.finish)
    )


def time_hint(project: Project) -> str:
    if project.calendar is None:
        return "Type a period, counted from 0."
    within = ", or 5 Apr 2027 +4h for four hours into it" if project.periods_per_day > 1 else ""
    return f"Type a date, such as 5 Apr 2027{within}."


def with_rows_changed(
    rows: Sequence[Any], changes: Sequence[Change], changed: Callable[[Any, Change], dict[str, Any]]
) -> list[Any]:
    """For a table keyed by id: its rows after the changes. `changed` gets the old row, or None for a new one."""
    by_id = {change.key[0]: change for change in changes if change.key}
    kept = [row for row in rows if row.id not in by_id or not by_id[row.id].deleted]
    edited = [changed(row, by_id[row.id]) if row.id in by_id else row for row in kept]
    return edited + [changed(None, change) for change in changes if change.key is None]


def id_after(change: Change) -> str | None:
    return None if change.deleted else change.typed.get("id", change.key[0] if change.key else "")


def changed_ids(changes: Sequence[Change]) -> dict[str, str | None]:
    """Each renamed row's new id, and None for each deleted row."""
    return {change.key[0]: id_after(change) for change in changes if change.key and id_after(change) != change.key[0]}


def keys_after(changes: Sequence[Change]) -> list[Key | None]:
    return [None if (new_id := id_after(change)) is None else (new_id,) for change in changes]
