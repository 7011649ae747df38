"""What a file can change beyond its activities: days off, limits, materials' prices and the deadline."""

from collections.abc import Sequence
from datetime import date
from functools import partial
from typing import Any, TypeVar

from mrcpsp import wording
from mrcpsp.formats.import_report import ImportReport
from mrcpsp.formats.updating.new_work import NewWork
from mrcpsp.formats.updating.three_way.activities import MISSED
from mrcpsp.formats.updating.three_way.referee import Point, Referee
from mrcpsp.formats.updating.three_way.versions import Version
from mrcpsp.model import Nonrenewable, Project, Renewable
from mrcpsp.model.calendar import WorkingDays
from mrcpsp.model.values import Frozen

Part = TypeVar("Part", bound=Frozen)
_DAYS = {"holidays": "holidays", "extra_days": "working days", "days_off": "days off"}
_HIRE = ("release", "due", "penalty", "rent", "charged", "hire", "penalty_days", "visits", "shared", "supplier")


def with_days_off(project: Project, newer: Project, last: Project, report: ImportReport) -> Project:
    """Days that the file has gained or lost. Those that are past stay as they were."""
    if not (project.calendar and newer.calendar and last.calendar):
        return project
    today = max(project.first_day(project.status_date or 0), newer.calendar.start, last.calendar.start)

    def merged(own: Part, theirs: Part | None, old: Part | None, name: str) -> Part:
        if (
            theirs is None
            or old is None
            or len({each.workdays for each in (own, theirs, old) if isinstance(each, WorkingDays)}) > 1
        ):
            return own
        changes = {}
        for field in (field for field in _DAYS if field in type(own).model_fields):
            ours, now, then = (set(getattr(each, field)) for each in (own, theirs, old))
            come, go = ({day for day in days if day >= today} for days in (now - then - ours, (then - now) & ours))
            for heading, days in ((f"New {_DAYS[field]}", come), (f"{_DAYS[field].capitalize()} that go", go)):
                report.read(heading, *(name + wording.day_text(day) for day in sorted(days)), count=len(days))
            if come or go:
                changes[field] = sorted((ours | come) - go)
        return own.replace(**changes) if changes else own

    theirs, olds = ({row.id: row for row in each.calendars} for each in (newer, last))
    parts = {
        "calendar": merged(project.calendar, newer.calendar, last.calendar, ""),
        "calendars": tuple(
            merged(row, theirs.get(row.id), olds.get(row.id), f"{row.id}: ") for row in project.calendars
        ),
        "renewables": tuple(
            merged(row, newer.renewable_by_id.get(row.id), last.renewable_by_id.get(row.id), f"{row.label}: ")
            for row in project.renewables
        ),
    }
    return project if all(getattr(project, name) == part for name, part in parts.items()) else project.replace(**parts)


def with_terms(project: Project, newer: Version, earlier: Sequence[Version], referee: Referee) -> Project:
    """Unchecked, as the work may need more than a new limit until it is merged too."""
    finder = NewWork(project, newer.read, referee.report)
    copies = (newer.stated, newer.read, earlier[0].read, *(each.stated for each in earlier))
    found = [
        {keys[row.id]: row for row in (*copy.renewables, *copy.nonrenewables)}
        for copy, keys in zip(copies, map(finder.keys_of, copies), strict=True)
    ]

    def merged(own: Any) -> Any:
        rows: list[Any] = [each.get(own.id) for each in found]
        if any(type(row) is not type(own) for row in rows[:4]):
            return own
        stated, read, last, *olds = filter(None, rows)
        if isinstance(own, Renewable):
            return _renewable(project, own, stated, read, last, olds, referee)
        return _material(project, own, stated, olds, referee)

    return project.unchecked(
        renewables=tuple(map(merged, project.renewables)),
        nonrenewables=tuple(map(merged, project.nonrenewables)),
        deadline=_deadline(project, copies, referee),
    )


def _renewable(
    project: Project,
    own: Renewable,
    stated: Renewable,
    read: Renewable,
    last: Renewable,
    olds: list[Renewable],
    referee: Referee,
) -> Renewable:
    def limit(row: Renewable) -> tuple[Any, ...]:
        return row.capacity, *((project.start_period(each.from_), each.capacity) for each in row.capacity_changes)

    def text(steps: tuple[Any, ...]) -> str:
        later = (f"{wording.number(units)} from {wording.start_text(project, time)}" for time, units in steps[1:])
        is_lifted = not own.unchecked(capacity=steps[0], capacity_changes=steps[1:]).has_limit
        return "no limit" if is_lifted else ", ".join([wording.number(steps[0]), *later])

    if any(getattr(stated, field) not in [getattr(row, field) for row in (own, *olds)] for field in _HIRE):
        referee.report.left_out(
            "Dates and terms of resources that the file has changed stay as they are here", own.label
        )
    if own.visits or stated.visits or not (own.has_limit or read.has_limit):
        return own
    point = Point(own.label, "limit", "Changed limits", usually=not own.is_hired)
    imported = [limit(last if own.has_limit else own)]  # an earlier import may have lifted it
    if referee.takes(point, limit(own), limit(stated), list(map(limit, olds)), text, imported):
        return own.unchecked(capacity=stated.capacity, capacity_changes=stated.capacity_changes)
    return own


def _material(
    project: Project,
    own: Nonrenewable,
    stated: Nonrenewable,
    olds: list[Nonrenewable],
    referee: Referee,
) -> Nonrenewable:
    point, before = Point(own.label, "price", "Changed prices"), [row.unit_cost for row in olds]
    takes = referee.takes(point, own.unit_cost, stated.unit_cost, before, partial(wording.price, project))
    return own.unchecked(unit_cost=stated.unit_cost) if takes else own


def _deadline(project: Project, copies: Sequence[Project], referee: Referee) -> int | date | None:
    def text(period: int | None) -> str:
        return "none" if period is None else wording.finish_text(project, period)

    ours, theirs, read, imported, *before = (
        None if each.deadline is None else project.finish_period(each.deadline) for each in (project, *copies)
    )
    if read is None and theirs not in (ours, None, *before):
        referee.report.left_out(MISSED, f"The project, deadline: {text(theirs)}")
    elif referee.takes(Point("The project", "deadline", "Changed deadlines"), ours, theirs, before, text, [imported]):
        return copies[0].deadline
    return project.deadline
