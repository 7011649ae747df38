"""`--into`, which `solve`, `book` and `advise` share: the plan, written into a copy of the planner's own file."""

from dataclasses import dataclass
from datetime import datetime
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from mrcpsp.cli.printing import table
from mrcpsp.cli.reading import PATH, check_target, options_of, together
from mrcpsp.formats import ImportOptions
from mrcpsp.formats.registry import P6_XML, bytes_at, extension_of, written_extension
from mrcpsp.formats.saving import save_bytes
from mrcpsp.model import Project, ProjectError, Result
from mrcpsp.wording import counted

if TYPE_CHECKING:
    from mrcpsp.formats.patching import Change, Patched

FOR_TOOLS = (".xer", ".xml", P6_XML)
into_flags = together(
    [
        click.option(
            "--into",
            type=PATH,
            metavar="MASTER",
            help="Export a copy of this XER or MS Project XML, with the plan in it.",
        ),
        click.option("--change-list", type=PATH, metavar="OUT", help="With --into, write what changed as .xlsx."),
    ]
)
export_flag = click.option(
    "--export", "paths", type=PATH, multiple=True, metavar="OUT", help="With --into, the copy to write."
)


@dataclass
class Into:
    name: str
    master: bytes
    imported: bytes | None
    options: ImportOptions
    targets: list[Path]
    change_list: Path | None
    patched: "Patched | None" = None

    def check(self, project: Project) -> None:
        """Before the solve, and not after it."""
        from mrcpsp.formats.patching.patcher import Patcher

        self._patcher = Patcher(project, self.master, self.name, self.imported, self.options)

    def write(self, plan: Result) -> None:
        from mrcpsp.analysis.explain.explanations import Explainer
        from mrcpsp.formats.patching import change_workbook

        patched = self._patcher.patch(plan, Explainer(plan).reason)
        for path in self.targets:
            save_bytes(patched.content, path)
        if self.change_list:
            save_bytes(change_workbook(patched), self.change_list)
        self.patched = patched

    def say(self, *, as_json: bool) -> None:
        if self.patched:
            click.echo(f"\n{_text(self.patched, self.name)}", err=as_json)


def into_of(file: Path, exports: list[Path], flags: dict[str, Any], others: list[Path | None]) -> Into | None:
    """`exports` are to be copies of the master. `others` is all else that the command writes."""
    master, change_list = flags["into"], flags["change_list"]
    if master is None:
        if change_list or exports:
            raise ProjectError.at("--change-list" if change_list else "--export", "needs --into, with your own file")
        return None
    from mrcpsp.formats.patching.master import can_patch, check_kind

    check_kind(master.name, content := bytes_at(master))
    extension = extension_of(master.name)
    if not (exports or change_list):
        raise ProjectError.at("--into", f"needs --export with a name for the copy, ending in {extension}")
    for path in exports:
        if written_extension(path.name) != extension:
            raise ProjectError.at(str(path), f"must end in {extension}, as it is a copy of {master.name}")
    if change_list and extension_of(change_list.name) != ".xlsx":
        raise ProjectError.at(str(change_list), "the change list can be written as .xlsx")
    if change_list and any(path and path.resolve() == change_list.resolve() for path in others):
        raise ProjectError.at(str(change_list), "is named for two files; give the change list a name of its own")
    for path in filter(None, (*exports, change_list, *others)):
        check_target(path, master, "copied")
        check_target(path, file, "read")
    imported = bytes_at(file) if extension_of(file.name) == extension else b""
    return Into(
        master.name,
        content,
        imported if can_patch(file.name, imported) else None,
        options_of(flags),
        exports,
        change_list,
    )


def _text(patched: "Patched", name: str) -> str:
    if patched.changes:
        rows = [("Id", "Activity", "Was", "Now", "Mode", "Written", "Reason"), *map(_row, patched.changes)]
        if not any(change.new_mode for change in patched.changes):
            rows = [row[:4] + row[5:] for row in rows]
        changes = f"Changes to {counted(len(patched.changes), 'activity', 'activities')} of {name}:\n{table(rows)}"
    else:
        changes = f"No activity of {name} changes."
    lost = "\n  ".join(["Not carried:", *patched.not_carried]) if patched.not_carried else ""
    return "\n\n".join(filter(None, [changes, lost, "\n".join(patched.notes)]))


def _row(change: "Change") -> tuple[str, ...]:
    old, new = (change.old_start, change.old_finish), (change.new_start, change.new_finish)
    has_hours = old != new and _span(*old, has_hours=False) == _span(*new, has_hours=False)
    mode = change.new_mode if change.old_mode == change.new_mode else f"{change.old_mode} → {change.new_mode}"
    return change.id, change.name, _span(*old, has_hours), _span(*new, has_hours), mode, change.written, change.reason


def _span(start: datetime | None, finish: datetime | None, has_hours: bool) -> str:
    return " to ".join(f"{moment:%Y-%m-%d{' %H:%M' * has_hours}}" for moment in (start, finish) if moment)
