"""Runs of plans whose rentals come more than once, or are shared."""

import random
from dataclasses import replace

import numpy as np
import pytest

from mrcpsp import simulate, with_changes
from mrcpsp.analysis.risk import late_returns
from mrcpsp.analysis.risk.runs import Policy, Runs
from mrcpsp.analysis.risk.visits import VisitTally
from mrcpsp.model import Project, Result
from mrcpsp.model.capacity import steps_of
from mrcpsp.model.facts import spans_in_use
from mrcpsp.model.rentals.visits import outcome_of_visits
from mrcpsp.wording import chances
from tests.analysis.plans import planned
from tests.analysis.risk.plans import NO_SPREAD, TRIANGLE, placed
from tests.analysis.risk.site_clock import played_out
from tests.analysis.risk.test_runs import check_capacities, played, times_with
from tests.analysis.visiting import lift, two_visit_plan, visiting_plan


def straying(plan, spread):
    return replace(plan, project=plan.project.replace(uncertainty=spread))


def busy_site(seed, visits=6, **prices):
    """Many short visits of several sizes, which random work keeps late in many ways."""
    rng = random.Random(seed)
    rows = [{"release": 4 * at, "due": 4 * at + rng.randint(1, 5), "units": rng.randint(1, 2)} for at in range(visits)]
    work = [lift(str(at), rng.randint(1, 5), not_before=rng.randrange(4 * visits)) for at in range(2 * visits)]
    quote = {"rates": [{"days": 1, "price": 3}, {"days": 5, "price": 9}], "minimum": 4}
    prices = prices or rng.choice([{"penalty": 2}, {"penalty": 5, "penalty_days": 3}, {"hire": quote}])
    return placed(Project(renewables=[{"id": "crane", "visits": rows, **prices}], activities=work))


def exact_outcome(policy, runs, run, key):
    timetable, now = policy.timetable, policy.timetable.project.status_period
    facts = (span for slot in timetable.users[key] for span in spans_in_use(timetable.project, slot) if span[0] == key)
    spans = [(start, min(finish, now), units) for _, start, finish, units in facts]
    for row, work in enumerate(policy.works):
        spans.append((int(runs.starts[row, run]), int(runs.finishes[row, run]), work.demands.get(key, 0)))
    return outcome_of_visits(timetable.visiting[key][0], steps_of(spans), None)


@pytest.mark.parametrize("seed", range(60))
def test_with_no_spread_every_run_costs_what_the_plan_does(seed):
    plan = straying(visiting_plan(seed), NO_SPREAD)
    risk = simulate(plan, 3)
    assert set(risk.total_cost.values) == {float(plan.total_cost)}
    for row, outcome in zip(risk.resources, plan.costs.rentals, strict=True):
        expected = [(visit.charged_tardiness > 0, float(visit.penalty_cost)) for visit in outcome.each_visit]
        assert [(visit.chance_late, round(visit.mean_penalty, 6)) for visit in row.each_visit] == expected


@pytest.mark.parametrize("seed", range(60))
def test_runs_agree_with_a_site_played_a_period_at_a_time(seed):
    policy, lengths, runs = played(straying(visiting_plan(seed), {"least": 0.4, "most": 3}), 4)
    paid = {key: VisitTally(policy, key).add(runs) for key in policy.timetable.visiting}
    for run in range(lengths.shape[1]):
        site = played_out(policy, lengths[:, run].tolist())
        times = [(site.happened[row, False], site.happened[row, True]) for row in range(len(policy.works))]
        assert times == list(zip(runs.starts[:, run], runs.finishes[:, run], strict=True))
        check_capacities(site)
        for key, (_, as_planned) in policy.timetable.visiting.items():
            assert paid[key][run] + float(as_planned.penalty_cost) == pytest.approx(float(site.penalty(key)))


@pytest.mark.parametrize("seed", range(18))
def test_all_runs_at_once_find_the_returns_that_each_would_alone(seed):
    policy, _, runs = played(busy_site(seed), 25)
    tally = VisitTally(policy, "crane")
    for run, returns in enumerate(tally.returns_in(runs).T.tolist()):
        visits = zip(tally.rental.visits, exact_outcome(policy, runs, run, "crane").visits, strict=True)
        assert returns == [visit.arrives if own.returned is None else own.returned for visit, own in visits]


def test_with_too_many_choices_a_run_is_never_priced_too_low_and_the_notes_say_so(monkeypatch):
    plan = busy_site(1, penalty=5, penalty_days=3)
    exact = simulate(plan, 200)
    monkeypatch.setattr(late_returns, "MOST_TRIES", 2)
    rough = simulate(plan, 200)
    assert (rough.total_cost.values >= exact.total_cost.values).all() and rough.total_cost.mean > exact.total_cost.mean
    assert "too many ways" in rough.notes[-1] and "too many ways" not in exact.notes[-1]
    assert set(simulate(straying(plan, NO_SPREAD), 2).total_cost.values) == {float(plan.total_cost)}


def test_work_that_slips_keeps_its_visit_and_later_work_waits_for_its_own():
    plan = two_visit_plan()
    assert times_with(plan, Steel=6) == {"Steel": (0, 6), "Walls": (6, 56), "Roof": (60, 62), "Vents": (62, 64)}
    assert times_with(plan, Walls=20, Roof=1)["Vents"] == (61, 63)
    assert times_with(plan, Roof=3)["Vents"] == (63, 65)
    policy = Policy(plan.project, plan.schedule)
    lengths = np.array([[work.spread.planned + (work.id == "Steel")] for work in policy.works])
    assert VisitTally(policy, "crane").add(Runs(policy, lengths)).tolist() == [30]


def test_a_visit_that_is_kept_until_the_next_comes_goes_back_when_its_work_ends_early():
    crane = {"id": "crane", "visits": [{"due": 2}, {"release": 10, "due": 14}], "penalty": 1}
    plan = planned(Project(renewables=[crane], activities=[lift("A", 10), lift("B", 4, "A")]), {"A": 0, "B": 10})
    assert times_with(plan, A=3)["B"] == (10, 14)


@pytest.mark.parametrize("changes", [[], [{"from": 6, "capacity": 0}]])
def test_a_shared_rental_makes_no_work_queue(changes):
    scaffold = {"id": "crane", "shared": True, "due": 6, "penalty": 1, "capacity_changes": changes}
    work = [lift("A", 3), lift("Wait", 3, units=0), lift("B", 3, "Wait")]
    plan = planned(Project(renewables=[scaffold], activities=work), {"A": 0, "Wait": 0, "B": 3})
    assert times_with(plan, A=9, B=5) == {"A": (0, 9), "Wait": (0, 3), "B": (3, 8)}


def test_each_visit_has_its_own_chance_and_best_due_date_whose_saving_is_real():
    plan = straying(two_visit_plan(rent=4), TRIANGLE)
    risk = simulate(plan, 2000)
    (crane,) = risk.resources
    first, second = crane.visits
    assert crane.best_due is None and crane.mean_penalty == pytest.approx(first.mean_penalty + second.mean_penalty)
    assert max(first.chance_late, second.chance_late) < crane.chance_late < first.chance_late + second.chance_late
    assert [row["Rental"] for row in chances.rental_rows(risk)] == ["Crane, visit 2", "Crane, visit 1"]
    assert [row["best_due"] for row in risk.to_dict()["resources"][0]["visits"]] == [first.best_due, second.best_due]
    for visit in crane.visits:
        safer = Result(with_changes(plan.project, {visit.terms.term.key: visit.best_due}), "feasible", plan.schedule)
        promised = visit.terms.today.cost - visit.terms.best().cost
        assert promised > 0 and risk.total_cost.mean - simulate(safer, 2000).total_cost.mean == pytest.approx(promised)
