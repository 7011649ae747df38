"""Sweeps and offers under hire terms, penalties by the week, part days and calendars, against cold solves."""

import random
from datetime import date, timedelta

import pytest

from mrcpsp import load
from mrcpsp.analysis.advice.negotiation import find_offers
from mrcpsp.analysis.explain.explanations import explain
from mrcpsp.analysis.whatif.allowed import objection
from mrcpsp.analysis.whatif.sweeps import run_sweep, sweep_values
from mrcpsp.model import Moment, Project, ProjectError, Rental
from mrcpsp.model.changes import with_changes
from mrcpsp.notation.changes import parse_change
from tests.analysis.plans import CASES, QUICK, cold, varied_site
from tests.random_projects import START


def optimum(project, changes):
    try:
        return cold(with_changes(project, changes)).total_cost
    except ProjectError:
        return None


@pytest.mark.parametrize("seed", range(6))
def test_every_point_of_a_sweep_equals_a_cold_solve(seed):
    project, rng = varied_site(seed, size=4), random.Random(seed)
    key = max(project.renewables, key=lambda resource: resource.penalty).id
    days = [START + timedelta(days=count) for count in sorted(rng.sample(range(16), 7))]
    dues = [Moment.on(day, 1) if project.periods_per_day > 1 and rng.random() < 0.4 else day for day in days]
    second = rng.choice([{f"{key}.penalty": [2, 9]}, {f"{key}.capacity": [3, 4]}, {f"{key}.release": days[:2]}])
    for point in run_sweep(project, {f"{key}.due": dues} | second, QUICK):
        assert point.total_cost == (None if objection(project, point.swept) else optimum(project, point.changes))
        assert point.is_proven or point.note


@pytest.mark.parametrize("seed", range(6))
def test_each_offer_equals_a_cold_solve_and_no_other_day_is_better(seed):
    project = varied_site(seed, size=4)
    if not (before := cold(project)).schedule:
        return
    for offer in find_offers(before, QUICK):
        changes, resource = offer.outcome.changes, project.renewable_by_id[offer.resource]
        saved = before.total_cost - optimum(project, changes)
        assert saved == offer.net_saving or (offer.kind == "shorter" and saved > offer.net_saving >= 0)
        if offer.kind in ("later_due", "earlier_release") and Rental(project, resource).is_priced_by_length:
            assert offer.is_best
            today, (key,) = project.first_day(project.status_period), changes
            if offer.kind == "later_due":
                days = [max(today, project.last_day(resource.due)) + timedelta(days=count) for count in range(1, 12)]
            else:
                days = [today + timedelta(days=n) for n in range(1, (project.first_day(resource.release) - today).days)]
            costs = [cost for day in days if (cost := optimum(project, {key: day})) is not None]
            assert all(before.total_cost - cost <= max(0, saved) for cost in costs)


def hired(duration, per_day=1, lift=(), **terms):
    quote = {"rates": [{"days": 1, "price": 900}, {"days": 5, "price": 2800}], "delivery": 500}
    crane = {"id": "crane", "name": "Crane", "due": "2027-03-05", "penalty": 2000, "hire": quote} | terms
    activity = {"id": "Lift", "modes": [{"duration": duration, "demands": {"crane": 1}}], **dict(lift)}
    return Project(calendar={"start": START, "periods_per_day": per_day}, renewables=[crane], activities=[activity])


def paying(project):
    offers = find_offers(cold(project), QUICK)
    return [(offer.amount, offer.outcome.changes, offer.net_saving) for offer in offers if offer.net_saving > 0]


def test_an_extension_runs_to_the_last_day_that_its_price_covers():
    project = hired(9)
    assert paying(project) == [(5, {"crane.due": date(2027, 3, 12)}, 4 * 2000 - 2800)]
    assert explain(cold(project), resource="crane")[0].endswith("Its rent is 1 week + delivery = 3,300.")


def test_a_hire_is_shortened_only_where_its_price_falls():
    assert [offer for offer in find_offers(cold(hired(4)), QUICK) if offer.kind == "shorter"] == []
    assert paying(hired(4, due="2027-03-12")) == [(5, {"crane.due": date(2027, 3, 5)}, 2800)]


def test_an_offer_in_an_hourly_project_names_a_whole_day():
    assert paying(hired(43, per_day=8, hire=None, rent=500)) == [(1, {"crane.due": date(2027, 3, 8)}, 1500)]


def test_a_spare_unit_and_a_window_that_comes_too_early_are_offered():
    assert paying(hired(5, capacity=2)) == [(1, {"crane.capacity": 1}, 3300)]
    best = paying(hired(5, lift={"not_before": "2027-03-04"}))[0]
    assert best == (3, {"crane.release": date(2027, 3, 4), "crane.due": date(2027, 3, 10)}, 6000)


def test_a_started_week_of_penalty_is_worth_one_more_day():
    project = load(CASES / "weekly-hire.json")
    project = project.replace(renewables=[project.renewables[0].replace(penalty=500, penalty_days=5)])
    assert cold(project).total_cost == 300
    assert paying(project) == [(1, {"mixer.due": date(2027, 3, 8)}, 300)]


def test_a_window_is_not_moved_where_that_saves_nothing():
    assert paying(load(CASES / "idle-hire.json")) == [(1, {"crane.due": 11}, 100)]


def test_a_hire_has_no_rent_to_change():
    with pytest.raises(ProjectError, match="its hire terms set its rent"):
        with_changes(hired(5), {"crane.rent": 100})


def test_times_are_typed_to_the_hour_and_swept_by_the_working_day():
    project = hired(5, per_day=8)
    noon = Moment.on(date(2027, 3, 5), 4)
    for text in ("2027-03-05+4", "2027-03-05 +4h", "2027-03-05+0.5d"):
        assert parse_change(project, f"crane.due={text}") == ("crane.due", noon)
    assert parse_change(project, "crane.capacity@2027-03-05+4h=2") == ("crane.capacity@2027-03-05+4", 2)
    with pytest.raises(ProjectError, match="part of its working day"):
        parse_change(project, "crane.due=2027-03-05+9h")
    days = [date(2027, 3, day) for day in (5, 8, 9)]
    assert sweep_values(project, "crane.due", days[0], days[-1]) == days
    assert sweep_values(project, "crane.due", noon, days[-1])[:2] == [noon, Moment.on(days[1], 4)]
    assert sweep_values(project, "crane.due", 40, 56) == [40, 48, 56]
