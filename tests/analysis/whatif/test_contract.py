"""What one solve proves about another must hold beside bonuses, caps and modes that need notice."""

import random
from datetime import date
from decimal import Decimal

import pytest

from mrcpsp import negotiate, solve, sweep, what_if, with_changes, wording
from mrcpsp.analysis.whatif.decisions import decision_costs, mode_costs
from mrcpsp.analysis.whatif.explorer import Explorer
from mrcpsp.analysis.whatif.scenarios import keep_scenario, scenario_plan
from mrcpsp.model import Project, ProjectError, Result
from mrcpsp.model.terms import Term
from mrcpsp.notation.changes import parse_change
from mrcpsp.solvers import Settings
from tests.analysis.plans import cold, contract_job
from tests.random_contracts import contract_project

ONE = Settings(workers=1)


def axes_of(project, rng):
    key = rng.choice(list(project.contract))
    due, chooser = Term(key, "damages_due"), max(project.activities, key=lambda row: len(row.modes))
    axes = [
        {due.key: [*(due.days_on(project, due.value(project), days) for days in (1, 2, 5)), due.value(project), None]},
        {Term(key, "damages").key: [0, 1, 2, 5, 20]},
        {f"{chooser.id}.pinned_mode": [None, *(mode.name for mode in chooser.modes)]},
        {"overhead": [0, 1, 4]},
    ]
    return [axes[0], axes[1], axes[0] | rng.choice(axes[1:]), axes[2] | {Term(key, "damages").key: [1, 9]}]


def assert_true_of(project, outcome):
    fresh = cold(with_changes(project, outcome.changes))
    assert (outcome.status, outcome.total_cost) == (fresh.status, fresh.total_cost), outcome.changes


@pytest.mark.parametrize("seed", range(24))
def test_sweeps_agree_with_cold_solves(seed):
    project, checked = contract_project(seed), 0
    for axes in axes_of(project, random.Random(seed)):
        for point in sweep(project, axes, workers=1):
            if point.is_proven and (point.schedule or not point.note):  # and so not refused
                assert_true_of(project, point)
                checked += 1
    assert checked >= 4


@pytest.mark.parametrize("seed", range(24))
def test_the_bounds_of_unsolved_variants_are_true(seed):
    project = contract_project(seed)
    explorer = Explorer(project, ONE, before := cold(project))
    for axes in axes_of(project, random.Random(seed))[:2]:
        for key, values in axes.items():
            for value in values:
                point = explorer.add({key: value})
                if (fresh := cold(point.project)).schedule:
                    saving = explorer.saving(point)
                    assert point.lower_bound <= fresh.total_cost <= point.total
                    assert saving.least <= before.total_cost - fresh.total_cost <= saving.most
                else:
                    assert point.plan is None


@pytest.mark.parametrize("seed", range(24))
def test_modes_decisions_and_offers_agree_with_cold_solves(seed):
    before = next(plan for step in range(0, 999, 24) if (plan := cold(contract_project(seed + step))).schedule)
    project = before.project
    outcomes = [one for row in project.activities for one in mode_costs(before, row.id, ONE)]
    outcomes += [offer.outcome for offer in negotiate(before, workers=1) if offer.outcome.is_proven]
    for outcome in outcomes + decision_costs(before, ONE):
        assert_true_of(project, outcome)


def test_a_plan_that_costs_nothing_is_not_proven_where_a_bonus_can_be_won():
    work = {"id": "a", "modes": [{"name": "slow", "duration": 5}, {"name": "fast", "duration": 2, "cost": 10}]}
    project = Project(activities=[work], damages={"due": 5, "bonus": 7})
    slow = Result(project, "feasible", solve(with_changes(project, {"a.pinned_mode": "slow"})).schedule)
    assert slow.total_cost == 0
    assert Explorer(project, ONE, slow).base.status == "feasible"
    assert [point.total_cost for point in sweep(project, {"damages_due": [4, 5, 6]})] == [-4, -11, -18]


def test_an_extension_of_time_is_worth_its_damages():
    project = contract_job()
    changes = dict([parse_change(project, "roof.damages_due=2027-03-12"), parse_change(project, "damages=50")])
    assert what_if(solve(project), changes).saving.found == 2 * 500 + 4 * 50
    assert wording.changes_text(project, changes) == (
        "Roof: contract date Wed 10 Mar 2027 → Fri 12 Mar 2027; Project: damages €100 → €50"
    )


def test_a_contract_date_that_has_passed_may_be_extended_but_not_repriced_or_brought_forward():
    before = solve(contract_job(status_date=date(2027, 3, 15)))
    assert what_if(before, {"roof.damages_due": date(2027, 3, 11)}).saving.found == 500
    for changes, cause in (
        ({"roof.damages_due": date(2027, 3, 9)}, "is before the status date"),
        ({"paint.damages_due": date(2027, 3, 9)}, "is before the status date"),
        ({"roof.damages": 1}, "would also change the damages so far"),
        ({"damages": 1}, "would also change the damages so far"),  # for the weekend
    ):
        with pytest.raises(ProjectError, match=cause):
            what_if(before, changes)
    on_the_day = solve(contract_job(status_date=date(2027, 3, 10)))
    assert what_if(on_the_day, {"roof.damages": Decimal(400)}).saving.found > 0


def test_a_pin_that_spares_a_mode_its_notice_saves_money_and_says_why():
    project = with_changes(contract_job(status_date=date(2027, 3, 1)), {"roof.damages": 5000})
    tried = what_if(solve(project), {"walls.pinned_mode": "precast"})
    assert tried.saving.is_exact and tried.saving.found == 10_400 - 2000
    assert tried.ordered_note == (
        'This takes the mode "precast" of Walls as already ordered: '
        "with a notice of 5 working days it could not start before Mon 8 Mar 2027."
    )


def test_a_scenario_keeps_an_extension_and_a_total_below_zero():
    project = contract_job(damages={"due": "2027-03-19", "bonus": 100})
    tried = what_if(solve(project), {"roof.damages_due": date(2027, 3, 12)})
    kept = Project.from_dict(keep_scenario(project, "Claim", tried.changes, tried.after).to_dict())
    plan = scenario_plan(kept, "Claim")
    assert (plan.status, plan.total_cost) == ("optimal", -300)
