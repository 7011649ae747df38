"""Taking work as planned, what changed, and carrying on."""

import random
from itertools import combinations

import pytest

from mrcpsp.analysis.explain.breaks import breaks_of
from mrcpsp.analysis.explain.differences import what_changed
from mrcpsp.analysis.playout.activity_list import activity_list_of, carry_on
from mrcpsp.analysis.progress.baseline import baseline_of, finish_against_baseline
from mrcpsp.analysis.progress.knock_on import knock_on
from mrcpsp.analysis.progress.weekly_update import as_planned, earlier_progress, with_first_baseline, with_progress
from mrcpsp.model import Project, Result, by_activity
from tests.analysis.plans import cold, crane_job
from tests.random_projects import random_project
from tests.reference import Reference


def updated(seed):
    """A plan, and its project a third of the way through."""
    plan = cold(random_project(seed, 8, links=seed % 2 == 1, calendar=seed % 3 == 0, budgets=False))
    period = 1 + plan.finish // 3
    return plan, as_planned(plan, plan.project.first_day(period) if plan.project.calendar else period)


def slipped(project, seed):
    rng = random.Random(seed)

    def overrun(row):
        is_under_way = row.progress and row.progress.remaining
        return row.replace(progress=row.progress.replace(remaining=rng.randint(2, 6))) if is_under_way else row

    return project.replace(activities=list(map(overrun, project.activities)))


@pytest.mark.parametrize("seed", range(16))
def test_work_taken_as_planned_leaves_the_plan_and_its_cost_as_they_were(seed):
    plan, project = updated(seed)
    assert any(row.progress for row in project.activities)
    again = Result(project, "feasible", plan.schedule)
    assert [again.times_of(slot) for slot in plan.schedule if slot.finish > slot.start] == [
        plan.times_of(slot) for slot in plan.schedule if slot.finish > slot.start
    ]
    assert again.total_cost == plan.total_cost >= cold(project).total_cost
    measured = with_first_baseline(plan, project)
    assert sum(measured.baseline.costs.values()) == plan.total_cost
    assert finish_against_baseline(Result(measured, "feasible", plan.schedule)) == 0


@pytest.mark.parametrize("seed", range(16))
def test_carrying_on_keeps_modes_and_turns(seed):
    before, project = updated(seed)
    project = slipped(project, seed)
    plan, old = cold(project), by_activity(before.schedule)
    schedule = carry_on(project, activity_list_of(before.schedule))
    assert Reference(project).cost_of(schedule) >= plan.total_cost
    carried = by_activity(schedule)
    waiting = [row for row in project.activities if not row.progress]
    assert all(carried[row.id].mode == old[row.id].mode for row in waiting)
    for first, second in combinations(sorted(waiting, key=lambda row: old[row.id].start), 2) if seed % 2 == 0 else ():
        modes = [row.mode(old[row.id].mode) for row in (first, second)]
        share = any(all(mode.uses(key) for mode in modes) for key in project.renewable_by_id)
        if share and old[first.id].start < old[second.id].start:
            assert carried[first.id].start <= carried[second.id].start


def test_the_switch_that_recovers_is_named():
    project = crane_job(due=8, release=0).replace(currency="€")
    project = project.replace(activities=[project.activities[0], project.activities[1].replace(predecessors=["A"])])
    before = cold(project)
    late = as_planned(before, 2)
    late = late.replace(
        activities=[late.activities[0].replace(progress={"start": 0, "remaining": 4}), late.activities[1]]
    )
    after = cold(late)
    assert what_changed(before, after) == [
        "The finish is 1 period later: period 8.",
        "The cost rises by €25.",
        'Slabs switches from "1" to "2".',
        "2 activities have new dates.",
    ]
    assert what_changed(before, before) == []
    unproven = what_changed(before, Result(late, "feasible", carry_on(late, activity_list_of(before.schedule))))
    assert "down to the search" in unproven[2] and unproven[3] == "Crane now runs 2 periods late."
    assert finish_against_baseline(Result(late.replace(baseline=baseline_of(before)), "feasible", after.schedule)) == 1


def test_work_behind_unfinished_work_is_found_down_the_chain():
    states = [{"remaining": 1}, {"finish": 2}, {"remaining": 2}]
    rows = [
        {
            "id": f"{n}",
            "predecessors": [f"{n - 1}"] * bool(n),
            "modes": [{"duration": 1}],
            "progress": {"start": n} | state,
        }
        for n, state in enumerate(states)
    ]
    assert knock_on(Project(status_date=3, activities=rows), {"0", "1", "2"}) == {"1": None, "2": None}


def test_an_overrun_is_passed_on_to_the_next_user_of_a_rig():
    def piling(key, **progress):
        return {"id": key, "modes": [{"duration": 2, "demands": {"rig": 1}}], "progress": progress}

    rows = [piling("west", start=0, finish=4), piling("east", start=2, finish=4), piling("pier", start=4, remaining=1)]
    project = Project(status_date=5, renewables=[{"id": "rig"}], activities=rows)
    later = knock_on(project, {"west", "east", "pier"})
    assert (later["east"].start, later["east"].remaining, later["pier"], len(later)) == (4, 1, None, 2)


@pytest.mark.parametrize("seed", range(0, 32, 2))
def test_an_overrun_that_is_passed_on_breaks_nothing(seed):
    plan, _ = updated(seed)
    project = as_planned(plan, plan.finish - 1)
    everything = set(project.activity_by_id)
    assert knock_on(project, everything) == {}
    first = min((slot for slot in plan.schedule if slot.finish > slot.start), key=lambda slot: slot.start)
    overrun = project.activity_by_id[first.activity].progress.replace(finish=None, remaining=2)
    project = with_progress(project, {first.activity: overrun}, project.status_date)
    assert breaks_of(with_progress(project, knock_on(project, everything), project.status_date)) == []


@pytest.mark.parametrize("seed", range(16))
def test_moving_the_status_date_back_undoes_taking_work_as_planned(seed):
    plan, project = updated(seed)
    later = as_planned(plan, plan.finish + 1 - seed % 3)
    back = with_progress(later, earlier_progress(later, project.status_date), project.status_date)
    lasting = [slot.activity for slot in plan.schedule if slot.finish > slot.start]
    assert [back.activity_by_id[key] for key in lasting] == [project.activity_by_id[key] for key in lasting]


def test_what_changed_opens_with_a_deadline_that_has_lapsed_and_ignores_a_new_name():
    def job(name, **fields):
        modes = [{"name": name, "duration": 3}, {"duration": 4, "cost": 1}]
        return cold(Project(deadline=4, activities=[{"id": "A", "modes": modes}], **fields))

    assert "deadline (period 4) can no longer be met" in what_changed(job("Old"), job("Old", status_date=2))[0]
    assert what_changed(job("Old"), job("New")) == []
