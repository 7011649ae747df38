"""`--into` on an invented programme, in which two lifts want one crane at once."""

import json
from pathlib import Path

import pytest
from click.testing import CliRunner
from openpyxl import load_workbook

import mrcpsp
from mrcpsp.cli import main
from tests.formats.patching.differ import unexpected
from tests.formats.planning.files import activity, xer

DATES = {"early_start_date": "2027-03-01 08:00", "early_end_date": "2027-03-05 16:00"}
MASTER = xer(
    *(activity(code, 40, **DATES) for code in "AB"),
    RSRC=[{"rsrc_id": 1, "rsrc_short_name": "crane", "rsrc_name": "Crane", "rsrc_type": "RT_Equip"}],
    TASKRSRC=[{"taskrsrc_id": code, "task_id": code, "rsrc_id": 1, "target_qty_per_hr": 1} for code in "AB"],
)
HIRED = "--set crane.due=2027-03-31 --set crane.rent=500"


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("job.xer").write_bytes(MASTER)


def run(line):
    return CliRunner().invoke(main, [*line.split(), "--time-limit", "5", "--workers", "1"], catch_exceptions=False)


@pytest.mark.parametrize("command", ["solve", f"book {HIRED}", f"advise --limits keep {HIRED}"])
def test_the_plan_goes_into_a_copy(command):
    result = run(f"{command} job.xer --into job.xer --export out.xer --change-list changes.xlsx")
    assert result.exit_code == 0, result.output
    copy = Path("out.xer").read_bytes()
    assert (Path("job.xer").read_bytes(), unexpected(MASTER, copy)) == (MASTER, [])
    assert "Start On or After 2027-03-08 08:00  It waits for Crane" in result.stdout
    assert ("Rentals, with their dates, quotes and penalties: Crane." in result.stdout) == (command != "solve")
    assert load_workbook("changes.xlsx")["Changes"].max_row == 2


def test_its_own_dates_give_it_back_and_json_stays_json():
    result = run("solve job.xer --limits lift --into job.xer --export out.xer --export plan.csv --json")
    assert json.loads(result.stdout)["finish_date"] == "2027-03-05"
    assert "No activity of job.xer changes." in result.stderr
    assert (Path("out.xer").read_bytes(), Path("plan.csv").exists()) == (MASTER, True)


@pytest.mark.parametrize("command", ["solve", "advise --moves free --set overhead=1000"])
def test_next_week_lifts_what_a_second_crane_makes_needless(command):
    run("solve job.xer --into job.xer --export first.xer")
    result = run(f"{command} first.xer --set crane.capacity=2 --into first.xer --export second.xer")
    assert "Lifted Start On or After 2027-03-08 08:00" in result.stdout
    assert b"mrcpsp" not in Path("second.xer").read_bytes()


def test_a_project_file_can_stand_for_the_import():
    mrcpsp.save(mrcpsp.load("job.xer"), "job.json")
    assert "Changes to 1 activity of job.xer" in run("solve job.json --into job.xer --export out.xer").stdout


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("solve job.json --into job.xer --export job.xer", "is the file being copied"),
        ("book job.json --into job.xer --export soft.xer", "is the file being copied"),
        ("advise job.json --into soft.xer --export hard.xer", "is the file being copied"),
        ("solve job.json --into job.xer --export out.xer --csv hard.xer", "is the file being copied"),
        ("solve job.xer --into job.xer --export out.xml", "must end in .xer"),
        ("solve job.xer --into job.xer --export out.csv", "needs --export"),
        ("book job.xer --export out.xer", "needs --into"),
        ("solve job.xer --into job.xer --change-list out.csv", "can be written as .xlsx"),
        ("solve job.xer --into job.xer --export out.xer --export a.xlsx --change-list a.xlsx", "named for two files"),
        ("solve job.xer --into none.xer --export out.xer", "cannot be read"),
        ("solve job.xer --into job.json --export out.xer", "only into XER or MS Project XML"),
        ("solve job.xer --into other.xer --export out.xer", "another job's"),
    ],
)
def test_slips_are_caught_before_the_solve(line, message):
    mrcpsp.save(mrcpsp.load("job.xer"), "job.json")
    Path("soft.xer").symlink_to("job.xer")
    Path("hard.xer").hardlink_to("job.xer")
    Path("other.xer").write_bytes(xer(activity("Z")))
    before = sorted(Path().iterdir())
    result = run(line)
    assert (result.exit_code, result.stdout) == (2, "")
    assert message in result.stderr
    assert (sorted(Path().iterdir()), Path("job.xer").read_bytes()) == (before, MASTER)
