"""`mrcpsp risk`."""

import json
import sys
from dataclasses import replace
from pathlib import Path
from threading import Event
from typing import Any

import click

from mrcpsp import wording
from mrcpsp.analysis.risk.simulation import DEFAULT_RUNS, Risk, check_runs, simulate
from mrcpsp.analysis.whatif.scenarios import current_scenario_plan
from mrcpsp.cli.printing import result_text, table
from mrcpsp.cli.reading import PATH, ProjectCommand
from mrcpsp.cli.running import NO_SCHEDULE, until_interrupted
from mrcpsp.cli.solving import changed_project, settings_of, solver_flags
from mrcpsp.model import Result
from mrcpsp.solvers import solve_with
from mrcpsp.wording import chances, exposure


@click.command(cls=ProjectCommand)
@click.argument("file", type=PATH)
@click.option(
    "--runs", type=int, default=DEFAULT_RUNS, show_default=True, metavar="N", help="How often to play it out."
)
@click.option("--scenario", metavar="NAME", help="Take the plan of this scenario, and do not solve.")
@solver_flags
def risk(file: Path, runs: int, scenario: str | None, **flags: Any) -> None:
    """Play the cheapest plan out under random durations. Ctrl-C stops with the runs so far."""
    check_runs(runs)
    stop = Event()
    settings, project = replace(settings_of(flags, stop), seed=0), changed_project(file, flags)  # --seed is the draws'
    if scenario is None:
        plan = until_interrupted(lambda: solve_with(project, settings), stop)
    else:
        plan = current_scenario_plan(project, scenario)
    if plan.schedule is None:
        click.echo(result_text(plan), err=True)
        raise SystemExit(NO_SCHEDULE)
    found = until_interrupted(lambda: _simulated(plan, runs, flags["seed"] or 0, stop), stop)
    click.echo(json.dumps(found.to_dict(), indent=2) if flags["as_json"] else _text(found))


def _simulated(plan: Result, runs: int, seed: int, stop: Event) -> Risk:
    with click.progressbar(length=runs, label="Runs", file=sys.stderr, hidden=not sys.stderr.isatty()) as bar:
        return simulate(plan, runs, seed, on_progress=lambda done: bar.update(done - bar.pos), stop=stop)


def _text(found: Risk) -> str:
    """The sentences come last, where they stay in view."""
    tables = (
        chances.driver_rows(found),
        chances.date_rows(found),
        chances.rental_rows(found),
        exposure.contract_rows(found),
        chances.figure_rows(found),
    )
    rentals = [chances.rental_sentence(found.plan.project, terms) for _, terms in found.rentals_in_use]
    plan = f"The plan: {wording.status_text(found.plan).lower()}."
    paragraphs = (
        [f"{plan} {chances.method_text(found)}", *found.notes],
        map(str, [*chances.job_sentences(found), *rentals]),
    )
    parts = [table([list(rows[0]), *(list(row.values()) for row in rows)]) for rows in tables if rows]
    return "\n\n".join([*parts, *("\n".join(" ".join(line.split()) for line in lines) for lines in paragraphs)])
