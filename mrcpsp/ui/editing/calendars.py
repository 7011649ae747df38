"""Edits of the calendar: turning it on and off, its holidays, and a country's public holidays."""

import re
from collections.abc import Iterable, Sequence
from contextlib import suppress
from dataclasses import replace
from datetime import date
from functools import cache
from typing import Any

import holidays

from mrcpsp import notation, wording
from mrcpsp.model import ELAPSED, WEEKDAYS, Damages, Fault, NamedCalendar, Project, ProjectError, Renewable, limits
from mrcpsp.model.terms import FIRST_DAY_FIELDS, LAST_DAY_FIELDS, Term
from mrcpsp.ui.editing import table
from mrcpsp.ui.editing.merge import merged
from mrcpsp.ui.editing.table import Cells, Change, Column, Edit, Key
from mrcpsp.ui.editing.weeks import with_weeks_kept

_MOST_YEARS = 15
# The library's categories of days on which sites close. Elsewhere, its optional and bank holidays are mostly worked.
_CLOSED = ("public", "de_facto")
_ALSO_CLOSED = {"DK": "optional", "GL": "optional", "IE": "optional", "JP": "bank"}


def with_calendar(project: Project, **fields: object) -> Project:
    """The calendars that have the project's holidays go on having them."""
    calendars = [
        dict(row) | {"holidays": fields["holidays"]} if "holidays" in fields and shares_holidays(project, row) else row
        for row in project.calendars
    ]
    edited = project.replace(calendar=dict(project.calendar or {}) | fields, calendars=calendars)
    return with_weeks_kept(project, edited)


def shares_holidays(project: Project, calendar: NamedCalendar) -> bool:
    """A seven-day week with none is taken to mean every day."""
    is_every_day = len(calendar.workdays) == len(WEEKDAYS) and not calendar.holidays
    return calendar.holidays == project.dated_calendar.holidays and not is_every_day


def step_choices(project: Project) -> dict[int, str]:
    """The choices of periods in a day, in words."""
    hours = project.dated_calendar.hours_per_day
    steps = {1: "Whole days", 2: "Half days"}
    for per_day in sorted({4, int(hours), project.periods_per_day} - {0, 1, 2}):
        if 60 * hours % per_day == 0 or per_day == project.periods_per_day:
            time = notation.WorkingTime(hours, periods_per_day=per_day)
            steps[per_day] = "Hours" if per_day == hours else notation.format_span(1, time)
    return steps


def without_calendar(project: Project) -> Project:
    """Each date becomes the period that it stood for."""
    _refuse_what_needs_dates(project)

    def in_periods(fields: Iterable[tuple[str, Any]]) -> dict[str, Any]:
        return {key: _as_period(project, Term.of(key), value) for key, value in fields}

    def span(row: Any) -> Any:
        return row and row.replace(start=_start(project, row.start), finish=_finish(project, row.finish))

    def changes(resource: Renewable) -> list[dict[str, Any]]:
        in_order = sorted(resource.capacity_changes, key=lambda change: project.start_rank(change.from_))
        capacities = {_start(project, change.from_): change.capacity for change in in_order}
        return [{"from": period, "capacity": capacity} for period, capacity in capacities.items()]

    def rental(row: Renewable) -> dict[str, Any]:
        hire = row.hire and row.hire.replace(earliest=_start(project, row.hire.earliest))
        return in_periods(row) | {"charged": "working", "capacity_changes": changes(row), "hire": hire}

    def damages(terms: Damages | None) -> Damages | None:
        return terms and terms.replace(due=_finish(project, terms.due), charged="working")

    baseline = project.baseline and project.baseline.replace(
        activities=list(map(span, project.baseline.activities)),
        returns={key: _finish(project, time) for key, time in project.baseline.returns.items()},
    )
    undated = project.replace(
        calendar=None,
        status_date=_start(project, project.status_date),
        deadline=_finish(project, project.deadline),
        damages=damages(project.damages),
        activities=[
            in_periods(row) | {"progress": span(row.progress), "damages": damages(row.damages)}
            for row in project.activities
        ],
        renewables=list(map(rental, project.renewables)),
        scenarios=[
            row.replace(changes=in_periods((_undated(project, key), value) for key, value in row.changes.items()))
            for row in project.scenarios
        ],
        baseline=baseline,
        orders=[row.replace(lines=[in_periods(line) for line in row.lines]) for row in project.orders],
    )
    return with_weeks_kept(project, undated)


def with_dates_of(project: Project, dated: Project) -> Project:
    """Undoes `without_calendar(dated)`, keeping the edits since. If they clash, only the calendar returns."""
    with suppress(ProjectError):
        if both := merged(without_calendar(dated), project, dated):
            return both
    return with_calendar(project, **dict(dated.dated_calendar) | {"periods_per_day": 1, "short_days": {}})


def _refuse_what_needs_dates(project: Project) -> None:
    if project.periods_per_day > 1:
        raise ProjectError.at("Plan in dates", "part days need dates; plan in whole days first")
    elapsed = (
        row.label
        for row in project.activities
        if any(mode.calendar == ELAPSED for mode in row.modes)
        or any(link.calendar == ELAPSED for link in row.predecessors)
    )
    users = {
        "other calendars": [row.id for row in project.calendars],
        "elapsed times": list(elapsed),
        "quotes by the calendar month": [
            row.label for row in project.renewables if row.hire and row.hire.counts_months
        ],
        "days off": [row.label for row in project.renewables if row.days_off],
        "days lost to weather": [row.label for row in project.renewables if row.weather],
    }
    causes = [
        f"{what} need dates; remove them first: {wording.listed(names)}" for what, names in users.items() if names
    ]
    if causes:
        raise ProjectError([Fault("Plan in dates", cause) for cause in causes])


def _undated(project: Project, key: str) -> str:
    """A term's key, with any date after its @ as a period."""
    term = Term.of(key)
    with suppress(ProjectError):
        return key if term.since is None else replace(term, since=str(_start(project, term.first_time(project)))).key
    return key


def _start(project: Project, time: int | date | None) -> int | None:
    return None if time is None else max(0, project.start_period(time))


def _finish(project: Project, time: int | date | None) -> int | None:
    return None if time is None else max(0, project.finish_period(time))


def _as_period(project: Project, term: Term, value: Any) -> Any:
    if term.field == "visits" and value:
        return [row.replace(release=_start(project, row.release), due=_finish(project, row.due)) for row in value]
    is_dated = term.field in FIRST_DAY_FIELDS + LAST_DAY_FIELDS and isinstance(value, date)
    return max(0, term.period(project, value)) if is_dated else value


@cache
def countries() -> dict[str, str]:
    """Each country's name by its code, in order of name."""
    names = {entry[1]: re.sub("(?<=[a-z])(?=[A-Z])", " ", entry[0]) for entry in holidays.registry.COUNTRIES.values()}
    return dict(sorted(names.items(), key=lambda item: item[1]))


@cache
def regions(country: str) -> dict[str, str]:
    """The name of each of the country's regions by its code, in order of name."""
    known = holidays.country_holidays(country)
    names = {code: name for name, code in reversed(known.subdivisions_aliases.items()) if not name.isupper()}
    return dict(sorted(((code, names.get(code, code)) for code in known.subdivisions), key=lambda item: item[1]))


def holiday_years(project: Project) -> range:
    """From the start to a year past the latest finish that any plan could have."""
    first = project.dated_calendar.start.year
    last = project.last_day(max(project.horizon, 1)).year + 1
    return range(first, min(last, first + _MOST_YEARS, limits.LAST_DATE.year) + 1)


def with_public_holidays(project: Project, country: str, region: str | None = None) -> Project:
    calendar = project.dated_calendar
    known = holidays.country_holidays(country).supported_categories
    closed = tuple(category for category in known if category in (*_CLOSED, _ALSO_CLOSED.get(country)))
    days = holidays.country_holidays(country, subdiv=region, years=holiday_years(project), categories=closed)
    return with_calendar(project, holidays=(*calendar.holidays, *(day for day in days if day >= calendar.start)))


class HolidayTable(table.Table):
    noun, plural = "holiday", "holidays"

    def columns(self) -> list[Column]:
        return [Column("day", "Holidays", 200, "Days on which nobody works. Type a date, such as 5 Apr 2027.")]

    def rows(self) -> dict[Key, Cells]:
        return {(day.isoformat(),): {"day": wording.day_text(day)} for day in self.project.dated_calendar.holidays}

    def apply(self, changes: Sequence[Change]) -> Edit:
        reader = table.CellReader(self)
        typed = [{} if change.deleted or not change.typed.get("day") else change.typed for change in changes]
        days = [reader.read("calendar", cells, {"day": table.read_date}).get("day") for cells in typed]
        reader.check()
        replaced = {change.key for change in changes}
        kept = [day for day in self.project.dated_calendar.holidays if (day.isoformat(),) not in replaced]
        project = with_calendar(self.project, holidays=[*kept, *filter(None, days)])
        has_repeats = len(project.dated_calendar.holidays) < len(kept) + sum(map(bool, days))
        keys = [(day.isoformat(),) if day else None for day in days]
        return Edit(project, self.describe(changes), keys, reaches_other_rows=has_repeats)
