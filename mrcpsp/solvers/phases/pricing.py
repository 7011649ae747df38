"""Makes each phase an instance of its own, such that their costs and a constant add up to no more than the whole's.

A charge costs at least a straight line in its return, and each phase pays that line's slope for a stretch of its own
before the return, wherever in time the phase lies. If a later phase must incur the charge, the stretch is the whole
phase. Otherwise it ends with the phase's last use, if any, and begins where the phase before must have finished with it.
Only the first phase has a fixed place, so only it keeps its dates.
"""

import math
from collections.abc import Iterator
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from mrcpsp.model.capacity import units_at
from mrcpsp.model.traits import Trait
from mrcpsp.solvers.bounds.steady_view import SteadyView
from mrcpsp.solvers.problem.instance import Instance, Ints, Room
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


def series_of(view: SteadyView, groups: list[Ints], likely: Ints, latest: Ints) -> Series:
    """For the plans whose returns are no later than `latest`. It is closest for those with the `likely` returns."""
    whole, windows = view
    tables = [
        whole.late_cost(charge, np.arange(first, max(first, latest[charge]) + 1))
        for charge, first in enumerate(windows.returns)
    ]
    finest = SLOPE_PARTS if whole.ceiling * SLOPE_PARTS < MOST_COST else 1
    exact = [Fraction(int(finest * slope), finest) for slope in map(_slope_at, tables, likely - windows.returns)]
    parts = math.lcm(*(slope.denominator for slope in exact))
    slopes = np.array([int(slope * parts) for slope in exact])
    constant = sum(
        int((parts * table - slope * np.arange(len(table))).min()) - int(slope) * int(first)
        for table, slope, first in zip(tables, slopes, windows.returns, strict=True)
    )
    is_sure = whole.least(windows.precedes_return.astype(np.int8))
    last_phase = np.zeros_like(slopes)
    for number, members in enumerate(groups):
        last_phase[is_sure[members].any(axis=0)] = number
    phases: list[Phase] = []
    idle = np.zeros_like(slopes)  # by charge: the least time from its last use in the phase before to that phase's end
    for number, members in enumerate(groups):
        ending, passing = slopes * (last_phase <= number), slopes[last_phase > number].sum()
        phases.append(_phase(view, members, not number, parts, ending, passing, idle))
        idle = _idle_at_the_end(phases[-1], windows) * (last_phase <= number)
    return Series(phases, constant, parts)


def _idle_at_the_end(phase: Phase, of_whole: Windows) -> Ints:
    own = windows_of(phase.instance)
    idle: Ints = np.where(of_whole.precedes_return[phase.modes], own.tail[:, -1:], own.returns[-1]).min(axis=0)
    return np.minimum(idle, own.returns[-1])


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


def _phase(
    view: SteadyView, members: Ints, is_first: bool, parts: int, ending: Ints, passing: int, idle: Ints
) -> Phase:
    """`ending` has the slope of each charge that may end in it, and `passing` the sum of those that end later."""
    whole, windows = view
    modes = np.flatnonzero(np.isin(whole.owner, members, kind="table"))
    first_mode = np.append(np.searchsorted(whole.owner[modes], members), len(modes))
    number = dict(zip(members.tolist(), range(len(members)), strict=True))
    inner = (arc for activity in number for arc in whole.arcs_into[activity] if arc.before in number)
    arcs = tuple(arc._replace(before=number[arc.before], after=number[arc.after]) for arc in inner)
    demand, duration, release = whole.demand[modes], whole.duration[modes], whole.release[modes] * is_first
    rooms = whole.room if is_first else tuple(_most_room(whole, int(windows.earliest[modes].min()), demand))
    most_used = np.maximum.reduceat(demand, first_mode[:-1]).sum(axis=0)
    scarce = [resource for resource, room in enumerate(rooms) if most_used[resource] > min(units for _, units in room)]
    length = int(np.maximum.reduceat(duration, first_mode[:-1]).sum()) + sum(max(arc.lag, 0) for arc in arcs)
    horizon = max([int(release.max()), *(rooms[resource][-1][0] for resource in scarce)]) + length

    precedes = windows.precedes_return[modes]
    lasting = precedes.all(axis=0)
    own = np.flatnonzero(ending * (precedes.any(axis=0) & ~lasting))
    rate = np.append(ending[own], passing + ending[lasting].sum())
    instance = Instance(
        traits=whole.traits | {Trait.FIXED_DURATIONS, Trait.FULL_RATE},
        first_mode=first_mode,
        arcs=arcs,
        horizon=horizon,
        is_exhaustive=True,
        periods_per_day=whole.periods_per_day,
        calendars=whole.calendars,
        pinned=np.zeros(len(members), dtype=np.bool_),
        duration=duration,
        calendar=whole.calendar[modes],
        cost=parts * whole.cost[modes],
        release=release,
        deadline=np.minimum(whole.deadline[modes], horizon) if is_first else np.full(len(modes), horizon),
        demand=np.ascontiguousarray(demand[:, scarce]),
        spend=whole.spend[modes],
        incurs=np.ascontiguousarray(np.column_stack([precedes[:, own], np.ones(len(modes), dtype=np.bool_)])),
        room=tuple(rooms[resource] for resource in scarce),
        budget=whole.budget,
        rate=rate,
        run=np.ones_like(rate),
        due=np.zeros_like(rate),
        due_reading=np.append(-idle[own], 0),
        pace=np.ones(len(rate)),
        clock_of=np.zeros_like(rate),
        clocks=np.arange(horizon + 1).reshape(1, -1),
    )
    return Phase(members, modes, instance)


def _most_room(whole: Instance, begin: int, demand: Ints) -> Iterator[Room]:
    """By resource, for all time: the most that there is from `begin` on, and enough for any one mode."""
    for room, largest in zip(whole.room, demand.max(axis=0).tolist(), strict=True):
        yield [(0, max(largest, units_at(room, begin), *(units for time, units in room if time > begin)))]
