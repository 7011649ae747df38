"""Which activities a chart shows: the search and filters, and groups collapsed into one row."""

import re
from collections.abc import Collection, Iterator
from dataclasses import dataclass
from datetime import date
from typing import Literal

from mrcpsp import wording
from mrcpsp.charts import theme
from mrcpsp.charts.timeline import Timeline, extent, is_milestone
from mrcpsp.model import Activity, Project, Result, Slot, by_activity, facts
from mrcpsp.notation.search import finder

Kind = Literal["activity", "group", "resource", "visit", "contract"]
Dates = tuple[date | int, date | int]  # a first and a last day; with no calendar, a start and a finish


@dataclass(frozen=True)
class ChartRow:
    """One activity, or one collapsed group: a line of the Gantt chart, or a box of the network."""

    kind: Kind
    id: str
    label: str
    slots: tuple[Slot, ...]

    @property
    def start(self) -> int:
        return min(slot.start for slot in self.slots)

    @property
    def finish(self) -> int:
        return max(slot.finish for slot in self.slots)

    @property
    def tag(self) -> str:
        return tag(self.kind, self.id)

    def touches(self, activity_ids: Collection[str]) -> bool:
        return any(slot.activity in activity_ids for slot in self.slots)


@dataclass(frozen=True)
class Filter:
    search: str = ""
    groups: Collection[str] = ()
    resources: Collection[str] = ()
    around: str | None = None  # an activity, to show with its predecessors and successors
    among: Collection[str] | None = None
    dates: Dates | None = None  # some of the work must fall within them


def tag(kind: Kind, key: str) -> str:
    """What a click on a chart hands back."""
    return f"{kind}:{key}"


def visit_tag(key: str, number: int) -> str:
    return tag("visit", f"{number}:{key}")


def rental_in(clicked: str) -> tuple[str, int | None]:
    """The id in the tag of a resource or of a visit, and that visit's number. Any other tag has no id."""
    kind, _, key = clicked.partition(":")
    if kind == "visit" and (found := re.fullmatch("([0-9]{1,9}):(.*)", key, re.DOTALL)):
        return found[2], int(found[1])
    return key if kind == "resource" else "", None


def title_of(activity: Activity) -> str:
    return f"{activity.id} · {activity.name}" if activity.name else activity.id


def matching(result: Result, wanted: Filter) -> set[str]:
    project = result.project
    is_found = finder(wanted.search)
    near = None if wanted.around is None else _neighbourhood(project, wanted.around)

    def passes(slot: Slot) -> bool:
        activity = project.activity_by_id[slot.activity]
        return (
            is_found(f"{activity.id} {activity.name} {activity.group}")
            and (not wanted.groups or activity.group in wanted.groups)
            and (not wanted.resources or any(map(activity.mode(slot.mode).uses, wanted.resources)))
            and (near is None or activity.id in near)
            and (wanted.among is None or activity.id in wanted.among)
            and (wanted.dates is None or _falls_within(result, slot, wanted.dates))
        )

    return {slot.activity for slot in result.schedule or () if passes(slot)}


def _falls_within(plan: Result, slot: Slot, dates: Dates) -> bool:
    (left, right), (low, high) = extent(plan, slot), Timeline(plan.project).between(*dates, is_point=False)
    return low <= left <= high if left == right else left < high and right > low


def _neighbourhood(project: Project, key: str) -> set[str]:
    successors = (other.id for other in project.activities if any(link.id == key for link in other.predecessors))
    return {key, *successors, *(link.id for link in project.activity_by_id[key].predecessors)}


def rows_of(result: Result, ids: Collection[str] | None = None, collapsed: Collection[str] = ()) -> list[ChartRow]:
    """The rows for those activities, or for all, in order of start. Each group in `collapsed` is one row."""
    slots = by_activity(result.schedule or ())
    rows = []
    members: dict[str, list[Slot]] = {}
    for activity in result.project.activities:
        if activity.id not in slots or (ids is not None and activity.id not in ids):
            continue
        if activity.group and activity.group in collapsed:
            members.setdefault(activity.group, []).append(slots[activity.id])
        else:
            rows.append(ChartRow("activity", activity.id, title_of(activity), (slots[activity.id],)))
    rows += [ChartRow("group", group, group, tuple(inside)) for group, inside in members.items()]
    return sorted(rows, key=lambda row: (row.start, row.finish))


def outline(plan: Result, ids: Collection[str], folded: Collection[str] = ()) -> Iterator[ChartRow]:
    """Each group and then its activities, in the project's order. A project with no groups has no headings."""
    slots = by_activity(plan.schedule or ())
    groups: dict[str, list[ChartRow]] = {activity.group: [] for activity in plan.project.activities}
    for activity in plan.project.activities:
        if activity.id in ids:
            groups[activity.group].append(ChartRow("activity", activity.id, title_of(activity), (slots[activity.id],)))
    for group, rows in groups.items():
        if rows and any(groups):
            yield ChartRow("group", group, group or "No group", tuple(row.slots[0] for row in rows))
        if group not in folded:
            yield from rows


@dataclass(frozen=True)
class Arrangement:
    """How the Gantt chart lists its activities. With no groups to go by, it is by start unless told otherwise."""

    by_start: bool | None = None
    folded: Collection[str] = ()

    def rows(self, plan: Result, ids: Collection[str]) -> list[ChartRow]:
        has_groups = any(activity.group for activity in plan.project.activities)
        by_start = not has_groups if self.by_start is None else self.by_start
        return rows_of(plan, ids) if by_start else list(outline(plan, ids, self.folded))


def resources_of(project: Project, row: ChartRow) -> list[str]:
    """The renewables that a row occupies, in the project's order."""
    modes = [project.mode_of(slot) for slot in row.slots]
    used = {key for mode in modes for key in mode.demands if mode.uses(key)}
    return [key for key in project.renewable_by_id if key in used]


def times_of(plan: Result, row: ChartRow) -> tuple[date | int, date | int]:
    """The row's first start and last finish, to the part of a day."""
    if len(row.slots) > 1 and any(plan.project.activity_by_id[slot.activity].progress for slot in row.slots):
        times = [plan.times_of(slot) for slot in row.slots]  # recorded dates stand, even on days off
        return min(first for first, _ in times), max(last for _, last in times)
    first = row.slots[0]
    return plan.moments_of(first if len(row.slots) == 1 else first.unchecked(start=row.start, finish=row.finish))


def extent_of(plan: Result, row: ChartRow) -> tuple[int, int]:
    """Where the row's bar begins and ends on the time axis."""
    is_point = row.start == row.finish and all(is_milestone(plan.project, slot) for slot in row.slots)
    return Timeline(plan.project).between(*times_of(plan, row), is_point=is_point)


def progress_of(project: Project, row: ChartRow) -> str:
    """Nothing if none of it has started."""
    activities = [project.activity_by_id[slot.activity] for slot in row.slots]
    if row.kind == "activity":
        return wording.progress_text(project, activities[0])
    return wording.states_text(activities) if any(activity.progress for activity in activities) else ""


def mode_text(project: Project, row: ChartRow) -> str:
    """The duration and, where there was a choice, the mode; for a group, its size."""
    if row.kind == "group":
        return wording.counted(len(row.slots), "activity", "activities")
    slot = row.slots[0]
    worked = project.mode_of(slot).unchecked(duration=facts.periods_worked(project, slot))
    length = "Milestone" if is_milestone(project, slot) else wording.length_text(project, worked)
    return " · ".join(filter(None, [length, chosen_mode(project, row)]))


def chosen_mode(project: Project, row: ChartRow) -> str:
    if row.kind == "group" or len(project.activity_by_id[row.id].modes) == 1:
        return ""
    name = row.slots[0].mode
    return f"mode {name}" if name.isdigit() else name


def hover_text(plan: Result, row: ChartRow, *more: str) -> str:
    return theme.hover(*about(plan, row), *more)


def about(plan: Result, row: ChartRow) -> list[str]:
    """The lines of a row's tooltip, in plain text. Some are empty."""
    project, slot = plan.project, row.slots[0]
    when = wording.capitalised(wording.times_text(*times_of(plan, row), project=project))
    if row.kind == "group":
        return [row.label, when, progress_of(project, row), mode_text(project, row)]
    activity = project.activity_by_id[row.id]
    progress = wording.progress_text(project, activity, slot.resumes)
    return [row.label, when, progress, mode_text(project, row), wording.uses_text(project, activity.mode(slot.mode))]


def caption_of(plan: Result, row: ChartRow) -> str:
    """The dates and the mode, to stand beside the bar."""
    return " · ".join(filter(None, [wording.short_times_text(*times_of(plan, row)), chosen_mode(plan.project, row)]))
