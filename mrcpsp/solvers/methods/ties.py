"""Chooses among equally cheap plans: the earliest finish or, in a re-solve, the fewest moves."""

from dataclasses import replace

import numpy as np
from ortools.sat.python import cp_model

from mrcpsp.model.traits import Trait
from mrcpsp.solvers.cpsat.activities import ModelTooLargeError, NoCheaperPlanError
from mrcpsp.solvers.cpsat.model import CpModel
from mrcpsp.solvers.cpsat.neighbourhoods import ending_near
from mrcpsp.solvers.cpsat.solving import has_time, limit_work, new_solver, obstacle, run_solver
from mrcpsp.solvers.methods.heuristic import head_start, improve_to_the_end
from mrcpsp.solvers.problem.instance import NEVER, UNPLANNED, Instance, Plan
from mrcpsp.solvers.problem.placement import left_justified
from mrcpsp.solvers.search.initial import add_path_bound
from mrcpsp.solvers.search.state import Search, SearchDoneError

ANNEALED_FROM = 100  # activities
MAX_ACTIVITIES = 400  # above this, building the CP-SAT model takes longer than the time set aside
MAX_REDRAWN = 100  # by judgement: a larger plan is seldom found again in a moment


def rank(instance: Instance, plan: Plan, previous: Plan | None) -> tuple[int, ...]:
    """Lower is better: the cost; the activities moved, and how far; the finish."""
    cost, finish = instance.cost_of(plan), int(instance.finishes(plan).max())
    if previous is None:
        return cost, finish
    known = previous.starts != UNPLANNED
    moved = (plan.modes != previous.modes) | (plan.starts != previous.starts)
    return cost, int(moved[known].sum()), int(np.abs(plan.starts - previous.starts)[known].sum()), finish


def best_equal(search: Search, plan: Plan, previous: Plan | None, deadline: float) -> Plan:
    """The best-ranked plan that is found by the deadline, at no more than this one's cost."""
    instance = search.instance
    exact = Search(instance, search.settings, deadline)
    if exact.stopped or not _can_improve(search, plan, previous):
        return plan
    exact.windows, exact.loads = search.windows, search.loads
    found = []
    if previous is None and instance.size > ANNEALED_FROM and not instance.visits:
        halfway = (search.clock.now() + deadline) / 2 if instance.size <= MAX_ACTIVITIES else deadline
        found.append(_shortened(search, plan, halfway))
    if instance.size <= MAX_ACTIVITIES and not obstacle(instance):
        found += by_cp_sat(exact, found[0] if found else plan, previous)
    candidates = [plan, *(left_justified(instance, candidate) for candidate in found)]
    return min(candidates, key=lambda candidate: rank(instance, candidate, previous))


def _can_improve(search: Search, plan: Plan, previous: Plan | None) -> bool:
    instance = search.instance
    if previous is not None:
        return rank(instance, plan, previous)[1] > 0
    only_the_finish_costs = instance.rate[-1] > 0 and not instance.rate[:-1].any() and not instance.cost.any()
    every_period_costs = Trait.FULL_RATE in instance.traits
    return (
        not (only_the_finish_costs and every_period_costs)
        and instance.finishes(plan).max() > search.windows.returns[-1]
    )


def _shortened(search: Search, plan: Plan, deadline: float) -> Plan:
    """Anneals for the finish alone, among the modes that cost no more, with no rental back any later."""
    instance = search.instance
    kept = np.flatnonzero(instance.cost <= instance.cost[plan.modes][instance.owner])
    part = instance.with_modes(kept)
    last_return = np.maximum(instance.returns(plan), instance.due)
    timed = replace(
        part,
        traits=part.traits - {Trait.NO_DEADLINES},
        cost=np.zeros_like(part.cost),
        deadline=np.minimum(part.deadline, np.where(part.incurs, last_return, NEVER).min(axis=1)),
        rate=(np.arange(len(part.rate)) == len(part.rate) - 1).astype(np.int64),
        run=np.ones_like(part.run),
        clock_of=np.zeros_like(part.clock_of),
        due_reading=part.due,
    )
    race = Search(timed, search.settings, deadline)
    race.offer(Plan(np.searchsorted(kept, plan.modes), plan.starts))
    add_path_bound(race)
    race.run(lambda: head_start(race))
    improve_to_the_end(race)
    assert race.plan is not None
    return Plan(kept[race.plan.modes], race.plan.starts)


def by_cp_sat(search: Search, plan: Plan, previous: Plan | None, model_type: type[CpModel] = CpModel) -> list[Plan]:
    """The last few plans that it finds: left-justifying can change which of them moves least."""
    instance = search.instance
    if not has_time(search):
        return []
    cutoff = instance.cost_of(plan) + 1
    try:
        model = model_type(ending_near(instance, plan), search.windows, search.loads, cutoff, search.give_up_if_done)
    except (ModelTooLargeError, SearchDoneError):
        return []
    if previous is None:
        model.model.add(model.returns[-1] < int(instance.finishes(plan).max()))
        model.model.minimize(model.returns[-1])
    else:
        model.model.minimize(_disturbance(model, previous))
    model.hint(plan)
    found: list[Plan] = []
    solver = new_solver(search, search.seconds_left)
    search.run(lambda: run_solver(search, solver, model, lambda solution: found.append(model.plan(solution))))
    return found[-5:]


def redrawn(
    search: Search,
    plan: Plan,
    previous: Plan | None,
    seconds: float,
    deadline: float,
    model_type: type[CpModel] = CpModel,
) -> Plan:
    """A plan that ranks as well, from a search that is told only that rank, so that every run ends with the same one.

    If that takes more than so many seconds of work, the plan stays.
    """
    instance, draw = search.instance, Search(search.instance, search.settings, deadline)
    has_stayed = previous is not None and all(map(np.array_equal, plan, previous))
    if draw.stopped or has_stayed or instance.size > MAX_REDRAWN or obstacle(instance) or not has_time(draw):
        return plan
    draw.windows, draw.loads = search.windows, search.loads
    try:
        model = _as_good_as(draw, plan, previous, model_type)
    except (NoCheaperPlanError, ModelTooLargeError, SearchDoneError):  # a plan carried over can lie past the horizon
        return plan
    found: list[Plan] = []
    solver = new_solver(draw, draw.seconds_left)
    limit_work(solver, instance, seconds)
    draw.run(lambda: run_solver(draw, solver, model, lambda solution: found.append(model.plan(solution))))
    return found[-1] if found else plan


def _as_good_as(search: Search, plan: Plan, previous: Plan | None, model_type: type[CpModel]) -> CpModel:
    instance = search.instance
    cost, *moves, finish = rank(instance, plan, previous)
    if previous is None:
        instance = replace(instance, deadline=np.minimum(instance.deadline, finish))
    model = model_type(instance, search.windows, search.loads, cost + 1, search.give_up_if_done)
    model.decide_returns_first()
    if previous is None:
        model.model.minimize(0)
    else:
        moved, distance = moves
        model.model.add(_disturbance(model, previous) <= (_reach(instance, previous) + 1) * moved + distance)
        model.model.minimize(model.returns[-1])
    return model


def _reach(instance: Instance, previous: Plan) -> int:
    """No activity moves further."""
    starts = previous.starts[previous.starts != UNPLANNED]
    return max(instance.horizon, int(previous.starts.max())) - int(starts.min(initial=0))


def _disturbance(model: CpModel, previous: Plan) -> cp_model.LinearExpr:
    """The activities moved, each counting for more than a move by the whole horizon, and how far they move."""
    known = np.flatnonzero(previous.starts != UNPLANNED)
    reach = _reach(model.instance, previous)
    terms = []
    for activity in known.tolist():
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
