"""Anneals a long project by temporal decomposition: as overlapping subproblems, one after another.

In the whole list a step decodes everything, and what it gains in one place is lost in the upset that follows.
A short subproblem is quick to decode, and the gains of all of them add up. Each thread makes passes over its own
part of the project; a part is itself a subproblem.
"""

from concurrent.futures import ThreadPoolExecutor
from itertools import pairwise

from mrcpsp.solvers.annealing.annealer import anneal_steps
from mrcpsp.solvers.annealing.chain import MarkovChain, cooled
from mrcpsp.solvers.annealing.decode import MODE, ORDER
from mrcpsp.solvers.annealing.subproblem import Subproblem
from mrcpsp.solvers.annealing.tuning import (
    HOT,
    LEAST_SHARE,
    MAX_THREADS,
    STEPS_PER_ACTIVITY,
    STRIDE,
    SUBPROBLEM_COLD,
    SUBPROBLEM_SIZE,
    SUBPROBLEM_TRUST,
)
from mrcpsp.solvers.problem.instance import Plan
from mrcpsp.solvers.problem.placement import in_link_order
from mrcpsp.solvers.search import effort
from mrcpsp.solvers.search.batches import Batches
from mrcpsp.solvers.search.initial import reduced_costs
from mrcpsp.solvers.search.state import Search


class _SubChain:
    """A subproblem with a chain of its own, which can hand its solution back."""

    def __init__(self, parent: MarkovChain, subproblem: Subproblem) -> None:
        self.parent, self.subproblem = parent, subproblem
        reduced_cost = subproblem.reduced_costs(parent.state.reduced_cost)
        self.chain = MarkovChain(subproblem.instance, reduced_cost, parent.rng.spawn(1)[0])
        self.chain.value_float()
        self.chain.try_out(*subproblem.present())
        self.first_score = self.chain.score

    def paste(self, temperature: float) -> None:
        """Undone if the parent fares worse than the subproblem promised, as it can behind a pin or a release."""
        parent, chain = self.parent, self.chain
        before = parent.state.current.copy()
        limit = parent.score + max(chain.score - self.first_score, 0) + temperature * chain.day_cost
        if not parent.try_out(*self.subproblem.pasted(chain.state.current, before)) or parent.score > limit:
            parent.try_out(before[MODE], before[ORDER])


class Decomposition:
    def __init__(self, search: Search, stream: int, threads: int) -> None:
        self.search, self.cores = search, threads
        self.threads = max(1, min(threads, MAX_THREADS, search.instance.size // LEAST_SHARE))
        self.whole = MarkovChain(search.instance, SUBPROBLEM_TRUST * reduced_costs(search), search.random(stream))
        self.batches = Batches(search, SUBPROBLEM_SIZE)
        self.began, self.seconds = 0.0, 0.0

    def resume_from(self, plan: Plan) -> bool:
        """False if decoding cannot rebuild the plan within its pins and deadlines."""
        return self.whole.try_out(plan.modes, in_link_order(self.search.instance, plan.starts))

    def cool(self, seconds: float) -> None:
        """One run from warm to cold."""
        search = self.search
        self.began, self.seconds = self.search.clock.now(), max(seconds, 1e-6)
        with ThreadPoolExecutor(self.threads, "mrcpsp-part") as pool:
            while not self._is_over():
                if (threads := min(self.threads, self.cores - search.bounding_cores)) > 1:
                    self._run_parts(pool, threads)
                else:
                    self._run_pass(self.whole)
                search.offer(self.whole.best_plan_below(search.cutoff))

    def _is_over(self) -> bool:
        return self.search.done or self.search.clock.now() >= self.began + self.seconds

    def _temperature(self) -> float:
        return cooled(HOT, (self.search.clock.now() - self.began) / self.seconds, SUBPROBLEM_COLD)

    def _run_parts(self, pool: ThreadPoolExecutor, threads: int) -> None:
        whole = self.whole
        _, late = whole.justify()
        whole.move_to(late[MODE], late[ORDER])
        early, _ = whole.justify()
        cuts = pairwise(self._cuts(threads))
        parts = [_SubChain(whole, Subproblem(whole.instance, early, early, first, end - first)) for first, end in cuts]
        longest_first = sorted((part.chain for part in parts), key=lambda chain: -chain.instance.size)
        list(pool.map(self._run_pass, longest_first))
        for part in parts:
            part.paste(self._temperature())

    def _cuts(self, threads: int) -> list[int]:
        """In new places each time, so that no seam stays. The first and the last part make one thread's share."""
        size = self.search.instance.size
        share = size // threads
        first = int(self.whole.rng.integers(SUBPROBLEM_SIZE // 2, share - SUBPROBLEM_SIZE // 2))
        return [0, *range(first, first + share * threads, share), size]

    def _run_pass(self, chain: MarkovChain) -> None:
        size = chain.instance.size
        for position in range(-int(chain.rng.integers(STRIDE)), max(size - SUBPROBLEM_SIZE + STRIDE, 1), STRIDE):
            if self._is_over():
                return
            part = _SubChain(chain, Subproblem(chain.instance, *chain.justify(), max(position, 0), SUBPROBLEM_SIZE))
            self.search.clock.charge(effort.cutting(chain.instance))
            temperature = self._temperature()
            self._anneal(part.chain, temperature)
            part.paste(temperature)

    def _anneal(self, chain: MarkovChain, temperature: float) -> None:
        anneal_steps(self.search, self.batches, chain, STEPS_PER_ACTIVITY * chain.instance.size, temperature)
