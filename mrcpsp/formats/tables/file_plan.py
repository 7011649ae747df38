"""Where a task list's own dates put its activities, in the periods of the project that it becomes."""

from collections.abc import Sequence
from datetime import date
from functools import cache

from mrcpsp.formats.file_dates import PART_DAYS, FileDates
from mrcpsp.formats.import_report import ImportReport
from mrcpsp.formats.options import flag_of
from mrcpsp.formats.tables.durations import exact_periods
from mrcpsp.formats.tables.resources import Row
from mrcpsp.formats.tables.tasks import Task
from mrcpsp.formats.tables.timing import Time, Timing
from mrcpsp.formats.tables.values import Values
from mrcpsp.formats.trial import early_spans
from mrcpsp.model import Activity, Mode, Moment, Project, Renewable, links
from mrcpsp.model.pattern import day_number

_AVERAGED = "elapsed time becomes working days, as the list has no dates"


def frame_of(timing: Timing, calendars: list[Row], renewables: list[Row], activities: list[Row]) -> Project:
    """A project with the periods and the clocks that the whole one will have, and nothing else."""
    used = {mode.get("calendar") for row in activities for mode in row["modes"] if mode["duration"]}
    used |= {link.calendar for row in activities for link in row["predecessors"] if link.lag}
    probe = Activity.model_construct(id="", modes=[Mode.model_construct(duration=1, calendar=key) for key in used])
    resting = [Renewable.model_construct(id=row.get("id"), days_off=row.get("days_off", ())) for row in renewables]
    empty = Project(calendar=timing.calendar, calendars=calendars, activities=())
    return empty.unchecked(activities=(probe,), renewables=resting)


def starts_of(frame: Project, tasks: list[Task], timing: Timing, values: Values) -> list[Time]:
    """As a project holds them. Only mrcpsp's own lists give the time within the day."""
    starts, time = [], timing.working_time
    for task in tasks:
        start, hours = timing.as_stored(timing.times[task][0], "start"), values.number(task.first.cell("start_hours"))
        periods = round((hours or 0) * time.periods_per_day / time.hours_per_day)
        # A milestone at the end of its day keeps the day alone, as it does in whole days.
        if isinstance(start, date) and 0 < periods < frame.axis.pattern.length_of(day_number(start)):
            start = Moment.on(start, periods)
        starts.append(start)
    return starts


def keep_starts(
    frame: Project, starts: Sequence[Time], activities: list[Row], wish: str | None, report: ImportReport
) -> None:
    """Unless the planner says otherwise, a start is kept only where no link says when the work can begin."""
    flag = flag_of("dates")
    for start, activity in zip(starts, activities, strict=True):
        if start is None or "not_before" in activity or "progress" in activity:
            continue
        label = activity.get("name") or activity["id"]
        if wish == "free" or (wish is None and activity["predecessors"]):
            report.left_out(f"Starts, which the plan is free to move unless you keep them ({flag} keep)", label)
        elif frame.start_period(start := _first_time(frame, start, activity["modes"][0])) > 0:
            activity["not_before"] = start
            which = "Starts" if wish else "Starts of activities without a predecessor"
            report.assumed(f"{which} became Not before, unless you free them ({flag} free)", label)


def _first_time(frame: Project, start: int | date, mode: Row) -> int | date:
    """A milestone on a Monday may lie before the weekend, and must not hold back what runs over that."""
    if mode["duration"] or not frame.clocks.counts_every_day:
        return start
    clock = frame.clocks.named(mode["calendar"])
    return frame.start_time(clock.reaches(clock.reading(frame.start_period(start))))


def file_spans(frame: Project, starts: Sequence[Time], activities: list[Row]) -> dict[str, tuple[int, int]]:
    """When each activity holds its resources. Within its first day, it waits for what it follows."""
    dated = [
        (frame.start_period(start), row) for start, row in zip(starts, activities, strict=True) if start is not None
    ]
    spans: dict[str, tuple[int, int]] = {}
    for first, row in sorted(dated, key=lambda pair: pair[0]):
        mode = Mode.model_construct(**row["modes"][0])
        placed = (link for link in row["predecessors"] if link.id in spans and frame.periods_per_day > 1)
        waits = (links.earliest_start(frame, link, *spans[link.id], mode) for link in placed)
        start = max([first, *(wait for wait in waits if wait < first + frame.periods_per_day)])
        spans[row["id"]] = start, frame.finish_of(mode, start)
    return spans


def file_dates(project: Project, tasks: list[Task], timing: Timing, values: Values) -> dict[str, FileDates]:
    """The file gives only days, so any time of that day matches. With a start alone, work ends after its duration."""
    early, per_day, dates = cache(lambda: early_spans(project)), project.periods_per_day, {}
    for task in tasks:
        first, last = (
            timing.as_stored(time, end) for time, end in zip(timing.times[task], ("start", "finish"), strict=True)
        )
        if first is None:
            continue
        mode, start = project.activity_by_id[task.id].modes[0], project.start_period(first)
        day_ends = project.finish_period(project.first_day(start)) if project.calendar else start + 1
        if per_day > 1 and start < early()[task.id][0] < day_ends:
            start = early()[task.id][0]
        finish = project.finish_of(mode, start) if last is None else project.finish_period(last)
        if not mode.duration and finish <= day_ends:  # a milestone may be at either end of its day
            ours, latest = (
                early()[task.id][0],
                day_ends if timing.finish_is_worked and timing.length(task) != 0 else start,
            )
            start = finish = (
                ours if _is_at_either_end(project, ours, start, latest) else latest if ours > latest else start
            )
        elif last is not None and project.calendar and _ends_that_day(project, mode, early()[task.id][1], finish):
            finish = early()[task.id][1]
        dates[task.id] = FileDates(start, finish, _cause(task, mode, timing, values))
    return dates


def _is_at_either_end(project: Project, period: int, first: int, last: int) -> bool:
    return project.working_between(period, first) <= 0 and period <= last


def _ends_that_day(project: Project, mode: Mode, ours: int, theirs: int) -> bool:
    return project.last_day(ours) == project.last_day(theirs) or not project.clocks.of_mode(mode).between(ours, theirs)


def _cause(task: Task, mode: Mode, timing: Timing, values: Values) -> str:
    span, per_day = values.span_if_any(task.first, timing.working_time), timing.working_time.periods_per_day
    if span and span.elapsed and timing.calendar is None:
        return _AVERAGED
    return PART_DAYS if span and not mode.calendar and exact_periods(span, per_day) is None else ""
