"""Arranges a project's activities under a summary task for each group."""

from collections.abc import Iterator
from dataclasses import dataclass, field

from mrcpsp.formats import limits
from mrcpsp.formats.outline import GROUP_SEPARATOR
from mrcpsp.model import Activity, Project


@dataclass
class Group:
    name: str
    rows: list["Group | Activity"] = field(default_factory=list)
    groups: dict[str, "Group"] = field(default_factory=dict)
    activities: list[Activity] = field(default_factory=list)  # at any depth

    def put(self, activity: Activity, path: list[str]) -> None:
        self.activities.append(activity)
        if not path:
            self.rows.append(activity)
            return
        if path[0] not in self.groups:
            self.groups[path[0]] = Group(path[0])
            self.rows.append(self.groups[path[0]])
        self.groups[path[0]].put(activity, path[1:])

    def walk(self, number: tuple[int, ...] = ()) -> Iterator[tuple[tuple[int, ...], "Group | Activity"]]:
        """Each row from the top down, with its outline number."""
        yield number, self
        for position, row in enumerate(self.rows, start=1):
            yield from row.walk((*number, position)) if isinstance(row, Group) else [((*number, position), row)]


def outline_of(project: Project) -> Group:
    paths = [each.group.split(GROUP_SEPARATOR, limits.MAX_NESTING // 2) for each in project.activities]
    # The reader drops a summary over the whole job, so a first part that all groups share gets no level of its own.
    while paths and all(len(path) > 1 and path[0] == paths[0][0] for path in paths):
        paths = [[GROUP_SEPARATOR.join(path[:2]), *path[2:]] for path in paths]
    top = Group(project.name)
    for activity, path in zip(project.activities, paths, strict=True):
        top.put(activity, [part for part in path if part.strip()])
    return top
