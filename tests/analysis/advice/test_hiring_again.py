"""What `book` proposes with and without `rehire`, read as the planner who has to phone."""

import json
from datetime import date
from pathlib import Path

import pytest
from click.testing import CliRunner

from mrcpsp import Project, book, load, solve, with_changes
from mrcpsp.cli import main
from mrcpsp.model import Rental
from mrcpsp.model.rentals.visits import most_booked

CASES = Path(__file__).parents[1] / "cases"


def case(name, **hire):
    project = load(CASES / f"{name}.json")
    first, *others = project.renewables
    return project.replace(renewables=[first.replace(hire=first.hire.replace(**hire)), *others]) if hire else project


def visits(booking, key):
    return [
        (str(row.release), str(row.due), row.capacity) for row in booking.after.project.renewable_by_id[key].each_visit
    ]


@pytest.mark.parametrize(
    ("name", "once", "again"),
    [("hire-two-visits", 49_000, 14_500), ("hire-second-unit", 66_500, 58_000), ("hire-one-goes-back", 17_800, 13_000)],
)
def test_hiring_again_is_asked_for_and_is_cheaper(name, once, again):
    today = solve(case(name))
    plain, booking = book(today), book(today, rehire=True)
    assert (plain.status, plain.total_cost, booking.status, booking.total_cost) == ("optimal", once, "optimal", again)
    assert [key.partition(".")[2] for key in booking.changes] == ["visits"]
    assert "one visit" in plain.assumed and "one visit" not in booking.assumed
    assert solve(with_changes(today.project, booking.changes)).total_cost == again
    assert book(booking.after, rehire=True).changes == {}


def test_the_command_prints_each_visit_and_its_json_can_be_applied():
    file = str(CASES / "hire-two-visits.json")
    text = CliRunner().invoke(main, ["book", file, "--rehire"]).output
    assert "1 week + delivery" in text and "2 days + delivery" in text and "That assumes" in text
    changes = json.loads(CliRunner().invoke(main, ["book", file, "--rehire", "--json"]).output)["changes"]
    assert changes["crane.visits"][1] == {"release": "2027-05-31", "due": "2027-06-01", "units": 1}
    assert solve(with_changes(load(file), changes)).total_cost == 14_500


def test_a_rental_that_stays_gets_one_visit():
    booking = book(solve(case("hire-two-visits", one_visit=True)), rehire=True)
    assert (booking.total_cost, "crane.visits" in booking.changes) == (49_000, False)
    assert "one visit for crane" in booking.assumed


def test_where_one_visit_is_as_cheap_it_is_written_plainly():
    booking = book(solve(case("hire-two-visits", delivery=60_000)), rehire=True)
    assert booking.changes == {"crane.due": date(2027, 6, 1)}


def test_terms_that_stay_are_listed_only_where_nothing_of_format_3_is_used():
    assert set(book(solve(case("hire-two-visits"))).changes) == {"crane.release", "crane.due", "crane.capacity"}
    assert set(book(solve(case("hire-two-visits", notice=2))).changes) == {"crane.due"}


def test_visits_become_one_again_where_that_is_cheaper():
    project = book(solve(case("hire-two-visits")), rehire=True).after.project
    (crane,) = project.renewables
    dearer = project.replace(renewables=[crane.replace(hire=crane.hire.replace(delivery=60_000))])
    assert visits(book(solve(dearer)), "crane") == [("2027-03-01", "2027-06-01", 1)]
    assert book(solve(project)).changes == {}


def test_a_unit_goes_back_no_sooner_than_the_notice_allows():
    booking = book(solve(case("hire-one-goes-back", notice=5)), rehire=True)
    assert visits(booking, "excavator") == [("0", "2027-03-19", 1), ("0", "2027-04-09", 1)]
    assert book(solve(case("hire-one-goes-back", notice=40))).changes == {}


def test_no_more_than_the_most_units_are_on_site_around_a_signed_visit():
    hire = {"rates": [{"days": 1, "price": 1}], "delivery": 50, "most_units": 1}
    booked = [{"due": 5}, {"release": 10, "due": 15, "signed": True}]
    crane = {"id": "crane", "hire": hire, "visits": booked, "penalty": 1000}
    lift = {"id": "lift", "pinned_start": 0, "modes": [{"duration": 30, "demands": {"crane": 1}}]}
    booking = book(solve(Project(renewables=[crane], activities=[lift])), rehire=True)
    after = booking.after.project
    assert visits(booking, "crane") == [("0", "10", 1), ("10", "15", 1), ("15", "30", 1)]
    assert most_booked(Rental(after, after.renewables[0])) == 1 and after.renewables[0].visits[1].signed


def test_a_shared_scaffold_comes_and_goes_whole():
    hire = {"rates": [{"days": 5, "price": 10}], "delivery": 5}
    scaffold = {"id": "scaffold", "shared": True, "capacity": 4, "due": 99, "hire": hire}
    work = [
        {"id": key, "pinned_start": start, "modes": [{"duration": 5, "demands": {"scaffold": 1}}]}
        for key, start in zip("ABC", (0, 0, 50), strict=True)
    ]
    booking = book(solve(Project(renewables=[scaffold], activities=work)), rehire=True)
    assert (booking.status, visits(booking, "scaffold")) == ("optimal", [("0", "5", 4), ("50", "55", 4)])


def test_calendar_months_are_counted_from_each_visit():
    crane = {"id": "crane", "due": "2027-12-31", "hire": {"per_month": 1000, "delivery": 10}}
    work = [
        {"id": str(day), "pinned_start": day, "modes": [{"duration": 21, "demands": {"crane": 1}}]}
        for day in (date(2027, 2, 1), date(2027, 7, 1))
    ]
    booking = book(solve(Project(calendar={"start": "2027-02-01"}, renewables=[crane], activities=work)), rehire=True)
    assert visits(booking, "crane") == [("2027-02-01", "2027-03-31", 1), ("2027-07-01", "2027-07-30", 1)]
    assert booking.lower_bound <= booking.total_cost == 3020


@pytest.mark.parametrize("rehire", [False, True])
class TestCommonSense:
    def test_a_rental_that_is_cheaper_late_keeps_its_terms_while_the_others_are_booked(self, rehire):
        booking = book(solve(case("book-all-or-nothing")), rehire=rehire)
        assert (booking.status, booking.total_cost) == ("optimal", 7_400)
        assert {key.partition(".")[0] for key in booking.changes} == {"pump"}

    def test_nothing_is_gained_from_units_that_a_change_of_capacity_adds(self, rehire):
        booking = book(solve(case("book-capacity-change-free")), rehire=rehire)
        assert (booking.changes, booking.total_cost) == ({}, 21_700)
        assert "crew stays as it is" in booking.note

    def test_where_time_is_free_the_job_ends_no_later_unless_asked(self, rehire):
        today = solve(case("book-stretches-job"))
        booking = book(today, rehire=rehire)
        asked = book(today, None, 3, rehire=rehire, may_end_later=True, repeatable=True)
        assert (booking.status, booking.after.finish, booking.saving) == ("optimal", today.finish, 0)
        assert "a finish no later than today's" in booking.assumed
        assert (asked.after.finish, asked.saving) == (4 * today.finish, 30)
