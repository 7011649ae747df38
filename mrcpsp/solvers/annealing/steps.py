"""The steps of the annealing: decode a neighbour, tighten it, and accept it by the Metropolis rule."""

import math

from mrcpsp.solvers.annealing.decode import FINISH, MODE, Decoder, backward, forward, order_by_start
from mrcpsp.solvers.annealing.moves import (
    BEST_COST,
    FLOAT_WORTH,
    MISS_COST,
    MISSED,
    SCORE,
    ChainState,
    chance,
    copy_solution,
    count_spending,
    mutate,
    overspend,
)
from mrcpsp.solvers.annealing.tuning import REDUCED_COST_SHARE
from mrcpsp.solvers.jit.marks import entry, inline, kernel
from mrcpsp.solvers.problem.data import ProblemData, copy_into, late_costs, paid_unused
from mrcpsp.solvers.problem.instance import Ints


@kernel
def evaluate(data: ProblemData, decoder: Decoder, state: ChainState) -> float:
    """Decodes the trial and keeps it if it is the best so far. Returns its score."""
    return score_of(data, decoder, state, forward(data, decoder, state.trial), 0)


@inline
def score_of(data: ProblemData, decoder: Decoder, state: ChainState, missed: int, rent: int) -> float:
    """Of the decoded trial."""
    missed += overspend(data, state, 0, 0)
    cost, reduced_cost = rent + late_costs(data, decoder.returns), 0.0
    for mode in state.trial[MODE]:
        cost += data.cost[mode]
        reduced_cost += state.reduced_cost[mode]
    if missed == 0 and cost < state.scores[BEST_COST]:
        state.scores[BEST_COST] = cost
        copy_solution(state.best, state.trial)
    state.scores[MISSED] = missed
    smoothed = cost - state.smoothing * paid_unused(data, decoder.returns)
    return float(
        (1 - REDUCED_COST_SHARE) * smoothed + REDUCED_COST_SHARE * reduced_cost + state.scores[MISS_COST] * missed
    )


@kernel
def float_worth(data: ProblemData, state: ChainState, early: Ints, late: Ints, sooner: int) -> float:
    """From the finishes of two passes, of which the early one ends so much `sooner`. Long work counts for more."""
    worth, weights = 0.0, 0.0
    for activity in range(data.size):
        free = max(late[activity] - sooner - early[activity], 0)
        weight = state.half_float / 2 + data.duration[state.trial[MODE, activity]]
        worth += weight * free / (free + state.half_float)
        weights += weight
    return state.float_price * worth / weights


@kernel
def step(data: ProblemData, decoder: Decoder, state: ChainState, temperature: float) -> None:
    allowance = -temperature * math.log(chance(state))
    rise = REDUCED_COST_SHARE * mutate(data, decoder, state) + state.scores[MISS_COST] * overspend(data, state, 0, 0)
    if rise > allowance and state.scores[BEST_COST] < math.inf:
        return  # unlikely to be accepted, so not worth decoding
    limit = state.scores[SCORE] + allowance
    if evaluate(data, decoder, state) > limit + state.tightening:
        return
    backward(data, decoder, state.trial)
    copy_into(state.late, state.trial[FINISH])
    order_by_start(data, decoder, state.trial)
    finish, worth = decoder.returns[-1], 0.0
    score = evaluate(data, decoder, state)
    if state.float_price:
        worth = float_worth(data, state, state.trial[FINISH], state.late, finish - decoder.returns[-1])
    if score - worth <= limit - state.scores[FLOAT_WORTH]:
        order_by_start(data, decoder, state.trial)
        copy_solution(state.current, state.trial)
        state.scores[SCORE], state.scores[FLOAT_WORTH] = score, worth


@inline
def score_current(data: ProblemData, decoder: Decoder, state: ChainState) -> None:
    """Leaves its schedule in the trial."""
    copy_solution(state.trial, state.current)
    count_spending(data, state)
    state.scores[SCORE] = evaluate(data, decoder, state)


@entry
def justify(data: ProblemData, decoder: Decoder, state: ChainState) -> None:
    """Decodes the current solution, and makes the trial its latest twin."""
    score_current(data, decoder, state)
    order_by_start(data, decoder, state.trial)
    copy_solution(state.current, state.trial)
    backward(data, decoder, state.trial)
    order_by_start(data, decoder, state.trial)


@entry
def anneal(data: ProblemData, decoder: Decoder, state: ChainState, steps: int, temperature: float) -> bool:
    """Returns whether the solution that it started from was feasible."""
    score_current(data, decoder, state)
    feasible = bool(state.scores[MISSED] == 0)
    if steps and state.float_price:
        copy_into(state.current[FINISH], state.trial[FINISH])
        backward(data, decoder, state.trial)
        state.scores[FLOAT_WORTH] = float_worth(data, state, state.current[FINISH], state.trial[FINISH], 0)
    for _ in range(steps):
        step(data, decoder, state, temperature)
    return feasible
