"""The units of a resource that are there for open work, as steps from time 0 on."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from itertools import groupby, pairwise

import numpy as np

from mrcpsp.model.capacity import first_fit, units_at
from mrcpsp.solvers.problem.instance import NEVER, Instance, Ints, Room


def without_repeats(steps: Iterable[tuple[int, int]]) -> Room:
    return [next(run) for _, run in groupby(steps, key=lambda step: step[1])]


def stretches(room: Room, end: int) -> list[tuple[int, int, int]]:
    """Each step that begins before `end`: its start, its finish and its units."""
    steps = [step for step in room if step[0] < end]
    return [(start, finish, units) for (start, units), (finish, _) in pairwise([*steps, (end, 0)])]


def by_period(room: Room, periods: int) -> Ints:
    times, units = np.array(room).T
    return np.repeat(units, np.diff(np.minimum(times, periods), append=periods))


def within_reach(rooms: list[Room], demands: Sequence[Ints], last_release: int, lull: int) -> list[Room]:
    """Without the changes that no cheapest plan has to reach: those behind a lull in which all work could be done.

    In a lull nothing is released and no room changes, and no demand fits afterwards that does not fit in it. Work
    inside it can close up to one of its ends. What then lies at the far end, or beyond, fits in a row in the gap,
    provided that `lull` is twice the length of all work and lags.
    """

    def gains_nothing_after(time: int, room: Room, demand: Ints) -> bool:
        later = max((units for start, units in room if start > time), default=0)
        return not ((demand > units_at(room, time)) & (demand <= later)).any()

    times = sorted({last_release, *(time for room in rooms for time, _ in room if time > last_release)})
    for begin, end in pairwise(times):
        if end - begin >= lull and all(gains_nothing_after(begin, *pair) for pair in zip(rooms, demands, strict=True)):
            return [[step for step in room if step[0] <= begin] for room in rooms]
    return rooms


def last_finishes(room: Room, demand: Ints) -> Ints:
    """By mode: when the room falls below its demand for good, if it does."""
    times, units = np.array(room).T
    most_from_the_end = np.maximum.accumulate(units[::-1])
    steps_lacking = np.searchsorted(most_from_the_end, demand)
    finishes: Ints = np.append(times, NEVER)[len(times) - steps_lacking]
    return finishes


def without_last_falls(instance: Instance) -> Instance:
    """Each room stays as it was when every mode last fitted in it. The deadlines that the falls set remain."""

    def kept(room: Room, demand: Ints) -> Room:
        end = last_finishes(room, demand).min()
        return [step for step in room if step[0] < end]

    return replace(instance, room=tuple(map(kept, instance.room, instance.demand.T)))


def earliest_fit(instance: Instance, mode: int, start: int) -> int:
    """No start from `start` up to this one has room for the mode, even with no other work."""
    demand, duration = instance.demand[mode].tolist(), int(instance.duration[mode])
    needs = [(room, units) for room, units in zip(instance.room, demand, strict=True) if units and len(room) > 1]
    tried = None
    while start != tried:
        tried = start
        for room, units in needs:
            if (fit := first_fit(room, start, duration, units)) is None:
                return start
            start = fit
    return start


def last_fall(instance: Instance) -> int:
    """From then on, room only comes free."""
    falls = (time for room in instance.room for (_, before), (time, after) in pairwise(room) if after < before)
    return max(falls, default=0)


def excerpt(instance: Instance, begin: int, length: int) -> tuple[Room, ...]:
    """The rooms for so many periods from `begin`, which becomes time 0. After that, each is at its peak."""
    return tuple(
        without_repeats(
            [(0, units_at(room, begin))]
            + [(time - begin, units) for time, units in room if begin < time < begin + length]
            + [(length, peak)]
        )
        for room, peak in zip(instance.room, instance.capacity.tolist(), strict=True)
    )
