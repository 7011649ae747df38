"""Neighbourhood search: frees part of the best plan, and lets CP-SAT look for a cheaper one nearby."""

import math
from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np

from mrcpsp.model.resource_flow import ResourceFlow
from mrcpsp.solvers.bounds.loads import loads_of
from mrcpsp.solvers.bounds.steady_view import steady_view
from mrcpsp.solvers.cpsat.activities import ModelTooLargeError, NoCheaperPlanError
from mrcpsp.solvers.cpsat.model import CpModel
from mrcpsp.solvers.cpsat.solving import new_solver, run_solver
from mrcpsp.solvers.problem.instance import Flags, Floats, Instance, Plan
from mrcpsp.solvers.problem.windows import windows_of
from mrcpsp.solvers.search import effort
from mrcpsp.solvers.search.state import Search

STEP_SECONDS = 0.15
FIRST_SIZE = 12
LATER_SHARE, LATER_DAYS = 0.25, 14  # by judgement: how much later than a plan one near it can end


class Neighbourhoods:
    """Each kind of neighbourhood grows while CP-SAT exhausts it in time, and shrinks when it does not."""

    def __init__(self, search: Search, stream: int = 0, model_type: type[CpModel] = CpModel) -> None:
        self.search, self.model_type = search, model_type
        self.instance = search.instance
        self.random = search.random(stream)
        kinds = (self._close_in_time, self._anywhere, self._modes_only)
        self.sizes: dict[Callable[[Plan, int], tuple[Flags, Flags]], float] = dict.fromkeys(kinds, FIRST_SIZE)

    def improve(self, seconds: float) -> None:
        until = self.search.clock.now() + seconds
        while not self.search.done and self.search.plan is not None and self.search.clock.now() < until:
            kind = list(self.sizes)[self.random.integers(len(self.sizes))]
            plan = self.search.plan
            exhausted = self._solve(plan, *kind(plan, round(self.sizes[kind])))
            self.sizes[kind] = min(max(self.sizes[kind] * (1.15 if exhausted else 0.85), 4), self.instance.size)

    def _lowest(self, scores: Floats, count: int) -> Flags:
        chosen = np.zeros(self.instance.size, dtype=np.bool_)
        chosen[np.argsort(scores, kind="stable")[:count]] = True
        return chosen

    def _close_in_time(self, plan: Plan, size: int) -> tuple[Flags, Flags]:
        """Like the other kinds: which activities may change mode, and which may change their order."""
        middles = plan.starts + self.instance.duration[plan.modes] * self.random.random(self.instance.size)
        free = self._lowest(np.abs(middles - self.random.uniform(0, middles.max())), size)
        return free, free

    def _anywhere(self, plan: Plan, size: int) -> tuple[Flags, Flags]:
        free = self._lowest(self.random.random(self.instance.size), size)
        return free, free

    def _modes_only(self, plan: Plan, size: int) -> tuple[Flags, Flags]:
        return self._anywhere(plan, size)[0], np.zeros(self.instance.size, dtype=np.bool_)

    def _solve(self, plan: Plan, any_mode: Flags, any_order: Flags) -> bool:
        allowed = any_mode[self.instance.owner]
        allowed[plan.modes] = True
        kept = np.flatnonzero(allowed)
        part = ending_near(self.instance, plan).with_modes(kept)
        windows = windows_of(part)
        self.search.clock.charge(effort.setting_up(part))
        loads = loads_of(steady_view(part, windows))
        try:
            model = self.model_type(part, windows, loads, self.search.cutoff, self.search.give_up_if_done)
        except NoCheaperPlanError:
            return True
        except ModelTooLargeError:
            return False
        for before, after in _handovers(self.instance, plan, ~any_order):
            model.model.add(model.starts[after] >= model.finishes[before])
        model.hint(Plan(np.searchsorted(kept, plan.modes), plan.starts))

        def on_solution(solution: Sequence[int]) -> None:
            modes, starts = model.plan(solution)
            self.search.offer(Plan(kept[modes], starts))

        solver = new_solver(self.search, STEP_SECONDS)
        solver.parameters.random_seed = int(self.random.integers(2**31))
        return run_solver(self.search, solver, model, on_solution)


def ending_near(instance: Instance, plan: Plan) -> Instance:
    """For a search that proves nothing. The model has switches for the pauses, so they are cut off behind the plan."""
    if not instance.pauses:
        return instance
    end = int((1 + LATER_SHARE) * instance.finishes(plan).max()) + LATER_DAYS * instance.periods_per_day
    return replace(instance, deadline=np.minimum(instance.deadline, end))


def _handovers(instance: Instance, plan: Plan, among: Flags) -> set[tuple[int, int]]:
    """Pairs of activities of which the first hands units of a resource to the second, latest finish first."""
    by_start = np.argsort(plan.starts, kind="stable")
    users = by_start[among[by_start]]
    activities, starts, finishes = users.tolist(), plan.starts[users].tolist(), instance.finishes(plan)[users].tolist()
    pairs: set[tuple[int, int]] = set()
    demand = instance.demand[plan.modes[users]]
    for demands, capacity in zip(demand.T.tolist(), instance.capacity.tolist(), strict=True):
        flow: ResourceFlow[int, int] = ResourceFlow(capacity, rank_of_unused=math.inf)
        for turn, units in enumerate(demands):
            if units:
                pairs.update((activities[giver], activities[turn]) for giver in flow.take(units, starts[turn]))
                flow.lend(units, turn, finishes[turn], rank=-finishes[turn])
    return pairs
