"""The default method: the others side by side, sharing their best plan and bound."""

from functools import partial

from mrcpsp.solvers import compiler, cpsat, opening
from mrcpsp.solvers.annealing import Annealer
from mrcpsp.solvers.search import Search


def head_start(search: Search) -> None:
    """The work bound, and a short annealing run for a first upper bound."""
    opening.price_work(search)
    while not compiler.request(wait=0.02) and compiler.is_built() and not search.done:
        pass
    if not search.done:
        Annealer(search).cool(seconds=min(0.2, search.seconds_left / 10), steps=3 * search.instance.size**2)


def run(search: Search) -> None:
    search.run(partial(head_start, search))
    search.run(partial(cpsat.search_whole, search, workers=search.settings.cores))
