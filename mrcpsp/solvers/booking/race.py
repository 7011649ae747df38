"""Anneals bookings of very different lengths side by side, and gives the best of them most of the time.

Weekly prices leave a trough at each whole week. From few units for long to many units for short, several rentals and
many modes must change at once, so one run seldom leaves the trough that it began in.
"""

import math

from mrcpsp.solvers.booking import tuning
from mrcpsp.solvers.booking.annealer import BookingAnnealer
from mrcpsp.solvers.booking.model import BookingModel
from mrcpsp.solvers.cpsat.neighbourhoods import Neighbourhoods
from mrcpsp.solvers.jit import compiler
from mrcpsp.solvers.problem.instance import Plan
from mrcpsp.solvers.search.state import Search


class Race:
    """The best plan of each length. Threads share it, and a lost update costs only a plan that was not the best."""

    def __init__(self, search: Search) -> None:
        self.search, self.began = search, search.clock.now()
        self._best: dict[int, tuple[int, Plan]] = {}

    def enter(self, plan: Plan | None, cost: int | None = None) -> None:
        if plan is not None:
            instance = self.search.instance
            length = round(math.log1p(instance.finishes(plan).max()) / tuning.SAME_LENGTH)
            cost = instance.cost_of(plan) if cost is None else cost
            if length not in self._best or cost <= self._best[length][0]:
                self._best[length] = cost, plan

    def ranking(self) -> list[Plan]:
        self.enter(*self.search.best)
        return [plan for _, plan in sorted(self._best.copy().values(), key=lambda entry: entry[0])]


class Runner:
    """One thread's part in a race. Its runs grow with the time that has passed, so that a stop finds a cooled plan."""

    def __init__(self, race: Race, stream: int) -> None:
        self.race, self.search = race, race.search
        self.annealer = BookingAnnealer(self.search, stream + 1)
        self.neighbourhoods = Neighbourhoods(self.search, stream, BookingModel)  # until the annealing is compiled
        self.random = self.annealer.chain.rng

    def improve(self, seconds: float = math.inf) -> None:
        search = self.search
        until = search.clock.now() + seconds
        while not search.done and search.clock.now() < until:
            elapsed = search.clock.now() - self.race.began
            length = max(tuning.RUN_SHARE * elapsed, tuning.LEAST_RUN_SECONDS_PER_ACTIVITY * search.instance.size)
            if search.plan is None:
                self.annealer.cool(length)
            elif not compiler.request():
                self.neighbourhoods.improve(length)
            else:
                self._run(length, elapsed / max(elapsed + search.seconds_left, length))

    def _run(self, seconds: float, progress: float) -> None:
        """As the time runs out, fewer runs try another length, and more of the others go to the leader."""
        ranking, annealer = self.race.ranking(), self.annealer
        if self.random.random() < tuning.SCOUTING * (1 - progress):
            seconds *= tuning.SCOUT_LENGTH
            annealer.resume_from(ranking[0])
            annealer.chain.scale(tuning.SPREAD ** self.random.uniform(-1, 1))
            annealer.settle(tuning.SETTLING_SHARE * seconds)
        else:
            rank = self.random.geometric(1 - tuning.TRAILING * (1 - progress)) - 1
            annealer.resume_from(ranking[rank % len(ranking)])
        self.race.enter(annealer.best_of_run(seconds))
