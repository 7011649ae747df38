"""Reasons, float, causes and updates on several calendars and in part days, against the check and the costs."""

import re
from datetime import date
from decimal import Decimal

import pytest

from mrcpsp.analysis.explain.breaks import breaks_of
from mrcpsp.analysis.explain.conflict_causes import causes_in
from mrcpsp.analysis.explain.conflicts import find_conflict
from mrcpsp.analysis.explain.differences import what_changed
from mrcpsp.analysis.explain.explanations import explain
from mrcpsp.analysis.playout.floats import Floats
from mrcpsp.analysis.playout.timetable import Timetable, critical_chain
from mrcpsp.analysis.progress.baseline import baseline_of, finish_against_baseline
from mrcpsp.analysis.progress.knock_on import knock_on
from mrcpsp.analysis.progress.plan_times import carried
from mrcpsp.analysis.progress.weekly_update import as_planned, earlier_progress, with_progress
from mrcpsp.model import Project, Result, costs_of, facts, violations
from mrcpsp.model.rescaling import with_periods_per_day
from tests.analysis.explain.test_explanations_under_way import BROKEN_BY_GOING_EARLIER, faults_after
from tests.analysis.plans import cold, planned, varied_site


@pytest.fixture(scope="module")
def plans():
    return [plan for seed in range(40) if (plan := cold(varied_site(seed, size=6))).schedule]


def one_working_period_earlier(plan, slot):
    project, activity = plan.project, plan.project.activity_by_id[slot.activity]
    (mode,) = (mode for mode in facts.open_modes(project, activity) if mode.name == slot.mode)
    moved = facts.placed_slot(project, activity, mode, project.clocks.of_mode(mode).before(slot.open_start, 1))
    return tuple(moved if other is slot else other for other in plan.schedule)


def test_each_reason_is_a_rule_that_the_working_period_before_would_break(plans):
    kinds = set()
    for plan in plans:
        timetable = Timetable(plan.project, plan.schedule)
        for slot in (slot for slot in plan.schedule if not plan.project.activity_by_id[slot.activity].is_fixed):
            faults = [str(fault) for fault in violations(plan.project, one_working_period_earlier(plan, slot))]
            for reason in timetable.reasons(slot.activity):
                kinds.add(reason.kind)
                link = reason.link
                words = f'{link.type} link from "{link.id}"' if link else BROKEN_BY_GOING_EARLIER[reason.kind]
                assert any(words in fault and (reason.resource or slot.activity) in fault for fault in faults)
    assert kinds >= {"link", "busy", "release", "not_before", "project_start", "status_date"}


def test_the_float_is_free_and_one_working_period_more_costs_what_is_said(plans):
    for plan in plans:
        timetable = Timetable(plan.project, plan.schedule)
        for key in (row.id for row in plan.project.activities if not row.is_finished):
            slip, text = Floats(timetable).slip(key), explain(plan, activity=key)[-1]

            def effect(length, plan=plan, key=key, slip=slip):
                slipped = slip.schedule(length)
                extra = costs_of(plan.project, slipped).total - plan.total_cost
                return extra, bool(faults_after(plan, key, length, slipped))

            assert "period" not in text
            free = slip.free()
            assert all(effect(length) == (0, False) for length in ({free.periods // 2, free.periods} if free else {9}))
            if free and free.is_all and slip.schedule(free.periods + 1):
                cost = Decimal((re.search(r"costs ([\d,.]*\d)", text) or "00")[1].replace(",", ""))
                assert effect(free.periods + 1) == (cost, "deadline" in text or "pinned start" in text) != (0, False)


def test_no_cause_is_given_for_a_project_that_has_a_schedule():
    explained = 0
    for seed in range(50):
        project = varied_site(seed)
        project = project.replace(deadline=project.working_between(0, project.status_period) + 3 + seed % 7)
        if causes := causes_in(project):
            explained += 1
            assert cold(project).status == "infeasible"
            assert "period" not in " ".join(causes)
    assert explained > 10


def test_work_taken_as_planned_stays_where_it_was_and_can_be_taken_back(plans):
    for plan in (plan for plan in plans if plan.project.status_date is None and plan.finish > 2):
        sooner, later = (as_planned(plan, plan.project.start_time(plan.finish * part // 3)) for part in (1, 2))
        assert Result(later, "feasible", plan.schedule).total_cost == plan.total_cost
        measured = plan.project.replace(baseline=baseline_of(plan))
        assert finish_against_baseline(Result(measured, "feasible", plan.schedule)) == 0
        assert breaks_of(later) == [] and knock_on(later, set(later.activity_by_id)) == {}
        back = with_progress(later, earlier_progress(later, sooner.status_date), sooner.status_date)
        for key in (slot.activity for slot in plan.schedule if slot.finish > slot.start):
            assert back.activity_by_id[key] == sooner.activity_by_id[key]


def site(*activities, per_day=1, **terms):
    """From Monday 1 March. The crane is serviced on the Wednesday and Thursday."""
    crane = {"id": "crane", "name": "Crane", "days_off": ["2027-03-03", "2027-03-04"]}
    calendar = {"start": "2027-03-01", "periods_per_day": per_day}
    calendars = [{"id": "early week", "workdays": ["Mon", "Tue"]}]
    return Project(calendar=calendar, calendars=calendars, renewables=[crane], activities=activities, **terms)


def work(key, duration, *after, calendar=None, crane=0, **more):
    mode = {"duration": duration, "calendar": calendar, "demands": {"crane": crane}}
    return {"id": key, "predecessors": after, "modes": [mode], **more}


def test_days_off_calendars_and_elapsed_lags_are_named():
    cured = {"id": "Lift", "lag": 2, "calendar": "elapsed"}
    rows = work("Dig", 2), work("Lift", 1, "Dig", crane=1), work("Test", 3, cured, calendar="early week")
    assert explain(cold(site(*rows)), activity="Test")[:3] == [
        "Test runs Mon 8 Mar 2027 to Mon 15 Mar 2027. It takes 3 days on the calendar “early week”. "
        "It pauses over the time off in its calendar “early week”.",
        "Test cannot start until 2 elapsed days after Lift finishes on Fri 5 Mar 2027.",
        "Lift cannot start until Dig finishes on Tue 2 Mar 2027, "
        "and then waits out the days off of Crane (Wed 3 Mar 2027 and Thu 4 Mar 2027).",
    ]


def test_a_slip_of_one_day_can_cost_three():
    plan = cold(site(work("Dig", 1), work("Lift", 1, "Dig", crane=1), overhead=100))
    assert explain(plan, activity="Dig")[-1].endswith(
        "no float. A slip of 1 day costs 300 in overhead. The job then ends 3 days later, on Fri 5 Mar 2027."
    )


def test_the_rest_of_a_day_that_is_paid_for_is_float():
    plan = cold(site(work("Dig", 11), per_day=8, overhead=100))
    assert "can slip 5 hours at no cost. A slip of 6 hours costs 100" in explain(plan, activity="Dig")[-1]


def test_work_that_is_as_late_as_possible_says_so_and_is_not_critical():
    rows = work("Deliver", 1, as_late_as_possible=True), work("Frame", 5), work("Fit", 1, "Deliver", "Frame")
    plan = cold(site(*rows))
    assert explain(plan, activity="Deliver")[1] == "Deliver is set to run as late as possible, just in time for Fit."
    assert critical_chain(plan) == ["Frame", "Fit"]


def test_a_conflict_names_the_days_off_behind_it():
    (cause,) = find_conflict(site(work("Lift", 3, crane=1), deadline="2027-03-04"), workers=1).causes
    assert "takes 3 days, pausing over the days off of Crane" in cause and cause.endswith("before Fri 5 Mar 2027.")


def test_an_overrun_is_passed_on_over_days_off():
    dig = work("Dig", 1, progress={"start": "2027-03-01", "finish": "2027-03-02"})
    lift = work("Lift", 2, "Dig", crane=1, progress={"start": "2027-03-02", "finish": "2027-03-05"})
    later = knock_on(site(dig, lift, status_date="2027-03-08"), {"Lift"})["Lift"]
    assert (later.start, later.remaining) == (date(2027, 3, 5), 1)


def test_a_plan_is_carried_by_time_into_hours_and_onto_every_day():
    rows = work("Dig", 5), work("Fill", 2, "Dig")
    plan = planned(site(*rows), {"Dig": 0, "Fill": 5})
    other = with_periods_per_day(site(*rows, work("Cure", 1, calendar="elapsed")), 8)
    moved = carried(plan.schedule, plan.project, other)
    assert [(slot.start, slot.finish) for slot in moved] == [(0, 40), (56, 72)]
    assert what_changed(plan, planned(other, {"Dig": 0, "Fill": 56, "Cure": 0})) == []
    assert what_changed(plan, planned(other, {"Dig": 0, "Fill": 60, "Cure": 0})) == [
        "The finish is 4 hours later: Wed 10 Mar 2027 +4h.",
        "1 activity has new dates.",
    ]
