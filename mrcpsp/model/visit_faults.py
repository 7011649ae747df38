"""The checks of a rental's visits."""

from collections.abc import Iterator
from itertools import pairwise

from mrcpsp.model.faults import Fault, quoted
from mrcpsp.model.parts import NO_LIMIT, ONE_VISIT_FIELDS, Renewable, Visit
from mrcpsp.model.project_data import ProjectData


def visit_faults(project: ProjectData) -> Iterator[Fault]:
    for resource in project.renewables:
        if resource.visits:
            for place, cause in (*_clashes(resource), *_each_visit(project, resource.visits)):
                yield Fault(f"resource {quoted(resource.id)}, {place}", cause)


def _clashes(resource: Renewable) -> Iterator[tuple[str, str]]:
    for name, default in ONE_VISIT_FIELDS.items():
        if getattr(resource, name) != default:
            yield name, "its visits take the place of release, due and capacity; give each visit its own"
    if resource.capacity_changes:
        yield "capacity_changes", "its visits say how many units are there; keep one of the two"


def _each_visit(project: ProjectData, visits: tuple[Visit, ...]) -> Iterator[tuple[str, str]]:
    for number, (before, visit) in enumerate(pairwise([visits[0], *visits]), start=1):
        place = f"visit number {number}"
        if not visit.units:
            yield place, "is empty, as it has no units; give it some, or take it out"
        if visit.units == NO_LIMIT:
            yield place, "needs a number of units, and cannot be without a limit"
        if has_no_time(project, visit):
            yield place, f"is empty, as it is due back ({visit.due}) before it has come ({visit.release})"
        if project.start_rank(visit.release) < project.start_rank(before.release):
            cause = f"comes ({visit.release}) before the visit listed ahead of it ({before.release})"
            yield place, f"{cause}; list the visits in order of release"


def has_no_time(project: ProjectData, visit: Visit) -> bool:
    return project.finish_rank(visit.due) <= project.start_rank(visit.release)
