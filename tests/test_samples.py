import pytest

import mrcpsp
from mrcpsp.samples import open_sample, sample_names

INVENTED = {"footbridge": 12, "culvert": 14, "pumping-station": 20, "warehouse": 30, "viaduct": 100}


def test_the_first_sample_is_listed_first():
    assert sample_names() == ["footbridge", "paper-example", "culvert", "pumping-station", "warehouse", "viaduct"]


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


def test_what_is_hired_has_a_quote_and_one_crane_comes_twice():
    hired = [(name, row) for name in INVENTED for row in open_sample(name).renewables if row.is_hired]
    assert all(row.hire for _, row in hired)
    assert [(name, row.id, len(row.visits)) for name, row in hired if row.visits] == [("pumping-station", "crane", 2)]


def test_an_unknown_sample_is_refused():
    with pytest.raises(mrcpsp.ProjectError, match='did you mean "viaduct"'):
        open_sample("../viaduct")


def test_the_job_under_way_has_slipped_from_a_baseline_that_was_its_optimum():
    project = open_sample("pumping-station")
    unstarted = project.replace(
        status_date=None,
        activities=[row.replace(progress=None) for row in project.activities],
        renewables=[row.replace(capacity_changes=()) for row in project.renewables],
    )
    kept = {row.id: row for row in project.baseline.activities}
    pinned = [
        row.replace(pinned_mode=kept[row.id].mode, pinned_start=kept[row.id].start) for row in unstarted.activities
    ]
    then = mrcpsp.solve(unstarted.replace(activities=pinned))
    assert then.costs.by_kind == project.baseline.costs
    assert {row.resource: project.last_day(row.returned) for row in then.costs.rentals} == project.baseline.returns
    assert mrcpsp.solve(unstarted, time_limit=60).lower_bound == then.total_cost

    now = mrcpsp.solve(project, time_limit=60)
    same_modes = [row.replace(pinned_mode=kept[row.id].mode) for row in project.activities]
    carrying_on = mrcpsp.solve(project.replace(activities=same_modes), time_limit=60)
    assert (now.status, now.finish > then.finish) == ("optimal", True)
    assert then.total_cost < now.total_cost < carrying_on.lower_bound - 5000
