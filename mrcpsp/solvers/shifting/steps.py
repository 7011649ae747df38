"""The steps of the shifting. Work may use units that are not on hire, at a weight that rises as a run cools."""

import math
from typing import NamedTuple

from mrcpsp.solvers.annealing.decode import FINISH, MODE, START, Decoder, occupy
from mrcpsp.solvers.annealing.moves import ChainState, chance, draw
from mrcpsp.solvers.jit.marks import entry, inline, kernel
from mrcpsp.solvers.problem.data import ProblemData, fits, late_periods
from mrcpsp.solvers.problem.instance import Ints
from mrcpsp.solvers.shifting.fleet import Fleet
from mrcpsp.solvers.shifting.lots import add_units, move_a_lot, move_units
from mrcpsp.solvers.shifting.pushes import MOVED, Pushes, keep_links, move, note
from mrcpsp.solvers.shifting.tuning import FEW_PUSHES, MANY_PUSHES, MOVE_LOT, PUSH_FAR


class Ends(NamedTuple):
    """Keeps the returns of the charges that have a price, and the finish, as work moves."""

    charges: Ints
    finishing: Ints  # by one of those and time: how many activities that incur it end then
    returns: Ints


@inline
def charge_cost(data: ProblemData, charge: int, returned: int) -> int:
    return int(data.rate[charge] * ((late_periods(data, charge, returned) + data.run[charge] - 1) // data.run[charge]))


@inline
def move_ends(data: ProblemData, ends: Ends, old: Ints, new: Ints, activity: int) -> int:
    """Returns the rise in the charges."""
    rise = 0
    for row, charge in enumerate(ends.charges):
        finish = new[FINISH, activity] * data.incurs[new[MODE, activity], charge]
        ends.finishing[row, old[FINISH, activity] * data.incurs[old[MODE, activity], charge]] -= 1
        ends.finishing[row, finish] += 1
        returned = max(ends.returns[row], finish)
        while not ends.finishing[row, returned]:
            returned -= 1
        if returned != ends.returns[row]:
            rise += charge_cost(data, charge, returned) - charge_cost(data, charge, ends.returns[row])
            ends.returns[row] = returned
    return rise


@inline
def take_units(fleet: Fleet, solution: Ints, activity: int, sign: int) -> float:
    rise, mode = 0.0, solution[MODE, activity]
    for row in range(fleet.first_use[mode], fleet.first_use[mode + 1]):
        rental, units = fleet.uses[row, 0], -sign * fleet.uses[row, 1]
        rise += fleet.weight[rental] * add_units(
            fleet, rental, solution[START, activity], solution[FINISH, activity], units
        )
    return rise


@inline
def move_use(fleet: Fleet, old: Ints, new: Ints, activity: int) -> float:
    """Returns the rise in the weight of what is lacking."""
    mode = old[MODE, activity]
    if mode != new[MODE, activity]:
        return take_units(fleet, old, activity, -1) + take_units(fleet, new, activity, 1)
    rise, was, now = 0.0, (old[START, activity], old[FINISH, activity]), (new[START, activity], new[FINISH, activity])
    for row in range(fleet.first_use[mode], fleet.first_use[mode + 1]):
        rise += fleet.weight[fleet.uses[row, 0]] * move_units(fleet, fleet.uses[row, 0], was, now, -fleet.uses[row, 1])
    return rise


@inline
def move_all(data: ProblemData, fleet: Fleet, ends: Ends, pushes: Pushes, old: Ints, new: Ints) -> float:
    rise = 0.0
    for turn in range(pushes.counts[MOVED]):
        activity = pushes.moved[turn]
        rise += move_use(fleet, old, new, activity) + move_ends(data, ends, old, new, activity)
    return rise


@inline
def vacate(data: ProblemData, free: Ints, solution: Ints, activity: int) -> None:
    for word in range(len(data.guard)):
        for period in range(solution[START, activity], solution[FINISH, activity]):
            free[period, word] += data.need[solution[MODE, activity], word]


@inline
def has_room(data: ProblemData, free: Ints, solution: Ints, activity: int) -> bool:
    period = solution[START, activity]
    while period < solution[FINISH, activity] and fits(data, free, period, solution[MODE, activity]):
        period += 1
    return bool(period == solution[FINISH, activity])


@kernel
def take_room(data: ProblemData, free: Ints, state: ChainState, moved: Ints) -> bool:
    """For the trial, within the capacities. If it does not fit, the current solution keeps its room."""
    current, trial, placed = state.current, state.trial, 0
    for activity in moved:
        vacate(data, free, current, activity)
    while placed < len(moved) and has_room(data, free, trial, moved[placed]):
        occupy(data, free, trial[MODE, moved[placed]], trial[START, moved[placed]], trial[FINISH, moved[placed]])
        placed += 1
    if placed < len(moved):
        for activity in moved[:placed]:
            vacate(data, free, trial, activity)
        for activity in moved:
            occupy(data, free, current[MODE, activity], current[START, activity], current[FINISH, activity])
    return placed == len(moved)


@inline
def is_affordable(data: ProblemData, state: ChainState, old: int, new: int) -> bool:
    within = True
    for budget in range(len(data.budget)):
        within &= state.spent[budget] + data.spend[new, budget] - data.spend[old, budget] <= data.budget[budget]
    return within


@inline
def settle(data: ProblemData, state: ChainState, pushes: Pushes, is_taken: bool) -> None:
    """Makes the trial and the current solution the same again."""
    source, target = (state.trial, state.current) if is_taken else (state.current, state.trial)
    first = pushes.moved[0]
    for budget in range(len(data.budget) * is_taken):
        state.spent[budget] += data.spend[source[MODE, first], budget] - data.spend[target[MODE, first], budget]
    for turn in range(pushes.counts[MOVED]):
        activity = pushes.moved[turn]
        pushes.is_moved[activity] = False
        for row in (START, FINISH, MODE):
            target[row, activity] = source[row, activity]
    pushes.counts[:] = 0


@inline
def move_work(
    data: ProblemData, decoder: Decoder, state: ChainState, fleet: Fleet, ends: Ends, pushes: Pushes, allowance: float
) -> None:
    activity, is_taken = draw(state, data.size), False
    move(data, decoder, state, activity, fleet.periods_per_day, ends.returns[-1])
    note(pushes, activity)
    old, new = state.current[MODE, activity], state.trial[MODE, activity]
    most = MANY_PUSHES if chance(state) < PUSH_FAR else FEW_PUSHES
    if is_affordable(data, state, old, new) and keep_links(data, decoder, state.trial, pushes, most, fleet.reach):
        rise = data.cost[new] - data.cost[old] + move_all(data, fleet, ends, pushes, state.current, state.trial)
        is_taken = rise <= allowance and take_room(data, decoder.free, state, pushes.moved[: pushes.counts[MOVED]])
        if not is_taken:
            move_all(data, fleet, ends, pushes, state.trial, state.current)
    settle(data, state, pushes, is_taken)


@entry
def put_work_on(data: ProblemData, decoder: Decoder, solution: Ints, fleet: Fleet) -> None:
    for activity in range(data.size):
        occupy(data, decoder.free, solution[MODE, activity], solution[START, activity], solution[FINISH, activity])
        take_units(fleet, solution, activity, 1)


@entry
def shift(
    data: ProblemData,
    decoder: Decoder,
    state: ChainState,
    fleet: Fleet,
    ends: Ends,
    pushes: Pushes,
    steps: int,
    temperature: float,
) -> None:
    for _ in range(steps):
        allowance = -temperature * math.log(chance(state))
        if chance(state) < MOVE_LOT:
            move_a_lot(fleet, state, allowance)
        else:
            move_work(data, decoder, state, fleet, ends, pushes, allowance)
