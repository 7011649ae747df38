"""Where a task list's own dates put its activities, in the project's periods, and the resources that this takes."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from datetime import date
from decimal import Decimal
from functools import cache
from math import ceil

from mrcpsp.formats.file_dates import PART_DAYS, FileDates
from mrcpsp.formats.first_modes import early_spans
from mrcpsp.formats.options import flag_of
from mrcpsp.formats.planning.spanning import SummaryDemand
from mrcpsp.formats.tables.cells.fields import Fields
from mrcpsp.formats.tables.cells.values import Values
from mrcpsp.formats.tables.rows.tasks import Task
from mrcpsp.formats.tables.time.durations import exact_periods
from mrcpsp.formats.tables.time.timing import Time, Timing
from mrcpsp.model import ELAPSED, Activity, Mode, Moment, Project, Renewable, links
from mrcpsp.model.capacity import steps_of
from mrcpsp.model.clock import STEADY
from mrcpsp.model.network import Spans
from mrcpsp.model.pattern import day_number
from mrcpsp.model.values import ZERO
from mrcpsp.notation import format_number

_AVERAGED = "elapsed time becomes working days, as the list has no dates"


def frame_of(timing: Timing, calendars: list[Fields], renewables: list[Fields], activities: list[Fields]) -> Project:
    """A project with the periods and the clocks that the whole one will have, and nothing else."""
    used = {mode.get("calendar") for row in activities for mode in row["modes"] if mode["duration"]}
    used |= {link.calendar for row in activities for link in row["predecessors"] if link.lag}
    probe = Activity.model_construct(id="", modes=[Mode.model_construct(duration=1, calendar=key) for key in used])
    resting = [Renewable.model_construct(id=row.get("id"), days_off=row.get("days_off", ())) for row in renewables]
    empty = Project(calendar=timing.calendar, calendars=calendars, activities=())
    return empty.unchecked(activities=(probe,), renewables=resting)


def starts_of(
    frame: Project, tasks: list[Task], activities: list[Fields], timing: Timing, values: Values
) -> list[Time]:
    """As a project holds them."""
    starts = []
    for task, row in zip(tasks, activities, strict=True):
        start, finish = map(timing.as_stored, timing.times[task], ("start", "finish"))
        if start is None and finish is not None and not row["modes"][0]["duration"]:  # at the end of that day
            start = frame.start_time(frame.finish_period(finish))
            if not (row["predecessors"] or row.keys() & {"deadline", "progress"} or values.options.dates == "free"):
                row["deadline"] = finish  # or Not before alone would show it on the next morning
                values.report.assumed("Unlinked milestones with only a finish have it as their deadline", task.label)
        if values.is_own and isinstance(start, date):
            start = _as_exported(frame, start, values.number(task.first.cell("start_hours")) or ZERO, row["modes"][0])
        starts.append(start)
    return starts


def _as_exported(frame: Project, start: date, hours: Decimal, mode: Fields) -> int | date:
    """A milestone on a Monday may lie before the weekend, and must not hold back what runs over that."""
    periods = round(hours * frame.periods_per_day / frame.axis.hours_per_day)
    if 0 < periods < frame.axis.pattern.length_of(day_number(start)):
        start = Moment.on(start, periods)
    clock = frame.clocks.named(mode["calendar"])
    if mode["duration"] or clock is STEADY:
        return start
    return frame.start_time(clock.reaches(clock.reading(frame.start_period(start))))


def keep_starts(frame: Project, starts: Sequence[Time], activities: list[Fields], values: Values) -> None:
    """Unless the planner says otherwise, a start is kept only where no link says when the work can begin."""
    options, report = values.options, values.report
    flag, wish = flag_of("dates"), options.dates or ("keep" if values.is_own else None)
    for start, activity in zip(starts, activities, strict=True):
        if start is None or "not_before" in activity or "progress" in activity:
            continue
        label = activity.get("name") or activity["id"]
        if wish == "free" or (wish is None and activity["predecessors"]):
            if wish or options.limits != "lift":  # which holds those that the links do not explain
                report.left_out(f"Starts, which the plan is free to move unless you keep them ({flag} keep)", label)
        elif frame.start_period(start) > 0:
            activity["not_before"] = start
            which = "Starts" if wish else "Starts of activities without a predecessor"
            report.assumed(f"{which} became Not before, unless you free them ({flag} free)", label)


def file_spans(frame: Project, starts: Sequence[Time], activities: list[Fields]) -> dict[str, tuple[int, int]]:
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
    """With a start alone, work ends after its duration."""
    early, dates = cache(lambda: early_spans(project)), {}
    for task in tasks:
        mode, (first, last) = project.activity_by_id[task.id].modes[0], timing.times[task]
        first = last if first is None and not mode.duration else first
        first, last = timing.as_stored(first, "start"), timing.as_stored(last, "finish")
        if first is None:
            continue
        start = project.start_period(first)
        day_ends = project.finish_period(project.first_day(start)) if project.calendar else start + 1
        latest = day_ends - (mode.calendar != ELAPSED)  # elapsed time may begin in the evening
        if start < latest and start < early()[task.id][0] <= latest:  # the file gives only the day
            start = early()[task.id][0]
        finish = project.finish_of(mode, start)
        if last is not None and (project.periods_per_day == 1 or project.last_day(last) != project.last_day(finish)):
            finish = project.finish_period(last)
        if not mode.duration and finish <= day_ends:  # a milestone may be at either end of its day
            is_evening = timing.finish_is_worked and timing.length(task) != 0 and early()[task.id][0] >= day_ends
            start = finish = day_ends if is_evening else start
        dates[task.id] = FileDates(start, finish, _cause(task, mode, timing, values))
    return dates


def _cause(task: Task, mode: Mode, timing: Timing, values: Values) -> str:
    span, per_day = values.span_if_any(task.first, timing.working_time), timing.working_time.periods_per_day
    if span and span.elapsed and timing.calendar is None:
        return _AVERAGED
    return PART_DAYS if span and not mode.calendar and exact_periods(span, per_day) is None else ""


def fill_capacities(
    renewables: list[Fields], activities: list[Fields], claims: list[SummaryDemand], spans: Spans, values: Values
) -> dict[str, Decimal]:
    """Where no limit is given, the fewest whole units with which the file's own plan can run.

    Returns the file's limit of each resource that had to be raised.
    """
    uses: defaultdict[str, list[tuple[int, int, Decimal]]] = defaultdict(list)
    for demands, keys in _demands(activities, claims):
        starts, finishes = zip(*[spans[key] for key in keys if key in spans] or [(0, 0)], strict=True)
        for key, amount in demands.items():
            uses[key].append((min(starts), max(finishes), amount))
    raised = {}
    for row in (row for row in renewables if not (row.get("visits") or row.get("shared"))):
        need = max((amount for _, _, amount in uses[row["id"]]), default=ZERO)
        if "capacity" not in row:
            most = max(need, *(units for _, units in steps_of(uses[row["id"]])), Decimal(1))
            row["capacity"] = most if values.is_own else ceil(most)
            basis = "the file's dates use at once" if spans else "one activity needs"
            name = f"{row.get('name', row['id'])}: {format_number(row['capacity'])}"
            values.report.assumed(f"Resources without a limit got the most that {basis}", name)
        elif need > row["capacity"] and not values.is_own:
            raised[row["id"]], row["capacity"] = row["capacity"], ceil(need)
    return raised


def _demands(
    activities: list[Fields], claims: list[SummaryDemand]
) -> Iterator[tuple[Mapping[str, Decimal], Sequence[str]]]:
    """Each with the activities through which it is held. The file's dates are those of the first modes."""
    for row in activities:
        yield from (
            (mode["demands"], [] if at else [row["id"]]) for at, mode in enumerate(row["modes"]) if mode["duration"]
        )
    yield from ((claim.demands, claim.members) for claim in claims)
