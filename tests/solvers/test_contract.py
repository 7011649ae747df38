"""Damages, and modes that need notice, against the reference model."""

from functools import cache

import pytest

import mrcpsp
from mrcpsp.model import Project
from mrcpsp.solvers import solve
from tests.random_contracts import contract_project, with_contract
from tests.random_projects import crowded_project
from tests.reference import Reference


@cache
def case(seed):
    project = contract_project(seed)
    return project, Reference(project).optimum()


@pytest.mark.parametrize("method", ["auto", "cpsat", "bnb", "mip"])
@pytest.mark.parametrize("seed", range(90))
def test_the_optimum_is_proven_or_the_method_says_that_it_cannot(seed, method):
    project, optimum = case(seed)
    declines = method in ("bnb", "mip") and "handles only" in (result := solve(project, method, 0.05)).note
    if declines:
        assert seed % 4 or project.renewables[0].visits
        assert not result.schedule or (result.lower_bound or optimum) <= optimum <= result.total_cost
    else:
        result = solve(project, method, 60)
        assert (result.status, result.total_cost) == ("infeasible" if optimum is None else "optimal", optimum)
        assert optimum is None or Reference(project).cost_of(result.schedule) == optimum


@pytest.mark.parametrize("seed", range(45))
def test_the_heuristic_is_priced_and_bounded_rightly(seed):
    project, optimum = case(seed)
    result = solve(project, "heuristic", 0.05)
    if result.schedule:
        assert result.lower_bound <= optimum <= result.total_cost == Reference(project).cost_of(result.schedule)
        assert 0 <= result.gap <= 1
    else:
        assert result.status == "unknown" or optimum is None


@pytest.mark.parametrize("seed", range(45))
def test_the_tree_prunes_soundly_under_caps_and_bonuses(seed):
    """Large enough for its dominance and its dual bound to cut."""
    project = with_contract(crowded_project(seed, 7, progress=seed % 3 == 0), seed)
    assert solve(project, "bnb", 60).total_cost == Reference(project).optimum()


def job(key, duration, *after, **more):
    return {"id": key, "predecessors": after, "modes": [{"duration": duration, "demands": {"crew": 1}}], **more}


@pytest.mark.parametrize("method", ["auto", "cpsat", "bnb", "mip", "heuristic"])
@pytest.mark.parametrize(("cap", "first", "cost"), [(None, "dear", 30), (20, "cheap", 20)])
def test_work_whose_damages_are_capped_can_be_given_up_on(cap, first, cost, method):
    dear = job("dear", 3, damages={"due": 3, "per_day": 100, "cap": cap})
    cheap = job("cheap", 3, damages={"due": 3, "per_day": 10})
    result = solve(Project(renewables=[{"id": "crew"}], activities=[dear, cheap]), method, 1)
    assert (min(result.schedule, key=lambda slot: slot.start).activity, result.total_cost) == (first, cost)


def test_a_bonus_can_take_the_total_below_nothing():
    fast = {"id": "A", "modes": [{"duration": 9}, {"name": "fast", "duration": 4, "cost": 100}]}
    result = solve(Project(activities=[fast], damages={"due": 10, "per_day": 80, "bonus": 50}))
    assert (result.status, result.total_cost, result.costs.damages, result.gap) == ("optimal", -200, -300, 0)
    assert result.to_dict()["contract"] == [{"activity": None, "finish": 4, "days_late": -6, "cost": -300}]


def test_work_that_is_as_late_as_possible_stops_at_its_contract_date():
    late = job("A", 2, as_late_as_possible=True, damages={"due": 6, "per_day": 5})
    result = solve(Project(renewables=[{"id": "crew", "capacity": 2}], activities=[late, job("B", 20)]))
    assert (result.schedule[0].finish, result.total_cost) == (6, 0)


@pytest.mark.parametrize(("terms", "start", "mode"), [({}, 0, "cast"), ({"pinned_mode": "precast"}, 0, "precast")])
def test_a_mode_needs_its_notice_unless_it_is_pinned(terms, start, mode):
    modes = [{"name": "cast", "duration": 10}, {"name": "precast", "duration": 3, "notice": 20}]
    project = Project(activities=[{"id": "walls", "modes": modes, **terms}], overhead=5)
    assert solve(project).schedule[0].mode == "precast"
    (slot,) = solve(project.replace(status_date=0)).schedule
    assert (slot.start, slot.mode) == (start, mode)


@pytest.mark.parametrize("seed", range(24))
def test_a_booking_counts_the_damages(seed):
    project, optimum = case(seed)
    plan = solve(project, workers=1)
    booking = mrcpsp.book(plan, time_limit=5, workers=1)
    if optimum is not None:
        assert booking.total_cost == Reference(booking.after.project).cost_of(booking.after.schedule) <= optimum
        assert booking.lower_bound <= booking.total_cost
