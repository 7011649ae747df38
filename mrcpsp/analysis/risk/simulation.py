"""`simulate`, and what it returns."""

import math
from collections.abc import Callable
from dataclasses import dataclass, field
from numbers import Integral
from statistics import fmean
from typing import Any, NamedTuple

import numpy as np

from mrcpsp.analysis.risk.contract import ContractRisk
from mrcpsp.analysis.risk.draws import Draws
from mrcpsp.analysis.risk.estimates import PERCENTILES, Distribution, margin_of_chance
from mrcpsp.analysis.risk.record import TrackRecord, suggested_spread
from mrcpsp.analysis.risk.rentals import DueTerms, RentalRisk
from mrcpsp.analysis.risk.runs import Policy, Runs
from mrcpsp.analysis.risk.spreads import Lognormal
from mrcpsp.analysis.risk.tally import Driver, Promise, Tally
from mrcpsp.analysis.risk.weather import Weather, table_rows
from mrcpsp.model import ProjectError, Result, limits
from mrcpsp.model.dates import end_of_job
from mrcpsp.model.faults import quoted
from mrcpsp.solvers.settings import Stop
from mrcpsp.wording.assumptions import notes_of, returns_note

DEFAULT_RUNS = 10_000
CELLS_AT_ONCE = 4_000_000  # activities times runs
TABLE_ROWS_IN_A_CELL = 3  # of the weather, as they take less memory
MOST_RUNS_AT_ONCE = 20_000
RUNS_TO_WEIGH_WEATHER = 300


class Causes(NamedTuple):
    """Why runs differ from the plan."""

    durations_stray: bool
    is_fitted: bool  # some do so as real jobs have, and not within a range that was stated
    learnt_from: TrackRecord | None
    weather_delay: int  # the working periods that weather adds to the finish, on average


@dataclass(frozen=True, eq=False)
class Risk:
    plan: Result = field(repr=False)
    runs: int  # fewer than were asked for, if it was stopped
    seed: int
    finish: Distribution  # in periods of the plan
    total_cost: Distribution
    resources: tuple[RentalRisk, ...]
    dates: tuple[Promise, ...]
    activities: tuple[Driver, ...] = field(repr=False)
    notes: tuple[str, ...]  # what was assumed, in a planner's words
    causes: Causes = field(repr=False)
    contract: tuple[ContractRisk, ...] = ()
    damages: Distribution | None = None  # of all contract dates together, if there are any

    @property
    def rentals_in_use(self) -> list[tuple[RentalRisk, DueTerms]]:
        """Those with a due time, visit by visit, the highest mean penalty first."""
        visits = (visit for row in self.resources for visit in row.each_visit)
        rows = [(row, row.terms) for row in visits if row.terms and row.terms.returns.times]
        return sorted(rows, key=lambda pair: (-pair[0].mean_penalty, -pair[0].chance_late))

    def to_dict(self) -> dict[str, Any]:
        project, finish = self.plan.project, self.finish.to_dict()
        for name in ("planned", "mean", *PERCENTILES) if project.calendar else ():
            finish[f"{name}_date"] = project.last_day(end_of_job(project, math.ceil(finish[name]))).isoformat()
        contract = (
            {"contract": [row.to_dict() for row in self.contract], "damages": self.damages.to_dict()}
            if self.damages
            else {}
        )
        return {
            "runs": self.runs,
            "seed": self.seed,
            "finish": finish,
            "total_cost": self.total_cost.to_dict(),
            "resources": [row.to_dict() for row in self.resources],
            "dates": [
                row._asdict() | {"error": round(margin_of_chance(row.chance_met, self.runs), 6)} for row in self.dates
            ],
            "activities": [
                row._asdict() | {"cost_effect": round(row.cost_effect, 2), "error": round(row.error, 2)}
                for row in self.activities
            ],
            **contract,
            "notes": list(self.notes),
        }


def simulate(
    result: Result,
    runs: int = DEFAULT_RUNS,
    seed: int = 0,
    *,
    on_progress: Callable[[int], None] | None = None,
    stop: Stop | None = None,
) -> Risk:
    """Plays the plan out under random durations. `on_progress` gets the runs done, and `stop` keeps just those."""
    check_runs(runs)
    check_seed(seed)
    if result.schedule is None or result.costs is None:
        raise ProjectError.at("result", "has no schedule, so there is nothing to simulate")
    project, policy = result.project, Policy(result.project, result.schedule)
    draws, tally = _draws(policy, seed), Tally(result, policy)
    cells = len(policy.works) + table_rows(policy.works) // TABLE_ROWS_IN_A_CELL
    batch = max(1, min(MOST_RUNS_AT_ONCE, CELLS_AT_ONCE // max(1, cells)))
    while tally.runs < runs and not (tally.runs and stop and stop.is_set()):
        numbers = range(tally.runs, min(tally.runs + batch, runs))
        tally.add(draws.take(len(numbers)), Weather(seed, numbers))
        if on_progress:
            on_progress(tally.runs)
    planned_cost, causes = float(result.costs.total), _causes(policy, seed)
    damages = float(result.costs.damages)
    inexact = [row.rental.resource.label for row in tally.costs.visits.values() if not row.is_exact]

    return Risk(
        result,
        tally.runs,
        int(seed),
        Distribution.of(result.finish or 0, np.concatenate(tally.finishes)),
        Distribution.of(planned_cost, planned_cost + np.concatenate(tally.extra_costs)),
        tuple(map(tally.costs.risk_of, result.costs.rentals)),
        tally.promises(),
        tally.drivers(),
        (*notes_of(policy, causes, suggested_spread(project, policy.record.finished)), *map(returns_note, inexact)),
        causes,
        tuple(map(tally.costs.risk_of_date, result.costs.contract)),
        Distribution.of(damages, damages + np.concatenate(tally.extra_damages)) if tally.extra_damages else None,
    )


def _draws(policy: Policy, seed: int) -> Draws:
    ids, spreads = [work.id for work in policy.works], [work.spread for work in policy.works]
    return Draws(ids, spreads, seed)


def _causes(policy: Policy, seed: int) -> Causes:
    project, delay = policy.timetable.project, 0
    if any(work.weather for work in policy.works):
        lengths = _draws(policy, seed).take(RUNS_TO_WEIGH_WEATHER).lengths
        both = (Runs(policy, lengths, weather) for weather in (None, Weather(seed, range(RUNS_TO_WEIGH_WEATHER))))
        fair, foul = (runs.finishes.max(axis=0).tolist() for runs in both)
        delay = round(fmean(map(project.working_between, fair, foul)))
    is_fitted = any(isinstance(work.spread, Lognormal) and work.spread.varies for work in policy.works)
    has_learnt = is_fitted and policy.record.finished and policy.fit is not None and policy.fit.correlation
    return Causes(
        any(work.spread.varies for work in policy.works), is_fitted, policy.record if has_learnt else None, delay
    )


def check_seed(seed: object) -> None:
    if isinstance(seed, bool) or not isinstance(seed, Integral) or int(seed) < 0:
        raise ProjectError.at("seed", f"must be a whole number from 0 up, not {quoted(seed)}")


def check_runs(runs: object) -> None:
    if isinstance(runs, bool) or not isinstance(runs, Integral) or int(runs) < 1:
        raise ProjectError.at("runs", f"must be a whole number from 1 up, not {quoted(runs)}")
    if int(runs) > limits.MAX_RUNS:
        raise ProjectError.at("runs", f"{int(runs):,} is above the limit of {limits.MAX_RUNS:,}")
