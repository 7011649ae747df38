"""The whole working days of a task list's rows, from their durations or their dates."""

from collections import Counter
from datetime import date
from functools import cache

from mrcpsp.formats.amounts import whole_days
from mrcpsp.formats.file_dates import OTHER_CALENDAR, PART_DAYS, FileDates
from mrcpsp.formats.options import flag_of
from mrcpsp.formats.tables.sheet import Cell, Record
from mrcpsp.formats.tables.tasks import Task
from mrcpsp.formats.tables.timing import Timing
from mrcpsp.formats.tables.values import Values
from mrcpsp.formats.tables.words import is_nothing
from mrcpsp.formats.trial import early_starts
from mrcpsp.model import WEEKDAYS, Project, limits
from mrcpsp.model.faults import quoted
from mrcpsp.notation import WorkingTime, format_number
from mrcpsp.notation.durations import Span

_ROWS_FITTED = 100


def unit_of_durations(tasks: list[Task], time: WorkingTime, values: Values) -> str:
    """The one in which most of them are written."""
    spans = (values.span_if_any(task.first, time) for task in tasks[:_ROWS_FITTED])
    units = Counter(unit for span in spans if span for unit in span.units)
    return max(("days", *sorted(units)), key=lambda unit: units[unit])


def duration_of(task: Task, record: Record, timing: Timing, values: Values, has_begun: bool) -> int:
    """Of work that has begun, only what remains counts against the limit."""
    cell, report = record.cell("duration"), values.report
    length = timing.length(task) if record is task.first else None
    is_milestone = values.flag(task.first.cell("milestone")) or cell.text.casefold() == "milestone"
    if is_milestone and (is_nothing(cell.text) or cell.text.isalpha()) and (length or 0) <= 1:
        return 0
    if length is None and _is_placeholder_task(cell):
        report.assumed("Manually scheduled tasks without a duration take one day", task.label)
        return 1
    if values.is_empty(cell):
        return _duration_from_dates(task, cell, timing, values)
    span = values.span(cell, timing.working_time)
    if span is None:
        return 0
    if not 0 <= span.days <= (limits.MAX_HORIZON if has_begun else limits.MAX_DURATION):
        cause = "is negative" if span.days < 0 else f"is above the limit of {limits.MAX_DURATION:,} days"
        values.fault(cell.place, f"{quoted(cell.text)} {cause}")
        return 0
    duration = days_of(span, "Durations", task.label, timing, values)
    if duration and is_milestone:
        report.assumed("Milestones that have a duration keep it", task.label)
    if duration and length not in (None, duration):
        report.assumed("Where a duration and its dates disagree, the duration counts", task.label)
    return duration


def _is_placeholder_task(cell: Cell) -> bool:
    """MS Project lets a manually scheduled task have any words, or none, for its duration."""
    return not any(map(str.isdigit, cell.text)) and "manually scheduled" in map(str.casefold, cell.record.row.cells)


def _duration_from_dates(task: Task, cell: Cell, timing: Timing, values: Values) -> int:
    length = timing.length(task) if cell.record is task.first else None
    if length is None:
        values.fault(cell.place, f"{quoted(task.label)} has no duration, nor a start and a finish; a milestone has 0")
    elif length < 0 or _ends_before_it_starts(task, timing):
        values.fault(task.first.place, f"{quoted(task.label)} has no working day between its start and its finish")
    elif length == 0 and (timing.finish_is_worked and timing.calendar):
        values.report.assumed("Work that lies on days off alone takes one working day", task.label)
        return 1
    else:
        values.report.assumed("Durations were counted from the start and the finish", count=1)
    return length or 0


def _ends_before_it_starts(task: Task, timing: Timing) -> bool:
    start, finish = (time.toordinal() if isinstance(time, date) else time or 0 for time in timing.times[task])
    return finish < start


def days_of(span: Span, what: str, name: str, timing: Timing, values: Values) -> int:
    """Whole working days, with each conversion on the way reported. `what` is "Durations" or "Lags"."""
    time, report = timing.working_time, values.report
    if span.elapsed:
        if time.days_per_week < len(WEEKDAYS):
            report.assumed(f"{what} in elapsed time became their average in working days", name)
    elif span.units & {"hours", "minutes"}:
        report.assumed(f"A working day has {format_number(time.hours_per_day)} hours ({flag_of('hours_per_day')})")
    if span.units & {"weeks", "months"} and not span.elapsed:
        report.assumed(f"A week has {time.days_per_week} working days, and a month has four weeks")
    return whole_days(span.working_days(time), report, what, name)


def file_dates(project: Project, tasks: list[Task], timing: Timing, values: Values) -> dict[str, FileDates]:
    """Where the file has each activity. With a start alone, it ends after its duration."""
    starts = {task: start for task in tasks if (start := timing.start_period(task)) is not None}
    dates = {}
    earliest = cache(lambda: early_starts(project))
    for task, start in starts.items():
        duration = project.activity_by_id[task.id].modes[0].duration
        finish = (timing.extent(task) or (start, start + duration))[1]
        if not duration and finish - start <= 1:  # a milestone may be at either end of its day
            day_ends = start + (timing.finish_is_worked and timing.length(task) != 0)
            start = finish = day_ends if earliest()[task.id] >= day_ends else start
        span = values.span_if_any(task.first, timing.working_time)
        cause = "" if not span or span.days == duration else OTHER_CALENDAR if span.elapsed else PART_DAYS
        dates[task.id] = FileDates(start, finish, cause)
    return dates
