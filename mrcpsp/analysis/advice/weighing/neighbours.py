"""The schedules that are one change away from a plan: a mode, the order of two activities, a unit or an arrival."""

from collections.abc import Iterator, Mapping, Sequence
from decimal import Decimal
from itertools import pairwise
from typing import NamedTuple

from mrcpsp.analysis.playout.activity_list import ActivityList, ListEntry, activity_list_of, carry_on
from mrcpsp.analysis.playout.timetable import Timetable
from mrcpsp.model import Activity, Project, Renewable, Rental, Schedule
from mrcpsp.model.facts import allowed_modes
from mrcpsp.model.postponing import postponed
from mrcpsp.model.values import ZERO

DAYS_LATER = (1, 5)  # by which an arrival is put off


class Outline(NamedTuple):
    """A plan without its times."""

    listed: ActivityList
    units: Mapping[str, Decimal]  # by rental
    releases: Mapping[str, int]
    holds: Mapping[str, int]  # by activity: the arrival of the later visit that it begins with

    def but(self, **changes: Mapping[str, object]) -> "Outline":
        return self._replace(**{field: {**getattr(self, field), **new} for field, new in changes.items()})


class Neighbours:
    """In `opened`, the rentals of `keys` are as free as a booking could make them."""

    def __init__(self, opened: Project, keys: Sequence[str], timetable: Timetable) -> None:
        self._project, self._timetable = opened, timetable
        rentals = [Rental(timetable.project, timetable.project.renewable_by_id[key]) for key in keys]
        self._arrivals = [(row.id, time) for row in rentals for time in {visit.arrives for visit in row.visits[1:]}]
        self._plan = Outline(
            activity_list_of(tuple(timetable.slots.values())),
            {key: max((units for _, units in timetable.steps[key]), default=ZERO) for key in keys},
            {key: timetable.steps[key][0][0] for key in keys if timetable.steps[key]},
            {user: time for key, time in sorted(self._arrivals) for user in self._beginning(key, time)},
        )

    def __iter__(self) -> Iterator[Outline]:
        plan, later = self._plan, [days * self._project.periods_per_day for days in DAYS_LATER]
        yield plan
        for key, units in plan.units.items():
            yield from (plan.but(units={key: units + more}) for more in (-1, 1) if units + more > 0)
        for key, release in plan.releases.items():
            yield from (plan.but(releases={key: time}) for time in (0, *(release + by for by in later)))
        for key, arrival in sorted(self._arrivals):
            if users := self._beginning(key, arrival):
                yield from (plan.but(holds=dict.fromkeys(users, time)) for time in (0, *(arrival + by for by in later)))
        for activity in (row for row in self._project.activities if row.progress is None):
            yield from self._switches(activity)
        for one, other in self._in_turn():
            first, second = plan.listed[one], plan.listed[other]
            yield plan.but(
                listed={one: ListEntry(first.mode, second.start), other: ListEntry(second.mode, first.start)}
            )

    def _beginning(self, key: str, time: int) -> list[str]:
        users = (slot.activity for slot in self._timetable.users[key] if slot.open_start == time)
        return [user for user in users if not self._project.activity_by_id[user].is_fixed]

    def _switches(self, activity: Activity) -> Iterator[Outline]:
        plan, now = self._plan, self._plan.listed[activity.id]
        for mode in (row for row in allowed_modes(self._project, activity) if row.name != now.mode):
            needs = self._project.occupied_by(mode).items()
            more = {key: units for key, units in needs if units > plan.units.get(key, units)}
            yield plan.but(listed={activity.id: ListEntry(mode.name, now.start)}, units=more)

    def _in_turn(self) -> dict[tuple[str, str], None]:
        """Work that follows other work on a resource."""
        pairs: dict[tuple[str, str], None] = {}
        for users in self._timetable.users.values():
            rows = (slot for slot in users if not self._project.activity_by_id[slot.activity].is_fixed)
            queue = sorted(rows, key=lambda slot: slot.open_start)
            pairs |= {(one.activity, other.activity): None for one, other in pairwise(queue) if one.start < other.start}
        return pairs

    def laid_out(self, outline: Outline) -> Schedule | None:
        """All work as soon as it can be. None if some finds no room."""
        project = self._project
        rentals = (self._limited(row, outline) if row.id in outline.units else row for row in project.renewables)
        activities = (
            self._held(row, outline.holds[row.id]) if row.id in outline.holds else row for row in project.activities
        )
        project = project.unchecked(renewables=tuple(rentals), activities=tuple(activities))
        schedule = carry_on(project, outline.listed, sooner=True)
        return schedule and postponed(project, schedule)

    def _held(self, activity: Activity, time: int) -> Activity:
        return activity.unchecked(not_before=max(time, self._project.start_period(activity.not_before or 0)))

    def _limited(self, resource: Renewable, outline: Outline) -> Renewable:
        units = outline.units[resource.id]
        changes = tuple(row.unchecked(capacity=min(row.capacity, units)) for row in resource.capacity_changes)
        release = max(outline.releases.get(resource.id, 0), self._project.start_period(resource.release))
        return resource.unchecked(capacity=min(resource.capacity, units), capacity_changes=changes, release=release)
