"""The search behind `book` finds what brute force does, and its bound is true wherever it is stopped."""

import threading
from decimal import Decimal
from functools import cache
from pathlib import Path
from unittest.mock import patch

import pytest
from ortools.sat.python import cp_model

from mrcpsp import Project, ProjectError, Result, load, solve
from mrcpsp.analysis.advice.booking import book
from mrcpsp.model import violations
from mrcpsp.model.booking import Bookable
from mrcpsp.model.terms import Term
from mrcpsp.samples import open_sample
from mrcpsp.solvers import Settings, justified
from mrcpsp.solvers.annealing.decomposition import Decomposition
from mrcpsp.solvers.booking.annealer import BookingAnnealer
from mrcpsp.solvers.booking.bound import RentBound
from mrcpsp.solvers.booking.encoding import encode_booking
from mrcpsp.solvers.booking.floors import floors_of
from mrcpsp.solvers.booking.large import OnFixedTerms
from mrcpsp.solvers.booking.model import BookingModel
from mrcpsp.solvers.cpsat.solving import search_whole
from mrcpsp.solvers.cpsat.styles import PROPAGATE
from mrcpsp.solvers.jit import compiler
from mrcpsp.solvers.jit.marks import COMPILED
from mrcpsp.solvers.search.initial import first_plan
from mrcpsp.solvers.search.state import Search
from tests.brute_force_booking import Bookings
from tests.solvers.booking_cases import over_weekends, to_book

# Brute force takes seconds on some seeds, mostly where there is no overhead to end its search.
CASES = [*((seed, 2) for seed in range(30)), *((seed, 3) for seed in (0, 1, 2, 4, 5, 7, 8, 9, 11, 12))]
STOPPED = threading.Event()
STOPPED.set()


@cache
def booked_from_nothing(seed, size):
    project, keys = to_book(seed, size)
    reports = []
    return project, keys, book(Result(project, "unknown"), keys, 60, on_progress=reports.append), reports


def search_of(project, keys):
    encoding = encode_booking(project, [Bookable.of(project, project.renewable_by_id[key]) for key in keys])
    return encoding, Search(encoding.instance, Settings(), float("inf"))


def lift(key, duration, units=1, **more):
    return {"id": key, "modes": [{"duration": duration, "demands": {"crane": units}}], **more}


@pytest.mark.parametrize(("seed", "size"), CASES)
def test_no_terms_and_no_schedule_are_cheaper(seed, size):
    project, keys, booking, reports = booked_from_nothing(seed, size)
    bookings, cost = Bookings(project, keys), booking.total_cost
    if cost is None:
        assert (booking.status, bookings.cheapest()) == ("infeasible", None)
        return
    assert (booking.status, bookings.cost_of(booking.after.schedule)) == ("optimal", cost)
    assert bookings.cheapest(below=cost) is None
    rebooked = {Term.of(key).owner_id for key in booking.changes}
    assert not any(row.tardiness for row in booking.after.costs.rentals if row.resource in rebooked)
    assert all(now.lower_bound <= cost <= (now.total_cost or cost) for now in reports)


def has_a_variable_capacity(model):
    return any(len(row.cumulative.capacity.vars) for row in model.proto.constraints if row.has_cumulative())


def test_cp_sat_gets_no_variable_capacity():
    """With one, OR-Tools 9.15 has called about one booking in 100 optimal that was not."""
    pairs = [lift(key, 2, units) for key, units in zip("ABCD", (1, 1, 2, 3), strict=True)]
    project = Project(renewables=[{"id": "crane", "capacity": 5, "due": 9, "rent": 10}], activities=pairs, overhead=9)
    models = []

    def spy(solver, model, *more, real=cp_model.CpSolver.solve):
        models.append(model.clone())
        return real(solver, model, *more)

    with patch.object(cp_model.CpSolver, "solve", spy):
        search_whole(search_of(project, ["crane"])[1], PROPAGATE, model_type=BookingModel)
    assert any(row.has_cumulative() for model in models for row in model.proto.constraints)
    assert not any(map(has_a_variable_capacity, models))

    tempting = cp_model.CpModel()
    tempting.add_cumulative([tempting.new_fixed_size_interval_var(0, 2, "")], [1], tempting.new_int_var(1, 5, ""))
    assert has_a_variable_capacity(tempting)


@pytest.mark.parametrize("seed", range(12))
def test_no_booking_of_work_on_days_off_is_cheaper(seed):
    project, keys = over_weekends(seed)
    booking, bookings = book(Result(project, "unknown"), keys, 60), Bookings(project, keys)
    assert (booking.status, bookings.cost_of(booking.after.schedule)) == ("optimal", booking.total_cost)
    assert bookings.cheapest(below=booking.total_cost) is None
    assert not any(row.charged_tardiness for row in booking.after.costs.rentals)


@pytest.mark.parametrize("seed", range(6))
def test_the_bound_of_a_booking_by_the_calendar_month_holds_for_every_month(seed):
    project, keys = over_weekends(seed, by_month=True)
    booking, bookings = book(Result(project, "unknown"), keys, 60), Bookings(project, keys)
    assert bookings.cost_of(booking.after.schedule) >= booking.lower_bound
    assert bookings.cheapest(below=booking.lower_bound) is None


@pytest.mark.parametrize("seed", range(16))
def test_each_engine_alone_agrees_with_the_proven_booking(seed):
    project, keys, booking, _ = booked_from_nothing(seed, 5)
    if booking.total_cost is None or all(activity.is_fixed for activity in project.activities):
        assert booking.status in ("infeasible", "optimal")
        return
    encoding, exact = search_of(project, keys)
    search_whole(exact, PROPAGATE, model_type=BookingModel)
    assert exact.proven and encoding.money(exact.cutoff) >= booking.total_cost
    # One that keeps today's terms may be there before the firm's earliest date, which no booking could ask for.
    assert encoding.money(exact.cutoff) == booking.total_cost or violations(
        encoding.remaining.project, booking.after.schedule
    )

    _, relaxed = search_of(project, keys)
    bound = RentBound(relaxed, floors_of(relaxed.instance, relaxed.view))
    bound.start()
    bound.refine(60)
    assert relaxed.work and relaxed.bound <= exact.cutoff

    _, annealed = search_of(project, keys)
    with patch.dict(COMPILED, clear=seed % 8 == 0):  # interpreted, every index is checked
        BookingAnnealer(annealed).cool(steps=300)
    assert annealed.cutoff >= exact.cutoff
    if annealed.plan is not None:
        schedule, bookings = encoding.schedule(annealed.plan), Bookings(project, keys)
        assert not violations(bookings.free, schedule)
        assert bookings.cost_of(schedule) == encoding.money(annealed.cutoff)


@pytest.mark.parametrize("seed", range(16))
def test_a_stopped_search_is_never_dearer_than_today_and_its_bound_is_true(seed):
    project, keys, best, _ = booked_from_nothing(seed, 5)
    today = solve(project, time_limit=0)
    booking = book(today, keys, stop=STOPPED)
    if best.total_cost is not None:
        assert booking.lower_bound <= best.total_cost
    if today.schedule and all(project.renewable_by_id[key].due is not None for key in keys):
        assert booking.total_cost <= today.total_cost


@pytest.mark.thorough
@pytest.mark.parametrize(("name", "cost"), [("footbridge", 122_300), ("warehouse", 892_871)])
def test_the_samples_are_proven(name, cost):
    booking = book(solve(open_sample(name), time_limit=0), time_limit=120)
    assert (booking.status, booking.total_cost) == ("optimal", cost)


def test_a_crane_that_would_idle_is_taken_later_and_the_job_ends_no_later():
    booking = book(solve(load(Path(__file__).parents[1] / "analysis/cases/idle-hire.json")))
    assert (booking.status, booking.total_cost, booking.changes["crane.release"]) == ("optimal", 200, 9)


@pytest.mark.parametrize("seed", [7, 11, 15])
def test_annealing_in_pieces_keeps_every_rule_and_improves_the_booking(seed):
    project, keys = to_book(seed, 60)
    encoding, search = search_of(project, keys)
    first_plan(search)
    first = search.cutoff
    for stream in range(8):  # a run prices rents evenly, so its gain may be none under the quotes
        on_terms = OnFixedTerms(search, search.plan)
        pieces = Decomposition(on_terms, stream, threads=1)
        assert pieces.resume_from(on_terms.plan)
        pieces.cool(0.1)
    schedule, bookings = encoding.schedule(search.plan), Bookings(project, keys)
    assert not violations(bookings.free, schedule)
    assert bookings.cost_of(schedule) == encoding.money(search.cutoff) < encoding.money(first)


def test_annealing_alone_moves_releases_and_units():
    crane = {"id": "crane", "capacity": 3, "due": 30, "hire": {"rates": [{"days": 5, "price": 10}], "delivery": 4}}
    activities = [lift("A", 2), lift("B", 2), {"id": "C", "modes": [{"duration": 20}]}]
    project = Project(renewables=[crane], activities=[*activities, lift("D", 1, predecessors=list("ABC"))])
    encoding, search = search_of(project, ["crane"])
    BookingAnnealer(search).cool(steps=5000)
    assert encoding.money(search.cutoff) == 14


@pytest.mark.parametrize(("overhead", "cost", "release"), [(0, 50, "2027-03-08"), (7, 105, "2027-03-03")])
def test_a_hire_by_calendar_day_waits_for_monday_if_that_pays(overhead, cost, release):
    crane = {"id": "crane", "due": 9, "rent": 10, "charged": "calendar"}
    project = Project(
        calendar={"start": "2027-03-03"}, renewables=[crane], activities=[lift("A", 5)], overhead=overhead
    )
    booking = book(solve(project), may_end_later=True)
    assert (booking.status, booking.total_cost, str(booking.changes["crane.release"])) == ("optimal", cost, release)


def test_a_far_off_holiday_and_a_far_off_rise_in_capacity_are_worth_waiting_for():
    crane = {"id": "crane", "due": 9, "rent": 10}
    shutdown = {"start": "2027-03-01", "holidays": ["2027-12-24", "2027-12-27"]}
    cure = {"id": "A", "modes": [{"duration": 5, "calendar": "elapsed", "demands": {"crane": 1}}]}
    booking = book(Result(Project(calendar=shutdown, renewables=[crane], activities=[cure]), "unknown"))
    assert (booking.status, booking.total_cost) == ("optimal", 20)  # the working days on either side

    crew = {"id": "crew", "capacity_changes": [{"from": 300, "capacity": 2}]}
    pair = [{"id": key, "modes": [{"duration": 2, "demands": {"crane": 0.5, "crew": 1}}]} for key in "AB"]
    booking = book(solve(Project(renewables=[crane, crew], activities=pair)), may_end_later=True)
    assert (booking.status, booking.total_cost, booking.changes["crane.release"]) == ("optimal", 20, 300)


def test_a_hire_that_ends_with_a_short_day_pays_for_none_of_its_evening():
    calendar = {"start": "2027-03-04", "periods_per_day": 2, "short_days": {"Fri": 1}}
    crane = {"id": "crane", "due": 9, "rent": 10}
    project = Project(calendar=calendar, renewables=[crane], activities=[lift("A", 2, pinned_start=1)])
    assert book(solve(project)).total_cost == 10


def test_very_many_units_get_a_booking_and_a_true_bound():
    scaffold = {"id": "crane", "capacity": 10**6, "due": 9, "hire": {"rates": [{"days": 1, "price": 1}]}}
    project = Project(renewables=[scaffold], activities=[lift("A", 1, 123_457), lift("B", 1, 200_003)], overhead=1)
    booking = book(solve(project))
    assert Decimal("0.999") * 323_461 < booking.lower_bound <= booking.total_cost == 323_461


def test_rents_too_large_to_count_are_refused():
    hire = {"rates": [{"days": 1, "price": 10**12}], "most_units": 10**6}
    crane = {"id": "crane", "capacity": 10**6, "hire": hire}
    project = Project(renewables=[crane], activities=[lift("A", 1, 10**6), lift("B", 1)], overhead=1)
    with pytest.raises(ProjectError, match="too large to count exactly"):
        book(solve(project), ["crane"])


def test_justifying_keeps_a_mode_that_another_beats():
    modes = [{"name": "quick", "duration": 1}, {"name": "slow", "duration": 3}]
    project = Project(activities=[{"id": "A", "modes": modes}])
    late = solve(project.replace(activities=[{"id": "A", "modes": modes[1:], "not_before": 40}])).schedule
    assert [(slot.mode, slot.start) for slot in justified(project, late)] == [("slow", 0)]


@pytest.mark.parametrize("workers", [1, 2])
def test_before_anything_is_compiled_a_booking_is_still_proven(workers):
    with (
        patch.dict(COMPILED, clear=True),
        patch.multiple(compiler, is_loaded=bool, is_built=bool, request=lambda wait=0: False),
    ):
        booking = book(solve(open_sample("footbridge"), time_limit=0), time_limit=120, workers=workers)
    assert (booking.status, booking.total_cost) == ("optimal", 122_300)


def test_the_race_improves_a_project_too_large_to_prove_until_it_is_stopped():
    today, stop, reports = solve(open_sample("viaduct"), time_limit=0), threading.Event(), []

    def on_progress(now):
        reports.append(now)
        if now.total_cost <= 2_668_888:
            stop.set()

    booking = book(today, time_limit=120, workers=3, on_progress=on_progress, stop=stop)
    assert stop.is_set() and booking.lower_bound < booking.total_cost <= reports[-1].total_cost
    assert booking.changes["crane.capacity"] == 1
