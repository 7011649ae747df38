"""Plays drafts of a plan out under the same luck, so that their mean costs can be compared."""

import math
from collections.abc import Callable, Collection, Iterable
from dataclasses import dataclass
from functools import cache, cached_property, lru_cache
from typing import NamedTuple

import numpy as np

from mrcpsp.analysis.risk.estimates import Distribution, margin_of_mean
from mrcpsp.analysis.risk.run_costs import Payee, RunCosts
from mrcpsp.analysis.risk.runs import Policy, Runs
from mrcpsp.analysis.risk.spreads import Floats, Spread
from mrcpsp.analysis.risk.weather import Weather
from mrcpsp.model import Project, Renewable, RentalOutcome, Result, Schedule, WrongResultError
from mrcpsp.model.pattern import Ints
from mrcpsp.solvers.timekeeping import WallClock

REMEMBERED_CELLS = 10_000_000  # activities times runs, over all the forecasts that are kept
# The effort of one forecast, for a clock that counts work.
SECONDS, SECONDS_PER_ACTIVITY, SECONDS_PER_CELL = 2e-3, 2.5e-4, 1e-7
SECONDS_PER_VISIT, SECONDS_PER_VISIT_AND_RUN = 2e-3, 4e-6


class Draft(NamedTuple):
    """A schedule with terms for all renewables, in the project's order."""

    rentals: tuple[Renewable, ...]
    schedule: Schedule

    def with_rentals(self, rentals: Iterable[Renewable]) -> "Draft":
        new = {row.id: row for row in rentals}
        return self._replace(rentals=tuple(new.get(row.id, row) for row in self.rentals))


class Gain(NamedTuple):
    mean: float
    error: float  # its 95% margin

    @classmethod
    def of(cls, by_run: Floats) -> "Gain":
        return cls(float(by_run.mean()), margin_of_mean(by_run, np.ones(len(by_run))))


@dataclass(frozen=True, eq=False)
class Forecast:
    draft: Draft
    plan: Result
    policy: Policy
    work_finishes: Ints  # a row for each of the policy's works, and a column for each run
    costs: RunCosts
    finishes: Ints
    extras: dict[Payee, Floats]  # over the plan's cost

    @cached_property
    def totals(self) -> Floats:
        return np.asarray(float(self.plan.total_cost or 0) + np.sum(list(self.extras.values()), axis=0))

    @cached_property
    def mean(self) -> float:
        return float(self.totals.mean())

    @cached_property
    def outcomes(self) -> dict[str, RentalOutcome]:
        """As planned."""
        return {row.resource: row for row in self.plan.costs.rentals} if self.plan.costs else {}

    def cost_of(self, key: str) -> Floats:
        """A rental's rent and lateness, by run."""
        planned = self.outcomes[key]
        return float(planned.rent_cost + planned.penalty_cost) + self.extras.get(
            ("penalty", key), np.zeros(len(self.finishes))
        )

    def gain_over(self, other: "Forecast") -> Gain:
        return Gain.of(other.totals - self.totals)

    @property
    def total_cost(self) -> Distribution:
        return Distribution.of(float(self.plan.total_cost or 0), self.totals)

    @property
    def finish(self) -> Distribution:
        return Distribution.of(self.plan.finish or 0, self.finishes)


class Luck(NamedTuple):
    draw: Callable[[str, Spread, int, int], Ints]  # an activity's lengths, from the seed and the number of runs
    seed: int
    runs: int


class Forecaster:
    def __init__(self, project: Project, luck: Luck, clock: WallClock, to_order: Collection[str]) -> None:
        """The rentals `to_order` have no dates yet, and a draft that uses one has to give it some."""
        self._project, self._luck, self._clock, self._to_order = project, luck, clock, to_order
        self.runs = runs = luck.runs
        self._lengths = cache(lambda key, spread: luck.draw(key, spread, luck.seed, runs))
        self.seconds, self._slowness = 0.0, 1.0  # that the last forecast took; and that over its effort
        self._cells = runs * max(1, sum(not row.is_finished for row in project.activities))
        self.of = lru_cache(max(4, min(REMEMBERED_CELLS // self._cells, 256)))(self._of)

    def for_project(self, project: Project) -> "Forecaster":
        return Forecaster(project, self._luck, self._clock, self._to_order)

    def mean_of(self, draft: Draft) -> float:
        return forecast.mean if (forecast := self.of(draft)) else math.inf

    def seconds_for(self, draft: Draft) -> float:
        return self._slowness * self._effort(draft)

    def _effort(self, draft: Draft) -> float:
        visits = sum(len(row.visits or ()) for row in draft.rentals)
        work = SECONDS_PER_ACTIVITY * len(draft.schedule) + SECONDS_PER_CELL * self._cells
        return SECONDS + work + visits * (SECONDS_PER_VISIT + SECONDS_PER_VISIT_AND_RUN * self.runs)

    def _of(self, draft: Draft) -> Forecast | None:
        """None if the draft breaks a rule, or puts one of the planner's decisions out of reach."""
        began, project = self._clock.now(), self._project.unchecked(renewables=draft.rentals)
        self._clock.charge(effort := self._effort(draft))
        try:
            plan = Result(project, "feasible", draft.schedule)
        except WrongResultError:
            return None
        if project.lapsed - self._project.lapsed or self._uses_what_is_not_ordered(plan):
            return None
        policy = Policy(project, draft.schedule)
        lengths = np.array([self._lengths(work.id, work.spread) for work in policy.works], dtype=np.int64)
        runs = Runs(policy, lengths.reshape(-1, self.runs), Weather(self._luck.seed, range(self.runs)))
        costs = RunCosts(plan, policy)
        forecast = Forecast(draft, plan, policy, runs.finishes, costs, *costs.add(runs))
        self.seconds = self._clock.now() - began
        self._slowness = self.seconds / effort
        return forecast

    def _uses_what_is_not_ordered(self, plan: Result) -> bool:
        used = (row.resource for row in plan.costs.rentals if row.returned is not None) if plan.costs else ()
        return any(key in self._to_order and not plan.project.renewable_by_id[key].has_due for key in used)
