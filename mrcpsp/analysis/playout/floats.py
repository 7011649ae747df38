"""How far an activity can slip before the cost rises or a fixed date is missed.

A slip pushes the work that follows, which keeps its modes and its turn on each unit of each resource. Work under way
slips by taking longer, and paused work by resuming later. Each moves on its own clock, so a slip of one day can push
other work by three, or by none.
"""

import heapq
from collections.abc import Iterable, Iterator, Mapping
from typing import Literal, NamedTuple

from mrcpsp.analysis import rules
from mrcpsp.analysis.playout.on_site import penalty_by_use
from mrcpsp.analysis.playout.pushes import Pushes
from mrcpsp.analysis.playout.refit import Shifts, refitted
from mrcpsp.analysis.playout.timetable import Timetable
from mrcpsp.model import Schedule, Slot
from mrcpsp.model.capacity import steps_of
from mrcpsp.model.charges import charges_of
from mrcpsp.model.facts import spans_in_use

# Past a fall in capacity, or the end of a visit, each longer slip needs a plan of its own.
# These keep the answer to a click quick.
MAX_SLIPS_TRIED = 120
MAX_PLACEMENTS, MAX_PLACEMENTS_ON_CALENDARS = 20_000, 4_000
MAX_ROUNDS = 200  # negative lags can close a ring of pushes, which on two calendars may never come to rest

LimitKind = Literal["penalty", "overhead", "damages", "deadline", "project_deadline", "pinned_start"]


class Limit(NamedTuple):
    """A finish of `activity` after `finish` would run into the limit `kind`."""

    finish: int
    kind: LimitKind
    activity: str
    resource: str | None = None
    contract: str | None = None  # the activity whose damages rise, unless they are the project's

    @property
    def is_priced(self) -> bool:
        return self.kind in ("penalty", "overhead", "damages")


class Float(NamedTuple):
    periods: int  # no slip up to this long costs anything
    is_all: bool = True  # one period more does


class Slip:
    """What a slip of one unfinished activity does to the plan. It is counted in that activity's working periods."""

    def __init__(self, floats: "Floats", activity_id: str) -> None:
        timetable = self._timetable = floats.timetable
        self._pushes, self._key, mode = Pushes(timetable, activity_id), activity_id, timetable.open_mode(activity_id)
        # A milestone waits for no calendar, but its slip is still told in working time.
        self._is_milestone = not (mode.duration or self._is_fixed(activity_id))
        self._reached = self._pushes.reached_from(activity_id)
        self._shifts: dict[int, Shifts] = {}
        self._penalties = floats.penalties
        # Every cost and fixed date that a long enough slip pushes.
        self.limits, self._all_limits = [row for row in floats.limits if row.activity in self._reached], floats.limits
        # Up to this slip, if there is one, all work is sure to find the units that it had, and keeps no visit longer.
        self.room_before_fall = self._longest_within(fall for fall in self._pushes.falls if fall[0] in self._reached)
        if timetable.project.occupied_by(mode) and not timetable.demands(activity_id):
            self.room_before_fall = 0  # none of it remains, so it has no turn, but an overrun would need its units

    @property
    def can_cost_evenly(self) -> bool:
        return rules.EVEN_SLIP.applies(self._timetable.traits)

    def free(self) -> Float | None:
        """None if no slip costs anything."""
        even, sure = self._longest_within((row.activity, row.finish) for row in self.limits), self.room_before_fall
        if sure is None:
            return None if even is None else Float(even)
        placements = MAX_PLACEMENTS_ON_CALENDARS if self._timetable.project.clocks.pausing else MAX_PLACEMENTS
        last = sure + min(MAX_SLIPS_TRIED, 1 + placements // len(self._timetable.slots))
        for periods in range(sure, last if even is None else min(last, even)):
            shifts = self.shifts(periods + 1).periods
            if shifts is None or self.passed(shifts):
                return Float(periods)
        return Float(even) if even is not None and even <= last else Float(last, is_all=False)

    def shifts(self, periods: int) -> Shifts:
        if periods not in self._shifts:
            pushed, sure = self._pushed_by(periods), self.room_before_fall
            if pushed is None or sure is None or periods <= sure:
                self._shifts[periods] = Shifts(pushed)
            else:
                self._shifts[periods] = refitted(self._pushes, pushed)
        return self._shifts[periods]

    def passed(self, shifts: Mapping[str, int]) -> list[Limit]:
        finishes = {key: self._timetable.track(key).finish(shift) for key, shift in shifts.items() if shift}
        passed = [limit for limit in self._all_limits if finishes.get(limit.activity, limit.finish) > limit.finish]
        return [*passed, *self._dearer_visits(shifts)]

    def _dearer_visits(self, shifts: Mapping[str, int]) -> Iterator[Limit]:
        """No one finish prices a rental with visits, so all its use is priced again."""
        timetable = self._timetable
        for key, (_, planned) in timetable.visiting.items():
            users = timetable.users[key]
            if moved := next((slot for slot in users if shifts.get(slot.activity)), None):
                slots = (self._moved(slot, shifts.get(slot.activity, 0)) for slot in users)
                spans = (span for slot in slots for span in spans_in_use(timetable.project, slot))
                use = steps_of(span[1:] for span in spans if span[0] == key)
                if self._penalties[key](use) > planned.penalty_cost:
                    yield Limit(moved.finish, "penalty", moved.activity, key)

    def schedule(self, periods: int) -> Schedule | None:
        """The plan after a slip of that length, if there is room for one. It may break a deadline or a pin."""
        if (shifts := self.shifts(periods).periods) is None:
            return None
        return tuple(self._moved(slot, shifts.get(key, 0)) for key, slot in self._timetable.slots.items())

    def _is_fixed(self, key: str) -> bool:
        return self._timetable.project.activity_by_id[key].is_fixed

    def _moved(self, slot: Slot, shift: int) -> Slot:
        track = self._timetable.track(slot.activity)
        moved = {"finish": track.finish(shift)}
        if not self._is_fixed(slot.activity):
            moved["start" if slot.resumes is None else "resumes"] = track.start(shift)
        return slot.model_copy(update=moved)

    def _pushed_by(self, periods: int) -> dict[str, int] | None:
        """The least shifts that make way for a slip, with no heed to falls in capacity."""
        timetable, slots, start = self._timetable, self._timetable.slots, self._timetable.slots[self._key].open_start
        own = timetable.project.clocks.named().after(start, periods) - start if self._is_milestone else periods
        shifts, queue, waiting = {self._key: own}, [(start, self._key)], {self._key}
        for _ in range(MAX_ROUNDS * len(slots)):
            if not queue:
                return shifts
            waiting.remove(key := heapq.heappop(queue)[1])
            for push in self._pushes.out_of[key]:
                if (by := push.passed_on(timetable, shifts[key])) > shifts.get(push.pushed, 0):
                    shifts[push.pushed] = by
                    if push.pushed not in waiting:
                        waiting.add(push.pushed)
                        heapq.heappush(queue, (slots[push.pushed].open_start, push.pushed))
        return None

    def _longest_within(self, latest_finishes: Iterable[tuple[str, int]]) -> int | None:
        """The longest slip that keeps to those finishes, by passing back what each activity can take."""
        timetable, slots = self._timetable, self._timetable.slots
        finishes = dict(sorted(latest_finishes, key=lambda pair: -pair[1]))  # the earliest of each
        most = {key: timetable.track(key).most_shift(finish, of_finish=True) for key, finish in finishes.items()}
        queue, waiting = sorted((-slots[key].open_start, key) for key in most), set(most)
        while queue:
            waiting.remove(key := heapq.heappop(queue)[1])
            for push in (push for push in self._pushes.into[key] if push.pusher in self._reached):
                if (by := push.allowed(timetable, most[key])) < most.get(push.pusher, by + 1):
                    most[push.pusher] = by
                    if push.pusher not in waiting:
                        waiting.add(push.pusher)
                        heapq.heappush(queue, (-slots[push.pusher].open_start, push.pusher))
        if self._key not in most or not self._is_milestone:
            return most.get(self._key)
        return timetable.project.working_between(slots[self._key].finish, slots[self._key].finish + most[self._key])


class Floats:
    """Those of one plan."""

    def __init__(self, timetable: Timetable) -> None:
        self.timetable, self.limits = timetable, list(_limits(timetable))
        self.penalties = {key: penalty_by_use(rental) for key, (rental, _) in timetable.visiting.items()}

    def slip(self, activity_id: str) -> Slip | None:
        """None if the activity is finished."""
        can_slip = not self.timetable.project.activity_by_id[activity_id].is_finished and rules.FLOAT.applies(
            self.timetable.traits
        )
        return Slip(self, activity_id) if can_slip else None

    def days(self, activity_id: str) -> float | None:
        """As a number for a table. None if the activity is finished, or no slip of it costs anything."""
        free = slip.free() if (slip := self.slip(activity_id)) else None
        return None if free is None else free.periods / self.timetable.project.periods_per_day


def _limits(timetable: Timetable) -> Iterator[Limit]:
    """Each activity's own limits, as if nothing followed it."""
    project, slots = timetable.project, timetable.slots
    for charge in charges_of(project):
        work = list(slots.values()) if charge.resource is None else timetable.users[charge.resource]
        work = work if charge.activity is None else [slots[charge.activity]]
        if work and (free_until := charge.last_at_same_price(max(slot.finish for slot in work))) is not None:
            yield from (
                Limit(free_until, charge.kind, slot.activity, charge.resource, charge.activity) for slot in work
            )
    deadline = project.in_force.deadline
    last = None if deadline is None else project.finish_period(deadline)
    for activity in project.activities:
        finish = slots[activity.id].finish
        if project.in_force.activity_by_id[activity.id].pinned_start is not None:
            yield Limit(finish, "pinned_start", activity.id)
        # A deadline that the plan meets counts even if it has lapsed, as that of work under way has.
        if activity.deadline is not None and finish <= (latest := project.finish_period(activity.deadline)):
            yield Limit(latest, "deadline", activity.id)
        if last is not None and finish <= last:
            yield Limit(last, "project_deadline", activity.id)
