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
from mrcpsp.analysis.playout.activity_list import baseline_list, carry_on
from mrcpsp.cli.into import export_flag, into_flags, into_of
from mrcpsp.cli.printing import table
from mrcpsp.cli.reading import PATH, ProjectCommand, check_target, read_file
from mrcpsp.cli.running import NO_SCHEDULE, until_interrupted
from mrcpsp.cli.solving import search_flags, settings_of, with_set_terms
from mrcpsp.formats.saving import save_bytes
from mrcpsp.model import Project, ProjectError, Result, violations
from mrcpsp.solvers import Settings, solve_with
from mrcpsp.solvers.timekeeping import Began
from mrcpsp.wording.actions import NOTHING_TO_DO, details_text, freedom_text, mean_money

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
@click.option("--orders", "orders_path", type=PATH, metavar="OUT", help="Write the proposed orders as .csv or .html.")
@click.option("--from-baseline", is_flag=True, help="Advise on the baseline's modes and order, and do not solve.")
@into_flags
@export_flag
@search_flags
def advise(file: Path, moves: Moves, orders_path: Path | None, from_baseline: bool, **flags: Any) -> None:
    """Say whom to phone, by when, and what that is worth. Ctrl-C stops with the best so far."""
    if orders_path is not None:
        check_target(orders_path, file, "advised on")
        if orders_path.suffix.lower() not in (".csv", ".html"):
            raise ProjectError.at(str(orders_path), "orders can be written as .csv or .html")
    into = into_of(file, list(flags["paths"]), flags, [orders_path])
    stop = Event()
    settings = settings_of(flags, stop)
    imported = read_file(file, flags | {"limits": flags["limits"] or "lift"})  # opens it on its own dates
    project, free = (with_set_terms(each, flags) for each in (imported.project, imported.without_own_holds))
    if into:
        into.check(project)
    followed = _baseline_plan(project) if from_baseline else None
    if imported.report.is_whole_project and project.status_date is not None and project.baseline and not followed:
        click.echo("A project file holds no plan, so this advises on a new solve. See also --from-baseline.", err=True)
    advice = until_interrupted(lambda: _advice(project, free, followed, moves, settings), stop)
    if advice is None:
        click.echo("There is no schedule to advise on. `mrcpsp solve` says why.", err=True)
        raise SystemExit(NO_SCHEDULE)
    try:
        if orders_path is not None:
            save_bytes(_orders(imported.project, advice.after.project, orders_path), orders_path)
        if into:
            into.write(advice.after)
    finally:  # a file that cannot be written must not cost the planner the advice
        click.echo(json.dumps(advice.to_dict(), indent=2) if flags["as_json"] else _text(advice))
        if into:
            into.say(as_json=flags["as_json"])


def _baseline_plan(project: Project) -> Result:
    """Its modes and order, slipped as far as the progress since requires."""
    if project.baseline is None:
        raise ProjectError.at("--from-baseline", "the project has no baseline")
    schedule = carry_on(project, baseline_list(project))
    if schedule is None:
        raise ProjectError.at("--from-baseline", "some of its work would never find the resources that it needs")
    if faults := violations(project, schedule):
        raise ProjectError.at("--from-baseline", f"its modes and order no longer fit: {faults[0]}")
    return Result(project, "feasible", schedule)


def _orders(project: Project, proposal: Project, path: Path) -> bytes:
    from mrcpsp.analysis.orders import proposed_orders

    orders = proposed_orders(project, proposal)
    if path.suffix.lower() == ".csv":
        from mrcpsp.formats.tables.writing.order_csv import orders_csv

        return orders_csv(proposal, orders, is_proposal=True)
    from mrcpsp.report.orders import html_orders  # loads Plotly

    return html_orders(proposal, orders, is_proposal=True).encode()


def _advice(
    project: Project, free: Project, followed: Result | None, moves: Moves, settings: Settings
) -> Advice | None:
    """`free` lets the advice bring forward what only an earlier plan of ours holds back."""
    settings = settings.started()
    began = Began.now(settings.clock)
    plan = followed or solve_with(project, replace(settings, time_limit=SOLVE_SHARE * settings.time_limit))
    if plan.schedule is None:
        return None
    plan = plan if free == project else Result(free, "feasible", plan.schedule)
    left = max(0.0, settings.time_limit - (settings.clock.now() - began.on_clock))
    options: dict[str, Any] = {name: getattr(settings, name) for name in ("workers", "stop", "repeatable")}
    return replace(advising.advise(plan, moves, left, settings.seed, **options), seconds=began.seconds_ago)


def _text(advice: Advice) -> str:
    project = advice.before.project

    def figures(name: str, outlook: Outlook) -> tuple[str, ...]:
        cost = outlook.total_cost
        amounts = (mean_money(project, amount) for amount in (cost.planned, cost.mean, cost.p80))
        return name, *amounts, wording.project_finish_text(project, int(outlook.finish.planned))

    actions = [
        "\n   - ".join([f"{number}. {action.sentence}", *details_text(action)])
        for number, action in enumerate(advice.actions, start=1)
    ]
    rows = [("", "As planned", "On average", "P80", "Planned finish"), figures("Before", advice.outlook_before)]
    costs = table([*rows, figures("After", advice.outlook_after)], right=(1, 2, 3))
    return "\n\n".join(filter(None, ["\n".join(actions) or NOTHING_TO_DO, costs, freedom_text(advice), *advice.notes]))
