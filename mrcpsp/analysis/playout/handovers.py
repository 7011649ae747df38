"""Whose units each unfinished activity takes over. A slip passes along these and the links, in float and in risk."""

from collections.abc import Iterator
from decimal import Decimal
from functools import lru_cache
from itertools import pairwise
from math import inf

from mrcpsp.analysis.playout.timetable import Timetable
from mrcpsp.model import Link, limits
from mrcpsp.model.capacity import Steps, steps_of, units_at
from mrcpsp.model.resource_flow import ResourceFlow


class Handovers:
    """Units come from work that is waited for anyway, or else are those that a slip would hold up least.

    If any work may slip, those are the longest idle. Work is known by its row in `timetable.unfinished`.
    """

    def __init__(self, timetable: Timetable, slipping: str | None = None) -> None:
        self._timetable, keys = timetable, timetable.unfinished
        self._unreached = 0 if slipping is None else inf
        self._buffers = [0 if key == slipping else self._unreached for key in keys]  # the slip that leaves it in place
        self._rows = {key: row for row, key in enumerate(keys)}
        self.givers: list[list[int]] = [[] for _ in keys]  # without those that it waits for in any case
        self.rises = [0] * len(
            keys
        )  # the last time at which units that it needs are added to a capacity, or come on a visit
        self._awaited = [0] * len(keys)  # a bit for each row that must finish before it starts
        pools = {key: _Pool(supply_of(timetable, key, row), self._unreached) for key, row in timetable.on_site.items()}
        activities = timetable.project.activity_by_id
        for key in sorted(keys, key=lambda key: (timetable.open_start(key), not activities[key].is_fixed)):
            self._serve(key, pools)
        # Each row whose units then go in a fall of a capacity or at the end of a visit, with the time of that.
        self.falls = [fall for pool in pools.values() for fall in pool.falls()]

    def _serve(self, key: str, pools: "dict[str, _Pool]") -> None:
        timetable, row, awaited = self._timetable, self._rows[key], self._awaited
        for source, is_finish in self._linked_before_start(key):
            awaited[row] |= awaited[source] | is_finish << source
        start, finish, demands = timetable.open_start(key), timetable.slots[key].finish, timetable.demands(key)
        for resource, units in demands.items():
            for giver in pools[resource].take(start, units, awaited[row]):
                if giver < 0:
                    self.rises[row] = max(self.rises[row], ~giver)
                elif not awaited[row] >> giver & 1:
                    self.givers[row].append(giver)
                    awaited[row] |= awaited[giver] | 1 << giver
        if self._buffers[row]:
            reaches = (self._buffers[self._rows[link.id]] + timetable.gap(key, link) for link in self.links_into(key))
            self._buffers[row] = min(reaches, default=inf)
        for resource, units in demands.items():
            is_shared = timetable.project.renewable_by_id[resource].shared  # then there are always others to take
            pools[resource].flow.lend(units, row, finish, rank=inf if is_shared else finish - self._buffers[row])

    def links_into(self, key: str) -> list[Link]:
        """Its own, and one from each giver: passing on units binds as a plain link does."""
        givers = (self._timetable.unfinished[giver] for giver in self.givers[self._rows[key]])
        return [*self._timetable.open_links(key), *map(_plain_link, givers)]

    def _linked_before_start(self, key: str) -> Iterator[tuple[int, bool]]:
        """The rows whose start, or finish, is sure to come first."""
        mode = self._timetable.open_mode(key)
        has_one_time = not mode.duration and self._timetable.mode(key).range is None
        for link in self._timetable.open_links(key):
            if link.lag >= 0 and (has_one_time or not link.to_finish):
                yield self._rows[link.id], link.from_finish


@lru_cache(maxsize=limits.MAX_ACTIVITIES)
def _plain_link(key: str) -> Link:
    return Link(id=key)


def supply_of(timetable: Timetable, key: str, capacity: Steps) -> Steps:
    """A resource's units from the status date on. Work under way has its own, even beyond the capacity."""
    project = timetable.project
    fixed = (slot for slot in timetable.users[key] if project.activity_by_id[slot.activity].is_fixed)
    now = project.status_period
    taken = steps_of((now, slot.finish, timetable.mode(slot.activity).demands[key]) for slot in fixed)
    periods = sorted({now, *(period for period, _ in (*capacity, *taken) if period > now)})
    return [(at, max(units_at(capacity, max(at, capacity[0][0])), units_at(taken, at))) for at in periods]


class _Pool:
    """One resource's flow. Units that arrive in period p come from the giver ~p, which is negative."""

    def __init__(self, supply: Steps, buffer: float) -> None:
        self.flow, self._buffer = ResourceFlow[int, Decimal](supply[0][1], -inf), buffer
        self._changes = [(at, new - old) for (_, old), (at, new) in pairwise(supply)][::-1]
        self._falls: list[tuple[int, int]] = []

    def take(self, start: int, units: Decimal, awaited: int) -> list[int]:
        self._change_until(start)
        givers = list(self.flow.take(units, start, lambda giver: giver >= 0 and bool(awaited >> giver & 1)))
        return givers[::-1]  # the latest first, as it often waits for the others

    def falls(self) -> list[tuple[int, int]]:
        self._change_until(inf)
        return self._falls

    def _change_until(self, time: float) -> None:
        while self._changes and self._changes[-1][0] <= time:
            at, change = self._changes.pop()
            if change > 0:
                self.flow.lend(change, ~at, at, rank=at - self._buffer)
            else:
                self._falls += [(giver, at) for giver in self.flow.take(-change, at) if giver >= 0]
