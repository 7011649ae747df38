"""Work that was taken as planned, and cannot have started when it did once an overrun before it is recorded."""

from collections.abc import Collection, Iterator, Mapping

from mrcpsp.analysis.playout.activity_list import ActivityList, ListedVisits, activity_list_of
from mrcpsp.analysis.progress.weekly_update import left_at
from mrcpsp.model import Activity, ActivityProgress, Project, Slot, facts, links
from mrcpsp.model.capacity import capacity_steps, less, steps_of, units_at
from mrcpsp.model.network import in_link_order
from mrcpsp.model.room import Room


def knock_on(
    project: Project, among: Collection[str], followed: ActivityList | None = None
) -> dict[str, ActivityProgress | None]:
    """New progress for those of `among` that had to wait for a predecessor, or for a resource that was still in use.

    Each keeps its length and its turn. None is for work that then has not started by the status date.
    The list that was `followed` says which visits were to be kept late.
    """
    slots = {row.id: slot for row in project.activities if (slot := facts.fixed_slot(project, row))}
    queue = sorted((slots[key] for key in slots if key in among), key=lambda slot: (slot.start, slot.finish))
    moved: dict[str, ActivityProgress | None] = {}
    waiting = {slot.activity for slot in queue}
    visits = ListedVisits(project, followed or activity_list_of(tuple(queue)), slots.values())
    for activity in in_link_order((project.activity_by_id[slot.activity] for slot in queue), lambda _: 0):
        slot = slots[activity.id]
        start = _earliest(project, slot, slots, waiting, visits)
        waiting.remove(activity.id)
        if start == slot.start:
            continue
        finish = project.clocks.of_work(activity.mode_in_use).after(start, _length(project, slot))
        later = Slot(activity=activity.id, mode=slot.mode, start=start, finish=finish)
        if start < project.status_period:
            visits.keep_on(later)
            slots[activity.id], moved[activity.id] = later, _progress_in(project, later)
        else:
            del slots[activity.id]
            moved[activity.id] = None
    return moved


def _length(project: Project, slot: Slot) -> int:
    """Work that was recorded wholly on days off still takes some time."""
    return max(left_at(project, slot, slot.start), int(slot.finish > slot.start))


def _earliest(project: Project, slot: Slot, slots: Mapping[str, Slot], waiting: set[str], visits: ListedVisits) -> int:
    activity = project.activity_by_id[slot.activity]
    start = max([slot.start, *_starts_by_links(project, activity, slots)])
    ahead = [other for key, other in slots.items() if key not in waiting and other.finish > slot.start]
    spans = [span for other in ahead for span in facts.spans_in_use(project, other)]
    room, on_site = {}, visits.for_work(project.occupied_by(activity.mode_in_use), slot.start)
    for key, _, _, units in facts.spans_in_use(project, slot):
        # A capacity that falls later on did not keep it from starting.
        steps = on_site.get(key) or capacity_steps(project, project.renewable_by_id[key])
        capacity = max(units, units_at(steps, max(slot.start, steps[0][0])))
        room[key] = less([(slot.start, capacity)], steps_of(span[1:] for span in spans if span[0] == key))
    work = activity.mode_in_use.unchecked(duration=_length(project, slot))
    fit = Room(project, room).first_start(work, start)
    # A start on a day off is a fact like any other, unless something held the work up.
    return (
        slot.start
        if fit is None or (start == slot.start and fit == project.clocks.of_mode(work).first_start(start))
        else fit
    )


def _starts_by_links(project: Project, activity: Activity, slots: Mapping[str, Slot]) -> Iterator[int]:
    """Links into its finish are left out, since they do not say when it started."""
    for link in (link for link in activity.predecessors if not link.to_finish):
        before = project.activity_by_id[link.id]
        slot = slots.get(link.id)
        if slot and before.progress and slot.start == slot.finish and slot == facts.fixed_slot(project, before):
            morning = min(slot.start, project.start_period(before.progress.start))  # a milestone's date may mean that
            yield links.earliest_end(project, link, morning, morning)
        elif slot:
            yield links.earliest_end(project, link, slot.start, slot.finish)
        else:
            is_paused = before.progress is not None and before.progress.paused
            began = facts.actual_start(project, before) if is_paused else project.status_period
            modes = facts.open_modes(project, before) or before.modes
            finish = min(project.finish_of(mode, project.status_period) for mode in modes)
            yield links.earliest_end(project, link, began, finish)


def _progress_in(project: Project, slot: Slot) -> ActivityProgress:
    first, last = project.start_time(slot.start), project.finish_time(slot.finish)
    if slot.finish > project.status_period:
        return ActivityProgress(start=first, mode=slot.mode, remaining=left_at(project, slot, project.status_period))
    return ActivityProgress(start=last if slot.start == slot.finish else first, finish=last, mode=slot.mode)
