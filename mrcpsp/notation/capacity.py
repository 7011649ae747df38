"""A resource's capacity over time, in one cell: `4 from 5 Apr 2027, 6 from 12 Apr 2027`."""

import re
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from datetime import date
from decimal import Decimal
from itertools import pairwise
from typing import NamedTuple

from pydantic import ValidationError

from mrcpsp.model import CapacityChange, Renewable, limits
from mrcpsp.model.faults import quoted
from mrcpsp.model.project_data import ProjectData
from mrcpsp.model.times import Written, day_of
from mrcpsp.notation.durations import WorkingTime
from mrcpsp.notation.errors import NotationError
from mrcpsp.notation.numbers import format_number, parse_number, tidy
from mrcpsp.notation.spans import format_listed_time, parse_listed_time

_FROM = re.compile(r" (from|on) ", re.IGNORECASE)
_TO = re.compile(r" (?:to|until|till|through|-) ", re.IGNORECASE)
# The surest separator first, since dates and numbers may hold commas of their own.
_TIME_THEN_UNITS = [re.compile(rf"(.+){mark}(.+)", re.IGNORECASE) for mark in (" (?:and|then) ", ";", ", ", ",")]


class _Spell(NamedTuple):
    change: CapacityChange
    back: int | date | None  # when the capacity returns to what it would have been


def parse_capacity_changes(
    text: str,
    project: ProjectData,
    capacity: Decimal,
    order: str | None = None,
    decimal: str | None = "point",
    time: WorkingTime | None = None,
) -> tuple[CapacityChange, ...]:
    """Of the project, only its days are read, and its hours unless `time` gives them. `capacity` is before any change.

    After `4 from 5 Apr 2027 to 9 Apr 2027`, or `0 on 5 Apr 2027`, the capacity is what it would have been without it.
    """
    spells, time = [], time or WorkingTime.of(project.calendar)
    for units, word, when in _items(text, project):
        first, *last = (_time(part, project, time, order) for part in _TO.split(when, maxsplit=1))
        back = _after(last[0], project) if last else None
        if word == "on" and not last:
            back = _after(Written(first + time.periods_per_day) if isinstance(first, int) else day_of(first), project)
        if last and back is not None and not _is_in_order(first, last[0], project):
            raise NotationError(f"{quoted(when)} ends before it begins")
        spells.append(_Spell(_change(first, parse_number(units, decimal)), back))
    spells_in_order = sorted(spells, key=lambda spell: project.start_rank(spell.change.from_))
    _refuse_clashes(spells_in_order, project, time)
    if all(spell.back is None for spell in spells):
        return tuple(spell.change for spell in spells)
    return _with_returns(spells_in_order, project, capacity)


def format_capacity_changes(resource: Renewable, project: ProjectData, time: WorkingTime | None = None) -> str:
    """The text that `parse_capacity_changes` reads back. A change and its undoing are told as one spell."""
    changes, time = resource.capacity_changes, time or WorkingTime.of(project.calendar)
    with suppress(NotationError):
        text = ", ".join(_spell_texts(resource, project, time))
        if parse_capacity_changes(text, project, resource.capacity, time=time) == changes:
            return text
    return ", ".join(_change_text(change, time) for change in changes)


def _spell_texts(resource: Renewable, project: ProjectData, time: WorkingTime) -> Iterator[str]:
    capacity, waiting = resource.capacity, list(reversed(resource.capacity_changes))
    while waiting:
        change = waiting.pop()
        text = _change_text(change, time)
        if waiting and waiting[-1].capacity == capacity:
            back = waiting.pop().from_
            last = back if isinstance(back, int) else project.finish_time(project.start_period(back))
            yield text.replace("from", "on") if last == change.from_ else f"{text} to {format_listed_time(last, time)}"
        else:
            capacity = change.capacity
            yield text


def _change_text(change: CapacityChange, time: WorkingTime) -> str:
    return f"{format_number(change.capacity)} from {format_listed_time(change.from_, time)}"


def _items(text: str, project: ProjectData) -> Iterator[tuple[str, str, str]]:
    """Each change's units, its "from" or "on", and its time."""
    typed = tidy(";".join(filter(str.strip, text.splitlines()))).strip(",; ")
    if not typed:
        return
    example = "4 from 5 Apr 2027 to 9 Apr 2027" if project.calendar else "4 from period 20 to 25"
    unreadable = NotationError(f"{quoted(text)} is not a change of capacity such as {example}")
    units, *rest = _FROM.split(typed)
    if not rest:
        raise unreadable
    if len(rest) > 2 * limits.MAX_CAPACITY_CHANGES:
        raise NotationError(f"has more than the limit of {limits.MAX_CAPACITY_CHANGES:,} changes")
    for word, between in zip(rest[:-2:2], rest[1:-2:2], strict=True):
        found = next(filter(None, (pattern.fullmatch(between) for pattern in _TIME_THEN_UNITS)), None)
        if not found:
            raise unreadable
        yield units, word.lower(), found[1].strip(",; ")
        units = found[2].strip()
    yield units, rest[-2].lower(), rest[-1]


def _time(text: str, project: ProjectData, time: WorkingTime, order: str | None) -> int | date:
    when = parse_listed_time(text, replace(time, has_dates=project.calendar is not None), order)
    return _change(when, Decimal(0)).from_


def _change(time: int | date, units: Decimal) -> CapacityChange:
    try:
        return CapacityChange.model_validate({"from": time, "capacity": units})
    except ValidationError as error:
        raise NotationError(str(error.errors()[0]["ctx"]["error"])) from None


def _after(last: int | date, project: ProjectData) -> int | date:
    """A date names the last day, and a period the end, as in a due time."""
    return last if isinstance(last, int) else project.start_time(project.finish_period(last))


def _is_in_order(first: int | date, last: int | date, project: ProjectData) -> bool:
    if isinstance(first, date) and isinstance(last, date):
        return project.axis.start_tick(first) < project.axis.finish_tick(last)
    return project.start_period(first) < project.finish_period(last)


def _refuse_clashes(spells: list[_Spell], project: ProjectData, time: WorkingTime) -> None:
    for earlier, later in pairwise(spells):
        when = later.change.from_
        is_inside = earlier.back is not None and project.start_period(when) < project.start_period(earlier.back)
        if is_inside or project.start_time(when) == project.start_time(earlier.change.from_):
            raise NotationError(f"two capacities are given for {format_listed_time(when, time)}; keep one")


def _with_returns(spells: list[_Spell], project: ProjectData, capacity: Decimal) -> tuple[CapacityChange, ...]:
    changes = []
    for (change, back), following in zip(spells, [*spells[1:], None], strict=True):
        changes.append(change)
        if back is None:
            capacity = change.capacity
        elif following is None or project.start_period(following.change.from_) > project.start_period(back):
            changes.append(_change(back, capacity))
    return tuple(changes)
