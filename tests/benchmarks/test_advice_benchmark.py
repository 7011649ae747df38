import json

from click.testing import CliRunner

from benchmarks.advice import replay
from benchmarks.advice.__main__ import main
from mrcpsp.analysis.advice.actions import Action
from mrcpsp.analysis.advice.hire_steps import Dates, HireStep
from tests.analysis.risk.plans import NO_SPREAD, job, plan_of

CRANE = {"id": "crane", "due": 30, "penalty": 400, "hire": {"rates": [{"days": 1, "price": 100}], "delivery": 50}}
WORK = [job("A", 2, crane=1), job("B", 9, "A"), job("C", 2, "B", crane=1)]


def run(tmp_path, command):
    (tmp_path / "site.json").write_text(json.dumps({"format": 2, "renewables": [CRANE], "activities": WORK}))
    return CliRunner().invoke(main, [command, str(tmp_path), "--time-limit", "2", "--workers", "1"]).output


def test_the_advice_beats_one_visit_with_slack(tmp_path):
    output = run(tmp_path, "means")
    assert float(output.split("cheaper by ")[1].split("%")[0]) > 10 and "again, it adds to 0 of 1" in output


def test_the_advice_wins_a_replay(tmp_path):
    assert "It wins 1 of 1" in run(tmp_path, "weeks")


def test_a_job_that_cannot_stray_costs_what_was_planned():
    plan = plan_of(*WORK, renewables=[CRANE | {"due": 11}], overhead=7, uncertainty=NO_SPREAD)
    assert replay.real_cost(plan, lambda same: same, 1) == plan.total_cost


def test_slack_that_is_given_back_early_counts_as_undoing_it():
    def action(kind, old, new):
        step = HireStep(kind, "crane", 1, Dates(0, old), Dates(0, new), min(old, new))
        return Action(plan_of(*WORK, renewables=[CRANE], status_date=0), {}, (step,), (), 1, 0)

    early, in_its_week = action("off_hire", 30, 20), action("off_hire", 30, 4)
    assert replay.reversals([action("extend", 13, 30)], [early, in_its_week]) == [early]
