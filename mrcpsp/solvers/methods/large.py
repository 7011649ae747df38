"""How `auto` spends its cores on a project that is out of a proof's reach, or nearly: all anneal.

One works on the bound first. "Tuned" means what it does in `annealing/tuning.py`.
"""

from functools import partial

from mrcpsp.solvers.annealing.tuning import MAX_THREADS
from mrcpsp.solvers.buckets.bound import add_bucket_bound
from mrcpsp.solvers.cpsat import solving as cpsat
from mrcpsp.solvers.cpsat.styles import PROPAGATE
from mrcpsp.solvers.methods.cycles import GOOD_PROGRESS, HUGE, NEAR_PERIODS, gap_within
from mrcpsp.solvers.methods.heuristic import anneal, anneals_as_one, has_few_modes
from mrcpsp.solvers.search.state import Search

BUCKET_SHARE, PROOF_SHARE = 0.5, 0.45  # tuned: of the time, on one of several cores
ONE_CORE_SHARE = 0.5  # by judgement: of those, if there is no other core
FIRST_PROOF_SECONDS, PROOF_GROWTH = 5, 2  # by judgement
HUGE_WITH_FEW_MODES = 5000  # by judgement, for memory


def run(search: Search) -> None:
    cores = search.settings.cores
    if cores == 1:
        search.run(partial(_bound, search, ONE_CORE_SHARE))
        search.run(partial(anneal, search, 0))
    elif anneals_as_one(search):
        search.bounding_cores = 1
        search.run(partial(anneal, search, 0, cores), partial(_bound, search, 1))
    else:
        others = (partial(anneal, search, stream) for stream in range(1, min(cores, MAX_THREADS)))
        search.run(partial(_bound_and_anneal, search), *others)


def _bound_and_anneal(search: Search) -> None:
    _bound(search, 1)
    if not search.done:
        anneal(search, 0)


def _bound(search: Search, share: float) -> None:
    try:
        seconds = share * search.seconds_left
        until, turn = search.clock.now() + seconds, min(PROOF_SHARE * seconds, FIRST_PROOF_SECONDS)
        while _suits_cp_sat(search) and not search.done and (left := until - search.clock.now()) > 0:
            gap = search.cutoff - search.bound
            if not cpsat.search_whole(search, PROPAGATE, min(turn, left)):
                break
            if search.cutoff - search.bound > (1 - GOOD_PROGRESS) * gap and not gap_within(search, NEAR_PERIODS):
                break
            turn *= PROOF_GROWTH
        add_bucket_bound(search, min(BUCKET_SHARE * seconds, until - search.clock.now()))
    finally:
        search.bounding_cores = 0


def _suits_cp_sat(search: Search) -> bool:
    """With few modes it often finds a proof from afar."""
    size = search.instance.size
    if has_few_modes(search):
        return size <= HUGE_WITH_FEW_MODES
    return size <= HUGE and gap_within(search, NEAR_PERIODS)
