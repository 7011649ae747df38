"""Makes each phase an instance of its own, such that their costs and a constant add up to no more than the whole's.

A charge costs at least a straight line in its return, and each phase pays that line's slope for a stretch of its own
before the return. If a later phase must incur the charge, the stretch is the whole phase. Otherwise it ends with the
phase's last use, if any, and begins where the phase before must have finished with it. A phase can lie anywhere in
time, so it has no deadlines and the most room that it could have. Only the first keeps its releases.
"""

import math
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from mrcpsp.model.capacity import units_at
from mrcpsp.solvers.bounds.steady_view import SteadyView
from mrcpsp.solvers.problem.instance import Instance, Ints
from mrcpsp.solvers.problem.windows import Windows, windows_of

SLOPE_PARTS = 120  # a slope is rounded to so many parts of a cost
MOST_COST = 2**52  # in those parts: sums stay exact as floats


class Phase(NamedTuple):
    members: Ints  # its activities, by their numbers in the whole
    modes: Ints
    instance: Instance


class Series(NamedTuple):
    phases: list[Phase]
    constant: int
    parts: int  # of the phases' costs, in one of the whole

    def total(self, costs: list[int]) -> int:
        """What so much for each phase comes to in the whole."""
        return -(-(sum(costs) + self.constant) // self.parts)


class _Slopes(NamedTuple):
    """What one phase pays, in parts of a cost."""

    parts: int
    passing: int  # for each period of its length: the charges that a later phase must incur
    ending: Ints  # by charge, for the others
    idle: Ints  # by charge: the least time from its last use in the phase before to that phase's end


def series_of(view: SteadyView, groups: list[Ints], likely: Ints, latest: Ints) -> Series:
    """For the plans whose returns are no later than `latest`. It is closest for those with the `likely` returns."""
    whole, windows = view
    slopes, constant, parts = _lines(whole, windows.returns, likely, latest)
    is_sure, last_phase = whole.least(windows.precedes_return.astype(np.int64)), np.zeros_like(slopes)
    for number, members in enumerate(groups):
        last_phase[is_sure[members].any(axis=0)] = number
    phases, idle = [], np.zeros_like(slopes)
    for number, members in enumerate(groups):
        may_end = last_phase <= number
        own = _Slopes(parts, int(slopes @ ~may_end), slopes * may_end, idle)
        phases.append(_phase(view, members, not number, own))
        idle = _idle_at_the_end(phases[-1], windows) * may_end
    return Series(phases, constant, parts)


def _lines(whole: Instance, earliest: Ints, likely: Ints, latest: Ints) -> tuple[Ints, int, int]:
    """By charge, the slope of a line under its cost; the sum of the lines at time 0; and the parts that both count."""
    returns = [np.arange(first, max(first, last) + 1) for first, last in zip(earliest, latest, strict=True)]
    tables = [whole.late_cost(charge, times) for charge, times in enumerate(returns)]
    finest = SLOPE_PARTS if whole.ceiling * SLOPE_PARTS < MOST_COST else 1
    steepest = MOST_COST // (len(tables) * (whole.horizon + 1))
    fine = [min(int(finest * slope), steepest) for slope in map(_slope_at, tables, likely - earliest)]
    common = math.gcd(finest, *fine)
    slopes, parts = np.array(fine) // common, finest // common
    lines = zip(tables, slopes, returns, strict=True)
    return slopes, sum(int((parts * table - slope * times).min()) for table, slope, times in lines), parts


def _idle_at_the_end(phase: Phase, of_whole: Windows) -> Ints:
    own = windows_of(phase.instance)
    tails = np.where(of_whole.precedes_return[phase.modes], own.tail[:, -1:], own.returns[-1])
    idle: Ints = np.minimum(tails.min(axis=0), own.returns[-1])
    return idle


def _slope_at(table: Ints, at: int) -> Fraction:
    """That of the highest line under the whole table, at that place."""
    if len(table) < 2:
        return Fraction(0)
    at = min(max(at, 0), len(table) - 2)
    times, left, right = np.arange(len(table)), at, at + 1
    while True:  # each end in turn slides to where the line from the other touches the table
        right = at + 1 + int(((table[at + 1 :] - table[left]) / (times[at + 1 :] - left)).argmin())
        steepest = int(((table[right] - table[: at + 1]) / (right - times[: at + 1])).argmax())
        slope = Fraction(int(table[right] - table[left]), right - left)
        if Fraction(int(table[right] - table[steepest]), right - steepest) <= slope:
            return slope
        left = steepest


def _phase(view: SteadyView, members: Ints, is_first: bool, slopes: _Slopes) -> Phase:
    whole, windows = view
    modes = np.flatnonzero(np.isin(whole.owner, members, kind="table"))
    first_mode = np.append(np.searchsorted(whole.owner[modes], members), len(modes))
    number = dict(zip(members.tolist(), range(len(members)), strict=True))
    inner = (arc for activity in number for arc in whole.arcs_into[activity] if arc.before in number)
    arcs = tuple(arc._replace(before=number[arc.before], after=number[arc.after]) for arc in inner)
    demand, duration, release = whole.demand[modes], whole.duration[modes], whole.release[modes] * is_first
    capacity = np.maximum(_most_room(whole, int(windows.earliest[modes].min())), demand.max(axis=0))
    is_scarce = np.maximum.reduceat(demand, first_mode[:-1]).sum(axis=0) > capacity
    length = int(np.maximum.reduceat(duration, first_mode[:-1]).sum()) + sum(max(arc.lag, 0) for arc in arcs)
    horizon = max(int(release.max()) + length, 1)

    precedes = windows.precedes_return[modes]
    lasting = precedes.all(axis=0)
    own = np.flatnonzero(slopes.ending * (precedes.any(axis=0) & ~lasting))
    rate = np.append(slopes.ending[own], slopes.passing + slopes.ending[lasting].sum())
    instance = Instance(
        traits=whole.traits,
        first_mode=first_mode,
        arcs=arcs,
        horizon=horizon,
        is_exhaustive=True,
        periods_per_day=whole.periods_per_day,
        calendars=whole.calendars,
        pinned=np.zeros(len(members), dtype=np.bool_),
        duration=duration,
        calendar=whole.calendar[modes],
        cost=slopes.parts * whole.cost[modes],
        release=release,
        deadline=np.full(len(modes), horizon),
        demand=np.ascontiguousarray(demand[:, is_scarce]),
        spend=whole.spend[modes],
        incurs=np.ascontiguousarray(np.column_stack([precedes[:, own], np.ones(len(modes), dtype=np.bool_)])),
        room=tuple([(0, units)] for units in capacity[is_scarce].tolist()),
        budget=whole.budget,
        rate=rate,
        run=np.ones_like(rate),
        due=np.zeros_like(rate),
        due_reading=np.append(-slopes.idle[own], 0),
        pace=np.ones(len(rate)),
        clock_of=np.zeros_like(rate),
        clocks=np.arange(horizon + 1).reshape(1, -1),
    )
    return Phase(members, modes, instance)


def _most_room(whole: Instance, begin: int) -> Ints:
    """By resource, from that time on."""
    later = ([units_at(room, begin), *(units for time, units in room if time > begin)] for room in whole.room)
    return np.array(list(map(max, later)), dtype=np.int64)
