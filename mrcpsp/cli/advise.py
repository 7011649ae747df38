"""`mrcpsp advise`."""

import json
from dataclasses import replace
from pathlib import Path
from threading import Event
from typing import Any

import click

from mrcpsp import wording
from mrcpsp.analysis.advice import advising
from mrcpsp.analysis.advice.actions import Advice, Outlook
from mrcpsp.analysis.advice.leeway import MOVES, Moves
from mrcpsp.cli.printing import table
from mrcpsp.cli.reading import PATH, ProjectCommand
from mrcpsp.cli.running import NO_SCHEDULE, until_interrupted
from mrcpsp.cli.solving import changed_project, search_flags, settings_of
from mrcpsp.model import Project
from mrcpsp.solvers import Settings, solve_with
from mrcpsp.solvers.timekeeping import Began
from mrcpsp.wording.actions import NOTHING_TO_DO, freedom_text, mean_money

SOLVE_SHARE = 0.25  # of the time limit, for the plan that is advised on


@click.command(cls=ProjectCommand)
@click.argument("file", type=PATH)
@click.option(
    "--moves",
    type=click.Choice(MOVES),
    default="float",
    show_default=True,
    help="How far work may move: not at all, with no milestone later, or freely.",
)
@search_flags
def advise(file: Path, moves: Moves, **flags: Any) -> None:
    """Say whom to phone, by when, and what that is worth. Ctrl-C stops with the best so far."""
    stop = Event()
    settings, project = settings_of(flags, stop), changed_project(file, flags)
    advice = until_interrupted(lambda: _advice(project, moves, settings), stop)
    if advice is None:
        click.echo("There is no schedule to advise on. `mrcpsp solve` says why.", err=True)
        raise SystemExit(NO_SCHEDULE)
    click.echo(json.dumps(advice.to_dict(), indent=2) if flags["as_json"] else _text(advice))


def _advice(project: Project, moves: Moves, settings: Settings) -> Advice | None:
    settings = settings.started()
    began = Began.now(settings.clock)
    plan = solve_with(project, replace(settings, time_limit=SOLVE_SHARE * settings.time_limit))
    if plan.schedule is None:
        return None
    left = max(0.0, settings.time_limit - (settings.clock.now() - began.on_clock))
    options: dict[str, Any] = {name: getattr(settings, name) for name in ("workers", "stop", "repeatable")}
    return replace(advising.advise(plan, moves, left, settings.seed, **options), seconds=began.seconds_ago)


def _text(advice: Advice) -> str:
    project = advice.before.project

    def figures(name: str, outlook: Outlook) -> tuple[str, ...]:
        cost = outlook.total_cost
        amounts = (mean_money(project, amount) for amount in (cost.planned, cost.mean, cost.p80))
        return name, *amounts, wording.project_finish_text(project, int(outlook.finish.planned))

    actions = [f"{number}. {action.sentence}" for number, action in enumerate(advice.actions, start=1)]
    rows = [("", "As planned", "On average", "P80", "Planned finish"), figures("Before", advice.outlook_before)]
    costs = table([*rows, figures("After", advice.outlook_after)], right=(1, 2, 3))
    return "\n\n".join(filter(None, ["\n".join(actions) or NOTHING_TO_DO, costs, freedom_text(advice), *advice.notes]))
