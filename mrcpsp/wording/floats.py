"""An activity's float, and all that a longer slip does, in plain sentences."""

from __future__ import annotations

from itertools import accumulate
from math import inf
from typing import TYPE_CHECKING

from mrcpsp.model import Costs, Project, RentalOutcome, Schedule, costs_of, finish_of
from mrcpsp.model.capacity import Steps
from mrcpsp.model.dates import morning_milestones
from mrcpsp.wording.amounts import capitalised, listed, money
from mrcpsp.wording.rentals import distinct_labels
from mrcpsp.wording.times import finish_text, period_word, shift_text, span, span_on, start_text

if TYPE_CHECKING:
    from mrcpsp.analysis.playout.floats import Limit, Slip
    from mrcpsp.analysis.playout.refit import Shifts
    from mrcpsp.analysis.playout.timetable import Timetable

MAX_COSTS_NAMED = 6


def float_text(timetable: Timetable, costs: Costs, activity_id: str, slip: Slip) -> str:
    project = timetable.project
    activity = project.activity_by_id[activity_id]
    verb, a_slip = ("overrun", "an overrun") if activity.is_fixed else ("slip", "a slip")
    free = slip.free()
    if free is None:
        damages = " and no damages can rise," * bool(project.contract)
        return f"No penalty, overhead or deadline depends on it,{damages} so {a_slip} costs nothing."
    opening, mode = "With the work after it kept in the same order, it", timetable.open_mode(activity_id)
    calendar = mode.calendar if mode.duration or activity.is_fixed else None
    length = span_on(project, free.periods, calendar)
    track = timetable.track(activity_id)
    if (
        mode.duration
        and project.clocks.named(calendar).between(track.finish(0), track.finish(free.periods)) > free.periods
    ):
        length += ", not counting the days off of its resources,"
    if not free.is_all:
        return f"{opening} can {verb} at least {length} at no cost."
    room = f"can {verb} {length} at no cost" if free.periods else "has no float"
    longer = f"{capitalised(a_slip)} of {span(project, free.periods + 1, calendar)}"
    if mornings := _mornings(timetable, activity_id, free.periods):
        room, longer = f"can wait until the morning of {mornings[0]} at no cost", f"Moving it to {mornings[1]}"
    shifts, slipped = slip.shifts(free.periods + 1), slip.schedule(free.periods + 1)
    fall = _fall_text(timetable, shifts)
    if slipped is None or shifts.periods is None:
        return f"{opening} {room}. {longer} {fall or 'leaves no way to keep that order'}."
    passed = slip.passed(shifts.periods)
    breaches = (_breach_text(project, row, activity_id) for row in passed if not row.is_priced)
    effect = listed(list(dict.fromkeys(filter(None, [_cost_text(project, costs, slipped), *breaches]))))
    further = ("" if fall else _jump_text(timetable, slipped)) + _further_text(timetable, slip, passed, verb)
    return f"{opening} {room}. {longer} {f'{fall}. That ' if fall else ''}{effect}.{further}"


def _mornings(timetable: Timetable, activity_id: str, free: int) -> list[str]:
    """For a milestone that is shown in the evening, the last free day to pin it to, and the next.

    A pin is to a morning, so a count of days would be one short of the move on the chart.
    """
    project, slot = timetable.project, timetable.slots[activity_id]
    is_milestone = slot.finish == slot.start and not project.activity_by_id[activity_id].progress
    if not (project.calendar and project.periods_per_day == 1 and is_milestone):
        return []
    if activity_id in morning_milestones(project, tuple(timetable.slots.values())):
        return []
    clock = project.clocks.named()
    return [start_text(project, clock.first_start(clock.after(slot.start, days))) for days in (free, free + 1)]


def _jump_text(timetable: Timetable, slipped: Schedule) -> str:
    """Where calendars differ, the finish can move by more than the slip that passes its float."""
    project, finish = timetable.project, finish_of(slipped)
    delay = project.working_between(finish_of(tuple(timetable.slots.values())), finish)
    if not project.clocks.pausing or delay <= project.periods_per_day:
        return ""
    return f" The job then ends {shift_text(project, delay)}, on {finish_text(project, finish)}."


def _fall_text(timetable: Timetable, shifts: Shifts) -> str:
    if shifts.shortage is None:
        return ""
    project, (key, resource_id) = timetable.project, shifts.shortage
    name, planned = project.activity_by_id[key].label, timetable.slots[key].open_start
    start = None if shifts.periods is None else timetable.track(key).start(shifts.periods[key])
    fall = f"runs into a fall in the capacity of {project.renewable_by_id[resource_id].label}"
    has_fall = _falls(timetable.capacity[resource_id], planned, inf if start is None else start)
    if start is None:
        return f"{f'{fall}, which ' if has_fall else ''}leaves no room for {name} in that order"
    # Otherwise it waits for work under way that holds more than there is, which is a push like any other.
    return f"{fall}, so {name} waits until {start_text(project, start)}" if has_fall else ""


def _falls(capacity: Steps, start: int, finish: float) -> bool:
    """Whether at some time between the two the capacity is below what it once was."""
    peaks = accumulate((units for _, units in capacity), max)
    ends = [*(period for period, _ in capacity[1:]), inf]
    stretches = zip(capacity, ends, peaks, strict=True)
    return any(units < peak and begin < finish and end > start for (begin, units), end, peak in stretches)


def _cost_text(project: Project, before: Costs, slipped: Schedule) -> str:
    """All that the slipped plan costs more, and what that is made of."""
    after, labels = costs_of(project, slipped), distinct_labels(project.renewables)
    rises = {
        f"in {'hire' if resource.runs_on else 'penalty'} for {_which_visit(old, new)}{labels[resource.id]}": rise
        for resource, old, new in zip(project.renewables, before.rentals, after.rentals, strict=True)
        if (rise := new.penalty_cost - old.penalty_cost)
    }
    if rise := after.overhead - before.overhead:
        rises["in overhead"] = rise
    for was, now in zip(before.contract, after.contract, strict=True):
        if rise := now.cost - was.cost:
            what = "damages" if was.cost >= 0 else "lost bonus" if now.cost <= 0 else "lost bonus and damages"
            name = "the finish" if now.activity is None else project.activity_by_id[now.activity].label
            rises[f"in {what} on {name}"] = rises.get(f"in {what} on {name}", 0) + rise  # two may share a name
    more = after.total - before.total  # work that slips into a later visit can spare an earlier one
    total = f"{'costs' if more >= 0 else 'saves'} {money(project, abs(more))}"
    if len(rises) < 2:
        return f"{total} {next(iter(rises))}" if rises else ""
    parts = [f"{money(project, rises[what])} {what}" for what in sorted(rises, key=lambda key: -rises[key])]
    return f"{total} ({listed(parts, MAX_COSTS_NAMED)})"


def _which_visit(old: RentalOutcome, new: RentalOutcome) -> str:
    pairs = enumerate(zip(old.visits, new.visits, strict=True), start=1)
    numbers = [number for number, (was, now) in pairs if was.penalty_cost != now.penalty_cost]
    return f"visit {numbers[0]} of " if len(numbers) == 1 else ""


def _breach_text(project: Project, limit: Limit, slipping: str) -> str:
    name = "it" if limit.activity == slipping else project.activity_by_id[limit.activity].label
    return {
        "deadline": f"takes {name} past its deadline",
        "project_deadline": "takes the project past its deadline",
        "pinned_start": f"moves {name} off its pinned start",
    }[limit.kind]


def _further_text(timetable: Timetable, slip: Slip, passed: list[Limit], noun: str) -> str:
    """The cost grows evenly unless a longer slip reaches more costs or a fall, or a penalty runs over days off."""
    reached, rising = (
        {(row.kind, row.resource or row.contract) for row in limits if row.is_priced}
        for limits in (slip.limits, passed)
    )
    if not (reached and slip.can_cost_evenly):
        return ""
    project, word = timetable.project, period_word(timetable.project)
    charged = [project.renewable_by_id[key or ""].charged for kind, key in reached if kind == "penalty"]
    charged += [project.contract[key].charged for kind, key in reached if kind == "damages"]
    by_working_day = "calendar" not in charged
    at_once = reached == rising and slip.room_before_fall is None
    if by_working_day and at_once:
        return f" Each further {word} adds as much again."
    return f" A longer {noun} can cost more a {word}."
