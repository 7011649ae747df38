"""Chooses the project's calendar and the length of its periods."""

import math
from collections import Counter
from collections.abc import Iterator
from datetime import date, datetime
from fractions import Fraction
from typing import NamedTuple

from mrcpsp.formats.import_report import ImportReport
from mrcpsp.formats.planning.day_measure import ClockDay, DayMeasure, ExportedDay
from mrcpsp.formats.planning.source import Constraint, FileTask, SourcePlan
from mrcpsp.formats.planning.stretches import Stretch, lag_of, open_stretches, work_of
from mrcpsp.formats.planning.work_time import ROUND_THE_CLOCK, WorkTime
from mrcpsp.model import limits
from mrcpsp.model.faults import quoted
from mrcpsp.notation.dates import next_monday

NOISE = Fraction(1, 400)  # of a day, about a minute: files hold 7.99 hours, and days that open at 08:01
_WEEK_MINUTES = 40 * 60


class Scale(NamedTuple):
    measure: DayMeasure
    per_day: int
    is_exact: bool  # no time that matters lies within a period
    is_capped: bool = False  # shorter periods would pass the limits


def scales(source: SourcePlan, report: ImportReport) -> Iterator[Scale]:
    """The likeliest first. The others are worth trying where that one loses dates."""
    measure = DayMeasure(_main_work_time(source, report), *_span(source, report), source.hours_per_day)
    if source.periods_per_day:
        yield Scale(ExportedDay(measure, source.full_day), source.periods_per_day, is_exact=True)
        return
    stretches = list(open_stretches(source, measure.main))
    yield (first := _coarsest(source, measure, stretches))
    # Some programs write clock times that have nothing to do with their calendar.
    dated = [work_of(task) for task in source.activities if task.minutes and task.start and task.finish]
    if first.per_day > 1 and 2 * sum(not each.ends for each in dated) > len(dated):
        yield Scale(measure, 1, is_exact=False)
    others = {each.work_time for each in stretches}
    if not source.hours_per_day and any(measure.full_day(each) != measure.full_day(measure.main) for each in others):
        yield _coarsest(source, ClockDay(measure, others), stretches)


def is_whole(days: Fraction, per_day: int) -> bool:
    return abs(days - Fraction(round(days * per_day), per_day)) <= NOISE


def _coarsest(source: SourcePlan, measure: DayMeasure, stretches: list[Stretch]) -> Scale:
    hourly = max(1, int(measure.day_minutes(measure.main) // 60))
    finest = min(hourly, _most_within_limits(measure, stretches))
    parts = {days % 1 for days in _parts_of_days(source, measure, stretches)}
    for per_day in range(1, finest + 1):
        if all(is_whole(part, per_day) for part in parts):
            return Scale(measure, per_day, is_exact=True)
    return Scale(measure, finest, is_exact=False, is_capped=finest < hourly)


def _most_within_limits(measure: DayMeasure, stretches: list[Stretch]) -> int:
    """A day is spared on each for rounding, and all of them in a row must fit with their days off."""
    days = [math.ceil(abs(Fraction(each.minutes)) / measure.day_minutes(each.work_time)) + 1 for each in stretches]
    work_times = {measure.main, *(each.work_time for each in stretches)}
    shared = sum(all(each.week[day] for each in work_times) for day in range(7))
    in_a_row = sum(days) * 7 // max(1, shared) + (measure.last - measure.first).days + 1
    in_a_row += sum(len(each.exceptions) for each in work_times)
    return max(1, min(limits.MAX_DURATION // max(days, default=1), limits.MAX_HORIZON // in_a_row))


def _parts_of_days(source: SourcePlan, measure: DayMeasure, stretches: list[Stretch]) -> Iterator[Fraction]:
    """Every length, and every time of day, on which a date of open work depends."""
    for stretch in stretches:
        work_time = stretch.work_time
        days = Fraction(stretch.minutes) / measure.day_minutes(work_time)
        is_odd = not is_whole(days, 1) if measure.is_elapsed(work_time) else not measure.is_even(work_time)
        if is_odd and not measure.hours_per_day and (ends := stretch.ends):
            yield from (measure.share(moment, work_time) for moment in ends)
        else:
            yield days
    if not measure.hours_per_day:
        for work_time in {each.work_time for each in stretches}:
            yield from (measure.length(shifts, work_time) for shifts in measure.days_kept(work_time))
        yield from (measure.share(moment, work_time) for moment, work_time in _binding_times(source, measure.main))


def _binding_times(source: SourcePlan, main: WorkTime) -> Iterator[tuple[datetime, WorkTime]]:
    open_work = [task for task in source.activities if not task.is_complete]
    if any(task.actuals for task in source.tasks):
        if (now := source.data_date) and any((task.start or now) <= now for task in open_work):
            yield now, main
    elif source.start and any(task.start == source.start for task in open_work):
        yield source.start, main
    tasks = {task.id: task for task in source.tasks}
    for task in (task for task in source.tasks if not task.is_complete):
        yield from ((each.moment, task.work_time) for each in task.constraints if _binds(each, task))
        if task.hold and task.hold.moment:
            yield task.hold.moment, task.work_time
        for link in (link for link in task.relations if link.lag > 0 and not task.actuals):
            before = tasks[link.id]
            actual = before.actuals and (before.actuals.finish if link.type[0] == "F" else before.actuals.start)
            if actual and lag_of(link, before, task, main).ends:
                yield actual, before.work_time
            elif actual and source.link_rules and task.start:  # P6 may count what is left of the lag from elsewhere
                yield task.start, task.work_time
        if task.actuals and task.actuals.resumes and source.link_rules:
            yield task.actuals.resumes, task.work_time


def _binds(constraint: Constraint, task: FileTask) -> bool:
    end, bound = constraint.rule
    if bound == "not after":
        return False
    in_file = task.start if end == "start" else task.finish
    return bound == "on" or not in_file or task.work_time.minutes_between(constraint.moment, in_file) <= 0


def _main_work_time(source: SourcePlan, report: ImportReport) -> WorkTime:
    if source.periods_per_day:
        return source.work_time
    own = (task.work_time for task in source.activities if task.work_time is not ROUND_THE_CLOCK)
    main = Counter([source.work_time, *own]).most_common(1)[0][0]
    if main != source.work_time:
        report.assumed(f"The calendar is {quoted(main.name)}, which most activities use, and not the project's default")
    return main


def _span(source: SourcePlan, report: ImportReport) -> tuple[date, date]:
    """Work that is done may lie before the calendar's start."""
    activities = source.activities
    planned = [task for task in activities if not (task.actuals and source.start)]
    starts = [moment for moment in (source.start, *(task.start for task in planned)) if moment]
    if starts:
        first = min(starts).date()
    else:
        first = min([next_monday(), *(each.moment.date() for task in source.tasks for each in task.constraints)])
        report.assumed(f"The file has no start date, nor has any activity, so the job starts on {first}")
    if source.start and first < source.start.date():
        report.assumed(f"The calendar opens on {first}, as some work lies before the project's start")
    if finishes := [task.finish.date() for task in activities if task.finish]:
        return first, max(first, *finishes)
    weeks = sum(task.minutes for task in activities) / _WEEK_MINUTES  # with no dates, all its work in a row
    return first, date.fromordinal(min(first.toordinal() + 7 * math.ceil(weeks), limits.LAST_DATE.toordinal()))
