"""The periods in which a project is planned, and the clock of each of its modes and lags."""

from collections import defaultdict
from collections.abc import Iterable
from functools import cache, cached_property, reduce

from mrcpsp.model.calendar import ELAPSED, Calendar, NamedCalendar
from mrcpsp.model.clock import STEADY, Clock, PausingClock
from mrcpsp.model.parts import Activity, Link, Mode, Renewable
from mrcpsp.model.pattern import Pattern, day_number


def _works(activity: Activity, mode: Mode) -> bool:
    return bool(mode.duration or (activity.progress and activity.progress.remaining))


class Clocks:
    """A plan counts the working periods of the project's calendar or, if work can fall outside those, every day's."""

    def __init__(
        self,
        calendar: Calendar | None,
        calendars: Iterable[NamedCalendar],
        renewables: Iterable[Renewable],
        activities: tuple[Activity, ...],
    ) -> None:
        self._calendar, self._activities = calendar, activities
        self._days_off = {row.id: row.days_off for row in renewables if row.days_off}
        self._by_pattern: dict[Pattern, Clock] = {}
        self._by_key: dict[tuple[str | None, frozenset[str]], Clock] = {}
        self._patterns: dict[str | None, Pattern] = {}
        self.axis = calendar
        self.counts_every_day = False
        if calendar is None:
            return
        self._patterns = {row.id: row.pattern_at(calendar.periods_per_day) for row in calendars}
        self._patterns |= {None: calendar.pattern, ELAPSED: calendar.every_day.pattern}
        named = {mode.calendar for row in activities for mode in row.modes if _works(row, mode)}
        named |= {link.calendar for row in activities for link in row.predecessors if link.lag}
        used = (self._patterns[name] for name in named & self._patterns.keys() if name)
        self.counts_every_day = any(pattern.shared_with(calendar.pattern) != pattern for pattern in used)
        self.axis = calendar.every_day if self.counts_every_day else calendar

    def named(self, calendar_id: str | None = None, resources: frozenset[str] = frozenset()) -> Clock:
        """Of that calendar, or the project's, less the days off of those resources."""
        key = calendar_id, resources
        if key not in self._by_key:
            self._by_key[key] = self._clock(*key)
        return self._by_key[key]

    def of_mode(self, mode: Mode) -> Clock:
        """A milestone works no time, so it waits for no calendar."""
        return self.of_work(mode) if mode.duration else STEADY

    def of_work(self, mode: Mode) -> Clock:
        """Of the periods worked in a mode. Even a milestone has some, if its progress says that they remain."""
        if not self._days_off:
            return self.named(mode.calendar)
        return self.named(mode.calendar, frozenset(filter(mode.uses, mode.demands.keys() & self._days_off.keys())))

    def of_lag(self, link: Link) -> Clock:
        return self.named(link.calendar) if link.lag else STEADY

    @cached_property
    def pausing(self) -> list[PausingClock]:
        """Those of the modes and lags that stop in some of the plan's periods."""
        used = [self.of_work(mode) for row in self._activities for mode in row.modes if _works(row, mode)]
        used += [self.of_lag(link) for row in self._activities for link in row.predecessors]
        return [clock for clock in dict.fromkeys(used) if isinstance(clock, PausingClock)]

    @cached_property
    def shared(self) -> Clock | None:
        """It runs only while they all do. None if no such time comes every week."""
        if not self.pausing:
            return STEADY
        pattern = reduce(Pattern.shared_with, (clock.pattern for clock in self.pausing))
        return PausingClock(self.pausing[0].axis, pattern) if any(pattern.week) else None

    @cached_property
    def usable_days(self) -> dict[str, Pattern]:
        """The working days and the days off on which its work can run, for each resource that has such days off."""
        if self._calendar is None or not self.counts_every_day:
            return {}
        clocks: dict[str, set[Clock]] = defaultdict(set)
        for mode in (mode for row in self._activities for mode in row.modes):
            clock = self.of_mode(mode)
            for key in mode.demands:
                if clock not in clocks.get(key, ()) and mode.uses(key):
                    clocks[key].add(clock)
        own, every_day = self._calendar.whole_days.pattern, self._patterns[ELAPSED]

        @cache
        def days_of(users: frozenset[Clock]) -> Pattern:
            patterns = (clock.pattern if isinstance(clock, PausingClock) else every_day for clock in users)
            return reduce(Pattern.with_days_of, patterns, own)

        return {key: days for key, users in clocks.items() if (days := days_of(frozenset(users))) != own}

    def _clock(self, calendar_id: str | None, resources: frozenset[str]) -> Clock:
        if self.axis is None:
            return STEADY
        # A calendar that no work uses may reach outside the plan's periods.
        pattern = self._patterns.get(calendar_id, self._patterns[None]).shared_with(self.axis.pattern)
        if not any(pattern.week):
            pattern = self._patterns[None]
        if resources:
            pattern = pattern.without(day_number(day) for key in resources for day in self._days_off[key])
        if pattern == self.axis.pattern:
            return STEADY
        return self._by_pattern.setdefault(pattern, PausingClock(self.axis, pattern))
