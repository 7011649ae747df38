"""A project's fields, and what follows from them alone. The checks that make a `Project` read this."""

from collections import Counter
from collections.abc import Mapping
from datetime import date
from decimal import Decimal
from functools import cached_property

from pydantic import Field

from mrcpsp.model import in_a_row, limits
from mrcpsp.model.baseline import Baseline
from mrcpsp.model.calendar import Calendar, NamedCalendar
from mrcpsp.model.clocks import Clocks
from mrcpsp.model.faults import ProjectError
from mrcpsp.model.orders import Order
from mrcpsp.model.parts import Activity, Damages, Mode, Nonrenewable, Renewable
from mrcpsp.model.refusals import Refusal
from mrcpsp.model.scenario import Scenario
from mrcpsp.model.schedule import Slot
from mrcpsp.model.times import Written, day_of
from mrcpsp.model.uncertainty import Uncertainty
from mrcpsp.model.values import ZERO, Amount, Frozen, Id, Text, Time


class ProjectData(Frozen):
    name: Text = ""
    description: Text = ""
    currency: Text = ""
    calendar: Calendar | None = None
    calendars: tuple[NamedCalendar, ...] = Field(default=(), max_length=limits.MAX_CALENDARS)
    status_date: Time | None = None
    overhead: Amount = ZERO
    deadline: Time | None = None
    damages: Damages | None = None  # on the finish
    uncertainty: Uncertainty = Uncertainty()
    renewables: tuple[Renewable, ...] = Field(default=(), max_length=limits.MAX_RESOURCES)
    nonrenewables: tuple[Nonrenewable, ...] = Field(default=(), max_length=limits.MAX_RESOURCES)
    activities: tuple[Activity, ...] = Field(max_length=limits.MAX_ACTIVITIES)
    scenarios: tuple[Scenario, ...] = Field(default=(), max_length=limits.MAX_SCENARIOS)
    chosen: Id | None = None
    baseline: Baseline | None = None
    turned_down: tuple[Refusal, ...] = Field(default=(), max_length=limits.MAX_REFUSALS)
    orders: tuple[Order, ...] = Field(default=(), max_length=limits.MAX_ORDERS)

    @cached_property
    def activity_by_id(self) -> Mapping[str, Activity]:
        return {activity.id: activity for activity in self.activities}

    @cached_property
    def renewable_by_id(self) -> Mapping[str, Renewable]:
        return {resource.id: resource for resource in self.renewables}

    @cached_property
    def nonrenewable_by_id(self) -> Mapping[str, Nonrenewable]:
        return {resource.id: resource for resource in self.nonrenewables}

    @cached_property
    def contract(self) -> Mapping[str | None, Damages]:
        """All damages by activity, and last, under None, those on the finish."""
        owners = [*((row.id, row.damages) for row in self.activities), (None, self.damages)]
        return {key: damages for key, damages in owners if damages}

    def has_finished(self, key: str | None = None) -> bool:
        """Whether that activity has, or else all of them."""
        return all(row.is_finished for row in (self.activities if key is None else [self.activity_by_id[key]]))

    @cached_property
    def used_resources(self) -> frozenset[str]:
        """The ids of those that some mode uses."""
        modes = (mode for activity in self.activities for mode in activity.modes)
        return frozenset(key for mode in modes for key in mode.demands if mode.uses(key))

    @cached_property
    def clocks(self) -> Clocks:
        return Clocks(self.calendar, self.calendars, self.renewables, self.activities)

    @property
    def axis(self) -> Calendar:
        """The calendar whose periods a plan counts."""
        return self.clocks.axis or self.dated_calendar

    @property
    def periods_per_day(self) -> int:
        return self.calendar.periods_per_day if self.calendar else 1

    def working_between(self, first: int, last: int) -> int:
        """The working periods of the project's calendar between two times of the plan."""
        return self.clocks.named().between(first, last)

    def start_period(self, time: int | date) -> int:
        """A `release`, `not_before` or `pinned_start` as a period of the plan; negative before the calendar starts."""
        if isinstance(time, date):
            return self.axis.start_period(time)
        return self.clocks.named().leaves(int(time)) if isinstance(time, Written) and time else int(time)

    def finish_period(self, time: int | date) -> int:
        """A `due` or `deadline` as the latest finish that meets it."""
        if isinstance(time, date):
            return self.axis.finish_period(time)
        return self.clocks.named().reaches(int(time)) if isinstance(time, Written) else time

    def first_day(self, time: int | date) -> date:
        """A start, `release`, `not_before` or `pinned_start` as a date."""
        return day_of(time) if isinstance(time, date) else self.axis.first_day(self.start_period(time))

    def last_day(self, time: int | date) -> date:
        """A finish, `due` or `deadline` as a date."""
        return day_of(time) if isinstance(time, date) else self.axis.last_day(self.finish_period(time))

    def start_time(self, time: int | date) -> int | date:
        """A start as the project's data would hold it: a date or a moment where there is a calendar, else a period."""
        return self.axis.start_time(self.start_period(time)) if self.calendar and isinstance(time, int) else time

    def finish_time(self, time: int | date) -> int | date:
        """A finish as the project's data would hold it."""
        return self.axis.finish_time(self.finish_period(time)) if self.calendar and isinstance(time, int) else time

    def start_rank(self, time: int | date) -> int:
        """Sorts starts of any kind, even among days off."""
        if self.calendar is None:
            return self.start_period(time)
        return self.axis.start_tick(time if isinstance(time, date) else self.start_period(time))

    def finish_rank(self, time: int | date) -> int:
        """The first tick after a finish, on the same scale."""
        if self.calendar is None:
            return self.finish_period(time)
        return self.axis.finish_tick(time if isinstance(time, date) else self.finish_period(time))

    def finish_of(self, mode: Mode, start: int) -> int:
        return self.clocks.of_mode(mode).after(start, mode.duration)

    def pinned_period(self, time: int | date, mode: Mode) -> int:
        """A pin on a day that the mode does not work holds it to its next working day."""
        return self.clocks.of_mode(mode).first_start(self.start_period(time))

    def finish_under_way(self, activity: Activity) -> int:
        assert activity.progress is not None
        mode = next((mode for mode in activity.modes if mode.name == activity.progress.mode), activity.modes[0])
        return self.clocks.of_work(mode).after(self.status_period, activity.progress.remaining or 0)

    def mode_of(self, slot: Slot) -> Mode:
        return self.activity_by_id[slot.activity].mode(slot.mode)

    def occupied_by(self, mode: Mode) -> dict[str, Decimal]:
        """The units that a mode takes of each renewable that it uses."""
        return {key: units for key, units in mode.demands.items() if key in self.renewable_by_id and mode.uses(key)}

    @cached_property
    def status_period(self) -> int:
        """The first period that is still to be planned."""
        return 0 if self.status_date is None else max(0, self.start_period(self.status_date))

    def is_past(self, start: int | date) -> bool:
        """Whether it lies before the status date, if only by a day off."""
        return self.status_date is not None and self.start_rank(start) < self.start_rank(self.status_date)

    def days_from_today(self, days: int) -> int:
        """The first period once so many working days have run from the status date."""
        if self.calendar is None or not days:
            return self.status_period + days
        whole = self.calendar.whole_days
        today = whole.period_at(self.start_rank(self.status_date or 0))
        return self.start_period(whole.start_time(today + days * self.periods_per_day))

    def days_before(self, day: int | date, days: int) -> int | date:
        """The last working day that leaves so many before that one. With no calendar, both are periods."""
        if isinstance(day, int):
            return day - days
        whole = self.dated_calendar.whole_days
        return whole.first_day(whole.period_at(self.finish_rank(day)) - (days + 1) * self.periods_per_day)

    def soonest_with_notice(self, activity: Activity, mode: Mode) -> int:
        """A mode that is pinned has been ordered, and needs no more."""
        is_ordered = activity.progress is not None or activity.pinned_mode == mode.name
        return self.days_from_today(0 if self.status_date is None or is_ordered else mode.notice)

    @property
    def first_due(self) -> int:
        """The first due time whose date is not before the status date."""
        today = self.status_period
        return self.finish_period(self.first_day(today)) if self.calendar and self.status_date is not None else today

    @property
    def dated_calendar(self) -> Calendar:
        if self.calendar is None:
            raise ProjectError.at("project", "has no calendar, so it has no dates")
        return self.calendar

    @cached_property
    def horizon(self) -> int:
        """The last fixed time, and then time enough for all open work and its lags in a row, in any order."""
        times: list[int | date | None] = [self.status_period]
        for resource in self.renewables:
            times += [
                *(visit.release for visit in resource.each_visit),
                *(change.from_ for change in resource.capacity_changes),
            ]
        for activity in self.activities:
            if activity.progress and activity.is_fixed:
                times.append(self.finish_under_way(activity))
            else:
                times += [activity.not_before, activity.pinned_start]
                times += [self.soonest_with_notice(activity, mode) for mode in activity.modes if mode.notice]
        return self.end_in_a_row(max(self.start_period(time) for time in times if time is not None))

    def end_in_a_row(self, start: int, gaps: int = 0) -> int:
        """By when all open work and its lags are done, if one follows another from `start`.

        Where calendars pause, it can also leave time for so many gaps, each as long as any one activity.
        """
        if not self.clocks.pausing:
            return start + self.open_length
        return in_a_row.end_of(self.clocks, self.dated_calendar.pattern, start, self._open_work, gaps)

    @cached_property
    def _open_work(self) -> in_a_row.Work:
        return Counter(self._stretches(row) for row in self.activities if not row.is_fixed)

    def _stretches(self, activity: Activity) -> tuple[in_a_row.Stretch, ...]:
        """Its wait for lags, if it has one, and its work."""
        clocks, progress = self.clocks, activity.progress
        lags = [(clocks.of_lag(link), link.lag) for link in activity.predecessors if link.lag > 0]
        work = [
            (clocks.of_work(mode), (progress.remaining or 0) if progress else mode.duration) for mode in activity.modes
        ]
        return (tuple(lags), tuple(work)) if lags else (tuple(work),)

    @cached_property
    def open_length(self) -> int:
        """All the work that is still to be placed, in its longest modes, and its lags, in a row."""
        total = 0
        for activity in (row for row in self.activities if not row.is_fixed):
            progress = activity.progress
            total += (progress.remaining or 0) if progress else max(mode.duration for mode in activity.modes)
            total += max([0, *(link.lag for link in activity.predecessors)])
        return total

    @cached_property
    def last_period(self) -> int | None:
        """The latest finish that still has a date within the limits."""
        return None if self.calendar is None else self.axis.finish_period(limits.LAST_DATE)
