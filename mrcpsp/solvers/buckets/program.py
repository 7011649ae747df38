"""The rows of the bucket bound. Each says that a sum over a plan's times is at most 0, for every rising curve.

    link      curve(the time before it + the lag) - curve(the time after it)
    return    curve(the finish of a user) - curve(the return)
    share     what the work before a return takes of a resource in a bucket - what there is of it until that return
    budget    what is spent - what there is

So whatever the duals, adding the rows to a plan's cost does not raise it, and the cheapest start of each activity
and each return, taken alone, add up to a lower bound. A start's cost is straight until one of its points crosses the
edge of a bucket, so only those starts are listed.
"""

from collections import defaultdict
from collections.abc import Iterable
from itertools import accumulate, chain

import numpy as np

from mrcpsp.solvers.bounds.steady_view import SteadyView
from mrcpsp.solvers.buckets.loops import Ascent, Program
from mrcpsp.solvers.buckets.shares import Share
from mrcpsp.solvers.problem import links
from mrcpsp.solvers.problem.instance import NEVER, Floats, Ints
from mrcpsp.solvers.problem.room import by_period

# Tuned: a step of a dual, in what a period costs, for each period of an even bucket.
LINK_STRIDE, SHARE_STRIDE = 0.015, 0.025
# Tuned: a return's softness, as a share of all activities' together. It pays for whole resources, so it must not jump.
RETURN_SOFTNESS = 0.1

Points = dict[int, list[tuple[int, float]]]  # by offset from the start: curves and their factors


class Rows:
    """Options are the modes, and then the charges' returns."""

    def __init__(self, view: SteadyView, charges: list[int], edges: Ints, latest: Ints, last_returns: Ints) -> None:
        self.instance, self.windows = view
        self.charges, self.edges = charges, edges
        self.earliest = np.append(self.windows.earliest, self.windows.returns[charges]).tolist()
        self.latest = np.append(latest, last_returns[charges]).tolist()
        self.return_of = {charge: len(latest) + number for number, charge in enumerate(charges)}
        self.options = [[m for m in modes if self.earliest[m] <= self.latest[m]] for modes in self.instance.modes_of]
        self.points: list[Points] = [defaultdict(list) for _ in self.earliest]
        self.precedes = self.windows.precedes_return[:, charges]
        self.curves = 0
        self.blends: list[tuple[int, int, int]] = []
        self.weights = [np.ones(len(edges) - 1)]
        self.spans: list[tuple[int, int]] = []  # by row: the times between which it can be broken
        self.strides: list[float] = []

    def new_row(self, stride: float, span: tuple[int, int] = (0, NEVER)) -> int:
        self.spans.append(span)
        self.strides.append(stride)
        return len(self.spans) - 1

    def new_curve(self, rows: list[int], weights: int = 0) -> int:
        self.blends += [(self.curves, row, weights) for row in rows]
        self.curves += 1
        return self.curves - 1

    def _add_order(self, before: dict[int, int], after: dict[int, int]) -> None:
        """Each side gives options, with the offset of the time that is meant."""
        first = min(self.earliest[option] + offset for option, offset in after.items())
        last = max(self.latest[option] + offset for option, offset in before.items())
        if first < last:
            curve = self.new_curve([self.new_row(LINK_STRIDE, (first, last))])
            for side, factor in ((before, 1.0), (after, -1.0)):
                for option, offset in side.items():
                    self.points[option][offset].append((curve, factor))

    def add_links(self) -> None:
        duration = self.instance.duration.tolist()
        for arc in self.instance.arcs:
            before = {mode: arc.from_finish * duration[mode] + arc.lag for mode in self.options[arc.before]}
            self._add_order(before, {mode: arc.to_finish * duration[mode] for mode in self.options[arc.after]})

    def add_returns(self) -> None:
        """A mode that does without the charge adds nothing, which is the curve's height at time 0."""
        instance, duration = self.instance, self.instance.duration.tolist()
        for charge, precedes in zip(self.charges, self.precedes.T, strict=True):
            if not instance.rate[charge]:
                continue
            always = instance.least(precedes.astype(np.int64)).tolist()
            incurs = instance.incurs[:, charge].tolist()
            for modes, arcs in zip(self.options, instance.arcs_from, strict=True):
                users = {mode: duration[mode] for mode in modes if incurs[mode]}
                if users and not links.ends_before_any(arcs, always):
                    self._add_order(users, {self.return_of[charge]: 0})

    def add_share(self, share: Share) -> None:
        """A row for each return. Modes that precede the same returns have one curve, the sum of those rows."""
        instance, rows = self.instance, [self.new_row(SHARE_STRIDE) for _ in self.charges]
        room = by_period(instance.room[share.resource], int(self.edges[-1]))
        self.weights.append(share.of(np.maximum.reduceat(room, self.edges[:-1])))
        for row, option in zip(rows, self.return_of.values(), strict=True):
            self.points[option][0].append((self.new_curve([row], len(self.weights) - 1), -1.0))
        taken = share.of(instance.demand[:, share.resource])
        precedes, curves = self.precedes, {}
        for mode in np.flatnonzero(taken * instance.duration).tolist():
            if (key := precedes[mode].tobytes()) not in curves:
                curves[key] = self.new_curve([rows[number] for number in np.flatnonzero(precedes[mode])])
            self.points[mode][0].append((curves[key], -taken[mode]))
            self.points[mode][int(instance.duration[mode])].append((curves[key], taken[mode]))

    def add_budgets(self) -> None:
        """Time plays no part, so all read the curve at its end. The last return stands for what there is."""
        for spend, budget in zip(self.instance.spend.T, self.instance.budget.tolist(), strict=True):
            curve, unit = self.new_curve([self.new_row(SHARE_STRIDE)]), max(budget, 1)
            for mode in np.flatnonzero(spend).tolist():
                self.points[mode][NEVER].append((curve, spend[mode] / unit))
            self.points[-1][NEVER].append((curve, -budget / unit))

    def _starts(self, option: int) -> tuple[Ints, Floats]:
        """Those at which its cost can bend, and their base costs."""
        first, last = self.earliest[option], self.latest[option]
        bends = [np.array([first, last]), *(self.edges - offset for offset in self.points[option])]
        if (number := option - len(self.instance.cost)) < 0:
            times = np.unique(np.concatenate(bends).clip(first, last))
            return times, np.full(len(times), float(self.instance.cost[option]))
        table = self.instance.late_cost_table(self.charges[number])
        times = np.unique(np.concatenate([*bends, np.flatnonzero(np.diff(table, 2)) + 1]).clip(first, last))
        return times, table[times].astype(np.float64)

    def tabulated(self, period_cost: float, softness: float) -> tuple[Program, Ascent]:
        """With all duals at 0."""
        choices = [*self.options, *([option] for option in self.return_of.values())]
        options, edges, size = list(chain(*choices)), self.edges, self.instance.size
        times, bases = zip(*map(self._starts, options), strict=True)
        points = [point for option in options for point in self.points[option].items()]
        terms = [term for _, own in points for term in own]
        blends = np.array(self.blends, dtype=np.int64).reshape(-1, 3).T.copy()
        begins, ends = np.array(self.spans, dtype=np.int64).reshape(-1, 2).T
        bucket = np.searchsorted(edges[:-1], np.arange(edges[-1] + 1), "right") - 1
        program = Program(
            first_option=_firsts(map(len, choices)),
            first_start=_firsts(map(len, times)),
            first_point=_firsts(len(self.points[option]) for option in options),
            time=np.concatenate(times),
            offset=np.array([offset for offset, _ in points], dtype=np.int64),
            first_term=_firsts(len(own) for _, own in points),
            term_curve=np.array([curve for curve, _ in terms], dtype=np.int64),
            term_factor=np.array([factor for _, factor in terms], dtype=np.float64),
            blend_curve=blends[0],
            blend_row=blends[1],
            blend_weights=blends[2],
            weights=np.array(self.weights),
            row_buckets=np.column_stack([bucket.take(begins, mode="clip"), np.searchsorted(edges[:-1], ends)]),
            stride=period_cost * np.outer(self.strides, np.sqrt(edges[1] * np.diff(edges))),
            softness=softness * np.repeat([1.0, RETURN_SOFTNESS * size], [size, len(self.charges)]),
            bucket=bucket,
            part=(np.arange(edges[-1] + 1) - edges[bucket]) / np.diff(edges)[bucket],
        )
        return program, _at_rest(program, np.concatenate(bases), self.curves)


def _at_rest(program: Program, base: Floats, curves: int) -> Ascent:
    buckets = program.weights.shape[1]
    duals, slope, mean_slope, mean_square = np.zeros((4, len(program.stride), buckets))
    cost, weight = np.zeros((2, len(base)))
    heights = np.zeros((1 + curves, buckets + 1))
    return Ascent(base, duals, slope, mean_slope, mean_square, cost, weight, heights[1:], heights[0])


def _firsts(counts: Iterable[int]) -> Ints:
    return np.array([0, *accumulate(counts)], dtype=np.int64)
