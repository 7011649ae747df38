"""What depended on the rows that were deleted, and the links that would join a chain that was cut."""

from collections.abc import Collection, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass

from mrcpsp import wording
from mrcpsp.model import Activity, Link, Project, ProjectError
from mrcpsp.model.network import in_link_order
from mrcpsp.ui.editing.table import Edit

_MOST_NAMED = 4


@dataclass(frozen=True)
class Aftermath:
    table: str  # the plural of the one that it was made in
    project: Project  # as the deletion left it
    text: str
    joined: Project | None = None
    offer: str = ""  # what `joined` adds


def aftermath_of(before: Project, edit: Edit, table: str) -> Aftermath | None:
    """None if nothing depended on what the edit deleted."""
    renames = edit.renames
    activities, resources, calendars = map(_deleted, (renames.activities, renames.resources, renames.calendars))
    if not (activities or resources or calendars):
        return None
    kept = [row for row in before.activities if row.id not in activities]
    rows = (*before.renewables, *before.nonrenewables)
    names = [row.label for row in before.activities if row.id in activities]
    names += [*(row.label for row in rows if row.id in resources), *sorted(calendars)]
    it = "it" if len(names) == 1 else "them"
    changes = {row.name: row.changes for row in edit.project.scenarios}
    dependants = {
        f"No longer waiting for {it}": [
            row.label for row in kept if any(link.id in activities for link in row.predecessors)
        ],
        f"Now planned without {it}": [
            row.label for row in kept if any(mode.demands.get(key) for mode in row.modes for key in resources)
        ],
        "Damages are no longer counted on": [
            row.label for row in before.activities if row.id in activities and row.damages
        ],
        "Back on the project's calendar": [row.label for row in kept if calendars & _calendars_of(row)],
        "Scenarios that lose a change": [
            row.name for row in before.scenarios if len(changes[row.name]) < len(row.changes)
        ],
    }
    lines = [f"{what}: {_named(labels)}." for what, labels in dependants.items() if labels]
    if not lines:
        return None
    text = " ".join([f"Deleted {_named(names)}.", *lines])
    with suppress(ProjectError):  # as when two lags add up to more than the limit
        if links := _missing_links(before, edit, activities):
            return Aftermath(table, edit.project, text, *_joined(edit.project, links))
    return Aftermath(table, edit.project, text)


def _deleted(renamed: Mapping[str, str | None]) -> set[str]:
    return {key for key, new in renamed.items() if new is None}


def _calendars_of(activity: Activity) -> set[str | None]:
    return {mode.calendar for mode in activity.modes} | {link.calendar for link in activity.predecessors}


def _named(labels: Sequence[str]) -> str:
    return wording.listed(labels, _MOST_NAMED)


def _missing_links(before: Project, edit: Edit, deleted: Collection[str]) -> dict[str, list[Link]]:
    """By successor, the links that keep the order of work as if what was deleted took no time."""
    rows, renamed = before.activity_by_id, edit.renames.activities
    ahead: dict[str, list[Link]] = {}  # of each deleted row, its links from the rows that stay
    for row in in_link_order(rows[key] for key in deleted):
        ahead[row.id] = _bridged(row, ahead)
    missing = {}
    for row in before.activities:
        held = {(link.id, link.type) for link in row.predecessors}
        if row.id not in deleted and (new := [x for x in _bridged(row, ahead) if (x.id, x.type) not in held]):
            missing[renamed.get(row.id) or row.id] = [link.replace(id=renamed.get(link.id, link.id)) for link in new]
    return missing


def _bridged(activity: Activity, ahead: Mapping[str, Sequence[Link]]) -> list[Link]:
    """Its links, with those from deleted rows led on to what stays. Of two that are alike, the longer counts."""
    links = [link for link in activity.predecessors if link.id not in ahead]
    links += [_in_one(earlier, later) for later in activity.predecessors for earlier in ahead.get(later.id, ())]
    return list({(link.id, link.type): link for link in sorted(links, key=lambda link: link.lag)}.values())


def _in_one(earlier: Link, later: Link) -> Link:
    """Lags on two calendars cannot be added, so the longer one stays."""
    longer = max(earlier, later, key=lambda link: abs(link.lag))
    lag = earlier.lag + later.lag if earlier.calendar == later.calendar else longer.lag
    kind = earlier.type[0] + later.type[1]
    return earlier.unchecked(type=kind, lag=lag, calendar=longer.calendar if lag else None)


def _joined(project: Project, links: Mapping[str, Sequence[Link]]) -> tuple[Project, str]:
    rows = project.activity_by_id
    pairs = [f"{rows[key].label} after {rows[link.id].label}" for key, new in links.items() for link in new]
    activities = [
        dict(row) | {"predecessors": [*row.predecessors, *links[row.id]]} if row.id in links else row
        for row in project.activities
    ]
    return project.replace(activities=activities), f"Joining the chain puts {_named(list(dict.fromkeys(pairs)))}."
