"""Earliest and latest times from the links, of all four types. An earliest start also waits for room."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from mrcpsp.solvers.problem import calendars, links, room, rules
from mrcpsp.solvers.problem.instance import NEVER, Arc, Flags, Instance, Ints, cells
from mrcpsp.solvers.problem.placement import plain_calendars

BLOCK_CELLS = 50_000


@dataclass(frozen=True)
class Windows:
    earliest: Ints  # by mode: its earliest start
    first_finish: Ints  # by mode
    tail: Ints  # by mode and charge: the least time from its finish to the return; far below 0 if none
    returns: Ints  # by charge: its earliest return, or its due time if that is later

    @cached_property
    def precedes_return(self) -> Flags:
        """By mode and charge: whether the mode always ends by the charge's return."""
        return np.asfortranarray(self.tail >= 0)  # it is read a charge at a time


def windows_of(instance: Instance) -> Windows:
    if not rules.TIME_WINDOWS.applies(instance.traits):
        tail = np.where(instance.incurs, 0, -NEVER)
        return Windows(instance.release, instance.finishes_from(instance.release), tail, instance.due)
    (earliest, first_finish), tail = _earliest_times(instance), _tails(instance)
    reached = instance.due
    for modes in _in_blocks(instance):
        ends = first_finish[modes[0] : modes[-1], None] + tail[modes[0] : modes[-1]]
        reached = np.maximum(reached, np.minimum.reduceat(ends, modes[:-1] - modes[0]).max(axis=0))
    return Windows(earliest, first_finish, tail, reached)


def _in_blocks(instance: Instance) -> Iterator[Ints]:
    """Runs of `first_mode`, so short that a table by their modes and the charges stays in the processor's cache."""
    step = 1 + BLOCK_CELLS * instance.size // instance.incurs.size
    return (instance.first_mode[first : first + step + 1] for first in range(0, instance.size, step))


def _earliest_times(instance: Instance) -> tuple[Ints, Ints]:
    """By mode: its earliest start and finish."""
    tables, calendar_of, durations = plain_calendars(instance), instance.calendar.tolist(), instance.duration.tolist()
    starts, finishes = instance.release.tolist(), [0] * len(durations)
    first_start, first_finish = [0] * instance.size, [0] * instance.size
    for activity, modes in enumerate(instance.modes_of):
        for mode in modes:
            start, calendar, duration = starts[mode], calendar_of[mode], durations[mode]
            for arc in instance.arcs_into[activity]:
                before = arc.before
                start = max(
                    start,
                    links.earliest_start(tables, arc, first_start[before], first_finish[before], calendar, duration),
                )
            if start < instance.last_change:
                start = room.earliest_fit(instance, mode, start)
            starts[mode] = calendars.first_start(tables, calendar, start)
            finishes[mode] = calendars.after(tables, calendar, start, duration)
        first_start[activity] = min(starts[modes.start : modes.stop])
        first_finish[activity] = min(finishes[modes.start : modes.stop])
    return np.array(starts), np.array(finishes)


def _latest_starts(instance: Instance, latest_finish: Ints, arcs_from: list[list[Arc]]) -> Ints:
    """By mode: the latest start that lets every activity keep a `latest_finish`, given by mode."""
    tables, calendar_of, durations = plain_calendars(instance), instance.calendar.tolist(), instance.duration.tolist()
    starts, finishes = [0] * len(durations), latest_finish.tolist()
    last_start, last_finish = [0] * instance.size, [0] * instance.size
    for activity in reversed(range(instance.size)):
        modes = instance.modes_of[activity]
        for mode in modes:
            finish, calendar, duration = finishes[mode], calendar_of[mode], durations[mode]
            for arc in arcs_from[activity]:
                after = arc.after
                finish = min(
                    finish, links.latest_finish(tables, arc, last_start[after], last_finish[after], calendar, duration)
                )
            starts[mode] = calendars.before(tables, calendar, finish, duration)
            finishes[mode] = calendars.after(tables, calendar, starts[mode], duration)
        last_start[activity] = max(starts[modes.start : modes.stop])
        last_finish[activity] = max(finishes[modes.start : modes.stop])
    return np.array(starts)


def latest_returns(instance: Instance, windows: Windows, cutoff: int) -> Ints:
    """By charge: the latest return in any plan that costs less than `cutoff`."""
    if not rules.LATEST_RETURNS.applies(instance.traits):
        return np.full(len(instance.rate), instance.horizon)
    unavoidable = instance.late_costs(windows.returns)
    return instance.last_returns_for(cutoff - 1 - unavoidable.sum() + unavoidable)


def latest_within(instance: Instance, returns: Ints) -> Ints:
    """By mode: the latest start that keeps the deadlines and ends every charge by `returns`."""
    finishes, (modes, charges) = instance.deadline.copy(), cells(instance.incurs)
    np.minimum.at(finishes, modes, returns[charges])
    arcs_from = instance.arcs_from if rules.TIME_WINDOWS.applies(instance.traits) else [[]] * instance.size
    return _latest_starts(instance, finishes, arcs_from)


def _tails(instance: Instance) -> Ints:
    """A backward pass for all charges at once, in which each returns at time 0.

    A pause can stretch a lead, or work whose start alone is linked, by any length. So those links give no tail.
    """
    latest = np.where(instance.incurs, 0, NEVER)
    last_start, last_finish = np.empty((2, instance.size, len(instance.rate)), dtype=np.int64)
    for activity in reversed(range(instance.size)):
        modes = slice(instance.modes_of[activity].start, instance.modes_of[activity].stop)
        own, duration = latest[modes], instance.duration[modes, None]
        for arc in instance.arcs_from[activity]:
            if arc.lag < 0 and arc.calendar:
                continue
            limit = (last_finish if arc.to_finish else last_start)[arc.after] - arc.lag
            if not arc.from_finish:
                limit = np.where(instance.calendar[modes, None], NEVER, limit + duration)
            np.minimum(own, limit, out=own)
        last_start[activity], last_finish[activity] = (own - duration).max(axis=0), own.max(axis=0)
    return np.negative(latest, out=latest)
