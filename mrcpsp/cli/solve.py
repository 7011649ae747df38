"""`mrcpsp solve`."""

import json
from collections.abc import Callable
from pathlib import Path
from threading import Event
from typing import Any

import click

from mrcpsp.analysis.explain.breaks import breaks_of
from mrcpsp.cli.convert import say_losses
from mrcpsp.cli.into import FOR_TOOLS, into_flags, into_of
from mrcpsp.cli.printing import result_text
from mrcpsp.cli.reading import PATH, ProjectCommand, check_target
from mrcpsp.cli.running import NO_SCHEDULE, until_interrupted
from mrcpsp.cli.solving import changed_project, settings_of, solver_flags
from mrcpsp.formats.registry import P6_XML, written_extension
from mrcpsp.formats.saving import save_bytes
from mrcpsp.lazy import lazy_function
from mrcpsp.model import Project, ProjectError, Result
from mrcpsp.solvers import Settings, solve_with
from mrcpsp.wording.orders import NOT_IN_FORCE

Export = Callable[..., bytes]  # of a result


def _html(result: Result, caveat: str = "") -> bytes:
    from mrcpsp.report import html_report  # loads Plotly

    return html_report(result, caveat=caveat).encode()


def _look_ahead(result: Result, caveat: str = "") -> bytes:
    from mrcpsp.report import html_look_ahead

    return html_look_ahead(result, note=caveat).encode()


def _workbook(result: Result, caveat: str = "") -> bytes:
    from mrcpsp.formats import schedule_workbook

    return schedule_workbook(result, caveat=caveat)


_FOR_P6: dict[str, Export] = {
    ".xer": lazy_function("mrcpsp.formats.primavera.writer:schedule_xer"),
    P6_XML: lazy_function("mrcpsp.formats.primavera.writer:schedule_p6_xml"),
}
_EXPORTS: dict[str, Export] = {
    ".csv": lazy_function("mrcpsp.formats:schedule_csv"),
    ".xlsx": _workbook,
    ".xml": lazy_function("mrcpsp.formats.msproject:schedule_xml"),
    ".html": _html,
    **_FOR_P6,
}


@click.command(cls=ProjectCommand)
@click.argument("file", type=PATH)
@click.option("--csv", "csv_path", type=PATH, metavar="OUT", help="Write the schedule as CSV.")
@click.option(
    "--export", "paths", type=PATH, multiple=True, metavar="OUT", help=f"Write the plan as {', '.join(_EXPORTS)}."
)
@click.option("--look-ahead", type=PATH, metavar="OUT", help="Write the next three weeks for the site, as HTML.")
@into_flags
@solver_flags
def solve(file: Path, csv_path: Path | None, paths: tuple[Path, ...], look_ahead: Path | None, **flags: Any) -> None:
    """Find the cheapest schedule. Ctrl-C stops with the best plan so far."""
    copies = [path for path in paths if flags["into"] and written_extension(path.name) in FOR_TOOLS]
    exports = {path: _export_for(path) for path in paths if path not in copies}
    if csv_path is not None:
        exports[csv_path] = _EXPORTS[".csv"]
    if look_ahead is not None:
        exports[look_ahead] = _look_ahead
    for path in exports:
        check_target(path, file, "solved")
    into = into_of(file, copies, flags, list(exports))
    stop = Event()
    settings = settings_of(flags, stop)
    project = changed_project(file, flags)
    if into:
        into.check(project)
    result = until_interrupted(lambda: solve_with(project, settings), stop)
    try:
        if result.schedule is not None:
            _save(result, exports, is_trial=bool(flags["changes"]))
            if into:
                into.write(result)
    finally:  # a file that cannot be written must not cost the planner a long solve
        click.echo(json.dumps(_as_json(result), indent=2) if flags["as_json"] else result_text(result))
        if into:
            into.say(as_json=flags["as_json"])
    if result.status == "infeasible":
        _explain_conflict(project, settings, stop)
    if result.schedule is None:
        raise SystemExit(NO_SCHEDULE)


def _save(result: Result, exports: dict[Path, Export], *, is_trial: bool) -> None:
    for path, export in exports.items():
        has_caveat = is_trial and export in (_html, _look_ahead, _workbook)
        save_bytes(export(result, caveat=NOT_IN_FORCE) if has_caveat else export(result), path)
    say_losses(result.project, exports)


def _as_json(result: Result) -> dict[str, Any]:
    is_under_way = result.project.status_date is not None
    return result.to_dict() | ({"breaks": breaks_of(result.project)} if is_under_way else {})


def _export_for(path: Path) -> Export:
    extension = written_extension(path.name)
    if extension in _FOR_P6:
        from mrcpsp.formats.primavera.writer import check_installed

        check_installed()  # before the solve, and not after it
    if extension not in _EXPORTS:
        raise ProjectError.at(str(path), f"a plan can be written as {', '.join(_EXPORTS)}")
    return _EXPORTS[extension]


def _explain_conflict(project: Project, settings: Settings, stop: Event) -> None:
    from mrcpsp.analysis.explain.conflicts import search_conflict

    search = Settings(
        time_limit=settings.time_limit, workers=settings.workers, stop=stop, repeatable=settings.repeatable
    )
    if conflict := until_interrupted(lambda: search_conflict(project, search), stop):
        click.echo("\n  ".join(conflict.sentences()), err=True)
