"""Runs CP-SAT on the whole instance, sharing its plans and bounds as it finds them."""

import math
from collections.abc import Callable, Sequence

import numpy as np
from ortools.sat.python import cp_model

from mrcpsp.model import WrongResultError
from mrcpsp.solvers.cpsat import styles
from mrcpsp.solvers.cpsat.activities import ModelTooLargeError, NoCheaperPlanError
from mrcpsp.solvers.cpsat.model import CpModel
from mrcpsp.solvers.cpsat.styles import FIND, RETURNS_FIRST, Style
from mrcpsp.solvers.problem import rules
from mrcpsp.solvers.problem.instance import Instance, Plan
from mrcpsp.solvers.search import effort
from mrcpsp.solvers.search.state import Search

LAG_SECONDS_PER_ACTIVITY, LAG_FROM = 6e-4, 200
LAG_SECONDS_PER_CONSTRAINT, LAG_FROM_CONSTRAINTS = 1.5e-5, 10_000
ALL_LOADS_UP_TO = 200  # activities; above that, only the loads that bind in the work bound


class _Listener(cp_model.CpSolverSolutionCallback):
    def __init__(self, search: Search, on_solution: Callable[[Sequence[int]], None]) -> None:
        super().__init__()
        self._search, self._on_solution = search, on_solution

    def on_solution_callback(self) -> None:
        self._on_solution(list(self.response_proto.solution))
        if self._search.done:
            self.stop_search()


def obstacle(instance: Instance) -> str | None:
    """Why the constraint model cannot be used, if so."""
    return rules.unmet(instance.traits, rules.CP_MODEL)


def _lag(instance: Instance, constraints: int) -> float:
    """About how long a model takes to build, and CP-SAT to notice that its time is up."""
    by_activities = LAG_SECONDS_PER_ACTIVITY * (instance.size - LAG_FROM)
    return max(0, by_activities, LAG_SECONDS_PER_CONSTRAINT * (constraints - LAG_FROM_CONSTRAINTS))


def has_time(search: Search) -> bool:
    """For a model of the whole instance. It has a constraint for each mode and each resource that its activity uses."""
    instance = search.instance
    modes, resources = instance.uses
    users = np.unique(instance.owner[modes] * len(instance.room) + resources) // max(len(instance.room), 1)
    constraints = len(instance.arcs) + int(np.diff(instance.first_mode)[users].sum())
    return search.seconds_left >= 2 * _lag(instance, constraints)


def new_solver(search: Search, seconds: float, style: Style = FIND, workers: int = 1) -> cp_model.CpSolver:
    solver = cp_model.CpSolver()
    parameters = solver.parameters
    _limit(search, solver, seconds)
    parameters.random_seed = search.settings.seed % 2**31
    parameters.catch_sigint_signal = False
    parameters.absolute_gap_limit = 0
    styles.apply(solver, style, workers)
    return solver


def _limit(search: Search, solver: cp_model.CpSolver, seconds: float) -> None:
    if search.settings.repeatable:
        limit_work(solver, search.instance, max(seconds, 0))
    else:
        solver.parameters.max_time_in_seconds = min(solver.parameters.max_time_in_seconds, max(seconds, 0))


def limit_work(solver: cp_model.CpSolver, instance: Instance, seconds: float) -> None:
    parameters = solver.parameters
    parameters.max_deterministic_time = min(parameters.max_deterministic_time, seconds / effort.cp_sat_unit(instance))


def run_solver(
    search: Search, solver: cp_model.CpSolver, model: CpModel, on_solution: Callable[[Sequence[int]], None]
) -> bool:
    """Solves until the search is done at the latest. True if the model was searched to the end."""
    constraints = len(model.model.proto.constraints)
    search.clock.charge(effort.cp_model(constraints))
    _limit(search, solver, search.seconds_left - _lag(search.instance, constraints))
    with search.interruptible(solver.stop_search):
        status = solver.solve(model.model, _Listener(search, on_solution))
    search.clock.charge(solver.deterministic_time * effort.cp_sat_unit(search.instance))
    if status == cp_model.MODEL_INVALID:
        raise WrongResultError(f"CP-SAT refused the model: {model.model.validate()}")
    return status in (cp_model.OPTIMAL, cp_model.INFEASIBLE)


def search_whole(
    search: Search, style: Style, seconds: float = math.inf, workers: int = 1, model_type: type[CpModel] = CpModel
) -> bool:
    """Looks for plans that are cheaper than the best one so far. False if the model is too large, or slow to build."""
    if search.done or not has_time(search):
        return search.done
    cutoff, hint = search.cutoff, search.plan
    loads = search.loads if search.instance.size <= ALL_LOADS_UP_TO or search.work is None else search.work.binding
    try:
        model = model_type(search.instance, search.windows, loads, cutoff, search.give_up_if_done)
    except NoCheaperPlanError:
        search.raise_bound(cutoff)
        return True
    except ModelTooLargeError:
        return False
    _search(search, model, cutoff, hint, style, seconds, workers)
    return True


def _search(
    search: Search, model: CpModel, cutoff: int, hint: Plan | None, style: Style, seconds: float, workers: int
) -> None:
    if hint is None:
        style = FIND if style.search == RETURNS_FIRST else style
    else:
        model.hint(hint)
    if style.search == RETURNS_FIRST or workers > 1:
        model.decide_returns_first()
    if search.done:
        return
    solver = new_solver(search, seconds, style, workers)
    best = cutoff

    def on_solution(solution: Sequence[int]) -> None:
        nonlocal best
        plan = model.plan(solution)
        best = min(best, search.instance.cost_of(plan))
        search.offer(plan)

    def on_bound(bound: float) -> None:
        if math.isfinite(bound):
            search.raise_bound(min(best, round(bound)))
        if search.proven:
            solver.stop_search()

    solver.best_bound_callback = on_bound
    if run_solver(search, solver, model, on_solution):
        search.raise_bound(best)
    else:
        on_bound(solver.best_objective_bound)
