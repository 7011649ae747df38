"""An update pins the planned modes whose day has passed."""

from datetime import date
from pathlib import Path

import pytest

import mrcpsp
from mrcpsp.analysis.progress.agreed import kept
from mrcpsp.analysis.progress.weekly_update import as_planned, ordered_modes
from mrcpsp.model import Project, Result, Slot
from mrcpsp.samples import open_sample
from tests.random_contracts import contract_project

WALLS = [{"name": "Cast", "duration": 9}, {"name": "Precast", "duration": 3, "notice": 4}]
JOB = Project(
    calendar={"start": "2027-03-01"},
    activities=[{"id": "A", "modes": [{"duration": 7}]}, {"id": "B", "predecessors": ["A"], "modes": WALLS}],
)
SLOTS = (Slot(activity="A", mode="1", start=0, finish=7), Slot(activity="B", mode="Precast", start=7, finish=10))
PLAN = Result(JOB, "feasible", SLOTS)


def test_a_mode_is_pinned_on_the_day_after_its_last_day():
    assert JOB.days_before(date(2027, 3, 10), 4) == date(2027, 3, 4)
    pins = [as_planned(PLAN, date(2027, 3, day)).activities[1].pinned_mode for day in (4, 5, 10, 11)]
    assert pins == [None, "Precast", "Precast", None]  # in the end it has started


def test_only_an_open_choice_that_still_exists_is_pinned():
    later, (first, walls) = JOB.replace(status_date="2027-03-22"), JOB.activities
    assert ordered_modes(PLAN, later) == {"B": "Precast"}
    for rows in ([first], [first, walls.replace(pinned_mode="Cast")], [first, walls.replace(modes=WALLS[:1])]):
        assert ordered_modes(PLAN, later.replace(activities=rows)) == {}


def weeks_to_plan(plan, step):
    for now in range(plan.project.status_period + step, plan.finish, step):
        later = kept(plan, as_planned(plan, plan.project.start_time(now)))
        assert (set(later.schedule), later.total_cost) == (set(plan.schedule), plan.total_cost)
        plan = later
    return plan


@pytest.mark.parametrize("name", ["footbridge", "pumping-station"])
def test_weeks_that_go_to_plan_change_nothing(name):
    plan = weeks_to_plan(mrcpsp.solve(open_sample(name), time_limit=60), 2)
    assert any(row.pinned_mode for row in plan.project.activities)


@pytest.mark.parametrize("seed", range(30))
def test_random_days_that_go_to_plan_move_no_work(seed):
    plan = mrcpsp.solve(contract_project(seed))
    for now in range(plan.project.status_period + 1, plan.finish or 0):
        later = kept(plan, as_planned(plan, plan.project.start_time(now)))
        to_come = {slot for slot in plan.schedule if slot.start > now}
        assert to_come <= set(later.schedule)


def test_a_rapid_mix_is_not_chosen_after_the_pour():
    project = mrcpsp.load(Path(__file__).parents[1] / "cases" / "mode-chosen-too-late.json")
    cure = project.activity_by_id["F"]
    cure = cure.replace(modes=[cure.modes[0], cure.modes[1].replace(notice=5)])
    with_notice = project.replace(activities=[cure if row.id == "F" else row for row in project.activities])
    plans = (mrcpsp.solve(each, time_limit=60) for each in (project, with_notice))
    assert [slot.mode for plan in plans for slot in plan.schedule if slot.activity == "F"] == ["Rapid mix", "Standard"]
