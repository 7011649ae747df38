import csv
import json
from pathlib import Path

import pytest
from click.testing import CliRunner

import mrcpsp
from mrcpsp.cli import main
from mrcpsp.model import Project

# With no spread, so that every figure can be worked out by hand: the crane is booked for four weeks, and works one.
JOB = Project(
    name="Yard",
    currency="€",
    calendar={"start": "2027-03-01"},
    overhead=100,
    uncertainty={"least": 1, "most": 1},
    renewables=[
        {"id": "crane", "name": "Crane", "supplier": "Northside", "due": "2027-03-26", "penalty": 2000}
        | {"hire": {"rates": [{"days": 5, "price": 3000}]}}
    ],
    activities=[
        {"id": "lift", "modes": [{"duration": 5, "demands": {"crane": 1}}]},
        {
            "id": "clad",
            "predecessors": ["lift"],
            "modes": [{"name": "fast", "duration": 2, "cost": 100}, {"name": "slow", "duration": 9, "cost": 5000}],
        },
    ],
)
BASELINE = {
    "activities": [
        {"id": "lift", "start": "2027-03-01", "finish": "2027-03-05", "mode": "1"},
        {"id": "clad", "start": "2027-03-08", "finish": "2027-03-18", "mode": "slow"},
    ]
}


@pytest.fixture
def advise(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def run(flags="", project=JOB, file="job.json"):
        mrcpsp.save(project, "job.json")
        arguments = ["advise", file, "--repeatable", "--time-limit", "1", *flags.split()]
        return CliRunner().invoke(main, arguments, catch_exceptions=False)

    return run


def test_it_prints_the_actions_and_the_cost_before_and_after(advise):
    result = advise()
    lines = [" ".join(line.split()) for line in result.stdout.splitlines()]
    assert (result.exit_code, result.stderr) == (0, "")
    assert lines[0].startswith("1. Off-hire Crane") and "€9,000" in lines[0] and "Northside" in lines[0]
    assert "Before €12,800 €12,800 €12,800 Tue 9 Mar 2027" in lines
    assert "After €3,800 €3,800 €3,800 Tue 9 Mar 2027" in lines


def test_its_json_has_changes_that_leave_nothing_to_advise(advise):
    data = json.loads(advise("--json").stdout)
    [action] = data["actions"]
    assert (action["kind"], action["changes"], data["saving"]) == ("off_hire", {"crane.due": "2027-03-05"}, 9000)
    assert json.loads(advise("--json --set crane.due=2027-03-05").stdout)["actions"] == []


@pytest.mark.parametrize(("moves", "mode"), [("none", "slow"), ("float", "fast"), ("free", "fast")])
def test_moves_says_whether_the_baselines_work_may_change(advise, moves, mode):
    data = json.loads(advise(f"--json --from-baseline --moves {moves}", JOB.replace(baseline=BASELINE)).stdout)
    assert (data["moves"], data["schedule"][1]["mode"]) == (moves, mode)
    assert (data["over_float"] is not None) == (moves == "free")


def test_a_job_under_way_is_told_that_its_plan_is_a_new_solve(advise):
    result = advise("--json --moves none", JOB.replace(baseline=BASELINE, status_date="2027-03-01"))
    assert json.loads(result.stdout)["schedule"][1]["mode"] == "fast" and "--from-baseline" in result.stderr


def test_another_tools_file_is_advised_on_at_its_own_dates(advise):
    work = [{"id": key, "modes": [{"duration": 5, "demands": {"crew": 1}}]} for key in "AB"]
    mrcpsp.save(JOB.replace(renewables=[{"id": "crew"}], activities=work), "unlevelled.xml")

    def starts(flags):
        data = json.loads(advise(f"--json --moves none {flags}", file="unlevelled.xml").stdout)
        return sorted(row["start"] for row in data["schedule"])

    assert (starts(""), starts("--limits keep")) == ([0, 0], [0, 5])


@pytest.mark.parametrize("terms", ["", "--set crane.due=2027-03-19"])
def test_its_orders_are_proposals_set_against_the_files_terms(advise, terms):
    assert advise(f"--orders orders.csv {terms}").exit_code == advise(f"--orders orders.HTML {terms}").exit_code == 0
    [row] = csv.DictReader(Path("orders.csv").read_text("utf-8-sig").splitlines())
    assert (row["Supplier"], row["Off hire"], row["Price"]) == ("Northside", "2027-03-05", "3000")
    assert (row["Change"], row["Order"]) == ("Off-hired sooner: was to Fri 26 Mar 2027", "A proposal, not an order")
    page = Path("orders.HTML").read_text("utf-8")
    assert row["Change"] in page and row["Order"] in page and "was €12,000" in page
    assert mrcpsp.load("job.json") == JOB


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        ("--orders orders.pdf", "orders.pdf: orders can be written as .csv or .html"),
        ("--orders nowhere/orders.csv", "its folder does not exist"),
        ("--orders job.json", "is the file being advised on"),
        ("--moves some", "'some' is not one of"),
        ("--set crain.due=3", "crain"),
        ("--from-baseline", "--from-baseline: the project has no baseline"),
    ],
)
def test_bad_input_is_named(advise, flags, message):
    result = advise(flags)
    assert (result.exit_code, result.stdout) == (2, "") and message in result.stderr


def test_a_baseline_that_no_longer_fits_is_refused(advise):
    result = advise("--from-baseline", JOB.replace(baseline=BASELINE, deadline="2027-03-12"))
    assert result.exit_code == 2 and "no longer fit: project" in result.stderr


def test_with_no_schedule_nothing_is_written(advise):
    result = advise("--orders orders.csv", JOB.replace(deadline="2027-03-02"))
    assert (result.exit_code, result.stdout, Path("orders.csv").exists()) == (1, "", False)
    assert "no schedule" in result.stderr
