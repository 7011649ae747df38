"""Runs of the shifting, each from a plan and the cheapest hires for it. Where one ends is priced exactly."""

import math
from collections.abc import Callable

import numpy as np

from mrcpsp.solvers.annealing.chain import MarkovChain
from mrcpsp.solvers.annealing.decode import FINISH, MODE, START
from mrcpsp.solvers.problem.instance import Instance, Plan
from mrcpsp.solvers.search import effort
from mrcpsp.solvers.search.batches import Batches
from mrcpsp.solvers.search.state import Search
from mrcpsp.solvers.shifting import tuning
from mrcpsp.solvers.shifting.fleet import Fleet, Supply, fleet_of, visit_supplies
from mrcpsp.solvers.shifting.pushes import Pushes
from mrcpsp.solvers.shifting.steps import Ends, put_work_on, shift

STAGES = 40  # a run passes through at least so many temperatures
STREAMS = 2000  # of random numbers, beyond those of the other engines

Supplies = Callable[[Instance, Plan, np.random.Generator], list[Supply]]


class Shifter:
    def __init__(self, search: Search, stream: int, supplies: Supplies = visit_supplies) -> None:
        self.search, self.instance, self._supplies = search, search.instance, supplies
        self.random = search.random(STREAMS + stream)
        self.chain = MarkovChain(self.instance, np.zeros(len(self.instance.cost)), self.random)
        self.batches = Batches(search, self.instance.size)
        size = self.instance.size
        counts, moved, pushed = (np.zeros(length, dtype=np.int64) for length in (2, size, tuning.MANY_PUSHES + 1))
        self.pushes = Pushes(counts, moved, np.zeros(size, dtype=np.bool_), pushed)
        self.closing_seconds = 0.0  # to price a plan, and to load the next: no run is begun with less time left

    def walk(self, plan: Plan, seconds: float = math.inf) -> tuple[Plan, int]:
        """Many runs, each from the last unless that was much dearer. The search is offered each. Returns the best."""
        search, until = self.search, self.search.clock.now() + min(seconds, self.search.seconds_left)
        best, least = plan, self._priced(plan)
        for _ in range(tuning.RUNS_IN_A_WALK):
            if search.done or (left := until - search.clock.now() - self.closing_seconds / 2) <= 0:
                break
            found, unit = self.run(plan, left)
            search.offer_priced(found, cost := self._priced(found))
            plan = found if cost <= least + tuning.SLACK * unit else plan
            best, least = (found, cost) if cost <= least else (best, least)
        return best, least

    def _priced(self, plan: Plan) -> int:
        clock = self.search.clock
        began, cost = clock.now(), self.instance.cost_of(plan)
        clock.charge(effort.pricing(self.instance))
        self.closing_seconds = 3 * (clock.now() - began)
        return cost

    def run(self, plan: Plan, seconds: float, steps: int | None = None) -> tuple[Plan, float]:
        """And the unit of its temperatures, which is that of one rental: their prices can be far apart."""
        chain, clock, began = self.chain, self.search.clock, self.search.clock.now()
        supplies = self._supplies(self.instance, plan, self.random)
        fleet, ends = self._load(plan, supplies)
        cheapest, dearest, sizes = np.array(
            [(row.cheapest, row.dearest, row.lot_size / row.users) for row in supplies]
        ).T
        unit = float(self.random.choice(cheapest * sizes) + np.mean(cheapest * sizes)) / 2 or 1.0
        hot = self._between(tuning.LEAST_HOT, tuning.HOTTEST)
        light = np.minimum(cheapest * self._between(tuning.LIGHTEST, tuning.HEAVIEST), dearest)
        steps, taken, progress = steps or tuning.STEPS_PER_ACTIVITY * self.instance.size, 0, 0.0
        for size in self.batches.sizes():
            size = min(size, steps // STAGES + 1)
            fleet.weight[:] = light ** (1 - progress) * dearest**progress
            temperature = unit * hot * (tuning.COLD / hot) ** progress
            shift(chain.data, chain.decoder, chain.state, fleet, ends, self.pushes, size, temperature)
            clock.charge(size * effort.shifting_step(self.instance))
            taken += size
            if (progress := max(taken / steps, (clock.now() - began) / seconds)) >= 1:
                break
        return Plan(chain.state.current[MODE].copy(), chain.state.current[START].copy()), unit

    def _between(self, least: float, most: float) -> float:
        return float(least * (most / least) ** self.random.random())

    def _load(self, plan: Plan, supplies: list[Supply]) -> tuple[Fleet, Ends]:
        instance, state, decoder = self.instance, self.chain.state, self.chain.decoder
        finishes, day = instance.finishes(plan), instance.periods_per_day
        reach = min(int(tuning.REACH * finishes.max()) + tuning.REACH_DAYS * day, instance.horizon)
        for solution in (state.current, state.trial):
            solution[MODE], solution[START], solution[FINISH] = plan.modes, plan.starts, finishes
        state.spent[:] = instance.spend[plan.modes].sum(axis=0)
        decoder.free[:] = decoder.room
        fleet = fleet_of(supplies, day, reach)
        put_work_on(self.chain.data, decoder, state.current, fleet)
        charges = np.append(np.flatnonzero(instance.rate[:-1]), len(instance.rate) - 1)
        ending = (finishes[:, None] * instance.incurs[plan.modes][:, charges]).T
        finishing = np.array([np.bincount(times, minlength=reach + 1) for times in ending])
        return fleet, Ends(charges, finishing, ending.max(axis=1))
