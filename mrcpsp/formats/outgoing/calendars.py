"""The calendars that a planning tool needs to work each task on the same periods as here."""

from dataclasses import dataclass
from datetime import date

from mrcpsp.formats.outgoing.hours import OfficeHours
from mrcpsp.formats.planning.records import UniqueNames
from mrcpsp.formats.planning.work_time import Shifts
from mrcpsp.model import ELAPSED, Mode, Project
from mrcpsp.model.clock import Clock
from mrcpsp.model.pattern import Pattern, day_number

STANDARD, EVERY_DAY = "Standard", "Every day"


@dataclass(frozen=True)
class ToolCalendar:
    uid: int
    name: str
    week: tuple[Shifts, ...]  # from Monday
    exceptions: dict[date, Shifts]
    clock: Clock


class ToolCalendars:
    """The project's and the named ones, and others as they are asked for."""

    def __init__(self, project: Project, hours: OfficeHours) -> None:
        self._project, self._hours, self._names = project, hours, UniqueNames()
        calendar = project.dated_calendar
        self._patterns: dict[str | None, Pattern] = {None: calendar.pattern, ELAPSED: calendar.every_day.pattern}
        self._patterns |= {row.id: row.pattern_at(calendar.periods_per_day) for row in project.calendars}
        self._made: dict[tuple[str | None, frozenset[str]], ToolCalendar] = {}
        for row in project.calendars:  # these keep their names, by which they are read back
            self._names.claim(row.id)
        self.standard = self.named(None)
        for row in project.calendars:
            self.named(row.id)

    @property
    def all(self) -> list[ToolCalendar]:
        return list(self._made.values())

    def named(self, key: str | None, resources: frozenset[str] = frozenset()) -> ToolCalendar:
        """That calendar, or the project's, less the days off of those resources."""
        if (key, resources) not in self._made:
            self._made[key, resources] = self._new(key, resources)
        return self._made[key, resources]

    def of_mode(self, mode: Mode) -> ToolCalendar:
        """Neither tool pauses a task of fixed duration for a resource, so its own calendar has those days off."""
        used = self._project.occupied_by(mode)
        return self.named(mode.calendar, frozenset(key for key in used if self._project.renewable_by_id[key].days_off))

    def is_within_the_plan(self, key: str | None) -> bool:
        return self._patterns[key].shared_with(self._project.axis.pattern) == self._patterns[key]

    def _new(self, key: str | None, resources: frozenset[str]) -> ToolCalendar:
        name = STANDARD if key is None else EVERY_DAY if key == ELAPSED else key
        rows = [row for row in self._project.renewables if row.id in resources]
        if rows:
            name += f" with {' and '.join(row.label for row in rows)}"
        pattern = self._patterns[key].without(day_number(day) for row in rows for day in row.days_off)
        shifts = self._hours.shifts
        return ToolCalendar(
            len(self._made) + 1,
            name if name == key else self._names.claim(name),
            tuple(map(shifts, pattern.week)),
            {date.fromordinal(day + 1): shifts(size) for day, size in zip(pattern.days, pattern.lengths, strict=True)},
            self._project.clocks.named(key, resources),
        )
