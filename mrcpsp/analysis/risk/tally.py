"""Adds up batches of runs, keeping of each run only its finish, its cost and its damages."""

import math
from collections import Counter
from collections.abc import Iterator
from typing import Literal, NamedTuple

import numpy as np

from mrcpsp.analysis.risk.draws import Draw
from mrcpsp.analysis.risk.estimates import SURE
from mrcpsp.analysis.risk.run_costs import RunCosts
from mrcpsp.analysis.risk.runs import Policy, Runs
from mrcpsp.analysis.risk.shortages import NEVER, Flags
from mrcpsp.analysis.risk.spreads import Floats
from mrcpsp.analysis.risk.weather import Weather
from mrcpsp.model import Result
from mrcpsp.model.pattern import Ints

Kind = Literal["deadline", "pinned_start", "capacity"]


class Promise(NamedTuple):
    """A date that no run is made to keep. For a capacity, that no work needs units after they have gone for good."""

    kind: Kind
    id: str | None  # of the activity or the resource; None for the project's deadline
    chance_met: float


class Driver(NamedTuple):
    activity: str
    chance_critical: float
    cost_effect: float  # of a duration that is one standard deviation longer, by itself
    error: float  # of that effect


class Tally:
    def __init__(self, plan: Result, policy: Policy) -> None:
        self._project, self._policy = plan.project, policy
        self.costs = RunCosts(plan, policy)
        self.finishes: list[Ints] = []
        self.extra_costs: list[Floats] = []  # over the plan's
        self.extra_damages: list[Floats] = []
        self._kept: Counter[tuple[Kind, str | None]] = Counter()
        self._critical, self._scores, self._products = np.zeros((3, len(policy.works)))

    @property
    def runs(self) -> int:
        return self.costs.runs

    def add(self, draw: Draw, weather: Weather) -> None:
        runs = Runs(self._policy, draw.lengths, weather)
        finish, extras = self.costs.add(runs)
        extra = np.sum(list(extras.values()), axis=0)
        self.finishes.append(finish)
        self.extra_costs.append(extra)
        if damages := [by_run for (kind, _), by_run in extras.items() if kind == "damages"]:
            self.extra_damages.append(np.sum(damages, axis=0))
        self._kept.update({(kind, key): int(is_kept.sum()) for kind, key, is_kept in self._promises(runs, finish)})
        self._critical += runs.critical(finish).sum(axis=1)
        self._scores += draw.own_scores.sum(axis=1, dtype=np.float64)
        self._products += np.einsum("ar,r->a", draw.own_scores, extra)

    def promises(self) -> tuple[Promise, ...]:
        return tuple(Promise(kind, key, count / self.runs) for (kind, key), count in self._kept.items())

    def drivers(self) -> tuple[Driver, ...]:
        """The costliest first. Luck that all share would make every activity seem to matter, so only its own counts."""
        extra, own_shares = np.concatenate(self.extra_costs), [1 - row.spread.correlation for row in self._policy.works]
        scales = np.array([1 / math.sqrt(share) if share else 0.0 for share in own_shares])
        effects = scales * (self._products - self._scores * extra.mean()) / self.runs
        errors = scales * SURE * float(extra.std()) / math.sqrt(self.runs)
        rows = (
            Driver(work.id, float(critical) / self.runs, float(effect), float(error) * work.spread.varies)
            for work, critical, effect, error in zip(self._policy.works, self._critical, effects, errors, strict=True)
        )
        return tuple(sorted(rows, key=lambda row: (-row.cost_effect, -row.chance_critical)))

    def _promises(self, runs: Runs, finish: Ints) -> Iterator[tuple[Kind, str | None, Flags]]:
        project = self._project
        if project.deadline is not None:
            yield "deadline", None, finish <= project.finish_period(project.deadline)
        fits: dict[str, Flags] = {}
        for row, work in enumerate(self._policy.works):
            if (deadline := project.activity_by_id[work.id].deadline) is not None:
                yield "deadline", work.id, runs.finishes[row] <= project.finish_period(deadline)
            if project.in_force.activity_by_id[work.id].pinned_start is not None:
                yield "pinned_start", work.id, runs.starts[row] == work.start
            for claim in (claim for claim in self._policy.claims.get(row, ()) if claim.last_room < NEVER):
                in_time = runs.work_ends[row] <= np.maximum(claim.last_room, runs.starts[row])
                fits[claim.resource] = in_time & fits.get(claim.resource, True)
        yield from (("capacity", key, in_time) for key, in_time in fits.items())
