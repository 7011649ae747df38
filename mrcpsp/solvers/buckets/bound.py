"""Fits the bucket bound to the time that it has, and goes on splitting it for as long as that pays.

"Tuned" means what it does in `annealing/tuning.py`. No proof rests on those numbers.
"""

import math

import numpy as np

from mrcpsp.solvers.buckets.loops import Ascent, Program
from mrcpsp.solvers.buckets.program import Rows
from mrcpsp.solvers.buckets.ranges import Ranges, first_climb
from mrcpsp.solvers.buckets.shares import telling_shares
from mrcpsp.solvers.jit import compiler
from mrcpsp.solvers.problem import rules
from mrcpsp.solvers.problem.calendars import reading
from mrcpsp.solvers.problem.instance import Instance, Ints
from mrcpsp.solvers.problem.windows import latest_returns, latest_within
from mrcpsp.solvers.search import effort
from mrcpsp.solvers.search.state import Search

MAX_CHARGES, MAX_BUCKETS, MAX_MODE_BUCKETS = 8, 400, 1_000_000  # by judgement, for time and memory
LONGEST_BUCKET = 1.6  # tuned: in mean durations. With longer ones the work bound does as well
BUCKET_GROWTH = 2  # tuned: beyond the best plan's finish
FIRST_CLIMB_SHARE = 0.8  # by judgement: of the time, at most
# By judgement, as a share of the gap: what one part must gain in every few splits, and the whole in a few more.
GOOD_GAIN, SPLITS_FOR_A_PART, SPLITS_FOR_THE_WHOLE = 0.02, 2, 8


def bucket_length(search: Search, seconds: float) -> int | None:
    """The shortest that fits in the time. None if the bound cannot run, or if that is too long to tell anything."""
    if search.done or search.plan is None or not compiler.is_loaded():
        return None
    instance = search.view.instance
    affordable = FIRST_CLIMB_SHARE * seconds / (first_climb(instance.size).steps * effort.one_bucket(instance))
    buckets = max(min(affordable, MAX_BUCKETS, MAX_MODE_BUCKETS / len(instance.cost)), 1)
    length = math.ceil(view_finish(search) / buckets)
    return length if affordable >= 1 and length <= max(LONGEST_BUCKET * instance.duration.mean(), 1) else None


def add_bucket_bound(search: Search, seconds: float = math.inf) -> None:
    seconds = min(seconds, search.seconds_left)
    if length := bucket_length(search, seconds):
        raise_by_buckets(search, length, first_climb(search.instance.size).steps, search.clock.now() + seconds)


def raise_by_buckets(search: Search, length: int, steps: int, until: float = math.inf) -> None:
    """The search must have a plan, whose cost and finish set the scale."""
    if not rules.BUCKET_BOUND.applies(search.instance.traits):
        return
    cutoff = search.cutoff
    if (built := _program(search, cutoff, length)) is None:
        search.raise_bound(cutoff)
        return
    ranges = Ranges(search, cutoff, *built, until)
    ranges.climb_first(steps)
    bounds = [ranges.bound]
    gains: list[int] = []
    while not ranges.is_over and ranges.bound >= search.bound and ranges.can_split and _pays(search, bounds, gains):
        gains.append(ranges.split())
        bounds.append(ranges.bound)


def _pays(search: Search, bounds: list[int], gains: list[int]) -> bool:
    good = GOOD_GAIN * (search.cutoff - bounds[-1])
    a_part_gains = len(gains) < SPLITS_FOR_A_PART or max(gains[-SPLITS_FOR_A_PART:]) > good
    return a_part_gains and (len(gains) < SPLITS_FOR_THE_WHOLE or bounds[-1] - bounds[-1 - SPLITS_FOR_THE_WHOLE] > good)


def view_finish(search: Search) -> int:
    """The best plan's, in the time of the steady view."""
    return max(reading(search.instance.calendars, search.instance.main_calendar, search.finish), 1)


def _program(search: Search, cutoff: int, length: int) -> tuple[Program, Ascent] | None:
    """None if the time windows alone show that no plan costs less than the cutoff."""
    assert search.plan is not None
    instance, windows = view = search.view
    last_returns, finish = latest_returns(instance, windows, cutoff), view_finish(search)
    edges = _edges(length, finish, int(last_returns.max()))
    rows = Rows(view, counted_charges(instance), edges, latest_within(instance, last_returns), last_returns)
    if (last_returns < windows.returns).any() or not all(rows.options):
        return None
    rows.add_links()
    rows.add_returns()
    rows.add_budgets()
    for share in telling_shares(instance, search.plan.modes):
        rows.add_share(share)
    search.clock.charge(effort.bucket_rows(instance))
    period_cost = max(instance.day_cost / instance.periods_per_day, cutoff / finish)
    return rows.tabulated(period_cost, softness=period_cost * max(float(instance.duration.mean()), 1))


def counted_charges(instance: Instance) -> list[int]:
    """The dearest, and last the finish, which all work precedes. To leave a charge out only lowers the bound."""
    dearest = np.argsort(-instance.period_cost[:-1], kind="stable")[:MAX_CHARGES].tolist()
    return [*(charge for charge in dearest if instance.rate[charge]), len(instance.rate) - 1]


def _edges(length: int, finish: int, last: int) -> Ints:
    """Even buckets up to the best plan's finish, and then longer and longer ones."""
    edges = list(range(0, finish + length, length))
    while edges[-1] < last:
        length *= BUCKET_GROWTH
        edges.append(edges[-1] + length)
    return np.unique(np.minimum(edges, max(last, 1)))
