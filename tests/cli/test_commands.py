import csv
import json
import os
import shutil
import signal
import subprocess
import sys
import tomllib
from dataclasses import replace
from pathlib import Path

import openpyxl
import pytest
from click.testing import CliRunner

import mrcpsp
from mrcpsp.cli import main
from mrcpsp.samples import FOLDER
from mrcpsp.solvers import solve_with
from tests.formats.planning.files import two_project_xer
from tests.under_way import yard


@pytest.fixture
def run(tmp_path, monkeypatch):
    shutil.copytree(FOLDER, tmp_path, dirs_exist_ok=True)
    monkeypatch.chdir(tmp_path)
    return lambda line: CliRunner().invoke(main, line.split(), catch_exceptions=False)


def test_solve_prints_only_json(run):
    result = run("solve paper-example.json --json")
    data = json.loads(result.stdout)
    assert (result.exit_code, result.stderr) == (0, "")
    assert (data["status"], data["total_cost"], data["lower_bound"]) == ("optimal", 154, 154)
    assert [row["activity"] for row in data["schedule"]] == list("12345")


def test_solve_speaks_a_planners_words(run):
    output = run("solve paper-example.json").stdout
    assert "3 periods late × 8 = 24" in output
    assert "Cheapest possible" in output


def test_solve_gives_the_progress_and_what_it_broke(run):
    mrcpsp.save(yard(deadline="2027-03-12"), "yard.json")
    passed = "The project's deadline (Fri 12 Mar 2027) has passed, so it binds no plan."
    output = run("solve yard.json").stdout
    assert passed in output and "Status date: Mon 15 Mar 2027" in output and "Under way, 3 days left" in output
    data = json.loads(run("solve yard.json --json --set crew.capacity@2027-03-17=6").stdout)
    assert (data["breaks"], data["finish_date"]) == ([passed], "2027-03-24")
    assert "breaks" not in json.loads(run("solve paper-example.json --json").stdout)


def test_convert_says_what_a_csv_cannot_hold(run):
    assert "no capacities, rental terms" in run("convert footbridge.json footbridge.csv").stderr


def test_set_may_be_repeated(run):
    result = run("solve paper-example.json --json --set R2.due=9 --set R2.penalty=1")
    assert json.loads(result.stdout)["total_cost"] == 130 + 2


def test_solve_writes_the_plan_that_it_prints(run):
    data = json.loads(
        run("solve footbridge.json --json --csv plan.txt --export plan.xml --look-ahead site.html").stdout
    )
    starts = {row["activity"]: row["start_date"] for row in data["schedule"]}
    rows = csv.DictReader(Path("plan.txt").read_text(encoding="utf-8-sig").splitlines())
    assert {row["id"]: row["start"] for row in rows} == starts
    assert str(mrcpsp.load("plan.xml").activity_by_id["H"].not_before) == starts["H"]
    assert "Footbridge: look-ahead" in Path("site.html").read_text(encoding="utf-8")


def test_no_schedule_exits_with_1_and_names_the_conflict(run):
    result = run("solve paper-example.json --json --set deadline=5 --csv plan.csv")
    data = json.loads(result.stdout)
    assert (result.exit_code, data["status"], data["total_cost"], data["schedule"]) == (1, "infeasible", None, None)
    assert "must finish by period 5" in result.stderr
    assert not Path("plan.csv").exists()


def test_sweep_includes_both_ends(run):
    points = json.loads(run("sweep paper-example.json R2.due 8 11 --step 2 --json").stdout)
    assert [(point["value"], point["total_cost"]) for point in points] == [(8, 154), (10, 138), (11, 130)]
    assert {point["status"] for point in points} == {"optimal"}


def test_a_sweep_with_no_schedule_anywhere_exits_with_1(run):
    result = run("sweep paper-example.json deadline 1 2")
    assert (result.exit_code, result.stdout.count("No schedule exists")) == (1, 2)


def test_convert_asks_which_project_and_reports_on_standard_error(run):
    Path("two.xer").write_bytes(two_project_xer())
    asked = run("convert two.xer out.json")
    assert asked.exit_code == 2
    assert "--project SHED" in asked.stderr
    done = run("convert two.xer out.json --project SHED")
    assert (done.exit_code, done.stdout) == (0, "")
    assert "Other projects in the file (1): JOB" in done.stderr
    assert list(mrcpsp.load("out.json").activity_by_id) == ["S1"]


def test_column_flags_reach_the_reader(run):
    Path("list.csv").write_text("id,name,span of it\n1,Dig,4\n")
    CliRunner().invoke(main, ["convert", "list.csv", "out.json", "--column", "span of it=duration"])
    assert mrcpsp.load("out.json").activities[0].modes[0].duration == 4


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("solve missing.json", "cannot be read"),
        ("solve broken.json", "not valid JSON"),
        ("solve footbridge.json --method best", "'best' is not one of"),
        ("solve footbridge.json --time-limit nan", "must be a number of seconds"),
        ("solve footbridge.json --set crame.due=3", 'did you mean "crane"'),
        ("solve footbridge.json --csv nowhere/plan.csv", "its folder does not exist"),
        ("solve footbridge.json --csv .", "it is a folder"),
        ("solve footbridge.json --csv footbridge.json", "is the file being solved"),
        ("convert footbridge.json footbridge.json", "is the file being converted"),
        ("solve footbridge.json --export plan.pdf", "can be written as"),
        ("sweep footbridge.json crane.due 20 25 --step x", "--step"),
        ("sweep footbridge.json crane.due 20 25 --step 0", "above 0"),
        ("sweep footbridge.json crane.due soon 25", "soon"),
        ("convert footbridge.json out.mpp", "cannot write a .mpp file"),
        ("convert footbridge.json nowhere/out.json", "cannot be written"),
        ("convert footbridge.json out.json --column x", "HEADING=MEANING"),
        ("slove", "No such command"),
    ],
)
def test_bad_input_exits_with_2(run, line, message):
    Path("broken.json").write_text("{")
    result = run(line)
    assert (result.exit_code, result.stdout) == (2, "")
    assert message in result.stderr


def test_a_failed_export_still_prints_the_plan(run):
    Path("plan.csv").symlink_to("nowhere/plan.csv")
    result = run("solve paper-example.json --json --csv plan.csv")
    assert (result.exit_code, json.loads(result.stdout)["total_cost"]) == (2, 154)
    assert "cannot be written" in result.stderr


def test_ctrl_c_keeps_the_best_plan(run, monkeypatch):
    presses = []

    def press_once(schedule):
        if not presses:
            presses.append(schedule)
            os.kill(os.getpid(), signal.SIGINT)

    def solve_and_press(project, settings):
        return solve_with(project, replace(settings, on_plan=press_once))

    monkeypatch.setattr("mrcpsp.cli.solve.solve_with", solve_and_press)
    result = run("solve viaduct.json --json --time-limit 600")
    assert result.exit_code == 0
    assert "Stopping" in result.stderr
    assert len(json.loads(result.stdout)["schedule"]) == 100


def test_app_is_private_unless_told_otherwise(run, monkeypatch):
    commands = []
    monkeypatch.setattr(os, "execv", lambda program, command: commands.append(command))
    run("app")
    run("app --port 8600 --address 127.0.0.1 --no-browser")
    config = tomllib.loads((Path(commands[0][-1]).parent / ".streamlit" / "config.toml").read_text())
    assert (config["server"]["address"], config["browser"]["gatherUsageStats"]) == ("localhost", False)
    assert commands[1] == [*commands[0], "--server.port=8600", "--server.address=127.0.0.1", "--server.headless=true"]


def test_help_loads_no_heavy_library():
    command = [sys.executable, "-X", "importtime", "-m", "mrcpsp", "--help"]
    done = subprocess.run(command, cwd=FOLDER.parent, capture_output=True, text=True, check=True)
    assert "convert" in done.stdout
    assert [name for name in ("numpy", "pydantic", "ortools", "streamlit") if name in done.stderr] == []


def test_book_prints_changes_that_solve_confirms(run):
    data = json.loads(run("book culvert.json --only pumps --only crane --json --hire-list hire.csv").stdout)
    assert (data["status"], data["lower_bound"], len(data["schedule"])) == ("optimal", data["total_cost"], 14)
    assert {key.split(".")[0] for key in data["changes"]} == {"pumps", "crane"}
    changes = " ".join(f"--set {key}={value}" for key, value in data["changes"].items())
    assert json.loads(run(f"solve culvert.json --json {changes}").stdout)["total_cost"] == data["total_cost"]
    rows = list(csv.DictReader(Path("hire.csv").read_text("utf-8-sig").splitlines()))
    assert sum(int(row["Price"]) for row in rows) == data["costs"]["rent"]
    assert all(row["Notes"].startswith("A proposal, not an order.") for row in rows)


def test_what_is_printed_under_other_terms_says_so(run):
    for terms, is_marked in (("", False), ("--set 1.not_before=1", True)):
        run(f"solve paper-example.json {terms} --look-ahead site.html --export report.html --export plan.xlsx")
        cells = [str(cell) for row in openpyxl.load_workbook("plan.xlsx")["Costs"].values for cell in row]
        texts = [Path("site.html").read_text("utf-8"), Path("report.html").read_text("utf-8"), " ".join(cells)]
        assert ["A proposal: the project does not" in text for text in texts] == [is_marked] * 3


def test_only_a_repeatable_booking_says_how_to_get_it_again(run):
    command = "book culvert.json --only crane --time-limit 0.5 --seed 3"
    assert "again, with time limit 0.5 and seed 3." in run(f"{command} --repeatable").stdout
    assert json.loads(run(f"{command} --repeatable --json").stdout)["repeatable"] == {"time_limit": 0.5, "seed": 3}
    assert "repeatable" not in run(command).stdout


def test_book_refuses_what_has_no_price(run):
    for key, cause in (("crew", "has no rent and no hire terms"), ("crain", 'did you mean "crane"')):
        result = run(f"book culvert.json --only {key}")
        assert (result.exit_code, cause in result.stderr) == (2, True)


def test_a_team_server_answers_to_its_machines_names_and_those_it_is_given(run, monkeypatch):
    def names(flags):
        commands = []
        monkeypatch.setattr(os, "execv", lambda program, command: commands.append(command))
        run(f"app {flags}")
        return [flag.partition("=")[2] for flag in commands[0] if flag.startswith("--server.allowedHosts")]

    monkeypatch.setattr("socket.gethostname", lambda: "hut")
    monkeypatch.setattr("socket.gethostbyname_ex", lambda name: ("hut.example", [], ["192.0.2.7"]))
    local = ["localhost", "127.0.0.1", "::1"]
    assert names("--address 0.0.0.0") == [*local, "hut", "hut.example", "192.0.2.7"]
    assert names("--address 192.0.2.7 --name 2001:db8::7") == [*local, "192.0.2.7", "2001:db8::7"]
    monkeypatch.setenv("STREAMLIT_SERVER_ALLOWED_HOSTS", "a.example b.example")
    assert names("--name *.c.example") == [*local, "a.example", "b.example", "*.c.example"]
    assert "is not a host name" in run("app --name http://").stderr
