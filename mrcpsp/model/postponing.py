"""Moves the work that is marked as late as possible to the last place where it costs nothing."""

from collections import defaultdict

from mrcpsp.model import facts, limits, links
from mrcpsp.model.as_kept import as_kept
from mrcpsp.model.costs import costs_of
from mrcpsp.model.network import in_link_order
from mrcpsp.model.parts import Activity, Link, Mode
from mrcpsp.model.project import Project
from mrcpsp.model.room import Room
from mrcpsp.model.schedule import Schedule, by_activity, finish_of


def can_be_postponed(activity: Activity) -> bool:
    return activity.as_late_as_possible and activity.progress is None and activity.pinned_start is None


def postponed(project: Project, schedule: Schedule) -> Schedule:
    """No other work moves, the job ends no later, no rental is kept longer past its due time, and no damages rise."""
    if not any(activity.as_late_as_possible for activity in project.activities):
        return schedule
    project = project.in_force
    plan, backwards = _Plan(project, schedule), reversed(in_link_order(project.activities))
    last_first = sorted(filter(can_be_postponed, backwards), key=lambda row: -plan.slots[row.id].finish)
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
        self._room = Room.left(as_kept(project, schedule), needed)
        for activity in (row for row in project.activities if not row.is_fixed):
            self._room.take(self._mode(activity), self.slots[activity.id].open_start)

    def postpone(self, activity: Activity) -> bool:
        project, mode, old = self._project, self._mode(activity), self.slots[activity.id].start
        start = self._latest_start(activity, mode)
        if start <= old:
            return False
        self._room.take(mode, old, back=True)
        while start > old and (blocked := self._room.first_lack(mode, start)) is not None:
            start = project.clocks.of_mode(mode).before(blocked, mode.duration)
        self.slots[activity.id] = facts.placed_slot(project, activity, mode, max(start, old))
        self._room.take(mode, max(start, old))
        return start > old

    def _mode(self, activity: Activity) -> Mode:
        if activity.progress:
            return facts.open_modes(self._project, activity)[0]
        return activity.mode(self.slots[activity.id].mode)

    def _latest_start(self, activity: Activity, mode: Mode) -> int:
        project, clock = self._project, self._project.clocks.of_mode(mode)
        finishes = [self._finish, *(self._last_uses.get(key, self._finish) for key in project.occupied_by(mode))]
        finishes += [] if activity.deadline is None else [project.finish_period(activity.deadline)]
        if damages := activity.damages:
            finish = self.slots[activity.id].finish
            finishes.append(finish if damages.bonus else max(finish, project.finish_period(damages.due)))
        starts: list[int] = []
        for key, link in self._successors[activity.id]:
            end = links.latest_end(project, link, self.slots[key].open_start, self.slots[key].finish)
            (finishes if link.from_finish else starts).append(end)
        return min([clock.before(min(finishes), mode.duration), *(clock.before(start + 1, 1) for start in starts)])
