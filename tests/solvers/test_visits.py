"""Rentals that come more than once, and shared ones, against the reference model."""

from functools import cache

import pytest

from mrcpsp.model import Project, costs_of
from mrcpsp.solvers import solve
from tests.random_visits import visiting_project
from tests.reference import Reference


@cache
def case(seed):
    project = visiting_project(seed)
    return project, Reference(project).optimum()


def lifts(**crane):
    visits = [{"due": 5}, {"release": 60, "due": 62}]
    steel = {"id": "steel", "modes": [{"duration": 6, "demands": {"crane": 1}}]}
    return Project(
        renewables=[{"id": "crane", "visits": visits, "penalty": 30, **crane}], activities=[steel], overhead=2
    )


@pytest.mark.parametrize("method", ["auto", "cpsat"])
@pytest.mark.parametrize("seed", range(90))
def test_the_optimum_is_proven(seed, method):
    project, optimum = case(seed)
    result = solve(project, method, 60)
    assert (result.status, result.total_cost) == ("infeasible" if optimum is None else "optimal", optimum)
    assert optimum is None or Reference(project).cost_of(result.schedule) == optimum


@pytest.mark.parametrize("seed", range(45))
def test_the_heuristic_is_priced_and_bounded_rightly(seed):
    project, optimum = case(seed)
    result = solve(project, "heuristic", 0.05)
    if result.schedule:
        assert result.lower_bound <= optimum <= result.total_cost == Reference(project).cost_of(result.schedule)
    else:
        assert result.status == "unknown" or optimum is None


def test_a_slip_keeps_the_crane_a_day_longer_and_does_not_wait_for_its_next_visit():
    result = solve(lifts())
    assert (result.status, result.finish, result.total_cost) == ("optimal", 6, 30 + 6 * 2)
    first, second = costs_of(result.project, result.schedule).rentals[0].visits
    assert (first.returned, first.charged_tardiness, second.returned) == (6, 1, None)


def test_work_waits_for_the_next_visit_where_that_is_cheaper():
    project = lifts(visits=[{"due": 2}, {"release": 60, "due": 66}], penalty=1000)
    result = solve(project)
    assert (result.status, result.schedule[0].start, result.total_cost) == ("optimal", 60, 66 * 2)


@pytest.mark.parametrize("method", ["bnb", "mip"])
def test_a_method_that_cannot_take_visits_says_so(method):
    result = solve(lifts(), method, 0.2)
    assert "cannot take this project: it handles only rentals that come once" in result.note
    assert result.total_cost == 42


def test_any_number_of_activities_use_a_shared_rental_once_it_is_there():
    work = [{"id": key, "modes": [{"duration": 4, "demands": {"scaffold": 1}}]} for key in "ABC"]
    scaffold = {"id": "scaffold", "release": 2, "due": 5, "penalty": 10, "shared": True}
    result = solve(Project(renewables=[scaffold], activities=work))
    assert ({slot.start for slot in result.schedule}, result.total_cost) == ({2}, 10)


def test_work_waits_for_the_visit_that_work_under_way_has_though_the_last_could_be_kept():
    lift = {"modes": [{"duration": 2, "demands": {"crane": 1}}]}
    crane = {"id": "crane", "penalty": 30, "visits": [{"due": 1}, {"release": 20, "due": 30}]}
    begun = {"id": "A", **lift, "progress": {"start": 20, "remaining": 5}}
    project = Project(renewables=[crane], activities=[begun, {"id": "B", **lift}], status_date=21, overhead=1)
    result = solve(project, "cpsat")
    assert (result.status, result.total_cost, Reference(project).optimum()) == ("optimal", 28, 28)
