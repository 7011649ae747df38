"""Shares the cores and the time between the bound, CP-SAT and the annealing."""

from functools import partial

from mrcpsp.solvers.booking import tuning
from mrcpsp.solvers.booking.annealer import BookingAnnealer
from mrcpsp.solvers.booking.bound import RentBound
from mrcpsp.solvers.booking.boxes.search import add_box_bound
from mrcpsp.solvers.booking.floors import Floor
from mrcpsp.solvers.booking.large import improve_in_pieces
from mrcpsp.solvers.booking.model import BookingModel
from mrcpsp.solvers.booking.race import Race, Runner
from mrcpsp.solvers.cpsat.solving import search_whole
from mrcpsp.solvers.cpsat.styles import PROPAGATE, STYLES
from mrcpsp.solvers.jit import compiler
from mrcpsp.solvers.methods.auto import LOADING_SECONDS
from mrcpsp.solvers.methods.cycles import SMALL
from mrcpsp.solvers.methods.heuristic import anneal_briefly, is_decomposed
from mrcpsp.solvers.problem.instance import Plan
from mrcpsp.solvers.search import initial
from mrcpsp.solvers.search.state import Search, Subsolver


def run(search: Search, floors: list[Floor]) -> list[Plan]:
    """Returns the best plan of each length."""
    bound, cores = RentBound(search, floors), search.settings.cores
    is_idle = not compiler.is_loaded() and cores > 1 and search.instance.size <= SMALL
    meanwhile = [partial(search_whole, search, PROPAGATE, LOADING_SECONDS, model_type=BookingModel)] if is_idle else []
    search.run(partial(_head_start, search, bound), *meanwhile)

    refine = partial(bound.refine, min(tuning.REFINING_SHARE * search.seconds_left, initial.LP_SECONDS))
    race, workers = Race(search), min(max(cores // 2, 1), len(STYLES))
    prove = partial(_prove, race, floors, workers)
    if is_decomposed(search):
        search.run(refine)
        search.run(partial(improve_in_pieces, search))
    elif cores == 1:
        search.run(refine)
        search.run(prove)
    else:
        others = (partial(_improve, race, stream) for stream in range(2, cores - workers + 1))
        search.run(prove, partial(_improve, race, 1, first=refine), *others)
    return race.ranking()


def _head_start(search: Search, bound: RentBound) -> None:
    bound.start()
    if not search.done:
        initial.first_plan(search)  # now in the modes that the bound suggests
    anneal_briefly(search, BookingAnnealer)


def _improve(race: Race, stream: int, first: Subsolver = lambda: None) -> None:
    first()
    if not race.search.done:
        Runner(race, stream).improve()


def _prove(race: Race, floors: list[Floor], workers: int) -> None:
    """In turns that grow, each below the best plan by then. The larger the project, the longer the breaks between.

    A break goes to the bound if that can use it, and otherwise to annealing.
    """
    search, runner = race.search, None
    breaks = (search.instance.size / tuning.EVEN_SHARES_AT) ** 2
    seconds = tuning.FIRST_PROOF_SECONDS / min(breaks, 1)  # a small project would lose more by starting afresh
    while not search.done:
        has_tried = not is_decomposed(search) and search_whole(search, PROPAGATE, seconds, workers, BookingModel)
        is_near = has_tried and _is_proof_near(search)
        if search.settings.wants_bound and not search.done and not (is_near and breaks < 1):
            share = (tuning.BOUNDING_SHARE if search.settings.cores > 1 else 1 / 3) * min(breaks**2, 1)
            add_box_bound(search, floors, min(share * search.seconds_left, tuning.BOUNDING_TURNS * seconds))
        if not search.done and not (is_near and search.settings.cores > 1):
            runner = runner or Runner(race, 0)
            runner.improve(seconds * (1 if is_near else breaks))
        seconds *= tuning.PROOF_GROWTH


def _is_proof_near(search: Search) -> bool:
    """If there is no plan, or the gap is within one activity's share of the cost."""
    return search.plan is None or (search.cutoff - search.bound) * search.instance.size <= search.cutoff
