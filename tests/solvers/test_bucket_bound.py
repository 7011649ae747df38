"""The bucket bound against the reference model, with proof that the comparison can fail, and what it is good for."""

from itertools import combinations_with_replacement

import numpy as np
import pytest

from mrcpsp.model import Project
from mrcpsp.solvers.buckets import bound as buckets
from mrcpsp.solvers.buckets.program import Rows
from mrcpsp.solvers.buckets.ranges import Ranges
from mrcpsp.solvers.buckets.shares import Share
from mrcpsp.solvers.search import initial
from tests.random_projects import crowded_project
from tests.solvers.cases import CASE_IDS, CASES
from tests.solvers.searches import bare_search, by_buckets, by_cpsat, proven_cost
from tests.solvers.test_rounding import with_large_sums


def bucket_bound(project, length, splits=2, room=0.5):
    """In money. Its cutoff lies above the optimum, so nothing but the bound itself keeps it from passing that."""
    encoding, search = bare_search(project)
    by_cpsat(search)
    cutoff = search.cutoff = search.cutoff + 1 + int(room * search.cutoff)
    search.bound = 0
    if (built := buckets._program(search, cutoff, length)) is None:
        return encoding.money(cutoff)
    ranges = Ranges(search, cutoff, *built, until=float("inf"))
    ranges.climb_first(300)
    for _ in range(splits):
        if ranges.can_split:
            ranges.split()
    return encoding.money(search.bound)


@pytest.mark.parametrize(("kind", "seed"), CASES, ids=CASE_IDS)
def test_it_never_exceeds_the_optimum(kind, seed):
    project, optimum = kind(seed)
    if optimum is not None:
        assert bucket_bound(project, length=1) <= optimum
        assert bucket_bound(project, length=2 + seed % 4, room=seed % 2 * 3) <= optimum


def test_it_mostly_beats_a_work_bound_that_falls_short():
    def work_bound(project):
        encoding, search = bare_search(project)
        initial.add_path_bound(search)
        initial.add_work_bound(search)
        return encoding.money(search.bound)

    solved = (kind(seed) for kind, seed in CASES[:60:2])
    left_open = [(project, best) for project, best in solved if best is not None and work_bound(project) < best]
    assert sum(bucket_bound(project, 1) > work_bound(project) for project, _ in left_open) > len(left_open) / 2


def without_bends(rows, option, real=Rows._starts):
    times, base = real(rows, option)
    return times[[0, -1]], base[[0, -1]]


def rounding_up(share, units, real=Share.of):
    return real(share, units + (units > 0)) if units.ndim and (units < share.capacity).any() else real(share, units)


def a_period_later(rows, before, after, real=Rows._add_order):
    real(rows, {option: offset + 1 for option, offset in before.items()}, after)


@pytest.mark.parametrize(
    ("owner", "name", "broken"),
    [(Rows, "_starts", without_bends), (Share, "of", rounding_up), (Rows, "_add_order", a_period_later)],
    ids=["starts", "shares", "links"],
)
def test_the_comparison_notices_a_broken_row(owner, name, broken, monkeypatch):
    monkeypatch.setattr(owner, name, broken)
    solved = (kind(seed) for kind, seed in CASES)
    assert any(best is not None and bucket_bound(project, 1) > best for project, best in solved)


@pytest.mark.parametrize("seed", range(6))
def test_rounding_does_not_lift_it_past_the_optimum_when_sums_are_large(seed):
    project = with_large_sums(crowded_project(seed, 5))
    if (optimum := proven_cost(project, by_cpsat)) is not None:
        assert bucket_bound(project, 1) <= optimum


def test_a_return_with_one_time_is_not_split_however_its_mean_cost_rounds():
    activities = [{"id": "lift", "modes": [{"duration": 3}]}]
    _, search = bare_search(Project(activities=activities, overhead=1))
    initial.first_plan(search)
    search.cutoff += 1
    ranges = Ranges(search, search.cutoff, *buckets._program(search, search.cutoff, 1), until=float("inf"))
    ranges.climb_first(300)
    (whole,) = ranges.open
    assert len(whole.base) == 1
    for cost in range(2**53 - 200, 2**53):
        whole.base[0] = cost
        assert not ranges.can_split


def test_demands_that_fit_in_a_room_never_count_for_more_than_it():
    for capacity in range(1, 10):
        sets = np.array(list(combinations_with_replacement(range(capacity + 1), 4)))
        for divisor in range(1, capacity + 1):
            share = Share(0, capacity, divisor)
            assert (share.of(sets).sum(axis=1) <= share.of(sets.sum(axis=1)) + 1e-12).all()
            assert (np.diff(share.of(np.arange(capacity + 1))) >= 0).all()
            assert share.of(np.array([0, capacity])).tolist() == [0, 1]


def test_it_sees_that_only_two_gangs_of_four_fit_in_a_crew_of_ten():
    decks = [{"id": f"deck {number}", "modes": [{"duration": 5, "demands": {"crew": 4}}]} for number in range(8)]
    decks.append({"id": "survey", "modes": [{"duration": 1, "demands": {"crew": 1}}]})
    encoding, search = bare_search(Project(renewables=[{"id": "crew", "capacity": 10}], activities=decks, overhead=100))
    initial.add_work_bound(search)
    assert encoding.money(search.bound) == 1700
    by_buckets(search)
    assert encoding.money(search.bound) == 2000


def test_with_too_little_time_it_is_not_begun(monkeypatch):
    _, search = bare_search(crowded_project(0, 8))
    initial.first_plan(search)
    begun = []
    monkeypatch.setattr(buckets, "raise_by_buckets", lambda search, length, steps, until: begun.append(length))
    for seconds in (1e-5, 60):
        buckets.add_bucket_bound(search, seconds)
    assert begun == [1]
