"""A repeatable solve gives the same answer whatever the wall clock does, and on any number of cores."""

import itertools
import json
import os
import random
import subprocess
import sys
import threading
import time
from types import SimpleNamespace

import pytest
from numpy._core._multiarray_umath import __cpu_dispatch__

from benchmarks.generate import InstanceClass, generate
from benchmarks.scaling import repeated
from mrcpsp import book, save, sweep
from mrcpsp.model import Project
from mrcpsp.samples import open_sample
from mrcpsp.solvers import METHODS, solve
from mrcpsp.solvers.jit import compiler
from mrcpsp.solvers.methods.heuristic import LARGE
from tests.random_projects import random_project


def hard_project(size):
    return Project.from_dict(generate("hard", size, 2, InstanceClass(1, 1, 1, 0.25), random.Random(0)))


def answer(result):
    return result.to_dict() | {"seconds": None}


def let_the_clock_leap(monkeypatch):
    leaps = itertools.count(int(time.monotonic()), 1000)
    monkeypatch.setattr(time, "monotonic", lambda: float(next(leaps)))


def assert_repeats(run, monkeypatch):
    first = run(workers=1)
    let_the_clock_leap(monkeypatch)
    assert answer(run(workers=4)) == answer(first)
    return first


@pytest.mark.parametrize("method", METHODS)
def test_every_method_repeats_an_unproven_plan(method, monkeypatch):
    project = hard_project(30)
    first = assert_repeats(lambda workers: solve(project, method, 0.3, workers, repeatable=True), monkeypatch)
    assert first.status == "feasible"
    assert first.total_cost < first.history[0].total_cost


@pytest.mark.thorough
@pytest.mark.parametrize(
    "make",
    [lambda: hard_project(50), lambda: open_sample("viaduct"), lambda: random_project(0, LARGE + 20, budgets=False)],
    ids=["mid-sized", "with calendars", "large"],
)
def test_auto_repeats_at_every_size(make, monkeypatch):
    project = make()
    first = assert_repeats(lambda workers: solve(project, "auto", 0.4, workers, repeatable=True), monkeypatch)
    assert first.status == "feasible"
    assert first.total_cost < first.history[0].total_cost


def test_a_project_in_phases_repeats(monkeypatch):
    project = repeated(open_sample("viaduct"), 2)
    assert_repeats(lambda workers: solve(project, "auto", 1, workers, repeatable=True), monkeypatch)


def test_a_booking_repeats(monkeypatch):
    plan = solve(open_sample("viaduct"), time_limit=0)
    first = assert_repeats(lambda workers: book(plan, None, 0.4, workers, repeatable=True), monkeypatch)
    assert first.status == "feasible"
    assert first.changes


def test_the_seed_still_counts():
    project = hard_project(30)
    assert len({solve(project, "heuristic", 0.03, seed=seed, repeatable=True).schedule for seed in range(3)}) > 1


@pytest.mark.parametrize("method", ["auto", "mip"])
def test_a_stop_ends_it_and_the_result_says_that_it_may_not_repeat(method):
    stop = threading.Event()
    timer = threading.Timer(0.2, stop.set)
    timer.start()
    result = solve(hard_project(30 if method == "mip" else 50), method, 1e308, stop=stop, repeatable=True)
    assert "stopped early" in result.note
    assert result.repeatable is None


def test_it_waits_for_the_compiled_code_but_not_past_a_stop_or_a_failed_compilation(monkeypatch):
    project, stop = hard_project(30), threading.Event()
    monkeypatch.setattr(compiler, "is_loaded", lambda: False)
    monkeypatch.setattr(compiler, "is_built", lambda: False)
    monkeypatch.setattr(compiler, "_start_builder", lambda *_: SimpleNamespace(poll=stop.set))
    assert "stopped early" in solve(project, "heuristic", 0.1, stop=stop, repeatable=True).note
    monkeypatch.setattr(compiler, "_start_builder", lambda *_: SimpleNamespace(poll=lambda: 1))
    with pytest.raises(RuntimeError, match="could not be compiled"):
        solve(project, "heuristic", 0.1, repeatable=True)


def test_a_sweep_repeats(monkeypatch):
    project = hard_project(30)

    def points(workers):
        return [
            point.to_dict() for point in sweep(project, {"R1.due": [20, 30]}, "auto", 0.1, workers, repeatable=True)
        ]

    first = points(1)
    let_the_clock_leap(monkeypatch)
    assert points(4) == first


def test_the_command_gives_the_same_plan_in_a_fresh_process_on_an_older_processor(tmp_path):
    project, path = hard_project(30), tmp_path / "hard.json"
    save(project, path)
    flags = ["--repeatable", "--time-limit=0.5", "--seed=3", "--json"]
    elsewhere = {
        "PYTHONHASHSEED": "7",
        "NPY_DISABLE_CPU_FEATURES": " ".join(__cpu_dispatch__),
        "OPENBLAS_CORETYPE": "Nehalem",
    }
    command = [sys.executable, "-m", "mrcpsp", "solve", path, *flags]
    printed = json.loads(subprocess.check_output(command, env=os.environ | elsewhere))
    assert printed["repeatable"] == {"time_limit": 0.5, "seed": 3}
    assert printed | {"seconds": None} == answer(solve(project, time_limit=0.5, seed=3, repeatable=True))


@pytest.mark.parametrize("seed", range(4))
def test_by_default_a_proven_plan_does_not_depend_on_who_found_it(seed):
    project = random_project(seed, 10, budgets=False)
    plans = [solve(project, method, 60) for method in ("auto", "cpsat", "bnb")]
    assert {(plan.status, plan.schedule) for plan in plans} == {("optimal", plans[0].schedule)}
    earlier = solve(project, time_limit=0).schedule
    assert (
        solve(project, "cpsat", 60, start_from=earlier).schedule
        == solve(project, "bnb", 60, start_from=earlier).schedule
    )
