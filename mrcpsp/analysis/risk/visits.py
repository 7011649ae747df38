"""When each visit of a rental goes back in each run, and what it then pays."""

from collections import Counter
from decimal import Decimal
from itertools import pairwise

import numpy as np

from mrcpsp.analysis.risk.late_returns import Candidates, Lacks, LatePrices, LateReturns, TooManyChoicesError
from mrcpsp.analysis.risk.runs import Policy, Runs
from mrcpsp.analysis.risk.shortages import NEVER
from mrcpsp.analysis.risk.spreads import Floats
from mrcpsp.model.capacity import steps_of
from mrcpsp.model.pattern import Ints
from mrcpsp.model.rentals.visits import need_of, stays_of
from mrcpsp.model.values import decimals_of

RUNS_AT_ONCE, CELLS_AT_ONCE = 5_000, 1_000_000  # changes in use times runs
REACHES = (None, 3, 1)  # each is tried once the one before has met too many choices


class VisitTally:
    """Adds up the runs of one rental. A visit that a run does not use counts as back when it arrives."""

    def __init__(self, policy: Policy, key: str) -> None:
        timetable, now = policy.timetable, policy.timetable.project.status_period
        self.rental, self.planned = rental, planned = timetable.visiting[key]
        stays, visits, resource = stays_of(rental), rental.visits, rental.resource
        self._rows = [row for row, work in enumerate(policy.works) if key in work.demands]
        works = [policy.works[row] for row in self._rows]
        demands = [Decimal(1) if resource.shared else work.demands[key] for work in works]
        past = pairwise(need_of(rental, timetable.steps[key]))
        spans = [(start, min(end, now), units) for (start, units), (end, _) in past if start < now]
        done = steps_of(spans)
        amounts = [*demands, *(stay.units for stay in stays), *(units for _, units in done)]
        decimals = max(map(decimals_of, amounts))

        def whole(amounts: list[Decimal]) -> Ints:
            return np.array([int(units.scaleb(decimals)) for units in amounts], dtype=np.int64)

        # The times that all runs share, due times first, with the change in use and in the units come and due.
        units, no_visits = whole([stay.units for stay in stays]), np.zeros(len(stays), dtype=np.int64)
        self._times = np.array([*(row.due for row in stays), *(row.arrives for row in stays), *(at for at, _ in done)])
        used = [np.diff(whole([units for _, units in done]), prepend=0), whole(demands), -whole(demands)]
        self._used = np.concatenate([no_visits, no_visits, *used])
        no_work = np.zeros(len(self._used) - 2 * len(stays), dtype=np.int64)
        self._come, self._due = (np.concatenate([*pair, no_work]) for pair in ((no_visits, units), (units, no_visits)))

        self._arrivals, self._dues = self._times[len(stays) : 2 * len(stays)], np.unique(self._times[: len(stays)])
        is_by_the_day = not resource.runs_on and resource.penalty_days == rental.project.periods_per_day == 1
        firsts = np.searchsorted(self._dues, [stay.due for stay in stays]).tolist()
        prices = list(map(LatePrices, visits))
        self._visits = Candidates(prices, units.tolist(), firsts, is_by_the_day and not rental.has_usable_days_off)
        self._as_planned = np.array([*(work.start for work in works), *(work.finish for work in works)], dtype=np.int64)
        backs = zip(stays, planned.visits, strict=True)
        self._planned_returns = np.array(
            [stay.arrives if row.returned is None else row.returned for stay, row in backs]
        )
        self._reaches = list(REACHES)
        self.returns: list[Counter[int]] = [Counter() for _ in visits]
        self.penalties: list[Floats] = []  # of each run
        self.late_runs = 0

    @property
    def is_exact(self) -> bool:
        return self._reaches[0] is None

    def add(self, runs: Runs) -> Floats:
        """What each run costs more than the plan."""
        returns = self.returns_in(runs)
        extra, is_late = np.zeros(returns.shape[1]), np.zeros(returns.shape[1], dtype=bool)
        for number, (visit, own) in enumerate(zip(self.rental.visits, returns, strict=True)):
            times, back, counts = np.unique(own, return_inverse=True, return_counts=True)
            self.returns[number].update(dict(zip(times.tolist(), counts.tolist(), strict=True)))
            extra += self._visits.prices[number].at(own) - float(self.planned.visits[number].penalty_cost)
            is_late |= np.array([visit.days_late(time) > 0 for time in times.tolist()])[back]
        self.penalties.append(extra + float(self.planned.penalty_cost))
        self.late_runs += int(is_late.sum())
        return extra

    def returns_in(self, runs: Runs) -> Ints:
        """A row for each visit, and a column for each run."""
        times = np.concatenate([runs.starts[self._rows], runs.finishes[self._rows]]).T
        size = max(1, min(RUNS_AT_ONCE, CELLS_AT_ONCE // len(self._used)))
        returns = np.hstack([self._returns(times[first : first + size]) for first in range(0, len(times), size)])
        if not self.is_exact:
            returns[:, (times == self._as_planned).all(axis=1)] = self._planned_returns[:, None]
        return returns

    def _returns(self, work_times: Ints) -> Ints:
        returns, lacks = self._use(work_times)
        while True:
            try:
                LateReturns(self._visits, lacks, len(work_times), self._reaches[0]).keep_late(returns)
            except TooManyChoicesError:
                del self._reaches[0]
            else:
                return returns

    def _use(self, work_times: Ints) -> tuple[Ints, Lacks]:
        """When the last work in each visit's own time ends, and what the work needs beyond the visits as booked."""
        times = np.hstack([np.broadcast_to(self._times, (len(work_times), len(self._times))), work_times])
        order = np.argsort(times, axis=1, kind="stable")
        times = np.take_along_axis(times, order, axis=1)
        used, come, due = (changes[order[:, :-1]].cumsum(axis=1) for changes in (self._used, self._come, self._due))
        starts, ends = times[:, :-1], times[:, 1:]
        used = np.minimum(used, 1) if self.rental.resource.shared else used
        used *= starts < ends
        lacking = np.minimum(used, come) - (come - due)
        at = np.nonzero((lacking > 0) & (used > 0))
        lacks = Lacks(at[0], np.searchsorted(self._dues, starts[at], side="right") - 1, ends[at], lacking[at])

        last_use = np.maximum.accumulate(np.where(used > 0, ends, -NEVER), axis=1)
        returns = np.empty((len(self._arrivals), len(times)), dtype=np.int64)
        run, place = np.nonzero(order < len(returns))
        returns[order[run, place], run] = np.where(place > 0, last_use[run, place - 1], -NEVER)
        return np.maximum(returns, self._arrivals[:, None]), lacks
