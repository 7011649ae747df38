import pytest

import mrcpsp
from mrcpsp.samples import open_sample, sample_names

INVENTED = {"footbridge": 12, "warehouse": 30, "viaduct": 100}


def test_the_first_sample_is_listed_first():
    assert sample_names() == ["footbridge", "paper-example", "warehouse", "viaduct"]


def test_the_papers_example_costs_154():
    result = mrcpsp.solve(open_sample("paper-example"))
    assert (result.status, result.costs.materials, result.costs.tardiness) == ("optimal", 130, 24)


@pytest.mark.parametrize(("name", "size"), INVENTED.items())
def test_invented_samples_say_so(name, size):
    project = open_sample(name)
    assert "invented" in project.description
    assert len(project.activities) == size


@pytest.mark.parametrize("name", ["footbridge", "warehouse"])
def test_modes_and_due_dates_matter(name):
    project = open_sample(name)
    best = mrcpsp.solve(project, time_limit=60)
    assert best.status == "optimal"
    assert any(slot.mode != project.activity_by_id[slot.activity].modes[0].name for slot in best.schedule)
    late = max(best.costs.rentals, key=lambda rental: rental.penalty_cost)
    assert late.tardiness > 0
    extended = mrcpsp.with_changes(project, {f"{late.resource}.due": project.last_day(late.returned)})
    assert mrcpsp.solve(extended, time_limit=60).total_cost < best.total_cost


def test_an_unknown_sample_is_refused():
    with pytest.raises(mrcpsp.ProjectError, match='did you mean "viaduct"'):
        open_sample("../viaduct")
