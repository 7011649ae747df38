from datetime import date, datetime, timedelta
from decimal import Decimal

import pytest

from mrcpsp.formats.planning.records import moment_in, number_in
from mrcpsp.formats.planning.work_time import OFFICE_HOURS, WorkTime, minutes_of
from mrcpsp.notation.dates import next_monday
from tests.formats.planning.files import (
    Read,
    activity,
    calendar,
    calendar_data,
    link,
    period,
    project_row,
    relation,
    tag,
    task,
    xer,
    xml,
)

TWO_DAYS = {"Start": "2027-03-01T08:00:00", "Finish": "2027-03-02T16:00:00"}


@pytest.mark.parametrize(
    ("text", "number"),
    [("12,5", "12.5"), ("1,234.5", "1234.5"), ("1.234,5", "1234.5"), ("0.5" + "0" * 300, "0.5"), ("1.5E2", "150")],
)
def test_numbers_as_programs_write_them(text, number):
    assert number_in(text) == Decimal(number)


@pytest.mark.parametrize("text", ["2027-3-2 0:00", "2027/03/02", "2027-03-01T24:00:00", "2027-03-02 00.00.00"])
def test_dates_as_programs_write_them(text):
    assert moment_in(text) == datetime(2027, 3, 2)


def test_nothing_is_guessed():
    assert [number_in(text) for text in ("1,2,3", "1.234.567", "NaN", "1e99")] == [None] * 4
    assert [moment_in(text) for text in ("03/04/2027", "2027-02-30", "27-03-01")] == [None] * 3


@pytest.mark.parametrize(
    ("data", "said"),
    [
        (xml(task(1, 2, FixedCost="NaN")), 'task "Task 1" with UID "1", FixedCost: "NaN"'),
        (xml(task(1, 2, Start="03/04/2027")), 'Start: "03/04/2027"'),
        (xml(task(1, 2, Deadline="9999-12-31T00:00:00")), 'Deadline: "9999'),
        (xml(task(1, 2, Start="1900-01-01T00:00:00")), 'Start: "1900'),
        (xer(activity("A", 16, wbs_id=2), PROJWBS=[{"wbs_id": 2, "proj_id": 1, "parent_wbs_id": 2}]), "parent_wbs_id"),
        (xml(task(1, 2, CalendarUID=7)), 'CalendarUID: "7"'),
        (xml(task(1, Duration="PT-8H0M0S", **TWO_DAYS)), "taken from the start and finish"),
        (xml(task(1, Duration="P", RemainingDuration="PT16,0H")), 'Duration: "P"'),
        (xml(task(1, 2, link(1))), "to itself (1): 1 → 1"),
        (xml(task(1, 2), task(1, 2), tag("Task", UID=2, ID=2)), "read once"),
        (xml(task(1, 2, UID=None)), "key is missing"),
        (xml(task(1, 2, Notes="a?b")).replace(b"a?b", b"a\x0b&#1;R&D"), "XML does not allow"),
        (xml(task(1, 2), calendars=[calendar("<></>")]), "XML does not allow"),
        (xml(task(1, 2), calendars=[calendar(shift=("08:00", "late"))]), '"08:00:00 to late:00"'),
        (xml(task(1, 2), calendars=[calendar(BaseCalendarUID=2), calendar(uid=2, BaseCalendarUID=1)]), "BaseCal"),
        (xml(task(1, 2), calendars=[calendar(tag("WorkWeeks", tag("WorkWeek", period("", ""))))]), "TimePeriod"),
        (xml(task(1, 2), assignments=[tag("Assignment", TaskUID=1)]), "resource that is not in the file"),
        (xer(activity("A", 16, cstr_type="CS_SOON")), 'line 10 (TASK), cstr_type: "CS_SOON"'),
        (xer(activity("A", 16, task_type="TT_Odd")), 'task_type: "TT_Odd"'),
        (xer(activity("A", -8, remain_drtn_hr_cnt=16)), 'target_drtn_hr_cnt: "-8"'),
        (xer(activity("A", "", early_start_date="2027-03-01", early_end_date="2027-03-03")), "taken from the start"),
        (xer(activity("A", 16, task_name="Dig\tdeep")), "the one way that fits"),
        (xer(activity("A", 16, proj_id=9)), 'proj_id: "9"'),
        (xer(activity("A", 16), TASKPRED=[relation("", "A")]), "pred_task_id: missing"),
        (xer(activity("A", 16), PROJCOST=[{"task_id": "Z", "cost_name": "Bond"}]), "not in the file (1): Bond"),
        (xer(activity("A", 16), CALENDAR=[{"clndr_id": 1, "clndr_data": "weekdays"}]), 'clndr_data: "weekdays"'),
        (xer(activity("A", 16), CALENDAR=[{"clndr_id": 1, "clndr_data": calendar_data(shift="s|8:00|f|")}]), "8:00 to"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_the_plan_is_read_and_the_stray_value_named(data, said):
    job = Read(data)
    assert (job.durations, list(job.starts.values())) == ([2], [0])
    assert said in job.report


def test_a_link_of_an_unknown_type_is_finish_to_start():
    job = Read(xml(task(1), task(2, 1, link(1, 9))))
    assert job.links("2") == [("1", "FS", 0)]
    assert 'PredecessorLink, Type: "9"' in job.report


def test_a_second_task_with_the_same_key_is_kept():
    job = Read(xml(task(1, 2), task(2, 3, UID=1), task(3, 1, link(1))))
    assert job.starts == {"1": 0, "2": 0, "3": 2}


def test_a_task_with_no_duration_and_no_dates_is_a_milestone():
    job = Read(xml(task(1, Duration=None)))
    assert job.durations == [0]
    assert "became milestones (1): 1 Task 1" in job.report


def test_a_plan_with_no_date_at_all_starts_next_monday():
    job = Read(xer(activity("A"), PROJECT=[project_row(plan_start_date="soon")]))
    assert f"the job starts on {next_monday()}" in job.report


def test_working_time_between_two_moments_is_the_sum_of_its_days():
    first = datetime(2027, 3, 1)
    exceptions = {date(2027, 3, 3): (), date(2027, 3, 6): ((60, 90),), date(2027, 3, 15): ((0, 1440),)}
    work_time = WorkTime("Site", (OFFICE_HOURS,) * 5 + ((),) * 2, exceptions)
    days = [first + timedelta(days=offset) for offset in range(20)]
    for at, start in enumerate(days):
        for to, finish in enumerate(days[at:], at):
            by_day = sum(minutes_of(work_time.shifts_on(day.date())) for day in days[at:to])
            assert work_time.minutes_between(start, finish) == by_day
