"""How a rental that comes more than once fares under some use."""

from bisect import bisect_left
from collections.abc import Sequence
from datetime import date
from decimal import Decimal

from mrcpsp.model.capacity import Steps, steps_of
from mrcpsp.model.parts import Visit
from mrcpsp.model.project_data import ProjectData
from mrcpsp.model.rentals.rental import Rental, RentalOutcome
from mrcpsp.model.rentals.returns import Stay, cheapest_returns, shortfalls
from mrcpsp.model.values import ZERO

ONE = Decimal(1)


def stays_of(rental: Rental) -> list[Stay]:
    """By visit. Any one visit of a shared rental serves all work."""
    shared = rental.resource.shared
    return [
        Stay(visit.arrives, visit.due_by, ONE if shared else visit.resource.capacity)
        for visit in rental.visits
        if visit.due_by is not None
    ]


def need_of(rental: Rental, use: Steps) -> Steps:
    """The use, in the units of `stays_of`."""
    return [(time, ONE if units else ZERO) for time, units in use] if rental.resource.shared else use


def outcome_of_visits(rental: Rental, use: Steps, returned: int | None) -> RentalOutcome:
    """The sums over its visits. One that is not late counts as returned when the last work in its time ends."""
    visits, stays = rental.visits, stays_of(rental)
    lacks = shortfalls(stays, need_of(rental, use))
    late = cheapest_returns(stays, lacks, lambda number, time: visits[number].penalty(time))
    each = tuple(
        visit.outcome(late[number] if number in late else _last_use(use, stays[number]))
        for number, visit in enumerate(visits)
    )
    return RentalOutcome(
        rental.id,
        returned,
        sum(visit.tardiness for visit in each),
        sum(visit.charged_tardiness for visit in each),
        sum((visit.penalty_cost for visit in each), ZERO),
        sum((visit.rent_cost for visit in each), ZERO),
        each,
    )


def _last_use(use: Steps, stay: Stay) -> int | None:
    end = stay.due
    for position in reversed(range(bisect_left(use, end, key=lambda step: step[0]))):
        if end <= stay.arrives:
            break
        if use[position][1]:
            return end
        end = use[position][0]
    return None


def units_on_site(rental: Rental, outcomes: Sequence[RentalOutcome] = ()) -> list[tuple[int, Decimal]]:
    """As its visits are booked or, given each one's outcome, as they are kept."""
    kept = [outcome.returned for outcome in outcomes] or [None] * len(rental.visits)
    return steps_of(
        (visit.arrives, visit.due_by if back is None else max(visit.due_by, back), visit.resource.capacity)
        for visit, back in zip(rental.visits, kept, strict=True)
        if visit.due_by is not None
    )


def most_booked(rental: Rental) -> Decimal:
    """The most units that are booked to be on site at once."""
    booked = units_on_site(rental) if rental.resource.visits else []
    return max([*(units for _, units in booked), *(visit.capacity for visit in rental.resource.each_visit)])


def whole_days(project: ProjectData, release: int | date, due: int | date, units: Decimal) -> Visit:
    """A visit as a firm is told of it: a hire is by the day. With no calendar, in periods."""
    times = (project.first_day(release), project.last_day(due)) if project.calendar else (release, due)
    return Visit.model_construct(release=times[0], due=times[1], units=units)
