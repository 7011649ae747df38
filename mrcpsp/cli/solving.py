"""The flags that `advise`, `solve`, `book`, `risk` and `sweep` share."""

from pathlib import Path
from threading import Event
from typing import Any

import click

from mrcpsp.cli.reading import import_flags, read_project, together
from mrcpsp.model import Project
from mrcpsp.model.changes import with_changes
from mrcpsp.notation.changes import parse_change
from mrcpsp.solvers import METHODS, Settings

_DEFAULTS = Settings()
search_flags = together(
    [
        click.option(
            "--time-limit",
            type=float,
            default=_DEFAULTS.time_limit,
            show_default=True,
            metavar="SECONDS",
            help="The longest that one solve may take.",
        ),
        click.option(
            "--repeatable", is_flag=True, help="Count work, not time, so that the same input gives the same plan."
        ),
        click.option("--workers", type=click.IntRange(1, 256), metavar="N", help="The cores to use."),
        click.option(
            "--seed",
            type=click.IntRange(0, 2**31 - 1),
            metavar="N",
            help="The seed of the search or the runs, and of a benchmark file's terms.",
        ),
        click.option("--set", "changes", multiple=True, metavar="TERM=VALUE", help="Change a term: crane.due=25."),
        click.option("--json", "as_json", is_flag=True, help="Print the result as JSON."),
        import_flags(but="seed"),
    ]
)
solver_flags = together(
    [click.option("--method", type=click.Choice(METHODS), default=_DEFAULTS.method, show_default=True), search_flags]
)


def settings_of(flags: dict[str, Any], stop: Event) -> Settings:
    method, seed = flags.get("method", _DEFAULTS.method), flags["seed"] or 0
    return Settings(method, flags["time_limit"], flags["workers"], seed, stop=stop, repeatable=flags["repeatable"])


def changed_project(path: Path, flags: dict[str, Any]) -> Project:
    return with_set_terms(read_project(path, flags), flags)


def with_set_terms(project: Project, flags: dict[str, Any]) -> Project:
    changes = dict(parse_change(project, text) for text in flags["changes"])
    return with_changes(project, changes)
