"""The steps of the genetic search: cross two solutions, tighten the child, and let it replace the nearer parent."""

from typing import NamedTuple

from mrcpsp.solvers.annealing.decode import MODE, ORDER, START, Decoder, backward, order_by_start
from mrcpsp.solvers.annealing.moves import ChainState, chance, copy_solution, draw, mutate
from mrcpsp.solvers.annealing.steps import evaluate
from mrcpsp.solvers.jit.marks import entry, inline, kernel
from mrcpsp.solvers.problem.data import ProblemData
from mrcpsp.solvers.problem.instance import Floats, Ints


class Population(NamedTuple):
    members: Ints  # solutions, each listed by start
    scores: Floats
    place: Ints  # working memory, by activity: where the father lists it


@inline
def cross(data: ProblemData, state: ChainState, father: Ints, mother: Ints, place: Ints) -> None:
    """Cuts the father's list in three. The middle, or both ends, take the mother's order and modes.

    No activity leaves its part, so every link is kept. The child becomes the current solution.
    """
    child, length = state.current, data.size // 4 + draw(state, data.size // 2 + 1)
    low = draw(state, data.size - length + 1)
    takes_middle = chance(state) < 0.5
    copy_solution(child, father)
    for position in range(data.size):
        place[father[ORDER, position]] = position
    early, middle, late = 0, low, low + length
    for activity in mother[ORDER]:
        if (low <= place[activity] < low + length) != takes_middle:
            continue
        child[MODE, activity] = mother[MODE, activity]
        if takes_middle:
            child[ORDER, middle], middle = activity, middle + 1
        elif place[activity] < low:
            child[ORDER, early], early = activity, early + 1
        else:
            child[ORDER, late], late = activity, late + 1


@inline
def distance(one: Ints, other: Ints) -> int:
    total = 0
    for activity in range(one.shape[1]):
        total += abs(one[START, activity] - other[START, activity])
    return total


@kernel
def breed_one(data: ProblemData, decoder: Decoder, state: ChainState, population: Population) -> None:
    members, scores, _ = population
    father, rival, mother = draw(state, len(scores)), draw(state, len(scores)), draw(state, len(scores))
    father = rival if scores[rival] < scores[father] else father
    cross(data, state, members[father], members[mother], population.place)
    mutate(data, decoder, state)
    if evaluate(data, decoder, state) > scores[father] + state.tightening:
        return
    backward(data, decoder, state.trial)
    order_by_start(data, decoder, state.trial)
    score = evaluate(data, decoder, state)
    nearer = father if distance(state.trial, members[father]) <= distance(state.trial, members[mother]) else mother
    if score <= scores[nearer]:
        order_by_start(data, decoder, state.trial)
        copy_solution(members[nearer], state.trial)
        scores[nearer] = score


@entry
def breed(data: ProblemData, decoder: Decoder, state: ChainState, population: Population, children: int) -> None:
    for _ in range(children):
        breed_one(data, decoder, state, population)
