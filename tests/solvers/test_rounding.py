"""The dual bound is computed in floating point. Here it is worked out again in fractions, with nothing rounded."""

from fractions import Fraction
from itertools import product

import numpy as np
import pytest

from mrcpsp.solvers import solve
from mrcpsp.solvers.search import initial
from mrcpsp.solvers.tree import node as layout
from mrcpsp.solvers.tree.branch import branch
from mrcpsp.solvers.tree.node_bound import dual_excess, sum_unscheduled
from tests.random_projects import crowded_project
from tests.solvers.searches import bare_search, beam, depth_first, proven_cost, tree_with_duals

exact = np.vectorize(Fraction, otypes=[object])


def with_large_sums(project):
    """Near the limit on sums, and with no common factor for the encoding to divide out."""
    scale = 10**11

    def dearer(modes):
        return [mode.replace(cost=mode.cost * scale + number) for number, mode in enumerate(modes)]

    return project.replace(
        overhead=project.overhead * scale,
        renewables=[resource.replace(penalty=resource.penalty * scale + 1) for resource in project.renewables],
        activities=[activity.replace(modes=dearer(activity.modes)) for activity in project.activities],
    )


def feasible_sets(tree):
    instance = tree.instance
    together = tree.pool.sets.may_overlap | np.eye(instance.size, dtype=bool)
    for choice in product(*([None, *modes] for modes in instance.modes_of)):
        modes = [mode for mode in choice if mode is not None and instance.duration[mode]]
        owners = instance.owner[modes]
        if together[np.ix_(owners, owners)].all() and (instance.demand[modes].sum(axis=0) <= instance.capacity).all():
            yield modes


def exact_excess(tree):
    """What the stored duals truly prove about a node, once their own infeasibility is paid for in every period."""
    instance, duals, made = tree.instance, tree.pool.duals, tree.pool.made
    weight, by_hammock, by_budget = (exact(one[:, :made]) for one in (duals.weight, duals.by_hammock, duals.by_budget))
    by_mode = instance.cost[:, None] + instance.spend @ by_budget + weight * instance.duration[:, None]
    by_activity = np.minimum.reduceat(by_mode, instance.first_mode[:-1])
    gains = [weight[one].sum(0) - by_hammock[tree.pool.lies_in[one].any(0)].sum(0) for one in feasible_sets(tree)]
    above_rates = [
        by_hammock[duals.hammock_charge == charge].sum(0) - rate for charge, rate in enumerate(instance.rate)
    ]
    infeasibility = np.max(gains, axis=0) + np.maximum(above_rates, 0).sum(0)

    def of(node):
        time, at = node[layout.TIME], tree.tree
        total = by_activity[[not layout.has_bit(node, at.scheduled, one) for one in range(instance.size)]].sum(0)
        for item in node[at.running : at.running + node[layout.RUNNING_COUNT]].tolist():
            total = total + weight[layout.mode_of(item)] * int(layout.finish_of(item) - time)
        paid = np.maximum(node[layout.RETURNS + duals.hammock_charge] - np.maximum(time, duals.hammock_begin), 0)
        total = total - paid @ by_hammock + (node[at.spent : at.scheduled] - instance.budget) @ by_budget
        return max(0, *(total - infeasibility * instance.horizon))

    return of


def overstatements(project):
    """For the nodes beside the way to a first plan: by how much floating point overstates the bound, and the margin."""
    _, search = bare_search(project)
    if search is not None:
        initial.first_plan(search)
    if search is None or search.plan is None:
        return
    tree = tree_with_duals(search)
    duals, truly, rows = tree.pool.duals, exact_excess(tree), tree.rows(tree.most_children)
    for node in tree.nodes_along(search.plan)[:-1]:
        children = rows[: branch(*tree.arguments(), node, rows, tree.instance.ceiling + 1)]
        sum_unscheduled(tree.data, tree.tree, duals, node)
        for child in children:
            activity = tree.instance.owner[child[layout.LAST_MODE]]
            yield Fraction(dual_excess(tree.data, tree.tree, duals, child, activity)) - truly(child), duals.margin[0]


@pytest.mark.parametrize("priced", [lambda project: project, with_large_sums], ids=["usual sums", "large sums"])
def test_the_margin_covers_all_that_rounding_adds(priced):
    found = [pair for seed in range(12) for pair in overstatements(priced(crowded_project(seed, 5)))]
    assert all(error <= margin for error, margin in found)
    assert any(error > 0 for error, _ in found), "without a margin, these bounds would be too high"


def test_the_margin_is_far_below_one_step_of_money_at_usual_sums():
    assert 0 < max(margin for seed in range(4) for _, margin in overstatements(crowded_project(seed, 5))) < 1e-8


@pytest.mark.parametrize("seed", range(6))
def test_the_tree_is_exact_to_the_unit_at_large_sums(seed):
    project = with_large_sums(crowded_project(seed, 7))
    optimum = solve(project, "cpsat", 60).total_cost
    assert proven_cost(project, depth_first, at_most=optimum) == proven_cost(project, beam) == optimum
