"""What other units do to a rental's price."""

from decimal import ROUND_UP, Decimal

from mrcpsp.model.capacity import unit_steps, units_at, work_in
from mrcpsp.model.rentals.rental import Rental
from mrcpsp.model.values import decimals_of


def gains_free_units(old: Rental, new: Rental) -> bool:
    """Whether a change of capacity brings units that `capacity` does not count."""
    was, now = old.resource.unchecked(release=new.resource.release), new.resource
    before, after = (unit_steps(old.project, row) for row in (was, now))
    added = now.capacity - was.capacity
    return any(units > max(now.capacity, units_at(before, period) + added) for period, units in after)


def fair_rent(old: Rental, new: Rental) -> Decimal:
    """A day of each unit costs the same. A rental has one rate, so the difference is spread over all its days."""
    terms = old.resource
    was = _unit_periods(new.with_terms(capacity=terms.capacity, capacity_changes=terms.capacity_changes))
    if not (was and terms.rent):
        return terms.rent
    cent = Decimal(10) ** -max(2, decimals_of(terms.rent))
    return (terms.rent * _unit_periods(new) / was).quantize(cent, ROUND_UP).normalize() + 0


def _unit_periods(rental: Rental) -> Decimal:
    """Its units times its rented time, on the scale on which it is charged."""
    first = rental.start_position(rental.resource.release)
    _, *later = steps = unit_steps(rental.project, rental.resource)
    charged = [(first, steps[0][1]), *((rental.start_position(at), units) for at, units in later)]
    return work_in(charged, first, first + rental.days * rental.project.periods_per_day)


def has_unpaid_units(rental: Rental) -> bool:
    """Whether a change of capacity still gives it more units than its price counts."""
    steps, today = unit_steps(rental.project, rental.resource), rental.project.status_period
    to_come = [units_at(steps, today), *(units for time, units in steps if time > today)]
    return bool(rental.resource.capacity_changes) and max(to_come) > rental.resource.capacity
