"""Which rentals the advice may change, and how."""

from dataclasses import replace

from mrcpsp.analysis.advice.booking import coming_again
from mrcpsp.analysis.advice.hire_steps import hire_steps
from mrcpsp.analysis.advice.weighing.assumed_units import whole_peak, with_room_for_more_units, with_what_has_come
from mrcpsp.model import Project, Renewable, Rental, Schedule, usage_steps
from mrcpsp.model.booking import Bookable, booked, obstacle
from mrcpsp.model.rentals.units import has_unpaid_units
from mrcpsp.model.rentals.visits import most_booked
from mrcpsp.model.visit_faults import has_no_time


class HireScope:
    """Its `project` is the plan's, with what the advice assumes of units and of rentals that are at work unbooked."""

    def __init__(self, project: Project, schedule: Schedule, left_out: frozenset[str] = frozenset()) -> None:
        self.project = project = with_what_has_come(with_room_for_more_units(project), schedule, left_out)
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
            units = max(row.resource.capacity, whole_peak(use[row.today.id]) * (not row.resource.shared))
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
        if (terms.visits or today.visits) and any(has_no_time(project, visit) for visit in terms.as_visits):
            return False
        come = [rental.arrives] * (not today.has_due and rental.has_come)
        steps = hire_steps(project, today, terms)
        arrivals = (step.new.release for step in steps if step.new and step.kind in ("order", "move"))
        is_in_time = all(time >= rental.first_release or time in come for time in map(project.start_period, arrivals))
        return is_in_time and not any((terms.id, step.kind) in self.refused for step in steps)
