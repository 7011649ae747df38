"""A lower bound from the work that each resource must do before each charge can end.

A linear program chooses fractions of modes. Its reduced costs tell every method which modes are really cheap,
once their work is counted.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from mrcpsp.solvers.bounds.linear import LinearProgram
from mrcpsp.solvers.bounds.loads import Load, forced_delays
from mrcpsp.solvers.bounds.steady_view import SteadyView
from mrcpsp.solvers.problem import links
from mrcpsp.solvers.problem.instance import Floats, Instance, Ints
from mrcpsp.solvers.problem.windows import Windows

MAX_LINKS = 8000  # with more, the LP would take too long, so it leaves them out
MEAN_SLOPES, SHORTER = 4, 3  # by judgement


@dataclass(frozen=True)
class WorkBound:
    bound: int
    reduced_cost: Floats  # by mode: what it adds to the bound, beyond its activity's best mode
    share: Floats  # by mode: its fraction in the LP's answer
    binding: list[Load]

    def modes(self, instance: Instance) -> Ints:
        return instance.best_modes(-self.share)


def lines_under(table: Ints) -> set[tuple[float, float]]:
    """Lines under a charge's cost by delay, each as its slope and its first value.

    One climbs by the least step. But a cost can climb unevenly, and so the others climb by its mean step: over the
    whole table and, as that smooths over what is near, over shorter and shorter first parts.
    """
    steps = np.diff(table)
    if not len(steps) or steps.min() == steps.max():
        return {(float(steps.max(initial=0)), float(table[0]))}
    ends = {max(len(steps) // SHORTER**power, 1) for power in range(MEAN_SLOPES)}
    slopes = {float(steps.min()), *(float(table[end] - table[0]) / end for end in ends)}
    return {(slope, float((table - slope * np.arange(len(table))).min())) for slope in slopes}


def work_bound(
    program: LinearProgram,
    view: SteadyView,
    loads: list[Load],
    seconds: float,
    extend: Callable[[list[int], list[int]], None] = lambda delays, starts: None,
) -> WorkBound | None:
    """Fills an empty program, the modes' shares first, and solves it. None if it gives no answer in time.

    `extend` may add to it, given the variables for each charge's delay and, if it has the links, for each start.
    """
    instance, windows = view
    for cost in instance.cost.tolist():
        program.variable(1, cost)
    for modes in instance.modes_of:
        program.at_least(1, modes, [1] * len(modes), equal=True)
    for spend, budget in zip(instance.spend.T, instance.budget.tolist(), strict=True):
        program.at_least(-budget, *negated(spend))
    delays = [_add_delay(program, instance, charge, first) for charge, first in enumerate(windows.returns.tolist())]
    rows = []
    for load in loads:
        columns, work = negated(load.work / load.capacity)
        side = load.idle + load.lost / load.capacity - windows.returns[load.charge]
        rows.append(program.at_least(side, [*columns, delays[load.charge]], [*work, 1]))
    starts = []
    if len(instance.arcs) <= MAX_LINKS:
        starts = _add_links(program, instance, windows, delays)
        for charge, activity, forced in forced_delays(instance, windows):
            modes = instance.modes_of[activity]
            program.at_least(0, [delays[charge], *modes], [1, *(-forced[modes]).tolist()])
    extend(delays, starts)
    answer = program.solve(seconds)
    if answer is None:
        return None
    reduced = answer.reduced_costs[: len(instance.cost)]
    reduced_cost = reduced - np.minimum.reduceat(reduced, instance.first_mode[:-1])[instance.owner]
    binding = [load for load, row in zip(loads, rows, strict=True) if answer.duals[row] > 0]
    return WorkBound(answer.bound, reduced_cost, answer.values[: len(reduced_cost)], binding)


def negated(by_mode: Floats | Ints) -> tuple[list[int], list[float]]:
    modes = np.flatnonzero(by_mode)
    return modes.tolist(), (-by_mode[modes]).tolist()


def _add_delay(program: LinearProgram, instance: Instance, charge: int, earliest: int) -> int:
    """The variable for how long after its earliest return the charge ends."""
    first = min(earliest, instance.horizon)
    is_straight = instance.run[charge] == 1 and instance.is_late_evenly(charge, first)
    returns = np.arange(first, (min(first + 1, instance.horizon) if is_straight else instance.horizon) + 1)
    most = instance.late_cost(charge, np.array(instance.horizon))
    delay, cost = program.variable(instance.horizon), program.variable(float(most), 1)
    for slope, value in lines_under(instance.late_cost(charge, returns)):
        program.at_least(value, [delay, cost], [-slope, 1])
    return delay


def _add_links(program: LinearProgram, instance: Instance, windows: Windows, delays: list[int]) -> list[int]:
    """Starts and links, so that the reduced cost of a slow mode counts the paths that it lengthens."""
    starts = [program.variable(instance.horizon) for _ in range(instance.size)]
    duration = instance.duration.tolist()

    def time_of(activity: int, is_finish: bool) -> links.Terms:
        modes = instance.modes_of[activity] if is_finish else ()
        return [(starts[activity], 1), *((mode, duration[mode]) for mode in modes)]

    def minus(by_mode: Sequence[float], activity: int) -> list[float]:
        return [by_mode[mode] for mode in instance.modes_of[activity]]

    minus_earliest = (-windows.earliest).tolist()
    for activity, modes in enumerate(instance.modes_of):
        program.at_least(0, [starts[activity], *modes], [1, *minus(minus_earliest, activity)])
    for arc in instance.arcs:
        terms, least = links.linear_row(arc, time_of)
        program.at_least(least, [variable for variable, _ in terms], [coefficient for _, coefficient in terms])
    for charge in np.flatnonzero(instance.rate).tolist():
        minus_reach = (-instance.duration - windows.tail[:, charge]).tolist()
        for activity in last_before_return(instance, windows, charge):
            columns = [delays[charge], starts[activity], *instance.modes_of[activity]]
            program.at_least(-windows.returns[charge], columns, [1, -1, *minus(minus_reach, activity)])
    return starts


def last_before_return(instance: Instance, windows: Windows, charge: int) -> list[int]:
    """The activities that end before the charge's return in every mode, and not just because a successor does."""
    always = instance.least(windows.precedes_return[:, charge].astype(np.int64)).tolist()
    return [
        activity
        for activity, arcs in enumerate(instance.arcs_from)
        if always[activity] and not links.ends_before_any(arcs, always)
    ]
