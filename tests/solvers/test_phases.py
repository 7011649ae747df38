"""The phases' bounds against the reference model, with proof that the comparison can fail."""

import random
from fractions import Fraction
from functools import cache
from itertools import combinations, pairwise

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from benchmarks.programmes import in_a_row
from benchmarks.scaling import repeated
from mrcpsp.model import LINK_TYPES, Project, violations
from mrcpsp.samples import open_sample
from mrcpsp.solvers import solve
from mrcpsp.solvers.phases import cuts, pricing
from mrcpsp.solvers.search.initial import first_plan
from tests.random_projects import START
from tests.reference import optimum
from tests.solvers.cases import CASE_IDS, CASES
from tests.solvers.searches import bare_search, by_cpsat, by_phases, small_phases


def staged_project(seed):
    """Three stages, with leads and links of every type, a rental that only some modes need, and uneven prices."""
    rng, activities = random.Random(seed), []
    for number in range(7):
        modes = [
            {"duration": rng.randint(1, 3), "cost": cost, "demands": {key: 1}}
            for key, cost in (("crane", 0), ("rig", rng.randint(0, 9)))[rng.random() < 0.3 :]
        ]
        kinds = [{"type": rng.choice(LINK_TYPES), "lag": rng.randint(-2, 2)}, {}, {}, {}]
        before = [one for one in range(number) if (one + 1) // 3 == (number + 1) // 3 - 1]
        links = [{"id": f"A{one}", **rng.choice(kinds)} for one in before]
        activities.append({"id": f"A{number}", "modes": modes, "predecessors": links})
    renewables = [
        {"id": key, "due": rng.randint(1, 6), "penalty": rng.randint(1, 4), "penalty_days": rng.choice([1, 1, 3])}
        for key in ("crane", "rig")
    ]
    renewables[1] |= {"charged": rng.choice(["working", "calendar"]), "capacity": rng.randint(1, 2)}
    return Project(renewables=renewables, activities=activities, calendar={"start": START}, overhead=rng.randint(0, 2))


@cache
def staged(seed):
    project = staged_project(seed)
    return project, optimum(project)


def phase_bound(project, room=0.5, most_lost=0):
    """In money, or None without phases. Its cutoff lies above the optimum, so only the bound keeps it below that."""
    encoding, search = bare_search(project)
    by_cpsat(search)
    search.cutoff, search.bound = search.cutoff + 1 + int(room * search.cutoff), 0

    def check(plan):
        assert plan is None or violations(project, encoding.schedule(plan)) == []

    search.offer = check
    return encoding.money(search.bound) if by_phases(search, most_lost) else None


def is_too_high(project, best, room=0.5):
    return best is not None and any((phase_bound(project, room, lost) or best) > best for lost in (0, 9))


@pytest.mark.parametrize(("kind", "seed"), CASES, ids=CASE_IDS)
def test_it_never_exceeds_the_optimum(kind, seed):
    assert not is_too_high(*kind(seed), room=seed % 2 * 3)


@pytest.mark.parametrize("seed", range(60))
def test_nor_does_it_on_work_in_stages(seed):
    assert not is_too_high(*staged(seed), room=seed % 2 * 3)


@pytest.mark.parametrize("seed", range(12))
def test_it_meets_the_optimum_of_plain_stages(seed):
    """With plain links, and nothing to pay but modes and overhead, nothing crosses a cut."""
    project = staged_project(seed)
    rows = [row.replace(predecessors=[link.id for link in row.predecessors]) for row in project.activities]
    project = project.replace(activities=rows, renewables=[{"id": "crane"}, {"id": "rig"}], overhead=3)
    assert phase_bound(project) == optimum(project)


def idle_for_longer(phase, windows, real=pricing._idle_at_the_end):
    return real(phase, windows) + 1


@pytest.mark.thorough
def test_the_comparison_notices_a_broken_price(monkeypatch):
    monkeypatch.setattr(pricing, "_idle_at_the_end", idle_for_longer)
    assert any(is_too_high(*staged(seed)) for seed in range(60))


def are_in_order(seed):
    """In a plan with all work as early as it can be, since that is where leads tell."""
    free = [{"id": key, "capacity": 9} for key in ("crane", "rig")]
    _, search = bare_search(staged_project(seed).replace(calendar=None, renewables=free))
    first_plan(search)
    with small_phases():
        phases = cuts.phases_of(search.instance)
    finishes = search.instance.finishes(search.plan)
    return all(finishes[one].max() <= search.plan.starts[other].min() for one, other in pairwise(phases))


def test_each_phase_ends_before_the_next_begins(monkeypatch):
    assert all(map(are_in_order, range(200)))
    monkeypatch.setattr(cuts, "_later", lambda past, periods, real=cuts._later: real(past, max(periods, 0)))
    assert not all(map(are_in_order, range(200))), "without its leads, some phase would end too late"


@settings(max_examples=200, derandomize=True, deadline=None)
@given(st.lists(st.integers(0, 9), min_size=2, max_size=9), st.integers(0, 7))
def test_a_slope_is_that_of_the_lower_hull(steps, at):
    table, at = np.cumsum(steps), min(at, len(steps) - 2)

    def hull(place):
        pairs = (pair for pair in combinations(range(len(table)), 2) if pair[0] <= place <= pair[1])
        return min(int(table[a]) + Fraction(int(table[b] - table[a]), b - a) * (place - a) for a, b in pairs)

    assert pricing._slope_at(table, at) == hull(at + 1) - hull(at)


def test_viaducts_in_a_row_lose_no_work_to_their_cuts_despite_leads():
    _, search = bare_search(repeated(open_sample("viaduct"), 3))
    phases = cuts.phases_of(search.view.instance)
    assert (len(phases), sum(map(len, phases))) == (3, 300)


def test_a_row_of_easy_phases_is_proven_at_the_sum_of_their_optima():
    decks = [{"id": f"deck {n}", "modes": [{"duration": 2 + n % 3, "demands": {"crew": 4 + n % 3}}]} for n in range(6)]
    tidying = [{"id": f"tidy {n}", "modes": [{"duration": 1}]} for n in range(16)]
    one = Project(renewables=[{"id": "crew", "capacity": 9}], activities=decks + tidying, overhead=10)
    result = solve(in_a_row(one, 20, overlaps=False), time_limit=60)
    assert (result.status, result.total_cost) == ("optimal", 20 * solve(one).total_cost)
