"""The five methods. All start from the same first plan and bound, and from the annealing's best plan."""

from collections.abc import Callable
from functools import partial

from mrcpsp.solvers.cpsat import solving as cpsat
from mrcpsp.solvers.cpsat.styles import RELAX
from mrcpsp.solvers.jit import compiler
from mrcpsp.solvers.methods import auto, bnb, visiting
from mrcpsp.solvers.methods.heuristic import FIRST_ROUND_SECONDS, ROUND_GROWTH, Improver, head_start, improve_to_the_end
from mrcpsp.solvers.problem import rules
from mrcpsp.solvers.search.state import Search
from mrcpsp.solvers.tree import precedence_tree

NO_PROOF = "The heuristic cannot prove that a plan is the cheapest, or that none exists."
_ENGINES = {"bnb": ("Branch and bound", rules.PRECEDENCE_TREE), "mip": ("The MIP", rules.TIME_INDEXED_MODEL)}


def run_method(search: Search) -> None:
    """Even when the search is done already, so that a method that cannot take the project says so."""
    had_work = not search.done
    (_with_visits if search.instance.visits else _METHODS[search.settings.method])(search)
    if had_work and not search.proven and search.settings.method in ("heuristic", "bnb") and not compiler.is_built():
        search.add_note("The search code is being compiled, once, so this solve was much slower than later ones.")


def warm_up() -> None:
    """Loads the compiled loops, or sets off their compilation without waiting for it."""
    compiler.request(wait=10)


def _auto(search: Search) -> None:
    if reason := cpsat.obstacle(search.instance):
        search.run(partial(head_start, search))
        _decline(search, "CP-SAT", reason)
    else:
        auto.run(search)


def _heuristic(search: Search) -> None:
    search.run(partial(head_start, search))
    improve_to_the_end(search)
    if not search.proven:
        search.add_note(NO_PROOF)


def _with_visits(search: Search) -> None:
    method, traits = search.settings.method, search.instance.traits
    name, engine = _ENGINES.get(method, ("CP-SAT", rules.CP_MODEL))
    reason = None if method == "heuristic" else rules.unmet(traits, engine)
    visiting.run(search, with_cp_sat=method != "heuristic" and not reason)
    if reason:
        _say_declined(search, name, reason)
    elif method == "heuristic" and not search.proven:
        search.add_note(NO_PROOF)


def _cpsat(search: Search) -> None:
    search.run(partial(head_start, search))
    if reason := cpsat.obstacle(search.instance):
        _decline(search, "CP-SAT", reason)
    else:
        search.run(partial(_search_by_cp_sat, search))
        improve_to_the_end(search)  # CP-SAT is given less than all the time on a large project


def _search_by_cp_sat(search: Search) -> None:
    """Its model shrinks as the plan gets cheaper, so one that is too large is tried again."""
    improver, seconds = None, FIRST_ROUND_SECONDS
    while cpsat.has_time(search) and not cpsat.search_whole(search, RELAX, workers=search.settings.cores):
        improver = improver or Improver(search, 0, with_cp_sat=True, threads=search.settings.cores)
        improver.improve(seconds)
        seconds *= ROUND_GROWTH
        if search.stopped:
            search.add_note("The calendars pause too often for CP-SAT to search all of this project at once.")


def _bnb(search: Search) -> None:
    search.run(partial(head_start, search))
    if reason := precedence_tree.obstacle(search.instance):
        _decline(search, "Branch and bound", reason)
    else:
        search.run(partial(bnb.run, search))


def _mip(search: Search) -> None:
    from mrcpsp.solvers.mip import solving as mip  # no other method needs its library

    search.run(partial(head_start, search))
    if not (reason := mip.obstacle(search)):
        search.run(partial(mip.search_by_mip, search))
        reason = mip.obstacle(search) if search.nodes is None else None  # the time can run out before SCIP starts
    if reason:
        _decline(search, "The MIP", reason)


def _decline(search: Search, method: str, reason: str) -> None:
    improve_to_the_end(search)
    _say_declined(search, method, reason)


def _say_declined(search: Search, method: str, reason: str) -> None:
    search.add_note(f"{method} cannot take this project: {reason}.")
    if search.plan is not None:
        search.add_note("This is the heuristic's plan.")


_METHODS: dict[str, Callable[[Search], None]] = {
    "auto": _auto,
    "cpsat": _cpsat,
    "heuristic": _heuristic,
    "bnb": _bnb,
    "mip": _mip,
}
