"""What a booking may choose for a rental, and the cheapest terms that cover a schedule's use of it."""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from decimal import Decimal

from mrcpsp.model.capacity import Steps, units_at
from mrcpsp.model.costs import last_uses
from mrcpsp.model.facts import room_left
from mrcpsp.model.feasibility import usage_steps
from mrcpsp.model.parts import Renewable
from mrcpsp.model.project import Project
from mrcpsp.model.rehiring import Rehiring
from mrcpsp.model.rentals import Rental
from mrcpsp.model.rentals.paid_time import cheapest_between, paid_until
from mrcpsp.model.rentals.units import has_unpaid_units
from mrcpsp.model.rentals.visits import most_booked
from mrcpsp.model.schedule import Schedule
from mrcpsp.model.values import ZERO, decimals_of

_LEAST_DECIMALS = 2  # of a rent that is shared out among units


@dataclass(frozen=True)
class Bookable:
    """Times are periods of the plan."""

    today: Renewable
    resource: Renewable  # the same, as one visit
    earliest: int  # for its release
    is_on_site: bool  # or about to be. Then it keeps that release and its units, and cannot be cancelled.
    paid_until: int  # one that is on site cannot go back in the past, or at less than its notice
    rehiring: Rehiring | None = None  # where it may come again. The fields above then serve only to find plans.

    @classmethod
    def of(cls, project: Project, resource: Renewable, rehire: bool = False) -> "Bookable":
        """Of a rental that has no `obstacle`."""
        rental, rehiring = Rental(project, resource), Rehiring.of(project, resource) if rehire else None
        if rehiring or resource.visits or not rental.is_committed:
            units = rehiring.most * rehiring.piece if rehiring else most_booked(rental)
            once = resource.each_visit[0].unchecked(capacity=units, signed=resource.signed)
            return cls(resource, once, rental.first_release, False, 0, rehiring)
        first_due = max(project.first_due, rental.first_change)
        paid_until = first_due if rental.due_by is None else min(first_due, rental.due_by)
        return cls(resource, resource, rental.arrives, True, max(rental.arrives, paid_until))

    @property
    def keeps_units(self) -> bool:
        """Changes of capacity are stated in units, so they would not follow another number."""
        resource, has_held = self.resource, self.rehiring is not None and bool(self.rehiring.held)
        return (
            self.is_on_site or has_held or resource.shared or bool(resource.capacity_changes) or not resource.has_limit
        )

    @property
    def most_units(self) -> Decimal:
        hire = self.resource.hire
        return self.resource.capacity if self.keeps_units or not hire or hire.most_units is None else hire.most_units

    def units_for(self, peak: Decimal) -> Decimal:
        """Whole units, unless the most that there are is not whole."""
        return self.most_units if self.keeps_units else min(Decimal(math.ceil(peak)), self.most_units)

    def with_units(self, units: Decimal) -> Renewable:
        """A plain rent is shared equally among the units that it was for."""
        resource = self.resource
        if resource.hire or units == resource.capacity:
            return resource.unchecked(capacity=units)
        rent = round(resource.rent * units / resource.capacity, max(_LEAST_DECIMALS, decimals_of(resource.rent)))
        return resource.unchecked(capacity=units, rent=rent)


def obstacle(project: Project, resource: Renewable, rehire: bool) -> str | None:
    """Why a booking has to leave the rental as it is, if so."""
    rental = Rental(project, resource)
    if rehire and Rehiring.of(project, resource):
        return None
    if has_unpaid_units(rental):
        return "a change of its capacity adds units that its price does not count; give it visits instead"
    if not resource.visits:
        return (
            "its due time is past"
            if rental.is_past_due
            else "its due time is within its notice" * rental.is_due_for_good or None
        )
    if resource.hire is None and most_booked(rental) > max(visit.units for visit in resource.visits):
        return "its rent is for a visit, so those that overlap have no price as a single one; give it a quote"
    has_begun = rental.is_committed or any(visit.signed for visit in resource.visits)
    return (
        "one of its visits has come, is about to or is signed, so it cannot become a single one" if has_begun else None
    )


def opened(project: Project, bookables: Iterable[Bookable]) -> Project:
    """The project with those rentals as free as any booking could make them, and with no price or due time."""
    free = {"due": None, "penalty": ZERO, "rent": ZERO, "hire": None, "penalty_days": 1}

    def room(row: Bookable) -> dict[str, object]:
        release = row.resource.release if row.is_on_site else project.start_time(row.earliest)
        return row.rehiring.widest if row.rehiring else {"release": release, "capacity": row.most_units}

    widest = {row.resource.id: row.resource.unchecked(**room(row), **free) for row in bookables}
    return project.in_force.unchecked(renewables=tuple(widest.get(row.id, row) for row in project.renewables))


def booked(project: Project, bookables: Iterable[Bookable], schedule: Schedule) -> list[Renewable]:
    """Each rental as the cheapest single visit under which it is there for all its work, and is not late."""
    use = usage_steps(project, schedule)
    returns = last_uses(project, schedule)
    terms = []
    for row in bookables:
        steps, returned = use[row.resource.id], returns.get(row.resource.id)
        if row.is_on_site:
            last = max(row.paid_until, returned or 0)
            is_unchanged = last == row.paid_until < project.first_due  # it is about to go back, as agreed
            terms.append(row.resource if is_unchanged else paid_until(Rental(project, row.resource), last).resource)
        elif returned is None:
            terms.append(row.resource.unchecked(capacity=ZERO, due=None, capacity_changes=()))
        else:
            resource = row.with_units(row.units_for(max(units for _, units in steps)))
            terms.append(cheapest_between(Rental(project, resource), row.earliest, steps[0][0], returned).resource)
    return terms


def fitting_todays_terms(project: Project, schedule: Schedule) -> set[str]:
    """The renewables that have room for the schedule as they stand, if they are kept for as long as that takes."""
    placed = usage_steps(project, (slot for slot in schedule if not project.activity_by_id[slot.activity].is_fixed))
    left, today = room_left(project), project.status_period

    def fits(use: Steps, room: Steps) -> bool:
        times = {max(time, today) for time, _ in (*use, *room)}
        return all(units_at(use, time) <= units_at(room, time) for time in times)

    return {key for key, use in placed.items() if fits(use, left[key])}
