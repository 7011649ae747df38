"""The steps of the annealing: decode a neighbour, tighten it, and accept it by the Metropolis rule."""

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
    mutate,
    overspend,
)
from mrcpsp.solvers.annealing.tuning import (
    REDUCED_COST_SHARE,
)
from mrcpsp.solvers.jit.marks import entry, inline, kernel
from mrcpsp.solvers.problem.data import ProblemData, late_costs, paid_unused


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
def step(data: ProblemData, decoder: Decoder, state: ChainState, temperature: float) -> None:
    allowance = -temperature * math.log(chance(state))
    rise = REDUCED_COST_SHARE * mutate(data, decoder, state) + state.scores[MISS_COST] * overspend(data, state, 0, 0)
    if rise > allowance and state.scores[BEST_COST] < math.inf:
        return  # unlikely to be accepted, so not worth decoding
    limit = state.scores[SCORE] + allowance
    if evaluate(data, decoder, state) > limit + state.tightening:
        return
    backward(data, decoder, state.trial)
    order_by_start(data, decoder, state.trial)
    score = evaluate(data, decoder, state)
    if score <= limit:
        order_by_start(data, decoder, state.trial)
        copy_solution(state.current, state.trial)
        state.scores[SCORE] = score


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
    for _ in range(steps):
        step(data, decoder, state, temperature)
    return feasible
