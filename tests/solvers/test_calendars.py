"""Calendars that pause, part days and stepped penalties. Each project here would show one rule going wrong."""

from itertools import product
from unittest.mock import patch

import numpy as np
import pytest

from mrcpsp.model import WEEKDAYS, Project
from mrcpsp.model.clock import STEADY
from mrcpsp.model.rescaling import with_periods_per_day
from mrcpsp.solvers import dropped_modes, solve
from mrcpsp.solvers.cpsat import activities
from mrcpsp.solvers.problem import calendars, timing
from mrcpsp.solvers.problem.placement import serial_plan
from mrcpsp.solvers.problem.remaining import Remaining
from mrcpsp.solvers.search import initial
from tests.reference import optimum
from tests.solvers.cases import pausing_project
from tests.solvers.searches import bare_search, by_cpsat, proven_cost

CALENDARS = [{"id": "six", "workdays": WEEKDAYS[:6]}, {"id": "weekend", "workdays": WEEKDAYS[5:]}]


def site(*activities, per_day=1, **fields):
    """It starts on Monday 1 March 2027."""
    calendar = {"start": "2027-03-01", "periods_per_day": per_day}
    return Project(calendar=calendar, calendars=CALENDARS, activities=activities, **fields)


def task(key, duration, calendar=None, *links, uses=None, **fields):
    mode = {"duration": duration, "calendar": calendar, "demands": {uses: 1} if uses else {}}
    return {"id": key, "modes": [mode], "predecessors": links, **fields}


def first_bound(project):
    encoding, search = bare_search(project)
    initial.add_path_bound(search)
    initial.add_work_bound(search)
    return encoding.money(search.bound)


def assert_costs(project, cost):
    assert first_bound(project) <= cost == optimum(project) == proven_cost(project, by_cpsat)


@pytest.mark.parametrize("seed", [1, 3, 6, 9, 15, 18])
def test_the_tables_count_as_the_models_clocks_do(seed):
    project = pausing_project(seed)
    clocks, origin = [STEADY, *project.clocks.pausing], project.status_period
    tables = timing.calendars_of(Remaining(project), clocks, 400)
    assert len(clocks) > 1
    for (number, clock), time, periods in product(enumerate(clocks), range(90, 130), (-9, -1, 1, 2, 11)):
        for step in ("after", "before", *(["start_to_reach"] if periods > 0 else [])):
            expected = getattr(clock, step)(origin + time, periods) - origin
            assert getattr(calendars, step)(tables, number, time, periods) == expected
        assert calendars.after(calendars.excerpt(tables, 5, 300), number, time - 5, periods) + 5 == (
            calendars.after(tables, number, time, periods)
        )


@pytest.mark.parametrize("seed", [1, 3, 6, 9, 18])
def test_the_view_gives_each_mode_the_least_time_that_it_takes_on_the_main_calendar(seed):
    _, search = bare_search(pausing_project(seed))
    instance = search.instance
    tables, starts = instance.calendars, np.arange(instance.horizon)
    for mode in np.flatnonzero(instance.duration):
        finishes = instance.finishes_from(starts, np.full_like(starts, mode))
        is_start = np.diff(calendars.readings_at(tables, instance.calendar[mode], np.arange(len(starts) + 1))) > 0
        begun, ended = (calendars.readings_at(tables, instance.main_calendar, times) for times in (starts, finishes))
        assert search.view.instance.duration[mode] == (ended - begun)[is_start & (finishes <= instance.horizon)].min()


def test_any_order_and_any_modes_fit_within_the_horizon():
    for seed in range(60):
        project = pausing_project(seed).in_force
        free = [one.unchecked(deadline=None, pinned_start=None) for one in project.activities]
        project = project.unchecked(activities=tuple(free), deadline=None)
        if all(one.is_fixed for one in free) or (search := bare_search(project)[1]) is None:
            continue
        instance, rng = search.instance, np.random.default_rng(seed)
        for _ in range(5):
            modes = instance.best_modes(rng.random(len(instance.duration)))
            if plan := serial_plan(instance, modes, rng.permutation(instance.size)):
                assert instance.finishes(plan).max() + project.status_period <= project.horizon


def test_one_rare_calendar_does_not_set_the_pace_of_all_work():
    rare = {"id": "rare", "workdays": ["Wed"]}
    project = site(task("A", 1)).replace(calendars=[rare], activities=[task("A", 5000), task("B", 2, "rare")])
    assert 5002 <= project.horizon < 5020


def test_a_mode_is_not_beaten_by_a_shorter_one_on_another_calendar():
    modes = [{"duration": 5}, {"duration": 6, "calendar": "elapsed"}, {"duration": 6}]
    lift = {"id": "lift", "not_before": "2027-03-06", "deadline": "2027-03-11", "modes": modes}
    assert [entry.mode for entry in dropped_modes(site(lift))] == ["3"]
    assert_costs(site(lift, overhead=1), 9)


def test_a_pin_on_a_day_off_holds_each_mode_to_its_own_next_working_day():
    modes = [{"duration": 1}, {"duration": 1, "calendar": "six", "cost": 3}]
    pinned = {"id": "A", "pinned_start": "2027-03-06", "modes": modes}
    assert [solve(site(pinned, overhead=rate)).schedule[0].start for rate in (2, 4)] == [7, 5]


def test_work_that_pauses_can_start_long_before_the_finish_that_a_link_asks_for():
    """Five working days pass between its two, and what starts with it has them."""
    slow = task("slow", 2, "weekend", {"id": "wait", "type": "FF"})
    beside = task("beside", 10, None, {"id": "slow", "type": "SS"})
    assert_costs(site(task("wait", 10), slow, beside, overhead=1), 15)


def test_a_lead_reaches_back_over_a_pause():
    lead = {"id": "A", "lag": -1, "calendar": "weekend"}
    assert_costs(site(task("A", 10), task("B", 12, "elapsed", lead), overhead=1), 14)


def test_weekend_work_needs_no_room_on_a_weekday():
    changes = [{"from": "2027-03-06", "capacity": 1}, {"from": "2027-03-08", "capacity": 0}]
    changes.append({"from": "2027-04-05", "capacity": 1})
    track = {"id": "track", "capacity": 0, "capacity_changes": changes}
    relay = [task(key, 1, "weekend", uses="track") for key in "AB"]
    assert_costs(site(*relay, task("C", 5, None, "A", "B"), renewables=[track], overhead=1), 10)


@pytest.mark.parametrize("per_day", [1, 8])
def test_a_cure_over_the_weekend_leaves_the_work_bound_as_strong_as_it_was(per_day):
    lifts = [task(f"L{number}", 3 * per_day + 1, uses="crane") for number in range(30)]
    project = site(
        *lifts, task("cure", 3 * per_day, "elapsed"), per_day=per_day, renewables=[{"id": "crane"}], overhead=7
    )
    assert project.clocks.counts_every_day
    assert first_bound(project) == 7 * (90 + -(-30 // per_day))


def test_the_work_bound_follows_a_penalty_by_the_week():
    crane = {"id": "crane", "due": 0, "penalty": 100, "penalty_days": 5}
    lifts = [task(f"L{number}", 3, uses="crane") for number in range(31)]
    assert 1800 <= first_bound(site(*lifts, renewables=[crane])) <= 1900


def test_work_under_way_has_paid_for_the_rest_of_its_late_week():
    crane = {"id": "crane", "due": 1, "penalty": 100, "penalty_days": 5}
    running = task("A", 3, uses="crane", progress={"start": 0, "remaining": 1})
    for duration, cost in [(3, 100), (4, 200)]:
        assert_costs(site(running, task("B", duration, uses="crane"), renewables=[crane], status_date=2), cost)


def test_a_lull_that_is_long_enough_for_the_work_may_have_no_day_for_it():
    changes = [{"from": "2027-03-13", "capacity": 0}, {"from": "2027-03-17", "capacity": 1}]
    track = {"id": "track", "capacity_changes": changes}
    relays = [task(key, 1, "weekend", uses="track") for key in "ABC"]
    assert_costs(site(*relays, renewables=[track], overhead=1), 15)


def test_whole_days_are_searched_as_days_however_short_the_periods():
    daily = site(task("pour", 4), task("cure", 3, "elapsed", "pour"), task("strip", 2, None, "cure"), overhead=1)
    encoding, _ = bare_search(hourly := with_periods_per_day(daily, 8))
    assert (encoding.grain, solve(hourly).finish) == (8, 8 * solve(daily).finish)


def test_a_link_to_the_finish_of_work_that_pauses_can_ask_for_a_start_within_a_day():
    """It must end on Monday, so it starts at midday on Friday, and so can what starts with it."""
    held = task("held", 2, None, {"id": "cure", "type": "FF"})
    beside = task("beside", 6, "elapsed", {"id": "held", "type": "SS"}, deadline="2027-03-08+1")
    assert_costs(site(task("cure", 12, "elapsed"), held, beside, per_day=2, overhead=1), 6)


def overtaking(overhead):
    crane = {"id": "crane", "due": 0, "penalty": 1}
    lifts = [task(key, 2, "six", {"id": "A", "type": "FF"}, uses="crane") for key in "BCD"]
    return site(task("A", 3), *lifts, renewables=[crane], overhead=overhead)


def test_a_horizon_that_is_not_shown_to_be_enough_proves_only_what_a_longer_plan_must_cost():
    assert solve(overtaking(0)).status == "optimal"
    with patch.object(timing, "MOST_GROWTH", 1):
        free, dear = solve(overtaking(0)), solve(overtaking(10))
        assert (free.status, dear.status) == ("feasible", "optimal")
        assert 0 < free.lower_bound < free.total_cost == optimum(overtaking(0))
        assert "longer plan" in free.note
        assert solve(overtaking(0).replace(deadline=2)).status == "infeasible"


@pytest.mark.parametrize("method", ["auto", "cpsat"])
def test_with_too_many_pauses_for_cp_sat_there_is_still_a_plan_and_a_bound(method):
    project = next(one for one in map(pausing_project, range(1, 99, 4)) if first_bound(one) < (optimum(one) or 0))
    with patch.object(activities, "MAX_SWITCHES", -1):
        result = solve(project, method, 0.3)
    assert result.lower_bound < optimum(project) <= result.total_cost
    assert ("pause too often" in result.note) == (method == "cpsat")


def test_an_earlier_plan_that_ends_past_the_horizon_is_carried_over():
    project = site(*(task(f"A{days}", days, "six") for days in (1, 3, 8)), overhead=1)
    late = solve(project.replace(activities=[one.replace(not_before=300) for one in project.activities]))
    assert solve(project, start_from=late.schedule).total_cost == optimum(project)
