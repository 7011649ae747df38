"""Anneals the whole activity list on a cooling schedule, and shares the plans that it finds."""

import math
import time

from mrcpsp.solvers.annealing import tuning
from mrcpsp.solvers.annealing.chain import MarkovChain, cooled
from mrcpsp.solvers.jit import compiler
from mrcpsp.solvers.problem.instance import Instance, Plan
from mrcpsp.solvers.problem.placement import in_link_order, serial_plan
from mrcpsp.solvers.problem.room import without_last_falls
from mrcpsp.solvers.search.batches import Batches
from mrcpsp.solvers.search.initial import promising_modes, reduced_costs, urgency
from mrcpsp.solvers.search.state import POLL_SECONDS, Search


def anneal_steps(search: Search, batches: Batches, chain: MarkovChain, steps: int, temperature: float) -> None:
    """So many at one temperature, or fewer if the search is done first."""
    for size in batches.sizes():
        chain.anneal(min(size, steps), temperature)
        search.clock.charge(min(size, steps) * chain.step_seconds)
        if (steps := steps - size) <= 0:
            return


class Annealer:
    chain_type: type[MarkovChain] = MarkovChain

    def __init__(self, search: Search, stream: int = 0, instance: Instance | None = None) -> None:
        instance = instance or search.instance
        self.search = search
        self.chain = self.chain_type(instance, reduced_costs(search), search.random(stream), tuning.SMOOTHING)
        self.batches = Batches(search, 1 + tuning.FIRST_BATCH_ACTIVITIES // instance.size)
        modes = promising_modes(search)
        self.resume_from(search.plan or Plan(modes, urgency(instance, modes)))

    def resume_from(self, plan: Plan) -> None:
        self.chain.move_to(plan.modes, in_link_order(self.search.instance, plan.starts))

    def cool(self, seconds: float = math.inf, steps: float = math.inf) -> None:
        """One run from warm to cold, over the seconds or the steps, whichever end first."""
        seconds = max(min(seconds, self.search.seconds_left), 1e-6)
        instance, clock = self.search.instance, self.search.clock
        began, taken, progress = clock.now(), 0, 0.0
        while instance.size * instance.horizon > tuning.MAX_INTERPRETED and not compiler.request():
            if self.search.done or clock.now() - began > seconds:
                return
            time.sleep(POLL_SECONDS)
        for size in self.batches.sizes():
            size = int(min(size, steps / tuning.LEAST_STAGES + 1))
            self.chain.anneal(size, self._temperature(progress))
            clock.charge((size + 1) * self.chain.step_seconds)
            goes_on = self._share(self.chain.best_plan_below(self.search.cutoff))
            taken += size
            progress = max(taken / steps, (clock.now() - began) / seconds)
            if progress >= 1 or not goes_on:
                break

    def _temperature(self, progress: float) -> float:
        hottest = tuning.HOT * min(1, tuning.FULLY_HOT_SIZE / self.search.instance.size)
        return cooled(max(hottest, tuning.LEAST_COOLING * tuning.COLD), progress)

    def _share(self, plan: Plan | None) -> bool:
        """Returns whether to go on."""
        self.search.offer(plan)
        return True


class FirstPlanAnnealer(Annealer):
    """Looks for a first plan where a capacity falls for good, as if it did not, but with the deadlines that it sets.

    In the real room, work that misses the fall has no place at all, and a near miss scores no better than a far one.
    """

    def __init__(self, search: Search, stream: int) -> None:
        super().__init__(search, stream, without_last_falls(search.instance))

    def _share(self, plan: Plan | None) -> bool:
        if plan is not None:
            self.search.offer(serial_plan(self.search.instance, plan.modes, plan.starts))
            self.chain.forget_best()
        return self.search.plan is None
