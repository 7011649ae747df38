"""The flags that several commands share, and the reading of the project that they name."""

from collections.abc import Callable, Iterable
from dataclasses import fields
from pathlib import Path
from threading import Event
from typing import Any

import click

from mrcpsp.formats import ImportOptions, flag_of, read_path
from mrcpsp.model import Project, ProjectError
from mrcpsp.model.faults import quoted
from mrcpsp.solvers import METHODS, Settings

Command = Callable[..., None]
PATH = click.Path(path_type=Path, readable=False)  # the readers and writers say what is wrong with a path
MAX_SEED = 2**31 - 1


def _with(command: Command, options: Iterable[Callable[[Command], Command]]) -> Command:
    for option in reversed(list(options)):
        command = option(command)
    return command


def solver_flags(command: Command) -> Command:
    defaults = Settings()
    return _with(
        command,
        [
            click.option("--method", type=click.Choice(METHODS), default=defaults.method, show_default=True),
            click.option(
                "--time-limit",
                type=float,
                default=defaults.time_limit,
                show_default=True,
                metavar="SECONDS",
                help="The longest that one solve may take.",
            ),
            click.option("--workers", type=click.IntRange(1, 256), help="The cores to use."),
            click.option(
                "--seed",
                type=click.IntRange(0, MAX_SEED),
                metavar="N",
                help="The seed of the search, and of a benchmark file's terms.",
            ),
            click.option(
                "--set", "changes", multiple=True, metavar="TERM=VALUE", help="Change a term first: crane.due=25."
            ),
            click.option("--json", "as_json", is_flag=True, help="Print the result as JSON."),
        ],
    )


def import_flags(*, but: str = "") -> Callable[[Command], Command]:
    """A flag for each import option."""
    options = [
        click.option(
            flag_of(option.name),
            option.name,
            type=click.Choice(option.metadata["choices"]) if option.metadata["choices"] else str,
            multiple=option.name == "columns",
            help=option.metadata["help"],
        )
        for option in fields(ImportOptions)
        if option.name != but
    ]
    return lambda command: _with(command, options)


def settings_of(flags: dict[str, Any], stop: Event) -> Settings:
    return Settings(flags["method"], flags["time_limit"], flags["workers"], flags["seed"] or 0, stop=stop)


def read_project(path: Path, flags: dict[str, Any], *, always_report: bool = False) -> Project:
    """The project with the changes of `--set`. The import report goes to standard error."""
    values = {option.name: flags[option.name] for option in fields(ImportOptions)}
    values["columns"] = dict(map(_heading_and_meaning, flags["columns"]))
    values["seed"] = None if flags["seed"] is None else str(flags["seed"])
    imported = read_path(path, ImportOptions.of(**values))
    if always_report or not imported.report.is_whole_project:
        click.echo(str(imported.report), err=True)
    return _changed(imported.project, flags["changes"]) if flags.get("changes") else imported.project


def _heading_and_meaning(text: str) -> tuple[str, str]:
    heading, equals, meaning = text.rpartition("=")
    if not equals:
        raise ProjectError.at("--column", f"must be HEADING=MEANING, not {quoted(text)}")
    return heading.strip(), meaning.strip()


def _changed(project: Project, changes: Iterable[str]) -> Project:
    from mrcpsp.analysis import parse_change, with_changes

    return with_changes(project, dict(parse_change(project, text) for text in changes))
