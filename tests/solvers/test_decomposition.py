import random

import numpy as np
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

from benchmarks.generate import InstanceClass, generate
from benchmarks.programmes import in_a_row
from benchmarks.scaling import repeated
from mrcpsp.model import Project, violations
from mrcpsp.solvers import solve
from mrcpsp.solvers.annealing import decomposition
from mrcpsp.solvers.annealing.chain import MarkovChain
from mrcpsp.solvers.annealing.decode import MODE, START
from mrcpsp.solvers.annealing.steps import anneal
from mrcpsp.solvers.annealing.subproblem import Subproblem
from mrcpsp.solvers.annealing.tuning import HOT
from mrcpsp.solvers.jit import compiler
from mrcpsp.solvers.methods import heuristic
from mrcpsp.solvers.problem.placement import in_link_order
from mrcpsp.solvers.search import initial
from mrcpsp.solvers.search.initial import reduced_costs
from tests.random_calendars import in_part_days, on_calendars
from tests.random_projects import random_project
from tests.solvers.searches import bare_search

seeds, flags = st.integers(0, 10**6), st.booleans()


def cut(project, position, size):
    """The whole project's chain at a first plan, a subproblem of that, and the subproblem's chain."""
    _, search = bare_search(project)
    assume(search is not None)
    initial.first_plan(search)
    assume(search.plan is not None)
    whole = MarkovChain(search.instance, reduced_costs(search), search.random(0))
    assume(whole.try_out(search.plan.modes, in_link_order(search.instance, search.plan.starts)))
    subproblem = Subproblem(search.instance, *whole.justify(), position, size)
    return (
        whole,
        subproblem,
        MarkovChain(subproblem.instance, subproblem.reduced_costs(whole.state.reduced_cost), whole.rng),
    )


@settings(max_examples=150, derandomize=True, deadline=None)
@given(seeds, st.integers(0, 29), st.integers(1, 15))
def test_without_releases_the_rest_starts_as_much_sooner_as_a_subproblem_promises(seed, position, size):
    project = random_project(seed, 30, max_duration=6, budgets=False)
    project = project.replace(renewables=[resource.replace(release=0) for resource in project.renewables])
    whole, subproblem, chain = cut(project, position, size)
    assert chain.try_out(*subproblem.present())
    chain.anneal(200, HOT)
    own, _ = chain.justify()
    before, modes = whole.state.current.copy(), subproblem.present()[0]
    assert whole.try_out(*subproblem.pasted(own, before))
    saved_on_modes = subproblem.instance.cost[modes].sum() - subproblem.instance.cost[own[MODE]].sum()
    after, _ = whole.justify()
    assert whole.instance.cost[before[MODE]].sum() - whole.instance.cost[after[MODE]].sum() == saved_on_modes
    if len(subproblem.later) and not subproblem.overhang[subproblem.is_running].any():
        sooner = subproblem.closes - subproblem.opens - own[START, -1]
        assert (after[START, subproblem.later] <= subproblem.late[START, subproblem.later] - sooner).all()


@settings(max_examples=100, derandomize=True, deadline=None)
@given(seeds, flags, flags, st.integers(0, 11), st.integers(1, 8))
def test_any_subproblem_anneals_within_its_arrays_and_pastes_in_link_order(seed, calendar, decisions, position, size):
    project = random_project(
        seed, 12, links=True, calendar=calendar, decisions=decisions, budgets=seed % 3 == 0, capacity=seed % 2
    )
    project = on_calendars(project, seed) if seed % 5 < 3 else project
    project = in_part_days(project, seed) if seed % 7 < 3 else project
    whole, subproblem, chain = cut(project, position, size)
    chain.try_out(*subproblem.present())
    anneal.__wrapped__(chain.data, chain.decoder, chain.state, 10, 1e9)  # interpreted, which checks every index
    assert (chain.decoder.free == chain.decoder.room).all()
    modes, order = subproblem.pasted(chain.state.current, whole.state.current)
    assert (whole.instance.owner[modes] == np.arange(12)).all()
    assert sorted(order) == list(range(12))
    place = np.argsort(order)
    assert all(place[arc.before] < place[arc.after] for arc in whole.instance.arcs)


@pytest.mark.parametrize("threads", [1, 3])
def test_subproblems_find_a_cheaper_valid_plan_with_the_code_that_is_compiled_already(threads):
    project = repeated(Project.from_dict(generate("a", 50, 2, InstanceClass(1, 1, 1, 0.25), random.Random(0))), 10)
    encoding, search = bare_search(project)
    initial.first_plan(search)
    first = search.cutoff
    annealer = decomposition.Decomposition(search, 0, threads)
    assert annealer.resume_from(search.plan)
    for _ in range(50):
        if search.cutoff > 0.98 * first:
            annealer.cool(seconds=0.5)
    assert search.cutoff <= 0.98 * first
    assert violations(project, encoding.schedule(search.plan)) == []
    assert len(compiler.COMPILED[anneal.__wrapped__].signatures) == 1


@pytest.mark.thorough
@pytest.mark.parametrize("method", ["auto", "heuristic"])
@pytest.mark.parametrize("seed", range(3))
def test_a_large_project_with_every_feature_gets_a_valid_plan(method, seed):
    project = random_project(seed, heuristic.LARGE + 20, links=True, calendar=True, budgets=False)
    project = on_calendars(in_part_days(project, seed), seed) if seed else project
    first = solve(project, method, time_limit=0)
    pins = {slot.activity: slot for slot in first.schedule[::40]}
    pinned = [
        one.replace(pinned_start=project.start_time(pins[one.id].start), pinned_mode=pins[one.id].mode)
        if one.id in pins
        else one
        for one in project.activities
    ]
    project = project.replace(activities=pinned)
    result = solve(project, method, time_limit=1, workers=2, start_from=first.schedule)
    assert violations(project, result.schedule) == []
    assert result.lower_bound <= result.total_cost <= first.total_cost


def overlapping_programme():
    """One mode each, and gangs that a first plan packs badly."""
    rows = [{"id": "long lift", "modes": [{"duration": 5, "demands": {"crane": 1}}]}]
    rows.append({"id": "lift", "modes": [{"duration": 1, "demands": {"crane": 1}}]})
    rows += [
        {"id": f"fix {n}", "modes": [{"duration": 1, "demands": {"crew": 2 + n % 3}}], "predecessors": ["lift"]}
        for n in range(18)
    ]
    one = Project(renewables=[{"id": "crane"}, {"id": "crew", "capacity": 7}], activities=rows, overhead=10)
    return in_a_row(one, heuristic.LARGE // len(rows) + 1, overlaps=True)


@pytest.mark.parametrize(("method", "workers"), [("auto", 1), ("auto", 3), ("heuristic", 3)])
def test_a_large_programme_with_few_modes_is_improved_on_any_number_of_cores(method, workers):
    project = overlapping_programme()
    result = solve(project, method, time_limit=2, workers=workers)
    assert result.lower_bound <= result.total_cost < solve(project, time_limit=0).total_cost
