"""Compiled, a negative index reads outside its array. So the kernels run here as rewritten, with each index checked."""

import math

import pytest

from mrcpsp.model.booking import Bookable
from mrcpsp.solvers.annealing.annealer import Annealer
from mrcpsp.solvers.annealing.breeding import Breeder
from mrcpsp.solvers.annealing.chain import MarkovChain
from mrcpsp.solvers.annealing.subproblem import Subproblem
from mrcpsp.solvers.annealing.tuning import HOT
from mrcpsp.solvers.booking.annealer import BookingAnnealer
from mrcpsp.solvers.booking.encoding import encode_booking
from mrcpsp.solvers.booking.supplies import booking_supplies
from mrcpsp.solvers.buckets import ranges
from mrcpsp.solvers.jit import unsigned
from mrcpsp.solvers.jit.marks import COMPILED, MARKED
from mrcpsp.solvers.precompile import _call_every_entry
from mrcpsp.solvers.search.initial import first_plan
from mrcpsp.solvers.search.state import Search
from mrcpsp.solvers.settings import Settings
from mrcpsp.solvers.shifting.shifter import Shifter
from mrcpsp.solvers.tree.beam import BeamSearch
from mrcpsp.solvers.tree.depth_first import DepthFirst
from mrcpsp.solvers.tree.precedence_tree import obstacle
from tests.solvers.booking_cases import to_book, to_rehire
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


def anneal_a_subproblem(whole):
    part = Subproblem(whole.instance, *whole.justify(), position=whole.instance.size // 3, size=3)
    chain = MarkovChain(part.instance, part.reduced_costs(whole.state.reduced_cost), whole.rng)
    chain.try_out(*part.present())
    chain.anneal(20, HOT)
    whole.try_out(*part.pasted(chain.state.current, whole.state.current))


def exercise(project):
    _, search = bare_search(project)
    if search is None:
        return
    annealer = Annealer(search)
    annealer.cool(steps=40)
    if search.plan is not None:
        Breeder(search, 0).breed(members=2, until=0)
        annealer.resume_from(search.plan)
        anneal_a_subproblem(annealer.chain)
    if not obstacle(search.instance):
        for engine in (lambda tree: BeamSearch(tree).run_pass(3), lambda tree: DepthFirst(tree, 50).advance(20)):
            engine(tree_with_duals(bare_search(project)[1]))
    by_buckets(bare_search(project)[1], length=2, steps=2)


def test_no_kernel_computes_a_negative_index(with_checked_indices):
    _call_every_entry()
    for kind, seed in CASES[::5]:
        exercise(kind(seed)[0])


def test_no_kernel_of_a_booking_computes_a_negative_index(with_checked_indices):
    for project, keys in map(to_book, range(8)):
        if encoding := encode_booking(project, [Bookable.of(project, project.renewable_by_id[key]) for key in keys]):
            BookingAnnealer(Search(encoding.instance, Settings(), math.inf)).cool(steps=60)


def test_no_kernel_of_the_shifting_computes_a_negative_index(with_checked_indices):
    for project, keys in map(to_rehire, range(12)):
        bookables = [Bookable.of(project, project.renewable_by_id[key], True) for key in keys]
        if any(not row.is_fixed for row in project.activities) and (encoding := encode_booking(project, bookables)):
            first_plan(search := Search(encoding.instance, Settings(), math.inf))
            if search.plan is not None:
                Shifter(search, 0, booking_supplies).run(search.plan, math.inf, steps=300)


def last_and_chosen(values, index):
    return values[-1], values[index], values[index:]


def test_only_a_computed_index_is_cast(monkeypatch):
    monkeypatch.setitem(globals(), unsigned.CAST, checked)
    monkeypatch.setattr(last_and_chosen, "__code__", unsigned.with_unsigned_indices(last_and_chosen.__code__))
    assert last_and_chosen("abc", 1) == ("c", "b", "bc")
    with pytest.raises(AssertionError):
        last_and_chosen("abc", -1)
