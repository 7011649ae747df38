"""The neighbourhood of the annealing: random changes to an activity list and its modes."""

from typing import NamedTuple

from mrcpsp.solvers.annealing.decode import FINISH, MODE, ORDER, Decoder
from mrcpsp.solvers.annealing.tuning import (
    ANOTHER_MODE,
    ANOTHER_SHIFT,
    CHANGE_MODE,
    FREE_RENTAL,
    REPAIR_TRIES,
    SHIFT_AS_WELL,
)
from mrcpsp.solvers.jit.marks import inline, kernel
from mrcpsp.solvers.problem.data import ProblemData, copy_into
from mrcpsp.solvers.problem.instance import Floats, Ints
from mrcpsp.solvers.problem.links import BEFORE

# MISSED counts the periods and units by which the trial misses pins, deadlines and budgets; each costs MISS_COST.
SCORE, BEST_COST, MISSED, MISS_COST, FLOAT_WORTH = range(5)
MODULUS = 2**31 - 1
MULTIPLIER = 48271  # Park and Miller's generator: small enough never to overflow


class ChainState(NamedTuple):
    """Where the annealing stands."""

    current: Ints
    trial: Ints
    best: Ints
    scores: Floats
    random: Ints
    spent: Ints
    reduced_cost: Floats  # by mode: see `WorkBound`
    flexible: Ints  # the activities that have a choice of modes
    tightening: float  # the most that justifying a schedule is likely to save
    smoothing: float  # the share of `paid_unused` that the score leaves out, so that it falls between two steps
    float_price: float  # what it would be worth if all work had endless float
    half_float: float  # the float that is worth half of that
    late: Ints  # working memory, by activity: its finish in the backward pass


@inline
def draw(state: ChainState, count: int) -> int:
    state.random[0] = state.random[0] * MULTIPLIER % MODULUS
    return int(state.random[0] * count >> 31)


@inline
def chance(state: ChainState) -> float:
    return (draw(state, 2**30) + 1) / 2**30


@inline
def copy_solution(target: Ints, source: Ints) -> None:
    for row in range(len(source)):
        copy_into(target[row], source[row])


@inline
def is_linked(decoder: Decoder, before: int, after: int) -> bool:
    linked = False
    for arc in range(decoder.first_in[after], decoder.first_in[after + 1]):
        linked |= decoder.arcs_in[arc, BEFORE] == before
    return linked


@kernel
def shift(data: ProblemData, decoder: Decoder, state: ChainState, position: int) -> None:
    """Moves one activity to a random place between its predecessors and its successors."""
    order = state.trial[ORDER]
    activity, low, high = order[position], position, position
    while low > 0 and not is_linked(decoder, order[low - 1], activity):
        low -= 1
    while high < data.size - 1 and not is_linked(decoder, activity, order[high + 1]):
        high += 1
    target = low + draw(state, high - low + 1)
    step = 1 if target > position else -1
    for slot in range(position, target, step):
        order[slot] = order[slot + step]
    order[target] = activity


@inline
def other_mode(data: ProblemData, state: ChainState, activity: int) -> int:
    mode = data.first_mode[activity] + draw(state, data.first_mode[activity + 1] - data.first_mode[activity] - 1)
    return int(mode + (mode >= state.trial[MODE, activity]))


@inline
def overspend(data: ProblemData, state: ChainState, old: int, new: int) -> int:
    """By how much the budgets would be broken if `new` took the place of `old`."""
    excess = 0
    for budget in range(len(data.budget)):
        excess += max(0, state.spent[budget] + data.spend[new, budget] - data.spend[old, budget] - data.budget[budget])
    return excess


@inline
def set_mode(data: ProblemData, state: ChainState, activity: int, mode: int) -> float:
    """Returns the rise in reduced cost."""
    old = state.trial[MODE, activity]
    state.trial[MODE, activity] = mode
    for budget in range(len(data.budget)):
        state.spent[budget] += data.spend[mode, budget] - data.spend[old, budget]
    return float(state.reduced_cost[mode] - state.reduced_cost[old])


@inline
def count_spending(data: ProblemData, state: ChainState) -> None:
    for budget in range(len(data.budget)):
        state.spent[budget] = 0
        for activity in range(data.size):
            state.spent[budget] += data.spend[state.trial[MODE, activity], budget]


@kernel
def change_mode(data: ProblemData, state: ChainState, activity: int) -> float:
    """Changes one mode, and then others for as long as that mends a budget. Returns the rise in reduced cost."""
    rise = set_mode(data, state, activity, other_mode(data, state, activity))
    for _ in range(REPAIR_TRIES):
        excess = overspend(data, state, 0, 0)
        if excess == 0:
            break
        other = state.flexible[draw(state, len(state.flexible))]
        mode = other_mode(data, state, other)
        if other != activity and overspend(data, state, state.trial[MODE, other], mode) < excess:
            rise += set_mode(data, state, other, mode)
    return rise


@inline
def best_mode_without(data: ProblemData, state: ChainState, activity: int, charge: int) -> int:
    """The mode with the lowest reduced cost that does not incur the charge, or else the present one."""
    best = state.trial[MODE, activity]
    for mode in range(data.first_mode[activity], data.first_mode[activity + 1]):
        is_better = data.incurs[best, charge] or state.reduced_cost[mode] < state.reduced_cost[best]
        if is_better and not data.incurs[mode, charge]:
            best = mode
    return int(best)


@kernel
def free_rental(data: ProblemData, state: ChainState) -> bool:
    """Takes a rental from all that use it after some time, so that it can go back. False if none can do without."""
    charge, time = draw(state, len(data.rate)), state.trial[FINISH, draw(state, data.size)]
    changed = False
    for activity in state.flexible:
        mode = state.trial[MODE, activity]
        if state.trial[FINISH, activity] >= time and data.incurs[mode, charge]:
            set_mode(data, state, activity, best_mode_without(data, state, activity, charge))
            changed |= state.trial[MODE, activity] != mode
    return changed


@kernel
def mutate(data: ProblemData, decoder: Decoder, state: ChainState) -> float:
    """Makes the trial a neighbour of the current solution. Returns the rise in reduced cost."""
    copy_solution(state.trial, state.current)
    count_spending(data, state)
    rise = 0.0
    if chance(state) < FREE_RENTAL and free_rental(data, state):
        return rise  # reduced costs do not see what an early return saves
    if len(state.flexible) and chance(state) < CHANGE_MODE:
        rise = change_mode(data, state, state.flexible[draw(state, len(state.flexible))])
        while chance(state) < ANOTHER_MODE:
            rise += change_mode(data, state, state.flexible[draw(state, len(state.flexible))])
        if chance(state) > SHIFT_AS_WELL:
            return rise
    shift(data, decoder, state, draw(state, data.size))
    while chance(state) < ANOTHER_SHIFT:
        shift(data, decoder, state, draw(state, data.size))
    return rise
