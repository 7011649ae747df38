"""A rule is off where a trait that it needs is lacking, and the answers stay right without it."""

import math
from dataclasses import replace
from unittest.mock import patch

import numpy as np
import pytest

from mrcpsp.model import Mode, Project
from mrcpsp.model.booking import Bookable
from mrcpsp.model.rescaling import with_periods_per_day
from mrcpsp.model.traits import ALL_TRAITS, Rule, Trait, traits_of
from mrcpsp.solvers import METHODS, Settings, dropped_modes, solve
from mrcpsp.solvers.booking.encoding import encode_booking
from mrcpsp.solvers.bounds.loads import forced_delays
from mrcpsp.solvers.cpsat import solving as cpsat
from mrcpsp.solvers.mip import solving as mip
from mrcpsp.solvers.problem import rules
from mrcpsp.solvers.problem.encoding import encode
from mrcpsp.solvers.problem.preprocess import useful_modes
from mrcpsp.solvers.problem.remaining import Remaining
from mrcpsp.solvers.problem.windows import latest_returns, latest_within
from mrcpsp.solvers.search import initial
from mrcpsp.solvers.search.state import Search
from mrcpsp.solvers.tree import precedence_tree
from mrcpsp.solvers.tree.precedence_tree import PrecedenceTree
from tests.random_projects import crowded_project
from tests.reference import Reference
from tests.solvers.cases import crowded, varied
from tests.solvers.searches import (
    bare_search,
    beam,
    by_boxes,
    by_buckets,
    by_cpsat,
    by_phases,
    depth_first,
    proven_cost,
    switched_off,
    tree_with_duals,
)

RULES = [value for value in vars(rules).values() if isinstance(value, Rule)]
ENGINES = [rules.CP_MODEL, rules.TIME_INDEXED_MODEL, rules.PRECEDENCE_TREE]
OPTIONAL = [rule for rule in RULES if rule not in (*rules.SEARCH_LIMITS, *ENGINES)]


def lift(duration, **demands):
    return {"duration": duration, "demands": {"crane": 1, "crew": 1, **demands}}


# It has every trait, and something for every rule to do.
PROJECT = Project(
    renewables=[{"id": "crane", "due": 1, "penalty": 5}, {"id": "crew", "capacity": 9}],
    nonrenewables=[{"id": "steel", "budget": 5}],
    activities=[
        {"id": "A", "modes": [lift(2), lift(3), lift(1, steel=9)]},
        {"id": "B", "modes": [lift(2)], "predecessors": ["A"]},
        {"id": "C", "modes": [lift(3), {"duration": 4, "cost": 30}], "predecessors": ["A"]},
    ],
)


def withholding(*traits):
    return patch("mrcpsp.solvers.run.traits_of", lambda project: traits_of(project) - set(traits))


def search_with(traits):
    instance = encode(Remaining(PROJECT), useful_modes(Remaining(PROJECT), ALL_TRAITS)[0], traits).instance
    return Search(instance, Settings(), math.inf)


def drops(word):
    return lambda traits: any(word in entry.reason for entry in useful_modes(Remaining(PROJECT), traits)[1])


def raises_the_bound(add_bound):
    def is_on(traits):
        add_bound(search := search_with(traits))
        return search.bound > 0

    return is_on


def bounds_a_booking(traits):
    crane, crew = PROJECT.renewables
    project = PROJECT.replace(renewables=[crane.replace(rent=10), crew])
    instance = encode_booking(project, [Bookable.of(project, project.renewables[0])]).instance
    by_boxes(search := Search(replace(instance, traits=traits), Settings(), math.inf))
    return search.bound > 0


def uses_the_links(traits):
    search = search_with(traits)
    instance, windows = search.instance, search.windows
    latest = latest_within(instance, np.full(len(instance.rate), instance.horizon))
    delays = list(forced_delays(instance, windows))
    return windows.earliest.any() or windows.tail.max() > 0 or latest[0] < latest[1] or delays != []


def limits_the_returns(traits):
    search = search_with(traits)
    return latest_returns(search.instance, search.windows, cutoff=5)[0] < search.instance.horizon


def proves(traits):
    with withholding(*ALL_TRAITS - traits):
        return solve(PROJECT, "heuristic", 0).lower_bound is not None


def remembers_nodes(traits):
    tree = PrecedenceTree(search_with(traits))
    return tree.memory(tree.rows(1), scan=5, keep_first=False).scan > 0


def coarsens(traits):
    halves = with_periods_per_day(PROJECT.replace(calendar={"start": "2027-03-01"}), 2)
    return encode(Remaining(halves), useful_modes(Remaining(halves), traits)[0], traits).in_longest_periods().grain == 2


IS_ON = {
    rules.HORIZON: proves,
    rules.OVERSIZED_MODES: proves,
    rules.CP_MODEL: lambda traits: not cpsat.obstacle(search_with(traits).instance),
    rules.TIME_INDEXED_MODEL: lambda traits: not mip.obstacle(search_with(traits)),
    rules.PRECEDENCE_TREE: lambda traits: not precedence_tree.obstacle(search_with(traits).instance),
    rules.OVER_BUDGET_MODES: drops("budget"),
    rules.INEFFICIENT_MODES: drops("no longer"),
    rules.REDUNDANT_RESOURCES: lambda traits: len(search_with(traits).instance.capacity) == 1,
    rules.LONGER_PERIODS: coarsens,
    rules.TIME_WINDOWS: uses_the_links,
    rules.LATEST_RETURNS: limits_the_returns,
    rules.PATH_BOUND: raises_the_bound(initial.add_path_bound),
    rules.LOADS: lambda traits: search_with(traits).loads != [],
    rules.WORK_BOUND: raises_the_bound(initial.add_work_bound),
    rules.BUCKET_BOUND: raises_the_bound(by_buckets),
    rules.BOX_BOUND: bounds_a_booking,
    rules.PHASE_BOUND: raises_the_bound(by_phases),
    rules.LEFT_SHIFT: lambda traits: PrecedenceTree(search_with(traits)).tree.left_shift,
    rules.DOMINANCE: remembers_nodes,
    rules.DOMINANCE_BY_DELAY: lambda traits: PrecedenceTree(search_with(traits)).tree.may_delay,
    rules.SAVING_BY_RATE: lambda traits: PrecedenceTree(search_with(traits)).tree.gentlest.any(),
    rules.DUAL_BOUND: lambda traits: tree_with_duals(search_with(traits)).pool.made > 0,
}


@pytest.mark.parametrize("rule", RULES, ids=lambda rule: rule.name)
def test_a_rule_is_off_without_any_one_trait_that_it_needs(rule):
    is_on = IS_ON[rule]  # a new rule needs a way to see it at work
    assert is_on(ALL_TRAITS)
    assert [trait for trait in rule.needs if is_on(ALL_TRAITS - {trait})] == []
    if rule in OPTIONAL:
        with switched_off(rule):
            assert not is_on(ALL_TRAITS)


@pytest.mark.thorough
@pytest.mark.parametrize("off", [*([rule] for rule in OPTIONAL), OPTIONAL], ids=[*(r.name for r in OPTIONAL), "all"])
def test_the_engines_find_the_same_optima_with_a_rule_off(off):
    with switched_off(*off):
        for project, optimum in [*map(crowded, (0, 4)), *map(varied, (1, 2, 7))]:
            engines = [by_cpsat, mip.search_by_mip]
            engines += [depth_first, beam] if Trait.STARTS_IN_ORDER in traits_of(project) else []
            assert [proven_cost(project, engine, at_most=optimum) for engine in engines] == [optimum] * len(engines)


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("trait", Trait, ids=lambda trait: trait.name)
def test_with_a_trait_withheld_a_method_proves_the_optimum_or_says_why_not(trait, method):
    traits = ALL_TRAITS - {trait}
    can_prove = not rules.unmet(traits, *rules.SEARCH_LIMITS)
    engine = {"bnb": rules.PRECEDENCE_TREE, "mip": rules.TIME_INDEXED_MODEL}.get(method)
    declines = not can_prove or (engine is not None and trait in engine.needs)
    for project, optimum in map(crowded, (0, 1)):
        with withholding(trait):
            result = solve(project, method, 0.03 if declines or method == "heuristic" else 60)
        assert Reference(project).cost_of(result.schedule) == result.total_cost >= optimum
        assert (trait.value in result.note) == declines
        if not can_prove:
            assert (result.status, {step.lower_bound for step in result.history}) == ("feasible", {None})
        elif declines or method == "heuristic":
            assert result.lower_bound <= optimum
        else:
            assert (result.status, result.total_cost) == ("optimal", optimum)


def test_without_the_horizons_traits_no_project_is_called_infeasible():
    no_mode_left = PROJECT.replace(activities=[{"id": "A", "modes": [lift(1, steel=9)]}])
    for project in (PROJECT.replace(deadline=2), no_mode_left):
        assert solve(project).status == "infeasible"
        with withholding(Trait.REGULAR_COST):
            assert solve(project, time_limit=0.03).status == "unknown"


def test_a_field_that_nobody_has_classified_drops_no_mode_and_proves_nothing():
    class NewMode(Mode):
        novelty: int = 0

    first, *rest = PROJECT.activities
    project = PROJECT.replace(activities=[first.replace(modes=[*first.modes, NewMode(duration=9, novelty=1)]), *rest])
    assert dropped_modes(PROJECT) and not dropped_modes(project)
    result = solve(project, time_limit=0.03)
    assert (result.status, result.lower_bound) == ("feasible", None)
    assert "only fields that have been classified" in result.note


def with_stepped_penalties(project):
    return project.replace(renewables=[one.replace(penalty_days=3) for one in project.renewables])


def with_tight_caps(project):
    damages = ({"due": number, "per_day": 9, "cap": 18} for number in range(len(project.activities)))
    return project.replace(activities=[one.replace(damages=next(damages)) for one in project.activities])


@pytest.mark.parametrize("uneven", [with_stepped_penalties, with_tight_caps])
def test_uneven_charges_are_solved_without_the_full_rate_and_falsely_proven_with_it(uneven):
    false_proofs = 0
    for project in (uneven(crowded_project(seed, 5)) for seed in range(5)):
        if (optimum := Reference(project).optimum()) is not None:
            assert [proven_cost(project, method) for method in (depth_first, beam)] == [optimum] * 2
            with patch("tests.solvers.searches.traits_of", lambda project: traits_of(project) | {Trait.FULL_RATE}):
                encoding, search = bare_search(project)
            vars(search.instance)["least_rate"] = search.instance.rate
            depth_first(search)
            false_proofs += encoding.money(search.bound) > optimum
    assert false_proofs
