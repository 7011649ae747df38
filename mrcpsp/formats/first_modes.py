"""Quick schedules of a project in which each activity runs in its first mode, or in the one that it started in."""

import math
from collections.abc import Callable, Collection, Mapping
from decimal import Decimal
from functools import partial

from mrcpsp.model import Activity, Mode, Project, Schedule, Slot, facts, limits, links
from mrcpsp.model.network import Span, Spans, earliest_start, forward_pass, in_link_order, span_of
from mrcpsp.model.postponing import postponed
from mrcpsp.model.room import Room

_Place = Callable[[Activity, int], int]  # chooses a start, given the first that links and dates allow


def duration_of(activity: Activity) -> int:
    """Of the work that is still to do."""
    return activity.modes[0].duration if activity.progress is None else activity.progress.remaining or 0


def mode_of(activity: Activity) -> Mode:
    """Of the work that is still to do."""
    if activity.progress is None:
        return activity.modes[0]
    return activity.mode_in_use.model_copy(update={"duration": duration_of(activity)})


def open_start(project: Project, activity: Activity, spans: Spans) -> int:
    """When the work that is still to do begins."""
    start, finish = spans[activity.id]
    mode = mode_of(activity)
    return project.clocks.of_mode(mode).before(finish, mode.duration) if activity.progress else start


def early_spans(project: Project) -> Spans:
    """The earliest that progress, links and dates allow, whatever the resources. A pin only holds work back."""
    return placed_spans(project.in_force, {}, _as_allowed)


def unlimited_spans(project: Project) -> Spans:
    """As `early_spans`, but with as-late-as-possible work where a plan would show it."""
    if not any(activity.as_late_as_possible for activity in project.activities):
        return early_spans(project)
    ample = {"capacity": Decimal(limits.MAX_AMOUNT) // 1000, "capacity_changes": (), "release": 0, "due": None}
    ample["visits"] = None
    project = project.in_force
    project = project.unchecked(renewables=tuple(row.unchecked(**ample) for row in project.renewables))
    return {slot.activity: (slot.start, slot.finish) for slot in postponed(project, early_schedule(project))}


def early_schedule(project: Project) -> Schedule:
    spans = early_spans(project)
    return tuple(slot_of(project, activity, spans) for activity in project.activities)


def slot_of(project: Project, activity: Activity, spans: Spans) -> Slot:
    start = open_start(project, activity, spans)
    fixed = facts.fixed_slot(project, activity)
    return fixed or facts.placed_slot(project, activity, facts.open_modes(project, activity)[0], start)


def first_allowed_span(project: Project, activity: Activity, spans: Spans) -> tuple[int, int]:
    """By its progress and its own dates, and by its links to predecessors that run as in `spans`."""
    return span_of(project, activity, spans, partial(_span, project, _as_allowed))


def latest_starts(project: Project) -> dict[str, float]:
    """The latest starts of open work that meet every pin and deadline, whatever the resources."""
    project = project.in_force
    latest = {activity.id: _own_latest(project, activity) for activity in project.activities}
    for activity in reversed(in_link_order(project.activities)):
        if activity.is_fixed or latest[activity.id] == math.inf:
            continue
        start = int(latest[activity.id])
        for link in activity.predecessors:
            before = project.activity_by_id[link.id]
            end = links.latest_end(project, link, start, project.finish_of(mode_of(activity), start))
            if link.from_finish or before.progress is None:
                latest[link.id] = min(
                    latest[link.id], _start_to_end_by(project, before, end) if link.from_finish else end
                )
    return latest


def _start_to_end_by(project: Project, activity: Activity, finish: int) -> int:
    mode = mode_of(activity)
    return project.clocks.of_mode(mode).before(finish, mode.duration)


def levelled_spans(
    project: Project, priority: Mapping[str, float], only: Collection[str] | None = None
) -> tuple[Spans, list[Activity]]:
    """Within all limits, or `only` some: pinned work is booked first, then the rest, the lowest `priority` first.

    Also the activities that found no room, as a capacity has fallen for good. They lie as early as they may.
    """
    project = project.in_force
    room, booked, without_room = Room.left(project, only or None), {}, []
    for activity in (row for row in project.activities if not row.is_fixed):
        if activity.pinned_start is not None:
            mode = facts.open_modes(project, activity)[0]
            pin = project.pinned_period(activity.pinned_start, mode)
            if pin >= 0 and room.first_start(mode, pin) == pin:
                room.take(mode, pin)
                booked[activity.id] = pin

    def place(activity: Activity, earliest: int) -> int:
        mode = facts.open_modes(project, activity)[0]
        if activity.id in booked:
            room.take(mode, booked[activity.id], back=True)
        if (start := room.first_start(mode, earliest)) is None:
            without_room.append(activity)
            return earliest
        room.take(mode, start)
        return start

    return placed_spans(project, priority, place), without_room


def needs_of(project: Project, activity: Activity) -> dict[str, Decimal]:
    """The renewables that its work still to be placed occupies."""
    return {} if activity.is_fixed else project.occupied_by(facts.open_modes(project, activity)[0])


def _as_allowed(activity: Activity, start: int) -> int:
    return start


def placed_spans(project: Project, priority: Mapping[str, float], place: _Place) -> Spans:
    return forward_pass(project, partial(_span, project, place), lambda key: priority.get(key, 0))


def _span(project: Project, place: _Place, activity: Activity, spans: Spans) -> Span:
    mode = mode_of(activity)
    start = place(activity, earliest_start(project, activity, mode, spans))
    return start, project.finish_of(mode, start)


def _own_latest(project: Project, activity: Activity) -> float:
    deadlines = [time for time in (activity.deadline, project.deadline) if time is not None]
    times = [_start_to_end_by(project, activity, project.finish_period(time)) for time in deadlines]
    if activity.pinned_start is not None:
        times.append(project.start_period(activity.pinned_start))
    return min([math.inf, *times])
