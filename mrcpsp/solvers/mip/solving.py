"""Runs SCIP on the time-indexed model, and says when it cannot."""

import math

from ortools.linear_solver import linear_solver_pb2 as proto
from ortools.linear_solver import pywraplp

from mrcpsp.solvers.mip.model import TimeIndexedModel
from mrcpsp.solvers.problem import rules
from mrcpsp.solvers.search import effort
from mrcpsp.solvers.search.state import Search, SearchDoneError

MAX_ENTRIES = 1_000_000  # SCIP does not look at the clock while it reads and presolves more than this
SECONDS_PER_ENTRY = 3e-6  # what building, loading and freeing the model take
MAX_QUANTITY = 100_000  # above this, SCIP's tolerance of a millionth could let a plan overrun a limit
MAX_COST = 10**8
BOUND_TOLERANCE = 1e-9
FIRST_ROUND_SECONDS, MAX_ROUND_SECONDS = 2, 1e9


def obstacle(search: Search) -> str | None:
    """Why the model cannot be solved, if so. Its size depends on the best plan so far."""
    if reason := rules.unmet(search.instance.traits, rules.TIME_INDEXED_MODEL):
        return reason
    instance, entries = search.instance, TimeIndexedModel(search).entries
    if entries > MAX_ENTRIES:
        return f"its model would have {entries:,} entries, and the limit is {MAX_ENTRIES:,}"
    quantity = max(instance.capacity.max(initial=0), instance.budget.max(initial=0), instance.horizon)
    if quantity > MAX_QUANTITY or search.cutoff > MAX_COST:
        return "its numbers have too many digits for a MIP solver to be exact"
    if entries * SECONDS_PER_ENTRY > search.seconds_left and not search.proven:
        return "the time limit is too short to build its model"
    return None


def search_by_mip(search: Search) -> None:
    """In rounds of growing length, as SCIP tells of its plans and bound only when it returns."""
    seconds = FIRST_ROUND_SECONDS
    while not search.done:
        is_last = search.seconds_left < 3 * seconds
        if not _solve(search, TimeIndexedModel(search), math.inf if is_last else seconds) or is_last:
            return
        seconds *= 4


def _solve(search: Search, model: TimeIndexedModel, seconds: float) -> bool:
    """True if it only ran out of its seconds."""
    solver = pywraplp.Solver.CreateSolver("SCIP")
    try:
        solver.LoadModelFromProto(model.build())
    except SearchDoneError:
        return False
    seconds = min(seconds, search.seconds_left - model.entries * SECONDS_PER_ENTRY / 3)
    if search.done or seconds <= 0:
        return False
    limits = _work_limits(model, seconds) if search.settings.repeatable else ""
    if not limits:
        solver.SetTimeLimit(math.ceil(1000 * seconds))
    solver.SetSolverSpecificParametersAsString(
        f"{limits}misc/catchctrlc = FALSE\nrandomization/randomseedshift = {search.settings.seed % 2**31}\n"
        "presolving/maxrounds = 2\npropagating/probing/maxprerounds = 0\nseparating/maxroundsroot = 5\n"
    )
    parameters = pywraplp.MPSolverParameters()
    parameters.SetDoubleParam(parameters.RELATIVE_MIP_GAP, 0)
    with search.interruptible(solver.InterruptSolve):
        status = solver.Solve(parameters)
    search.count_nodes(max(solver.nodes(), 0))
    search.clock.charge(
        model.entries * SECONDS_PER_ENTRY + max(solver.iterations(), 1) * effort.mip_pivot(model.entries)
    )
    if status == solver.INFEASIBLE:
        search.raise_bound(model.cutoff)
    if status in (solver.OPTIMAL, solver.FEASIBLE):
        answer = proto.MPSolutionResponse()
        solver.FillSolutionResponseProto(answer)
        search.offer(model.plan(answer.variable_value))
        bound = answer.best_objective_bound
        search.raise_bound(min(search.cutoff, math.ceil(bound - 1e-4 - BOUND_TOLERANCE * abs(bound))))
    return status in (solver.FEASIBLE, solver.NOT_SOLVED)


def _work_limits(model: TimeIndexedModel, seconds: float) -> str:
    """SCIP has no limit on its work as a whole, so the nodes are limited, and the pivots of each LP.

    It branches on pseudo-costs alone, as it counts none of the pivots of strong branching.
    """
    seconds = min(seconds, MAX_ROUND_SECONDS)
    nodes = math.ceil(seconds / effort.mip_node(model.entries))
    pivots = min(math.ceil(seconds / effort.mip_pivot(model.entries)), 2**31 - 1)
    limits = f"limits/totalnodes = {nodes}\nlp/rootiterlim = {pivots}\nlp/iterlim = {pivots}\n"
    return f"{limits}branching/pscost/priority = 100000\n"
