"""How a contract date fares over the runs."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from mrcpsp.analysis.risk.estimates import margin_of_chance, margin_of_mean, percentile_within
from mrcpsp.model import Project
from mrcpsp.model.charges import damages_of, days_past
from mrcpsp.model.costs import DamagesOutcome

_FIGURES = ("chance_met", "mean_damages", "p80_finish", "p80_damages")


@dataclass(frozen=True)
class ContractRisk:
    activity: str | None  # None for the finish
    chance_met: float
    mean_damages: float  # less any bonus
    p80_finish: int
    p80_damages: float
    errors: dict[str, float]  # the 95% margins of the chance and the mean
    planned: DamagesOutcome = field(repr=False)

    def to_dict(self) -> dict[str, Any]:
        figures = {name: round(getattr(self, name), 6) for name in _FIGURES}
        errors = {name: round(error, 6) for name, error in self.errors.items()}
        return {"activity": self.activity, **figures, "errors": errors}


def contract_risk(project: Project, planned: DamagesOutcome, runs_by_finish: Mapping[int, int]) -> ContractRisk:
    terms, finishes = project.contract[planned.activity], sorted(runs_by_finish)
    counts = np.array([runs_by_finish[finish] for finish in finishes])
    costs = np.array([float(damages_of(project, terms, finish)) for finish in finishes])
    runs = int(counts.sum())
    chance = sum(runs_by_finish[finish] for finish in finishes if days_past(project, terms, finish) <= 0) / runs
    mean = float(costs[0] + np.average(costs - costs[0], weights=counts))  # exact where all runs agree
    p80 = int(percentile_within(np.repeat(finishes, counts), "p80")[1])
    errors = {"chance_met": margin_of_chance(chance, runs), "mean_damages": margin_of_mean(costs, counts)}
    return ContractRisk(planned.activity, chance, mean, p80, float(damages_of(project, terms, p80)), errors, planned)
