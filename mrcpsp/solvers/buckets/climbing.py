"""One climb of the ascent: its pace, and the margin that keeps its value a bound."""

import sys
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from mrcpsp.solvers.buckets.loops import Ascent, Program
from mrcpsp.solvers.problem.instance import Floats
from mrcpsp.solvers.search.state import Search

SETTLED = 0.7  # by judgement: the share of a climb after which its choices count towards the next split


class Climb(NamedTuple):
    """Pace and softness fall from these values to the last ones. Softness is in what a mean duration costs."""

    steps: int
    pace: float
    softness: float
    last_pace: float = 0.015
    last_softness: float = 0.00008

    def stages(self, search: Search, until: float, step_seconds: float) -> Iterator[tuple[float, float, bool]]:
        """Each step's pace, its softness and whether it has settled. It hurries if the time would end first."""
        began = search.clock.now()
        for step in range(self.steps):
            if search.done or (now := search.clock.now()) >= until:
                return
            progress = max(step / self.steps, (now - began) / (until - began))
            pace = self.pace * (self.last_pace / self.pace) ** progress
            search.clock.charge(step_seconds)
            yield pace, self.softness * (self.last_softness / self.softness) ** progress, progress > SETTLED


class RoundingMargin:
    """The most that floating point can add to the Lagrangian's value, by the argument of `tree/duals/rounding.py`.

    No curve is higher than all duals together. A number passes through the sums over rows, buckets, terms and choices,
    and through a few roundings more, in a share and between two edges.
    """

    def __init__(
        self, program: Program, ascent: Ascent, choices: int = 0, factors: float = 0, bases: float = 0
    ) -> None:
        """It can allow for further `choices`, with the sums of their factors and of their largest base costs."""
        most_terms = int(np.diff(program.first_term[program.first_point]).max())
        roundings = sum(ascent.duals.shape) + 2 * most_terms + len(program.softness) + choices + 16
        self._relative = roundings * sys.float_info.epsilon
        self._factors = 3 * float(np.abs(program.term_factor).sum() + factors)  # a height reads two edges, one twice
        self._bases = bases + float(np.maximum.reduceat(ascent.base, program.first_start[:-1]).sum())

    def at(self, duals: Floats) -> float:
        return self._relative * (self._factors * float(duals.sum()) + self._bases)
