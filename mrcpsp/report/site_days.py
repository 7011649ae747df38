"""What happens on site on each day of a look-ahead: the work, and the units in use."""

from dataclasses import dataclass
from datetime import date, timedelta
from decimal import Decimal

from mrcpsp.charts.timeline import is_milestone
from mrcpsp.model import Project, Result, Slot, facts
from mrcpsp.model.capacity import Steps, units_at
from mrcpsp.report.window import Window


@dataclass(frozen=True)
class Day:
    """A day or, with no calendar, a period. It holds the plan's periods `[start, finish)`, which may be none."""

    time: date | int
    start: int
    finish: int
    is_off: bool = False


@dataclass(frozen=True)
class Mark:
    """The part of a day that is worked, in percent of the day. A milestone has no width."""

    left: int
    width: int
    is_done: bool


def days_in(project: Project, window: Window) -> list[Day]:
    if isinstance(window.first, int) or isinstance(window.last, int):
        periods = range(project.start_period(window.first), project.finish_period(window.last))
        return [Day(period, period, period + 1) for period in periods]
    dates = (window.first + timedelta(days) for days in range((window.last - window.first).days + 1))
    is_working = project.dated_calendar.is_working
    return [Day(day, project.start_period(day), project.finish_period(day), not is_working(day)) for day in dates]


def marks_of(plan: Result, slot: Slot, days: list[Day]) -> list[Mark | None]:
    project = plan.project
    activity = project.activity_by_id[slot.activity]
    if is_milestone(project, slot):
        when = plan.times_of(slot)[0]
        if isinstance(when, int) and when == days[-1].finish:
            when -= 1
        return [Mark(0, 0, activity.is_finished) if day.time == when else None for day in days]
    return [_mark(project, slot, day) for day in days]


def _mark(project: Project, slot: Slot, day: Day) -> Mark | None:
    activity = project.activity_by_id[slot.activity]
    clock, per_day = project.clocks.of_work(activity.mode(slot.mode)), project.periods_per_day
    done = [] if slot.resumes is None else [(slot.start, facts.done_until(project, slot))]
    for start, finish in [(slot.open_start, slot.finish), *done]:
        start, finish = max(start, day.start), min(finish, day.finish)
        if start < finish and (worked := clock.between(start, finish)):
            is_done = finish <= project.status_period
            return Mark(100 * (start - day.start) // per_day, max(1, 100 * worked // per_day), is_done)
    return None


def peak_use(steps: Steps, day: Day) -> Decimal:
    within = [units for period, units in steps if day.start < period < day.finish]
    return max([units_at(steps, day.start), *within])
