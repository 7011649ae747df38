"""Climbs to the bucket bound, for all plans and then for those whose returns lie in narrower and narrower ranges.

The LP can blend a short plan with a long one, each lending the other room. A split takes such blends away.
"""

import heapq
import math
import sys
from dataclasses import dataclass, field
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from mrcpsp.solvers.buckets.loops import Ascent, Program, ascend
from mrcpsp.solvers.problem.instance import Floats
from mrcpsp.solvers.search import effort
from mrcpsp.solvers.search.state import Search

MAX_RANGES = 100  # by judgement, for memory


class _Climb(NamedTuple):
    """Pace and softness fall from these values to the last ones. Softness is in what a mean duration costs."""

    steps: int
    pace: float
    softness: float


FIRST_CLIMB, LATER_CLIMB = _Climb(400, 1, 0.04), _Climb(200, 0.35, 0.005)  # tuned
LAST_PACE, LAST_SOFTNESS = 0.015, 0.00008  # tuned
SETTLED = 0.7  # by judgement: the share of a climb after which its returns count towards the next split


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
        base = self.ascent.base[self.returns].copy()
        self.open = [self._climb(_Range(0, base, self.ascent.duals, base), FIRST_CLIMB._replace(steps=steps))]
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

    def _climb(self, start: _Range, climb: _Climb) -> _Range:
        """Over its steps, or over the time that is left if that ends first."""
        program, ascent, clock = self.program, self.ascent, self.search.clock
        ascent.base[self.returns], ascent.duals[:], ascent.mean_slope[:] = start.base, start.duals, 0
        bound, weight, margin = start.bound, np.zeros_like(start.base), RoundingMargin(program, ascent)
        began, step_seconds = clock.now(), effort.ascent_step(len(program.time), ascent.duals.size)
        for step in range(climb.steps):
            if self.is_over or bound >= self.search.cutoff:
                break
            progress = max(step / climb.steps, (clock.now() - began) / (self.until - began))
            pace = climb.pace * (LAST_PACE / climb.pace) ** progress
            softness, error = climb.softness * (LAST_SOFTNESS / climb.softness) ** progress, margin.at(ascent.duals)
            bound = min(max(bound, math.ceil(ascend(program, ascent, pace, softness) - error)), self.cutoff)
            clock.charge(step_seconds)
            if progress > SETTLED:
                weight += ascent.weight[self.returns]
        return _Range(bound, start.base, ascent.duals.copy(), weight)


class RoundingMargin:
    """The most that floating point can add to the Lagrangian's value, by the argument of `tree/duals/rounding.py`.

    No curve is higher than all duals together. A number passes through the sums over rows, buckets, terms and choices,
    and through a few roundings more, in a share and between two edges.
    """

    def __init__(self, program: Program, ascent: Ascent) -> None:
        most_terms = int(np.diff(program.first_term[program.first_point]).max())
        roundings = sum(ascent.duals.shape) + 2 * most_terms + len(program.softness) + 16
        self._relative = roundings * sys.float_info.epsilon
        self._factors = 3 * float(np.abs(program.term_factor).sum())  # a height is read from two edges, one twice
        self._bases = float(np.maximum.reduceat(ascent.base, program.first_start[:-1]).sum())

    def at(self, duals: Floats) -> float:
        return self._relative * (self._factors * float(duals.sum()) + self._bases)
