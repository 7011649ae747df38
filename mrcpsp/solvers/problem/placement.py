"""Places activities one at a time with numpy: a first plan, and left-justification, with nothing to compile."""

import heapq
from functools import reduce
from typing import Any

import numpy as np

from mrcpsp.solvers.problem import links
from mrcpsp.solvers.problem.as_kept import as_kept
from mrcpsp.solvers.problem.calendars import Calendars, after, first_start
from mrcpsp.solvers.problem.instance import Instance, Ints, Plan, cells
from mrcpsp.solvers.problem.packing import pack, periods_for_placing, withheld

FIRST_SCAN = 128  # periods; most activities fit this soon


def plain_calendars(instance: Instance) -> Calendars:
    """For code that is not compiled: a view gives Python's own numbers, which add up faster than numpy's."""
    tables = instance.calendars
    views: list[Any] = [table.data for table in (tables.day_of, tables.opens, tables.worked)]
    return Calendars(views[0], views[1], views[2], tables.day_bits)


class _Schedule:
    """A plan being built, with the capacity that is taken in each period."""

    def __init__(self, instance: Instance, plan: Plan) -> None:
        self.instance, self.calendars = instance, plain_calendars(instance)
        self.modes = plan.modes
        self.starts: list[int] = plan.starts.tolist()
        self.finishes: list[int] = instance.finishes(plan).tolist()
        self.calendar: list[int] = instance.calendar[plan.modes].tolist()
        self.duration: list[int] = instance.duration[plan.modes].tolist()
        self.release: list[int] = instance.release[plan.modes].tolist()
        guard, empty, need = pack(instance)
        self.guard, self.empty, need = guard.tolist(), empty.tolist(), need[plan.modes]
        self.needs: list[list[tuple[int, int]]] = [[] for _ in self.starts]
        activities, words = cells(need != 0)
        for activity, word, bits in np.column_stack([activities, words, need[activities, words]]).tolist():
            self.needs[activity].append((word, bits))
        periods, beyond = periods_for_placing(instance, max(self.finishes))
        self.taken = np.zeros((len(guard), periods + beyond), dtype=np.int64)  # zeros cost nothing until they are used
        for word, bits in withheld(instance, periods):
            self.taken[word, :periods] += bits

    def plan(self) -> Plan:
        return Plan(self.modes, np.array(self.starts))

    def occupy(self, activity: int, sign: int = 1) -> None:
        for word, bits in self.needs[activity]:
            self.taken[word, self.starts[activity] : self.finishes[activity]] += sign * bits

    def ready(self, activity: int) -> int:
        """The earliest start that its release, its links and its calendar allow."""
        calendars, calendar, duration = self.calendars, self.calendar[activity], self.duration[activity]
        ready = self.release[activity]
        for arc in self.instance.arcs_into[activity]:
            start, finish = self.starts[arc.before], self.finishes[arc.before]
            ready = max(ready, links.earliest_start(calendars, arc, start, finish, calendar, duration))
        return first_start(calendars, calendar, ready)

    def place(self, activity: int, start: int) -> None:
        """At its first fit from `start` on."""
        calendars, calendar = self.calendars, self.calendar[activity]
        while True:
            start = first_start(
                calendars, calendar, self._first_gap(activity, start) if self.needs[activity] else start
            )
            finish = after(calendars, calendar, start, self.duration[activity])
            clash = self._lacking(activity, start, finish).rfind(1) if calendar else -1
            if clash < 0:
                break
            start += clash + 1
        self.starts[activity], self.finishes[activity] = start, finish
        self.occupy(activity)

    def _lacking(self, activity: int, start: int, end: int) -> bytes:
        """By period: 1 where it does not fit."""
        by_word = (
            self.taken[word, start:end] + ~(self.empty[word] - bits) & self.guard[word]  # ~(room left after it)
            for word, bits in self.needs[activity]
        )
        return reduce(np.bitwise_or, by_word).astype(np.bool_).tobytes() if self.needs[activity] else b""

    def _first_gap(self, activity: int, start: int) -> int:
        """The first that is long enough if the activity does not pause."""
        duration, scan = self.duration[activity], FIRST_SCAN
        while start < self.taken.shape[1]:
            found = self._lacking(activity, start, start + scan + duration).find(bytes(duration))
            if found >= 0:
                return start + found
            start, scan = start + scan, scan * 4
        raise AssertionError("the horizon leaves room for every activity")


def in_link_order(instance: Instance, priority: Ints) -> Ints:
    """The activities by rising priority, but each after its predecessors."""
    keys = priority.tolist()
    waiting = [len(arcs) for arcs in instance.arcs_into]
    ready = sorted((keys[activity], activity) for activity in range(instance.size) if not waiting[activity])
    order = []
    while ready:
        _, activity = heapq.heappop(ready)
        order.append(activity)
        for arc in instance.arcs_from[activity]:
            waiting[arc.after] -= 1
            if not waiting[arc.after]:
                heapq.heappush(ready, (keys[arc.after], arc.after))
    return np.array(order)


def serial_plan(instance: Instance, modes: Ints, priority: Ints) -> Plan | None:
    """Each activity in turn at its earliest fit, or None if that breaks a pin, deadline or budget."""
    if (instance.spend[modes].sum(axis=0) > instance.budget).any():
        return None
    schedule = _Schedule(instance, Plan(modes, np.zeros_like(modes)))
    for activity in np.flatnonzero(instance.pinned).tolist():
        schedule.place(activity, schedule.release[activity])
    for activity in in_link_order(instance, priority).tolist():
        if not instance.pinned[activity]:
            schedule.place(activity, schedule.ready(activity))
        elif schedule.ready(activity) > schedule.starts[activity]:
            return None
    plan = schedule.plan()
    return plan if (instance.finishes(plan) <= instance.deadline[modes]).all() else None


def left_justified(instance: Instance, plan: Plan) -> Plan:
    """Moves activities earlier until no single one can move. No cost rises by it: no visit is kept any longer."""
    instance = as_kept(instance, plan) if instance.visits else instance
    schedule = _Schedule(instance, plan)
    for activity in range(instance.size):
        schedule.occupy(activity)
    moved = True
    while moved:
        moved = False
        for activity in in_link_order(instance, np.array(schedule.starts)).tolist():
            start, ready = schedule.starts[activity], schedule.ready(activity)
            if ready < start:
                schedule.occupy(activity, -1)
                schedule.place(activity, ready)
                moved |= schedule.starts[activity] < start
    return schedule.plan()
