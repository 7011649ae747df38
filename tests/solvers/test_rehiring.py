"""Hiring again: the search, its bound and the visits for a fixed schedule, against brute force."""

import math
from functools import cache

import pytest

from mrcpsp import Result, book, solve, with_changes
from mrcpsp.model import Rental, violations
from mrcpsp.model.booking import Bookable
from mrcpsp.model.rentals.visits import most_booked
from mrcpsp.solvers import Settings
from mrcpsp.solvers.booking.bound import RentBound
from mrcpsp.solvers.booking.encoding import encode_booking
from mrcpsp.solvers.booking.floors import floors_of, least_cost
from mrcpsp.solvers.booking.model import BookingModel
from mrcpsp.solvers.booking.supplies import booking_supplies
from mrcpsp.solvers.cpsat.solving import search_whole
from mrcpsp.solvers.cpsat.styles import RELAX
from mrcpsp.solvers.search.initial import first_plan
from mrcpsp.solvers.search.state import Search
from mrcpsp.solvers.shifting.shifter import Shifter
from tests.brute_force_rehiring import Rehirings
from tests.reference import Reference
from tests.solvers.booking_cases import to_rehire

# Brute force, or the proof, takes many seconds on some seeds that have calendars.
CASES = [*((seed, 2) for seed in (*range(0, 60, 2), 19, 29, 118)), *((seed, 3) for seed in (0, 1, 2, 4, 6, 8, 28, 29))]


@cache
def rehired(seed, size):
    project, keys = to_rehire(seed, size)
    return project, keys, book(Result(project, "unknown"), keys, 60, rehire=True)


def search_of(project, keys):
    encoding = encode_booking(project, [Bookable.of(project, project.renewable_by_id[key], True) for key in keys])
    return encoding, encoding and Search(encoding.instance, Settings(), math.inf)


def shares_a_penalty(project, keys):
    """Then brute force can price a booking too low."""
    rows = (Bookable.of(project, project.renewable_by_id[key], True).rehiring for key in keys)
    return any(row and not row.is_priced_exactly for row in rows)


@pytest.mark.parametrize(("seed", "size"), CASES)
def test_no_visits_and_no_schedule_are_cheaper(seed, size):
    project, keys, booking = rehired(seed, size)
    bookings = Rehirings(project, booking.resources)
    if booking.total_cost is None:
        assert (booking.status, bookings.cheapest()) == ("infeasible", None)
        return
    assert Reference(with_changes(project, booking.changes)).cost_of(booking.after.schedule) == booking.total_cost
    if not shares_a_penalty(project, keys):
        assert bookings.cheapest(below=booking.total_cost) is None
        assert (booking.status, bookings.cost_of(booking.after.schedule)) == ("optimal", booking.total_cost)


@pytest.mark.parametrize(("seed", "size"), CASES)
def test_a_booking_keeps_to_the_past_the_notice_and_the_most_units(seed, size):
    project, _, booking = rehired(seed, size)
    for key in booking.resources:
        old, new = (Rental(side, side.renewable_by_id[key]) for side in (project, booking.after.project))
        kept = [visit.resource for visit in new.visits]
        assert most_booked(new) <= max(old.resource.hire.most_units or 0, most_booked(old))
        assert all(visit.resource in kept for visit in old.visits if visit.resource.signed or visit.is_due_for_good)
        for visit in new.visits:
            if visit.resource.has_due and visit.resource not in old.resource.each_visit:
                has_come = visit.arrives in {one.arrives for one in old.visits if one.is_committed}
                assert (has_come or visit.arrives >= old.first_change) and visit.due_by >= old.first_change


@pytest.mark.parametrize("seed", [*range(0, 24, 2), 13, 21])
def test_each_engine_alone_agrees_with_the_proof(seed):
    project, keys = to_rehire(seed, 5)
    keys = book(Result(project, "unknown"), keys, 0, rehire=True).resources
    if all(row.is_fixed for row in project.activities) or not (encoding := search_of(project, keys)[0]):
        return
    exact, relaxed, shifted = (Search(encoding.instance, Settings(), math.inf) for _ in range(3))
    first_plan(exact)
    assert search_whole(exact, RELAX, model_type=BookingModel) and exact.proven

    floors = floors_of(relaxed.instance, relaxed.view)
    bound = RentBound(relaxed, floors)
    bound.start()
    bound.refine(60)
    assert max(relaxed.bound, least_cost(relaxed.instance, floors)) <= exact.cutoff

    first_plan(shifted)
    if shifted.plan is not None:
        plan, cost = Shifter(shifted, 0, booking_supplies).walk(shifted.plan)
        assert exact.cutoff <= cost == shifted.cutoff
        assert not violations(encoding.remaining.project, encoding.schedule(plan))


@pytest.mark.parametrize("seed", range(0, 24, 2))
def test_booking_again_finds_nothing_dearer(seed):
    _, keys, booking = rehired(seed, 2)
    if booking.status == "optimal":
        assert book(solve(booking.after.project), keys, 60, rehire=True).total_cost <= booking.total_cost
