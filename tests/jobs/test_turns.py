import math
from types import SimpleNamespace

import pytest

from mrcpsp.jobs import MOMENT, Job
from mrcpsp.jobs.turns import LONG_SECONDS, Turns


@pytest.fixture
def clock(monkeypatch):
    clock = SimpleNamespace(now=1.0, monotonic=lambda: clock.now)
    monkeypatch.setattr("mrcpsp.jobs.job.time", clock)
    return clock


@pytest.fixture
def turns(clock):
    return Turns(cores=2)


def join(turns, owners, seconds=10, wanted=True):
    """A job for each letter."""
    jobs = [Job(lambda: wanted, owner, seconds) for owner in owners]
    for job in jobs:
        turns.join(job)
    return jobs


def places(jobs):
    return [job.ahead if job.queued else "runs" for job in jobs]


def test_solves_beyond_the_cores_start_in_the_order_in_which_they_came(turns, clock):
    first, *rest = join(turns, "ABCDE")
    assert places(rest) == ["runs", 0, 1, 2]
    clock.now += 10
    turns.leave(first)
    rest += join(turns, "A")
    assert places(rest) == ["runs", "runs", 0, 1, 2]
    assert [job.seconds for job in rest] == [10, 0, 0, 0, 0]


def test_a_job_that_is_cancelled_gives_up_its_place_and_never_starts(turns):
    first, _, cancelled, last = join(turns, "ABCD")
    cancelled.stop()
    turns.leave(first)
    assert cancelled.queued
    turns.leave(cancelled)
    assert not last.queued


def test_a_planner_alone_has_all_the_cores_and_can_run_more_jobs_than_those(turns):
    jobs = join(turns, "A", math.inf)
    assert turns.share() == 2
    jobs += join(turns, "AAAA", math.inf)
    assert places(jobs) == ["runs"] * 4 + [0]
    assert places(join(turns, "B", MOMENT)) == ["runs"]


def test_a_planner_is_still_alone_after_a_refresh(turns):
    join(turns, "AA", wanted=False)
    assert places(join(turns, "B")) == ["runs"]


def test_drags_pass_the_queue_two_at_a_time(turns):
    solves = join(turns, "ABCD")
    drags = join(turns, "EFGH", MOMENT)
    assert places(drags) == ["runs", "runs", 0, 1]
    turns.leave(drags.pop(0))
    assert (places(drags), places(solves)) == (["runs", "runs", 0], ["runs", "runs", 0, 1])


def test_short_solves_pass_one_at_a_time_while_long_ones_have_every_core(turns):
    jobs = [*join(turns, "ABC", 600), *join(turns, "DE", 10)]
    assert places(jobs) == ["runs", "runs", 0, "runs", 1]


def test_a_job_is_long_once_it_has_run_long_whatever_was_expected(turns, clock):
    *_, short = join(turns, "ABC")
    clock.now += LONG_SECONDS + 1
    turns.review()
    assert not short.queued


def test_a_drag_that_went_first_and_runs_long_is_stopped_only_for_another(turns, clock):
    jobs = [*join(turns, "AB", MOMENT), *join(turns, "CD", MOMENT), *join(turns, "E", 600)]
    clock.now += LONG_SECONDS + 1
    turns.review()
    assert not any(job.stopped for job in jobs)
    join(turns, "F", MOMENT)
    turns.review()
    assert [job.owner for job in jobs if job.stopped] == ["C"]
