"""No hire is free: not past its due time, and not on days off."""

from datetime import date, timedelta
from decimal import Decimal

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from mrcpsp import Project, ProjectError, book, solve
from mrcpsp.model import Hire, Rental
from mrcpsp.solvers.problem.hire_tables import price_table
from mrcpsp.solvers.problem.steps import common_step
from tests.reference import Reference, hire_price, optimum
from tests.solvers.cases import running_on_project

SIX_DAYS = {"id": "six", "workdays": ["Mon", "Tue", "Wed", "Thu", "Fri", "Sat"]}
DAY_AND_WEEK = {"rates": [{"days": 1, "price": 900}, {"days": 5, "price": 2800}], "delivery": 1800}
PRICES = st.decimals(0, 300, places=3)


def job(crane, *modes, start="2027-03-01", **more):
    modes = [{"demands": {"crane": 1}} | mode for mode in modes]
    return Project(
        calendar={"start": start},
        calendars=[SIX_DAYS],
        renewables=[{"id": "crane"} | crane],
        activities=[{"id": "lift", "modes": modes}],
        **more,
    )


def assert_costs(project, cost):
    result = solve(project)
    assert (result.status, result.total_cost, optimum(project)) == ("optimal", cost, cost)
    return result


def test_a_quote_with_no_penalty_runs_on_so_the_fast_mode_wins():
    crane = {"due": "2027-03-05", "hire": {"rates": [{"days": 1, "price": 1000}]}}
    assert_costs(job(crane, {"duration": 15}, {"duration": 5, "cost": 2000}), 7000)


@pytest.mark.parametrize(("days", "more"), [(4, 0), (5, 0), (6, 900), (9, 2800), (11, 3700)])
def test_it_is_paid_for_as_one_longer_hire_of_all_its_units(days, more):
    crane = {"due": "2027-03-04", "capacity": 2, "hire": DAY_AND_WEEK}
    costs = assert_costs(job(crane, {"duration": days}), 2 * (2800 + 1800 + more)).costs
    assert costs.tardiness == 2 * more


def test_a_hire_on_a_saturday_is_paid_for():
    crane = {"release": "2027-03-06", "due": "2027-03-06", "penalty": 1900, "hire": DAY_AND_WEEK}
    assert_costs(job(crane, {"duration": 1, "calendar": "six"}, overhead=100), 3200)


@pytest.mark.parametrize(
    ("calendar", "release", "due", "days"),
    [(None, 6, 14, 5), ("six", 6, 14, 7), ("elapsed", 6, 14, 9), ("elapsed", 5, 15, 7), ("elapsed", 6, 7, 2)],
)
def test_only_days_off_at_its_ends_on_which_its_work_can_run_are_charged(calendar, release, due, days):
    crane = {"release": date(2027, 3, release), "due": date(2027, 3, due), "rent": 10}
    assert_costs(job(crane, {"duration": 2, "calendar": calendar}), 10 * days)


@pytest.mark.parametrize(("days", "late"), [(5, 0), (6, 1), (7, 1), (8, 1), (9, 2)])
def test_a_weekend_past_its_due_date_costs_as_much_as_keeping_it_until_monday(days, late):
    result = assert_costs(
        job({"due": "2027-03-05", "penalty": 100}, {"duration": days, "calendar": "elapsed"}), 100 * late
    )
    assert result.costs.rentals[0].charged_tardiness == late


def test_a_booking_finds_no_free_weekend():
    pump = {"due": "2027-03-02", "penalty": 900, "rent": 600}
    booking = book(solve(job(pump, {"duration": 2, "calendar": "elapsed"}, overhead=100)))
    assert (booking.status, booking.total_cost, booking.changes) == ("optimal", 1400, {})


@pytest.mark.parametrize("charged", ["calendar", "working"])
@pytest.mark.parametrize(
    ("release", "due", "months"),
    [
        ("2027-03-01", "2027-03-31", 1),
        ("2027-02-01", "2027-02-28", 1),
        ("2027-02-01", "2027-03-01", 2),
        ("2027-03-15", "2027-04-14", 1),
        ("2027-03-31", "2027-04-30", 1),
        ("2027-03-01", "2028-03-01", 13),
    ],
)
def test_a_calendar_month_runs_from_date_to_date(release, due, months, charged):
    crane = {"release": release, "due": due, "charged": charged, "hire": {"per_month": 5000}}
    project = job(crane, {"duration": 1}, start="2027-02-01")
    assert (project.format, Rental(project, project.renewables[0]).rent) == (3, 5000 * months)


def test_a_booking_by_the_month_is_due_on_the_last_day_that_is_paid_for():
    crane = {"due": "2027-06-30", "charged": "calendar", "hire": {"per_month": 5000}}
    booking = book(solve(job(crane, {"duration": 20}, overhead=1)))
    assert (booking.status, booking.total_cost, booking.changes["crane.due"]) == ("optimal", 5020, date(2027, 3, 31))


@pytest.mark.parametrize(("days", "price"), [(1, 120), (2, 240), (4, 350), (5, 350), (7, 490), (11, 770)])
def test_pro_rata_begins_after_the_first_week_where_there_is_a_day_rate(days, price):
    assert Hire(rates=[{"days": 1, "price": 120}, {"days": 5, "price": 350}], pro_rata=True).price(days) == price


@pytest.mark.parametrize(
    ("hire", "calendar", "place"),
    [
        ({"delivery": 5}, {"start": "2027-03-01"}, "rates: needs at least one entry"),
        ({"per_month": 5}, None, "calendar months need a calendar"),
        ({"per_month": 5, "minimum": 3, "minimum_months": 1}, {"start": "2027-03-01"}, "keep one"),
        ({"rates": [{"days": 1, "price": 10**12}], "delivery": 0.000001}, None, "too large to count exactly"),
    ],
)
def test_a_bad_quote_is_refused(hire, calendar, place):
    with pytest.raises(ProjectError, match=f"crane.*{place}"):
        Project(calendar=calendar, renewables=[{"id": "crane", "due": 3, "hire": hire}], activities=[])


def test_a_quoted_week_stays_a_week():
    hire = Hire(rates=[{"days": 1, "price": 9}, {"days": 5, "price": 28}, {"days": 6, "price": 30}], minimum=10)
    assert hire.in_weeks_of(5, 6) == Hire(rates=[{"days": 1, "price": 9}, {"days": 6, "price": 28}], minimum=12)


EXTRAS = {
    "erection": PRICES,
    "waiver": st.sampled_from([10, 50]) | st.decimals(0, 100, places=3),
    "operator": PRICES,
    "operator_hours": st.sampled_from([8, 7.5]),
}


@settings(max_examples=150, derandomize=True, deadline=None)
@given(
    st.dictionaries(st.integers(1, 9), PRICES, max_size=4),
    st.none() | PRICES,
    st.booleans(),
    st.integers(0, 12),
    st.lists(st.integers(0, 9), min_size=4, max_size=4),
    st.fixed_dictionaries({}, optional=EXTRAS),
)
def test_the_bill_and_the_solvers_table_are_the_reference_price(prices, per_month, pro_rata, minimum, lengths, extras):
    rates = [{"days": run, "price": price} for run, price in prices.items()]
    per_month = Decimal(7) if per_month is None and not rates else per_month
    hire = Hire(rates=rates, per_month=per_month, pro_rata=pro_rata, minimum=minimum, delivery=3, **extras)

    def month_days(months):
        return sum(lengths[:months]) + 8 * max(months - len(lengths), 0)

    right, step = [hire_price(hire, days, month_days) for days in range(40)], common_step(hire.prices)
    assert right == sorted(right) == [hire.price(days, month_days) for days in range(40)]
    assert [step * price for price in price_table(hire, 39, step, month_days, minimum).tolist()] == right
    if extras.get("operator"):
        assert [hire.bill(days, month_days).days for days in range(1, 40)] == [max(n, minimum) for n in range(1, 40)]


def test_the_waiver_is_on_the_rates_alone_and_the_operator_is_paid_by_the_day():
    extras = {"delivery": 400, "erection": 1000, "waiver": 10, "operator": 45, "operator_hours": 9}
    hire = Hire(rates=[{"days": 5, "price": 2000}], **extras)
    assert hire.price(7) == 4000 + 400 + 7 * 9 * 45 + 400 + 1000
    assert common_step(hire.prices) == 5
    assert Hire(rates=[{"days": 1, "price": 0}], erection=1).prices_a_visit
    assert not Hire(rates=[{"days": 1, "price": 0}], operator=1).is_free


@pytest.mark.parametrize("seed", range(24))
def test_every_return_costs_what_the_reference_says(seed):
    project = running_on_project(seed)
    rules = Reference(project)
    for rental in (row for row in project.renewables if row.due is not None):
        later = (
            rental.unchecked(due=project.last_day(rental.due) + timedelta(days=seed % 7))
            if project.calendar
            else rental
        )
        for terms in (rental, later):
            costs = [Rental(project, terms).penalty(returned) for returned in range(1, 45)]
            assert costs == sorted(costs) == [rules.penalty(terms, returned) for returned in range(1, 45)]
            assert Rental(project, terms).rent == rules.rent(terms)
