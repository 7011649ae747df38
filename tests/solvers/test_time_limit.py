"""Long work looks at the clock. The clock here is one that only the test moves."""

import pytest

from mrcpsp.solvers.bounds.linear import LinearProgram
from mrcpsp.solvers.bounds.work_bound import work_bound
from mrcpsp.solvers.cpsat import solving as cpsat
from mrcpsp.solvers.cpsat.model import CpModel
from mrcpsp.solvers.cpsat.styles import FIND
from mrcpsp.solvers.search.batches import BATCH_SECONDS, Batches
from mrcpsp.solvers.search.state import Search, SearchDoneError
from mrcpsp.solvers.settings import Settings
from tests.random_projects import random_project
from tests.solvers.searches import bare_search


def search_with(seconds):
    encoding, _ = bare_search(random_project(1, 9, budgets=False))
    return Search(encoding.instance, Settings(repeatable=True).started(), seconds)


@pytest.mark.parametrize("step_seconds", [1e-6, 1e-3, 0.7])
def test_batches_end_in_time_however_slow_a_step_is(step_seconds):
    search = search_with(3)
    for size in Batches(search, 1000).sizes():
        search.clock.charge(size * step_seconds)
    assert 3 - step_seconds <= search.clock.now() <= 3 + 2 * BATCH_SECONDS


def test_a_constraint_model_is_given_up_halfway(monkeypatch):
    search, built = search_with(3), []
    monkeypatch.setattr(CpModel, "_add_modes", lambda *_: built.append(search.clock.charge(1)))
    monkeypatch.setattr(CpModel, "_add_times", lambda *_: None)
    search.run(lambda: cpsat.search_whole(search, FIND))
    assert len(built) == 3


def test_an_interrupted_linear_program_is_not_filled():
    search, program = search_with(3), LinearProgram()
    program.interrupt()
    with pytest.raises(SearchDoneError):
        work_bound(program, search.view, search.loads, 1)
