"""The steps of the annealing of a booking: the usual moves, and those that change a size or a release."""

import math

from mrcpsp.solvers.annealing.decode import MODE, Decoder, backward, forward, order_by_start
from mrcpsp.solvers.annealing.moves import (
    BEST_COST,
    MISS_COST,
    MISSED,
    SCORE,
    ChainState,
    chance,
    copy_solution,
    count_spending,
    draw,
    mutate,
    overspend,
    set_mode,
)
from mrcpsp.solvers.annealing.steps import score_of
from mrcpsp.solvers.annealing.tuning import REDUCED_COST_SHARE
from mrcpsp.solvers.booking.terms import RELEASE, SIZE, Rentals, find_firsts, put_in_force, rent, set_room
from mrcpsp.solvers.booking.tuning import ANOTHER_SIZE, DELAY, LIFT_RELEASES, LIFT_RETURN, ONLY_ONE
from mrcpsp.solvers.jit.marks import entry, inline, kernel
from mrcpsp.solvers.problem.data import ProblemData, copy_into


@kernel
def evaluate(data: ProblemData, decoder: Decoder, state: ChainState, rentals: Rentals) -> float:
    """Decodes the trial under its terms and keeps it if it is the best so far. Returns its score."""
    put_in_force(decoder, state.trial, rentals)
    missed = forward(data, decoder, state.trial) + max(decoder.returns[-1] - rentals.reach, 0)
    find_firsts(state.trial, rentals)
    return score_of(data, decoder, state, missed, rent(decoder, rentals))


@inline
def best_mode_within(data: ProblemData, state: ChainState, rentals: Rentals, activity: int, rental: int) -> int:
    """The mode with the lowest reduced cost that fits the rental's size, or else the present one."""
    best, least = state.trial[MODE, activity], math.inf
    for mode in range(data.first_mode[activity], data.first_mode[activity + 1]):
        fits = rentals.demand[mode, rental] <= rentals.room[rental, rentals.trial[SIZE, rental]]
        if fits and state.reduced_cost[mode] < least:
            best, least = mode, state.reduced_cost[mode]
    return int(best)


@kernel
def resize(data: ProblemData, state: ChainState, rentals: Rentals, rental: int) -> None:
    """Books more units or fewer, and changes the modes that then no longer fit."""
    size, largest = rentals.trial[SIZE, rental], rentals.largest[rental]
    change = 1 + draw(state, 1 + draw(state, 1 + size // 4))
    size = max(0, min(size + change if draw(state, 2) else size - change, largest))
    rentals.trial[SIZE, rental] = size
    for activity in state.flexible:
        if rentals.demand[state.trial[MODE, activity], rental] > rentals.room[rental, size]:
            set_mode(data, state, activity, best_mode_within(data, state, rentals, activity, rental))
    rentals.trial[SIZE, rental] = max(size, min(1, largest))  # one that is not used costs nothing in any size


@inline
def delay(state: ChainState, rentals: Rentals, rental: int) -> None:
    """Has a rental come later: mostly by a little, and at most by a week or by a quarter of the reach."""
    most = max(7 * rentals.periods_per_day, rentals.reach // 4)
    release = rentals.trial[RELEASE, rental] + 1 + draw(state, 1 + draw(state, 1 + draw(state, most)))
    rentals.trial[RELEASE, rental] = min(release, rentals.reach)


@inline
def neighbour(data: ProblemData, decoder: Decoder, state: ChainState, rentals: Rentals) -> float:
    """Makes the trial one. Returns the rise in reduced cost."""
    count, kind = len(rentals.firsts), chance(state)
    copy_solution(rentals.trial, rentals.current)
    if kind > rentals.resizing + DELAY:
        return mutate(data, decoder, state)
    copy_solution(state.trial, state.current)
    count_spending(data, state)
    if kind < DELAY:
        delay(state, rentals, draw(state, count))
        return 0.0
    resize(data, state, rentals, draw(state, count))
    while chance(state) < ANOTHER_SIZE:
        resize(data, state, rentals, draw(state, count))
    return 0.0


@inline
def lift_releases(state: ChainState, rentals: Rentals) -> None:
    """Lets one rental, or each, come as soon as its work can start."""
    if chance(state) < LIFT_RELEASES:
        only = draw(state, len(rentals.firsts)) if chance(state) < ONLY_ONE else -1
        for rental in range(len(rentals.firsts)):
            if only in (-1, rental):
                rentals.trial[RELEASE, rental] = 0


@inline
def hoped_saving(decoder: Decoder, rentals: Rentals) -> int:
    """What the trial saves if the backward pass brings each rental no sooner than it comes now."""
    as_decoded = rent(decoder, rentals)
    for rental in range(len(rentals.firsts)):
        rentals.firsts[rental] = max(rentals.firsts[rental], rentals.current[RELEASE, rental])
    return as_decoded - rent(decoder, rentals)


@kernel
def step(data: ProblemData, decoder: Decoder, state: ChainState, rentals: Rentals, temperature: float) -> None:
    """The backward pass closes each rental's work up to its return, and where that work then begins is its release."""
    allowance = -temperature * math.log(chance(state))
    rise = REDUCED_COST_SHARE * neighbour(data, decoder, state, rentals)
    if rise + state.scores[MISS_COST] * overspend(data, state, 0, 0) > allowance and state.scores[BEST_COST] < math.inf:
        return
    lift_releases(state, rentals)
    limit = state.scores[SCORE] + allowance
    if evaluate(data, decoder, state, rentals) - hoped_saving(decoder, rentals) > limit + state.tightening:
        return
    if chance(state) < LIFT_RETURN:
        decoder.returns[draw(state, len(rentals.firsts))] = decoder.returns[-1]
    backward(data, decoder, state.trial)
    find_firsts(state.trial, rentals)
    copy_into(rentals.trial[RELEASE], rentals.firsts)
    order_by_start(data, decoder, state.trial)
    score = evaluate(data, decoder, state, rentals)
    if score <= limit:
        order_by_start(data, decoder, state.trial)
        copy_solution(state.current, state.trial)
        copy_solution(rentals.current, rentals.trial)
        state.scores[SCORE] = score


@entry
def anneal(
    data: ProblemData, decoder: Decoder, state: ChainState, rentals: Rentals, steps: int, temperature: float
) -> bool:
    """Returns whether the solution that it started from was feasible."""
    copy_solution(state.trial, state.current)
    copy_solution(rentals.trial, rentals.current)
    count_spending(data, state)
    state.scores[SCORE] = evaluate(data, decoder, state, rentals)
    feasible = bool(state.scores[MISSED] == 0)
    for _ in range(steps):
        step(data, decoder, state, rentals, temperature)
    set_room(decoder, rentals, rentals.largest)
    return feasible
