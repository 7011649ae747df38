"""The genetic search. Annealing settles in one valley; a population keeps the best parts of many."""

import math

import numpy as np

from mrcpsp.solvers.annealing import tuning
from mrcpsp.solvers.annealing.annealer import anneal_steps
from mrcpsp.solvers.annealing.chain import MarkovChain
from mrcpsp.solvers.annealing.crossover import Population, breed
from mrcpsp.solvers.annealing.decode import MODE, ORDER
from mrcpsp.solvers.annealing.moves import MISS_COST
from mrcpsp.solvers.jit import compiler
from mrcpsp.solvers.problem.instance import Ints
from mrcpsp.solvers.problem.placement import in_link_order
from mrcpsp.solvers.search import effort
from mrcpsp.solvers.search.batches import Batches
from mrcpsp.solvers.search.initial import promising_modes, reduced_costs
from mrcpsp.solvers.search.state import Search


class _StrictChain(MarkovChain):
    """A miss always costs the most, so that the scores of all members compare."""

    def anneal(self, steps: int, temperature: float) -> None:
        self.state.scores[MISS_COST] = tuning.MISS_COST_RANGE * self.least_miss_cost
        self._take_steps(steps, temperature * self.day_cost)


class Breeder:
    def __init__(self, search: Search, stream: int) -> None:
        self.search, instance = search, search.instance
        self.chain = _StrictChain(instance, reduced_costs(search), search.random(stream), tuning.SMOOTHING)
        self.batches = Batches(search, 1 + tuning.FIRST_BATCH_ACTIVITIES // instance.size)
        flexible = len(self.chain.state.flexible)
        self.children_each = tuning.CHILDREN_PER_ACTIVITY * instance.size + tuning.CHILDREN_PER_FLEXIBLE * flexible
        self.warm_steps = 1 + tuning.WARM_STEPS_PER_FLEXIBLE * flexible
        self.child_seconds = effort.CHILD_STEPS * self.chain.step_seconds

    def run(self, seconds: float) -> bool:
        """With as many members as can settle in the time. False, at once, if those are too few."""
        search = self.search
        seconds = min(seconds, search.seconds_left)
        count = min(int(seconds / self.child_seconds / self.children_each), tuning.MAX_MEMBERS)
        if search.plan is None or count < tuning.LEAST_MEMBERS or not compiler.request():
            return False
        self.breed(count, search.clock.now() + seconds)
        return True

    def breed(self, members: int, until: float) -> None:
        search, chain = self.search, self.chain
        population = self._founded(members, until=(search.clock.now() + until) / 2)
        members, began = len(population.scores), search.clock.now()
        for children in self.batches.sizes():
            breed(chain.data, chain.decoder, chain.state, population, children)
            search.clock.charge(children * self.child_seconds)
            search.offer(chain.best_plan_below(search.cutoff))
            if (left := until - search.clock.now()) <= 0:
                return
            population = _culled(population, members * left / (until - began))

    def _founded(self, members: int, until: float) -> Population:
        """With fewer members if the time runs out: they were counted from an estimate, and the machine may be busy."""
        search, solutions, scores = self.search, [], []
        for member in range(members):
            if member >= tuning.LAST_MEMBERS and (search.done or search.clock.now() > until):
                break
            solutions.append(self._founder())
            scores.append(self.chain.score)
        return Population(np.array(solutions), np.array(scores), np.zeros(search.instance.size, np.int64))

    def _founder(self) -> Ints:
        """From a random list or, where pins, deadlines or budgets make that hopeless, from the best plan."""
        search, chain = self.search, self.chain
        assert search.plan is not None
        modes, starts = search.plan
        self._warm(modes if chain.rng.random() < tuning.BEST_MODES else promising_modes(search), self._random_order())
        if not chain.try_out(*chain.state.current[[MODE, ORDER]]):
            self._warm(modes, in_link_order(search.instance, starts))
        search.clock.charge(effort.placing(search.instance) / 10)
        return chain.justify()[0]

    def _warm(self, modes: Ints, order: Ints) -> None:
        self.chain.move_to(modes, order)
        anneal_steps(self.search, self.batches, self.chain, self.warm_steps, tuning.WARM)

    def _random_order(self) -> Ints:
        """Longest path to the end first, with every duration drawn at random. No draw is 0, so links run forwards."""
        instance = self.search.instance
        paths = self.chain.rng.integers(1, 100 * instance.least(instance.duration) + 2).tolist()
        for activity, arcs in reversed(list(enumerate(instance.arcs_from))):
            paths[activity] += max((paths[arc.after] for arc in arcs), default=0)
        return np.argsort(np.negative(paths), kind="stable")


def _culled(population: Population, count: float) -> Population:
    """Without its worst members, so that it settles in time however slowly it breeds."""
    if len(population.scores) <= (count := max(math.ceil(count), tuning.LAST_MEMBERS)):
        return population
    kept = np.argsort(population.scores, kind="stable")[:count]
    return population._replace(members=population.members[kept], scores=population.scores[kept])
