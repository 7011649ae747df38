"""No what-if, offer, booking or best due date rewrites the past, or asks for what a quote rules out."""

import json
import random
from collections import Counter
from contextlib import suppress
from datetime import date
from decimal import Decimal

import pytest
from click.testing import CliRunner

from mrcpsp import ProjectError, book, load, negotiate, simulate, sweep, what_if, with_changes
from mrcpsp.analysis.advice.advising import advise
from mrcpsp.analysis.progress.agreed import agreed
from mrcpsp.analysis.whatif.allowed import allowed, as_asked
from mrcpsp.analysis.whatif.sweeps import run_sweep
from mrcpsp.cli import main
from mrcpsp.model import Rental, costs_of, mode_cost
from mrcpsp.model.capacity import capacity_steps, units_at
from mrcpsp.model.charged_time import charged_start
from mrcpsp.model.charges import overhead_of
from mrcpsp.model.terms import Term
from mrcpsp.samples import open_sample
from tests.analysis.plans import CASES, QUICK, cold, crane_job, planned
from tests.random_projects import dated, random_project

FAST = {"method": "cpsat", "workers": 1}


def may_job(**changes):
    """On Monday 3 May, the crane went back two days late in March, and the pump comes today."""
    return with_changes(load(CASES / "book-rewrites-past.json"), changes)


@pytest.mark.parametrize("named", [None, ["crane", "pump"]])
def test_a_booking_leaves_a_hire_that_has_ended_alone(named):
    booking = book(cold(may_job()), named)
    assert (booking.resources, booking.saving, booking.after.costs.tardiness) == (("pump",), 18 * 200, 4000)
    assert not any(key.startswith("crane") for key in booking.changes)


def test_a_booking_hands_nothing_back_before_the_status_date():
    booking = book(cold(may_job(**{"crane.due": "2027-05-14"})), ["crane"])
    assert booking.changes == {"crane.due": date(2027, 5, 3)}
    project = may_job(**{"crane.due": "2027-05-02"})
    project = project.replace(renewables=[row.replace(charged="calendar") for row in project.renewables])
    assert "crane.due" not in book(cold(project)).changes  # Saturday and Sunday are not refunded


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"crane.due": "2027-03-09"}, "Fri 5 Mar 2027, is past"),
        ({"crane.due": "2027-05-10"}, "Fri 5 Mar 2027, is past"),
        ({"crane.due": None}, "is past"),
        ({"crane.penalty": 0}, "any penalty so far are facts"),
        ({"crane.release": "2027-03-03"}, "already come"),
        ({"crane.rent": 800}, "its rent so far"),
        ({"crane.capacity": 2}, "as crane.capacity@2027-05-03"),
        ({"crane.capacity@2027-05-03": 2}, "no rented day is left"),
        ({"pump.capacity@2027-04-30": 2}, "before the status date"),
        ({"pump.release": "2027-05-02"}, "before the status date"),
        ({"pump.due": "2027-04-30"}, "before the status date"),
        ({"drain.pinned_start": "2027-04-30"}, "before the status date"),
        ({"lift.pinned_start": "2027-05-04"}, "already started"),
        ({"overhead": 50}, "the time so far"),
    ],
)
def test_a_change_of_the_past_is_refused_but_can_be_made_as_an_edit(changes, cause):
    with pytest.raises(ProjectError, match=cause):
        what_if(cold(may_job()), changes)
    ((key, value),) = changes.items()
    (point,) = sweep(may_job(), {key: [value]})
    assert (point.total_cost, point.saving, point.pending) == (None, None, False) and cause in point.note
    assert with_changes(may_job(), changes) != may_job()


def test_the_command_line_refuses_points_of_a_sweep_and_not_a_correction():
    path = str(CASES / "book-rewrites-past.json")
    printed = CliRunner().invoke(main, ["sweep", path, "crane.due", "2027-03-05", "2027-03-08", "--json"]).stdout
    own, moved = json.loads(printed)
    assert (moved["total_cost"], "is past" in moved["note"]) == (None, True)
    printed = CliRunner().invoke(main, ["solve", path, "--set", "crane.due=2027-03-08", "--json"]).stdout
    assert json.loads(printed)["total_cost"] == own["total_cost"] - 2000 + 900


def test_no_offer_comes_before_a_quotes_earliest_or_has_more_than_its_most_units():
    project = load(CASES / "negotiate-before-earliest.json")
    assert not {"earlier_release", "moved_window"} & {offer.kind for offer in negotiate(cold(project), **FAST)}
    with pytest.raises(ProjectError, match="Mon 15 Mar 2027 at the earliest"):
        what_if(cold(project), {"crane.release": "2027-03-12"})
    (crane,) = project.renewables
    project = project.replace(renewables=[crane.replace(hire=crane.hire.replace(earliest="2027-03-10", most_units=1))])
    offers = {offer.kind: offer.outcome.changes for offer in negotiate(cold(project), **FAST)}
    assert "extra_unit" not in offers
    assert [offers[kind]["crane.release"] for kind in ("earlier_release", "moved_window")] == [date(2027, 3, 10)] * 2
    assert "at most 1 unit" in sweep(project, {"crane.capacity": [2]})[0].note


@pytest.mark.parametrize("due", ["2027-03-01", "2027-03-02", "2027-03-12"])
def test_the_best_due_date_is_not_before_the_planned_end_of_the_work(due):
    project = with_changes(load(CASES / "risk-due-before-release.json"), {"crane.due": due})
    assert simulate(cold(project), runs=200).resources[0].best_due == date(2027, 3, 2)


def on_a_flat_rent(sample, key, rent):
    project = open_sample(sample)
    return project.replace(
        renewables=[row.replace(hire=None, rent=rent) if row.id == key else row for row in project.renewables]
    )


def test_one_more_unit_has_one_price():
    plan = cold(on_a_flat_rent("footbridge", "rig", 1100))
    offer = next(row for row in negotiate(plan, **FAST) if (row.resource, row.kind) == ("rig", "extra_unit"))
    tried, (point,) = what_if(plan, {"rig.capacity": 2}), sweep(plan.project, {"rig.capacity": [2]})
    assert offer.net_saving == tried.saving.found == plan.total_cost - point.total_cost == -1560
    assert offer.outcome.changes == tried.changes == point.changes == {"rig.capacity": 2, "rig.rent": 2200}
    assert (point.value, as_asked(plan.project, point.changes)) == (2, {"rig.capacity": 2})


def test_a_unit_from_a_later_time_is_paid_for_or_refused():
    assert allowed(crane_job(), {"crane.capacity@3": 2})["crane.rent"] == 6  # 4 more for two of its four periods
    assert allowed(crane_job(), {"crane.capacity": 2, "crane.rent": 5})["crane.rent"] == 5
    with pytest.raises(ProjectError, match="no price for a unit that comes later"):
        allowed(crane_job(rent=0, hire={"rates": [{"days": 1, "price": 4}]}), {"crane.capacity@3": 2})


def test_a_unit_for_a_rental_on_site_is_paid_for_from_the_status_date():
    plan = cold(on_a_flat_rent("pumping-station", "excavator", 240))
    tried = what_if(plan, {"excavator.capacity@2027-05-03": 2}, **FAST)
    days_left = plan.project.finish_period(date(2027, 5, 25)) - plan.project.status_period
    assert 0 <= tried.after.costs.rent - plan.costs.rent - days_left * 240 < 1


def test_a_rental_without_its_due_date_is_said_to_count_as_owned():
    assert "Crane now counts as owned" in what_if(cold(crane_job()), {"crane.due": None}).owned_note
    assert "Crane now counts as owned" in sweep(crane_job(), {"crane.due": [None]})[0].note


def job_under_way(seed):
    """Its rentals have plain rents or quotes, and are due on either side of the status date."""
    rng = random.Random(f"past {seed}")
    project = random_project(seed, 5, calendar=seed % 3 > 0, progress=True, capacity=seed % 4 == 0)
    project = dated(project, seed) if project.calendar else project
    rentals = []
    for row in project.renewables:
        due = max(project.start_period(row.release) + 1, project.status_period + rng.randint(-3, 7))
        terms = {"due": project.finish_time(due), "penalty": rng.choice([0, 3, 20]), "rent": rng.randint(1, 9)}
        terms["charged"] = rng.choice(["working", "calendar"]) if project.calendar else "working"
        if rng.random() < 0.4:
            terms |= {"rent": 0, "hire": {"rates": [{"days": 1, "price": 4}, {"days": 5, "price": 13}], "delivery": 2}}
        rentals.append(row.replace(**terms))
    return project.replace(renewables=rentals, overhead=2)


def rent_so_far(project, rental):
    """A plain rent is shared among its days by the units that are there on each."""
    days = Rental(project, rental).days
    first, today = (charged_start(project, rental.charged, time) for time in (rental.release, project.status_date))
    gone = max(0, min(days, today - first))
    if rental.hire or not gone:
        return Rental(project, rental).rent_for(gone) if gone else 0
    _, *later = steps = capacity_steps(project, rental)
    steps = [(first, steps[0][1]), *((charged_start(project, rental.charged, at), units) for at, units in later)]
    units = [units_at(steps, first + day) for day in range(days)]
    return Rental(project, rental).rent_for(days) * (
        sum(units[:gone]) / sum(units) if any(units) else Decimal(gone) / days
    )


def costs_so_far(project, schedule):
    now = project.status_period
    started = sum(mode_cost(project, row.mode_in_use) for row in project.activities if row.progress)
    costs = [started, overhead_of(project, now)]
    for rental, outcome in zip(project.renewables, costs_of(project, schedule).rentals, strict=True):
        visits = zip(Rental(project, rental).visits, outcome.each_visit, strict=True)
        costs.append(sum(rent_so_far(project, visit) for visit in rental.each_visit))
        costs.append(sum(visit.penalty(min(own.returned or 0, now)) for visit, own in visits))
    return [float(cost) for cost in costs]


def proposals(plan, rng):
    """The changes of all that each route proposes, or prices when it is asked at random."""
    project, now = plan.project, plan.project.status_period
    yield from (("negotiate", offer.outcome.changes) for offer in negotiate(plan, **FAST))
    booking = book(plan, workers=1)
    yield "book", booking.changes
    yield from (("advice", action.changes) for action in advise(plan, "free", 0.5, repeatable=True).actions)
    best = {f"{row.resource}.due": row.best_due for row in simulate(plan, runs=200).resources}
    yield "risk", {key: due for key, due in best.items() if due != Term.of(key).value(project)}
    axes = {"overhead": (0, 5)} | {f"{row.id}.unit_cost": (0, 7) for row in project.nonrenewables}
    for key in project.renewable_by_id:
        axes |= {f"{key}.{field}": (0, 2, 6) for field in ("rent", "penalty", "capacity")}
        axes |= {f"{key}.capacity@{project.start_time(at)}": (1, 6) for at in (max(0, now - 1), now, now + 2)}
        for term in (Term(key, "release"), Term(key, "due")):
            axes[term.key] = [term.time(project, max(1, now + days)) for days in (-2, 0, 1, 4)]
        axes[f"{key}.due"].append(None)
    for key, values in rng.sample(sorted(axes.items()), 6):
        with suppress(ProjectError):
            yield from (("sweep", row.changes) for row in sweep(project, {key: values}, **FAST) if row.total_cost)
        other = rng.choice(sorted(axes))
        with suppress(ProjectError):
            yield "what_if", what_if(plan, {key: rng.choice(values), other: rng.choice(axes[other])}, **FAST).changes


def test_nothing_that_is_proposed_or_priced_changes_the_cost_so_far():
    routes = Counter()
    for seed in range(16):
        project = job_under_way(seed)
        if not (plan := cold(project)).schedule:
            continue
        begun = tuple(slot for slot in plan.schedule if project.activity_by_id[slot.activity].progress)
        for route, changes in proposals(plan, random.Random(seed)):
            routes[route] += bool(changes)
            changed, cents = with_changes(project, changes), 0.02 * project.status_period  # a rate is rounded up
            # A new visit takes an overdue one to have gone back after its last work, as no fact says otherwise.
            work = begun if any(key.endswith(".visits") for key in changes) else plan.schedule
            so_far = costs_so_far(project, work)
            assert costs_so_far(changed, work) == pytest.approx(so_far, abs=cents), (seed, route, changes)
            for term in (term for term in map(Term.of, changes) if term.is_time):
                if term.field == "due" and term.owner(changed).hire:  # it may go back the evening before
                    was, now = (Rental(side, term.owner(side)).is_past_due for side in (project, changed))
                    assert was == now, (seed, route, changes)
                elif not term.holds(project, time := term.value(changed)) and time is not None:
                    assert project.start_rank(time) >= project.start_rank(project.status_date), (seed, route, changes)
    assert len(routes) == 6 and min(routes.values()) >= 5, routes


def test_no_change_takes_the_credit_for_replanning_a_plan_that_people_follow():
    project = crane_job(penalty=40)
    followed = agreed(planned(project, {"A": 1, "B": 4}))  # the faster lift would save 55
    for saving in (
        what_if(followed, {"crane.due": 6}, **FAST).saving,
        run_sweep(project, {"crane.due": [6]}, QUICK, followed)[0].saving,
    ):
        assert (saving.found, saving.is_exact) == (40 - 4, True)
