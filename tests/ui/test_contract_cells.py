"""Typing damages and notice, and turning deadlines into damages."""

import pytest

from mrcpsp.model import Damages, Project, ProjectError
from mrcpsp.ui.editing import contract
from mrcpsp.ui.editing.activities import ActivityTable
from mrcpsp.ui.editing.calendars import with_dates_of, without_calendar
from mrcpsp.ui.editing.deletions import aftermath_of
from mrcpsp.ui.editing.modes import ModeTable
from mrcpsp.ui.editing.progress import ProgressTable
from mrcpsp.ui.editing.table import Change

TEXT = "5000/calendar day from 12 Mar 2027, cap 150000"
JOB = Project(
    calendar={"start": "2027-03-01"},
    currency="€",
    deadline="2027-03-19",
    activities=[
        {"id": "A", "modes": [{"name": "Precast", "duration": 5, "notice": 10}], "deadline": "2027-03-05"},
        {"id": "B", "modes": [{"duration": 0}], "predecessors": ["A"], "pinned_start": "2027-03-15"},
    ],
)


def typed(project, key, **cells):
    return ActivityTable(project).apply([Change((key,), cells)]).project


def test_damages_are_shown_as_typed_follow_a_rename_and_go_with_an_empty_cell():
    renamed = typed(typed(JOB, "A", damages=TEXT), "A", id="walls")
    assert ActivityTable(renamed).rows()["walls",]["damages"] == TEXT
    assert typed(renamed, "walls", id="A", damages="") == JOB


@pytest.mark.parametrize("text", ["5000/day", "£5000/day from 12 Mar 2027", "5.000/day from 12 Mar 2027"])
def test_a_bad_cell_is_named(text):
    with pytest.raises(ProjectError, match='activity "A", Damages'):
        typed(JOB, "A", damages=text)


def test_a_deletion_says_that_it_takes_damages_along():
    project = typed(JOB, "B", damages=TEXT)
    edit = ActivityTable(project).apply([Change(("B",), deleted=True)])
    assert "Damages are no longer counted on: B." in aftermath_of(project, edit, "activities").text


def test_damages_go_to_periods_and_back():
    project = typed(JOB, "A", damages=TEXT).replace(damages=contract.read_damages(JOB, TEXT))
    undated = without_calendar(project)
    assert list(undated.contract.values()) == [Damages(due=10, per_day=5000, cap=150000)] * 2
    assert with_dates_of(undated, project) == project


def test_notice_is_typed_in_the_table_of_modes():
    edited = ModeTable(JOB).apply([Change(("A", "Precast"), {"notice": "3 weeks"})]).project
    assert [row["notice"] for row in ModeTable(edited).rows().values()] == ["15", ""]


def test_deadlines_and_pins_become_damages_and_bind_no_longer():
    project = contract.as_damages(JOB, contract.fixed_dates(JOB), "200/calendar day, cap 900")
    dues = {key: str(row.due) for key, row in project.contract.items()}
    assert dues == {"A": "2027-03-05", "B": "2027-03-12", None: "2027-03-19"}
    assert (project.deadline, project.activities[0].deadline, project.activities[1].pinned_start) == (None,) * 3
    assert project.damages == Damages(due="2027-03-19", per_day=200, cap=900, charged="calendar")


@pytest.mark.parametrize(("remaining", "missed"), [(3, []), (4, ["A"]), (20, ["A", None])])
def test_only_a_deadline_that_is_missed_is_news(remaining, missed):
    walls = JOB.activities[0].replace(progress={"start": "2027-03-01", "remaining": remaining})
    project = JOB.replace(status_date="2027-03-03", activities=[walls, JOB.activities[1]])
    assert [row.key for row in contract.missed_deadlines(project)] == missed


def test_work_that_has_not_started_after_all_stays_ordered():
    walls = JOB.activities[0].replace(progress={"start": "2027-03-01", "remaining": 3})
    project = JOB.replace(status_date="2027-03-03", activities=[walls])
    [walls] = ProgressTable(project).apply([Change(("A",), {"start": ""})]).project.activities
    assert (walls.progress, walls.pinned_mode) == (None, "Precast")
