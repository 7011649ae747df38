"""What-ifs, sweeps and offers on jobs under way, against the reference model."""

import random
from datetime import date

import pytest

from mrcpsp import what_if, with_changes, wording
from mrcpsp.analysis.advice.negotiation import find_offers
from mrcpsp.analysis.whatif.allowed import objection
from mrcpsp.analysis.whatif.decisions import decision_costs, mode_costs
from mrcpsp.analysis.whatif.scenarios import keep_scenario, scenario_plan
from mrcpsp.analysis.whatif.sweeps import run_sweep
from mrcpsp.analysis.whatif.variant import Variant
from mrcpsp.model import Project, ProjectError
from mrcpsp.model.capacity import capacity_steps, units_at
from mrcpsp.model.terms import Term
from mrcpsp.notation.changes import parse_change
from tests import reference
from tests.analysis.plans import QUICK, cold, crane_job, varied_job
from tests.analysis.test_rules import assert_true
from tests.model.test_progress import job
from tests.under_way import yard


@pytest.mark.parametrize("owner", ["crane", "a.b", "me@site.com", "x.capacity@3", "@"])
def test_a_timed_term_keeps_its_key_whatever_the_id(owner):
    project = Project(renewables=[{"id": owner, "capacity": 2}], activities=[])
    for key in (f"{owner}.capacity@12", f"{owner}.capacity@012", f"{owner}.capacity"):
        assert (Term.of(key).key, Term.of(key).owner_id) == (key, owner)
    key, value = parse_change(project, f"{owner}.capacity@12 = 1")
    changed = with_changes(project, {key: value})
    assert capacity_steps(changed, changed.renewables[0]) == [(0, 2), (12, 1)]
    assert (Term.of(key).value(project), Term.of(key).value(changed)) == (2, 1)
    assert with_changes(changed, {key: None}) == project


def test_a_timed_capacity_holds_until_the_next_change_and_replaces_one_of_its_day():
    changes = {"crew.capacity@2027-03-08": 5, "crew.capacity@2027-03-27": 7}  # a Saturday
    project = with_changes(yard(), changes)
    assert capacity_steps(project, project.renewables[0]) == [(0, 6), (5, 5), (12, 4), (20, 7)]
    assert wording.changes_text(yard(), changes).startswith("Crew: capacity from Mon 8 Mar 2027 6 → 5")


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"crane.due@3": 1}, "only a capacity"),
        ({"overhead@3": 1}, "only a capacity"),
        ({"crane.capacity@April": 1}, "the time after the @: must be a date"),
        ({"crane.capacity@": 1}, "the time after the @"),
        ({"crane.capacity@-2": 1}, "is negative"),
        ({"crane.capacity@2027-04-05": 1}, "no calendar"),
        ({"crane.capacity@3": -1}, "is negative"),
        ({"crane.capacity@3": 1, "crane.capacity@03": 2}, "at the same time"),
    ],
)
def test_a_bad_timed_term_is_refused(changes, cause):
    with pytest.raises(ProjectError, match=cause):
        with_changes(crane_job(), changes)


def test_a_scenario_with_a_timed_term_is_kept_in_format_2():
    comparison = what_if(cold(crane_job()), {"crane.capacity@2": 2}, workers=1)
    data = keep_scenario(crane_job(), "Two", comparison.changes, comparison.after).to_dict()
    assert data["format"] == 2 and comparison.saving.found > 0
    assert scenario_plan(Project.from_dict(data), "Two").total_cost == comparison.after.total_cost


def axes_of(project, rng):
    now, resource = project.status_period, rng.choice(project.renewables).id
    activity, times = rng.choice(project.activities).id, range(max(0, now - 1), now + 11, 2)
    axes = {"deadline": times, f"{activity}.deadline": times, f"{activity}.pinned_start": times}
    axes |= {f"{material.id}.budget": range(0, 12, 2) for material in project.nonrenewables[:1]}
    supply = {f"{resource}.capacity": (1, 3, 5), f"{resource}.capacity@{now + 2}": (0, 2, 5)}
    return axes, supply | {f"{resource}.release": (0, now, now + 3), f"{resource}.penalty": (0, 3, 9)}


@pytest.mark.parametrize("seed", range(12))
def test_sweeps_agree_with_the_reference_model_while_decisions_lapse(seed):
    project, rng = varied_job(seed), random.Random(seed)
    points = run_sweep(project, dict(rng.choice(list(axes.items())) for axes in axes_of(project, rng)), QUICK)
    for point in points:
        assert point.is_proven or point.note
        if not objection(project, point.swept):
            assert_true(project, point)


def test_a_stricter_deadline_that_lapses_costs_less_and_says_so():
    project = job(b={"modes": [{"duration": 4}, {"duration": 2, "cost": 7}]}, deadline=10)
    points = run_sweep(project, {"deadline": [12, 10, 9]}, QUICK)
    assert [(point.total_cost, "lapses" in point.note) for point in points] == [(40, False), (47, False), (40, True)]
    comparison = what_if(cold(project), {"deadline": 9}, workers=1)
    assert (comparison.saving.found, comparison.lapsed) == (7, [Term(None, "deadline")])
    assert comparison.lapse_note.startswith("The deadline of the project lapses")


def test_more_capacity_can_bring_a_lapsed_deadline_back():
    fast = {"duration": 1, "cost": 30, "demands": {"crane": 1}}
    project = job(crane={"penalty": 0}, c={"deadline": 6, "modes": [fast, fast | {"duration": 3, "cost": 0}]})
    comparison = what_if(cold(project), {"crane.capacity": 2}, workers=1)
    assert (comparison.saving.found, comparison.revived) == (-30, [Term("C", "deadline")])
    assert comparison.saving.is_exact and "must now be kept" in comparison.lapse_note


def test_nothing_is_inferred_where_paused_work_takes_more_of_more():
    paused = {"modes": [{"duration": 3, "demands": {"crane": 3}}], "progress": {"start": 0, "remaining": 2}}
    project = job(c=paused | {"progress": paused["progress"] | {"paused": True}})
    assert Variant(project, {}).allows_more_than(Variant(project, {"crane.capacity@30": 2}))


def best_over(project, term, periods):
    costs = (reference.optimum(with_changes(project, {term.key: term.time(project, at)})) for at in periods)
    return min(cost for cost in costs if cost is not None)


def assert_not_in_the_past(project, changes):
    for key, value in changes.items():
        term = Term.of(key)
        if term.is_time or term.since:
            assert (value if term.is_time else term.first_time(project)) >= project.start_time(project.status_date)
        if term.field == "release":
            assert project.start_period(term.value(project)) >= project.status_period


OFFER_SEEDS = 24


def test_offers_agree_with_the_reference_model_and_keep_out_of_the_past():
    kinds = set()
    for project in (varied_job(seed) for seed in range(OFFER_SEEDS)):
        if project.status_date is None or not (before := cold(project)).schedule:
            continue
        for offer in find_offers(before, QUICK):
            kinds.add(offer.kind)
            changes, now = offer.outcome.changes, project.status_period
            assert_not_in_the_past(project, changes)
            optimum = reference.optimum(with_changes(project, changes))
            assert before.total_cost - optimum == offer.net_saving or offer.kind == "shorter"
            assert optimum <= before.total_cost - offer.net_saving
            if offer.kind == "earlier_release" and offer.is_best and offer.net_saving > 0:
                term = Term(offer.resource, "release")
                assert optimum == best_over(project, term, range(now, term.period(project, term.value(project))))
            if offer.kind == "later_due" and offer.is_best and offer.net_saving > 0:
                term = Term(offer.resource, "due")
                first = max(now + 1, term.period(project, term.value(project)) + 1)
                assert optimum <= best_over(project, term, range(first, first + 8, 2))
    assert kinds >= {"later_due", "extra_unit", "shorter"}


def offers_on(project):
    return {offer.kind: offer for offer in find_offers(cold(project), QUICK)}


def test_a_rental_can_be_extended_until_it_is_overdue():
    offer = offers_on(job(crane={"due": 5, "rent": 4}))["later_due"]
    assert (offer.outcome.changes, offer.net_saving, offer.waived) == ({"crane.due": 10}, 5 * 6, 0)
    assert offers_on(job(crane={"due": 4, "rent": 4})) == {}


def test_a_rental_that_is_done_with_goes_back_on_the_status_date():
    done = {"progress": {"start": "2027-03-02", "finish": "2027-03-03"}}
    terms = {"calendar": {"start": "2027-03-01"}, "crane": {"due": 20, "rent": 4}, "c": {"modes": [{"duration": 2}]}}
    (offer,) = offers_on(job(a=done, **terms)).values()
    assert (offer.outcome.changes, offer.net_saving) == ({"crane.due": date(2027, 3, 8)}, 14 * 4)


def test_an_earlier_release_stops_at_the_status_date():
    project = job(a={"modes": [{"duration": 4}]}, crane={"release": 9, "due": 9, "rent": 1}, overhead=1)
    assert offers_on(project)["earlier_release"].outcome.changes["crane.release"] >= 5
    free = job(a={"modes": [{"duration": 4}]}, crane={"release": 9, "due": 1})
    assert offers_on(free)["earlier_release"].outcome.changes == {"crane.release": 5}


def test_one_more_unit_comes_from_the_status_date_and_pays_for_those_days():
    project = job(crane={"due": 10, "rent": 12, "capacity_changes": [{"from": 8, "capacity": 2}]})
    offer = offers_on(project)["extra_unit"]
    changed = with_changes(project, offer.outcome.changes)
    assert [units_at(capacity_steps(changed, changed.renewables[0]), at) for at in (4, 5, 8, 99)] == [1, 2, 3, 3]
    assert offer.extra_rent == 5 * 10  # 120 was paid for 12 periods of one unit


def test_neither_a_lapsed_decision_nor_the_mode_of_started_work_is_priced():
    two_ways = {"modes": [{"duration": 4}, {"duration": 2}], "progress": {"start": 1, "remaining": 3, "mode": "1"}}
    plan = cold(job(a=two_ways | {"pinned_start": 0}, b={"deadline": 4}, c={"not_before": 9}))
    assert [outcome.changes for outcome in decision_costs(plan, QUICK)] == [{"C.not_before": None}]
    assert mode_costs(plan, "A", QUICK) == []
