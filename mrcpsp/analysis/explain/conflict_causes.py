"""Why conflicting decisions leave no schedule, as far as sums show it. Each sentence holds for every plan."""

from collections.abc import Iterator
from decimal import ROUND_DOWN, ROUND_UP, Decimal
from math import ceil

from mrcpsp import wording
from mrcpsp.analysis import rules
from mrcpsp.analysis.explain.earliest import Earliest, Event, time_of
from mrcpsp.model import ELAPSED, Activity, Mode, Project, Renewable
from mrcpsp.model.capacity import Steps, capacity_steps, units_at, work_in
from mrcpsp.model.facts import allowed_modes
from mrcpsp.model.traits import traits_of
from mrcpsp.model.validation import misfit
from mrcpsp.model.values import ZERO

MAX_WITHOUT_ROOM = 5  # one fall in capacity can shut out thousands of activities


def causes_in(project: Project) -> list[str]:
    """Sentences on why `project` has no schedule. There are none if only a search shows it."""
    if not rules.CONFLICT_CAUSES.applies(traits_of(project)):
        return []
    project = project.in_force
    earliest = Earliest(project)
    certain = [
        *earliest.without_room[:MAX_WITHOUT_ROOM],
        *_too_early(project, earliest),
        *_clashes(project, earliest),
        *_misfits(project),
        *_overspends(project),
    ]
    return certain or [text for row in project.renewables if (text := _too_much_work(project, row, earliest))]


def _open_work(project: Project) -> list[Activity]:
    return [activity for activity in project.activities if not activity.is_fixed]


def _too_early(project: Project, earliest: Earliest) -> Iterator[str]:
    even = "Even with no limit on capacity" if earliest.is_steady else "Even with no other planned work in the way"

    def chain(last: Event, conclusion: str) -> str:
        return f"{last.chain()} {even}, {conclusion}."

    for activity in _open_work(project):
        start, finish = earliest.start[activity.id], earliest.finish[activity.id]
        pinned = _pinned_spans(project, activity)
        if pinned and all(start.time > span.start for span, _ in pinned):
            yield chain(start, f"{activity.label} could not start before {wording.start_text(project, start.time)}")
        elif activity.deadline is not None and finish.time > project.finish_period(activity.deadline):
            when = wording.project_finish_text(project, finish.time)
            yield chain(finish, f"{activity.label} could not finish before {when}")
    finishes = (finish for key, finish in earliest.finish.items() if not project.activity_by_id[key].is_fixed)
    last = max(finishes, key=time_of, default=None)
    if last and project.latest_finish is not None and last.time > project.latest_finish:
        yield chain(last, f"the project could not finish before {wording.project_finish_text(project, last.time)}")


def _pinned_spans(project: Project, activity: Activity) -> list[tuple[range, Mode]]:
    """The periods that a pinned start has it occupy, in each mode that it could have."""
    if activity.pinned_start is None:
        return []
    starts = ((project.pinned_period(activity.pinned_start, mode), mode) for mode in allowed_modes(project, activity))
    return [(range(start, project.finish_of(mode, start)), mode) for start, mode in starts]


def _clashes(project: Project, earliest: Earliest) -> Iterator[str]:
    """For each resource, the first time at which pinned activities need more of it than there is."""
    pinned = [(row.label, spans) for row in project.activities if (spans := _pinned_spans(project, row))]
    starts = {span.start for _, spans in pinned for span, _ in spans if span.start >= 0}
    for resource in project.renewables:
        capacity, room = capacity_steps(project, resource), earliest.room.steps[resource.id]
        for time in sorted({*starts, *(period for period, _ in capacity[1:])}):
            needs = [
                (label, min(mode.demands.get(resource.id, 0) if time in span else 0 for span, mode in spans))
                for label, spans in pinned
            ]
            there, left = (units_at(steps, max(time, capacity[0][0])) for steps in (capacity, room))
            if time < capacity[0][0]:
                left = there
            if (total := sum(need for _, need in needs)) > left:
                limit = "its capacity is" if left == there else "work under way leaves"
                yield (
                    f"{wording.listed([label for label, need in needs if need])} would need {wording.number(total)} of "
                    f"{resource.label} at once ({wording.start_text(project, time)}), "
                    f"and {limit} {wording.number(left)}."
                )
                break


def _misfits(project: Project) -> Iterator[str]:
    for activity in project.activities:
        if activity.pinned_mode and (cause := misfit(project, activity.mode(activity.pinned_mode))):
            yield f"In that mode {activity.label} {cause}."


def _needs(project: Project, activity: Activity, key: str) -> list[tuple[Decimal, int]]:
    """The amount of a resource or material, and the duration, in each mode that the open work could have."""
    modes = [mode for mode in allowed_modes(project, activity) if not misfit(project, mode)]
    return [(mode.demands.get(key, ZERO), mode.duration) for mode in modes] or [(ZERO, 0)]


def _overspends(project: Project) -> Iterator[str]:
    for material in project.nonrenewables:
        if material.budget is not None:
            uses = (
                row.mode_in_use.demands.get(material.id, ZERO)
                if row.progress
                else min(_needs(project, row, material.id))[0]
                for row in project.activities
            )
            if (least := sum(uses, ZERO)) > material.budget:
                amount = f"{wording.number(least)} {material.unit}".rstrip()
                yield f"Even in the modes that use the least of it, the work needs {amount} of {material.label}."


def _too_much_work(project: Project, resource: Renewable, earliest: Earliest) -> str | None:
    """Whether the activities that have a last date give the resource more work than fits before the latest of them."""
    if resource.shared:
        return None
    room, users = earliest.room.steps[resource.id], []
    for activity in _open_work(project):
        needs = _needs(project, activity, resource.id)
        if work := min(amount * duration for amount, duration in needs):
            ends = [*_latest_finishes(project, activity), _last_room(room, min(needs)[0])]
            if (latest := min((end for end in ends if end is not None), default=None)) is not None:
                users.append((activity, work, latest))
    if not users:
        return None
    opens = max(project.status_period, min(earliest.start[activity.id].time for activity, _, _ in users))
    closes, total = max(latest for _, _, latest in users), sum((work for _, work, _ in users), ZERO)
    share = f"{wording.listed([activity.label for activity, _, _ in users])} must share {resource.label}"
    window = f"From {wording.start_text(project, opens)} to {wording.finish_text(project, closes)} there is room for"
    modes = (mode for activity, _, _ in users for mode in allowed_modes(project, activity))
    calendars = {mode.calendar for mode in modes if mode.uses(resource.id)}
    calendar = calendars.pop() if len(calendars) == 1 else ELAPSED  # one that counts all the time that they can work
    clock = project.clocks.named(calendar)
    counting = "" if clock is project.clocks.named() else f", counting {_days_of(calendar)}"
    opens, closes = clock.reading(opens), clock.reading(closes)
    if earliest.is_steady:
        needed, there_is = ceil(total / resource.capacity), max(0, closes - opens)
        takes = f"which takes at least {wording.span(project, needed)}"
        length = f"{there_is:,}" if project.periods_per_day == 1 else wording.span(project, there_is)
        return f"{share}, {takes}. {window} {length}{counting}." if needed > there_is else None
    there = work_in([(clock.reading(period), units) for period, units in room], opens, max(opens, closes))
    takes = f"with at least {_in_days(project, total, ROUND_UP)} {wording.period_word(project)}s' work for one unit"
    fits = f"{_in_days(project, there, ROUND_DOWN)}{counting}"
    return f"{share}, {takes}. {window} {fits}, and no later time will do." if total > there else None


def _days_of(calendar: str | None) -> str:
    return "every day" if calendar == ELAPSED else f"the days of the calendar “{calendar}”"


def _in_days(project: Project, periods: Decimal, rounding: str) -> str:
    if project.periods_per_day == 1:
        return wording.number(periods)
    return wording.number((periods / project.periods_per_day).quantize(Decimal("0.01"), rounding))


def _last_room(room: Steps, units: Decimal) -> int | None:
    """When a resource falls below those units for good, if it does."""
    last = None
    for period, there in reversed(room):
        if there >= units:
            break
        last = period
    return last


def _latest_finishes(project: Project, activity: Activity) -> Iterator[int | None]:
    yield project.latest_finish
    if activity.deadline is not None:
        yield project.finish_period(activity.deadline)
    yield max((span.stop for span, _ in _pinned_spans(project, activity)), default=None)
