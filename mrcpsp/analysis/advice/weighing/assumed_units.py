"""The units that the advice assumes where a project does not say: the most to be had, and those that have come."""

from collections import defaultdict
from collections.abc import Collection
from decimal import ROUND_CEILING, Decimal

from mrcpsp.analysis.advice.booking import coming_again
from mrcpsp.model import Activity, Project, Renewable, Rental, Schedule, facts, usage_steps
from mrcpsp.model.capacity import Steps, steps_of
from mrcpsp.model.network import Span, Spans, earliest_start, forward_pass
from mrcpsp.model.rehiring import Rehiring
from mrcpsp.model.rentals.visits import most_booked
from mrcpsp.model.values import ZERO


def with_what_has_come(project: Project, schedule: Schedule, left_out: Collection[str]) -> Project:
    """One that is at work, and has no dates, came for its first work with the units needed until more can come."""
    if project.status_date is None or not any(row.hire and not row.has_due for row in project.renewables):
        return project
    so_far = usage_steps(project, (slot for slot in schedule if project.activity_by_id[slot.activity].progress))
    in_all, again = usage_steps(project, schedule), coming_again(project)

    def come(row: Renewable) -> Renewable:
        if not (row.hire and so_far[row.id]) or row.has_due or row.capacity_changes or row.id in left_out:
            return row
        can_grow = row.id in again and Rehiring.of(project, row)
        soonest = Rental(project, row).first_release
        use = [step for step in in_all[row.id] if step[0] < soonest or not can_grow]
        units = row.capacity if row.shared else min(row.capacity, whole_peak([*so_far[row.id], *use]))
        first = project.first_day(so_far[row.id][0][0]) if project.calendar else so_far[row.id][0][0]
        return row.unchecked(release=row.release or max(first, row.release, key=project.start_rank), capacity=units)

    return project.unchecked(renewables=tuple(map(come, project.renewables)))


def with_room_for_more_units(project: Project) -> Project:
    """A quote with no `most_units` gets those that its work would take, if each activity began as soon as it can."""
    open_ended = [row for row in project.renewables if row.hire and row.hire.most_units is None and not row.shared]
    if not open_ended:
        return project
    spans, roomy = _widest_use(project.in_force), {}
    for row in open_ended:
        if row.hire and row.has_limit and not row.capacity_changes and (most := most_booked(Rental(project, row))):
            hire = row.hire.unchecked(most_units=max(most, whole_peak(steps_of(spans[row.id]))))
            roomy[row.id] = row.unchecked(hire=hire)
    return project.unchecked(renewables=tuple(roomy.get(row.id, row) for row in project.renewables))


def whole_peak(use: Steps) -> Decimal:
    return max((units for _, units in use), default=ZERO).to_integral_value(ROUND_CEILING)


def _widest_use(project: Project) -> defaultdict[str, list[tuple[int, int, Decimal]]]:
    """Work takes its longest time and its most units, so that all that can overlap does."""
    spans: defaultdict[str, list[tuple[int, int, Decimal]]] = defaultdict(list)

    def place(activity: Activity, placed: Spans) -> Span:
        modes = facts.open_modes(project, activity)
        start = min(earliest_start(project, activity, mode, placed) for mode in modes)
        return start, max(project.finish_of(mode, start) for mode in modes)

    for key, (start, finish) in forward_pass(project, place).items():
        activity = project.activity_by_id[key]
        modes = [activity.mode_in_use] if activity.progress else activity.modes
        for resource in {resource for mode in modes for resource in project.occupied_by(mode)}:
            spans[resource].append((start, finish, max(mode.demands.get(resource, ZERO) for mode in modes)))
    return spans
