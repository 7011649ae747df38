"""Encodes what depends on the project's calendars: the clocks of modes, lags and charges, and the horizon."""

from typing import Any

import numpy as np

from mrcpsp.model import Project, Renewable
from mrcpsp.model.clock import Clock, PausingClock
from mrcpsp.model.costs import charged_calendar, charged_finish, charged_start
from mrcpsp.model.parts import Charged
from mrcpsp.solvers.problem.calendars import NO_PAUSES, Calendars, tabulated
from mrcpsp.solvers.problem.instance import Arc, Ints
from mrcpsp.solvers.problem.remaining import Remaining

# By judgement: how far the horizon may grow for the sake of a proof, as a factor and in periods.
MOST_GROWTH, LONGEST_GROWN = 8, 200_000


def pausing_horizon(remaining: Remaining, arcs: tuple[Arc, ...], last_wait: int) -> tuple[int, bool]:
    """A horizon where calendars pause, and whether every plan in which no activity can start sooner ends within it.

    Take such a plan by start. An activity whose predecessors came before it ends no later than it would in a row.
    Any other has a lead or a link to its finish. It can stand behind an idle gap, but only one that is too short for
    the first activity, in link order, that is still to come.
    """
    project, origin = remaining.project, remaining.origin
    in_a_row = min(project.end_in_a_row(origin + last_wait), project.horizon) - origin
    gaps = len({arc.after for arc in arcs if arc.to_finish or arc.lag < 0})
    if not gaps:
        return in_a_row, True
    with_gaps = project.end_in_a_row(origin + last_wait, gaps)
    last_finish = project.last_period if project.latest_finish is None else project.latest_finish
    needed = max(in_a_row, min(with_gaps, last_finish or 0) - origin)
    is_affordable = needed <= max(in_a_row, min(MOST_GROWTH * in_a_row, LONGEST_GROWN))
    return (needed, True) if is_affordable else (in_a_row, False)


def calendars_of(remaining: Remaining, clocks: list[Clock], horizon: int) -> Calendars:
    """The first clock is the steady one."""
    patterns = [clock.pattern for clock in clocks if isinstance(clock, PausingClock)]
    if not patterns:
        return NO_PAUSES
    project = remaining.project
    days, parts = np.divmod(project.axis.ticks_of(remaining.origin + np.arange(horizon)), project.periods_per_day)
    days, firsts, lengths = np.unique(days, return_index=True, return_counts=True)
    worked = (np.clip(pattern.lengths_of(days) - parts[firsts], 0, lengths) for pattern in patterns)
    return tabulated(np.array([lengths, *worked]))


def charge_clocks(remaining: Remaining, rented: list[Renewable], horizon: int) -> dict[str, Any]:
    """Lateness up to a least return is sunk, so a charge counts as due when the runs paid for by then are over."""
    project, origin = remaining.project, remaining.origin
    clocks, rows = [origin + np.arange(horizon + 1)], []
    clock_of: dict[Charged, int] = {}

    def add(charged: Charged, due_reading: int, days: int, least_return: int | None) -> None:
        if charged not in clock_of:
            readings = charged_readings(project, charged, clocks[0])
            clock_of[charged] = 0 if np.array_equal(readings, clocks[0]) else len(clocks)
            clocks.extend([readings] if clock_of[charged] else [])
        run = days * project.periods_per_day
        if least_return is not None:
            due_reading -= run * (min(due_reading - charged_finish(project, charged, least_return), 0) // run)
        due = int(np.searchsorted(clocks[clock_of[charged]], due_reading, "right")) - 1
        rows.append((max(due, 0), due_reading - origin, clock_of[charged], run))

    for row in rented:
        assert row.due is not None
        add(
            row.charged,
            charged_finish(project, row.charged, row.due),
            row.penalty_days,
            remaining.least_returns.get(row.id),
        )
    add("working", 0, 1, remaining.least_finish)
    due, due_reading, clock_numbers, run = np.array(rows, dtype=np.int64).T.copy()
    due[-1] = min(remaining.least_finish - origin, horizon)  # an earlier finish is preferred even where it is free
    tables = np.array(clocks) - origin
    return {"due": due, "due_reading": due_reading, "run": run, "clock_of": clock_numbers, "clocks": tables}


def charged_readings(project: Project, charged: Charged, times: Ints, as_starts: bool = False) -> Ints:
    """`charged_finish`, or `charged_start`, of each of some rising periods."""
    if project.calendar is None or (pattern := charged_calendar(project, charged).pattern) == project.axis.pattern:
        return times
    ticks = project.axis.ticks_of(times) if as_starts else project.axis.ticks_of(times - 1) + 1
    first = (charged_start if as_starts else charged_finish)(project, charged, int(times[0]))
    readings = np.cumsum(np.concatenate([[first], pattern.works(np.arange(ticks[0], ticks[-1]))]))
    return np.asarray(readings[ticks - ticks[0]], dtype=np.int64)
