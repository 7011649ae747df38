"""What is worked out about a charge without its table of costs agrees with that table."""

import numpy as np
import pytest

from mrcpsp.solvers.problem.instance import NEVER
from tests.random_calendars import in_part_days, on_calendars, on_hire_terms
from tests.random_projects import random_project
from tests.solvers.searches import bare_search


def instances(seed):
    plain = random_project(seed, 6)
    dated = on_hire_terms(random_project(seed, 6, calendar=True, progress=seed % 2), seed)
    for project in (plain, dated, on_calendars(dated, seed), in_part_days(dated, seed)):
        _, search = bare_search(project)
        if search:
            yield from (search.instance, search.view.instance)


@pytest.mark.parametrize("seed", range(12))
def test_returns_steps_and_evenness_agree_with_the_table(seed):
    for instance in instances(seed):
        for charge in range(len(instance.rate)):
            table, times = instance.late_cost_table(charge), np.arange(instance.horizon + 1)
            for most in {-1, 0, NEVER // 2, *table[:20].tolist(), *(table[-3:] - 1).tolist(), int(table[-1])}:
                last = instance.last_returns_for(np.full_like(instance.rate, most))[charge]
                assert last == np.count_nonzero(table <= most) - 1
            assert instance.steepest()[charge] >= np.diff(table).max(initial=0)
            for first in range(min(instance.horizon, 30)):
                if instance.is_late_evenly(charge, first):
                    assert (np.diff(instance.late_periods(charge, times[first:])) == 1).all()
