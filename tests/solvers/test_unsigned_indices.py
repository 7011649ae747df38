"""Compiled, a negative index reads outside its array. So the kernels run here as rewritten, with each index checked."""

import pytest

from mrcpsp.solvers.annealing.annealer import Annealer
from mrcpsp.solvers.annealing.breeding import Breeder
from mrcpsp.solvers.bounds.buckets import ranges
from mrcpsp.solvers.jit import unsigned
from mrcpsp.solvers.jit.marks import COMPILED, MARKED
from mrcpsp.solvers.precompile import _call_every_entry
from mrcpsp.solvers.tree.beam import BeamSearch
from mrcpsp.solvers.tree.depth_first import DepthFirst
from mrcpsp.solvers.tree.precedence_tree import obstacle
from tests.solvers.cases import CASES
from tests.solvers.searches import bare_search, by_buckets, tree_with_duals


def checked(index):
    assert index >= 0
    return index


@pytest.fixture
def with_checked_indices(monkeypatch):
    for function in MARKED:
        monkeypatch.delitem(COMPILED, function, raising=False)
        monkeypatch.setitem(function.__globals__, unsigned.CAST, checked)
        monkeypatch.setattr(function, "__code__", unsigned.with_unsigned_indices(function.__code__))
    monkeypatch.setattr(ranges, "LATER_CLIMB", ranges.LATER_CLIMB._replace(steps=1))


def exercise(project):
    _, search = bare_search(project)
    if search is None:
        return
    Annealer(search).cool(steps=40)
    if search.plan is not None:
        Breeder(search, 0).breed(members=2, until=0)
    if not obstacle(search.instance):
        for engine in (lambda tree: BeamSearch(tree).run_pass(3), lambda tree: DepthFirst(tree, 50).advance(20)):
            engine(tree_with_duals(bare_search(project)[1]))
    by_buckets(bare_search(project)[1], length=2, steps=2)


def test_no_kernel_computes_a_negative_index(with_checked_indices):
    _call_every_entry()
    for kind, seed in CASES[::5]:
        exercise(kind(seed)[0])


def last_and_chosen(values, index):
    return values[-1], values[index], values[index:]


def test_only_a_computed_index_is_cast(monkeypatch):
    monkeypatch.setitem(globals(), unsigned.CAST, checked)
    monkeypatch.setattr(last_and_chosen, "__code__", unsigned.with_unsigned_indices(last_and_chosen.__code__))
    assert last_and_chosen("abc", 1) == ("c", "b", "bc")
    with pytest.raises(AssertionError):
        last_and_chosen("abc", -1)
