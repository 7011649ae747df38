"""A sheet for the site: the next few weeks, day by day. It is given no price, and no free text that might quote one."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from datetime import date, timedelta
from itertools import groupby
from math import ceil
from typing import Literal, get_args

from mrcpsp import wording
from mrcpsp.analysis.playout.timetable import critical_chain
from mrcpsp.analysis.progress.earlier_plan import EarlierPlan
from mrcpsp.charts.rows import ChartRow, chosen_mode, resources_of
from mrcpsp.model import WEEKDAYS, Project, ProjectError, Result, usage_steps
from mrcpsp.model.times import day_of
from mrcpsp.notation.durations import WorkingTime
from mrcpsp.notation.spans import part_of_day
from mrcpsp.report import site_days, templates
from mrcpsp.report.movements import movements, staying
from mrcpsp.report.since import Since
from mrcpsp.report.site_days import Day, Mark
from mrcpsp.report.window import Window

Arrangement = Literal["group", "resource"]
ARRANGEMENTS: tuple[Arrangement, ...] = get_args(Arrangement)
USUAL_WEEKS, MAX_WEEKS = 3, 8
_MOST_ROOMY_WEEKS = 4  # past this, the columns of text give way to the days
PERIODS_A_WEEK = 5  # in a project with no calendar


@dataclass(frozen=True)
class Line:
    row: ChartRow
    detail: str
    uses: str
    start: str
    finish: str
    marks: list[Mark | None]
    change: str  # since the earlier plan


@dataclass(frozen=True)
class Heading:
    title: str
    lines: list[Line]
    units: list[str] | None = None  # of a resource, the most in use on each day


def usual_start(project: Project) -> date | int:
    """The status date, or else the start of the job."""
    if project.calendar is None:
        return project.status_period
    return project.calendar.start if project.status_date is None else project.first_day(project.status_date)


def html_look_ahead(
    plan: Result,
    first: date | int | None = None,
    weeks: int = USUAL_WEEKS,
    by: Arrangement = "group",
    note: str = "",
    *,
    earlier: EarlierPlan | None = None,
) -> str:
    """A `note` on the plan, such as that it is out of date, heads the sheet and is at the foot of every page.

    What differs from the `earlier` plan is marked.
    """
    project = plan.project
    if plan.schedule is None:
        raise ProjectError.at("plan", "has no schedule to report")
    if not 1 <= weeks <= MAX_WEEKS:
        raise ProjectError.at("weeks", f"must be from 1 to {MAX_WEEKS}, not {weeks}")
    window = _window(project, usual_start(project) if first is None else first, weeks)
    days = site_days.days_in(project, window)
    since = Since(plan, earlier) if earlier and earlier.is_on_the_scale_of(project) else None
    lines = [_line(plan, row, days, since) for row in window.rows(plan)]
    name = project.name or "Project plan"
    return templates.render(
        "look_ahead.html",
        title=f"{name}: look-ahead",
        note=note,
        footer=" · ".join(filter(None, [name[:70], note, window.text])),
        dates=wording.capitalised(window.text),
        status_date="" if project.status_date is None else wording.start_text(project, project.status_date),
        movements=movements(plan, window, since),
        compared_with=since.text if since else "",
        has_changed_work=any(line.change for line in lines),
        work_gone=list(since.work_gone(window, {line.row.id for line in lines})) if since else [],
        hires_gone=list(since.hires_gone(window)) if since else [],
        staying=staying(plan, window),
        is_long=weeks > _MOST_ROOMY_WEEKS,
        has_part_days=project.periods_per_day > 1,
        weeks=_weeks(days),
        days=[(day.is_off, *_day_labels(day)) for day in days],
        headings=list(_by_resource(plan, lines, days) if by == "resource" else _by_group(project, lines)),
        critical=set(critical_chain(plan)),
    )


def _window(project: Project, first: date | int, weeks: int) -> Window:
    if project.calendar is None:
        start = project.start_period(first)
        return Window(start, start + weeks * PERIODS_A_WEEK)
    day = project.first_day(first)
    return Window(day, day + timedelta(weeks=weeks, days=-1))


def _weeks(days: list[Day]) -> list[tuple[str, int]]:
    """The first day and the number of days of each calendar week."""
    dates = [day.time for day in days if isinstance(day.time, date)]
    weeks = [list(week) for _, week in groupby(dates, lambda day: day.isocalendar().week)]
    return [(wording.short_times_text(week[0], week[0]) * (len(week) > 2), len(week)) for week in weeks]


def _day_labels(day: Day) -> tuple[str, int]:
    return (WEEKDAYS[day.time.weekday()][0], day.time.day) if isinstance(day.time, date) else ("", day.time)


def _line(plan: Result, row: ChartRow, days: list[Day], since: Since | None) -> Line:
    project, slot = plan.project, row.slots[0]
    progress = wording.progress_text(project, project.activity_by_id[row.id], slot.resumes)
    detail = " · ".join(filter(None, [chosen_mode(project, row), progress]))
    start, finish = (_time_text(project, time) for time in plan.moments_of(slot))
    uses = _uses_text(project, row, resources_of(project, row))
    return Line(
        row, detail, uses, start, finish, site_days.marks_of(plan, slot, days), since.of_work(slot) if since else ""
    )


def _uses_text(project: Project, row: ChartRow, resource_ids: list[str]) -> str:
    """Rounded, as an import's units can run to six places."""
    mode = project.mode_of(row.slots[0])
    demands = {key: round(mode.demands[key], 2) or mode.demands[key] for key in resource_ids}
    return wording.uses_text(project, mode.unchecked(demands=demands))


def _time_text(project: Project, time: date | int) -> str:
    if isinstance(time, int):
        return str(time)
    day, hours = day_of(time), part_of_day(time, WorkingTime.of(project.calendar))
    return f"{WEEKDAYS[day.weekday()]} {wording.short_times_text(day, day)}{hours}"


def _by_group(project: Project, lines: list[Line]) -> Iterator[Heading]:
    groups: dict[str, list[Line]] = {activity.group: [] for activity in project.activities}
    for line in lines:
        groups[project.activity_by_id[line.row.id].group].append(line)
    unnamed = "No group" if len(groups) > 1 else ""
    return (Heading(group or unnamed, inside) for group, inside in groups.items() if inside)


def _by_resource(plan: Result, lines: list[Line], days: list[Day]) -> Iterator[Heading]:
    project = plan.project
    steps = usage_steps(project, plan.schedule or ())
    users: dict[str, list[Line]] = {key: [] for key in project.renewable_by_id}
    without: list[Line] = []
    for line in lines:
        for inside in [users[key] for key in resources_of(project, line.row)] or [without]:
            inside.append(line)
    for key, inside in users.items():
        if inside:
            is_worked = [any(marks) for marks in zip(*(line.marks for line in inside), strict=True)]
            peaks = (site_days.peak_use(steps[key], day) * worked for day, worked in zip(days, is_worked, strict=True))
            units = [str(ceil(peak)) if peak else "" for peak in peaks]
            own = [replace(line, uses=_uses_text(project, line.row, [key])) for line in inside]
            yield Heading(project.renewable_by_id[key].label, own, units)
    if without:
        yield Heading("No resource", without)
