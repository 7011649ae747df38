"""`mrcpsp convert`."""

from collections.abc import Iterable
from pathlib import Path
from typing import Any

import click

from mrcpsp.cli.reading import PATH, ProjectCommand, check_target, import_flags, read_project
from mrcpsp.formats import READERS, WRITERS, save
from mrcpsp.formats.registry import P6_XML, written_extension
from mrcpsp.model import Project

_NOTES = {
    ".xml": "The XML is unsolved, with one mode an activity. `mrcpsp solve --export` writes the cheapest plan.",
    **dict.fromkeys(
        (".xer", P6_XML),
        "The file is unsolved, with one mode an activity and no rental terms. "
        "`mrcpsp solve --export` writes the cheapest plan.",
    ),
    ".csv": "The CSV has no capacities, rental terms, prices or overhead. A .json or .xlsx file holds everything.",
}


@click.command(cls=ProjectCommand, epilog=f"Reads {', '.join(READERS)}. Writes {', '.join(WRITERS)}.")
@click.argument("source", metavar="IN", type=PATH)
@click.argument("target", metavar="OUT", type=PATH)
@import_flags()
def convert(source: Path, target: Path, **flags: Any) -> None:
    """Write a project in another format. The extensions say which: .xml is for MS Project, and .p6.xml for P6."""
    check_target(target, source, "converted")
    project = read_project(source, flags, always_report=True)
    save(project, target)
    if note := _NOTES.get(written_extension(target.name)):
        click.echo(note, err=True)
    say_losses(project, [target])
    click.echo(f"Wrote {click.format_filename(target)}", err=True)


def say_losses(project: Project, targets: Iterable[Path]) -> None:
    """Of files for planning tools."""
    extensions = {written_extension(target.name) for target in targets}
    if extensions & {".xml", ".xer", P6_XML}:
        from mrcpsp.wording.contract import contract_loss_text

        if text := contract_loss_text(project):
            click.echo(text, err=True)
    if extensions & {".xer", P6_XML}:
        from mrcpsp.formats.primavera.writer import changes_for_p6

        for change in changes_for_p6(project):
            click.echo(change, err=True)
