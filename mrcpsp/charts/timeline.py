"""The time axis: periods or, with a calendar, dates with the days off shaded."""

from collections.abc import Iterable
from datetime import date, timedelta
from itertools import pairwise

import numpy as np

from mrcpsp.charts.theme import GRID, SHADE, Spec
from mrcpsp.model import Moment, Project, Renewable, Result, Slot
from mrcpsp.model.clock import STEADY, Clock
from mrcpsp.model.pattern import day_number

_EPOCH = date(1970, 1, 1)
_DAY = 86_400_000  # Plotly measures a date axis in milliseconds
_A_MONDAY = "2001-01-01"
MAX_SHADED_DAYS = 800  # past this a day off is about a pixel wide
_ENDLESS = 10**9
# Plotly writes what follows a line break only where it changes. Under a day, a year would run into the next month.
_DATE_TICKS: list[tuple[int, Spec]] = [
    (16, {"tickmode": "linear", "dtick": _DAY, "tickformat": "%a %-d\n%b", "ticklabelmode": "period"}),
    (32, {"tickmode": "linear", "dtick": _DAY, "tickformat": "%-d\n%b", "ticklabelmode": "period"}),
    (112, {"tickmode": "linear", "dtick": 7 * _DAY, "tick0": _A_MONDAY, "tickformat": "%-d %b\n%Y"}),
    (640, {"tickmode": "linear", "dtick": "M1", "tickformat": "%b\n%Y", "ticklabelmode": "period"}),
    (_ENDLESS, {"nticks": 13, "tickformat": "%b\n%Y"}),
]


class Timeline:
    """Positions on the axis. Work runs from the morning of its first day to the midnight that ends its last."""

    def __init__(self, project: Project) -> None:
        self._project = project
        self.unit = _DAY if project.calendar else 1

    def start(self, time: int | date) -> int:
        project = self._project
        return self._at(project.start_rank(time)) if project.calendar else project.start_period(time)

    def finish(self, time: int | date) -> int:
        project = self._project
        if not project.calendar:
            return project.finish_period(time)
        return self._at(project.axis.finish_tick(project.finish_time(time)))

    def arrival(self, resource: Renewable) -> int:
        return self.start(resource.first_release)

    def due(self, resource: Renewable) -> int | None:
        """That of the visit that is due last."""
        return max((self.finish(row.due) for row in resource.each_visit if row.due is not None), default=None)

    def _at(self, tick: int) -> int:
        """A day's working periods fill its whole width."""
        return tick * _DAY // self._project.periods_per_day - day_number(_EPOCH) * _DAY

    def stretches(self, start: int, finish: int) -> list[tuple[int, int]]:
        """The periods `[start, finish)` as runs of days, with the days that the plan does not count left out."""
        if self._project.calendar is None:
            return [(start, finish)]
        days = self._project.axis.days_of(np.arange(start, finish)).astype(np.int64)
        edges = [start, *(start + 1 + np.flatnonzero(np.diff(days) > 1)).tolist(), finish]
        return [(self.start(first), self.finish(last)) for first, last in pairwise(edges)]

    def pauses(self, clock: Clock, start: int, finish: int) -> list[tuple[int, int]]:
        """Where a clock stops between two periods, although the project's own runs."""
        usual = self._project.clocks.named()
        if clock in (STEADY, usual) or finish <= start:
            return []
        stopped = np.diff(usual.readings(start, finish)) > np.diff(clock.readings(start, finish))
        edges = (start + np.flatnonzero(np.diff(stopped, prepend=False, append=False))).tolist()
        return [(self.start(first), self.finish(last)) for first, last in zip(edges[::2], edges[1::2], strict=True)]

    def whole_range(self, finish: int, resources: Iterable[Renewable], dues: Iterable[int] = ()) -> tuple[int, int]:
        """From the start to the finish, the last due date or the last of `dues`. One far off would squeeze the bars."""
        reach = self.finish(int(1.25 * finish) + 5 * self._project.periods_per_day)
        due_dates = [due for row in resources if row.is_hired and (due := self.due(row)) is not None]
        project = self._project
        facts = [self.start(row.progress.start) for row in project.activities if row.progress]
        facts += [] if project.status_date is None else [self.start(project.status_date)]
        ends = [self.finish(max(finish, 1)), *(min(due, reach) for due in (*due_dates, *dues))]
        return min([self.start(0), *facts]), max([*ends, *facts])

    def between(self, first: int | date, last: int | date, *, is_point: bool) -> tuple[int, int]:
        """Where a bar begins and ends. A milestone sits in the middle of its day, or at its moment."""
        if is_point and self._project.calendar:
            return (self.start(first) + (0 if isinstance(first, Moment) else _DAY // 2),) * 2
        return self.start(first), self.finish(last)

    def axis(self, low: int, high: int, *, is_narrow: bool = False) -> Spec:
        """A narrow one shares the page's width, and has room for half the labels."""
        units = (high - low) / self.unit
        margin = max(0.5, units / 80) * self.unit
        axis: Spec = {"range": [low - margin, high + margin], "showgrid": True, "gridcolor": GRID, "zeroline": False}
        # Said outright, or a second axis copies the first's ticks, rounds them, and shows the day before.
        axis |= {"tickmode": "auto"}
        most, ticks = next(scale for scale in self.scales() if units <= scale[0])
        is_crowded = is_narrow and self._project.calendar and 2 * units > most
        return axis | ticks | ({"ticklabelstep": 2} if is_crowded else {})

    def scales(self) -> list[tuple[int, Spec]]:
        """The ticks of a full-width axis, by the most days or periods that it may span."""
        if not self._project.calendar:
            plain = {"type": "linear", "tickformat": "d", "labelalias": {"0": "Period 0"}}
            return [(12, plain | {"tickmode": "linear", "dtick": 1}), (_ENDLESS, plain)]
        return [(most, {"type": "date", "tickangle": 0} | ticks) for most, ticks in _DATE_TICKS]

    def time_of(self, day: int, *, is_finish: bool) -> int | date:
        """The start or the finish of the day, or the period, that begins at `day * unit` on the axis."""
        return _day_at(day * _DAY) if self._project.calendar else day + is_finish

    def days_worked(self, clock: Clock, low: int, high: int) -> set[int]:
        """Those between two positions in which the clock runs, numbered as for `time_of`."""
        project = self._project
        if project.calendar is None:
            return set(range(low, high))
        first, last = (project.start_period(_day_at(position)) for position in (low, high))
        periods = np.arange(first, last)[np.diff(clock.readings(first, last)) > 0]
        return set(project.axis.days_of(periods).astype(np.int64).tolist())

    def shows_days_off(self, low: int, high: int) -> bool:
        return self._project.calendar is not None and high - low <= MAX_SHADED_DAYS * _DAY

    def days_off(self, low: int, high: int) -> list[Spec]:
        """All days off as one shape: a shape each would take Plotly seconds to draw."""
        return self.all_days_off(low, high) if self.shows_days_off(low, high) else []

    def all_days_off(self, low: int, high: int) -> list[Spec]:
        """Of a project with a calendar, however narrow they would be."""
        calendar = self._project.dated_calendar
        first, last = (calendar.start_period(_day_at(position)) for position in (low, high))
        worked = np.unique(calendar.days_of(np.arange(first - 1, last + 1))).tolist()
        gaps = [(day + timedelta(days=1), then) for day, then in pairwise(worked) if (then - day).days > 1]
        path = "".join(f"M{begin},0L{end},0L{end},1L{begin},1Z" for begin, end in gaps)
        shape = {"type": "path", "path": path, "yref": "paper", "fillcolor": SHADE, "line": {"width": 0}}
        return [shape | {"layer": "below"}] if path else []


def extent(plan: Result, slot: Slot) -> tuple[int, int]:
    return Timeline(plan.project).between(*plan.moments_of(slot), is_point=is_milestone(plan.project, slot))


def is_milestone(project: Project, slot: Slot) -> bool:
    """Work that was done on days off fills no period either, but it has days to show."""
    return slot.start == slot.finish and not project.mode_of(slot).duration


def _day_at(position: int) -> date:
    return _EPOCH + timedelta(days=position // _DAY)
