"""The default method: the others side by side, sharing their best plan and bound.

One lane has CP-SAT try for a proof and raise the bound. Another searches the tree where that pays, and
otherwise improves the plan. Further cores go to CP-SAT's own portfolio and to more improving.
"""

import time
from collections.abc import Iterator
from functools import partial

from mrcpsp.solvers import compiler, cpsat
from mrcpsp.solvers.cpsat import PROPAGATE, RAISE_BOUND, RELAX
from mrcpsp.solvers.heuristic import Improver, head_start
from mrcpsp.solvers.layered import Layered
from mrcpsp.solvers.search import Lane, Search
from mrcpsp.solvers.tree import PrecedenceTree, Rules, obstacle

SMALL = 45  # activities: a proof is likely, by CP-SAT or by the tree
LARGE = 400  # CP-SAT on the whole project seldom helps
HUGE = 1500  # and here it takes gigabytes, so it runs only for want of any plan
COLD_TRY_SECONDS, LOADING_SECONDS = 0.15, 0.5
LONGEST_CYCLE = 20.0  # seconds; the first cycle, that is: later ones grow
NEAR_PERIODS = 3  # a gap of so many periods' delay may still be closed
FIRST_WIDTH, WIDTH_GROWTH = 200, 10


def run(search: Search) -> None:
    if not compiler.is_loaded() and search.instance.size <= SMALL:
        # Many small projects are solved sooner than the compiled code loads.
        search.run(partial(cpsat.search_whole, search, COLD_TRY_SECONDS))
    if not search.done:
        idle = not compiler.is_loaded() and search.settings.cores > 1 and search.instance.size <= LARGE
        meanwhile = [partial(cpsat.search_whole, search, LOADING_SECONDS)] if idle else []
        search.run(partial(head_start, search), *meanwhile)
    if not search.done:
        search.run(*_lanes(search))


def _lanes(search: Search) -> list[Lane]:
    cores = search.settings.cores
    if cores == 1:
        return [partial(_take_turns, search)]
    improvers = cores // 4 if search.instance.size <= LARGE else cores - 2
    extra = [Improver(search, 2 + lane, with_cp_sat=True).improve for lane in range(improvers)]
    return [partial(_prove, search, cores - 1 - improvers), partial(_explore, search), *extra]


def _prove(search: Search, workers: int) -> None:
    improver, seconds = None, LONGEST_CYCLE
    while not search.done:
        cycle = min(seconds, search.seconds_left)
        for style, share in _cycle(search):
            if search.done:
                return
            if style is None:
                improver = improver or Improver(search, 1, with_cp_sat=True)
                improver.improve(share * cycle)
            else:
                cpsat.search_whole(search, share * cycle, style, workers)
        seconds *= 3


def _cycle(search: Search) -> Iterator[tuple[str | None, float]]:
    """CP-SAT's styles of search, or None for improving, each with its share of the time. Decided as it goes."""
    size = search.instance.size
    if search.plan is None:
        yield PROPAGATE, 0.3
    if size > LARGE:
        yield (PROPAGATE if size <= HUGE and _is_near(search) else None), 0.3
        yield None, 1
    elif size <= SMALL:
        yield from [(PROPAGATE, 0.06), (RELAX, 0.08), (PROPAGATE, 0.5), (RAISE_BOUND, 0.36)]
    else:
        yield from [(PROPAGATE, 0.06), (RELAX, 0.1)]
        yield (PROPAGATE if _is_near(search) else None), 0.2
        bound = search.bound
        yield RAISE_BOUND, 0.12
        if _is_near(search):
            yield RELAX, 0.52
        else:
            yield (RAISE_BOUND if search.bound - bound > (search.cutoff - bound) / 10 else None), 0.25
            yield None, 0.27


def _is_near(search: Search) -> bool:
    return bool(search.cutoff - search.bound <= max(NEAR_PERIODS * search.instance.rate.sum(), search.cutoff / 100))


def _explore(search: Search) -> None:
    improver = Improver(search, 0, with_cp_sat=True)
    while not compiler.request() and not search.done:
        improver.improve(1)
    if not obstacle(search.instance) and not search.done:
        _search_tree(search, improver)
    improver.improve()


def _search_tree(search: Search, improver: Improver) -> None:
    """Wider and wider passes. On a larger project they go on only while they raise the bound or find plans."""
    layered = Layered(PrecedenceTree(search, Rules()))
    small = search.instance.size <= SMALL
    width = FIRST_WIDTH if small else FIRST_WIDTH // 10
    while not search.done:
        began, cutoff = time.monotonic(), search.cutoff
        layered.sweep(width)
        seconds = time.monotonic() - began
        if not small and layered.bound < search.bound and layered.cost is None:
            return
        improver.improve(seconds / 2 if small else 4 * seconds)
        affordable = min(int(width * search.seconds_left / seconds * (0.8 if small else 0.2)), layered.max_width)
        if affordable < 2 * width:
            return
        settled = small and search.cutoff == cutoff and width > FIRST_WIDTH
        width = min(affordable, width * WIDTH_GROWTH ** (2 if settled else 1))


def _take_turns(search: Search) -> None:
    """Both lanes on one core, in turns of growing length."""
    improver, seconds, width = Improver(search, 0, with_cp_sat=True), 0.25, FIRST_WIDTH
    small = search.instance.size <= SMALL and not obstacle(search.instance)
    layered = Layered(PrecedenceTree(search, Rules())) if small else None
    while not search.done:
        for style in (PROPAGATE, RAISE_BOUND) if search.instance.size <= LARGE or search.plan is None else ():
            cpsat.search_whole(search, seconds, style)
        if layered and compiler.request():
            layered.sweep(min(WIDTH_GROWTH * width, layered.max_width))
        improver.improve(seconds if small else 3 * seconds)
        seconds, width = 3 * seconds, 4 * width
