"""Whether a schedule obeys its project. It uses none of the solvers' code."""

from collections import Counter
from collections.abc import Iterable, Iterator
from decimal import Decimal

from mrcpsp.model import facts, limits, links
from mrcpsp.model.capacity import capacity_steps, steps_of, units_at
from mrcpsp.model.faults import Fault, quoted
from mrcpsp.model.parts import Activity
from mrcpsp.model.project import Project
from mrcpsp.model.schedule import Schedule, Slot, by_activity, finish_of
from mrcpsp.model.values import ZERO


def violations(project: Project, schedule: Schedule) -> list[Fault]:
    """Every rule that the schedule breaks; none when it is feasible."""
    if mismatches := list(_mismatches(project, schedule)):
        return mismatches
    project, slots = project.in_force, by_activity(schedule)
    placed = [activity for activity in project.activities if not activity.is_fixed]
    releases = {row.id: project.start_period(row.first_release) for row in project.renewables}
    faults = [
        Fault(f"activity {quoted(activity.id)}", cause)
        for activity in placed
        for cause in (
            *_broken_links(project, activity, slots),
            *_broken_terms(project, activity, slots[activity.id], releases),
        )
    ]
    finish = finish_of(tuple(slots[activity.id] for activity in placed))
    if project.deadline is not None and placed and finish > project.finish_period(project.deadline):
        faults.append(Fault("project", f"finishes after its deadline ({project.deadline})"))
    if project.last_period is not None and finish > project.last_period:
        faults.append(Fault("project", f"finishes after {limits.LAST_DATE}, the last date that a plan can have"))
    return [*faults, *_overloads(project, schedule), *_overspends(project, schedule)]


def usage_steps(project: Project, schedule: Iterable[Slot]) -> dict[str, list[tuple[int, Decimal]]]:
    """For each renewable, the periods at which its use changes and the units in use from then on."""
    spans: dict[str, list[tuple[int, int, Decimal]]] = {key: [] for key in project.renewable_by_id}
    for slot in schedule:
        for key, start, finish, units in facts.spans_in_use(project, slot):
            spans[key].append((start, finish, units))
    return {key: steps_of(in_use) for key, in_use in spans.items()}


def materials_used(project: Project, schedule: Schedule) -> dict[str, Decimal]:
    used = dict.fromkeys(project.nonrenewable_by_id, ZERO)
    for slot in schedule:
        demands = project.mode_of(slot).demands
        for key in demands.keys() & used.keys():
            used[key] += demands[key]
    return used


def _mismatches(project: Project, schedule: Schedule) -> Iterator[Fault]:
    times_scheduled = Counter(slot.activity for slot in schedule)
    for key in project.activity_by_id:
        if times_scheduled[key] != 1:
            yield Fault(f"activity {quoted(key)}", f"is scheduled {times_scheduled[key]} times")
    for slot in schedule:
        activity = project.activity_by_id.get(slot.activity)
        if activity is None:
            cause = "is not in the project"
        elif all(mode.name != slot.mode for mode in activity.modes):
            cause = f"has no mode {quoted(slot.mode)}"
        elif activity.progress is not None:
            if _keeps_to_progress(project, activity, slot):
                continue
            cause = "does not keep to its recorded progress"
        elif slot.finish != project.finish_of(activity.mode(slot.mode), slot.start) or slot.resumes is not None:
            cause = f"does not last as long as its mode {quoted(slot.mode)}"
        else:
            continue
        yield Fault(f"activity {quoted(slot.activity)}", cause)


def _keeps_to_progress(project: Project, activity: Activity, slot: Slot) -> bool:
    if activity.is_fixed:
        return slot == facts.fixed_slot(project, activity)
    (rest,) = facts.open_modes(project, activity)
    return slot == facts.placed_slot(project, activity, rest, slot.open_start)


def _broken_links(project: Project, activity: Activity, slots: dict[str, Slot]) -> Iterator[str]:
    for link in activity.predecessors:
        if links.slack(project, link, slots[link.id], slots[activity.id]) < 0:
            yield f"is too early for its {link.type} link from {quoted(link.id)}"


def _broken_terms(project: Project, activity: Activity, slot: Slot, releases: dict[str, int]) -> Iterator[str]:
    if slot.open_start < project.status_period:
        yield "starts before the project does" if project.status_date is None else "is planned before the status date"
    elif slot.open_start < project.soonest_with_notice(activity, activity.mode(slot.mode)):
        yield f"starts within the notice that its mode {quoted(slot.mode)} needs"
    if activity.pinned_mode not in (None, slot.mode):
        yield f"is not in its pinned mode {quoted(activity.pinned_mode)}"
    mode = activity.mode(slot.mode) if activity.progress is None else facts.open_modes(project, activity)[0]
    if slot.open_start != project.clocks.of_mode(mode).first_start(slot.open_start):
        yield "starts on a day off"
    if activity.pinned_start is not None and slot.start != project.pinned_period(activity.pinned_start, mode):
        yield f"does not start at its pinned start ({activity.pinned_start})"
    if activity.not_before is not None and slot.open_start < project.start_period(activity.not_before):
        yield f"starts before it may ({activity.not_before})"
    if activity.deadline is not None and slot.finish > project.finish_period(activity.deadline):
        yield f"finishes after its deadline ({activity.deadline})"
    start = slot.open_start
    for key in mode.demands:
        if start < releases.get(key, start) and mode.uses(key):
            yield f"starts before {quoted(key)} is released ({project.renewable_by_id[key].first_release})"


def _overloads(project: Project, schedule: Schedule) -> Iterator[Fault]:
    """Facts may overload a resource, but no work can be placed where they do."""
    is_fixed = {activity.id: activity.is_fixed for activity in project.activities}
    placed = usage_steps(project, (slot for slot in schedule if not is_fixed[slot.activity]))
    fixed = usage_steps(project, (slot for slot in schedule if is_fixed[slot.activity]))
    for resource in project.renewables:
        key, capacity = resource.id, capacity_steps(project, resource)
        first = max(project.status_period, capacity[0][0])  # any use before it is a fact, or another fault
        for period in sorted({max(first, period) for period, _ in (*placed[key], *fixed[key], *capacity)}):
            planned, there = units_at(placed[key], period), units_at(capacity, period)
            if planned and (used := planned + units_at(fixed[key], period)) > there:
                yield Fault(f"resource {quoted(key)}", f"{used} in use in period {period}, of {there}")
                break


def _overspends(project: Project, schedule: Schedule) -> Iterator[Fault]:
    for key, used in materials_used(project, schedule).items():
        budget = project.nonrenewable_by_id[key].budget
        if budget is not None and used > budget:
            yield Fault(f"material {quoted(key)}", f"{used} used, of a budget of {budget}")
