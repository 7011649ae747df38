"""What the commands that read a project share: the import flags, and the message for bad input."""

from collections.abc import Callable, Iterable
from dataclasses import fields
from pathlib import Path
from typing import Any

import click

from mrcpsp.cli.running import BAD_INPUT
from mrcpsp.formats import Imported, ImportOptions, flag_of, read_path
from mrcpsp.formats.options import REPEATED
from mrcpsp.model import Project, ProjectError
from mrcpsp.model.faults import quoted

Callback = Callable[..., None]
Decorator = Callable[[Callback], Callback]
PATH = click.Path(path_type=Path, readable=False)  # the readers and writers say what is wrong with a path
_METAVARS = {"columns": "HEADING=MEANING", "hours_per_day": "HOURS", "status_date": "DATE", "keep_limits": "RESOURCE"}


class ProjectCommand(click.Command):
    def invoke(self, ctx: click.Context) -> Any:
        try:
            return super().invoke(ctx)
        except BrokenPipeError:
            raise  # click ends quietly when the reader, such as `head`, has had enough
        except (ProjectError, OSError) as error:
            click.echo(f"Error: {error}", err=True)
            ctx.exit(BAD_INPUT)


def together(options: Iterable[Decorator]) -> Decorator:
    last_first = list(options)[::-1]

    def decorate(callback: Callback) -> Callback:
        for option in last_first:
            callback = option(callback)
        return callback

    return decorate


def import_flags(*, but: str = "") -> Decorator:
    """A flag for each import option."""
    return together(
        click.option(
            flag_of(option.name),
            option.name,
            type=click.Choice(option.metadata["choices"]) if option.metadata["choices"] else str,
            multiple=option.name in REPEATED,
            metavar=_METAVARS.get(option.name),
            help=option.metadata["help"],
        )
        for option in fields(ImportOptions)
        if option.name != but
    )


def read_project(path: Path, flags: dict[str, Any], *, always_report: bool = False) -> Project:
    return read_file(path, flags, always_report=always_report).project


def options_of(flags: dict[str, Any]) -> ImportOptions:
    values = {option.name: flags[option.name] for option in fields(ImportOptions)}
    values["columns"] = dict(map(_heading_and_meaning, flags["columns"]))
    values["seed"] = None if flags["seed"] is None else str(flags["seed"])
    return ImportOptions.of(**values)


def read_file(path: Path, flags: dict[str, Any], *, always_report: bool = False) -> Imported:
    """The import report goes to standard error."""
    imported = read_path(path, options_of(flags))
    if always_report or not imported.report.is_whole_project:
        click.echo(str(imported.report), err=True)
    return imported


def check_target(path: Path, source: Path, doing: str) -> None:
    """Catches the usual slips before the work rather than after it."""
    if path.is_dir():
        raise ProjectError.at(str(path), "cannot be written: it is a folder")
    if not path.parent.is_dir():
        raise ProjectError.at(str(path), "cannot be written: its folder does not exist")
    if path.exists() and source.exists() and path.samefile(source):
        raise ProjectError.at(str(path), f"is the file being {doing}; write to another")


def _heading_and_meaning(text: str) -> tuple[str, str]:
    heading, equals, meaning = text.rpartition("=")
    if not equals:
        raise ProjectError.at(flag_of("columns"), f"must be HEADING=MEANING, not {quoted(text)}")
    return heading.strip(), meaning.strip()
