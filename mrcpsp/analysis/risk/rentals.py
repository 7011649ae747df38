"""How each rental fares over the runs, and what any other due time would cost."""

import math
from bisect import bisect_left
from collections import deque
from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal
from typing import Any, NamedTuple

import numpy as np

from mrcpsp.analysis.risk.estimates import margin_of_chance, margin_of_mean
from mrcpsp.analysis.risk.visits import VisitTally
from mrcpsp.model import Project, Rental, RentalOutcome
from mrcpsp.model.rentals.overstays import Overstays
from mrcpsp.model.terms import Term
from mrcpsp.model.values import plain

_SAME_COST = 1e-7


class DueCost(NamedTuple):
    due: int | date
    position: int  # on the scale on which the rental is charged
    rent: Decimal
    mean_penalty: float
    chance_late: float

    @property
    def cost(self) -> float:
        return float(self.rent) + self.mean_penalty


class Returns:
    """When a rental is back, and in how many runs. Empty if it is idle."""

    def __init__(self, rental: Rental, returned: Mapping[int, int]) -> None:
        self.rental, self.resource, self.times = rental, rental.resource, sorted(returned)
        self.counts = np.array([returned[time] for time in self.times], dtype=np.int64)
        self._overstays = Overstays(rental, self.times)

    def option(self, due: int | date) -> DueCost:
        rental, runs = self.rental.with_terms(due=due), max(1, int(self.counts.sum()))
        late = int(self.counts[self._overstays.days_late(rental) > 0].sum())
        mean_penalty = float(self._overstays.penalties(rental) @ (self.counts / runs))
        return DueCost(due, rental.finish_position(due), rental.rent, mean_penalty, late / runs)

    def margin(self, option: DueCost, other: DueCost | None = None) -> float:
        """Of the mean penalty, or of what another due time would save of it."""
        penalties = self._penalties(option) - (0 if other is None else self._penalties(other))
        return margin_of_mean(penalties, self.counts) if self.times else 0.0

    def _penalties(self, option: DueCost) -> np.ndarray:
        return self._overstays.penalties(self.rental.with_terms(due=option.due))


@dataclass(frozen=True, eq=False)
class RentalRisk:
    """One that has no due time is never late, and has no best one.

    One that comes again is late if any of its `visits` is, and only those have a best due time.
    """

    resource: str
    chance_late: float = 0.0
    mean_penalty: float = 0.0
    best_due: int | date | None = None
    errors: dict[str, float] = field(default_factory=lambda: {"chance_late": 0.0, "mean_penalty": 0.0})
    terms: "DueTerms | None" = field(default=None, repr=False)
    visits: tuple["RentalRisk", ...] = ()

    @property
    def each_visit(self) -> tuple["RentalRisk", ...]:
        return self.visits or (self,)

    def to_dict(self) -> dict[str, Any]:
        own = {"resource": self.resource, "chance_late": self.chance_late, "mean_penalty": round(self.mean_penalty, 6)}
        errors = {name: round(error, 6) for name, error in self.errors.items()}
        visits = {"visits": [visit.to_dict() for visit in self.visits]} if self.visits else {}
        return own | {"best_due": plain(self.best_due), "errors": errors} | visits


class DueTerms:
    """A rental's due times in order, with today's. There can be thousands, so each is priced when it is asked for."""

    def __init__(self, returns: Returns, due: int | date, planned: int | None, visit: int | None = None) -> None:
        self.returns, self.today = returns, returns.option(due)
        self.term = Term(returns.resource.id, "due", visit=visit)
        rental, self.dues = returns.rental, _due_times(returns, planned)
        self.today_at = self._first_at(self.today.position)
        self.dues[self.today_at : self._first_at(self.today.position + 1)] = [due]
        # A due time that is planned to be missed is no advice.
        self._first = 0 if planned is None else self._first_at(rental.return_position(planned))
        self._options: dict[int, DueCost] = {}

    def option(self, at: int) -> DueCost:
        if at not in self._options:
            self._options[at] = self.returns.option(self.dues[at])
        return self._options[at]

    def best(self, *, only_later: bool = False) -> DueCost:
        """Of equally cheap ones: today's, or else the first, and then as long as a quote's price covers."""
        tied = self._cheapest(max(self._first, self.today_at * only_later)) or [self.today]
        if self.today in tied:
            return self.today
        alike = [row for row in tied if row.rent == tied[0].rent]
        return alike[-1 if self.returns.resource.hire and tied[0].rent else 0]

    def _first_at(self, position: int) -> int:
        return bisect_left(self.dues, position, key=self.returns.rental.finish_position)

    def _cheapest(self, first: int) -> list[DueCost]:
        """Rent rises and the penalty falls, so a stretch costs at least its first rent and its last penalty."""
        stretches, least, seen = deque([(first, len(self.dues) - 1)] * (first < len(self.dues))), math.inf, set[int]()
        while stretches:
            seen.update(stretch := stretches.popleft())
            (low, high), (early, late) = stretch, map(self.option, stretch)
            least = min(least, early.cost, late.cost)
            if high - low > 1 and float(early.rent) + late.mean_penalty <= least + _SAME_COST:
                stretches += [(low, (low + high) // 2), ((low + high) // 2, high)]
        return [row for row in map(self.option, sorted(seen)) if row.cost <= least + _SAME_COST]

    def clearly_better(self) -> DueCost | None:
        """The best one, if it saves more than the sampling error."""
        best = self.best()
        return best if self.today.cost - best.cost > self.returns.margin(self.today, best) else None

    @property
    def is_cheaper_late(self) -> bool:
        """Whether the first due time there is would be cheaper still, so that it would hardly be booked at all."""
        first = self.option(0)
        return first.chance_late == 1 and first.cost < self.best().cost and first in self._cheapest(0)


def rental_risk(project: Project, planned: RentalOutcome, returned: Mapping[int, int], runs: int) -> RentalRisk:
    """`returned` counts the runs by the period in which the resource is back."""
    return _risk(Rental(project, project.renewable_by_id[planned.resource]), planned, returned, runs)


def visits_risk(tally: VisitTally, runs: int) -> RentalRisk:
    """Another due time is priced against the same returns, though with it a run might keep another visit instead."""
    visits, penalties = list[RentalRisk](), np.concatenate(tally.penalties)
    for visit, planned, returned in zip(tally.rental.visits, tally.planned.visits, tally.returns, strict=True):
        is_idle = set(returned) == {visit.arrives}
        visits.append(_risk(visit, planned, {} if is_idle else returned, runs, len(visits) + 1))
    chance, margin = tally.late_runs / runs, margin_of_mean(*np.unique(penalties, return_counts=True))
    errors = {"chance_late": margin_of_chance(chance, runs), "mean_penalty": margin}
    return RentalRisk(tally.rental.id, chance, float(penalties.mean()), errors=errors, visits=tuple(visits))


def _risk(
    rental: Rental, planned: RentalOutcome, returned: Mapping[int, int], runs: int, visit: int | None = None
) -> RentalRisk:
    if (due := rental.resource.due) is None:
        return RentalRisk(rental.id)
    terms = DueTerms(Returns(rental, returned), due, planned.returned, visit)
    returns, today = terms.returns, terms.today
    errors = {"chance_late": margin_of_chance(today.chance_late, runs), "mean_penalty": returns.margin(today)}
    return RentalRisk(rental.id, today.chance_late, today.mean_penalty, terms.best().due, errors, terms)


def _due_times(returns: Returns, planned: int | None) -> list[int | date]:
    """The end of each day of rent, until it is never late. Any time within that day costs the same rent."""
    rental, project = returns.rental, returns.rental.project
    if rental.is_due_for_good:
        return []
    first = max(rental.arrives, project.first_due, rental.first_change)
    most_days = rental.days_covered(rental.days_kept(max(first, planned or 0, *returns.times)) + 1)
    ends = dict.fromkeys(map(rental.due_after, range(1, most_days + 1)))
    return [due for due in ends if project.finish_period(due) >= first]
