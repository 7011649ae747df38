"""Bare searches, with no first plan or bound, so that each method has to find the optimum by itself."""

import math
from contextlib import contextmanager
from unittest.mock import patch

from mrcpsp.model import costs_of, violations
from mrcpsp.model.traits import Rule, traits_of
from mrcpsp.solvers.booking.boxes import search as boxes
from mrcpsp.solvers.booking.floors import floors_of
from mrcpsp.solvers.buckets.bound import raise_by_buckets
from mrcpsp.solvers.cpsat import solving as cpsat
from mrcpsp.solvers.cpsat import styles
from mrcpsp.solvers.methods import phased
from mrcpsp.solvers.phases import cuts
from mrcpsp.solvers.problem.encoding import encode
from mrcpsp.solvers.problem.preprocess import useful_modes
from mrcpsp.solvers.problem.remaining import Remaining
from mrcpsp.solvers.search import initial
from mrcpsp.solvers.search.state import Search
from mrcpsp.solvers.settings import Settings
from mrcpsp.solvers.tree.beam import BeamSearch
from mrcpsp.solvers.tree.depth_first import DepthFirst
from mrcpsp.solvers.tree.precedence_tree import PrecedenceTree


def bare_search(project, preprocess=True):
    """The encoding and its search, or (None, None) if preprocessing leaves an activity without a mode."""
    remaining, traits = Remaining(project), traits_of(project.in_force)
    modes = useful_modes(remaining, traits)[0] if preprocess else {a.id: list(a.modes) for a in project.activities}
    if not all(modes.values()):
        return None, None
    encoding = encode(remaining, modes, traits).in_longest_periods()
    return encoding, Search(encoding.instance, Settings(), math.inf)


def proven_cost(project, method, at_most=None):
    """The optimum that `method(search)` proves, checked by the model's own rules; None if there is no schedule."""
    encoding, search = bare_search(project)
    if search is None:
        return None
    if at_most is not None:
        search.cutoff = encoding.least_cost_from(at_most) + 1
    method(search)
    assert search.proven
    if search.plan is None:
        return None
    schedule = encoding.schedule(search.plan)
    assert violations(project, schedule) == []
    assert encoding.money(search.bound) == costs_of(project, schedule).total
    return encoding.money(search.bound)


def by_cpsat(search):
    cpsat.search_whole(search, styles.FIND)


def by_buckets(search, length=1, steps=300):
    """A first plan gives it its scale. Without one, it does nothing."""
    initial.first_plan(search)
    if search.plan is not None:
        raise_by_buckets(search, length, steps)


def small_phases(most_lost=math.inf):
    return patch.multiple(cuts, LEAST_SIZE=1, EASY_SIZE=0, MOST_LOST=most_lost)


def by_phases(search, most_lost=math.inf):
    """Each phase is solved exactly. False if there are none."""
    if search.plan is None:
        initial.first_plan(search)
    with small_phases(most_lost), patch.object(phased, "LARGEST_SHARE", 0.99):
        series = search.plan and phased.Phased.of(search)
    if series:
        series._run_each(by_cpsat, 1000)
    return bool(series)


def by_boxes(search, most_duals=60_000):
    if search.plan is None:
        initial.first_plan(search)
    with patch.object(boxes, "MAX_DUALS", most_duals):
        boxes.add_box_bound(search, floors_of(search.instance, search.view), math.inf)


def tree_with_duals(search):
    tree = PrecedenceTree(search)
    tree.pool.add_for(tree.root(), effort=10**6)
    return tree


def depth_first(search):
    DepthFirst(tree_with_duals(search), memory_rows=20_000).advance(10**9)


def beam(search, threads=1):
    passes = BeamSearch(tree_with_duals(search))
    for width in (1, 10, 50_000):
        passes.run_pass(width, threads)


@contextmanager
def switched_off(*rules):
    applies = Rule.applies
    with patch.object(Rule, "applies", lambda rule, traits: rule not in rules and applies(rule, traits)):
        yield
