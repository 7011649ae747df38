"""What keeps each activity of a schedule from starting one working period earlier."""

from bisect import bisect_right
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from decimal import Decimal
from functools import cached_property
from typing import Literal

from mrcpsp.analysis import rules
from mrcpsp.analysis.playout.on_site import kept_steps
from mrcpsp.analysis.playout.track import Track
from mrcpsp.model import Link, Mode, Project, Rental, Result, Schedule, Slot, by_activity, facts, links, usage_steps
from mrcpsp.model.capacity import Steps, capacity_steps, units_at
from mrcpsp.model.network import in_link_order
from mrcpsp.model.postponing import can_be_postponed
from mrcpsp.model.project_data import ProjectData
from mrcpsp.model.rentals.visits import outcome_of_visits
from mrcpsp.model.traits import Traits, traits_of

ReasonKind = Literal[
    "finished", "under_way", "pinned_start", "link", "not_before", "release", "busy", "capacity", "visit",
    "project_start", "status_date", "notice", "as_late_as_possible", "nothing",
]  # fmt: skip


@dataclass(frozen=True)
class Reason:
    """One rule that `activity` would break by starting, or resuming, one of its working periods earlier.

    A rental with visits has the units that the plan has on site: any more would keep a visit longer.
    """

    activity: str
    kind: ReasonKind
    waits_for: tuple[str, ...] = ()  # the predecessor, or the activities that free the busy resource
    resource: str | None = None
    link: Link | None = None
    until: int | None = None  # when the rule lets it start or finish; it may then still wait for a working day


class Timetable:
    """A feasible schedule, indexed so that a question about one activity does not read the others."""

    def __init__(self, project: Project, schedule: Schedule) -> None:
        self.project = project
        self.slots = by_activity(schedule)
        self.steps = usage_steps(project, schedule)
        self.capacity: dict[str, Steps] = {row.id: capacity_steps(project, row) for row in project.renewables}
        rentals = (Rental(project, resource) for resource in project.renewables if resource.visits)
        self.visiting = {row.id: (row, outcome_of_visits(row, self.steps[row.id], None)) for row in rentals}
        # The capacity, less the visits that have gone back.
        self.on_site = self.capacity | {key: kept_steps(*pair) for key, pair in self.visiting.items()}
        self.users: dict[str, list[Slot]] = {key: [] for key in project.renewable_by_id}
        freeing: defaultdict[tuple[str, int], list[str]] = defaultdict(list)
        for slot in schedule:
            for key in project.occupied_by(self.mode(slot.activity)):
                self.users[key].append(slot)
                freeing[key, slot.finish].append(slot.activity)
        self._freeing = {when: tuple(activities) for when, activities in freeing.items()}
        self._tracks: dict[str, Track] = {}

    @cached_property
    def traits(self) -> Traits:
        return traits_of(self.project)

    @cached_property
    def unfinished(self) -> list[str]:
        """Predecessors come first."""
        return [row.id for row in in_link_order(self.project.activities) if not row.is_finished]

    def mode(self, activity_id: str) -> Mode:
        return self.project.activity_by_id[activity_id].mode(self.slots[activity_id].mode)

    def open_mode(self, activity_id: str) -> Mode:
        """The mode, or what is left of it for paused work."""
        if self.slots[activity_id].resumes is None:
            return self.mode(activity_id)
        return facts.open_modes(self.project, self.project.activity_by_id[activity_id])[0]

    def open_start(self, activity_id: str) -> int:
        """When what remains of unfinished work begins."""
        is_fixed = self.project.activity_by_id[activity_id].is_fixed
        return self.project.status_period if is_fixed else self.slots[activity_id].open_start

    def is_open(self, link: Link) -> bool:
        """Whether the end that it leaves is still to come."""
        return not (self.project.activity_by_id[link.id].is_finished or self.counts_from_a_start_made(link))

    def open_links(self, activity_id: str) -> list[Link]:
        """Those that can still move the activity."""
        activity = self.project.activity_by_id[activity_id]
        return [] if activity.is_fixed else list(filter(self.is_open, activity.predecessors))

    def demands(self, activity_id: str) -> dict[str, Decimal]:
        """The units that what remains of the activity occupies of each renewable."""
        is_over = self.slots[activity_id].finish <= self.project.status_period
        return {} if is_over else self.project.occupied_by(self.open_mode(activity_id))

    def track(self, activity_id: str) -> Track:
        if activity_id not in self._tracks:
            slot, clocks = self.slots[activity_id], self.project.clocks
            is_fixed = self.project.activity_by_id[activity_id].is_fixed
            clock = (clocks.of_work if is_fixed else clocks.of_mode)(self.open_mode(activity_id))
            self._tracks[activity_id] = Track(clock, slot.open_start, slot.finish)
        return self._tracks[activity_id]

    def counts_from_a_start_made(self, link: Link) -> bool:
        """Such a link stays where it is, whatever becomes of the rest of the predecessor."""
        return not link.from_finish and self.project.activity_by_id[link.id].progress is not None

    def earliest_end(self, link: Link) -> int:
        before = self.slots[link.id]
        return links.earliest_end(self.project, link, before.start, before.finish)

    def gap(self, activity_id: str, link: Link) -> int:
        """The periods of the plan between where the link would let the activity be and where it is."""
        slot = self.slots[activity_id]
        return (slot.finish if link.to_finish else slot.open_start) - self.earliest_end(link)

    def reasons(self, activity_id: str) -> list[Reason]:
        """Each is enough on its own. The one that a chain should follow comes first."""
        found = sorted(self._reasons(activity_id), key=self._waits_only_for_postponed_work)
        return found or [Reason(activity_id, "as_late_as_possible" if self.is_postponed(activity_id) else "nothing")]

    def is_postponed(self, activity_id: str) -> bool:
        return can_be_postponed(self.project.in_force.activity_by_id[activity_id])

    def _waits_only_for_postponed_work(self, reason: Reason) -> bool:
        """Such work has moved up to what follows it, and so is seldom what holds that."""
        return bool(reason.waits_for) and all(map(self.is_postponed, reason.waits_for))

    def _reasons(self, activity_id: str) -> Iterator[Reason]:
        project = self.project.in_force
        activity, track = project.activity_by_id[activity_id], self.track(activity_id)
        if activity.is_fixed:
            yield Reason(activity_id, "finished" if activity.is_finished else "under_way")
            return
        if activity.pinned_start is not None:
            yield Reason(activity_id, "pinned_start", until=project.start_period(activity.pinned_start))
        tight = [
            Reason(activity_id, "link", () if self.counts_from_a_start_made(link) else (link.id,), None, link, end)
            for link in activity.predecessors
            if track.least_shift(end := self.earliest_end(link), of_finish=link.to_finish) == 0
        ]
        yield from sorted(tight, key=lambda reason: not self._leads_to_open_work(reason))
        sooner, now = track.start(-1), project.status_period
        if max(sooner, now) < (ordered := project.soonest_with_notice(activity, self.mode(activity_id))):
            yield Reason(activity_id, "notice", until=ordered)
        if sooner < now:
            yield Reason(activity_id, "project_start" if project.status_date is None else "status_date", until=now)
            return
        if activity.not_before is not None and sooner < (allowed := project.start_period(activity.not_before)):
            yield Reason(activity_id, "not_before", until=allowed)
        for key, units in self.demands(activity_id).items():
            yield from self._resource_reasons(activity_id, key, units)

    def _leads_to_open_work(self, reason: Reason) -> bool:
        return any(not self.project.activity_by_id[key].is_finished for key in reason.waits_for)

    def _resource_reasons(self, activity_id: str, key: str, units: Decimal) -> Iterator[Reason]:
        track, capacity = self.track(activity_id), self.on_site[key]
        if track.start(-1) < capacity[0][0]:
            yield Reason(
                activity_id, "visit" if key in self.visiting else "release", resource=key, until=capacity[0][0]
            )
        elif (freed := self._end_of_shortage(track, key, units)) is not None:
            before, after = units_at(capacity, freed - 1), units_at(capacity, freed)
            needed = units_at(self.steps[key], freed - 1) + units
            if units > before or needed <= after:
                yield Reason(activity_id, "visit" if key in self.visiting else "capacity", resource=key, until=freed)
            if needed > after:
                yield Reason(activity_id, "busy", self._freeing[key, freed], resource=key, until=freed)

    def _end_of_shortage(self, track: Track, key: str, units: Decimal) -> int | None:
        """Of the last that a start one working period sooner would meet, in that period or in the pause after it."""
        sooner, start, used, capacity = track.start(-1), track.start(0), self.steps[key], self.on_site[key]
        changes = sorted({sooner, *_periods_between(used, sooner, start), *_periods_between(capacity, sooner, start)})
        is_short = [units_at(used, at) + units > units_at(capacity, at) for at in changes]
        met = [at for at, short in zip(changes, is_short, strict=True) if short and at < track.finish(-1)]
        if not met:
            return None
        return next((at for at, short in zip(changes, is_short, strict=True) if at > met[-1] and not short), start)

    def chain(self, activity_id: str, *, through_pins: bool = False) -> list[Reason]:
        """What holds the activity, what holds that, and so on back to a date that is fixed.

        Negative lags let activities hold each other in a ring. The chain then ends where it would repeat.
        """
        if not rules.REASONS.applies(self.traits):
            return []
        chain: list[Reason] = []
        seen: set[str] = set()
        current: str | None = activity_id
        while current is not None:
            seen.add(current)
            reasons = self.reasons(current)
            if through_pins:  # to what would hold it there anyway
                reasons.sort(key=lambda reason: reason.kind == "pinned_start")
            leads_on = (other for other in reasons if not other.waits_for or not seen.issuperset(other.waits_for))
            reason = next(leads_on, reasons[0])
            chain.append(reason)
            current = next(
                (other for other in sorted(reason.waits_for, key=self.is_postponed) if other not in seen), None
            )
        return chain


def window_of(project: ProjectData, schedule: Schedule | None, resource_id: str) -> tuple[int, int] | None:
    """When the schedule first needs the resource, and when it returns it."""
    users = [slot for slot in schedule or () if project.mode_of(slot).uses(resource_id)]
    return (min(slot.start for slot in users), max(slot.finish for slot in users)) if users else None


def _periods_between(steps: Steps, first: int, last: int) -> Iterator[int]:
    opens, closes = (bisect_right(steps, period, key=lambda step: step[0]) for period in (first, last - 1))
    return (period for period, _ in steps[opens:closes])


def critical_chain(result: Result) -> list[str]:
    """The unfinished activities, first to last, whose links and waits for resources lead up to the finish."""
    unfinished = {row.id for row in result.project.activities if not row.is_finished}
    if not result.schedule or not unfinished:
        return []
    slots = (slot for slot in result.schedule if slot.activity in unfinished)
    timetable = Timetable(result.project, result.schedule)
    last = max(slots, key=lambda slot: (slot.finish, not timetable.is_postponed(slot.activity), slot.open_start))
    chain = timetable.chain(last.activity, through_pins=True)
    return [reason.activity for reason in reversed(chain) if reason.activity in unfinished]
