"""The activities that a later copy adds, on the project's own resources."""

from collections.abc import Sequence
from decimal import Decimal
from typing import TypeVar

from mrcpsp import wording
from mrcpsp.formats.import_report import ImportReport
from mrcpsp.formats.planning.records import UniqueNames
from mrcpsp.formats.updating.matching import plain_name
from mrcpsp.formats.updating.update import titled
from mrcpsp.model import Activity, Mode, Nonrenewable, Project, Renewable
from mrcpsp.model.validation import misfit

Resource = TypeVar("Resource", Renewable, Nonrenewable)


class NewWork:
    """`renewables` and `nonrenewables` gather what the new activities need and the project lacks."""

    def __init__(self, project: Project, newer: Project, report: ImportReport) -> None:
        self._project, self._newer, self._report = project, newer, report
        self.renewables: list[Renewable] = []
        self.nonrenewables: list[Nonrenewable] = []
        self._ids: dict[str, str] = {}
        self._names = UniqueNames()
        for key in (*project.renewable_by_id, *project.nonrenewable_by_id):
            self._names.claim(key)

    def added(self, copy: Activity, key: str) -> Activity:
        activity = copy.unchecked(id=key, predecessors=())
        was = "" if key == copy.id else f" ({copy.id} in the file)"
        self._report.read(
            "New activities", f"{titled(activity)}{was}: {wording.length_text(self._project, copy.modes[0])}"
        )
        return activity.unchecked(modes=tuple(self._cut(activity, self._mode(mode)) for mode in copy.modes))

    def fitted(self, activity: Activity) -> Activity:
        """Where one side has lowered a limit and the other has raised a need, no mode may be left that can run."""
        if activity.progress or not all(misfit(self._project, mode) for mode in activity.modes):
            return activity
        return activity.unchecked(modes=tuple(self._cut(activity, mode, "Work") for mode in activity.modes))

    def _mode(self, mode: Mode) -> Mode:
        demands: dict[str, Decimal] = {}
        for theirs, amount in mode.demands.items():
            key = self.id_here(theirs)
            demands[key] = demands.get(key, Decimal(0)) + amount
        return mode.replace(demands=demands)

    def _cut(self, activity: Activity, mode: Mode, kind: str = "New work") -> Mode:
        demands = dict(mode.demands)
        for key, amount in mode.demands.items():
            resource = self._project.renewable_by_id.get(key)
            if resource and mode.duration and not activity.progress and amount > resource.peak_capacity:
                units = f"{wording.number(amount)} of {resource.label}, cut to {resource.peak_capacity}"
                self._report.assumed(f"{kind} that needs more than there is here", f"{titled(activity)}: {units}")
                demands[key] = resource.peak_capacity
        return mode.replace(demands=demands)

    def keys_of(self, copy: Project) -> dict[str, str]:
        """For each resource of some copy, its id here or else a key that no id can be. Nothing is added."""
        project = self._project
        pairs = [(row, _match(row, project.renewables)) for row in copy.renewables]
        others = [(row, _match(row, project.nonrenewables)) for row in copy.nonrenewables]
        return {row.id: key or f"\0{row.id}" for row, key in (*pairs, *others)}

    def id_here(self, key: str) -> str:
        if key not in self._ids:
            newer, project = self._newer, self._project
            if key in newer.renewable_by_id:
                self._ids[key] = self._found(newer.renewable_by_id[key], project.renewables, self.renewables)
            else:
                self._ids[key] = self._found(newer.nonrenewable_by_id[key], project.nonrenewables, self.nonrenewables)
        return self._ids[key]

    def _found(self, theirs: Resource, ours: Sequence[Resource], added: list[Resource]) -> str:
        if key := _match(theirs, ours):
            return key
        added.append(theirs.unchecked(id=self._names.claim(theirs.id)))
        is_lifted = isinstance(theirs, Renewable) and not theirs.has_limit
        self._report.read("New resources and materials", theirs.label + " (no limit)" * is_lifted)
        return added[-1].id


def _match(theirs: Resource, ours: Sequence[Resource]) -> str | None:
    """A name counts before an id, and an id that is a number counts for nothing: it may be a row's."""
    if any(row.id == theirs.id and row.label == theirs.label for row in ours):
        return theirs.id
    name = plain_name(theirs.label)
    named = [row.id for row in ours if plain_name(row.label) == name]
    has_id = any(row.id == theirs.id for row in ours)
    if theirs.id in named or (has_id and not named and not theirs.id.isdigit()):
        return theirs.id
    return named[0] if named else None
