"""Shares the cores and the time between the bound, CP-SAT and the annealing."""

from mrcpsp.solvers.booking.annealer import BookingAnnealer
from mrcpsp.solvers.booking.bound import RentBound
from mrcpsp.solvers.booking.floors import Floor
from mrcpsp.solvers.booking.model import BookingModel
from mrcpsp.solvers.cpsat import solving as cpsat
from mrcpsp.solvers.cpsat.neighbourhoods import Neighbourhoods
from mrcpsp.solvers.cpsat.styles import PROPAGATE
from mrcpsp.solvers.methods.heuristic import LARGE, anneal_briefly
from mrcpsp.solvers.search import initial
from mrcpsp.solvers.search.state import Search


def run(search: Search, floors: list[Floor]) -> None:
    bound = RentBound(search, floors)

    def head_start() -> None:
        bound.start()
        if not search.done:
            initial.first_plan(search)
        anneal_briefly(search, BookingAnnealer)

    def prove() -> None:
        if search.instance.size <= LARGE or search.plan is None:
            cpsat.search_whole(search, PROPAGATE, search.seconds_left / 2, model_type=BookingModel)
        improve(search, 1)

    def explore() -> None:
        bound.refine(search.seconds_left / 10)
        improve(search, 0)

    search.run(head_start)
    search.run(prove, explore)


def improve(search: Search, stream: int) -> None:
    if search.done:
        return
    annealer, near, seconds = BookingAnnealer(search, stream + 1), Neighbourhoods(search, stream, BookingModel), 0.5
    while not search.done:
        if search.plan is not None:
            annealer.resume_from(search.plan)
        annealer.cool(seconds)
        if search.instance.size <= LARGE:
            near.improve(seconds / 3)
