"""Damages and notice, through each format."""

from datetime import date

import pytest
from click.testing import CliRunner

import mrcpsp
from mrcpsp import formats
from mrcpsp.cli.convert import convert
from mrcpsp.formats.tables.writing.schedule_export import schedule_sheets
from mrcpsp.formats.updating import from_newer_copy
from mrcpsp.model import Damages, Project, ProjectError, Result, Slot
from mrcpsp.wording.contract import contract_loss_text
from tests.random_contracts import contract_project

MODES = [{"name": "Cast", "duration": 7}, {"name": "Precast", "duration": 3, "notice": 10}]
JOB = Project(
    calendar={"start": "2027-03-01"},
    damages={"due": "2027-03-05", "per_day": 500, "charged": "calendar"},
    activities=[{"id": "A", "name": "Walls", "modes": MODES, "damages": {"due": "2027-03-10", "bonus": 50}}],
)


def again(project, name):
    return formats.read(formats.write(project, name), name).project


def listed(heading, cell):
    text = f'Id,Name,Duration,Start,Deadline,{heading}\nA,Walls,5,2027-03-01,2027-03-12,"{cell}"\n'
    return formats.read(text.encode(), "list.csv")


@pytest.mark.parametrize("seed", range(30))
def test_random_contracts_read_back(seed):
    project = contract_project(seed)
    assert again(project, "plan.xlsx") == project


def test_a_task_list_carries_both():
    read = again(JOB, "plan.csv")
    assert (read.contract, read.activities[0].modes) == (JOB.contract, JOB.activities[0].modes)


def test_a_price_beside_a_deadline_takes_its_place():
    read = listed("LDs per calendar day", "2,000")
    [walls] = read.project.activities
    assert (walls.deadline, walls.damages) == (None, Damages(due="2027-03-12", per_day=2000, charged="calendar"))
    assert any("became contract dates" in entry.text for entry in read.report.of_kind("assumed"))
    assert listed("Damages", "2000/day from 8 Mar 2027").project.activities[0].deadline == date(2027, 3, 12)


@pytest.mark.parametrize(("heading", "cell"), [("Damages", "2000/day, cap lots"), ("LDs per week", "2000")])
def test_bad_damages_name_their_cell(heading, cell):
    with pytest.raises(ProjectError, match=rf"row 2.*{heading}"):
        listed(heading, cell)


def test_notice_takes_the_unit_of_its_heading_and_a_remark_is_reported():
    assert listed("Notice (weeks)", "3").project.activities[0].modes[0].notice == 15
    assert "call first" in " ".join(map(str, listed("Notice", "call first").report.of_kind("left out")))


def test_the_cost_sheet_says_how_the_damages_are_made_up():
    plan = Result(JOB, "feasible", (Slot(activity="A", mode="Cast", start=0, finish=7),))
    rows = {row[0]: row[1:] for row in schedule_sheets(plan, "")[-1].rows if row}
    assert (rows["Total"], rows["Walls"][0]) == ([1950], -50)
    assert rows["Project finish"][:2] == [2000, "Finishes Tue 9 Mar 2027, 4 calendar days late"]


def test_a_planning_tools_file_names_what_it_leaves_behind(tmp_path):
    mrcpsp.save(JOB, tmp_path / "job.json")
    said = CliRunner().invoke(convert, [str(tmp_path / "job.json"), str(tmp_path / "job.xml")]).output
    assert "the damages on Walls and the finish, and the notice of 1 mode" in said
    assert contract_loss_text(mrcpsp.load(tmp_path / "job.xml")) == ""


def test_a_newer_copy_keeps_the_terms_here_and_names_those_that_differ():
    [walls] = JOB.activities
    in_tool = walls.replace(damages=None, deadline="2027-03-10", modes=[{"name": "Precast", "duration": 4}])
    update = from_newer_copy(JOB, JOB.replace(damages=None, activities=[in_tool]))
    assert (update.project.contract, update.skipped) == (JOB.contract, [])
    assert update.project.activities[0].modes[1].to_dict() == MODES[1] | {"duration": 4}

    roof = {"id": "B", "name": "Roof", "modes": MODES, "damages": {"due": 5, "per_day": 9}}
    newer = Project(calendar={"start": "2027-03-08"}, activities=[walls.replace(damages={"due": 1}), roof])
    update = from_newer_copy(JOB, newer)
    assert update.project.contract == {**JOB.contract, "B": Damages(due="2027-03-12", per_day=9)}
    assert list(map(str, update.skipped)) == ["Damages that differ in the file stay as they are here (1): A Walls"]
