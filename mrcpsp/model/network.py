"""The order that the links put work in, and the forward pass along it."""

import heapq
from collections.abc import Callable, Hashable, Iterable, Iterator, Mapping
from graphlib import CycleError, TopologicalSorter
from typing import Literal, NamedTuple, TypeVar

from mrcpsp.model import facts, links
from mrcpsp.model.parts import Activity, Link, Mode
from mrcpsp.model.project_data import ProjectData

Key = TypeVar("Key", bound=Hashable)
Span = tuple[int, int]  # a start and a finish; the start of started work is its actual one
Spans = Mapping[str, Span]
Priority = Callable[[Key], float]


def topological(before: Mapping[Key, Iterable[Key]], priority: Priority[Key] | None = None) -> list[Key]:
    """The keys, each behind those that come `before` it. Any that is not itself a key is passed over.

    Of those that can go next, the lowest `priority` does, and then the first listed.
    """
    sorter = TopologicalSorter({key: [each for each in ahead if each in before] for key, ahead in before.items()})
    if priority is None:
        return list(sorter.static_order())
    sorter.prepare()
    listed, order, ready = {key: number for number, key in enumerate(before)}, [], list[tuple[float, int, Key]]()
    while sorter.is_active():
        for key in sorter.get_ready():
            heapq.heappush(ready, (priority(key), listed[key], key))
        order.append(heapq.heappop(ready)[2])
        sorter.done(order[-1])
    return order


def has_cycle(before: Mapping[Key, Iterable[Key]]) -> bool:
    try:
        TopologicalSorter(before).prepare()
    except CycleError:
        return True
    return False


def predecessors_of(activities: Iterable[Activity]) -> dict[str, list[str]]:
    return {row.id: [link.id for link in row.predecessors] for row in activities}


def in_link_order(activities: Iterable[Activity], priority: Priority[str] | None = None) -> list[Activity]:
    rows = {row.id: row for row in activities}
    return [rows[key] for key in topological(predecessors_of(rows.values()), priority)]


class Wait(NamedTuple):
    """Open work cannot start before `time`. It may then still have to wait for a working day."""

    time: int
    cause: Link | Literal["status_date", "notice", "not_before", "pinned_start"]


def waits(project: ProjectData, activity: Activity, mode: Mode, spans: Spans) -> Iterator[Wait]:
    yield Wait(project.status_period, "status_date")
    if mode.notice:
        yield Wait(project.soonest_with_notice(activity, mode), "notice")
    for link in activity.predecessors:
        if link.to_finish:
            yield Wait(links.earliest_start(project, link, *spans[link.id], mode), link)
        else:
            yield Wait(links.earliest_end(project, link, *spans[link.id]), link)
    if activity.not_before is not None:
        yield Wait(project.start_period(activity.not_before), "not_before")
    if activity.pinned_start is not None:
        yield Wait(project.start_period(activity.pinned_start), "pinned_start")


def earliest_start(project: ProjectData, activity: Activity, mode: Mode, spans: Spans) -> int:
    """By its own dates and its links, whatever the resources. A pin only holds work back."""
    return project.clocks.of_mode(mode).first_start(max(wait.time for wait in waits(project, activity, mode, spans)))


def forward_pass(
    project: ProjectData, place: Callable[[Activity, Spans], Span], priority: Priority[str] | None = None
) -> Spans:
    """`place` gives the span of an activity's open work, from the spans so far. The facts give all else."""
    spans: dict[str, Span] = {}
    for activity in in_link_order(project.activities, priority):
        spans[activity.id] = span_of(project, activity, spans, place)
    return spans


def span_of(project: ProjectData, activity: Activity, spans: Spans, place: Callable[[Activity, Spans], Span]) -> Span:
    if slot := facts.fixed_slot(project, activity):
        return slot.start, slot.finish
    start, finish = place(activity, spans)
    return facts.actual_start(project, activity) if activity.progress else start, finish
