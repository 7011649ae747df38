"""The schedules that are one change away from a plan: a mode, the order of two activities, a unit or a release."""

from collections.abc import Callable, Iterator, Sequence
from decimal import Decimal
from functools import partial
from itertools import pairwise

from mrcpsp.analysis.playout.activity_list import ListEntry, activity_list_of, carry_on
from mrcpsp.analysis.playout.timetable import Timetable, window_of
from mrcpsp.model import Mode, Project, Renewable, Schedule
from mrcpsp.model.facts import allowed_modes
from mrcpsp.model.postponing import postponed
from mrcpsp.model.values import ZERO

Neighbour = Callable[[], Schedule | None]


class Neighbours:
    """`opened` has the rentals of `keys` as free as a booking could. Each is held to the plan's units and release."""

    def __init__(self, opened: Project, keys: Sequence[str], timetable: Timetable) -> None:
        self._project, self._timetable = opened, timetable
        schedule = tuple(timetable.slots.values())
        self._listed = activity_list_of(schedule)
        self._units = {key: max((units for _, units in timetable.steps[key]), default=ZERO) for key in keys}
        self._releases = {key: window[0] for key in keys if (window := window_of(opened, schedule, key))}

    def __iter__(self) -> Iterator[Neighbour]:
        yield partial(self._laid_out, {}, {}, {})
        for key, units in self._units.items():
            yield from (partial(self._laid_out, {}, {key: units + more}, {}) for more in (-1, 1) if units + more > 0)
        for key, release in self._releases.items():
            day = self._project.periods_per_day
            yield from (partial(self._laid_out, {}, {}, {key: time}) for time in (0, release + day))
        for activity in (row for row in self._project.activities if row.progress is None):
            others = (
                row for row in allowed_modes(self._project, activity) if row.name != self._listed[activity.id].mode
            )
            yield from (partial(self._switched, activity.id, mode) for mode in others)
        yield from (partial(self._swapped, *pair) for pair in self._in_turn())

    def _in_turn(self) -> dict[tuple[str, str], None]:
        """Work that follows other work on a resource."""
        pairs: dict[tuple[str, str], None] = {}
        for users in self._timetable.users.values():
            rows = (slot for slot in users if not self._project.activity_by_id[slot.activity].is_fixed)
            queue = sorted(rows, key=lambda slot: slot.open_start)
            pairs |= {(one.activity, other.activity): None for one, other in pairwise(queue) if one.start < other.start}
        return pairs

    def _switched(self, key: str, mode: Mode) -> Schedule | None:
        needs = {
            own: units for own, units in self._project.occupied_by(mode).items() if units > self._units.get(own, units)
        }
        return self._laid_out({key: ListEntry(mode.name, self._listed[key].start)}, needs, {})

    def _swapped(self, one: str, other: str) -> Schedule | None:
        first, second = self._listed[one], self._listed[other]
        return self._laid_out(
            {one: ListEntry(first.mode, second.start), other: ListEntry(second.mode, first.start)}, {}, {}
        )

    def _laid_out(
        self, entries: dict[str, ListEntry], units: dict[str, Decimal], releases: dict[str, int]
    ) -> Schedule | None:
        units, releases = self._units | units, self._releases | releases
        rentals = (
            self._held_to(row, units[row.id], releases.get(row.id, 0)) if row.id in units else row
            for row in self._project.renewables
        )
        project = self._project.unchecked(renewables=tuple(rentals))
        schedule = carry_on(project, {**self._listed, **entries}, sooner=True)
        return schedule and postponed(project, schedule)

    def _held_to(self, resource: Renewable, units: Decimal, release: int) -> Renewable:
        changes = tuple(row.unchecked(capacity=min(row.capacity, units)) for row in resource.capacity_changes)
        release = max(release, self._project.start_period(resource.release))
        return resource.unchecked(capacity=min(resource.capacity, units), capacity_changes=changes, release=release)
