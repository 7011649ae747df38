"""What holds of any advice, on random plans that use every kind of field."""

import random

import pytest

import mrcpsp
from mrcpsp.analysis.advice.actions import turned_down, with_actions
from mrcpsp.analysis.advice.leeway import FIRM_DAYS
from mrcpsp.analysis.whatif.allowed import objection
from mrcpsp.model import Rental, Result, by_activity
from mrcpsp.model.costs import cost_to_date
from mrcpsp.model.rentals.visits import most_booked
from mrcpsp.wording.actions import details_text
from tests.analysis.risk.plans import NO_SPREAD, placed, random_plan
from tests.random_contracts import with_contract
from tests.random_visits import visiting_project


def any_plan(seed):
    """Some quotes get notice or a limit, some hires are signed, and some have no dates yet."""
    rng = random.Random(seed)
    if seed % 2:
        plan = random_plan(seed // 2)
    else:
        plan = next(filter(None, (placed(visiting_project(seed * 50 + attempt, 5), rng) for attempt in range(50))))
    if seed % 5 == 0 and (with_terms := placed(with_contract(plan.project, seed), rng)):
        plan = with_terms
    rows = []
    for row in plan.project.renewables:
        if row.hire:
            most = rng.choice([None, None, most_booked(Rental(plan.project, row))])
            row = row.replace(hire=row.hire.replace(notice=rng.choice([0, 0, 2]), most_units=most))
            row = row.replace(due=None) if rng.random() < 0.2 else row.replace(signed=rng.random() < 0.15)
        rows.append(row)
    spread = {"uncertainty": NO_SPREAD} if seed % 7 == 0 else {}
    project = plan.project.replace(renewables=rows, **spread)
    return Result(project, "feasible", plan.schedule)


def advice_on(plan, moves):
    return mrcpsp.advise(plan, moves, 1.5, 3, repeatable=True)


@pytest.mark.parametrize("case", [94, 118, 194, 208, 259, 415, 523])
def test_visits_that_must_not_merge_or_be_empty_and_plant_at_work_with_no_dates(case):
    test_each_action_stands_alone_and_is_worth_what_it_says(case)


@pytest.mark.parametrize("seed", range(36))
def test_each_action_stands_alone_and_is_worth_what_it_says(seed):
    plan, moves = any_plan(seed), ("none", "float", "free")[seed // 2 % 3]
    advice, project = advice_on(plan, moves), plan.project

    def mean(result):
        return mrcpsp.simulate(result, 10_000, 3).total_cost.mean

    assert advice.outlook_after.total_cost.mean == pytest.approx(mean(advice.after))
    assert [action.by for action in advice.actions] == sorted(action.by for action in advice.actions)
    trouble = 0.001 * (advice.outlook_before.total_cost.mean - float(cost_to_date(project)))
    for action in advice.actions:
        assert action.sentence and len(details_text(action)) in (0, len(action.hires)) and action.to_dict()
        assert action.alone.schedule and (action.resource is None) != (action.activity is None)
        if not action.is_needed:
            without = with_actions(plan, [other for other in advice.actions if other is not action])
            # A pin lets a run start its mode within its notice, which the worth leaves out.
            has_notice = any(mode.notice for row in project.activities for mode in row.modes)
            assert has_notice or action.worth == pytest.approx(mean(without) - mean(advice.after))
            assert action.worth > max(action.error, trouble * 0.99)
            assert not objection(project, action.changes)
    keeps_its_promises(plan, advice.after, moves)


def in_order(project, visit):
    return project.start_rank(visit.release), visit.capacity, project.finish_rank(visit.due)


def keeps_its_promises(plan, after, moves):
    project, old, new = plan.project, by_activity(plan.schedule), by_activity(after.schedule)
    assert after.project.lapsed <= project.lapsed
    has_waited = any(row.hire and not row.has_due for row in project.renewables)  # for a firm that cannot come sooner
    assert moves != "none" or old == new
    if moves == "float" and not has_waited:
        assert after.finish <= plan.finish
        firm = FIRM_DAYS * project.periods_per_day if project.status_date is not None else 0
        for key, slot in old.items():
            is_near = project.working_between(project.status_period, slot.open_start) < firm
            assert new[key].open_start <= slot.open_start or not (is_near or slot.start == slot.finish)
    for was, now in zip(project.renewables, after.project.renewables, strict=True):
        rental = Rental(project, was)
        if was.hire and was.hire.most_units is not None:
            assert most_booked(Rental(project, now)) <= was.hire.most_units
        if was.signed and was.has_due:
            sides = (sorted(row.each_visit, key=lambda visit: in_order(project, visit)) for row in (was, now))
            for one, other in zip(*sides, strict=True):
                assert (one.release, one.capacity) == (other.release, other.capacity)
                assert project.finish_rank(one.due) <= project.finish_rank(other.due)
        came = {visit.arrives for visit in rental.visits}
        for visit in Rental(project, now).visits if was.has_due and now.has_due else ():
            assert visit.arrives in came or visit.arrives >= rental.first_release


@pytest.mark.parametrize("seed", range(12))
def test_what_is_turned_down_is_not_proposed_again(seed):
    plan, refused = any_plan(seed), set()
    for _ in range(3):
        actions = advice_on(plan, "free").actions
        steps = {(step.resource, step.kind) for action in actions for step in action.hires}
        shifts = (shift for action in actions for shift in action.work)
        steps |= {
            (shift.old.activity, "switch" if shift.is_switch else "reschedule")
            for shift in shifts
            if shift.old != shift.new
        }
        assert not steps & refused
        if actions:
            refused |= {(row.id, row.kind) for row in actions[0].refusals}
            plan = Result(turned_down(plan.project, actions[0]), "feasible", plan.schedule)


@pytest.mark.parametrize("seed", range(12))
def test_once_it_is_taken_it_has_nothing_to_add(seed):
    after = mrcpsp.advise(any_plan(seed), "free", 6, repeatable=True).after
    assert [row.sentence for row in mrcpsp.advise(after, "free", 6, seed=1, repeatable=True).actions] == []
