"""The best date for one end of a rental.

Rent aside, a shorter rental never costs less. So a solve at one date bounds the cost at every shorter one, and only the
dates whose bound plus their rent could still beat the best one need a solve of their own.
"""

from bisect import bisect_right
from collections.abc import Callable, Sequence
from datetime import date
from decimal import Decimal
from itertools import pairwise

from mrcpsp.analysis import rules
from mrcpsp.analysis.playout.timetable import window_of
from mrcpsp.analysis.whatif.explorer import Explorer, Point
from mrcpsp.model import Rental
from mrcpsp.model.terms import Term

MAX_UNPROVEN_SOLVES = 4  # solves that end early with a proof share the time that these would take
Dates = Sequence[int | date]


class DateSearch:
    """`dates` run from the longest rental towards today's. `enough` finds the last that covers a plan's use of it."""

    def __init__(self, explorer: Explorer, term: Term, dates: Dates, enough: Callable[[int, int], int]) -> None:
        self._explorer, self._term, self._dates, self._enough = explorer, term, dates, enough
        self._rental = Rental(explorer.base.project, explorer.base.project.renewable_by_id[term.owner_id or ""])
        self._other_rent = explorer.base.rent - self._rental.rent
        self._tried: dict[int, Point] = {}

    def best(self) -> tuple[int, Point]:
        """The position of the cheapest date found, with its plan."""
        explorer, clock = self._explorer, self._explorer.settings.clock
        ends = clock.now() + (MAX_UNPROVEN_SOLVES - 0.5) * explorer.settings.time_limit
        unproven = int(not self._try(0))
        while unproven < MAX_UNPROVEN_SOLVES and clock.now() < ends and not explorer.is_stopped:
            if not (untried := max(self._open_runs(), key=len, default=None)):
                break
            unproven += not self._try(untried[len(untried) // 2])
        return min(self._tried.items(), key=lambda item: (item[1].total, -item[0]))

    def is_complete(self) -> bool:
        """Whether the bounds prove that none of the dates beats both the best one found and today's."""
        if not (rules.BEST_DATE.applies(self._explorer.base.traits) and self._rental.is_priced_by_length):
            return False
        to_beat = self._to_beat()
        bounds = [point.lower_bound for point in self._tried.values() if point.lower_bound is not None]
        return not self._open_runs() and all(bound >= to_beat for bound in bounds)

    def _at(self, position: int) -> Point:
        self._tried[position] = self._explorer.add({self._term.key: self._dates[position]})
        return self._tried[position]

    def _try(self, position: int) -> bool:
        """Whether the solve ended with a proof."""
        point = self._explorer.settle(self._at(position))
        window = window_of(point.project, point.schedule, self._rental.id)
        if window and position < (shorter := self._enough(*window)) < len(self._dates) and shorter not in self._tried:
            self._at(shorter).is_tried = True  # the same plan, for no more rent
        return point.is_settled

    def _to_beat(self) -> Decimal:
        return min(point.total for point in (self._explorer.base, *self._tried.values()))

    def _open_runs(self) -> list[range]:
        """The untried dates that could still be best. Rent falls along them, so they end each gap between tries."""
        to_beat, runs = self._to_beat(), []
        for tried, following in pairwise([*sorted(self._tried), len(self._dates)]):
            gap, most_rent = range(tried + 1, following), to_beat - self._bound_between(tried, following)
            runs.append(gap[bisect_right(gap, -most_rent, key=lambda position: -self._rent_at(position)) :])
        return [run for run in runs if run]

    def _bound_between(self, tried: int, following: int) -> Decimal:
        """An earlier release can be the dearer one: it may bring back a lapsed deadline, or use up a paid week."""
        point, later = self._tried[tried], self._tried.get(following, self._explorer.base)
        is_bounded = point.project.lapsed == later.project.lapsed and not self._rental.resource.runs_on
        return point.bound if is_bounded else point.least_cost

    def _rent_at(self, position: int) -> Decimal:
        return self._other_rent + self._rental.with_terms(**{self._term.field: self._dates[position]}).rent
