"""All that follows from a plan, on random projects whose rentals come more than once or are shared."""

import json
from dataclasses import replace

import pytest

from mrcpsp import explain, simulate, with_changes
from mrcpsp.analysis.explain.breaks import breaks_of
from mrcpsp.analysis.explain.conflict_causes import causes_in
from mrcpsp.analysis.explain.conflicts import search_conflict
from mrcpsp.analysis.explain.differences import what_changed
from mrcpsp.analysis.playout.activity_list import activity_list_of, baseline_list, carry_on
from mrcpsp.analysis.playout.timetable import critical_chain
from mrcpsp.analysis.progress.baseline import baseline_of, finish_against_baseline
from mrcpsp.analysis.whatif.allowed import objection
from mrcpsp.analysis.whatif.decisions import decision_costs, mode_costs
from mrcpsp.model import Result, violations
from mrcpsp.model.parts import ANY_NUMBER
from mrcpsp.report.risk import risk_blocks
from mrcpsp.wording import chances, number
from tests import reference
from tests.analysis.plans import QUICK, cold
from tests.analysis.test_rules import assert_true
from tests.analysis.visiting import two_visit_plan, visiting_plan
from tests.reference import Reference

SEEDS = range(15)


@pytest.mark.parametrize("seed", SEEDS)
def test_carrying_on_and_the_baseline_are_priced_as_the_reference_model_does(seed):
    plan = visiting_plan(seed, 4)
    project = plan.project
    assert Reference(project).cost_of(carry_on(project, activity_list_of(plan.schedule))) == plan.total_cost
    based = replace(plan, project=project.replace(baseline=baseline_of(plan)))
    assert finish_against_baseline(based) == 0 and sum(based.project.baseline.costs.values()) == plan.total_cost
    assert not violations(project, carry_on(project, baseline_list(based.project))) or project.status_date is not None


@pytest.mark.parametrize("seed", SEEDS)
def test_decisions_modes_and_conflicts_agree_with_the_reference_model(seed):
    best = cold(visiting_plan(seed, 4).project)
    project = best.project
    for outcome in (*decision_costs(best, QUICK), *mode_costs(best, project.activities[0].id, QUICK)):
        assert_true(project, outcome)
    assert causes_in(project) == []
    rushed = project.replace(deadline=project.finish_time(max(1, best.finish // 2)))
    is_impossible = reference.optimum(rushed) is None
    assert (search_conflict(rushed, QUICK) is not None) == is_impossible and (is_impossible or not causes_in(rushed))


@pytest.mark.parametrize("seed", SEEDS)
def test_each_best_due_date_is_allowed_and_nothing_said_names_the_room_on_a_shared_rental(seed):
    plan = visiting_plan(seed, 4)
    project, risk = plan.project, simulate(plan, 40)
    for row, terms in risk.rentals_in_use:
        changes = {terms.term.key: row.best_due}
        assert not objection(project, changes)
        safer = Result(with_changes(project, changes), "feasible", plan.schedule)
        assert safer.costs.rent - plan.costs.rent == terms.best().rent - terms.today.rent
    said = [
        *(explain(plan, activity=key) for key in project.activity_by_id),
        *(explain(plan, resource=key) for key in project.renewable_by_id),
        *(chances.rental_sentence(project, terms) for _, terms in risk.rentals_in_use),
        *(chances.rental_rows(risk), json.dumps(risk.to_dict()), breaks_of(project), critical_chain(plan)),
        what_changed(plan, cold(project)),
    ]
    assert number(ANY_NUMBER)[:13] not in str(said)


def test_the_report_gives_the_chances_visit_by_visit():
    assert "Visit 2 of Crane will be late" in str(next(risk_blocks(two_visit_plan(rent=3))))
