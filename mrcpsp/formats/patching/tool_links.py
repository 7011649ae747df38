"""What links allow in the planning tool, to the minute."""

from collections.abc import Callable, Iterator
from datetime import datetime
from decimal import Decimal

from mrcpsp.formats.patching.master import Master
from mrcpsp.formats.patching.placement import Dates
from mrcpsp.formats.planning.source import FileTask, Relation

Bound = tuple[datetime, str]  # with the task that sets it


class ToolLinks:
    """Takes each activity after its predecessors. `dates_of` gives those of one that may not have been placed yet."""

    def __init__(self, master: Master, now: datetime, dates_of: Callable[[str], Dates | None]) -> None:
        self._master, self._rules, self.now, self._dates_of = master, master.source.link_rules, now, dates_of
        self.started: set[str] = set()
        self.finished: set[str] = set()
        self.early: dict[str, Dates] = {}  # of work that lies later, but cannot be relied on to hold others back
        self._passed_on: dict[str, datetime] = {}
        self._summaries: dict[tuple[str, str], datetime | None] = {}

    def into(self, task: FileTask) -> Iterator[Relation]:
        yield from task.relations
        for key in self._master.above[task.id]:
            yield from (
                link for link in self._master.summaries[key].relations if link.id not in self._master.above[task.id]
            )

    def earliest(self, task: FileTask, minutes: Decimal) -> Bound | None:
        """Of its open work. MS Project lets started work go on, and so does P6 under Progress Override."""
        hours, bounds = self._master.hours_of(task), []
        for link in self.into(task):
            to_finish = link.type[1] == "F"
            is_free = task.id in self.started and not (self._rules and (self._rules.is_retained or to_finish))
            if not is_free and link.id != task.id and (end := self._end(link)):
                bounds.append((hours.after(end, -minutes) if to_finish else end, link.id))
        return max(bounds, default=None)

    def pass_on(self, task: FileTask) -> bool:
        """Under Retained Logic, work that finished out of sequence hands on what it should have waited for."""
        if self._rules and self._rules.is_retained:
            links = (each for each in task.relations if each.id not in self.finished or each.id in self._passed_on)
            if ends := [end for link in links if (end := self._end(link))]:
                self._passed_on[task.id] = max(ends)
        return task.id in self._passed_on

    def _end(self, link: Relation) -> datetime | None:
        hours, key = self._master.hours(link.work_time or self._master.timeline.work_time), link.id
        if not (time := self._time(key, link.type[0])):
            return None
        if not (self._rules and key in (self.finished if link.type[0] == "F" else self.started)):
            return hours.after(time, link.lag)
        # P6 counts what is left of the lag, and from its own dates.
        since = self._passed_on.get(key, self.now)
        if (
            key not in self.finished
            and self._rules.lags_from_the_rest
            and (dates := self.early.get(key) or self._dates_of(key))
        ):
            since = dates.rest
        return hours.after(since, max(0, round(link.lag) - max(0, hours.between(time, self.now))))

    def _time(self, key: str, end: str) -> datetime | None:
        if key in self._master.tasks:
            dates = self.early.get(key) or self._dates_of(key)
            return dates and (dates.finish if end == "F" else dates.start)
        if (key, end) not in self._summaries:
            times = [time for member in self._master.members[key] if (time := self._time(member, end))]
            self._summaries[key, end] = (max if end == "F" else min)(times, default=None)
        return self._summaries[key, end]
