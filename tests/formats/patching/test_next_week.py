"""Our constraints beside the planner's, a week later; and progress."""

import random

import pytest

from mrcpsp import ProjectError
from mrcpsp.formats.patching import patch
from tests.formats.patching import plans
from tests.formats.patching.differ import differences, unexpected
from tests.formats.patching.jobs import invented_xer, invented_xml
from tests.formats.patching.plans import days, edited, opened, patched, plan_of, read_again, under_way
from tests.formats.planning.files import activity, link, relation, task, xer, xml
from tests.formats.planning.p6_jobs import Job

both = pytest.mark.parametrize("invented", [invented_xer, invented_xml])


def pair_in_p6(kind="", date="", first=3):
    """A on 1 and 2 March, and then 2 for two days."""
    dates = {"early_start_date": f"2027-03-0{first} 08:00", "early_end_date": f"2027-03-0{first + 1} 16:00"}
    second = activity("2", 16, cstr_type=kind, cstr_date=date, cstr_type2="", cstr_date2="", **dates)
    first = activity("1", 16, early_start_date="2027-03-01 08:00", early_end_date="2027-03-02 16:00")
    return xer(first, second, TASKPRED=[relation("1", "2")])


def pair_in_ms_project(kind=0, date=None, first=3):
    dates = {"Start": f"2027-03-0{first}T08:00:00", "Finish": f"2027-03-0{first + 1}T16:00:00"}
    second = task(2, 2, link(1), **dates, ConstraintType=kind, ConstraintDate=date)
    data = xml(task(1, 2, Start="2027-03-01T08:00:00", Finish="2027-03-02T16:00:00"), second)
    return data.replace(b"<Calendars>", b"<ExtendedAttributes>\n</ExtendedAttributes>\n<Calendars>")


def held_until(day, data):
    changes = {"not_before": f"2027-03-{day:02}", "pinned_start": None, "deadline": None, "as_late_as_possible": False}
    return patched(plan_of(edited(opened(data), **{"2": changes})), data)


@both
@pytest.mark.parametrize("seed", range(3))
def test_our_constraints_hold_no_plan_and_are_lifted(invented, seed):
    data = invented(random.Random(seed))
    first = patched(plans.delayed(opened(data), seed), data).content
    assert not any(row.not_before for row in opened(first).activities)
    second = patched(plan_of(plans.unbound(opened(first))), first)
    assert sum(change.written.startswith("Lifted") for change in second.changes) == first.count(b"mrcpsp set") > 0
    assert [each for each in differences(data, second.content) if each.record] == []


@pytest.mark.parametrize("pair", [pair_in_p6, pair_in_ms_project])
def test_one_that_the_planner_has_changed_is_theirs(pair):
    ours = held_until(8, pair()).content
    old = b"CS_MSOA\t2027-03-08" if pair is pair_in_p6 else b"<ConstraintDate>2027-03-08"
    theirs = ours.replace(old, old[:-1] + b"5")
    assert str(opened(theirs).activity_by_id["2"].not_before) == "2027-03-05"
    result = patched(plan_of(opened(theirs)), theirs)
    assert (result.changes[0].new_start.day, result.changes[0].written) == (5, "")
    again = held_until(10, theirs)
    assert "in place of your Start" in again.changes[0].written
    assert again.content.count(b"mrcpsp set") == 1


@pytest.mark.parametrize(
    ("data", "name"),
    [
        (pair_in_p6("CS_MSOA", "2027-03-04 08:00", 4), "Start On or After"),
        (pair_in_p6("CS_MEOA", "2027-03-05 16:00", 4), "Finish On or After"),
        (pair_in_p6("CS_MANDSTART", "2027-03-04 08:00", 4), "Mandatory Start"),
        (pair_in_ms_project(4, "2027-03-04T08:00:00", 4), "Start No Earlier Than"),
        (pair_in_ms_project(2, "2027-03-04T08:00:00", 4), "Must Start On"),
        (pair_in_ms_project(7, "2027-03-31T16:00:00"), "Finish No Later Than"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_planners_constraint_is_set_aside_openly_and_comes_back(data, name):
    result = held_until(10, data)
    assert f"in place of your {name}" in result.changes[0].written
    assert "your own constraints on 2." in result.notes[0]
    assert read_again(result.content).schedule[1].start == 7
    assert days(plan_of(opened(result.content))) == days(plan_of(opened(data)))
    assert patched(plan_of(opened(result.content)), result.content).content == data


def test_p6_keeps_a_latest_date_beside_ours():
    data = pair_in_p6("CS_MEOB", "2027-03-31 16:00")
    result = held_until(10, data)
    assert b"CS_MSOA\t2027-03-10 08:00\tCS_MEOB\t2027-03-31 16:00" in result.content
    assert str(opened(result.content).activity_by_id["2"].deadline) == "2027-03-31"
    assert not any("your own" in note for note in result.notes)
    assert patched(plan_of(opened(result.content)), result.content).content == data


def test_late_work_is_held_only_where_p6_would_put_it_elsewhere():
    late = activity("3", 8, cstr_type="CS_ALAP", early_start_date="2027-03-02 08:00", early_end_date="2027-03-02 16:00")
    rows = [
        activity(code, 16, early_start_date=f"2027-03-0{day} 08:00", early_end_date=f"2027-03-0{day + 1} 16:00")
        for code, day in (("1", 1), ("2", 3))
    ]
    data = xer(*rows, late, TASKPRED=[relation("1", "2"), relation("3", "2")])
    moves = [(change.new_start.day, change.written) for change in held_until(10, data).changes]
    assert moves == [(10, "Start On or After 2027-03-10 08:00"), (9, "")]
    changes = {"2": {"not_before": "2027-03-10"}, "3": {"as_late_as_possible": False, "not_before": "2027-03-02"}}
    written = patched(plan_of(edited(opened(data), **changes)), data).changes[1].written
    assert written == "Start On or After 2027-03-02 08:00, in place of your As Late As Possible"


def facts(project):
    return {
        row.id: row.progress and (row.progress.start, row.progress.finish, row.progress.remaining)
        for row in project.activities
    }


@both
@pytest.mark.parametrize("seed", range(6))
def test_progress_is_carried_week_after_week(invented, seed):
    data = invented(random.Random(seed))
    for now in (4, 9):
        plan = plans.delayed(under_way(plans.unbound(opened(data)), now), seed)
        result = patched(plan, data)
        again = read_again(data := result.content)
        assert (again.project.status_date, facts(again.project)) == (plan.project.status_date, facts(plan.project))
        assert days(again) == days(plan)
        assert not any(text.startswith(("Progress", "Dates")) for text in result.not_carried)
        assert patched(again, data).content == data


@both
def test_the_past_is_not_rewritten(invented):
    data = invented(random.Random(1))
    fresh = plans.unbound(opened(data))
    begun = patched(plan_of(under_way(fresh, 4)), data).content
    first = opened(begun).activities[0]
    plan = plan_of(
        edited(
            plans.unbound(opened(begun)), **{first.id: {"progress": {"start": "2027-03-02", "finish": "2027-03-03"}}}
        )
    )
    result = patched(plan, begun)
    assert opened(result.content).activities[0].progress == first.progress
    assert result.not_carried[0].startswith("Progress that would rewrite")
    with pytest.raises(ProjectError, match="newer than the plan, which has no progress"):
        patched(plan_of(fresh), begun, imported=None)


@pytest.mark.parametrize("seed", range(12))
def test_a_job_out_of_sequence_keeps_its_facts(seed):
    data = Job(seed).xer()
    assert patched(read_again(data), data).content == data
    plan = plans.delayed(opened(data), seed)
    result = patched(plan, data)
    assert unexpected(data, result.content) == []
    is_held_back = any(text.startswith(("Dates that P6 will put later", "Moves of")) for text in result.not_carried)
    assert days(read_again(result.content)) == days(plan) or is_held_back


def test_a_row_that_has_shifted_in_the_file_and_been_renamed_here_still_gets_its_dates():
    names = ["Survey", "Dig", "Pour", "Cure", "Strike"]
    days_of = [{"Start": "2027-03-01T08:00:00", "Finish": "2027-03-01T16:00:00", "Name": name} for name in names]
    data = xml(*(task(number, 1, **cells) for number, cells in enumerate(days_of, 1)))
    ids = {"1": "1 (2)", "2": "1", "3": "2", "4": "3", "5": "4"}  # the survey was put in at the top
    project = opened(data)
    project = project.replace(activities=[row.replace(id=ids[row.id]) for row in project.activities])
    plan = plan_of(edited(project, **{"2": {"name": "Concrete", "not_before": "2027-03-08"}}))
    moved = [
        [(change.id, change.new_start.day) for change in patch(plan, data, "job.xml", imported=data, ids=known).changes]
        for known in (None, ids)
    ]
    assert moved == [[], [("3", 8)]]
