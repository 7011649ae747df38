"""Typing progress, and the other editors on a job under way."""

import pytest

from mrcpsp.analysis.progress.weekly_update import as_planned, with_modes_ordered
from mrcpsp.formats.tables.progress.actuals import ReportedWeek
from mrcpsp.model import Project, ProjectError
from mrcpsp.samples import open_sample
from mrcpsp.solvers import solve
from mrcpsp.ui.editing.activities import ActivityTable
from mrcpsp.ui.editing.calendars import without_calendar
from mrcpsp.ui.editing.merge import merged
from mrcpsp.ui.editing.mode_rules import ModeRule, proposals_for, with_proposals
from mrcpsp.ui.editing.modes import ModeTable
from mrcpsp.ui.editing.progress import ProgressTable
from mrcpsp.ui.editing.resources import RentalTable
from mrcpsp.ui.editing.table import Change

TWO_WAYS = [{"name": "Slow", "duration": 10}, {"name": "Fast", "duration": 5}]
JOB = Project(
    calendar={"start": "2027-03-01"},
    status_date="2027-03-15",
    renewables=[{"id": "crew", "capacity": 6}],
    activities=[
        {"id": "done", "modes": [{"duration": 5}], "progress": {"start": "2027-03-01", "finish": "2027-03-10"}},
        {"id": "busy", "modes": [{"duration": 5}], "progress": {"start": "2027-03-11", "remaining": 3}},
        {"id": "next", "modes": TWO_WAYS},
        {"id": "after", "predecessors": ["done"], "modes": [{"duration": 10}]},
    ],
    baseline={"activities": [{"id": "busy", "start": "2027-03-08", "finish": "2027-03-12", "mode": "1"}]},
)


def typed(key, week=None, **cells):
    edit = ProgressTable(JOB, {"next": "Fast"}, week).apply([Change((key,), cells)])
    progress = edit.project.activity_by_id[key].progress
    return progress and " ".join(str(value) for value in progress.to_dict().values())


@pytest.mark.parametrize(
    ("key", "cells", "progress"),
    [
        ("busy", {"remaining": "6"}, "2027-03-11 1 6"),
        ("busy", {"remaining": "+3"}, "2027-03-11 1 6"),
        ("busy", {"remaining": "80%"}, "2027-03-11 1 1"),
        ("busy", {"remaining": "100%"}, "2027-03-11 2027-03-12 1"),
        ("busy", {"finish": "11 Mar 2027"}, "2027-03-11 2027-03-11 1"),
        ("busy", {"paused": "Yes"}, "2027-03-11 1 3 True"),
        ("busy", {"start": ""}, None),
        ("done", {"remaining": "2"}, "2027-03-01 1 2"),
        ("done", {"remaining": "+1"}, "2027-03-01 2027-03-11 1"),
        ("done", {"remaining": "+3"}, "2027-03-01 1 1"),
        ("done", {"finish": ""}, "2027-03-01 1 1"),
        ("next", {"start": "11 Mar 2027"}, "2027-03-11 Fast 3"),
        ("next", {"remaining": "40%"}, "2027-03-11 Fast 3"),
        ("next", {"finish": "12 Mar 2027", "mode": "slow"}, "2027-03-01 2027-03-12 Slow"),
        ("next", {"finish": ""}, None),
        ("next", {"remaining": "0%"}, None),
        ("after", {"remaining": "50%"}, "2027-03-11 1 5"),
    ],
)
def test_one_cell_is_typed_and_the_row_follows(key, cells, progress):
    assert typed(key, **cells) == progress


@pytest.mark.parametrize(
    ("key", "cells", "message"),
    [
        ("busy", {"finish": "15 Mar 2027"}, "on or after the status date"),
        ("busy", {"remaining": "soon"}, 'activity "busy", Days left, or % done'),
        ("busy", {"remaining": "120%"}, "between 0% and 100%"),
        ("next", {"remaining": "+2"}, "has not started"),
        ("done", {"paused": "yes"}, "it has finished, so type the days left too"),
        ("next", {"id": "other"}, "change it under Activities"),
    ],
)
def test_a_bad_cell_names_its_place_and_cause(key, cells, message):
    with pytest.raises(ProjectError, match=message):
        typed(key, **cells)


def test_progress_and_the_baseline_follow_edits_of_ids_and_modes():
    project = with_proposals(JOB, proposals_for(JOB, [JOB.activity_by_id["busy"]], ModeRule()))
    project = ModeTable(project).apply([Change(("busy", "1"), {"name": "By hand"})]).project
    project = ActivityTable(project).apply([Change(("busy",), {"id": "dig"})]).project
    assert project.activity_by_id["dig"].progress.mode == "By hand"
    assert [(row.id, row.mode) for row in project.baseline.activities] == [("dig", "By hand")]
    with pytest.raises(ProjectError, match="has started in this mode"):
        ModeTable(project).apply([Change(("dig", "By hand"), deleted=True)])


def test_a_short_week_is_typed_in_one_cell_and_survives_losing_the_calendar():
    project = (
        RentalTable(JOB).apply([Change(("crew",), {"capacity_changes": "4 from 22 Mar 2027 to 26 Mar 2027"})]).project
    )
    bare = without_calendar(project)
    assert [(row.from_, row.capacity) for row in bare.renewables[0].capacity_changes] == [(15, 4), (20, 6)]
    assert (bare.status_date, bare.activities[0].progress.finish, bare.baseline.activities[0].finish) == (10, 8, 10)


def test_two_tabs_join_their_edits_when_one_makes_the_project_format_2():
    plain = JOB.replace(status_date=None, baseline=None, activities=[JOB.activities[2]])
    both = merged(plain, plain.replace(status_date=3), plain.replace(overhead=5))
    assert (both.status_date, both.overhead) == (3, 5)


def test_a_rental_can_be_edited_after_its_peak_capacity_was_read():
    project = Project.from_dict(JOB.to_dict())
    assert project.renewables[0].peak_capacity == 6
    assert RentalTable(project).apply([Change(("crew",), {"capacity": "7"})]).project.renewables[0].peak_capacity == 7
    assert without_calendar(project).calendar is None


@pytest.mark.parametrize(
    ("key", "left", "starts", "finishes", "progress"),
    [
        ("next", "100%", {"next": 2}, {}, "2027-03-03 2027-03-09 Fast"),
        ("next", "100%", {"next": 30}, {}, "2027-03-08 2027-03-12 Fast"),
        ("after", "100%", {"after": 2}, {}, "2027-03-11 2027-03-12 1"),
        ("busy", "100%", {}, {"busy": 9}, "2027-03-11 2027-03-11 1"),
        ("busy", "100%", {}, {"busy": 13}, "2027-03-11 2027-03-12 1"),
        ("done", "100%", {}, {}, "2027-03-01 2027-03-10 1"),
        ("done", "+2", {}, {"done": 8}, "2027-03-01 2027-03-12 1"),
    ],
)
def test_work_that_is_said_to_be_done_keeps_its_planned_dates_where_they_fit(key, left, starts, finishes, progress):
    assert typed(key, ReportedWeek(1, starts, finishes), remaining=left) == progress


def test_a_guessed_start_is_not_before_the_last_update():
    assert typed("next", ReportedWeek(8), remaining="80%") == "2027-03-11 Fast 1"
    assert typed("next", ReportedWeek(8), remaining="100%") == "2027-03-11 2027-03-12 Fast"


def test_every_week_of_a_sample_that_is_typed_as_planned_is_recorded_as_planned():
    plan = solve(open_sample(), "cpsat", workers=1)
    slots = sorted(plan.schedule, key=lambda slot: (slot.finish, -slot.finish + slot.start))
    modes, starts = ({slot.activity: getattr(slot, name) for slot in slots} for name in ("mode", "start"))
    project = plan.project
    for now in range(5, plan.finish + 5, 5):
        project = project.replace(status_date=project.start_time(now))
        week = ReportedWeek(now - 5, starts, {slot.activity: slot.finish for slot in slots if slot.start < now - 5})
        for slot in (slot for slot in slots if slot.start < now and slot.finish > now - 5):
            change = Change((slot.activity,), {"remaining": str(slot.finish - now) if slot.finish > now else "100%"})
            project = ProgressTable(project, modes, week).apply([change]).project
        assert with_modes_ordered(plan, project) == as_planned(plan, project.status_date)
