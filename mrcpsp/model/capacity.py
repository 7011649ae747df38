"""Units of a resource over time, as steps."""

from bisect import bisect_right
from collections import defaultdict
from collections.abc import Iterable, Sequence
from decimal import Decimal
from itertools import accumulate, pairwise
from typing import TypeVar

from mrcpsp.model.clock import STEADY, Clock
from mrcpsp.model.parts import Renewable
from mrcpsp.model.project_data import ProjectData
from mrcpsp.model.values import ZERO

# In order: a period, and the units from then on. Before the first there are none.
Steps = Sequence[tuple[int, Decimal]]
Units = TypeVar("Units", int, Decimal)


def units_at(steps: Sequence[tuple[int, Units]], period: int) -> Units:
    position = bisect_right(steps, period, key=lambda step: step[0])
    return steps[position - 1][1] if position else ZERO  # type: ignore[return-value]


def steps_of(spans: Iterable[tuple[int, int, Decimal]]) -> list[tuple[int, Decimal]]:
    """The sum of some units, each in use from a start to a finish."""
    change: defaultdict[int, Decimal] = defaultdict(Decimal)
    for start, finish, units in spans:
        if start < finish:
            change[start] += units
            change[finish] -= units
    periods = sorted(change)
    return list(zip(periods, accumulate(change[period] for period in periods), strict=True))


def unit_steps(project: ProjectData, resource: Renewable) -> list[tuple[int, Decimal]]:
    """The units that can be there, from the first release on: a visit can be kept, so none ever has to go back.

    Of two changes that fall on one period, the later date counts.
    """
    visits = resource.each_visit
    releases = [project.start_period(visit.release) for visit in visits]
    steps = dict(zip(releases, accumulate(visit.capacity for visit in visits), strict=True))
    for change in sorted(resource.capacity_changes, key=lambda change: project.start_rank(change.from_)):
        steps[max(releases[0], project.start_period(change.from_))] = change.capacity
    return list(steps.items())


def capacity_steps(project: ProjectData, resource: Renewable) -> list[tuple[int, Decimal]]:
    """What work can take of those."""
    return [(period, resource.room_on(units)) for period, units in unit_steps(project, resource)]


def less(capacity: Steps, used: Steps) -> list[tuple[int, Decimal]]:
    """What is left of a capacity. Use beyond it leaves nothing."""
    periods = sorted({period for period, _ in (*capacity, *used)})
    return [(period, max(ZERO, units_at(capacity, period) - units_at(used, period))) for period in periods]


def work_in(steps: Steps, start: int, finish: int) -> Decimal:
    """The units times the periods, from a start to a later finish."""
    edges = [start, *(period for period, _ in steps if start < period < finish), finish]
    return sum((units_at(steps, begin) * (end - begin) for begin, end in pairwise(edges)), ZERO)


def first_fit(
    steps: Sequence[tuple[int, Units]], start: int, duration: int, units: Units, clock: Clock = STEADY
) -> int | None:
    """The first start from `start` on that has those units until its finish, if there is one."""
    found = clock.first_start(start) if units_at(steps, start) >= units else None
    for position in range(bisect_right(steps, start, key=lambda step: step[0]), len(steps)):
        period, there = steps[position]
        if found is not None and clock.after(found, duration) <= period:
            break
        found = None if there < units else clock.first_start(period) if found is None else found
    return found
