"""Puts a project's periods on the clock."""

from datetime import date, datetime, timedelta

from mrcpsp.formats.planning.work_time import MINUTES_IN_A_DAY, OFFICE_HOURS, Shifts
from mrcpsp.model import Project

(_OPENING, _NOON), (_AFTERNOON, _) = OFFICE_HOURS


def office_shifts(day_minutes: int, minutes: int | None = None) -> Shifts:
    """Of a day, or of its first `minutes`: from 08:00 with a break at noon, unless it would then reach midnight."""
    minutes, morning = minutes or day_minutes, _NOON - _OPENING
    if _AFTERNOON + day_minutes - morning >= MINUTES_IN_A_DAY:
        opening = max(0, MINUTES_IN_A_DAY - day_minutes) // 2
        return ((opening, opening + minutes),)
    if minutes <= morning:
        return ((_OPENING, _OPENING + minutes),)
    return (_OPENING, _NOON), (_AFTERNOON, _AFTERNOON + minutes - morning)


class OfficeHours:
    def __init__(self, project: Project) -> None:
        self._project, self._per_day = project, project.periods_per_day
        minutes = round(60 * project.dated_calendar.hours_per_day / self._per_day)  # the tools count whole minutes
        self.period_minutes = min(max(1, minutes), MINUTES_IN_A_DAY // self._per_day)
        self.day_minutes = self._per_day * self.period_minutes

    def shifts(self, periods: int) -> Shifts:
        """Of a day that works so many periods."""
        return office_shifts(self.day_minutes, periods * self.period_minutes) if periods else ()

    def start(self, time: int | date) -> datetime:
        """Of a period of the plan, or of a start in the project's data."""
        day, periods = divmod(self._project.start_rank(time), self._per_day)
        return _at(day, office_shifts(self.day_minutes, periods * self.period_minutes + 1)[-1][1] - 1)

    def finish(self, time: int | date) -> datetime:
        """Of a finish in the plan, or in the project's data."""
        tick = self._project.axis.finish_tick(time if isinstance(time, date) else self._project.finish_period(time))
        day, periods = divmod(tick - 1, self._per_day)
        return _at(day, self.shifts(periods + 1)[-1][1])


def _at(day: int, minutes: int) -> datetime:
    return datetime.min + timedelta(days=day, minutes=minutes)
