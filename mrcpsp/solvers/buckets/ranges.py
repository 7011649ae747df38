"""Climbs to the bucket bound, for all plans and then for those whose returns lie in narrower and narrower ranges.

The LP can blend a short plan with a long one, each lending the other room. A split takes such blends away.
"""

import heapq
import math
from dataclasses import dataclass, field
from itertools import pairwise

import numpy as np

from mrcpsp.solvers.buckets.climbing import Climb, RoundingMargin
from mrcpsp.solvers.buckets.loops import Ascent, Program, ascend
from mrcpsp.solvers.problem.instance import Floats
from mrcpsp.solvers.search import effort
from mrcpsp.solvers.search.state import Search

MAX_RANGES = 100  # by judgement, for memory
FIRST_CLIMB, LATER_CLIMB = Climb(400, 1, 0.04), Climb(200, 0.35, 0.005)  # tuned
SHORT, MOST_PATIENCE = 300, 3  # tuned: activities; and see `first_climb`


def first_climb(size: int) -> Climb:
    """Long chains of links keep the duals swaying, so a larger project takes more steps and ends with smaller ones."""
    patience = min(max(size / SHORT, 1), MOST_PATIENCE)
    steps, last_pace = round(FIRST_CLIMB.steps * patience ** (1 / 3)), FIRST_CLIMB.last_pace / patience
    return FIRST_CLIMB._replace(steps=steps, last_pace=last_pace)


@dataclass(order=True)
class _Range:
    """The plans whose returns lie within certain limits."""

    bound: int
    base: Floats = field(compare=False)  # by start of a return; outside the limits, the cutoff is added
    duals: Floats = field(compare=False)
    weight: Floats = field(compare=False)  # by start of a return


class Ranges:
    """Between them they hold every plan below the cutoff, so the least of their bounds is the search's."""

    def __init__(self, search: Search, cutoff: int, program: Program, ascent: Ascent, until: float) -> None:
        self.search, self.cutoff, self.program, self.ascent, self.until = search, cutoff, program, ascent, until
        firsts = program.first_start[program.first_option[search.instance.size :]]
        self.returns = slice(int(firsts[0]), None)
        self.each_return = [slice(*ends) for ends in pairwise((firsts - firsts[0]).tolist())]
        self.open: list[_Range] = []

    @property
    def bound(self) -> int:
        return self.open[0].bound

    @property
    def is_over(self) -> bool:
        return self.search.done or self.search.clock.now() >= self.until

    @property
    def can_split(self) -> bool:
        return len(self.open) < MAX_RANGES and max(self._spread(self.open[0], own) for own in self.each_return) > 0

    def climb_first(self, steps: int) -> None:
        base, climb = self.ascent.base[self.returns].copy(), first_climb(self.search.instance.size)
        self.open = [self._climb(_Range(0, base, self.ascent.duals, base), climb._replace(steps=steps))]
        self.search.raise_bound(self.bound)

    def split(self) -> int:
        """Splits the lowest range at the mean of the return whose cost it blends most. Returns the larger gain."""
        whole = heapq.heappop(self.open)
        own = max(self.each_return, key=lambda own: self._spread(whole, own))
        times = self.program.time[self.returns][own]
        last = int(np.searchsorted(times[1:-1], np.average(times, weights=whole.weight[own]), "right"))
        next_first = last + int(times[last + 1] == times[last] + 1)  # a return can lie between two listed times
        gain = 0
        for outside in (slice(last + 1, None), slice(next_first)):
            base = whole.base.copy()
            base[own][outside] += self.cutoff
            part = self._climb(_Range(whole.bound, base, whole.duals, whole.weight), LATER_CLIMB)
            heapq.heappush(self.open, part)
            gain = max(gain, part.bound - whole.bound)
        self.search.raise_bound(self.bound)
        return gain

    @staticmethod
    def _spread(one: _Range, own: slice) -> float:
        if np.count_nonzero(weight := one.weight[own]) < 2:  # even one large cost can differ from its rounded mean
            return 0.0
        return float(np.average(np.abs(one.base[own] - np.average(one.base[own], weights=weight)), weights=weight))

    def _climb(self, start: _Range, climb: Climb) -> _Range:
        program, ascent = self.program, self.ascent
        ascent.base[self.returns], ascent.duals[:], ascent.mean_slope[:] = start.base, start.duals, 0
        bound, weight, margin = start.bound, np.zeros_like(start.base), RoundingMargin(program, ascent)
        step_seconds = effort.ascent_step(len(program.time), ascent.duals.size)
        for pace, softness, is_settled in climb.stages(self.search, self.until, step_seconds):
            error = margin.at(ascent.duals)
            bound = min(max(bound, math.ceil(ascend(program, ascent, pace, softness) - error)), self.cutoff)
            if is_settled:
                weight += ascent.weight[self.returns]
            if bound >= self.search.cutoff:
                break
        return _Range(bound, start.base, ascent.duals.copy(), weight)
