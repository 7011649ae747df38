"""Climbs to the bound for all bookings, and then for narrower and narrower boxes, the lowest first.

The LP can blend a short hire of many units with a long one of few, or book half a unit. A split takes that away.
"Tuned" means what it does in `booking/tuning.py`. No proof rests on those numbers.
"""

import heapq
import math
from dataclasses import dataclass, field, replace

import numpy as np

from mrcpsp.solvers.booking.boxes.loops import FIRST, HIGH, LAST, LOW, SIZE, ascend
from mrcpsp.solvers.booking.boxes.program import Box, BoxProgram, HireRows
from mrcpsp.solvers.booking.floors import Floor, least_cost
from mrcpsp.solvers.booking.instance import BookingInstance
from mrcpsp.solvers.buckets.bound import counted_charges, view_finish
from mrcpsp.solvers.buckets.climbing import Climb, RoundingMargin
from mrcpsp.solvers.buckets.shares import telling_shares
from mrcpsp.solvers.jit import compiler
from mrcpsp.solvers.problem import rules
from mrcpsp.solvers.problem.instance import Floats, Ints
from mrcpsp.solvers.problem.windows import latest_returns, latest_within
from mrcpsp.solvers.search import effort
from mrcpsp.solvers.search.state import Search

FIRST_CLIMB, LATER_CLIMB = Climb(250, 1, 0.04, 0.05, 0.0005), Climb(120, 0.5, 0.01, 0.04, 0.0004)  # tuned
FAR_ENOUGH = 0.2  # tuned: a climb pauses so much of the gap above the lowest bound
FINISH_WORTH, END_WORTH = 3.0, 0.8  # tuned: of a period's blur in those, against the same money in units
TAIL_WORTH = 0.1  # tuned: finishes past the mean count as blur, since they slow each step
LEAST_BLUR = 0.01  # by judgement, in steps of money
LEAST_BOXES = 10  # by judgement: with time for fewer, it does not begin
MAX_DUALS = 10_000_000  # in all open boxes, for memory


@dataclass(order=True)
class _Node:
    bound: int
    box: Box = field(compare=False)
    sizes: Ints = field(compare=False)  # by rental: that which its LP, or its parent's, likes best
    duals: Floats = field(compare=False)
    weights: tuple[Floats, Floats] | None = field(default=None, compare=False)  # of finishes and hires, once climbed


def add_box_bound(search: Search, floors: list[Floor], seconds: float) -> None:
    """For as long as there is a box to split. The best plan sets the scale."""
    instance, cutoff, until = search.instance, search.cutoff, search.clock.now() + min(seconds, search.seconds_left)
    assert isinstance(instance, BookingInstance)
    if search.done or search.plan is None or not compiler.is_loaded():
        return
    if instance.has_visits or not rules.BOX_BOUND.applies(instance.traits):
        return
    view, windows = search.view
    last_returns = latest_returns(view, windows, cutoff - least_cost(instance, floors))
    last_returns = np.maximum(np.minimum(last_returns, min(last_returns[-1], view.deadline.max())), windows.returns)
    sizes, periods = sum(len(floor.tariff.room) for floor in floors), max(int(last_returns[-1]), 1)
    if LEAST_BOXES * LATER_CLIMB.steps * effort.widest_box(view, sizes, periods) > until - search.clock.now():
        return
    rows = HireRows(
        search.view, counted_charges(view), np.arange(periods + 1), latest_within(view, last_returns), last_returns
    )
    if all(rows.options):
        _Boxes(search, cutoff, _program(search, rows, floors), until).run()


def _program(search: Search, rows: HireRows, floors: list[Floor]) -> BoxProgram:
    assert search.plan is not None
    rows.add_links()
    rows.add_returns()
    rows.add_budgets()
    for share in telling_shares(rows.instance, search.plan.modes):
        if share.resource >= len(floors) or len(rows.instance.room[share.resource]) > 1:
            rows.add_share(share)
    hires, period_cost = rows.add_hires(floors), search.cutoff / view_finish(search)
    search.clock.charge(effort.bucket_rows(rows.instance))
    softness = period_cost * max(float(rows.instance.duration.mean()), 1)
    return BoxProgram(rows, floors, hires, *rows.tabulated(period_cost, softness))


class _Boxes:
    """Between them they hold every booking below the cutoff, so the least of their bounds is the search's."""

    def __init__(self, search: Search, cutoff: int, program: BoxProgram, until: float) -> None:
        assert isinstance(search.instance, BookingInstance) and search.plan is not None
        self.search, self.cutoff, self.program, self.until = search, cutoff, program, until
        self.open = [_Node(0, program.widest, search.instance.terms(search.plan)[0], program.at_rest.duals.copy())]
        hires = program.hires
        count, _, shares = hires.supply.shape
        factors = 2 * sum(1 + shares * int(floor.tariff.room[-1]) for floor in program.floors)
        bases = float(hires.factor.max(axis=1) @ hires.price.max(axis=1))
        self.margin = RoundingMargin(program.whole, program.at_rest, count + 2 * shares, factors, bases)

    def run(self) -> None:
        search, climb = self.search, FIRST_CLIMB
        while not search.done and search.clock.now() < self.until and len(self.open) * self._duals < MAX_DUALS:
            node = heapq.heappop(self.open)
            parts = [self._climbed(node, climb)] if node.weights is None else self._halves(node, *node.weights)
            if not parts:
                return
            for part in parts:
                heapq.heappush(self.open, part)
            search.raise_bound(self.open[0].bound)
            climb = LATER_CLIMB

    @property
    def _duals(self) -> int:
        return self.program.at_rest.duals.size

    def _climbed(self, node: _Node, climb: Climb) -> _Node:
        """It pauses once the box is well clear of the lowest, and goes on if its turn comes again."""
        search, (first, last) = self.search, node.box.finish
        search.clock.charge(effort.narrowing(len(self.program.whole.time)))
        if (narrowed := self.program.of(node.box, node.sizes)) is None:
            return replace(node, bound=self.cutoff)
        program, ascent, hires = narrowed
        ascent.duals[:], ascent.mean_slope[:] = node.duals, 0
        bound, finishes, chosen = node.bound, np.zeros(last + 1 - first), np.zeros_like(hires.weight)
        enough = bound + FAR_ENOUGH * (search.cutoff - bound) if self.open else search.cutoff
        spans = int((np.diff(hires.limits).clip(-1) + 1).prod(axis=1).sum())
        seconds = effort.box_step(len(program.time), len(ascent.duals) * last, spans)
        for pace, softness, is_settled in climb.stages(search, self.until, seconds):
            error = self.margin.at(ascent.duals)
            bound = min(max(bound, math.ceil(ascend(program, ascent, hires, pace, softness) - error)), self.cutoff)
            if bound >= enough:
                return _Node(bound, node.box, node.sizes, ascent.duals.copy())
            if is_settled:
                finishes += ascent.weight[-len(finishes) :]
                chosen += hires.weight
        steps = max(finishes.sum(), 1)
        weights = finishes / steps, chosen / steps
        return _Node(bound, node.box, chosen[:, SIZE].argmax(axis=1), ascent.duals.copy(), weights)

    def _halves(self, node: _Node, finishes: Floats, chosen: Floats) -> list[_Node]:
        """Split at the mean of whatever the LP blurs most, in money. None if it blurs nothing."""
        hires, finish = self.program.hires, node.box.finish
        values = np.arange(chosen.shape[2])
        means = chosen @ values / np.maximum(chosen.sum(axis=2), 1e-9)
        blurs = (chosen * np.abs(values - means[:, :, None])).sum(axis=2)
        rentals, spans = np.arange(len(chosen)), np.maximum(means[:, LAST] - means[:, FIRST], 1)
        rents = hires.factor[rentals, node.sizes] * hires.price[rentals, spans.astype(np.int64)]
        worths = np.column_stack([1 / np.maximum(node.sizes, 1), END_WORTH / spans, END_WORTH / spans])
        money = blurs * worths * np.maximum(rents, 1)[:, None] * (np.diff(node.box.hires)[:, :, 0] > 0)
        times = np.arange(finish[LOW], finish[HIGH] + 1)
        blur = finishes @ np.abs(times - finishes @ times) + TAIL_WORTH * (times[-1] - finishes @ times)
        late = FINISH_WORTH * self.search.instance.period_cost[-1] * blur
        if max(late, money.max()) < LEAST_BLUR:
            return []
        place = np.unravel_index(money.argmax(), money.shape)
        halves = [Box(finish.copy(), node.box.hires.copy()) for _ in range(2)]
        if late > money.max() and len(times) > 1:
            mean, (lower, upper) = finishes @ times, (half.finish for half in halves)
        else:
            mean, (lower, upper) = means[place], (half.hires[place] for half in halves)
        lower[HIGH] = min(max(int(mean), lower[LOW]), lower[HIGH] - 1)
        upper[LOW] = lower[HIGH] + 1
        sizes = (node.sizes.clip(*half.hires[:, SIZE].T) for half in halves)
        return [_Node(node.bound, half, own, node.duals) for half, own in zip(halves, sizes, strict=True)]
