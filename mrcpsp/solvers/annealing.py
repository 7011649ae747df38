"""Runs the annealing kernel on a cooling schedule, and shares the plans that it finds."""

import math
import time

import numpy as np

from mrcpsp.solvers import compiler
from mrcpsp.solvers.instance import Instance, Ints, Plan
from mrcpsp.solvers.kernels.anneal import BEST_COST, MISS_COST, MODULUS, Walk, anneal
from mrcpsp.solvers.kernels.decode import MODE, ORDER, START, Site
from mrcpsp.solvers.kernels.network import arc_table, network_of
from mrcpsp.solvers.loads import plain_prices
from mrcpsp.solvers.opening import promising_modes, urgency
from mrcpsp.solvers.pace import Pace
from mrcpsp.solvers.placement import in_link_order
from mrcpsp.solvers.search import POLL_SECONDS, Search

# In units of what it costs to keep everything for one more period.
HOT, COLD, TIGHTENING = 0.2, 0.012, 3
MAX_INTERPRETED = 200_000  # activities times periods; above that, one uncompiled step would hold up a stop
FULL_HEAT_SIZE = 300  # a larger project gets too few steps an activity to recover from the full heat


def _site_of(instance: Instance, empty: Ints) -> Site:
    return Site(
        *arc_table(instance.arcs_into),
        *arc_table(instance.arcs_from),
        release=instance.release,
        deadline=instance.deadline,
        due=instance.due,
        pinned=instance.pinned,
        pinned_list=np.flatnonzero(instance.pinned),
        free=np.tile(empty, (instance.horizon + 1, 1)),
        returns=np.zeros_like(instance.rate),
        keys=np.zeros(instance.size, dtype=np.int64),
        sequence=np.zeros(instance.size, dtype=np.int64),
    )


class Annealer:
    def __init__(self, search: Search, stream: int = 0) -> None:
        instance = search.instance
        self.search = search
        self.net = network_of(instance)
        self.site = _site_of(instance, self.net.empty)
        self.pace = Pace(search, 1 + 3000 // instance.size)
        self.period_cost = float(max(instance.rate.sum(), 1))
        current, trial, best = np.zeros((3, 4, instance.size), dtype=np.int64)
        self.least_miss_cost = 2 * self.period_cost + float(instance.cost.max())
        self.walk = Walk(
            current,
            trial,
            best,
            scores=np.array([math.inf, math.inf, 0, self.least_miss_cost]),
            random=np.random.default_rng([search.settings.seed % 2**32, stream]).integers(1, MODULUS, 1),
            spent=np.zeros_like(instance.budget),
            price=search.work.price if search.work else plain_prices(instance, search.loads),
            flexible=np.flatnonzero(np.diff(instance.first_mode) > 1),
            tightening=TIGHTENING * self.period_cost,
        )
        modes = promising_modes(search)
        self.resume_from(search.plan or Plan(modes, urgency(instance, modes)))

    def resume_from(self, plan: Plan) -> None:
        self.walk.current[MODE] = plan.modes
        self.walk.current[ORDER] = in_link_order(self.search.instance, plan.starts)

    def cool(self, seconds: float = math.inf, steps: float = math.inf) -> None:
        """One run from warm to cold, over the seconds or the steps, whichever end first."""
        seconds = max(min(seconds, self.search.seconds_left), 1e-6)
        heat = max(HOT * min(1, FULL_HEAT_SIZE / self.search.instance.size), 2 * COLD)
        began, taken, progress = time.monotonic(), 0, 0.0
        while self.search.instance.size * self.search.instance.horizon > MAX_INTERPRETED and not compiler.request():
            if self.search.done or time.monotonic() - began > seconds:
                return
            time.sleep(POLL_SECONDS)
        for size in self.pace.slices():
            size = int(min(size, steps / 10 + 1))
            feasible = anneal(self.net, self.site, self.walk, size, self.period_cost * heat * (COLD / heat) ** progress)
            self._adapt_miss_cost(feasible)
            if self.walk.scores[BEST_COST] < self.search.cutoff:
                self.search.offer(Plan(self.walk.best[MODE], self.walk.best[START]))
            taken += size
            progress = max(taken / steps, (time.monotonic() - began) / seconds)
            if progress >= 1:
                break

    def _adapt_miss_cost(self, feasible: bool) -> None:
        """Raises it for as long as breaking a deadline or a budget looks like a bargain."""
        cost = self.walk.scores[MISS_COST] * (0.9 if feasible else 1.3)
        self.walk.scores[MISS_COST] = min(max(cost, self.least_miss_cost), 1e6 * self.least_miss_cost)
