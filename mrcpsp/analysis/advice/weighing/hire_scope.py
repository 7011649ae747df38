"""Which rentals the advice may change, and how."""

from collections import defaultdict
from dataclasses import replace
from decimal import ROUND_CEILING, Decimal

from mrcpsp.analysis.advice.booking import coming_again
from mrcpsp.analysis.advice.hire_steps import hire_steps
from mrcpsp.model import Activity, Project, Renewable, Rental, Schedule, facts, usage_steps
from mrcpsp.model.booking import Bookable, booked, obstacle
from mrcpsp.model.capacity import Steps, steps_of
from mrcpsp.model.network import Span, Spans, earliest_start, forward_pass
from mrcpsp.model.rehiring import Rehiring
from mrcpsp.model.rentals.units import has_unpaid_units
from mrcpsp.model.rentals.visits import most_booked
from mrcpsp.model.values import ZERO


class HireScope:
    """Its `project` is the plan's, with what the advice assumes of units and of rentals that are at work unbooked."""

    def __init__(self, project: Project, schedule: Schedule, left_out: frozenset[str] = frozenset()) -> None:
        self.project = project = _with_what_has_come(_with_room_for_more_units(project), schedule)
        self.refused = {(row.id, row.kind) for row in project.turned_down}
        priced = [row for row in project.renewables if row.is_bookable and row.id not in left_out]
        undated = (row for row in priced if row.hire and not row.has_due)
        self.to_order = {row.id for row in undated if (row.id, "order") not in self.refused}
        rows = [row for row in priced if row.has_due or row.id in self.to_order]
        # At least the due times of these may change.
        self.keys = [row.id for row in rows if not has_unpaid_units(Rental(project, row))]
        self.to_order.intersection_update(self.keys)
        again, unsigned = set(coming_again(project)), [row for row in rows if not row.signed or not row.has_due]
        self.bookables = [
            Bookable.of(project, row, row.id in again)
            for row in unsigned
            if not obstacle(project, row, row.id in again)
        ]
        self.one_visit = [Bookable.of(project, row) for row in unsigned if not obstacle(project, row, False)]

    @property
    def free_to_rebook(self) -> list[Bookable]:
        """Work is not rearranged around a hire that its firm may not change."""
        has_said_no = {key for key, kind in self.refused if kind not in ("switch", "reschedule", "confirm")}
        return [row for row in self.bookables if row.today.id not in has_said_no or not row.today.has_due]

    def plainly_ordered(self, schedule: Schedule) -> list[Renewable]:
        """Each that has no dates, from its first work to its last: what the advice for it is measured against."""
        use, rows = usage_steps(self.project, schedule), []
        for row in (row for row in self.one_visit if not row.today.has_due):
            units = max(row.resource.capacity, _whole_peak(use[row.today.id]) * (not row.resource.shared))
            rows.append(replace(row, resource=row.resource.unchecked(capacity=units)) if row.is_on_site else row)
        return self.tidied(booked(self.project, rows, schedule))

    def tidied(self, rentals: list[Renewable]) -> list[Renewable]:
        """What was never ordered needs no cancelling."""
        return [self.today(row.id) if row.id in self.to_order and not row.has_due else row for row in rentals]

    def today(self, key: str) -> Renewable:
        return self.project.renewable_by_id[key]

    def allows(self, terms: Renewable) -> bool:
        project, today = self.project, self.today(terms.id)
        most = today.hire.most_units if today.hire else None
        rental = Rental(project, today)
        if most is not None and most_booked(Rental(project, terms)) > max(most, most_booked(rental)):
            return False
        come = [rental.arrives] * (not today.has_due and rental.has_come)
        steps = hire_steps(project, today, terms)
        arrivals = (step.new.release for step in steps if step.new and step.kind in ("order", "move"))
        is_in_time = all(time >= rental.first_release or time in come for time in map(project.start_period, arrivals))
        return is_in_time and not any((terms.id, step.kind) in self.refused for step in steps)


def _with_what_has_come(project: Project, schedule: Schedule) -> Project:
    """One that is at work, and has no dates, came for its first work with the units that it has needed since."""
    rows = [row for row in project.renewables if row.hire and not row.has_due and Rental(project, row).has_come]
    if not rows:
        return project
    started = tuple(slot for slot in schedule if project.activity_by_id[slot.activity].progress)
    so_far, in_all, again, come = (
        usage_steps(project, started),
        usage_steps(project, schedule),
        coming_again(project),
        {},
    )
    for row in (row for row in rows if so_far[row.id] and not row.capacity_changes):
        can_grow = row.id in again and Rehiring.of(project, row)
        units = row.capacity if row.shared else min(row.capacity, _whole_peak((so_far if can_grow else in_all)[row.id]))
        first = project.first_day(so_far[row.id][0][0]) if project.calendar else so_far[row.id][0][0]
        come[row.id] = row.unchecked(
            release=row.release or max(first, row.release, key=project.start_rank), capacity=units
        )
    return project.unchecked(renewables=tuple(come.get(row.id, row) for row in project.renewables))


def _whole_peak(use: Steps) -> Decimal:
    return max((units for _, units in use), default=ZERO).to_integral_value(ROUND_CEILING)


def _with_room_for_more_units(project: Project) -> Project:
    """A quote with no `most_units` gets those that its work would take, if each activity began as soon as it can."""
    open_ended = [row for row in project.renewables if row.hire and row.hire.most_units is None and not row.shared]
    if not open_ended:
        return project
    peaks, roomy = _peaks(project.in_force), {}
    for row in open_ended:
        if row.hire and row.has_limit and not row.capacity_changes and (most := most_booked(Rental(project, row))):
            roomy[row.id] = row.unchecked(hire=row.hire.unchecked(most_units=max(most, peaks[row.id])))
    return project.unchecked(renewables=tuple(roomy.get(row.id, row) for row in project.renewables))


def _peaks(project: Project) -> defaultdict[str, Decimal]:
    """In whole units. Work takes its longest time and its most units, so that all that can overlap does."""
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
    return defaultdict(Decimal, {key: _whole_peak(steps_of(own)) for key, own in spans.items()})
