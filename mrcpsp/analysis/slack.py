"""How far an activity can slip before the cost rises or a fixed date is missed.

A slip pushes the work that follows, which keeps its modes and its turn on each unit of each resource.
"""

import heapq
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, replace
from decimal import Decimal
from itertools import count
from math import inf
from typing import Literal

from mrcpsp.analysis.holds import Timetable
from mrcpsp.model import Slot

LimitKind = Literal["penalty", "overhead", "deadline", "project_deadline", "pinned_start"]


@dataclass(frozen=True)
class Float:
    """After `periods` of slip, one more would push `activity` into the limit `kind`."""

    periods: int
    kind: LimitKind
    activity: str
    resource: str | None = None


def float_of(timetable: Timetable, activity_id: str) -> Float | None:
    """The nearest limit, or None if no cost or fixed date depends on the activity."""
    room = room_before_push(timetable, activity_id)
    reached = [limit for limit in _limits(timetable) if limit.activity in room]
    nearest = min(reached, key=lambda limit: room[limit.activity] + limit.periods, default=None)
    return nearest and replace(nearest, periods=room[nearest.activity] + nearest.periods)


def room_before_push(timetable: Timetable, activity_id: str) -> dict[str, int]:
    """For each activity that a slip of this one would reach, how long a slip leaves it where it is.

    Negative lags can close rings of pushes, so this is a shortest-path search and not a forward pass.
    """
    pushes: defaultdict[str, list[tuple[str, int]]] = defaultdict(list)
    for pusher, pushed, gap in _gaps(timetable, activity_id):
        pushes[pusher].append((pushed, gap))
    room: dict[str, int] = {}
    queue = [(0, activity_id)]
    while queue:
        periods, current = heapq.heappop(queue)
        if current not in room:
            room[current] = periods
            for pushed, gap in pushes[current]:
                heapq.heappush(queue, (periods + gap, pushed))
    return room


def _gaps(timetable: Timetable, slipping: str) -> Iterator[tuple[str, str, int]]:
    """Pairs of which the first pushes the second, with the periods that it can slip before it does."""
    project, slots = timetable.project, timetable.slots
    pools = {resource.id: _Units(resource.capacity) for resource in project.renewables}
    room = defaultdict(lambda: inf, {slipping: 0.0})  # as far as it is known: enough to choose units by
    for slot in sorted(slots.values(), key=lambda slot: (slot.start, slot.finish)):
        demands = timetable.demands(slot.activity)
        links = project.activity_by_id[slot.activity].predecessors
        gaps = [(link.id, timetable.link_slack(slot.activity, link)) for link in links]
        for key, units in demands.items():
            gaps += [(giver, slot.start - slots[giver].finish) for giver in pools[key].take(units, slot.start)]
        for pusher, gap in gaps:
            room[slot.activity] = min(room[slot.activity], room[pusher] + gap)
            yield pusher, slot.activity, gap
        for key, units in demands.items():
            pools[key].lend(units, slot, room[slot.activity])


class _Units:
    """The units of one resource, handed from activity to activity in order of start."""

    def __init__(self, capacity: Decimal) -> None:
        self._order = count()
        self._busy: list[tuple[int, float, str, Decimal]] = []
        self._idle = [(-inf, next(self._order), "", capacity)]

    def lend(self, units: Decimal, slot: Slot, room: float) -> None:
        heapq.heappush(self._busy, (slot.finish, room, slot.activity, units))

    def take(self, units: Decimal, start: int) -> Iterator[str]:
        """Whose units an activity takes over: those that the slip would hold up the least."""
        while self._busy and self._busy[0][0] <= start:
            finish, room, giver, freed = heapq.heappop(self._busy)
            heapq.heappush(self._idle, (finish - room, next(self._order), giver, freed))
        while units > 0:
            rank, position, giver, spare = heapq.heappop(self._idle)
            if spare > units:
                heapq.heappush(self._idle, (rank, position, giver, spare - units))
            units -= spare
            if giver:
                yield giver


def _limits(timetable: Timetable) -> Iterator[Float]:
    """Each activity's own limits, as if nothing followed it."""
    project, slots = timetable.project, timetable.slots
    for resource in project.renewables:
        users = timetable.users[resource.id]
        if users and resource.penalty and resource.due is not None:
            latest = max(project.finish_period(resource.due), *(slot.finish for slot in users))
            yield from (Float(latest - slot.finish, "penalty", slot.activity, resource.id) for slot in users)
    project_finish = max(slot.finish for slot in slots.values())
    deadline = None if project.deadline is None else project.finish_period(project.deadline)
    for activity in project.activities:
        finish = slots[activity.id].finish
        if activity.pinned_start is not None:
            yield Float(0, "pinned_start", activity.id)
        if activity.deadline is not None:
            yield Float(project.finish_period(activity.deadline) - finish, "deadline", activity.id)
        if deadline is not None:
            yield Float(deadline - finish, "project_deadline", activity.id)
        if project.overhead:
            yield Float(project_finish - finish, "overhead", activity.id)
