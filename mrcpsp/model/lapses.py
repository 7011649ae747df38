"""The planner's pins, deadlines and budgets that the facts have put out of reach. No plan has to keep those.

One lapses if its time is past or its work has started. It also lapses if it could be met on a job that had not
started, and now cannot be, even with every other decision lifted and with only work under way competing for resources.
"""

from collections.abc import Iterator, Mapping
from graphlib import TopologicalSorter
from typing import NamedTuple

from mrcpsp.model import facts, links
from mrcpsp.model.capacity import Steps, first_room
from mrcpsp.model.parts import Activity, Mode, Nonrenewable
from mrcpsp.model.project_data import ProjectData

Decision = tuple[str | None, str]  # the id of an activity or a material, or None for the project; and a field
_NEVER = 10**9


def lapsed_decisions(project: ProjectData) -> frozenset[Decision]:
    if project.status_date is None:
        return frozenset()
    lapsed = {(row.id, "budget") for row in project.nonrenewables if _is_overspent(project, row)}
    return frozenset({*lapsed, *_settled_by_starting(project), *_out_of_time(project)})


def _settled_by_starting(project: ProjectData) -> Iterator[Decision]:
    for activity in project.activities:
        if activity.progress is not None:
            fields = ("pinned_mode", "pinned_start", *(() if activity.progress.paused else ("not_before", "deadline")))
            yield from ((activity.id, field) for field in fields if getattr(activity, field) is not None)


def _is_overspent(project: ProjectData, material: Nonrenewable) -> bool:
    if material.budget is None:
        return False
    spent, to_come = facts.material_outlook(project, material.id)
    was_possible = sum(facts.least_need(row, material.id) for row in project.activities) <= material.budget
    return spent > material.budget or (was_possible and spent + to_come > material.budget)


def _out_of_time(project: ProjectData) -> Iterator[Decision]:
    dated = [row for row in project.activities if row.deadline is not None or row.pinned_start is not None]
    if not dated and project.deadline is None:
        return
    unstarted = [row.model_copy(update={"progress": None}) for row in project.activities]
    now, then = _Outlook(project), _Outlook(project.unchecked(status_date=None, activities=tuple(unstarted)))
    today = project.status_period
    for activity in dated:
        key = activity.id
        if activity.pinned_start is not None:
            pin = project.start_period(activity.pinned_start)
            is_past = all(project.pinned_period(pin, mode) < today for mode in activity.modes)
            if is_past or (then.can_start(key, pin) and not now.can_start(key, pin)):
                yield key, "pinned_start"
        if activity.deadline is not None:
            latest = project.finish_period(activity.deadline)
            if latest <= today or then.times[key].finish <= latest < now.times[key].finish:
                yield key, "deadline"
    if project.deadline is not None:
        latest = project.finish_period(project.deadline)
        if latest <= today or then.finish <= latest < now.finish:
            yield None, "deadline"


class _Times(NamedTuple):
    start: int
    finish: int


class _Outlook:
    """The earliest start and finish of each activity, if only links, releases and capacities held it back."""

    def __init__(self, project: ProjectData) -> None:
        self._project = project
        self._room: Mapping[str, Steps] = facts.room_left(project)
        self.times: dict[str, _Times] = {}
        before = {row.id: [link.id for link in row.predecessors] for row in project.activities}
        for key in TopologicalSorter(before).static_order():
            self.times[key] = self._earliest(project.activity_by_id[key])
        self.finish = max((times.finish for times in self.times.values()), default=0)

    def can_start(self, activity_id: str, pin: int) -> bool:
        project = self._project
        activity = project.activity_by_id[activity_id]
        modes = facts.open_modes(project, activity)
        return any(self._fit(activity, mode, pin) == project.pinned_period(pin, mode) for mode in modes)

    def _earliest(self, activity: Activity) -> _Times:
        project = self._project
        if slot := facts.fixed_slot(project, activity):
            return _Times(slot.start, slot.finish)
        starts = [(self._fit(activity, mode, 0), mode) for mode in facts.open_modes(project, activity)]
        first = facts.actual_start(project, activity) if activity.progress else min(start for start, _ in starts)
        return _Times(first, min(project.finish_of(mode, start) for start, mode in starts))

    def _fit(self, activity: Activity, mode: Mode, start: int) -> int:
        project = self._project
        by_links = (links.earliest_start(project, link, *self.times[link.id], mode) for link in activity.predecessors)
        start = max(start, project.status_period, *by_links)
        fit = first_room(project, mode, start, self._room) if start < _NEVER else None
        return _NEVER if fit is None else fit
