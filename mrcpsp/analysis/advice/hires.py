"""Each rental's hire in a plan, visit by visit: its dates and price, and how much of it is used."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from decimal import Decimal
from itertools import pairwise

from mrcpsp.model import Project, Renewable, Rental, RentalOutcome, Result, usage_steps
from mrcpsp.model.capacity import Steps, steps_of, unit_steps, units_at
from mrcpsp.model.rentals.returns import Stay
from mrcpsp.model.rentals.visits import need_of, stays_of
from mrcpsp.model.values import ZERO


@dataclass(frozen=True)
class HireUse:
    """Of a rental or, with a `number`, of one of its visits."""

    resource: Renewable
    outcome: RentalOutcome
    idle_periods: int  # of the project's working time on site, up to its due time or a later return
    share_used: float  # of all its units in that time; of a shared rental, of that time
    in_use: Steps = ()  # the units at work; of a shared rental, 1 for any work
    number: int | None = None  # counted from 1
    visits: tuple["HireUse", ...] = ()

    @property
    def cost(self) -> Decimal:
        return self.outcome.rent_cost + self.outcome.penalty_cost

    @property
    def each_visit(self) -> tuple["HireUse", ...]:
        """One that comes once is its own only visit, and has no number."""
        return self.visits or (self,)


def hire_uses(plan: Result) -> dict[str, HireUse]:
    project, used = plan.project, usage_steps(plan.project, plan.schedule or ())
    outcomes = plan.costs.rentals if plan.costs else ()
    return {row.resource: _use(project, row, used[row.resource]) for row in outcomes}


def _use(project: Project, outcome: RentalOutcome, used: Steps) -> HireUse:
    resource = project.renewable_by_id[outcome.resource]
    rental = Rental(project, resource)
    need = need_of(rental, used)
    if not resource.is_hired:
        return HireUse(resource, outcome, 0, 0.0, need)
    kept = [
        stay._replace(due=max(stay.due, visit.returned or 0))
        for stay, visit in zip(stays_of(rental), outcome.each_visit, strict=True)
    ]
    if not resource.visits:
        first, last = kept[0].arrives, max(kept[0][:2])
        units = need_of(rental, unit_steps(project, resource))
        return HireUse(resource, outcome, *_idle_and_share(project, need, units, [(first, last)]), need)
    visits = []
    for at, (stay, own) in enumerate(zip(kept, _shared_out(need, kept), strict=True)):
        fared = outcome.visits[at]
        if not fared.penalty_cost and not fared.charged_tardiness:  # the others may do the last work in its time
            fared = replace(fared, returned=own[-1][0] if own else None)
        figures = _idle_and_share(project, own, steps_of([stay]), [(stay.arrives, stay.due)])
        visits.append(HireUse(resource.each_visit[at], fared, *figures, own, at + 1))
    units = need_of(rental, steps_of(kept))
    on_site = [(begin, end) for (begin, there), (end, _) in pairwise(units) if there]
    return HireUse(resource, outcome, *_idle_and_share(project, need, units, on_site), need, None, tuple(visits))


def _shared_out(need: Steps, stays: Sequence[Stay]) -> list[Steps]:
    """Work takes the units that came first, or stay longest. A visit that tops up another works only at the peaks."""
    waiting = sorted(range(len(stays)), key=lambda visit: (stays[visit].arrives, -stays[visit].due, visit))[::-1]
    edges = sorted({*(time for time, _ in need), *(time for stay in stays for time in stay[:2])})
    spans: list[list[tuple[int, int, Decimal]]] = [[] for _ in stays]
    there: list[int] = []
    for begin, end in pairwise(edges):
        while waiting and stays[waiting[-1]].arrives <= begin:
            there.append(waiting.pop())
        there, left = [visit for visit in there if begin < stays[visit].due], units_at(need, begin)
        for visit in there:
            if taken := min(left, stays[visit].units):
                spans[visit].append((begin, end, taken))
                left -= taken
    return [steps_of(own) for own in spans]


def _idle_and_share(project: Project, used: Steps, units: Steps, hired: Sequence[tuple[int, int]]) -> tuple[int, float]:
    idle, busy, there = 0, ZERO, ZERO
    changes = {period for period, _ in (*used, *units)}
    for first, last in hired:
        for begin, end in pairwise(sorted({first, last, *(period for period in changes if first < period < last)})):
            length = project.working_between(begin, end)
            idle += 0 if units_at(used, begin) else length
            busy, there = busy + length * units_at(used, begin), there + length * units_at(units, begin)
    return idle, min(1.0, float(busy / there)) if there else 0.0
