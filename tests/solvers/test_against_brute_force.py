from itertools import product

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from ortools.sat.python.cp_model import CpSolver

from mrcpsp.model import facts, violations
from mrcpsp.solvers import METHODS, solve
from mrcpsp.solvers.cpsat import solving as cpsat
from mrcpsp.solvers.cpsat import styles
from mrcpsp.solvers.mip.solving import search_by_mip
from mrcpsp.solvers.search import initial
from tests.brute_force import cheapest_then_earliest
from tests.random_projects import random_project
from tests.solvers.cases import pausing_project
from tests.solvers.searches import by_cpsat, proven_cost


def projects(links):
    seeds, sizes, flag = st.integers(0, 10**6), st.integers(1, 4), st.booleans()
    return st.builds(random_project, seeds, sizes, links=st.just(links), calendar=flag, decisions=flag)


def assert_left_justified(project, schedule):
    for index, slot in enumerate(schedule):
        activity = project.activity_by_id[slot.activity]
        modes = [mode for mode in facts.open_modes(project, activity) if mode.name == slot.mode]
        for mode, start in product(modes, range(slot.open_start)):
            moved = facts.placed_slot(project, activity, mode, start)
            assert violations(project, (*schedule[:index], moved, *schedule[index + 1 :]))


@pytest.mark.parametrize("links", [False, True], ids=["plain links", "all link types"])
@settings(max_examples=40, derandomize=True, deadline=None)
@given(data=st.data())
def test_every_method_agrees_with_brute_force(links, data):
    project = data.draw(projects(links))
    best = cheapest_then_earliest(project)
    for method in METHODS:
        proves = method != "heuristic" and not (links and method == "bnb")
        result = solve(project, method, time_limit=30 if proves else 0.03)
        if best is None:
            assert result.status == "infeasible" or (result.status == "unknown" and not proves)
            continue
        assert result.lower_bound <= best[0]
        if proves:
            assert (result.status, result.total_cost, result.finish) == ("optimal", *best)
        if result.schedule:
            assert_left_justified(project, result.schedule)
    for model in (by_cpsat, search_by_mip):
        assert proven_cost(project, model) == (best and best[0])


@pytest.mark.parametrize("seed", range(30))
def test_a_job_under_way_gets_the_earliest_of_its_cheapest_plans(seed):
    project = random_project(seed, 3, links=seed % 2, calendar=seed % 4 > 1, progress=True, capacity=seed % 3)
    best, result = cheapest_then_earliest(project), solve(project, time_limit=30)
    assert (result.total_cost, result.finish) == (best or (None, None))
    assert_left_justified(project, result.schedule or ())


@pytest.mark.parametrize("seed", range(20, 40))
def test_on_calendars_and_in_steps_the_plan_is_the_earliest_of_the_cheapest(seed):
    project = pausing_project(seed, size=2)
    best, result = cheapest_then_earliest(project), solve(project, time_limit=30)
    assert (result.total_cost, result.finish) == (best or (None, None))
    assert_left_justified(project, result.schedule or ())


@settings(max_examples=40, derandomize=True, deadline=None)
@given(st.booleans().flatmap(projects), st.sampled_from([1, 2, 5]))
def test_every_style_of_cp_sat_agrees_with_brute_force(project, workers):
    best = cheapest_then_earliest(project)
    for style in styles.STYLES:

        def from_a_first_plan(search, style=style):
            initial.first_plan(search)
            cpsat.search_whole(search, style, workers=workers)

        assert proven_cost(project, from_a_first_plan) == (best and best[0])


@pytest.mark.parametrize("workers", [1, 8])
@pytest.mark.parametrize("style", styles.STYLES, ids=lambda style: style.name)
def test_or_tools_knows_every_setting(style, workers):
    parameters = CpSolver().parameters
    assert [text for text in styles.settings_for(style, workers) if not parameters.merge_text_format(text)] == []
