"""A plan that people follow stays."""

import random
from datetime import date
from itertools import combinations

import pytest

from mrcpsp import wording
from mrcpsp.analysis.explain.differences import what_changed
from mrcpsp.analysis.progress.agreed import agreed, followed_modes, kept
from mrcpsp.analysis.progress.weekly_update import as_planned, expected_progress, with_progress
from mrcpsp.model import Project, Result, by_activity
from mrcpsp.solvers import Settings, solve_with
from tests.analysis.plans import cold
from tests.random_calendars import in_part_days, on_calendars
from tests.random_projects import random_project
from tests.reference import Reference
from tests.under_way import laid_out

SEEDS = range(40)


def rough_plan(seed):
    """Unproven, and with idle time: the first plan of a project whose work was held back at random."""
    project = random_project(seed, 12, links=seed % 2, calendar=seed % 5, budgets=False, max_duration=5)
    project = on_calendars(project, seed) if seed % 5 > 1 else project
    project = in_part_days(project, seed) if seed % 5 == 4 else project
    rng = random.Random(seed)
    held = project.replace(activities=[row.replace(not_before=rng.randint(0, 12)) for row in project.activities])
    return Result(project, "feasible", solve_with(held, Settings(first_plan=True, repeatable=True)).schedule)


def a_week_on(project):
    return project.start_time(project.status_period + 5)


def taken_as_planned(plan):
    return kept(plan, as_planned(plan, a_week_on(plan.project)))


def recorded_one_by_one(plan):
    """The date is moved first, in two goes, so that all the work slips until it is recorded."""
    project, today = plan.project, a_week_on(plan.project)
    expected = expected_progress(plan, today)
    for status_date in (project.start_time(project.status_period + 2), today):
        plan = kept(plan, with_progress(plan.project, {}, status_date))
    for key, progress in expected.items():
        progress = progress.replace(mode=followed_modes(plan)[key])
        plan = kept(plan, with_progress(plan.project, {key: progress}, today))
    return plan


def seen(plan):
    """A milestone lies between two days, and may be recorded on either."""
    times = [plan.moments_of(slot) if slot.finish > slot.start else slot.start for slot in plan.schedule]
    return times, followed_modes(plan), plan.total_cost


def overrun(plan, seed):
    rng, project = random.Random(seed), plan.project
    late = {
        row.id: row.progress.replace(finish=None, remaining=rng.randint(1, 6))
        for row in project.activities
        if row.progress and row.mode_in_use.duration and (row.progress.remaining or rng.random() < 0.3)
    }
    return with_progress(project, late, project.status_date)


@pytest.mark.parametrize("route", [taken_as_planned, recorded_one_by_one])
@pytest.mark.parametrize("seed", SEEDS)
def test_weeks_that_go_to_plan_change_no_mode_date_or_cost(seed, route):
    plan = first = rough_plan(seed)
    while plan.project.status_period < first.finish:
        plan = route(plan)
        assert seen(plan) == seen(first)
        assert wording.status_text(plan) == "The plan as agreed"


@pytest.mark.parametrize("seed", SEEDS)
def test_an_overrun_only_lets_work_slip_and_the_weeks_after_it_change_nothing(seed):
    before = taken_as_planned(rough_plan(seed))
    plan = slipped = kept(before, overrun(before, seed))
    project, old, new = plan.project, by_activity(before.schedule), by_activity(plan.schedule)
    assert Reference(project).cost_of(plan.schedule) == plan.total_cost
    assert all(new[key].mode == old[key].mode and new[key].start >= old[key].start for key in old)
    waiting = sorted((old[row.id] for row in project.activities if not row.progress), key=lambda slot: slot.start)
    for first, second in combinations(waiting, 2) if seed % 2 == 0 else ():  # a lead can make work wait for later work
        one, other = (project.occupied_by(project.mode_of(slot)) for slot in (first, second))
        if any(one[key] + other[key] > project.renewable_by_id[key].capacity for key in one.keys() & other.keys()):
            assert new[first.activity].finish <= new[second.activity].start
    assert kept(plan, before.project).schedule == before.schedule
    while plan.project.status_period < slipped.finish:
        plan = taken_as_planned(plan)
        assert seen(plan) == seen(slipped)


def work(key, days, *after, quick=None, **demands):
    modes = [{"name": "Usual", "duration": days, "demands": demands}]
    modes += [{"name": "Quick", "duration": quick, "cost": 50, "demands": demands}] if quick else []
    return {"id": key, "name": key.title(), "predecessors": after, "modes": modes}


def shed(*more, **terms):
    """The crane lifts the frame, and then the tank. The fence shares only a large crew with them."""
    rows = [work("dig", 3, crew=2), work("frame", 4, "dig", quick=2, crane=1, crew=2), work("tank", 1, crane=1)]
    rentals = [{"id": "crane", "due": "2027-03-12", "penalty": 100}, {"id": "crew", "capacity": 9}]
    fields = {"calendar": {"start": "2027-03-01"}, "renewables": rentals, "currency": "€"}
    return Project(activities=[*rows, work("fence", 2, crew=2), *more], **fields | terms)


def shed_plan(**terms):
    return agreed(laid_out(shed(**terms), {"dig": 0, "frame": 3, "tank": 7, "fence": 5}))


def changed(project, key, **fields):
    return project.replace(activities=[row.replace(**fields) if row.id == key else row for row in project.activities])


def starts(plan):
    return {slot.activity: slot.start for slot in plan.schedule}


def test_a_plan_is_kept_only_on_a_job_under_way_or_once_it_is_agreed():
    plan = cold(shed())
    assert kept(plan, shed(overhead=1)) is None
    assert kept(plan, shed(status_date="2027-03-01")).schedule == plan.schedule
    stays = kept(agreed(plan), shed(overhead=1))
    assert (stays.schedule, stays.status, stays.lower_bound) == (plan.schedule, "feasible", None)


def test_work_waits_its_turn_on_the_crane_but_not_for_a_crew_with_hands_to_spare():
    plan = kept(shed_plan(), changed(shed(), "dig", modes=[{"name": "Usual", "duration": 9}]))
    assert starts(plan) == {"dig": 0, "frame": 9, "tank": 13, "fence": 5}
    assert what_changed(shed_plan(), plan)[1:3] == ["The cost rises by €400.", "crane now runs 4 days late."]


def test_new_work_takes_a_gap_unless_other_work_waits_for_it():
    project = shed(work("sign", 4, crane=1))
    plan = kept(shed_plan(), project)
    assert starts(plan) == starts(shed_plan()) | {"sign": 8}
    plan = kept(plan, changed(project, "frame", predecessors=["dig", "sign"]))
    assert starts(plan) == {"dig": 0, "sign": 0, "frame": 4, "tank": 8, "fence": 5}


def test_a_mode_that_is_removed_gives_way_to_another_and_nothing_else_moves():
    plan = kept(shed_plan(), changed(shed(), "frame", modes=shed().activity_by_id["frame"].modes[1:]))
    assert (starts(plan), followed_modes(plan)["frame"]) == (starts(shed_plan()), "Quick")
    assert 'Frame switches from "Usual" to "Quick".' in what_changed(shed_plan(), plan)


def test_a_link_or_a_pin_against_the_order_wins():
    assert starts(kept(shed_plan(), changed(shed(), "frame", predecessors=["tank"])))["frame"] == 8
    pinned = kept(shed_plan(), changed(shed(), "tank", pinned_start=4))
    assert starts(pinned) == {"dig": 0, "frame": 5, "tank": 4, "fence": 5}


def test_work_that_is_newly_marked_as_late_as_possible_moves():
    assert starts(kept(shed_plan(), changed(shed(), "fence", as_late_as_possible=True)))["fence"] == 6


def test_a_holiday_in_the_past_moves_no_work_to_come():
    plan = taken_as_planned(shed_plan())
    edited = kept(plan, plan.project.replace(calendar={"start": "2027-03-01", "holidays": ["2027-03-02"]}))
    assert seen(edited) == seen(plan)


def test_a_plan_that_cannot_be_kept_says_why_and_comes_back_when_it_can():
    plan = shed_plan(deadline="2027-03-10")
    moved = kept(plan, plan.project.replace(status_date=date(2027, 3, 3)))
    assert moved.schedule is None
    assert moved.agreement.obstacle == "the project finishes after its deadline (2027-03-10)"
    quick = cold(changed(moved.project, "frame", pinned_mode="Quick"))
    stand_in = Result(moved.project, "feasible", quick.schedule, agreement=moved.agreement)
    assert followed_modes(stand_in)["frame"] == "Usual"
    assert kept(stand_in, as_planned(plan, date(2027, 3, 3))).schedule == plan.schedule
    assert kept(stand_in, moved.project.replace(overhead=5)).schedule == stand_in.schedule
    followed = kept(stand_in, as_planned(stand_in, date(2027, 3, 4)).replace(deadline=None))
    assert (followed.schedule, followed.agreement.obstacle) == (stand_in.schedule, "")
