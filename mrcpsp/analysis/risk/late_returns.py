"""`cheapest_returns` for many runs at once.

A stretch is the time from one due time to the next. In all runs the same visits can be kept into it, so the runs share
the steps of the search, and differ only in when their shortfalls end.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from mrcpsp.analysis.risk.spreads import Floats
from mrcpsp.model import Rental
from mrcpsp.model.pattern import Ints

# By judgement: beyond these, one search takes seconds and hundreds of megabytes.
MOST_STEPS, MOST_TRIES = 2_000, 40_000
_SAME_COST = 1e-7
_Step = tuple[int, frozenset[int]]  # a stretch, and the visits that are kept beyond it anyway


class Lacks(NamedTuple):
    """The shortfalls of some runs, an element for each."""

    runs: Ints
    stretches: Ints
    ends: Ints
    units: Ints


class LatePrices:
    """What one visit pays for a late return. Each period is priced when it first comes up."""

    def __init__(self, visit: Rental) -> None:
        assert visit.due_by is not None
        self._visit, self.due, self._table = visit, visit.due_by, np.zeros(1)

    def at(self, returns: Ints) -> Floats:
        late = np.maximum(returns - self.due, 0)
        if (most := int(late.max())) >= len(self._table):
            self._table = np.concatenate([self._table, np.full(most, np.nan)])
        if (is_new := np.isnan(prices := self._table[late])).any():
            for periods in np.unique(late[is_new]).tolist():
                self._table[periods] = self._visit.penalty(self.due + periods)
            return self._table[late]
        return prices


class TooManyChoicesError(Exception):
    pass


class Candidates(NamedTuple):
    """A rental's visits, as the search sees them."""

    prices: Sequence[LatePrices]
    units: Sequence[int]
    first_stretches: Sequence[int]  # in which each is past its due time
    pay_alike: bool  # a late day costs the same, whichever visit pays for it


class LateReturns:
    """With a `reach`, only so many visits are weighed for a shortfall: those that were due last."""

    def __init__(self, visits: Candidates, lacks: Lacks, runs: int, reach: int | None = None) -> None:
        self._visits, self._count, self._reach, self._tries = visits, runs, reach, 0
        firsts, order = visits.first_stretches, np.argsort(lacks.stretches, kind="stable")
        cuts = np.searchsorted(lacks.stretches[order], range(1, max(firsts) + 1))
        self._lacks = [Lacks(*(column[rows] for column in lacks)) for rows in np.split(order, cuts)]
        self._most = [int(each.units.max(initial=0)) for each in self._lacks]
        self._latest_first = sorted(range(len(firsts)), key=lambda visit: (-firsts[visit], -visit))
        self._ends: dict[tuple[int, int], tuple[Ints, Ints]] = {}
        self._costs: dict[_Step | None, Floats] = {None: np.zeros(runs)}
        self._choices: dict[_Step, NDArray[np.int16]] = {}

    def keep_late(self, returns: Ints) -> None:
        """Writes the returns of those that are kept late into a table with a row for each visit."""
        try:
            for stretch in range(len(self._lacks)):  # in this order, the recursion stays shallow
                self._cheapest(stretch, frozenset())
        except RecursionError:
            raise TooManyChoicesError from None
        waiting: defaultdict[_Step | None, list[Ints]] = defaultdict(list)
        waiting[self._step(len(self._lacks) - 1, frozenset())].append(np.arange(self._count))
        for step in reversed(self._choices):  # each was finished after all that it leads to
            if step in waiting:
                (stretch, kept), runs = step, np.concatenate(waiting.pop(step))
                choices, (lacking, ends) = self._choices[step][runs], self._last_lacks(step)
                for visit in np.unique(choices).tolist():
                    own = runs[choices == visit]
                    if visit >= 0:
                        returns[visit, own] = ends[np.searchsorted(lacking, own)]
                    following = self._step(stretch - 1, kept) if visit < 0 else self._step(stretch, kept | {visit})
                    waiting[following].append(own)

    def _step(self, last: int, kept: frozenset[int]) -> _Step | None:
        """The last stretch up to that one in which some run lacks more than is kept."""
        for stretch in range(last, -1, -1):
            if self._most[stretch]:
                kept = frozenset(visit for visit in kept if self._visits.first_stretches[visit] <= stretch)
                if self._units(kept) < self._most[stretch]:
                    return stretch, kept
        return None

    def _units(self, kept: frozenset[int]) -> int:
        return sum(self._visits.units[visit] for visit in kept)

    def _last_lacks(self, step: _Step) -> tuple[Ints, Ints]:
        """The runs that lack more than is kept, in order, and until when."""
        key = stretch, units = step[0], self._units(step[1])
        if key not in self._ends:
            lacks, ends = self._lacks[stretch], np.full(self._count, np.iinfo(np.int64).min)
            is_open = lacks.units > units
            np.maximum.at(ends, lacks.runs[is_open], lacks.ends[is_open])
            runs = np.unique(lacks.runs[is_open])
            self._ends[key] = runs, ends[runs]
        return self._ends[key]

    def _cheapest(self, last: int, kept: frozenset[int]) -> Floats:
        """In each run, the least cost of the shortfalls up to that stretch."""
        step = self._step(last, kept)
        if step is not None and step not in self._costs:
            self._keep_one_more(step)
        return self._costs[step]

    def _keep_one_more(self, step: _Step) -> None:
        if self._reach != 1 and (len(self._costs) > MOST_STEPS or self._tries > MOST_TRIES):
            raise TooManyChoicesError
        (stretch, kept), (runs, ends) = step, self._last_lacks(step)
        best, choices = np.full(len(runs), np.inf), np.full(self._count, -1, dtype=np.int16)
        for visit in self._worth_trying(step):
            self._tries += 1
            prices, before = self._visits.prices[visit], self._visits.first_stretches[visit] - 1
            least = prices.at(ends.min(keepdims=True)) + self._cheapest(before, kept)[runs]
            if (hopeful := np.flatnonzero(least < best - _SAME_COST)).size:
                costs = prices.at(ends[hopeful]) + self._cheapest(stretch, kept | {visit})[runs[hopeful]]
                is_better = costs < best[hopeful] - _SAME_COST
                best[hopeful[is_better]], choices[runs[hopeful[is_better]]] = costs[is_better], visit
        costs = self._cheapest(stretch - 1, kept).copy()
        costs[runs] = best
        self._costs[step], self._choices[step] = costs, choices

    def _worth_trying(self, step: _Step) -> Iterator[int]:
        """Where all pay alike, one that was due earlier can only do better by having more units."""
        (stretch, kept), visits, most_units, count = step, self._visits, 0, 0
        for visit in self._latest_first:
            if visit not in kept and visits.first_stretches[visit] <= stretch and visits.units[visit] > most_units:
                yield visit
                most_units, count = visits.units[visit] * visits.pay_alike, count + 1
                if count == self._reach:
                    return
