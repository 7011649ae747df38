"""Work that slips into a fall in capacity: it stands still while its units are lacking.

Turns alone keep a resource within its capacity, except while work outlasts the next fall after its planned finish, or
while work under way is planned beyond the capacity. Only the runs in which that happens are stepped through.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from decimal import Decimal
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from mrcpsp.analysis.risk.weather import RunClock
from mrcpsp.analysis.risk.work import Work
from mrcpsp.model import Renewable, limits
from mrcpsp.model.capacity import Steps, units_at
from mrcpsp.model.pattern import Ints

Flags = NDArray[np.bool_]
NEVER = 2**40


class Times(NamedTuple):
    """A row for each work, and a column for each run."""

    starts: Ints
    ends: Ints  # of the work itself, which can be done before a link lets it finish
    last_ends: Ints  # over all runs
    holders: defaultdict[str, "Holders"]  # by resource


class Holders:
    """For each fall in a capacity, the last end in each run of the users so far that were planned to end before it."""

    def __init__(self) -> None:
        self.count = 0
        self.ends: dict[int, Ints] = {}

    def add_all_but_last(self, claim: "Claim", ends: Ints) -> None:
        for user, fall in zip(claim.users[self.count : -1], claim.next_falls[self.count : -1], strict=True):
            self.ends[fall] = np.maximum(ends[user], self.ends.get(fall, 0))
        self.count = len(claim.users) - 1


class Claim(NamedTuple):
    """What one activity needs of a resource that can run short. In `users`, those served before it come first."""

    resource: str
    periods: Ints  # at which the capacity changes, and then NEVER
    capacities: Ints
    overdrawn_until: int
    last_room: int  # from then on it never has enough units again
    users: Ints
    units: Ints
    next_falls: Ints

    def may_be_short(self, row: int, times: Times) -> Flags:
        start, end = times.starts[row], times.ends[row]
        holders, is_short = times.holders[self.resource], (start < self.overdrawn_until) | (self.next_falls[-1] < end)
        holders.add_all_but_last(self, times.ends)
        for fall, ends in holders.ends.items():
            is_short |= (ends > np.maximum(fall, start)) & (fall < end)
        return np.asarray(is_short)

    def rivals(self, row: int, times: Times, runs: Ints) -> "_Rivals":
        """In each of those runs, the work served before it that is not over by its start."""
        start, ahead = times.starts[row, runs], self.users[:-1]
        places = np.flatnonzero(times.last_ends[ahead] > start.min())
        columns, found = np.nonzero((times.ends[ahead[places]][:, runs] > start).T)
        depths = np.arange(len(columns)) - np.searchsorted(columns, columns)
        table = np.zeros((3, depths.max(initial=-1) + 1, len(runs)), dtype=np.int64)
        cells = ahead[places[found]], runs[columns]
        table[:, depths, columns] = times.starts[cells], times.ends[cells], self.units[places[found]]
        return _Rivals(self, table)


class _Rivals(NamedTuple):
    claim: Claim
    table: Ints  # starts, ends and units, each with a column for each run, padded with zeros

    def room(self, now: Ints) -> tuple[Flags, Ints]:
        """Whether the claim is met now, and until when that is sure to stay so."""
        claim, (starts, ends, units) = self.claim, self.table
        step = np.searchsorted(claim.periods, now, side="right")
        capacity = claim.capacities[step - 1]
        needed = np.where(now < claim.last_room, claim.units[-1], capacity)  # all that is left, and the rest is kept on
        is_to_come = starts > now
        is_running = ~is_to_come & (now < ends)
        has_room = (units * is_running).sum(axis=0) + needed <= capacity
        changes = np.where(has_room, np.where(is_to_come, starts, NEVER), np.where(is_running, ends, NEVER))
        return has_room, np.minimum(changes.min(axis=0, initial=NEVER), claim.periods[step])


def claims_on(
    resource: Renewable, capacity: Steps, supply: Steps, works: Sequence[Work], in_turn: Sequence[int]
) -> Iterator[tuple[int, Claim]]:
    """With their rows. Work under way has none: it carries on whatever the capacity."""
    falls = [at for (_, old), (at, new) in pairwise(supply) if new < old]
    overdrawn = [
        end for (at, units), (end, _) in pairwise(supply) if units > units_at(capacity, max(at, capacity[0][0]))
    ]
    if not falls and not overdrawn:
        return
    key, whole = resource.id, bool if resource.shared else _whole  # work needs only that a shared rental is there
    periods = np.array([*(at for at, _ in capacity), NEVER])
    levels = np.array([whole(units) for _, units in capacity], dtype=np.int64)
    users = np.array([row for row in in_turn if key in works[row].demands], dtype=np.int64)
    units = np.array([whole(works[row].demands[key]) for row in users], dtype=np.int64)
    next_falls = np.array([*falls, NEVER])[np.searchsorted(falls, [works[row].finish for row in users])]
    for count, row in enumerate(users.tolist(), start=1):
        if not works[row].is_under_way:
            last_room = int(periods[np.flatnonzero(levels >= units[count - 1])[-1] + 1])
            turns = slice(count - 1 if resource.shared else 0, count)
            served = users[turns], units[turns], next_falls[turns]
            yield row, Claim(key, periods, levels, max(overdrawn, default=0), last_room, *served)


def work_through(work: Work, clock: RunClock, row: int, claims: Sequence[Claim], lengths: Ints, times: Times) -> None:
    """Puts off the row's start and the end of its work, in the runs in which it meets a shortage.

    It steps from one change in the room to the next, so what it does at any time follows from the state at that time.
    """
    runs = np.flatnonzero(np.any([claim.may_be_short(row, times) for claim in claims], axis=0) & (lengths > 0))
    if not runs.size:
        return
    now, left, has_begun = times.starts[row, runs], lengths[runs], np.zeros(len(runs), dtype=bool)
    rivals = [claim.rivals(row, times, runs) for claim in claims]
    while True:
        rooms, changes = zip(*(each.room(now) for each in rivals), strict=True)
        has_room, until = np.all(rooms, axis=0), np.min(changes, axis=0)
        is_first, has_begun = has_room & ~has_begun, has_room | has_begun
        times.starts[row, runs[is_first]] = now[is_first]
        times.ends[row, runs] = end = clock.after(now, left, runs)
        going_on = np.flatnonzero(~has_room | (end > until))
        if not going_on.size:
            times.last_ends[row] = times.ends[row].max()
            return
        runs, now, left, until, has_room = (values[going_on] for values in (runs, now, left, until, has_room))
        has_begun = has_begun[going_on]
        rivals = [_Rivals(claim, table[:, :, going_on]) for claim, table in rivals]
        left = left - clock.between(now, np.where(has_room, until, now), runs)
        now = work.clock.first_start(until)


def _whole(units: Decimal) -> int:
    return int(units.scaleb(limits.MAX_DECIMALS))
