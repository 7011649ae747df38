"""Earliest and latest times from the links, of all four types. An earliest start also waits for room."""

from dataclasses import dataclass

import numpy as np

from mrcpsp.solvers.problem import calendars, links, room, rules
from mrcpsp.solvers.problem.instance import NEVER, Arc, Flags, Instance, Ints


@dataclass(frozen=True)
class Windows:
    earliest: Ints  # by mode: its earliest start
    first_finish: Ints  # by mode
    tail: Ints  # by mode and charge: the least time from its finish to the return; far below 0 if none
    returns: Ints  # by charge: its earliest return, or its due time if that is later

    @property
    def precedes_return(self) -> Flags:
        """By mode and charge: whether the mode always ends by the charge's return."""
        return self.tail >= 0


def windows_of(instance: Instance) -> Windows:
    if not rules.TIME_WINDOWS.applies(instance.traits):
        tail = np.where(instance.incurs, 0, -NEVER)
        return Windows(instance.release, instance.finishes_from(instance.release), tail, instance.due)
    (earliest, first_finish), tail = _earliest_times(instance), _tails(instance)
    reached = instance.least(first_finish[:, None] + tail).max(axis=0)
    return Windows(earliest, first_finish, tail, np.maximum(reached, instance.due))


def _earliest_times(instance: Instance) -> tuple[Ints, Ints]:
    """By mode: its earliest start and finish."""
    tables, calendar_of, durations = instance.calendars, instance.calendar.tolist(), instance.duration.tolist()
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
    tables, calendar_of, durations = instance.calendars, instance.calendar.tolist(), instance.duration.tolist()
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
    allowed = cutoff - 1 - unavoidable.sum() + unavoidable
    tables = map(instance.late_cost_table, range(len(instance.rate)))
    return np.array([np.searchsorted(table, most, "right") - 1 for table, most in zip(tables, allowed, strict=True)])


def latest_within(instance: Instance, returns: Ints) -> Ints:
    """By mode: the latest start that keeps the deadlines and ends every charge by `returns`."""
    by_return = np.where(instance.incurs, returns, NEVER).min(axis=1)
    finishes: Ints = np.minimum(instance.deadline, by_return)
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
    return -latest
