"""The chance of each contract date, and the mean damages."""

import json
import random
from statistics import fmean

import pytest

from mrcpsp import simulate
from mrcpsp.analysis.risk.draws import Draws
from mrcpsp.analysis.risk.runs import Policy
from mrcpsp.model import Project
from mrcpsp.model.charges import damages_of, days_past
from mrcpsp.wording import chances, exposure
from tests.analysis.risk.plans import NO_SPREAD, job, placed, plan_of
from tests.analysis.risk.site_clock import played_out
from tests.random_contracts import contract_project
from tests.under_way import laid_out

RUNS = 20


def contract_plan(seed):
    for attempt in range(seed, seed + 6000, 60):
        project = contract_project(attempt, 6).replace(uncertainty={"least": 0.5, "most": 2})
        if not any(row.visits for row in project.renewables) and (plan := placed(project, random.Random(seed))):
            return plan
    raise AssertionError("no plan")


@pytest.mark.parametrize("seed", [seed for seed in range(60) if seed % 10 != 9])
def test_the_figures_are_those_of_a_site_played_a_period_at_a_time(seed):
    plan = contract_plan(seed)
    project, policy = plan.project, Policy(plan.project, plan.schedule)
    lengths = Draws([row.id for row in policy.works], [row.spread for row in policy.works], 0).take(RUNS).lengths
    runs = []
    for run in range(RUNS):
        site = played_out(policy, lengths[:, run].tolist())
        ends = {slot.activity: slot.finish for slot in plan.schedule}
        ends |= {work.id: site.happened[row, True] for row, work in enumerate(policy.works)}
        runs.append(ends | {None: max(0, *ends.values())})
    risk = simulate(plan, RUNS)
    assert [row.activity for row in risk.contract] == list(project.contract)
    for row in risk.contract:
        terms, ends = project.contract[row.activity], sorted(run[row.activity] for run in runs)
        assert row.chance_met == sum(days_past(project, terms, end) <= 0 for end in ends) / RUNS
        assert row.mean_damages == pytest.approx(fmean(damages_of(project, terms, end) for end in ends))
        assert (row.p80_finish, row.p80_damages) == (ends[15], damages_of(project, terms, ends[15]))
    assert risk.damages.mean == pytest.approx(sum(row.mean_damages for row in risk.contract))
    assert len(json.loads(json.dumps(risk.to_dict()))["contract"]) == len(exposure.contract_rows(risk))
    assert "contract date" in " ".join(map(str, chances.job_sentences(risk)))


def test_a_cap_and_a_bonus_count_in_each_run():
    terms = {"due": 10, "per_day": 100, "cap": 150, "bonus": 30}
    risk = simulate(plan_of(job("A", 10, ends=[6, 16]), damages=terms), 2000)
    ends, (row,) = risk.finish.values.tolist(), risk.contract
    assert 0.3 < row.chance_met == fmean(end <= 10 for end in ends) < 0.7
    paid = fmean(min(150, 100 * (end - 10)) if end > 10 else 30 * (end - 10) for end in ends)
    assert row.mean_damages == pytest.approx(paid) == risk.total_cost.mean
    assert exposure.contract_rows(risk)[0]["At P80"] == "150, the cap"


def test_a_bonus_is_said_to_be_earned():
    plan = plan_of(job("A", 4, damages={"due": 6, "bonus": 30}), damages={"due": 4}, uncertainty=NO_SPREAD)
    text = " ".join(map(str, chances.job_sentences(simulate(plan, 5))))
    assert "period 6, is met in every run. As planned it is 2 periods early. On average, the bonus earns 60." in text
    assert "The bonus outweighs the damages by 60 on average." in text


def test_a_project_with_no_contract_has_no_new_keys():
    risk = simulate(plan_of(job("A", 4)), 5)
    assert (risk.contract, risk.damages) == ((), None) and not {"contract", "damages"} & set(risk.to_dict())


@pytest.mark.parametrize(("pin", "is_ever_met"), [(None, False), ("precast", True)])
def test_no_run_starts_a_mode_within_its_notice_unless_it_is_ordered(pin, is_ever_met):
    walls = {"id": "B", "predecessors": ["A"], "modes": [{"name": "precast", "duration": 2, "notice": 8}]}
    rows = [job("A", 8, ends=[2, 9]), walls | {"pinned_mode": pin, "damages": {"due": 9, "per_day": 1}}]
    project = Project(activities=rows, status_date=0, uncertainty=NO_SPREAD)
    assert (simulate(laid_out(project, {"A": 0, "B": 8}), 200).contract[0].chance_met > 0) == is_ever_met


def test_only_the_dates_that_an_action_changes_are_compared():
    def risk_with(days):
        terms = {"due": 4, "per_day": 10}
        return simulate(plan_of(job("A", days, damages=terms), job("B", 5, damages=terms), uncertainty=NO_SPREAD), 3)

    (row,) = exposure.change_rows(risk_with(6), risk_with(4))
    assert list(row.values()) == ["A", "period 4", "2 periods late → on time", "no run → every run", "20 → 0"]
