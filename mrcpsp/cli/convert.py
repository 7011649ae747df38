"""`mrcpsp convert`."""

from pathlib import Path
from typing import Any

import click

from mrcpsp.cli.reading import PATH, ProjectCommand, check_target, import_flags, read_project
from mrcpsp.formats import READERS, WRITERS, save

_NOTES = {
    ".xml": "The XML is unsolved, with one mode an activity. `mrcpsp solve --export` writes the cheapest plan.",
    ".csv": "The CSV has no capacities, rental terms, prices or overhead. A .json or .xlsx file holds everything.",
}


@click.command(cls=ProjectCommand, epilog=f"Reads {', '.join(READERS)}. Writes {', '.join(WRITERS)}.")
@click.argument("source", metavar="IN", type=PATH)
@click.argument("target", metavar="OUT", type=PATH)
@import_flags()
def convert(source: Path, target: Path, **flags: Any) -> None:
    """Write a project in another format. The extensions say which."""
    check_target(target, source, "converted")
    project = read_project(source, flags, always_report=True)
    save(project, target)
    if note := _NOTES.get(target.suffix.lower()):
        click.echo(note, err=True)
    click.echo(f"Wrote {click.format_filename(target)}", err=True)
