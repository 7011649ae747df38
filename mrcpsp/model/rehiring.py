"""What a booking may choose for a rental that can go back and come again, and the visits that some hires make."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from datetime import date, timedelta
from decimal import Decimal
from typing import NamedTuple

from mrcpsp.model.capacity import Steps, steps_of, units_at
from mrcpsp.model.parts import ONE_VISIT_FIELDS, CapacityChange, Renewable, Visit
from mrcpsp.model.project_data import ProjectData
from mrcpsp.model.rentals import Rental
from mrcpsp.model.rentals.paid_time import cheapest_between, paid_until
from mrcpsp.model.rentals.visits import most_booked
from mrcpsp.model.values import ZERO


class Held(NamedTuple):
    """A visit that has come or can no longer be called off, and so keeps its release."""

    visit: Rental
    pieces: int
    first_due: (
        int | date | None
    )  # the soonest that a piece can go back. None if its terms stand, and it can only be late.

    @property
    def least(self) -> int:
        """It is there until that period."""
        due = self.visit.resource.due if self.first_due is None else self.first_due
        assert due is not None
        return max(self.visit.arrives, self.visit.project.finish_period(due))


class Hired(NamedTuple):
    """Some pieces, on site from one period to another."""

    first: int
    last: int
    pieces: int
    held: int | None = None  # the number of the visit that they belong to


@dataclass(frozen=True)
class Rehiring:
    """A piece is what comes and goes on its own: one unit, or all of a shared rental."""

    rental: Rental
    piece: Decimal  # in units
    most: int  # pieces on site
    earliest: int  # for a new visit
    held: tuple[Held, ...]

    @classmethod
    def of(cls, project: ProjectData, resource: Renewable) -> "Rehiring | None":
        """None if it has no quote, or stays, or has units that are not whole or that change by date."""
        hire, rental = resource.hire, Rental(project, resource)
        if hire is None or hire.one_visit or resource.capacity_changes:
            return None
        piece = max(visit.capacity for visit in resource.each_visit) if resource.shared else Decimal(1)
        held = [visit for visit in rental.visits if _is_held(rental, visit)]
        units = [piece if resource.shared else visit.resource.capacity for visit in held]
        most = piece if resource.shared else most_booked(rental) if hire.most_units is None else hire.most_units
        if any(count % piece for count in (most, *units)):
            return None
        rows = tuple(
            Held(visit, int(count / piece), _first_due(rental, visit)) for visit, count in zip(held, units, strict=True)
        )
        on_site = sum(row.pieces for row in rows if row.first_due is not None and not resource.shared)
        return cls(rental, piece, max(int(most / piece), on_site), rental.first_release, rows)

    @property
    def is_priced_exactly(self) -> bool:
        """Piece by piece. A penalty is for a whole visit, and a calendar month's length follows from its release."""
        resource = self.rental.resource
        shares_a_penalty = any(row.first_due is None and row.pieces > 1 for row in self.held) and not resource.runs_on
        return not shares_a_penalty and not (resource.hire and resource.hire.counts_months)

    @property
    def room(self) -> list[tuple[int, Decimal]]:
        """In pieces. Until a new visit can come, only those that are held can be there."""
        early = steps_of((row.visit.arrives, self.earliest, Decimal(row.pieces)) for row in self.held)
        bound = steps_of((row.visit.arrives, row.least, Decimal(row.pieces)) for row in self.held)
        later = {self.earliest, *(time for time, _ in bound if time > self.earliest)}
        return [*early[:-1], *((time, max(Decimal(self.most), units_at(bound, time))) for time in sorted(later))]

    @property
    def widest(self) -> dict[str, object]:
        """The fields of an owned renewable that has its room. Unchecked, a whole number is a period of the plan."""
        (release, first), *later = ((time, pieces * self.piece) for time, pieces in self.room)
        changes = tuple(CapacityChange.model_construct(from_=time, capacity=units) for time, units in later)
        return {"release": release, "capacity": first, "capacity_changes": changes, "visits": None}

    def terms_for(self, hires: Iterable[Hired]) -> Renewable:
        """Each visit lasts for all the time that is paid for, as far as that puts no more on site than may be."""
        resource, hires = (
            self.rental.resource,
            sorted(hires, key=lambda hire: (hire.held is None, hire.first, hire.last)),
        )
        units: defaultdict[tuple[int | date, int | date], Decimal] = defaultdict(Decimal)
        visits = [visit for row in self.held if row.first_due is None for visit in row.visit.resource.as_visits]
        for number, hire in enumerate(hires):
            if hire.held is None or self.held[hire.held].first_due is not None:
                terms, hires[number] = self._longest(hire, [*hires[:number], *hires[number + 1 :]])
                assert terms.due is not None
                units[terms.release, terms.due] += terms.capacity if resource.shared else hire.pieces
        visits += [Visit(release=release, due=due, units=count) for (release, due), count in units.items()]
        project = self.rental.project
        visits.sort(key=lambda visit: (project.start_rank(visit.release), project.finish_rank(visit.due)))
        if not visits:
            return resource.unchecked(visits=None, due=None, capacity=ZERO)
        if len(visits) == 1:
            return resource.unchecked(**visits[0].as_terms | {"signed": resource.signed or visits[0].signed})
        return resource.unchecked(visits=tuple(visits), **ONE_VISIT_FIELDS)

    def _longest(self, hire: Hired, others: Sequence[Hired]) -> tuple[Renewable, Hired]:
        project, held = self.rental.project, None if hire.held is None else self.held[hire.held]
        one = held.visit if held else self.rental.visits[0].with_terms(capacity=self.piece)
        paid = paid_until(one, hire.last) if held else cheapest_between(one, self.earliest, hire.first, hire.last)
        assert paid.due_by is not None
        first, last = min(paid.arrives, hire.first), max(paid.due_by, hire.last)
        there = steps_of(
            (row.first, row.last, Decimal(row.pieces)) for row in others if row.first < last and first < row.last
        )
        if self._first_clash(there, hire, first, hire.first) < hire.first:
            first, paid = hire.first, paid.with_terms(release=project.start_time(hire.first))
            paid = paid_until(paid, hire.last)
            last = max(paid.due_by or 0, hire.last)
        if (clash := self._first_clash(there, hire, hire.last, last)) < last:
            last, paid = clash, paid.with_terms(due=project.finish_time(clash))
        if held and held.first_due is not None and paid.resource.due is not None:
            paid = paid.with_terms(due=max(paid.resource.due, held.first_due, key=project.finish_rank))
        return paid.resource, hire._replace(first=first, last=last)

    def _first_clash(self, there: Steps, hire: Hired, first: int, last: int) -> int:
        times = [first, *(time for time, _ in there if first < time < last)]
        return next((time for time in times if time < last and units_at(there, time) + hire.pieces > self.most), last)


def _is_held(rental: Rental, visit: Rental) -> bool:
    if not rental.resource.visits:
        return rental.is_committed
    return _is_signed_alone(rental, visit) or rental.has_had(visit.resource) or visit.is_within_notice


def _is_signed_alone(rental: Rental, visit: Rental) -> bool:
    """A rental that is signed as a whole is booked only if it is named, and then all of it is."""
    return visit.resource.signed and not rental.resource.signed


def _first_due(rental: Rental, visit: Rental) -> int | date | None:
    if _is_signed_alone(rental, visit) or visit.is_due_for_good:
        return None
    project, first = visit.project, max(visit.first_change, visit.arrives + 1)
    today = project.start_time(project.status_date or 0)
    if visit.resource.charged == "calendar" and first == project.status_period and type(today) is date:
        return today - timedelta(days=1)  # the days off up to the status date are paid for too
    return project.finish_time(first)
