"""What-ifs, sweeps, scenarios and offers, where a rental comes more than once, is shared, or needs notice."""

import random

import pytest

from mrcpsp import Project, ProjectError, simulate, with_changes
from mrcpsp.analysis.advice.negotiation import find_offers
from mrcpsp.analysis.progress.weekly_update import as_planned
from mrcpsp.analysis.whatif.allowed import allowed, objection
from mrcpsp.analysis.whatif.comparison import compare, compare_solved
from mrcpsp.analysis.whatif.scenarios import keep_scenario, scenario_plan
from mrcpsp.analysis.whatif.sweeps import run_sweep, sweep_values
from mrcpsp.model import Rental
from mrcpsp.model.terms import Term
from tests import reference
from tests.analysis.plans import QUICK, cold, planned
from tests.analysis.test_rules import assert_true
from tests.analysis.visiting import VISITS, lift, two_visit_plan, visiting_plan

QUOTE = {"rates": [{"days": 1, "price": 10}], "delivery": 5}
TWO_THEN_ONE = [{"due": 10, "units": 2}, {"release": 60, "due": 64}]


def under_way(status_date, notice=0, **crane):
    return as_planned(
        two_visit_plan(**{"visits": TWO_THEN_ONE, "hire": QUOTE | {"notice": notice}} | crane), status_date
    )


@pytest.mark.parametrize("seed", range(9))
def test_sweeps_and_offers_agree_with_the_reference_model(seed):
    project, rng = visiting_plan(seed, 4).project, random.Random(seed)
    row, before = project.renewables[0], cold(project)
    due = Term(row.id, "due", visit=rng.randint(1, len(row.visits)))
    times = [due.days_on(project, due.value(project), days) for days in (0, 2)]
    units = {f"{row.id}.capacity#{rng.randint(1, 2)}": [0, 1]}
    for values in ({due.key: times}, units, {f"{row.id}.penalty": [0, 1, 2, 9]}, {"overhead": [0, 3, 6]}):
        for point in run_sweep(project, values, QUICK, before):
            if not objection(project, point.swept):
                assert point.is_proven
                assert_true(project, point)
    for offer in find_offers(before, QUICK) if seed % 3 == 0 else ():
        assert not project.renewable_by_id[offer.resource].visits
        assert_true(project, offer.outcome)


@pytest.mark.parametrize(
    "changes",
    [
        {"crane.due#1": 3},
        {"crane.release#2": 55, "crane.due#2": 59},
        {"crane.capacity#2": 0},
        {"crane.visits": [{"due": 57}]},
        {"crane.visits": [{"due": 7}, {"release": 55, "due": 57}]},
        {"crane.visits": None, "crane.due": 20},
        {"crane.penalty": 1, "crane.due#2": 61},
    ],
)
def test_a_change_is_priced_kept_reopened_and_compared(changes):
    before = cold(two_visit_plan(hire=QUOTE).project)
    found = compare(before, allowed(before.project, changes), QUICK)
    assert found.after.total_cost == cold(with_changes(before.project, changes)).total_cost != before.total_cost
    assert found.saving.is_exact and found.saving.found == before.total_cost - found.after.total_cost
    saved = Project.from_dict(keep_scenario(before.project, "Other", changes, found.after).to_dict())
    plan = scenario_plan(saved, "Other")
    assert compare_solved(before, saved.scenarios[0].changes, plan).saving == found.saving


def test_one_visit_in_place_of_plain_terms_is_no_same_project():
    project = Project(renewables=[{"id": "crane", "due": 2, "penalty": 7}], activities=[lift("A", 4)])
    found = compare(cold(project), allowed(project, {"crane.visits": [{"release": 1, "due": 5}]}), QUICK)
    assert found.after.total_cost == reference.optimum(found.after.project) == 0


def test_a_list_of_visits_has_no_range_to_sweep():
    with pytest.raises(ProjectError, match="between two numbers or two dates"):
        sweep_values(two_visit_plan().project, "crane.visits", VISITS, VISITS)


@pytest.mark.parametrize(
    ("status_date", "notice", "changes", "cause"),
    [
        (7, 0, {"crane.due#1": 7, "crane.release#2": 7, "crane.capacity#2": 2, "crane.penalty": 1}, ""),
        (7, 0, {"crane.capacity#2": 0}, ""),
        (7, 0, {"crane.visits": [{"due": 7}, {"due": 64}]}, ""),
        (7, 0, {"crane.due#1": 6}, "before the status date"),
        (7, 0, {"crane.release#1": 1}, "visit 1 has already come"),
        (7, 0, {"crane.capacity#1": 0}, "visit 1 has already come"),
        (7, 0, {"crane.release#2": 6}, "before the status date"),
        (7, 0, {"crane.visits": [{"due": 10}, {"release": 60, "due": 64}]}, "units that came at period 0"),
        (7, 0, {"crane.visits": [{"due": 6}, {"due": 64}]}, "before the status date"),
        (7, 0, {"crane.visits": None}, "would vanish"),
        (20, 0, {"crane.due#2": 70}, ""),
        (20, 0, {"crane.due#1": 30}, "is past"),
        (20, 0, {"crane.penalty": 1}, "is past"),
        (20, 0, {"crane.visits": [{"due": 64, "units": 2}]}, "is past"),
        (7, 2, {"crane.visits": [{"due": 9}, {"due": 10}, {"release": 9, "due": 64}]}, ""),
        (7, 2, {"crane.due#1": 8}, "notice of 2 periods"),
        (7, 2, {"crane.release#2": 8}, "notice of 2 periods"),
        (59, 2, {"crane.capacity#2": 2}, "notice of 2 periods"),
        (59, 2, {"crane.release#2": 61}, ""),  # the firm may agree: only bookings and advice never ask
        (59, 2, {"crane.capacity#2": 0}, ""),
        (9, 2, {"crane.due#1": 12}, ""),
    ],
)
def test_nothing_past_is_rewritten_and_notice_is_kept(status_date, notice, changes, cause):
    said = objection(under_way(status_date, notice), changes)
    assert cause in said if cause else not said


def test_units_on_site_may_be_split_and_go_back_the_evening_before_the_status_date():
    project = under_way(7, visits=None, due=64, capacity=2).replace(calendar={"start": "2027-03-01"})
    visits = [{"due": "2027-03-09"}, {"due": 64}]
    assert not objection(project, {"crane.visits": visits})
    assert "before the status date" in objection(project, {"crane.visits": [{"due": "2027-03-08"}, {"due": 64}]})
    assert not objection(project, {"crane.due": "2027-03-09"}) and objection(project, {"crane.due": "2027-03-08"})
    by_the_day = project.replace(renewables=[project.renewables[0].replace(hire=None, rent=3)])
    assert "whole rent" in objection(by_the_day, {"crane.visits": visits})


@pytest.mark.parametrize(
    ("crane", "cause"),
    [
        ({"hire": QUOTE | {"most_units": 1}}, "at most 1 unit"),
        ({"hire": QUOTE | {"earliest": 3}}, "at the earliest"),
        ({"rent": 3}, "have no price"),
    ],
)
def test_visits_keep_to_their_price(crane, cause):
    project = two_visit_plan(**crane).project
    assert cause in objection(project, {"crane.capacity#2": 2, "crane.release#2": 2})
    assert not objection(project, {"crane.release#2": 5})


@pytest.mark.parametrize("release", [0, 4, 12])
def test_no_offer_or_best_due_date_is_sooner_than_the_notice_allows(release):
    crane = {"id": "crane", "release": release, "due": 30, "capacity": 2, "penalty": 50, "hire": QUOTE | {"notice": 6}}
    work = [lift("A", 2, not_before=5)]
    project = Project(renewables=[crane], activities=work, overhead=40, status_date=2)
    before, first = cold(project), Rental(project, project.renewables[0]).first_change
    offers = find_offers(before, QUICK)
    assert first == 8 and any(offer.net_saving > 0 for offer in offers)
    for term, value in ((Term.of(key), value) for offer in offers for key, value in offer.outcome.changes.items()):
        assert (term.first_time(project) if term.since else value if term.is_time else release) >= first
        assert term.field != "release" or release >= first
    assert simulate(before, 50).resources[0].best_due >= first


def test_no_unit_more_or_fewer_is_offered_of_a_shared_rental():
    scaffold = {"id": "crane", "shared": True, "capacity": 2, "due": 9, "rent": 2}
    before = planned(Project(renewables=[scaffold], activities=[lift("A", 4), lift("B", 4)]), {"A": 0, "B": 0})
    assert {offer.kind for offer in find_offers(before, QUICK)} == {"shorter", "later_due"}


def test_no_advice_changes_a_due_date_that_falls_within_the_notice():
    crane = {"id": "crane", "due": 5, "penalty": 50, "hire": QUOTE | {"notice": 6}}
    before = cold(Project(renewables=[crane], activities=[lift("A", 12)], status_date=2))
    assert not any("crane.due" in offer.outcome.changes for offer in find_offers(before, QUICK))
    assert simulate(before, 50).resources[0].best_due == 5


@pytest.mark.parametrize("seed", range(9))
def test_no_list_of_visits_that_is_allowed_changes_what_was_on_hire_so_far(seed):
    rng = random.Random(seed)

    def visits():
        releases = sorted(rng.choices([0, 0, 2, 4, 6], k=rng.randint(1, 3)))
        return [{"release": at, "due": at + rng.choice([2, 4, 6]), "units": rng.randint(1, 2)} for at in releases]

    def so_far(project):
        """Each unit that has come, with its days up to the status date."""
        come = (row for row in project.renewables[0].each_visit if row.release < 3)
        return sorted((row.release, min(row.due, 3)) for row in come for _ in range(int(row.capacity)))

    crane = {"id": "crane", "visits": visits(), "hire": QUOTE}
    project = Project(renewables=[crane], activities=[lift("A", 2)], status_date=3)
    for changes in ({"crane.visits": visits()} for _ in range(60)):
        assert bool(objection(project, changes)) == (so_far(with_changes(project, changes)) != so_far(project))
