"""How `auto` shares out a cycle of its time between CP-SAT's styles, the bucket bound and improving the plan.

"Tuned" means what it does in `annealing/tuning.py`. No proof rests on any of these numbers.
"""

from collections.abc import Iterator
from enum import Enum, auto
from typing import NamedTuple

from mrcpsp.solvers.cpsat.styles import FIND, PROPAGATE, RAISE_BOUND, RELAX, Style
from mrcpsp.solvers.methods.heuristic import LARGE, MEDIUM
from mrcpsp.solvers.search.state import Search

SMALL = 45  # activities; between j30, which is nearly always proven, and MMLIB50
HUGE = 1500  # by judgement: CP-SAT takes gigabytes, so it runs only for want of any plan

# When a proof is near or in reach: the gap is at most so many periods of all charges, or this share of the cost. Tuned.
NEAR_PERIODS, IN_REACH_PERIODS, NEAR_SHARE = 3, 7, 0.01
GOOD_PROGRESS = 0.1  # by judgement: the share of the gap that a turn on the bound must close, to get another


class CycleTask(Enum):
    IMPROVE = auto()
    BREED = auto()
    BUCKETS = auto()  # ends early once it no longer pays


class Turn(NamedTuple):
    work: Style | CycleTask
    share: float  # of the cycle's seconds


# All shares are tuned. A short first turn catches the projects that one style proves at once.
FIND_A_PLAN = Turn(FIND, 0.3)
BUCKETS, SMALL_BUCKETS = Turn(CycleTask.BUCKETS, 0.4), Turn(CycleTask.BUCKETS, 0.1)
SMALL_CYCLE = (Turn(PROPAGATE, 0.06), Turn(RELAX, 0.08), SMALL_BUCKETS, Turn(PROPAGATE, 0.6), Turn(RAISE_BOUND, 0.26))
LONG_RELAX, SHORT_RELAX, FINAL_RELAX = Turn(RELAX, 0.55), Turn(RELAX, 0.15), Turn(RELAX, 0.3)
FIRST_RAISE, SECOND_RAISE = Turn(RAISE_BOUND, 0.15), Turn(RAISE_BOUND, 0.25)
FINAL_IMPROVE = Turn(CycleTask.IMPROVE, 0.45)
TRY_FOR_PROOF = Turn(PROPAGATE, 0.3)
SHORT_IMPROVE, LONG_IMPROVE, FULL_IMPROVE = (
    Turn(CycleTask.IMPROVE, 0.15),
    Turn(CycleTask.IMPROVE, 0.85),
    Turn(CycleTask.IMPROVE, 1),
)
BREED = Turn(CycleTask.BREED, 0.7)
BEFORE_THE_TREE = Turn(PROPAGATE, 0.05)
PHASE_IMPROVE, PHASE_BUCKETS, PHASE_RAISE = Turn(CycleTask.BREED, 0.3), Turn(CycleTask.BUCKETS, 1), Turn(RAISE_BOUND, 1)

Cycle = Iterator[Turn]  # each turn is decided when the one before it is over


def proving(search: Search) -> Cycle:
    size = search.instance.size
    if search.plan is None:
        yield FIND_A_PLAN
    if size > LARGE:
        yield _or_improve(TRY_FOR_PROOF, size <= HUGE and gap_within(search, NEAR_PERIODS))
        yield FULL_IMPROVE
    elif size <= SMALL:
        yield from SMALL_CYCLE
    else:
        yield from _proving_mid_sized(search)


def _proving_mid_sized(search: Search) -> Cycle:
    if gap_within(search, IN_REACH_PERIODS):
        yield LONG_RELAX
    elif search.instance.size <= MEDIUM:
        yield SHORT_RELAX
    bound = search.bound
    yield BUCKETS
    if _has_closed_in(search, bound) and not gap_within(search, NEAR_PERIODS):
        yield FULL_IMPROVE  # CP-SAT would take long just to catch up
        return
    bound = search.bound
    yield FIRST_RAISE
    if gap_within(search, NEAR_PERIODS):
        yield FINAL_RELAX
    else:
        yield _or_improve(SECOND_RAISE, _has_closed_in(search, bound))
        yield FINAL_IMPROVE


def improving(search: Search) -> Cycle:
    yield SHORT_IMPROVE
    if _is_mid_sized(search) and gap_within(search, NEAR_PERIODS):
        yield TRY_FOR_PROOF
    yield from (BREED, SHORT_IMPROVE) if search.instance.size <= MEDIUM else [LONG_IMPROVE]


def before_the_tree(search: Search) -> Cycle:
    if _is_mid_sized(search) and gap_within(search, IN_REACH_PERIODS):
        yield BEFORE_THE_TREE


def of_a_phase(search: Search) -> Cycle:
    """It has one short cycle, so the shares are of the time that is left."""
    if gap_within(search, IN_REACH_PERIODS) or search.instance.size <= SMALL:
        yield LONG_RELAX
    yield from (PHASE_IMPROVE, PHASE_BUCKETS, PHASE_RAISE, FULL_IMPROVE)


def _or_improve(turn: Turn, is_promising: bool) -> Turn:
    return turn if is_promising else turn._replace(work=CycleTask.IMPROVE)


def _has_closed_in(search: Search, earlier_bound: int) -> bool:
    return search.bound - earlier_bound > GOOD_PROGRESS * (search.cutoff - earlier_bound)


def _is_mid_sized(search: Search) -> bool:
    return SMALL < search.instance.size <= LARGE


def gap_within(search: Search, periods: int) -> bool:
    return bool(search.cutoff - search.bound <= max(periods * search.instance.day_cost, NEAR_SHARE * search.cutoff))
