"""Puts work that a search has moved for no reason back where the planner has it."""

from collections import defaultdict

from mrcpsp.model import Link, Mode, Result, Schedule, Slot, by_activity, facts, links, materials_used, mode_cost
from mrcpsp.model.as_kept import as_kept
from mrcpsp.model.room import Room
from mrcpsp.model.values import ZERO

MOST_PASSES = 6


def steadied(plan: Result, today: Schedule) -> Schedule:
    """No mode gets dearer, no rental is needed longer, and the job ends no later."""
    assert plan.schedule is not None
    state, old = _State(plan), by_activity(today)
    for _ in range(MOST_PASSES):
        moved = [(slot, old[slot.activity]) for slot in state.slots.values() if slot != old[slot.activity]]
        # What goes back to an earlier time needs its predecessors there first, and the reverse.
        moved.sort(key=lambda pair: (1, -pair[0].start) if pair[0].start < pair[1].start else (0, pair[0].start))
        if not sum(state.put_back(slot) for _, slot in moved):
            break
    return tuple(state.slots[slot.activity] for slot in today)


class _State:
    def __init__(self, plan: Result) -> None:
        assert plan.schedule is not None and plan.costs is not None
        self._project = project = plan.project.in_force
        self.slots, self._finish = by_activity(plan.schedule), plan.finish or 0
        hired = (row for row in plan.costs.rentals if project.renewable_by_id[row.resource].is_hired)
        self._returns = {row.resource: row.returned or 0 for row in hired}
        self._spent = materials_used(project, plan.schedule)
        self._successors: defaultdict[str, list[tuple[str, Link]]] = defaultdict(list)
        self._room = Room.left(as_kept(project, plan.schedule))
        for activity in (row for row in project.activities if not row.is_fixed):
            self._room.take(self._mode(self.slots[activity.id]), self.slots[activity.id].open_start)
            for link in activity.predecessors:
                self._successors[link.id].append((activity.id, link))

    def put_back(self, old: Slot) -> bool:
        now = self.slots[old.activity]
        mode, mode_now = self._mode(old), self._mode(now)
        last = min([self._finish, *(self._returns.get(key, self._finish) for key in self._project.occupied_by(mode))])
        if old.finish > last or not (self._can_switch(mode_now, mode) and self._keeps_links(old)):
            return False
        self._room.take(mode_now, now.open_start, back=True)
        fits = self._room.first_lack(mode, old.open_start) is None
        self.slots[old.activity] = slot = old if fits else now
        self._room.take(self._mode(slot), slot.open_start)
        for key in self._spent if fits else ():
            self._spent[key] += mode.demands.get(key, ZERO) - mode_now.demands.get(key, ZERO)
        return fits

    def _mode(self, slot: Slot) -> Mode:
        activity = self._project.activity_by_id[slot.activity]
        return facts.open_modes(self._project, activity)[0] if activity.progress else activity.mode(slot.mode)

    def _can_switch(self, old: Mode, new: Mode) -> bool:
        budgets = ((row.id, row.budget) for row in self._project.nonrenewables if row.budget is not None)
        return mode_cost(self._project, new) <= mode_cost(self._project, old) and all(
            self._spent[key] + new.demands.get(key, ZERO) - old.demands.get(key, ZERO) <= most for key, most in budgets
        )

    def _keeps_links(self, slot: Slot) -> bool:
        project, slots = self._project, self.slots
        into = ((link, slots[link.id], slot) for link in project.activity_by_id[slot.activity].predecessors)
        out_of = ((link, slot, slots[key]) for key, link in self._successors[slot.activity])
        return all(links.slack(project, *ends) >= 0 for ends in (*into, *out_of))
