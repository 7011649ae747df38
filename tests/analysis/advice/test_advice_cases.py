"""The advice on jobs whose right answer is known."""

import threading
from datetime import date
from pathlib import Path

import pytest

import mrcpsp
from mrcpsp.analysis.advice.actions import turned_down, with_actions
from mrcpsp.analysis.advice.hire_steps import hire_steps
from mrcpsp.analysis.progress.agreed import kept
from mrcpsp.analysis.progress.weekly_update import as_planned
from mrcpsp.model import Project, ProjectError, Renewable, Result
from mrcpsp.wording.actions import NO_TIME_TO_REPLAN, details_text, freedom_text
from tests.analysis.risk.plans import NO_SPREAD, job, plan_of

CASES = Path(__file__).parents[1] / "cases"
QUOTE = {"rates": [{"days": 1, "price": 100}], "delivery": 150}


def solved(name, **changes):
    return mrcpsp.solve(mrcpsp.load(CASES / f"{name}.json").replace(**changes), workers=1)


def advise(plan, moves="float", **options):
    return mrcpsp.advise(plan, moves, 3, repeatable=True, **options)


def lifts(*activities, hire=None, crane=None, **more):
    rental = {"id": "crane", "name": "Crane", "penalty": 400, "hire": QUOTE | (hire or {})} | (crane or {})
    return plan_of(*activities, renewables=[rental], **{"uncertainty": NO_SPREAD} | more)


@pytest.fixture(scope="module")
def culvert():
    return advise(solved("advice-culvert-monday"))


def test_the_culvert_gets_one_list_with_the_idle_excavator_and_the_spare_pump(culvert):
    pumps, excavator, crane = culvert.actions
    assert [(row.resource, row.kind) for row in culvert.actions] == [
        ("pumps", "off_hire"),
        ("excavator", "off_hire"),
        ("crane", "extend"),
    ]
    assert pumps.sentence.startswith("Off-hire 1 unit of Bypass pumps today")
    assert excavator.sentence.startswith("Off-hire Excavator today, and order it again for Fri 7 May")
    assert (excavator.by, crane.by) == (date(2027, 4, 19), date(2027, 5, 5))
    assert culvert.after.schedule == culvert.before.schedule and culvert.after.is_as_agreed


def test_its_figures_are_those_of_risk(culvert):
    risk = mrcpsp.simulate(culvert.before)
    assert culvert.outlook_before.total_cost.to_dict() == risk.total_cost.to_dict()
    assert culvert.outlook_before.finish.p80 == risk.finish.p80


def test_a_week_that_goes_to_plan_takes_nothing_back(culvert):
    next_monday = kept(culvert.after, as_planned(culvert.after, date(2027, 4, 26)))
    assert advise(next_monday, seed=1).actions == ()


def test_taking_one_action_leaves_the_others(culvert):
    rest = advise(culvert.actions[0].alone).actions
    assert [row.changes for row in rest] == [row.changes for row in culvert.actions[1:]]


def test_a_firm_that_said_no_is_not_asked_again(culvert):
    plan = culvert.before
    project = turned_down(plan.project, culvert.actions[1])
    actions = advise(Result(project, "feasible", plan.schedule)).actions
    assert {row.resource for row in actions} >= {"pumps", "crane"}
    assert ("excavator", "off_hire") not in {(step.resource, step.kind) for row in actions for step in row.hires}
    assert project.fingerprint == plan.project.fingerprint


def test_it_orders_as_many_units_as_pay():
    plan = solved("hire-one-unit")
    (action,) = (advice := advise(plan)).actions
    assert (advice.after.total_cost, action.changes["form.capacity"], action.is_needed) == (62_400, 2, True)
    assert advice.outlook_before.total_cost.planned == 110_000
    assert advise(plan, "none").after.total_cost == 110_000
    (form,) = plan.project.renewables
    limited = solved("hire-one-unit", renewables=[form.replace(hire=form.hire.replace(most_units=1))])
    assert advise(limited).after.total_cost == 110_000


@pytest.mark.parametrize(
    ("name", "cost"), [("hire-two-visits", 14_500), ("hire-second-unit", 58_000), ("hire-one-goes-back", 13_000)]
)
def test_with_no_spread_the_hires_for_a_plan_are_exact(name, cost):
    plan = solved(name, uncertainty=NO_SPREAD)
    advice = advise(plan, "none")
    assert (advice.after.total_cost, advice.after.schedule) == (cost, plan.schedule)
    assert [(row.worth, row.error) for row in advice.actions] == [(plan.total_cost - cost, 0)]


def test_long_slack_is_explained():
    (action,) = advise(solved("hire-two-visits"), "none").actions
    assert "days for overruns" in action.sentence


def two_lifts(**more):
    """Putting off the first lift closes the crane's gap, and delays the milestone after it."""
    work = [job("A", 2, crane=1), job("Walls up", 0, "A"), job("wait", 20), job("B", 2, "wait", crane=1)]
    return lifts(*work, hire={"one_visit": True}, crane={"due": 22}, **more)


def test_milestones_stay_unless_moves_are_free_and_then_the_delay_is_named():
    plan = two_lifts()
    assert advise(plan).actions == ()
    (action,) = (advice := advise(plan, "free")).actions
    assert (action.worth, advice.over_float.saving) == (1800, 1800)
    assert "Delays Walls up to period 20" in action.sentence and "Walls up" in freedom_text(advice)
    assert advice.to_dict()["over_float"]["delays"] == [{"activity": "Walls up", "old": 2, "new": 20}]


@pytest.mark.parametrize(("start", "is_put_off"), [(9, False), (10, True)])
def test_on_a_job_under_way_the_next_ten_days_are_not_put_off(start, is_put_off):
    work = [job("A", 2, crane=1, not_before=start), job("wait", 30), job("B", 2, "wait", crane=1)]
    plan = lifts(*work, hire={"one_visit": True}, crane={"release": start, "due": 32}, status_date=0)
    assert (advise(plan).after.schedule[0].start > start) == is_put_off


def test_a_switch_is_pinned_and_a_pin_is_kept():
    slow_or_fast = {"id": "A", "modes": [{"name": "slow", "duration": 9}, {"name": "fast", "duration": 3, "cost": 50}]}
    (action,) = advise(plan_of(slow_or_fast, overhead=100)).actions
    assert (action.kind, action.activity, action.changes) == ("switch", "A", {"A.pinned_mode": "fast"})
    assert advise(plan_of(slow_or_fast | {"pinned_mode": "slow"}, overhead=100)).actions == ()


def test_work_that_pays_alone_is_an_action_of_its_own():
    modes = [{"name": "dear", "duration": 3, "cost": 900}, {"name": "cheap", "duration": 3, "cost": 500}]
    advice = advise(plan_of({"id": "A", "modes": modes}, {"id": "B", "modes": modes}))
    assert sorted((row.activity, row.worth) for row in advice.actions) == [("A", 400), ("B", 400)]
    assert with_actions(advice.before, advice.actions[:1]).total_cost == 1400


def test_switches_that_only_pay_together_are_one_action():
    modes = [{"name": "slow", "duration": 9}, {"name": "fast", "duration": 3, "cost": 50}]
    plan = plan_of({"id": "A", "modes": modes}, {"id": "B", "modes": modes}, overhead=100, uncertainty=NO_SPREAD)
    (action,) = advise(plan, "free").actions
    assert (set(action.changes), action.worth) == ({"A.pinned_mode", "B.pinned_mode"}, 500)


def test_notice_sets_the_last_day_and_nothing_is_asked_sooner():
    work = [job("A", 2, crane=1, not_before=20)]
    plan = lifts(*work, hire={"notice": 5}, crane={"release": 12, "due": 40}, status_date=1)
    (action,) = advise(plan, "none").actions
    assert (action.changes, action.by) == ({"crane.release": 20, "crane.due": 22}, 7)
    too_near = lifts(*work, hire={"notice": 15}, crane={"release": 12, "due": 40}, status_date=1)
    assert advise(too_near, "none").after.project.renewables[0].first_release == 12


@pytest.mark.parametrize(("due", "changes"), [(30, []), (3, [{"crane.due": 8}])])
def test_a_signed_hire_is_only_ever_extended(due, changes):
    plan = lifts(job("A", 8, crane=1), crane={"due": due, "signed": True})
    assert [row.changes for row in advise(plan).actions] == changes


def test_a_small_saving_is_not_worth_the_trouble():
    plan = lifts(job("A", 8, crane=1), crane={"due": 9}, overhead=20_000)
    assert advise(plan).actions == ()
    assert [row.worth for row in advise(plan, trouble=0).actions] == [100]


def test_work_waits_for_a_rental_that_cannot_come_sooner_unless_its_dates_are_kept():
    plan = lifts(job("A", 3, crane=1), hire={"earliest": 6})
    (action,) = (advice := advise(plan)).actions
    assert (advice.after.finish, action.changes["crane.release"]) == (9, 6)
    assert "Delays the finish to period 9" in action.sentence
    kept_dates = advise(plan, "none")
    assert kept_dates.actions == () and "cannot come before period 6" in kept_dates.notes[0]


def test_one_that_is_at_work_unbooked_is_paid_from_its_first_work_for_the_units_so_far():
    begun = job("A", 4, crane=1, progress={"start": 8, "remaining": 2})
    plan = lifts(begun, job("B", 2, "A", crane=3, not_before=30), crane={"capacity": 3}, status_date=10)
    visits = advise(plan, "none").after.project.renewables[0].as_visits
    assert [(row.release, row.due, row.units) for row in visits] == [(8, 12, 1), (30, 32, 3)]


def test_a_rental_with_no_price_is_not_extended_for_nothing():
    advice = advise(plan_of(job("A", 8, crane=1), renewables=[{"id": "crane", "due": 2, "penalty": 50}]))
    assert advice.actions == () and "no rent or quote" in advice.notes[0]


def test_many_changes_to_one_hire_are_summed_up_and_listed():
    work = [job(str(day), 1, crane=1, not_before=day) for day in (0, 10, 20, 30)]
    (action,) = advise(lifts(*work, crane={"due": 31}), "none").actions
    assert action.sentence.startswith("Off-hire Crane at period 1, and order 3 later visits.")
    assert details_text(action)[-1] == "By period 30: order Crane for periods 30 to 31."


def test_visits_that_all_move_keep_their_order():
    old, new = (
        Renewable(id="crane", visits=[{"release": day, "due": day + 4} for day in days]) for days in ((1, 10), (9, 20))
    )
    steps = hire_steps(Project(activities=[], renewables=[old]), old, new)
    assert [(row.old.release, row.new.release) for row in steps] == [(1, 9), (10, 20)]


def test_the_hires_come_first_and_a_stop_keeps_them():
    stop, seen = threading.Event(), []
    advice = mrcpsp.advise(
        solved("advice-culvert-monday"), "free", 60, stop=stop, on_advice=lambda row: (seen.append(row), stop.set())
    )
    assert [row.changes for row in advice.actions] == [row.changes for row in seen[0].actions] != []
    assert NO_TIME_TO_REPLAN in advice.notes and not advice.is_finished


def test_a_finished_job_and_an_empty_one_need_nothing():
    done = lifts(job("A", 2, crane=1, progress={"start": 0, "finish": 2}), crane={"due": 2}, status_date=5)
    assert advise(done).actions == advise(mrcpsp.solve(Project(activities=[]))).actions == ()


@pytest.mark.parametrize(
    ("arguments", "place"),
    [
        ({"moves": "all"}, "moves"),
        ({"seed": -1}, "seed"),
        ({"trouble": 2}, "trouble"),
        ({"time_limit": -1}, "time limit"),
    ],
)
def test_bad_arguments_are_named(arguments, place):
    with pytest.raises(ProjectError) as error:
        mrcpsp.advise(two_lifts(), **arguments)
    assert error.value.faults[0].place == place
    with pytest.raises(ProjectError, match="no schedule"):
        mrcpsp.advise(Result(two_lifts().project, "unknown"))


def walls(*, status_date=0, **terms):
    modes = [{"name": "precast", "duration": 3, "cost": 200, "notice": 20}, {"name": "cast", "duration": 10}]
    work = [job("base", 30), {"id": "walls", "predecessors": ["base"], "modes": modes}]
    return Project(**{"activities": work, "status_date": status_date, "uncertainty": NO_SPREAD} | terms)


def test_a_coming_choice_is_listed_with_its_day_and_taking_it_pins_the_mode():
    advice = advise(mrcpsp.solve(walls(overhead=100)))
    (action,) = advice.actions
    assert (action.kind, action.activity, action.by, action.worth) == ("confirm", "walls", 10, 500)
    assert action.changes == {"walls.pinned_mode": "precast"} and "Decide by period 10" in action.sentence
    assert advice.after.schedule == advice.before.schedule and advise(advice.after).actions == ()


def test_a_switch_is_due_by_its_notice_and_is_not_proposed_after_that():
    slow = mrcpsp.solve(walls()).schedule
    (action,) = advise(Result(walls(overhead=100), "feasible", slow)).actions
    assert (action.kind, action.by) == ("switch", 10)
    later = as_planned(Result(walls(overhead=100), "feasible", slow), 18)
    assert advise(Result(later, "feasible", slow), "free").actions == ()


def test_likely_damages_pay_for_a_faster_mode_though_the_plan_is_in_time():
    project = walls(status_date=None, damages={"due": 40, "per_day": 300}, uncertainty={"least": 0.8, "most": 1.5})
    plan = mrcpsp.solve(project)
    (action,) = advise(plan).actions
    assert (plan.total_cost, action.changes) == (0, {"walls.pinned_mode": "precast"})


def test_a_choice_that_is_far_off_is_not_listed_yet():
    project = walls(overhead=100)
    far = project.replace(activities=[job("base", 150), project.activities[1]])
    assert advise(mrcpsp.solve(far)).actions == ()


def test_a_hire_that_runs_into_another_year_has_both():
    plan = lifts(job("A", 300, crane=1), calendar={"start": "2027-03-01"})
    assert "for Mon 1 Mar 2027 – Fri 21 Apr 2028" in advise(plan, "none").actions[0].sentence


@pytest.mark.parametrize(("status_date", "has_slack"), [(None, True), (0, False), (60, True)])
def test_on_a_job_under_way_slack_waits_until_its_work_is_in_sight(status_date, has_slack):
    spread = {"least": 0.8, "most": 1.5}
    plan = lifts(job("A", 40, crane=1, not_before=100), status_date=status_date, uncertainty=spread)
    advice = advise(plan, "none")
    assert (advice.after.project.renewables[0].due > 140) == has_slack
    assert any("extension will be proposed" in note for note in advice.notes) != has_slack
    assert advise(Result(advice.after.project, "feasible", plan.schedule), "none", seed=1).actions == ()
