"""Which rentals the advice may change, and how."""

from collections import defaultdict
from decimal import Decimal

from mrcpsp.analysis.advice.booking import coming_again
from mrcpsp.analysis.advice.hire_steps import hire_steps
from mrcpsp.model import Activity, Project, Renewable, Rental, Schedule, facts
from mrcpsp.model.booking import Bookable, booked, obstacle
from mrcpsp.model.capacity import steps_of
from mrcpsp.model.network import Span, Spans, earliest_start, forward_pass
from mrcpsp.model.rentals.units import has_unpaid_units
from mrcpsp.model.rentals.visits import most_booked


class HireScope:
    def __init__(self, project: Project, left_out: frozenset[str] = frozenset()) -> None:
        self.project = project = _with_room_for_more_units(project)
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
        has_said_no = {key for key, kind in self.refused if kind not in ("switch", "reschedule")}
        return [row for row in self.bookables if row.today.id not in has_said_no or not row.today.has_due]

    def plainly_ordered(self, schedule: Schedule) -> list[Renewable]:
        """Each that has no dates, from its first work to its last: what the advice for it is measured against."""
        return self.tidied(booked(self.project, [row for row in self.one_visit if not row.today.has_due], schedule))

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
        soonest = rental.first_release if today.has_due or not rental.has_come else rental.arrives
        steps = hire_steps(project, today, terms)
        arrivals = (step.new.release for step in steps if step.new and step.kind in ("order", "move"))
        is_in_time = all(project.start_period(release) >= soonest for release in arrivals)
        return is_in_time and not any((terms.id, step.kind) in self.refused for step in steps)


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
            spans[resource].append((start, finish, max(mode.demands.get(resource, Decimal(0)) for mode in modes)))
    peaks = {key: max((units for _, units in steps_of(own)), default=Decimal(0)) for key, own in spans.items()}
    return defaultdict(Decimal, {key: peak.to_integral_value("ROUND_CEILING") for key, peak in peaks.items()})
