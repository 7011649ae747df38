"""Moves the work that is marked as late as possible to the last place where it costs nothing."""

from collections import defaultdict
from graphlib import TopologicalSorter

import numpy as np

from mrcpsp.model import facts, limits, links
from mrcpsp.model.capacity import Steps
from mrcpsp.model.costs import costs_of
from mrcpsp.model.parts import Activity, Link, Mode
from mrcpsp.model.project import Project
from mrcpsp.model.schedule import Schedule, by_activity, finish_of

_WHOLE_UNITS = 10**limits.MAX_DECIMALS


def can_be_postponed(activity: Activity) -> bool:
    return activity.as_late_as_possible and activity.progress is None and activity.pinned_start is None


def postponed(project: Project, schedule: Schedule) -> Schedule:
    """No other work moves, the job ends no later, and no rental is kept longer past its due time."""
    if not any(activity.as_late_as_possible for activity in project.activities):
        return schedule
    project = project.in_force
    before = {row.id: [link.id for link in row.predecessors] for row in project.activities}
    in_order = (project.activity_by_id[key] for key in TopologicalSorter(before).static_order())
    plan = _Plan(project, schedule)
    last_first = sorted(filter(can_be_postponed, list(in_order)[::-1]), key=lambda row: -plan.slots[row.id].finish)
    while sum(map(plan.postpone, last_first)):  # one that moves can make room for another
        pass
    return tuple(plan.slots[slot.activity] for slot in schedule)


class _Plan:
    def __init__(self, project: Project, schedule: Schedule) -> None:
        self._project = project
        self.slots = by_activity(schedule)
        self._finish = min(finish_of(schedule), project.latest_finish or limits.MAX_HORIZON)
        self._successors: defaultdict[str, list[tuple[str, Link]]] = defaultdict(list)
        for activity in (row for row in project.activities if not row.is_fixed):
            for link in activity.predecessors:
                self._successors[link.id].append((activity.id, link))
        self._last_uses = {
            rental.resource: max(rental.returned or 0, project.finish_period(due))
            for rental in costs_of(project, schedule).rentals
            if (due := project.renewable_by_id[rental.resource].due) is not None
        }
        needed = {key for row in project.activities if can_be_postponed(row) for key in self._mode(row).demands}
        self._free = {key: self._by_period(steps) for key, steps in facts.room_left(project).items() if key in needed}
        for activity in (row for row in project.activities if not row.is_fixed):
            self._occupy(activity, 1)

    def postpone(self, activity: Activity) -> bool:
        project, mode, old = self._project, self._mode(activity), self.slots[activity.id].start
        start = self._latest_start(activity, mode)
        if start <= old:
            return False
        self._occupy(activity, -1)
        while start > old and (blocked := self._first_lack(mode, start)) is not None:
            start = project.clocks.of_mode(mode).before(blocked, mode.duration)
        self.slots[activity.id] = facts.placed_slot(project, activity, mode, max(start, old))
        self._occupy(activity, 1)
        return start > old

    def _mode(self, activity: Activity) -> Mode:
        if activity.progress:
            return facts.open_modes(self._project, activity)[0]
        return activity.mode(self.slots[activity.id].mode)

    def _latest_start(self, activity: Activity, mode: Mode) -> int:
        project, clock = self._project, self._project.clocks.of_mode(mode)
        finishes = [self._finish, *(self._last_uses.get(key, self._finish) for key in project.occupied_by(mode))]
        finishes += [] if activity.deadline is None else [project.finish_period(activity.deadline)]
        starts: list[int] = []
        for key, link in self._successors[activity.id]:
            end = links.latest_end(project, link, self.slots[key].open_start, self.slots[key].finish)
            (finishes if link.from_finish else starts).append(end)
        return min([clock.before(min(finishes), mode.duration), *(clock.before(start + 1, 1) for start in starts)])

    def _first_lack(self, mode: Mode, start: int) -> int | None:
        finish = self._project.finish_of(mode, start)
        needs = self._project.occupied_by(mode).items()
        lacks = [np.flatnonzero(self._free[key][start:finish] < int(units * _WHOLE_UNITS)) for key, units in needs]
        return min((start + int(periods[0]) for periods in lacks if periods.size), default=None)

    def _by_period(self, steps: Steps) -> np.ndarray:
        free = np.zeros(self._finish, dtype=np.int64)
        for period, units in steps:
            free[max(period, 0) :] = int(units * _WHOLE_UNITS)
        return free

    def _occupy(self, activity: Activity, times: int) -> None:
        slot = self.slots[activity.id]
        for key, units in self._project.occupied_by(self._mode(activity)).items():
            if key in self._free:
                self._free[key][slot.open_start : slot.finish] -= times * int(units * _WHOLE_UNITS)
