"""Any method, on a project whose rentals come more than once.

An activity list starts all work as soon as it can, which may keep a visit late. So the usual annealing gets the visits
only for as long as the best plan keeps them, and takes turns with the shifting, which moves their returns.
"""

from functools import partial
from itertools import count

from mrcpsp.solvers.cpsat.solving import search_whole
from mrcpsp.solvers.cpsat.styles import PROPAGATE, RELAX
from mrcpsp.solvers.methods.heuristic import FIRST_ROUND_SECONDS, LARGE, ROUND_GROWTH, Improver, anneal_briefly
from mrcpsp.solvers.problem.as_kept import with_price_of_keeping
from mrcpsp.solvers.search import initial
from mrcpsp.solvers.search.state import Relay, Search
from mrcpsp.solvers.shifting.shifter import Shifter

# By judgement.
SHIFTING_SHARE = 0.4  # of a round
FIRST_PROOF_SECONDS, PROOF_GROWTH = 1.0, 3
EVEN_SHARES_AT = 50  # activities: there the proving thread improves for as long as it proves


def run(search: Search, with_cp_sat: bool) -> None:
    search.run(partial(initial.add_work_bound, search))
    improvers = [partial(_Rounds(search, stream).improve, None) for stream in range(search.settings.cores)]
    if with_cp_sat and search.instance.size <= LARGE:
        improvers[0] = partial(_prove, search)
    search.run(*improvers)


def _prove(search: Search) -> None:
    rounds, seconds = _Rounds(search, 0), FIRST_PROOF_SECONDS
    while not search.done:
        for style in (PROPAGATE, RELAX):
            has_tried = search_whole(search, style, seconds)
            rounds.improve(seconds * (search.instance.size / EVEN_SHARES_AT if has_tried else 1))
        seconds *= PROOF_GROWTH


class _Rounds:
    def __init__(self, search: Search, stream: int) -> None:
        self.search, self.stream, self.seconds = search, stream, FIRST_ROUND_SECONDS
        self._streams = count(stream, search.settings.cores)
        self._shifter: Shifter | None = None

    def improve(self, seconds: float | None = None) -> None:
        search = self.search
        until = search.clock.now() + (search.seconds_left if seconds is None else seconds)
        while not search.done and (left := until - search.clock.now()) > 0:
            length = self.seconds if left > 2 * self.seconds else left
            self._anneal((1 - SHIFTING_SHARE) * length)
            self._shift(SHIFTING_SHARE * length)
            self.seconds *= ROUND_GROWTH

    def _anneal(self, seconds: float) -> None:
        """Without a plan, every visit may be kept: the deadlines may need that."""
        search, plan = self.search, self.search.plan
        relay = Relay(search, with_price_of_keeping(search.instance, plan, any_time=plan is None), seconds)
        relay.offer(plan)
        anneal_briefly(relay)
        Improver(relay, next(self._streams), with_cp_sat=False).improve()
        relay.hand_over()

    def _shift(self, seconds: float) -> None:
        search, until = self.search, self.search.clock.now() + seconds
        while not search.done and search.plan is not None and (left := until - search.clock.now()) > 0:
            self._shifter = self._shifter or Shifter(search, self.stream)
            self._shifter.walk(search.plan, left)
