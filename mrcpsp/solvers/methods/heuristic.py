"""Looks for cheaper plans without proving anything: annealing and breeding, alone or with neighbourhood search."""

import math
from functools import cached_property, partial

from mrcpsp.solvers.annealing.annealer import Annealer, FirstPlanAnnealer
from mrcpsp.solvers.annealing.breeding import Breeder
from mrcpsp.solvers.annealing.decomposition import Decomposition
from mrcpsp.solvers.annealing.tuning import MAX_THREADS
from mrcpsp.solvers.cpsat.neighbourhoods import Neighbourhoods
from mrcpsp.solvers.jit import compiler
from mrcpsp.solvers.search import initial
from mrcpsp.solvers.search.state import POLL_SECONDS, Search

# "Tuned" means what it does in `annealing/tuning.py`.
HEAD_START_SECONDS, HEAD_START_STEPS_PER_ACTIVITY = 0.15, 40  # tuned: a longer run delays the quick proofs
HEAD_START_STEPS_PER_PAIR = 2  # tuned: a small project gets fewer steps, so many for each pair of activities
HEAD_START_SHARE, INTERPRETED_HEAD_START_SECONDS = 0.25, 0.015  # by judgement; the share is of the time left
FIRST_ROUND_SECONDS, ROUND_GROWTH = 0.5, 2  # by judgement
FIRST_LARGE_ROUND_SECONDS = 8  # tuned: on a large project, one long run beats several short ones
LAST_ROUND_LENGTH = 2.5  # by judgement: a round takes all the time left if that is at most so many times its own
ANNEALING_SHARE = 0.7  # tuned: of a round, of which CP-SAT's neighbourhoods get the rest
INTERPRETED_ANNEALING_SHARE = 0.02  # by judgement
WHOLE_LIST_SHARE = 0.1  # tuned: of a large project's time, for the moves that reach beyond a subproblem
# Tuned on planners' programmes. With so few modes for each activity the gains are in the order, and lie far apart.
FEW_MODES, WHOLE_LIST_SHARE_WITH_FEW, FIRST_ROUND_SECONDS_WITH_FEW = 1.3, 0.75, 2
FALLS_SHARE = 0.7  # by judgement: of a round without a plan, where a capacity falls for good
MEDIUM = 200  # tuned: above so many activities annealing beats breeding, and CP-SAT adds nothing to a far bound
FIRST_BREEDING_SECONDS, BREEDING_GROWTH = 10, 3  # by judgement: a stop in mid-run finds the population unsettled
BREEDING_STREAMS = 1000  # of random numbers, beyond the annealers'
LARGE = 400  # by judgement: above so many activities CP-SAT takes longer than it is worth, and annealing is decomposed
FAR_DAYS, FAR_SHARE = 15, 0.1  # by judgement: a gap that no proof closes, in days of all charges and of the cost


def _await_kernels(search: Search) -> None:
    """Waits the moment that it takes to load compiled code, but for a compilation only if the solve is repeatable."""
    if search.settings.repeatable:
        compiler.wait_until_loaded(lambda: search.done)
    while not compiler.request(wait=POLL_SECONDS) and compiler.is_built() and not search.done:
        pass


def head_start(search: Search) -> None:
    """The work bound, and a short annealing run for a first upper bound."""
    if search.settings.repeatable:
        _await_kernels(search)
    initial.add_work_bound(search)
    anneal_briefly(search)


def anneal_briefly(search: Search, annealer_type: type[Annealer] = Annealer) -> None:
    if not search.done:
        _await_kernels(search)
    if not search.done:
        seconds = HEAD_START_SECONDS if compiler.is_loaded() else INTERPRETED_HEAD_START_SECONDS
        size = search.instance.size
        steps = size * min(HEAD_START_STEPS_PER_PAIR * size, HEAD_START_STEPS_PER_ACTIVITY)
        annealer_type(search).cool(min(seconds, HEAD_START_SHARE * search.seconds_left), steps)


class Improver:
    """Works in rounds that grow in length, each from the best plan so far, so that a stop finds a cooled one."""

    def __init__(self, search: Search, stream: int, with_cp_sat: bool, threads: int = 1) -> None:
        """Only a large project makes use of further threads."""
        self.search, self.stream = search, stream
        self.annealer = Annealer(search, stream + 1)
        is_large = search.instance.size > LARGE or is_out_of_reach(search)
        self.neighbourhoods = Neighbourhoods(search, stream) if with_cp_sat and not is_large else None
        self.decomposition = Decomposition(search, stream + 1, threads) if is_large else None
        long_round = FIRST_ROUND_SECONDS_WITH_FEW if has_few_modes(search) else FIRST_LARGE_ROUND_SECONDS
        self.round_seconds = long_round if is_out_of_reach(search) else FIRST_ROUND_SECONDS

    def improve(self, seconds: float = math.inf) -> None:
        search = self.search
        until = search.clock.now() + min(seconds, search.seconds_left)
        while not search.done and (left := until - search.clock.now()) > 0:
            self._round(self.round_seconds if left > LAST_ROUND_LENGTH * self.round_seconds else left)
            self.round_seconds *= ROUND_GROWTH

    def breed(self, seconds: float) -> None:
        """One run of the genetic search, or the usual rounds where that would not pay."""
        if self.search.instance.size > MEDIUM or self.search.done or not self._breeder.run(seconds):
            self.improve(seconds)

    @cached_property
    def _breeder(self) -> Breeder:
        return Breeder(self.search, BREEDING_STREAMS + self.stream)

    @cached_property
    def _before_the_falls(self) -> Annealer:
        return FirstPlanAnnealer(self.search, self.stream + 1)

    def _look_for_a_plan(self, seconds: float) -> None:
        if not self.search.instance.runs_out.any():
            self.annealer.cool(seconds)
            return
        self._before_the_falls.cool(FALLS_SHARE * seconds)
        if self.search.plan is None:
            self.annealer.cool((1 - FALLS_SHARE) * seconds)

    def _round(self, seconds: float) -> None:
        search = self.search
        if search.plan is None:
            self._look_for_a_plan(seconds)
            return
        self.annealer.resume_from(search.plan)
        if self.neighbourhoods:
            share = ANNEALING_SHARE if compiler.request() else INTERPRETED_ANNEALING_SHARE
            self.annealer.cool(share * seconds)
            self.neighbourhoods.improve((1 - share) * seconds)
        elif self.decomposition and compiler.request():
            share = WHOLE_LIST_SHARE_WITH_FEW if has_few_modes(search) else WHOLE_LIST_SHARE
            self.annealer.cool(share * seconds)
            rest = self.decomposition if self.decomposition.resume_from(search.plan) else self.annealer
            rest.cool((1 - share) * seconds)
        else:
            self.annealer.cool(seconds)


def improve_to_the_end(search: Search) -> None:
    """Anneals, or on every second core breeds."""
    if search.done:
        return
    cores = search.settings.cores
    if anneals_as_one(search):
        search.run(partial(anneal, search, 0, cores))
    elif is_out_of_reach(search):
        search.run(*(partial(anneal, search, stream) for stream in range(min(cores, MAX_THREADS))))
    else:
        search.run(*(partial(_breed if stream % 2 else anneal, search, stream) for stream in range(cores)))


def is_decomposed(search: Search) -> bool:
    """Then one improver can keep several cores busy on the same plan."""
    return search.instance.size > LARGE and search.plan is not None


def is_out_of_reach(search: Search) -> bool:
    """Of a proof, by its size or by its gap. Such a project is decomposed too."""
    is_far = search.cutoff - search.bound > max(FAR_DAYS * search.instance.day_cost, FAR_SHARE * search.cutoff)
    return search.plan is not None and search.instance.size > (MEDIUM if is_far else LARGE)


def has_few_modes(search: Search) -> bool:
    """As planners' programmes do."""
    return len(search.instance.cost) <= FEW_MODES * search.instance.size


def anneals_as_one(search: Search) -> bool:
    """Whether all cores share the subproblems of one long run. If not, each makes short runs of its own."""
    return is_out_of_reach(search) and not has_few_modes(search)


def anneal(search: Search, stream: int, threads: int = 1) -> None:
    Improver(search, stream, with_cp_sat=False, threads=threads).improve()


def _breed(search: Search, stream: int) -> None:
    improver, seconds = Improver(search, stream, with_cp_sat=False), FIRST_BREEDING_SECONDS
    while not search.done:
        improver.breed(seconds)
        seconds *= BREEDING_GROWTH
