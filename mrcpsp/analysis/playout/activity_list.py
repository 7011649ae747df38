"""An activity list is a plan's modes and order of work. The serial scheme turns one back into a schedule."""

from bisect import bisect_right, insort
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from decimal import Decimal
from math import inf
from typing import NamedTuple

from mrcpsp.analysis.playout.on_site import OnSite
from mrcpsp.model import Activity, Mode, Project, Rental, Schedule, Slot, facts, limits, mode_cost
from mrcpsp.model.capacity import Steps, capacity_steps, less, steps_of, units_at
from mrcpsp.model.facts import allowed_modes
from mrcpsp.model.network import earliest_start, in_link_order
from mrcpsp.model.room import Room
from mrcpsp.model.validation import misfit


class ListEntry(NamedTuple):
    """An activity's mode and its place in the order of work."""

    mode: str
    start: int
    finish: int | None = None  # tells which visits it was planned on; None if its mode says when


ActivityList = Mapping[str, ListEntry]  # by activity


class _Use(NamedTuple):
    finish: int
    units: Decimal
    place: float  # in the order of work


def activity_list_of(schedule: Schedule) -> ActivityList:
    return {slot.activity: ListEntry(slot.mode, slot.open_start, slot.finish) for slot in schedule}


def baseline_list(project: Project) -> ActivityList:
    rows = project.baseline.activities if project.baseline else ()
    return {
        row.id: ListEntry(row.mode, project.start_period(row.start), project.finish_period(row.finish)) for row in rows
    }


class ListedVisits:
    """For each rental with visits, the units that are on site for the work of a list."""

    def __init__(self, project: Project, listed: ActivityList, settled: Iterable[Slot] = ()) -> None:
        self._project, self._finishes = project, dict[str, int]()
        rentals = [Rental(project, row) for row in project.renewables if row.visits]
        spans: defaultdict[str, list[tuple[int, int, Decimal]]] = defaultdict(list)
        for activity in (row for row in project.activities if rentals and row.id in listed):
            _, start, finish = listed[activity.id]
            mode = activity.mode_in_use if activity.progress else _mode(project, activity, listed)
            finish = project.finish_of(mode, start) if finish is None else finish
            if start < finish:
                self._finishes[activity.id] = finish
                for key, units in project.occupied_by(mode).items():
                    spans[key].append((start, finish, units))
        self.use = {rental.id: steps_of(spans[rental.id]) for rental in rentals}
        self._on_site = {rental.id: OnSite(rental, self.use[rental.id]) for rental in rentals}
        for slot in settled:
            self.keep_on(slot)

    def for_work(self, demands: Mapping[str, Decimal], planned_start: int) -> dict[str, Steps]:
        found = {key: self._on_site[key].for_work(planned_start, demands[key]) for key in demands if key in self.use}
        return {key: steps for key, steps in found.items() if steps is not None}

    def keep_on(self, slot: Slot) -> None:
        """For that work, if it ends later than it was listed to."""
        if slot.finish > self._finishes.get(slot.activity, slot.finish):
            for key, units in self._project.occupied_by(self._project.mode_of(slot)).items():
                if key in self._on_site:
                    self._on_site[key].keep_on(self._finishes[slot.activity], slot.finish, units)


def carry_on(project: Project, listed: ActivityList, *, sooner: bool = False) -> Schedule | None:
    """Each activity keeps its mode, and its start unless it has to slip. With `sooner`, it starts as soon as it can.

    Resources are given out in the old order, and work never overtakes other work beside which it could not run.
    Work that slips keeps its visit longer, and takes no unit of one that has gone back.
    Deadlines and budgets are left aside, and a pin can be missed. None if some work finds no room.
    """
    project = project.in_force
    slots = {row.id: slot for row in project.activities if (slot := facts.fixed_slot(project, row))}
    spans = {key: (slot.start, slot.finish) for key, slot in slots.items()}
    modes = {row.id: _mode(project, row, listed) for row in project.activities if not row.is_fixed}
    room, pins = Room.left(project), {}
    for key, mode in modes.items():
        if (pin := project.activity_by_id[key].pinned_start) is not None:
            pins[key] = project.pinned_period(pin, mode)
            room.take(mode, pins[key])
    starts = {key: listed[key].start for key in modes if key in listed} | pins
    uses: dict[str, list[_Use]] = {key: [] for key in room.steps}
    visits = ListedVisits(project, listed, slots.values())
    come = {key: capacity_steps(project, project.renewable_by_id[key]) for key in visits.use}
    for activity, place in _in_turn(project, starts):
        key, mode = activity.id, modes[activity.id]
        demands = project.occupied_by(mode)
        earliest = max(0 if sooner else starts.get(key, 0), earliest_start(project, activity, mode, spans))
        on_site = visits.for_work(demands, starts.get(key, earliest))
        if key in listed and key not in pins:
            for resource, units in demands.items():
                most = project.renewable_by_id[resource].peak_capacity
                if resource in on_site:
                    most = _first_enough(on_site[resource], max(earliest, starts[key]), units)
                earliest = _behind(uses[resource], place, most - units, earliest)
        gone = {resource: less(come[resource], steps) for resource, steps in on_site.items()}
        start = earliest if key in pins else _without(project, room, gone, earliest).first_start(mode, earliest)
        if start is None or project.finish_of(mode, start) > limits.MAX_HORIZON:
            return None
        slots[key] = slot = facts.placed_slot(project, activity, mode, start)
        spans[key] = slot.start, slot.finish
        visits.keep_on(slot)
        if key not in pins:
            room.take(mode, start)
        for resource, units in demands.items():
            insort(uses[resource], _Use(slot.finish, units, place))
    return tuple(slots[row.id] for row in project.activities)


def _first_enough(steps: Steps, start: int, units: Decimal) -> Decimal:
    levels = [units_at(steps, start), *(there for at, there in steps if at > start)]
    return next(there for there in levels if there >= units)


def _without(project: Project, room: Room, gone: Mapping[str, Steps], start: int) -> Room:
    """The room from that start on, less the units that have gone back."""
    if not gone:
        return room

    def from_start(steps: Steps) -> Steps:
        return steps[max(0, bisect_right(steps, start, key=lambda step: step[0]) - 1) :]

    left = {key: less(from_start(room.steps[key]), from_start(steps)) for key, steps in gone.items()}
    return Room(project, room.steps | left)


def _mode(project: Project, activity: Activity, listed: ActivityList) -> Mode:
    """That of the list or, if that cannot be had, the one that costs least in itself."""
    wanted = listed[activity.id].mode if activity.id in listed else None
    return min(
        allowed_modes(project, activity),
        key=lambda mode: (bool(misfit(project, mode)), mode.name != wanted, mode_cost(project, mode), mode.duration),
    )


def _in_turn(project: Project, starts: Mapping[str, int]) -> Iterator[tuple[Activity, float]]:
    """The work that is still to be placed, by its old start as far as its links allow.

    New work comes just before what waits for it, or else last.
    """
    rows = [row for row in project.activities if not row.is_fixed]
    places: defaultdict[str, float] = defaultdict(lambda: inf, starts)
    for row in reversed(in_link_order(rows)):
        for link in (link for link in row.predecessors if link.id not in starts):
            places[link.id] = min(places[link.id], places[row.id])
    return ((row, places[row.id]) for row in in_link_order(rows, places.__getitem__))


def _behind(uses: list[_Use], place: float, spare: Decimal, start: int) -> int:
    """No sooner than the finish of work that is ahead in the order, and takes more than the `spare` units."""
    for use in reversed(uses):
        if use.finish <= start or (use.place <= place and use.units > spare):
            return max(start, use.finish)
    return start
