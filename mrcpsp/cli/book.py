"""`mrcpsp book`."""

import json
from collections.abc import Callable
from dataclasses import asdict, replace
from functools import partial
from pathlib import Path
from threading import Event
from typing import Any

import click

from mrcpsp import wording
from mrcpsp.analysis.advice.booking import BRIEF_SHARE, Booking, best_booking
from mrcpsp.analysis.advice.hires import hire_uses
from mrcpsp.cli.into import export_flag, into_flags, into_of
from mrcpsp.cli.printing import schedule_text, table
from mrcpsp.cli.reading import PATH, ProjectCommand, check_target
from mrcpsp.cli.running import NO_SCHEDULE, until_interrupted
from mrcpsp.cli.solving import changed_project, search_flags, settings_of
from mrcpsp.formats.saving import save_bytes
from mrcpsp.formats.tables.writing.hire_list import hire_list_csv
from mrcpsp.model import Project
from mrcpsp.model.result import Recipe
from mrcpsp.solvers import Settings, solve_with
from mrcpsp.solvers.timekeeping import Began
from mrcpsp.wording import terms_text


@click.command(cls=ProjectCommand)
@click.argument("file", type=PATH)
@click.option("--only", "resources", multiple=True, metavar="ID", help="Book this rental, and leave the others.")
@click.option("--hire-list", "list_path", type=PATH, metavar="OUT", help="Write the hire list as CSV.")
@click.option("--rehire", is_flag=True, help="Let quoted rentals go back and come again, a unit at a time.")
@click.option(
    "--may-end-later", is_flag=True, help="Let the job end later than today's plan, though time costs nothing."
)
@into_flags
@export_flag
@search_flags
def book(
    file: Path, resources: tuple[str, ...], list_path: Path | None, rehire: bool, may_end_later: bool, **flags: Any
) -> None:
    """Find the cheapest dates and units for the rentals. Ctrl-C stops with the best so far."""
    if list_path is not None:
        check_target(list_path, file, "booked")
    into = into_of(file, list(flags["paths"]), flags, [list_path])
    stop = Event()
    settings, project = settings_of(flags, stop), changed_project(file, flags)
    if into:
        into.check(project)
    find = partial(best_booking, rehire=project.renewable_by_id if rehire else (), may_end_later=may_end_later)
    booking = until_interrupted(lambda: _booking(project, resources or None, settings, find), stop)
    try:
        if list_path is not None and booking.total_cost is not None:
            save_bytes(hire_list_csv(booking.after.project, bool(booking.changes or flags["changes"])), list_path)
        if into and booking.total_cost is not None:
            into.write(booking.after)
    finally:
        click.echo((_json if flags["as_json"] else _text)(booking, settings.recipe))
        if into:
            into.say(as_json=flags["as_json"])
    if booking.total_cost is None:
        raise SystemExit(NO_SCHEDULE)


def _booking(
    project: Project, resources: tuple[str, ...] | None, settings: Settings, find: Callable[..., Booking]
) -> Booking:
    settings = settings.started()
    began = Began.now(settings.clock)
    before = solve_with(project, replace(settings, time_limit=BRIEF_SHARE * settings.time_limit, break_ties=False))
    left = max(0.0, settings.time_limit - (settings.clock.now() - began.on_clock))
    return replace(find(before, resources, replace(settings, time_limit=left)), seconds=began.seconds_ago)


def _json(booking: Booking, recipe: Recipe | None) -> str:
    return json.dumps(booking.to_dict() | ({"repeatable": asdict(recipe)} if recipe else {}), indent=2)


def _text(booking: Booking, recipe: Recipe | None) -> str:
    project = booking.after.project
    if booking.total_cost is None:
        return booking.note or "No booking was found in the time allowed"
    uses = hire_uses(booking.after)
    rows: list[tuple[str, ...]] = [("Id", "Rental", "Today", "Book", "Rent", "Made up of")]
    for key in booking.resources:
        old, new = booking.before.project.renewable_by_id[key], uses[key].resource
        has_units = any(visit.capacity != 1 for visit in (*old.each_visit, *new.each_visit))
        heading = key, new.name, terms_text(project, old, with_units=has_units)
        for visit in uses[key].each_visit:
            rent, terms = visit.outcome.rent_cost, terms_text(project, visit.resource, with_units=has_units)
            parts = wording.rent_parts(project, visit.resource) if rent else ""
            rows.append((*heading, terms, wording.money(project, rent), parts))
            heading = "", "", ""
    proof = wording.proof_text(booking.status, booking.total_cost, booking.lower_bound)
    saving = f" That saves {wording.money(project, booking.saving)}." if booking.saving else ""
    total = f"{proof} ({booking.status}): {wording.money(project, booking.total_cost)}.{saving}"
    texts = [schedule_text(booking.after), table(rows, right=(4,)) if rows[1:] else "", booking.note]
    again = f"A repeatable booking gives this result again, with {wording.recipe_text(recipe)}." if recipe else ""
    return "\n\n".join(filter(None, [*texts, f"{total} Found in {booking.seconds:.2f} s.", booking.assumed, again]))
