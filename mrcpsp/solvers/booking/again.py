"""The search for a booking in which rentals come more than once.

It begins as the search for one visit each, which packs the work tightly, at several lengths. The shifting then works
on the best plan of each length, with the true prices. CP-SAT proves a small project.
"""

from functools import partial
from itertools import zip_longest

from mrcpsp.solvers.booking import tuning
from mrcpsp.solvers.booking.annealer import BookingAnnealer
from mrcpsp.solvers.booking.bound import RentBound
from mrcpsp.solvers.booking.floors import Floor
from mrcpsp.solvers.booking.instance import BookingInstance
from mrcpsp.solvers.booking.large import improve_in_pieces
from mrcpsp.solvers.booking.model import BookingModel
from mrcpsp.solvers.booking.race import Race, Runner
from mrcpsp.solvers.booking.supplies import booking_supplies
from mrcpsp.solvers.cpsat.solving import search_whole
from mrcpsp.solvers.cpsat.styles import RELAX
from mrcpsp.solvers.methods.heuristic import anneal_briefly, is_decomposed
from mrcpsp.solvers.problem.as_kept import with_price_of_keeping
from mrcpsp.solvers.problem.instance import Plan
from mrcpsp.solvers.search import initial
from mrcpsp.solvers.search.state import Relay, Search
from mrcpsp.solvers.shifting import tuning as shifting
from mrcpsp.solvers.shifting.shifter import Shifter


def run(search: Search, floors: list[Floor]) -> list[Plan]:
    """Returns the best plan of each length, by turns with visits and with one visit each."""
    bound, race, cores = RentBound(search, floors), Race(search), search.settings.cores
    race.enter(search.plan)
    search.run(partial(_head_start, search, bound, race))
    if search.instance.size <= tuning.PROVEN_AT_ONCE:
        seconds = min(tuning.FIRST_PROOF_SECONDS, tuning.FIRST_PROOF_SHARE * search.seconds_left)
        search.run(partial(search_whole, search, RELAX, seconds, 1, BookingModel))
    refine = partial(bound.refine, min(tuning.REFINING_SHARE * search.seconds_left, initial.LP_SECONDS))
    seconds = min(tuning.ONE_VISIT_SHARE * search.seconds_left, tuning.MOST_ONE_VISIT_SECONDS)
    once = _with_one_visit(search, race, seconds)
    walkers = [_Walker(race, stream) for stream in range(cores)]
    first = (
        walkers[0].prove if search.instance.size <= tuning.PROVEN_UP_TO or search.plan is None else walkers[0].improve
    )
    search.run(lambda: (refine(), first()), *(walker.improve for walker in walkers[1:]))
    return [plan for pair in zip_longest(race.ranking(), once) for plan in pair if plan]


def _relay(search: Search, seconds: float) -> Relay:
    instance = search.instance
    assert isinstance(instance, BookingInstance)
    view = instance.with_one_visit_each()
    relay = Relay(
        search, with_price_of_keeping(view, search.plan, search.plan is None) if view.visits else view, seconds
    )
    relay.offer(search.plan)
    return relay


def _head_start(search: Search, bound: RentBound, race: Race) -> None:
    bound.start()
    if not search.done:
        relay = _relay(search, search.seconds_left)
        anneal_briefly(relay, BookingAnnealer)
        relay.hand_over()
        race.enter(relay.plan)


def _with_one_visit(search: Search, race: Race, seconds: float) -> list[Plan]:
    if search.done:
        return []
    relay = _relay(search, seconds)
    heats = Race(relay)
    if is_decomposed(relay):
        relay.run(partial(improve_in_pieces, relay))
    else:
        relay.run(*(partial(_run_heats, heats, stream) for stream in range(search.settings.cores)))
    for plan in (best := heats.ranking()[: tuning.MOST_LENGTHS]):
        race.enter(plan)
    search.offer(next(iter(race.ranking()), None))
    return best


def _run_heats(heats: Race, stream: int) -> None:
    Runner(heats, stream).improve()


class _Walker:
    """One thread's part in the race of the shifting."""

    def __init__(self, race: Race, stream: int) -> None:
        self.race, self.search = race, race.search
        self.shifter = Shifter(self.search, stream, booking_supplies)

    def improve(self, seconds: float | None = None) -> None:
        """As the time runs out, more of the walks begin at the leader."""
        search, clock = self.search, self.search.clock
        until = clock.now() + (search.seconds_left if seconds is None else seconds)
        while not search.done and (left := until - clock.now()) > self.shifter.closing_seconds:
            if not (ranking := self.race.ranking()):
                _with_one_visit(search, self.race, min(left, tuning.FIRST_PROOF_SECONDS))
                continue
            to_come = search.seconds_left / (search.seconds_left + clock.now() - self.race.began + 1e-9)
            rank = self.shifter.random.geometric(1 - shifting.TRAILING * to_come) - 1
            self.race.enter(*self.shifter.walk(ranking[rank % len(ranking)], left))

    def prove(self) -> None:
        search, seconds = self.search, tuning.FIRST_PROOF_SECONDS
        breaks = (search.instance.size / tuning.PROVEN_AT_ONCE) ** 2 / (2 if search.settings.cores > 1 else 1)
        while not search.done and search.seconds_left > self.shifter.closing_seconds:
            self.improve(seconds * min(breaks, 1) / 2)
            seconds *= tuning.PROOF_GROWTH
            has_tried = search_whole(search, RELAX, seconds, 1, BookingModel)
            self.improve(seconds * breaks if has_tried else seconds)
