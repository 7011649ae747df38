"""The default method: the others side by side, sharing their best plan and bound.

One subsolver has CP-SAT try for a proof and raise the bound. Another searches the tree where that pays, and
otherwise improves the plan. Further cores go to more CP-SAT workers and to more improving.
A long project is first searched in its phases, if it has any, and one that is out of reach is left to `large`.
"""

from functools import partial
from typing import NamedTuple

from mrcpsp.solvers.cpsat import solving as cpsat
from mrcpsp.solvers.cpsat.styles import PROPAGATE
from mrcpsp.solvers.jit import compiler
from mrcpsp.solvers.methods import cycles, large
from mrcpsp.solvers.methods.cycles import SMALL
from mrcpsp.solvers.methods.heuristic import LARGE, Improver, head_start, is_out_of_reach
from mrcpsp.solvers.methods.phased import search_in_phases
from mrcpsp.solvers.methods.worker import Turns, Worker
from mrcpsp.solvers.search import effort
from mrcpsp.solvers.search.state import Search, Subsolver
from mrcpsp.solvers.tree.beam import BeamSearch
from mrcpsp.solvers.tree.precedence_tree import PrecedenceTree, obstacle

# `cycles` has the shares of time, and says what "tuned" means.
COLD_TRY_SECONDS, LOADING_SECONDS = 0.15, 0.5  # by judgement, from about how long the compiled code takes to load
COMPILER_POLL_SECONDS = 1  # by judgement
CORES_PER_IMPROVER = 4  # by judgement: the figures are all for two cores
WIDTH_GROWTH, LEAST_WIDTH_GROWTH = 10, 2  # tuned: from one pass of the beam to the next
SHORTEST_PASS_SECONDS = 0.001  # a clock with a coarse tick, as on Windows, shows no time at all for a short pass


class _BeamPolicy(NamedTuple):
    first_width: int
    improving: float  # for each second of a pass, the seconds of improving that follow it
    most_time: float  # the share of the time left that one pass may take


# Tuned. The beam often proves a small project; on a larger one it mostly finds plans.
SMALL_BEAM = _BeamPolicy(first_width=200, improving=0.5, most_time=0.8)
LARGER_BEAM = _BeamPolicy(first_width=20, improving=4, most_time=0.2)


def run(search: Search) -> None:
    if (search.settings.repeatable or not compiler.is_loaded()) and search.instance.size <= SMALL:
        # Many small projects are solved sooner than the compiled code loads.
        search.run(partial(cpsat.search_whole, search, PROPAGATE, COLD_TRY_SECONDS))
    if not search.done and not search_in_phases(search):
        idle = not compiler.is_loaded() and search.settings.cores > 1 and search.instance.size <= LARGE
        meanwhile = [partial(cpsat.search_whole, search, PROPAGATE, LOADING_SECONDS)] if idle else []
        search.run(partial(head_start, search), *meanwhile)
    if not search.done and is_out_of_reach(search):
        large.run(search)
    elif not search.done:
        search.run(*_subsolvers(search))


def _subsolvers(search: Search) -> list[Subsolver]:
    cores = search.settings.cores
    improvers = cores // CORES_PER_IMPROVER if search.instance.size <= LARGE else max(cores - 2, 0)
    prover = Worker(search, 1, max(cores - 1 - improvers, 1))
    proving, exploring = prover.repeat(cycles.proving), _explore(Worker(search, 0), prover)
    if cores == 1:
        return [partial(_take_turns, search, proving, exploring)]
    extra = [Improver(search, stream, with_cp_sat=True).improve for stream in range(2, 2 + improvers)]
    return [partial(_take_turns, search, proving), partial(_take_turns, search, exploring), *extra]


def _take_turns(search: Search, *subsolvers: Turns) -> None:
    """The next turn goes to the subsolver that has had the least time."""
    spent = dict.fromkeys(subsolvers, 0.0)
    while not search.done:
        subsolver, began = min(spent, key=spent.__getitem__), search.clock.now()
        search.clock.charge(effort.BATCH)
        next(subsolver)
        spent[subsolver] += search.clock.now() - began


def _explore(worker: Worker, prover: Worker) -> Turns:
    search = worker.search
    yield from worker.run_once(cycles.before_the_tree)
    while not compiler.request():
        worker.improver.improve(COMPILER_POLL_SECONDS)
        yield
    if not obstacle(search.instance):
        yield from _search_tree(worker, prover)
    yield from worker.repeat(cycles.improving)


def _search_tree(worker: Worker, prover: Worker) -> Turns:
    """Wider and wider passes. On a larger project they go on only while they raise the bound or find plans.

    On a small one, a tree whose bound leads is the likeliest to prove it, so it gets all cores for its widest pass.
    """
    search = worker.search
    beam = BeamSearch(PrecedenceTree(search))
    small = search.instance.size <= SMALL
    policy = SMALL_BEAM if small else LARGER_BEAM
    width = policy.first_width
    while True:
        began, cutoff, bound = search.clock.now(), search.cutoff, search.bound
        beam.run_pass(width)
        seconds = max(search.clock.now() - began, SHORTEST_PASS_SECONDS)
        yield
        if not small and beam.bound < max(search.bound, bound + 1) and beam.cost is None:
            return
        worker.improver.breed(policy.improving * seconds)
        yield
        if small and width > policy.first_width and beam.bound >= search.bound:
            with prover.lending_its_cores() as lent:
                beam.run_pass(beam.max_width, min(1 + lent, search.settings.cores))
            return
        affordable = int(min(width * worker.seconds_left / seconds * policy.most_time, beam.max_width))
        if affordable < LEAST_WIDTH_GROWTH * width:
            return
        settled = small and search.cutoff == cutoff and width > policy.first_width
        width = min(affordable, width * WIDTH_GROWTH ** (2 if settled else 1))
