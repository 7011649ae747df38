from itertools import compress, product

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from mrcpsp.model import Project
from mrcpsp.samples import open_sample
from mrcpsp.solvers.problem import rules
from mrcpsp.solvers.search import initial
from mrcpsp.solvers.tree import node as layout
from mrcpsp.solvers.tree.beam import BeamSearch
from mrcpsp.solvers.tree.branch import branch
from mrcpsp.solvers.tree.depth_first import DepthFirst
from mrcpsp.solvers.tree.layers import Layers
from mrcpsp.solvers.tree.precedence_tree import PrecedenceTree
from tests.random_projects import crowded_project, random_project
from tests.solvers.searches import bare_search, beam, by_cpsat, depth_first, proven_cost, switched_off, tree_with_duals

ADDED_TO_THE_PAPER = (rules.DOMINANCE, rules.LEFT_SHIFT, rules.DUAL_BOUND)


def projects(sizes):
    flag = st.booleans()
    return st.builds(
        random_project, st.integers(0, 10**6), sizes, calendar=flag, decisions=flag, max_duration=st.just(5)
    )


def children_of(tree, node):
    rows = tree.rows(tree.most_children)
    return rows[: branch(*tree.arguments(), node, rows, tree.search.cutoff)]


def test_the_papers_worked_node_has_the_bound_154():
    encoding, search = bare_search(open_sample("paper-example"), preprocess=False)
    with switched_off(*ADDED_TO_THE_PAPER):
        tree = PrecedenceTree(search)
    node = tree.root()
    assert len(children_of(tree, node)) == 9
    for activity, mode in [("3", "1"), ("1", "2")]:
        wanted = encoding.remaining.project.activity_by_id[activity].mode(mode)
        [node] = [child for child in children_of(tree, node) if encoding.modes[child[layout.LAST_MODE]] is wanted]
        assert node[layout.LAST_START] == 1
    assert encoding.money(node[layout.COST]) == 114
    assert encoding.money(node[layout.BOUND]) == 154


@settings(max_examples=80, derandomize=True, deadline=None)
@given(projects(st.integers(4, 7)))
def test_no_rule_changes_an_optimum(project):
    optimum = proven_cost(project, by_cpsat)
    for switches in product([False, True], repeat=3):
        with switched_off(*compress(ADDED_TO_THE_PAPER, switches)):
            assert proven_cost(project, depth_first) == optimum


@settings(max_examples=60, derandomize=True, deadline=None)
@given(projects(st.integers(8, 10)))
def test_both_traversals_and_the_work_bound_agree_with_cp_sat(project):
    optimum = proven_cost(project, by_cpsat)
    assert proven_cost(project, depth_first) == optimum
    assert proven_cost(project, beam) == optimum
    if optimum is not None:
        encoding, search = bare_search(project)
        initial.add_work_bound(search)
        assert encoding.money(search.bound) <= optimum


@pytest.mark.parametrize("rule", ADDED_TO_THE_PAPER, ids=lambda rule: rule.name)
def test_each_rule_saves_nodes(rule):
    def nodes(without):
        searches = [bare_search(random_project(seed, 7, budgets=False))[1] for seed in range(10)]
        with switched_off(*without):
            for search in searches:
                depth_first(search)
        return sum(search.nodes for search in searches)

    assert nodes(set(ADDED_TO_THE_PAPER) - {rule}) < nodes(ADDED_TO_THE_PAPER)


def test_a_search_that_is_cut_short_reports_a_true_bound():
    project = random_project(11, 11, budgets=False, max_duration=6)
    optimum = proven_cost(project, by_cpsat)
    encoding, search = bare_search(project)
    state, bounds = DepthFirst(tree_with_duals(search), memory_rows=20_000), []
    while not search.proven:
        state.advance(20)
        bounds.append(encoding.money(search.bound))
    assert bounds[0] < optimum == max(bounds)


def test_more_activities_than_one_word_of_bits():
    modes = [{"duration": 1, "cost": 3, "demands": {"crane": 1}}, {"duration": 2, "demands": {"crane": 1}}]
    activities = [{"id": str(k), "predecessors": [str(k - 2)] if k > 1 else [], "modes": modes} for k in range(70)]
    project = Project(renewables=[{"id": "crane", "due": 100, "penalty": 5}], activities=activities)
    assert proven_cost(project, depth_first) == proven_cost(project, beam) == 40 * 3


def test_no_set_of_modes_outweighs_its_hammocks_in_a_dual_solution():
    _, search = bare_search(random_project(5, 6, budgets=False))
    tree, instance = tree_with_duals(search), search.instance
    pool = tree.pool
    assert pool.made > pool.fixed
    for choice in product(*([None, *modes] for modes in instance.modes_of)):
        modes = [mode for mode in choice if mode is not None and instance.duration[mode]]
        owners = instance.owner[modes]
        together = (pool.sets.may_overlap | np.eye(instance.size, dtype=bool))[np.ix_(owners, owners)].all()
        if together and (instance.demand[modes].sum(axis=0) <= instance.capacity).all():
            hammock_duals = pool.lies_in[modes].any(axis=0) @ pool.duals.by_hammock
            assert (pool.duals.weight[modes].sum(axis=0) <= hammock_duals + 1e-9).all()


def test_children_that_overflow_their_buffer_still_count_in_the_bound():
    """The pass is wide enough to leave out nothing else, so a bound below the optimum comes from an overflow."""
    unproven = 0
    for seed in range(8):
        project = crowded_project(seed, 12)
        if (optimum := proven_cost(project, beam)) is not None:
            encoding, search = bare_search(project)
            tree = PrecedenceTree(search)
            BeamSearch(tree)._run_pass(10**6, Layers(tree, most_children=1, threads=1 + seed % 2))
            assert encoding.money(search.bound) <= optimum
            unproven += not search.proven
    assert unproven > 2
