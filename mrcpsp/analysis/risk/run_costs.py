"""What runs cost more than their plan, and when each rental is back and each contract date's work ends in them."""

from collections import Counter, defaultdict
from collections.abc import Callable
from decimal import Decimal
from functools import cache

import numpy as np

from mrcpsp.analysis.risk.contract import ContractRisk, contract_risk
from mrcpsp.analysis.risk.rentals import RentalRisk, rental_risk, visits_risk
from mrcpsp.analysis.risk.runs import Policy, Runs
from mrcpsp.analysis.risk.shortages import NEVER
from mrcpsp.analysis.risk.spreads import Floats
from mrcpsp.analysis.risk.visits import VisitTally
from mrcpsp.model import ProjectError, RentalOutcome, Result, limits
from mrcpsp.model.charges import charges_of
from mrcpsp.model.costs import DamagesOutcome
from mrcpsp.model.pattern import Ints

Payee = tuple[str, str | None]  # a charge's kind, and its rental or its activity


class RunCosts:
    def __init__(self, plan: Result, policy: Policy) -> None:
        self._project, self._timetable = plan.project, policy.timetable
        self._rows = {work.id: row for row, work in enumerate(policy.works)}
        ends = ((charge, plan.end_of(charge)) for charge in charges_of(plan.project))
        self._rises = [(charge, _rise(charge.price, finish)) for charge, finish in ends if finish is not None]
        self.runs = 0
        self._ends: defaultdict[Payee, Counter[int]] = defaultdict(Counter)  # the runs by time
        self.visits = {key: VisitTally(policy, key) for key in policy.timetable.visiting}

    def add(self, runs: Runs) -> tuple[Ints, dict[Payee, Floats]]:
        """Each run's finish, and its extra costs."""
        finish = np.maximum(self._last_finish(runs, list(self._timetable.slots)), 0)
        if self._project.last_period is not None and finish.max() > self._project.last_period:
            raise ProjectError.at("project", f"some runs end after {limits.LAST_DATE}; narrow the spread")
        extras: dict[Payee, Floats] = {}
        for charge, rise in self._rises:
            key = charge.resource
            work = [charge.activity] if key is None else [slot.activity for slot in self._timetable.users[key]]
            ends = finish if work == [None] else self._last_finish(runs, list(filter(None, work)))
            times, back, counts = np.unique(ends, return_inverse=True, return_counts=True)
            payee = charge.kind, key or charge.activity
            extras[payee] = np.array([rise(time) for time in times.tolist()])[back]
            if charge.kind != "overhead":
                self._ends[payee].update(dict(zip(times.tolist(), counts.tolist(), strict=True)))
        self.runs += len(finish)
        return finish, extras | {("penalty", key): visits.add(runs) for key, visits in self.visits.items()}

    def risk_of(self, planned: RentalOutcome) -> RentalRisk:
        if planned.visits:
            return visits_risk(self.visits[planned.resource], self.runs)
        return rental_risk(self._project, planned, self._ends["penalty", planned.resource], self.runs)

    def risk_of_date(self, planned: DamagesOutcome) -> ContractRisk:
        return contract_risk(self._project, planned, self._ends["damages", planned.activity])

    def _last_finish(self, runs: Runs, activities: list[str]) -> Ints:
        done = (self._timetable.slots[key].finish for key in activities if key not in self._rows)
        last = np.full(runs.finishes.shape[1], max(done, default=-NEVER))
        for key in filter(self._rows.__contains__, activities):
            np.maximum(last, runs.finishes[self._rows[key]], out=last)
        return last


def _rise(cost_at: Callable[[int], Decimal], planned: int) -> Callable[[int], float]:
    """What a time costs more than the planned one."""
    base = cost_at(planned)
    return cache(lambda time: float(cost_at(time) - base))
