"""Which visits are kept past their due times, and until when: the cheapest returns that fit the work.

One that is kept for a late shortfall also covers all others since its due time. So the search runs back from the last.
Units and prices are decimals or whole numbers.
"""

import math
from bisect import bisect_left
from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from fractions import Fraction
from functools import cache
from itertools import pairwise
from typing import Any, NamedTuple

from mrcpsp.model.capacity import units_at

MOST_CHOICES = 3000  # by judgement: beyond so many, a constraint solver is quicker than trying them in turn

Returns = dict[int, int]  # by the number of a visit that is kept late
Price = Callable[[int, int], Any]  # of keeping a visit, by its number, up to a period. It never falls.


class Stay(NamedTuple):
    """A visit as it is booked, in periods of the plan."""

    arrives: int
    due: int
    units: Any


class Shortfall(NamedTuple):
    """Units that work needs beyond those booked. No visit falls due within it."""

    start: int
    end: int
    units: Any


def shortfalls(stays: Sequence[Stay], use: Sequence[tuple[int, Any]]) -> list[Shortfall]:
    """Facts can use more units than have ever come. No visit is kept for those."""
    changes: defaultdict[int, list[Any]] = defaultdict(lambda: [0, 0], {time: [0, 0] for time, _ in use})
    for stay in stays:
        changes[stay.arrives][0] += stay.units
        changes[stay.due][1] += stay.units
    found, come, due = [], 0, 0
    for start, end in pairwise(sorted(changes)):
        come, due = come + changes[start][0], due + changes[start][1]
        if due and (lack := min(units_at(use, start), come) - (come - due)) > 0:
            found.append(Shortfall(start, end, lack))
    return found


def cheapest_returns(stays: Sequence[Stay], lacks: Sequence[Shortfall], price: Price) -> Returns:
    if not lacks:
        return {}
    price = cache(price)
    try:
        return _Search(stays, lacks, price).returns()
    except (_TooManyChoicesError, RecursionError):
        return _by_cp_sat(stays, lacks, price)


class _TooManyChoicesError(Exception):
    pass


class _Search:
    def __init__(self, stays: Sequence[Stay], lacks: Sequence[Shortfall], price: Price) -> None:
        self._stays, self._lacks, self._price = stays, lacks, price
        starts = [lack.start for lack in lacks]
        self._lacks_before = [bisect_left(starts, stay.due) for stay in stays]
        self._latest_first = sorted(range(len(stays)), key=lambda visit: (-stays[visit].due, -visit))
        self._known: dict[tuple[int, frozenset[int]], tuple[Any, Returns]] = {}
        self._last_priced: dict[int, tuple[int, Any]] = {}

    def returns(self) -> Returns:
        for count in range(len(self._lacks)):  # in this order, the recursion stays shallow
            self._cheapest(count, ())
        return self._cheapest(len(self._lacks), ())[1]

    def _cheapest(self, count: int, kept: Iterable[int]) -> tuple[Any, Returns]:
        """For the first so many shortfalls, beside the visits that are kept beyond them anyway."""
        while count:
            kept = [visit for visit in kept if self._lacks_before[visit] < count]
            if sum(self._stays[visit].units for visit in kept) < self._lacks[count - 1].units:
                key = count, frozenset(kept)
                if key not in self._known:
                    self._known[key] = self._keeping_one_more(*key)
                return self._known[key]
            count -= 1
        return 0, {}

    def _keeping_one_more(self, count: int, kept: frozenset[int]) -> tuple[Any, Returns]:
        if len(self._known) > MOST_CHOICES:
            raise _TooManyChoicesError
        end, best = self._lacks[count - 1].end, (math.inf, Returns())
        for visit in self._latest_first:
            if visit not in kept and self._lacks_before[visit] < count and self._may_beat(visit, end, kept, best[0]):
                (rest, returns), price = self._cheapest(count, kept | {visit}), self._price(visit, end)
                best = (price + rest, returns | {visit: end}) if price + rest < best[0] else best
        return best

    def _may_beat(self, visit: int, end: int, kept: frozenset[int], best: Any) -> bool:
        """It is of no use to the shortfalls before its due time. A price for an earlier end often settles that."""
        before = self._cheapest(self._lacks_before[visit], kept)[0] if best < math.inf else 0
        known_end, price = self._last_priced.get(visit, (end, 0))
        if known_end <= end and before + price >= best:
            return False
        self._last_priced[visit] = end, self._price(visit, end)
        return bool(before + self._price(visit, end) < best)


def _by_cp_sat(stays: Sequence[Stay], lacks: Sequence[Shortfall], price: Price) -> Returns:
    from ortools.sat.python import cp_model  # slow to load, and seldom needed

    def whole(terms: list[tuple[Any, Any]]) -> Any:
        scale = math.lcm(*(Fraction(amount).denominator for amount, _ in terms))
        return cp_model.LinearExpr.weighted_sum([x for _, x in terms], [int(amount * scale) for amount, _ in terms])

    model, kept, costs = cp_model.CpModel(), {}, []
    covers: dict[int, list[tuple[Any, Any]]] = {lack.end: [(-lack.units, 1)] for lack in lacks}
    for visit, stay in enumerate(stays):
        ends = [lack.end for lack in lacks if lack.start >= stay.due]
        for before, end in pairwise([None, *ends]):
            assert end is not None
            kept[visit, end] = model.new_bool_var("")
            covers[end].append((stay.units, kept[visit, end]))
            costs.append((price(visit, end) - (0 if before is None else price(visit, before)), kept[visit, end]))
            if before is not None:
                model.add_implication(kept[visit, end], kept[visit, before])
    for terms in covers.values():
        model.add(whole(terms) >= 0)
    solver = cp_model.CpSolver()
    solver.parameters.merge_text_format("num_workers: 1 linearization_level: 2 catch_sigint_signal: false")
    for goal in (whole(costs), sum(kept.values())):  # the rest of a week that is paid for is no reason to stay
        model.minimize(goal)
        solver.solve(model)
        model.add(goal <= solver.value(goal))
    return {visit: end for (visit, end), is_kept in kept.items() if solver.value(is_kept)}
