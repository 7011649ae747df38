"""No result may contradict published figures, brute force or another solver."""

import csv
import math
from collections.abc import Iterable, Iterator, Mapping
from pathlib import Path

import click

from benchmarks.solving.records import Outcome
from mrcpsp.solvers import solve
from tests.brute_force import brute_force
from tests.random_projects import random_project

TINY_PROJECTS = 12


def read_reference(path: Path) -> dict[str, Outcome]:
    """A CSV file with the columns instance, lower_bound and best_known."""
    with path.open(newline="") as file:
        return {
            row["instance"]: Outcome("feasible", float(row["best_known"]), float(row["lower_bound"]), 0)
            for row in csv.DictReader(file)
        }


def contradictions(outcomes: Mapping[str, Outcome]) -> Iterator[str]:
    """Every bound must lie under every cost."""
    for prover, proof in outcomes.items():
        bound = math.inf if proof.status == "infeasible" else proof.bound
        for finder, found in outcomes.items():
            if bound is not None and found.cost is not None and found.cost < bound:
                yield f"{prover} proved at least {bound:g}, but {finder} found {found.cost:g}"


def fail_on(wrong: list[str]) -> None:
    if wrong:
        raise click.ClickException("results contradict each other:\n" + "\n".join(wrong))


def brute_force_contradictions(methods: Iterable[str], first_seed: int) -> Iterator[str]:
    for seed in range(first_seed, first_seed + TINY_PROJECTS):
        project = random_project(seed, 3, links=seed % 3 == 0, calendar=seed % 2 == 0, decisions=seed % 4 == 0)
        optimum = brute_force(project)
        outcomes = {"brute force": Outcome.of("infeasible" if optimum is None else "optimal", optimum, optimum)}
        for method in methods:
            result = solve(project, method, time_limit=0.2)
            outcomes[method] = Outcome.of(result.status, result.total_cost, result.lower_bound)
        yield from (f"random project {seed}: {text}" for text in contradictions(outcomes))
