"""Chooses among equally cheap plans: the earliest finish or, in a re-solve, the fewest moves."""

import numpy as np
from ortools.sat.python import cp_model

from mrcpsp.solvers.cp_model import CpModel
from mrcpsp.solvers.cpsat import new_solver, run_solver
from mrcpsp.solvers.instance import Instance, Plan
from mrcpsp.solvers.placement import left_justified
from mrcpsp.solvers.search import Search

MAX_ACTIVITIES = 400  # above this, building the model takes longer than the time set aside


def rank(instance: Instance, plan: Plan, previous: Plan | None) -> tuple[int, ...]:
    """Lower is better: the cost; the activities moved, and how far; the finish."""
    cost, finish = instance.cost_of(plan), int(instance.finishes(plan).max())
    if previous is None:
        return cost, finish
    known = previous.starts >= 0
    moved = (plan.modes != previous.modes) | (plan.starts != previous.starts)
    return cost, int(moved[known].sum()), int(np.abs(plan.starts - previous.starts)[known].sum()), finish


def can_improve(search: Search, plan: Plan, previous: Plan | None) -> bool:
    instance = search.instance
    if instance.size > MAX_ACTIVITIES:
        return False
    if previous is not None:
        return rank(instance, plan, previous)[1] > 0
    only_the_finish_costs = instance.rate[-1] > 0 and not instance.rate[:-1].any() and not instance.cost.any()
    return not only_the_finish_costs and instance.finishes(plan).max() > search.windows.returns[-1]


def best_equal(search: Search, plan: Plan, previous: Plan | None) -> Plan:
    """The best-ranked plan that CP-SAT finds, before the search's deadline, at no more than this one's cost."""
    instance = search.instance
    model = CpModel(instance, search.windows, search.loads, instance.cost_of(plan) + 1)
    if previous is None:
        model.model.add(model.returns[-1] < int(instance.finishes(plan).max()))
        model.model.minimize(model.returns[-1])
    else:
        model.model.minimize(_disturbance(model, previous))
    model.hint(plan)
    found: list[Plan] = []
    solver = new_solver(search, search.seconds_left)
    search.run(lambda: run_solver(search, solver, model, lambda solution: found.append(model.plan(solution))))
    candidates = [plan, *(left_justified(instance, candidate) for candidate in found[-5:])]
    return min(candidates, key=lambda candidate: rank(instance, candidate, previous))


def _disturbance(model: CpModel, previous: Plan) -> cp_model.LinearExpr:
    """The activities moved, each counting for more than a move by the whole horizon, and how far they move."""
    reach = max(model.instance.horizon, int(previous.starts.max()))
    terms = []
    for activity in np.flatnonzero(previous.starts >= 0).tolist():
        start, old_start, old_mode = model.starts[activity], int(previous.starts[activity]), previous.modes[activity]
        moved, shift = model.model.new_bool_var(""), model.model.new_int_var(0, reach, "")
        model.model.add(shift >= start - old_start)
        model.model.add(shift >= old_start - start)
        model.model.add(shift == 0).only_enforce_if(~moved)
        if old_mode not in model.options[activity]:
            model.model.add(moved == 1)
        elif old_mode in model.chosen:
            model.model.add_bool_or(moved, model.chosen[int(old_mode)])
        terms.append((reach + 1) * moved + shift)
    return cp_model.LinearExpr.sum(terms)
