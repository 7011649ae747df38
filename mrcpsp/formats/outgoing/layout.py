"""Gives each activity the times, calendar, links and constraint under which a planning tool leaves it in place."""

from collections import defaultdict
from dataclasses import dataclass
from datetime import datetime
from functools import cached_property
from typing import Literal, NamedTuple

from mrcpsp.formats.first_modes import early_schedule
from mrcpsp.formats.outgoing.calendars import ToolCalendar, ToolCalendars
from mrcpsp.formats.outgoing.groups import outline_of
from mrcpsp.formats.outgoing.hours import HALF_HOUR, OfficeHours
from mrcpsp.formats.outgoing.links import ToolLink, tightest, tool_link
from mrcpsp.formats.outgoing.status import Status, status_of
from mrcpsp.model import (
    ELAPSED,
    Activity,
    Calendar,
    Link,
    Mode,
    Project,
    ProjectError,
    Renewable,
    Rental,
    RentalOutcome,
    Result,
    Schedule,
    by_activity,
    costs_of,
)
from mrcpsp.model.capacity import Steps, unit_steps
from mrcpsp.model.dates import morning_milestones
from mrcpsp.model.rentals.visits import units_on_site
from mrcpsp.model.validation import misfit
from mrcpsp.notation.dates import next_monday

Tool = Literal["MS Project", "P6"]


class Hold(NamedTuple):
    rule: Literal["on", "not before", "late"]
    moment: datetime | None = None
    is_for_the_tool: bool = False  # mrcpsp puts the activity there without it


@dataclass(frozen=True)
class ToolTask:
    activity: Activity
    start: datetime
    finish: datetime
    status: Status
    calendar: ToolCalendar
    is_elapsed: bool
    is_evening_milestone: bool
    links: list[ToolLink]
    hold: Hold | None


def plan_layout(result: Result, tool: Tool) -> "Layout":
    """Each activity in its chosen mode, held at its optimised start."""
    if result.schedule is None:
        raise ProjectError.at("plan", "there is no schedule to write")
    slots = by_activity(result.schedule)
    modes = [each.mode(slots[each.id].mode) for each in result.project.activities]
    return Layout(_in_modes(result.project, modes, keeps_periods=True), result.schedule, tool, is_solved=True)


def project_layout(project: Project, tool: Tool) -> "Layout":
    """Each activity in its pinned mode or the first that can run, at its earliest start."""
    project = _in_modes(project, [_usual_mode(project, activity) for activity in project.activities])
    return Layout(project, early_schedule(project), tool, is_solved=False)


def _usual_mode(project: Project, activity: Activity) -> Mode:
    if activity.progress:
        return activity.mode_in_use
    modes = [mode for mode in activity.modes if not misfit(project, mode)]
    return next((mode for mode in modes if mode.name == activity.pinned_mode), modes[0])


def _in_modes(project: Project, modes: list[Mode], keeps_periods: bool = False) -> Project:
    """The tools know no plan without dates, and one mode an activity: here the first.

    The others may be what makes a plan count every day, so they stay for a plan that has been counted.
    """

    def in_mode(activity: Activity, mode: Mode) -> Activity:
        others = [each for each in activity.modes if each != mode and keeps_periods]
        return activity.model_copy(update={"modes": (mode, *others), "pinned_mode": None})

    activities = tuple(map(in_mode, project.activities, modes))
    return project.unchecked(calendar=project.calendar or Calendar(start=next_monday()), activities=activities)


class Layout:
    def __init__(self, project: Project, schedule: Schedule, tool: Tool, is_solved: bool) -> None:
        self.project, self.slots, self._tool, self._is_solved = project, by_activity(schedule), tool, is_solved
        self.hours = OfficeHours(project, HALF_HOUR if tool == "P6" else 1)
        self.calendars = ToolCalendars(project, self.hours)
        self.outline = outline_of(project)
        self.rows = list(self.outline.walk())
        self._mornings = morning_milestones(project, schedule)
        self._followers: defaultdict[str, list[tuple[Link, Mode]]] = defaultdict(list)
        for activity in project.activities:
            for link in activity.predecessors:
                self._followers[link.id].append((link, activity.modes[0]))
        self.tasks = {row.id: self._task(row) for _, row in self.rows if isinstance(row, Activity)}
        self.start = self.hours.start(project.dated_calendar.start)
        self.finish = max((task.finish for task in self.tasks.values()), default=self.start)

    def units_of(self, resource: Renewable) -> Steps:
        """Those on site. A visit stays for as long as a solved plan keeps it, and else as it is booked."""
        if not resource.visits:
            return unit_steps(self.project, resource)
        return units_on_site(Rental(self.project, resource), self._outcomes[resource.id] if self._is_solved else ())

    @cached_property
    def _outcomes(self) -> dict[str, tuple[RentalOutcome, ...]]:
        return {row.resource: row.visits for row in costs_of(self.project, tuple(self.slots.values())).rentals}

    def _task(self, activity: Activity) -> ToolTask:
        project, hours, slot = self.project, self.hours, self.slots[activity.id]
        status = status_of(project, hours, activity, slot)
        is_evening = not (status.periods or activity.progress or activity.id in self._mornings)
        is_elapsed = self._is_elapsed(activity)
        calendar = self._calendar(activity, is_evening)
        links = [
            tool_link(
                project,
                link,
                self.slots[link.id],
                calendar.clock,
                status.remaining,
                self._has_elapsed_lag(link, activity),
            )
            for link in activity.predecessors
        ]
        if status.actual_start:
            start = status.actual_start
            finish = status.actual_finish or (hours.finish(slot.finish) if status.remaining else status.resume) or start
        else:
            start = hours.finish(slot.start) if is_evening else hours.start(slot.start)
            # Elapsed days end at the time of day at which they began.
            finish = hours.start(slot.finish) if is_elapsed else hours.finish(slot.finish) if status.periods else start
        hold = self._hold(activity, start, calendar, links)
        links = tightest(links, of_each_type=self._tool == "P6")
        return ToolTask(activity, start, finish, status, calendar, is_elapsed, is_evening, links, hold)

    def _calendar(self, activity: Activity, is_evening: bool) -> ToolCalendar:
        """A milestone waits for no calendar here, but does in the tools. It gets one that it need not wait for."""
        mode, time, clocks = activity.modes[0], self.slots[activity.id].start, self.project.clocks
        if mode.duration:
            return self.calendars.of_mode(mode)
        followers = self._followers[activity.id]
        after = {clocks.of_mode(each) for _, each in followers} | {
            clocks.of_lag(link) for link, _ in followers if link.lag
        }
        for key in filter(self.calendars.is_within_the_plan, (mode.calendar, None)):
            clock = clocks.named(key)
            has_worked, will_work = clock.between(time - 1, time), clock.between(time, time + 1)
            is_on_its_side = (has_worked if is_evening else will_work) and after <= {clock}
            if (has_worked and will_work) or is_on_its_side:
                return self.calendars.named(key)
        return self.calendars.named(ELAPSED)

    def _is_elapsed(self, activity: Activity) -> bool:
        """Only where MS Project's elapsed days give the same dates. Elsewhere a calendar with no days off stands in."""
        mode = activity.modes[0]
        return (
            self._is_in_elapsed_days(mode.calendar, mode.duration)
            and activity.progress is None
            and self.calendars.of_mode(mode) is self.calendars.named(ELAPSED)
            and all(self._has_elapsed_lag(link, activity) for link in activity.predecessors if link.lag)
            and all(each.duration for _, each in self._followers[activity.id])
        )

    def _has_elapsed_lag(self, link: Link, activity: Activity) -> bool:
        ends_in_the_evening = link.from_finish and self.project.activity_by_id[link.id].modes[0].duration
        is_safe = not link.to_finish and bool(activity.modes[0].duration or ends_in_the_evening)
        return is_safe and self._is_in_elapsed_days(link.calendar, link.lag)

    def _is_in_elapsed_days(self, calendar: str | None, periods: int) -> bool:
        is_whole = periods != 0 and periods % self.project.periods_per_day == 0
        return self._tool == "MS Project" and calendar == ELAPSED and is_whole

    def _hold(self, activity: Activity, start: datetime, calendar: ToolCalendar, links: list[ToolLink]) -> Hold | None:
        """Without one, a tool would pull work that waits for a resource, or for the status date, back to its links."""
        project, clock, period = self.project, calendar.clock, self.slots[activity.id].start
        has_lapsed = (activity.id, "pinned_start") in project.lapsed
        if activity.pinned_start is not None and (activity.is_fixed or not has_lapsed):
            pin = project.pinned_period(activity.pinned_start, activity.modes[0])
            return Hold("on", self.hours.start(pin))
        own = None if activity.not_before is None else clock.first_start(project.start_period(activity.not_before))
        own_hold = None if own is None else Hold("not before", self.hours.start(own))
        if activity.progress:
            return own_hold
        allowed = [each.allows for each in links] + ([] if own is None else [own])
        now = clock.first_start(project.status_period)
        waits = period == now > 0 and (own is None or own < now)
        would_move = waits or max(allowed, default=clock.first_start(0)) < clock.first_start(period)
        if would_move or (self._is_solved and activity.modes[0].duration):
            return Hold("not before", start, waits or not self._is_solved)
        return Hold("late") if activity.as_late_as_possible and not (own_hold or self._is_solved) else own_hold
