import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from mrcpsp.model import Slot, violations
from mrcpsp.solvers import METHODS, solve
from mrcpsp.solvers.mip import search_by_mip
from tests.brute_force import cheapest_then_earliest
from tests.random_projects import random_project
from tests.solvers.searches import by_cpsat, proven_cost


def projects(links):
    seeds, sizes, flag = st.integers(0, 10**6), st.integers(1, 4), st.booleans()
    return st.builds(random_project, seeds, sizes, links=st.just(links), calendar=flag, decisions=flag)


def assert_left_justified(project, schedule):
    for index, slot in enumerate(schedule):
        for start in range(slot.start):
            moved = Slot(activity=slot.activity, mode=slot.mode, start=start, finish=start + slot.finish - slot.start)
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
