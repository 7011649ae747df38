import random
from datetime import date

import pytest

from mrcpsp import load
from mrcpsp.analysis.advice import date_search
from mrcpsp.analysis.advice.negotiation import find_offers, negotiate
from mrcpsp.analysis.whatif.decisions import decision_costs, decisions_of, mode_costs
from mrcpsp.model import Project, costs_of, violations
from mrcpsp.model.changes import with_changes
from mrcpsp.model.terms import Term
from tests.analysis.plans import CASES, QUICK, cold, crane_job, varied
from tests.random_projects import random_project


def asked(project):
    offers = negotiate(cold(project), method="cpsat")
    return [(offer.amount, offer.outcome.changes, offer.net_saving, offer.extra_rent) for offer in offers]


def test_offers_are_ranked_net_of_rent():
    assert asked(crane_job()) == [
        (3, {"crane.due": 8}, 33, 12),
        (1, {"crane.capacity": 2, "crane.rent": 8}, 29, 16),
        (1, {"crane.release": 0}, 16, 4),
    ]


def test_a_free_extension_is_no_longer_than_it_needs_to_be():
    project = with_changes(crane_job(rent=0), {"B.pinned_mode": "2"})
    assert (1, {"crane.due": 6}, 20, 0) in asked(project)


def test_an_idle_rental_can_be_shortened():
    project = with_changes(crane_job(due=12), {"A.not_before": 2, "B.not_before": 2})
    assert asked(project)[0] == (4, {"crane.release": 2, "crane.due": 9}, 16, -16)


def test_a_weekend_is_paid_for_when_rent_runs_by_the_calendar():
    project = with_changes(crane_job().replace(calendar={"start": "2027-03-01"}), {"B.pinned_mode": "2"})
    project = project.replace(renewables=[project.renewables[0].replace(charged="calendar")])
    assert (3, {"crane.due": date(2027, 3, 8)}, 48, 12) in asked(project)


@pytest.mark.parametrize("seed", range(14))
def test_each_offer_equals_a_cold_solve_and_no_other_date_is_better(seed):
    project = varied(seed)
    before = cold(project)
    if before.schedule is None:
        return
    for offer in find_offers(before, QUICK):
        changed = with_changes(project, offer.outcome.changes)
        assert offer.outcome.saving.is_exact
        assert offer.net_saving == before.total_cost - cold(changed).total_cost
        if offer.kind == "shorter":
            assert not violations(changed, before.schedule)
            assert costs_of(changed, before.schedule).tardiness == before.costs.tardiness
        elif offer.kind in ("later_due", "earlier_release"):
            term = Term.of(next(iter(offer.outcome.changes)))
            now = term.period(project, term.value(project))
            for period in range(now + 1, now + 8) if offer.kind == "later_due" else range(now):
                other = cold(with_changes(project, {term.key: term.time(project, period)}))
                assert before.total_cost - other.total_cost <= max(0, offer.net_saving)


@pytest.mark.parametrize("seed", [seed for seed in range(40) if seed % 4 >= 2])
def test_decisions_and_other_modes_cost_what_a_cold_solve_says(seed):
    project = varied(seed)
    before = cold(project)
    if before.schedule is None:
        return
    activity = max(project.activities, key=lambda activity: len(activity.modes))
    decisions, modes = decision_costs(before, QUICK), mode_costs(before, activity.id, QUICK)
    assert {key for outcome in decisions for key in outcome.changes} == {term.key for term in decisions_of(project)}
    assert len(modes) == len(activity.modes) - 1
    for outcome in decisions + modes:
        truth = cold(with_changes(project, outcome.changes))
        assert (outcome.status, outcome.total_cost) == (truth.status, truth.total_cost)
        assert outcome.saving is None or outcome.saving.found == before.total_cost - truth.total_cost


def test_a_rental_that_is_first_needed_after_its_due_date_is_not_offered_for_cancelling():
    crane = {"id": "crane", "due": 3, "penalty": 12, "rent": 5}
    lift = {"id": "lift", "not_before": 6, "modes": [{"duration": 2, "demands": {"crane": 1}}]}
    offers = negotiate(cold(Project(renewables=[crane], activities=[lift])))
    assert [offer.kind for offer in offers if offer.net_saving > 0] == ["moved_window", "later_due"]


def earlier_release(project, settings=QUICK):
    return next(offer for offer in find_offers(cold(project), settings) if offer.kind == "earlier_release")


def test_the_best_earlier_release_is_found_among_many_dates():
    project = load(CASES / "earlier-release.json")
    offer = earlier_release(project)
    assert (project.start_period(offer.outcome.changes["R0.release"]), offer.net_saving) == (14, 171)
    assert offer.is_best


def test_a_search_that_is_cut_short_says_that_another_date_may_be_better(monkeypatch):
    monkeypatch.setattr(date_search, "MAX_UNPROVEN_SOLVES", 0)
    project = load(CASES / "earlier-release.json")
    assert not earlier_release(project).is_best


@pytest.mark.parametrize("seed", range(10))
def test_no_release_is_better_than_the_one_offered(seed):
    project, rng = random_project(seed, 5, calendar=seed % 2 == 1, budgets=False, max_duration=6), random.Random(seed)
    terms = {"release": 16, "due": rng.randint(16, 22), "penalty": rng.randint(10, 60), "rent": rng.randint(0, 9)}
    project = with_changes(project, {f"R0.{field}": value for field, value in terms.items()})
    project = project.replace(
        renewables=[row if row.id == "R0" else row.replace(due=None) for row in project.renewables]
    )
    costs = [cold(with_changes(project, {"R0.release": period})).total_cost for period in range(17)]
    offer = earlier_release(project)
    assert offer.is_best
    assert max(0, offer.net_saving) == costs[-1] - min(costs)
