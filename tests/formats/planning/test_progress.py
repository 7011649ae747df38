"""Progress in MS Project and P6 files. The jobs start on Monday 1 March 2027; days are of that month."""

from datetime import date

import pytest

from mrcpsp import solve
from tests.formats.planning.files import Read, activity, link, project_row, relation, tag, task, xer, xml


def at(day, hour=8):
    return f"2027-03-{day:02}T{hour:02}:00:00"


def p6(*activities, data_date=None, **tables):
    return Read(xer(*activities, **{"PROJECT": [project_row(last_recalc_date=data_date or at(15))]} | tables))


def done(code, first, last, **values):
    dates = {"act_start_date": at(first), "act_end_date": at(last, 16)}
    return activity(code, **{"status_code": "TK_Complete"} | dates | values)


def active(code, first, days_left, **values):
    usual = {"status_code": "TK_Active", "act_start_date": at(first), "remain_drtn_hr_cnt": 8 * days_left}
    return activity(code, 80, **usual | values)


def facts(job, key):
    progress = job.activities[key].progress
    return progress and {
        name: int(value[-2:]) if isinstance(value, str) else value for name, value in progress.to_dict().items()
    }


def finishes(job):
    result = solve(job.project, "cpsat", workers=1)
    return {slot.activity: result.dates_of(slot)[1].day for slot in result.schedule}


@pytest.mark.parametrize(
    ("moment", "day"), [(at(10, 0), 10), (at(10, 9), 10), (at(10, 16), 11), (at(12, 23), 15), (at(13), 15)]
)
def test_a_data_date_at_the_end_of_a_day_means_the_next(moment, day):
    for job in (p6(done("A", 1, 2), data_date=moment), Read(xml(task(1, ActualFinish=at(2, 16)), StatusDate=moment))):
        assert job.project.status_date == date(2027, 3, day)


def test_a_lag_counts_from_the_morning_on_which_a_milestone_was_reached():
    reached = done("A", 3, 3, task_type="TT_Mile", act_end_date=at(3))
    assert finishes(p6(reached, activity("B"), TASKPRED=[relation("A", "B", hours=80)])) == {"A": 3, "B": 17}


def test_actual_dates_stand_and_the_rest_follows_the_data_date():
    job = p6(done("A", 2, 6), active("B", 8, 2.5), activity("C", 16), activity("D"), TASKPRED=[relation("B", "C")])
    assert [facts(job, key) for key in "ABC"] == [{"start": 2, "finish": 6}, {"start": 8, "remaining": 5}, None]
    assert finishes(job) == {"A": 6, "B": 17, "C": 19, "D": 15}
    assert "steps of 4 hours, 2 a day" in job.report


@pytest.mark.parametrize(("retained", "override", "finish"), [("Y", "N", 19), ("N", "N", 19), ("N", "Y", 16)])
def test_work_out_of_sequence_follows_the_projects_option(retained, override, finish):
    options = {"proj_id": 1, "sched_retained_logic": retained, "sched_progress_override": override}
    work = [active("A", 1, 3), active("B", 8, 2), active("C", 8, 1)]
    job = p6(*work, TASKPRED=[relation("A", "B"), relation("A", "C", "SS", 8)], SCHEDOPTIONS=[options])
    assert finishes(job) == {"A": 17, "B": finish, "C": 15}
    assert "paused" not in facts(job, "C")


@pytest.mark.parametrize(("day", "links"), [(18, ["C", "A"]), (15, ["C"])])
def test_retained_logic_reaches_across_finished_work_if_the_files_dates_do(day, links):
    last = activity("D", early_start_date=at(day), early_end_date=at(day, 16))
    chain = [relation(*pair) for pair in ("AB", "BC", "CD")]
    job = p6(active("A", 1, 3), done("B", 8, 9), done("C", 10, 11), last, TASKPRED=chain)
    assert [key for key, _, _ in job.links("D")] == links
    assert finishes(job)["D"] == day


@pytest.mark.parametrize(("resume", "paused", "finish"), [(at(22), True, 23), ("", True, 16), (at(10), None, 16)])
def test_suspended_work_waits_for_its_resume_date(resume, paused, finish):
    job = p6(active("A", 1, 2, suspend_date=at(4), resume_date=resume))
    assert (facts(job, "A").get("paused"), finishes(job)["A"]) == (paused, finish)


@pytest.mark.parametrize(
    ("row", "expected", "said"),
    [
        (done("X", 10, 17), {"start": 10, "remaining": 3}, "actual finish is still ahead"),
        (done("X", 22, 22), None, "actual start is still ahead"),
        (done("X", 10, 4), {"start": 4, "finish": 4}, "after the actual finish"),
        (done("X", 25, 4), {"start": 4, "finish": 4}, "after the actual finish"),
        (activity("X", status_code="TK_Complete"), {"start": 12, "finish": 12}, "no actual finish"),
        (done("X", 3, 4, status_code="TK_NotStart"), {"start": 3, "finish": 4}, "marked as not started"),
        (active("X", 8, 0, remain_drtn_hr_cnt=""), {"start": 8, "remaining": 5}, "no remaining duration"),
        (active("X", 8, 2, act_start_date=""), {"start": 3, "remaining": 2}, "no actual start"),
    ],
)
def test_a_stray_fact_is_mended_and_named(row, expected, said):
    job = p6(done("A", 1, 2), done("B", 1, 2), row)
    assert (job.project.status_date, facts(job, "X")) == (date(2027, 3, 15), expected)
    assert any(said in line and "X" in line for line in job.report.splitlines())


def test_a_data_date_that_was_never_moved_gives_way():
    job = p6(done("A", 1, 4), done("B", 5, 9), data_date=at(1))
    assert (job.project.status_date, facts(job, "B")) == (date(2027, 3, 10), {"start": 5, "finish": 9})
    assert "is earlier than work that it records" in job.report


def test_only_what_remains_counts_against_the_limit_on_durations():
    job = p6(active("A", 1, 2, target_drtn_hr_cnt=900_000), done("B", 1, 2, target_drtn_hr_cnt=900_000))
    assert finishes(job) == {"A": 16, "B": 2}


def test_a_file_without_progress_gains_no_status_date():
    for job in (p6(activity("A")), p6(active("A", 22, 10)), Read(xml(task(1, PercentComplete=0), StatusDate=at(15)))):
        assert job.project.format == 1


@pytest.mark.parametrize(
    ("values", "remaining"),
    [
        ({"PercentComplete": 30}, 7),
        ({"PercentComplete": 30, "RemainingDuration": "PT80H0M0S"}, 7),
        ({"PercentComplete": 30, "RemainingDuration": "PT0H0M0S"}, 7),
        ({"PercentComplete": 30, "RemainingDuration": "PT16H0M0S"}, 2),
        ({"ActualDuration": "PT32H0M0S"}, 6),
        ({}, 10),
    ],
)
def test_what_remains_comes_from_the_percentage_where_that_is_all(values, remaining):
    job = Read(xml(task(1, 10, ActualStart=at(2), **values), StatusDate=at(5, 17)))
    assert facts(job, "1") == {"start": 2, "remaining": remaining}


@pytest.mark.parametrize(
    ("header", "day"),
    [
        ({}, 10),
        ({"CurrentDate": at(11)}, 11),
        ({"CurrentDate": "2031-01-06T08:00:00"}, 10),
        ({"CurrentDate": "2026-01-05T08:00:00"}, 10),
        ({"StatusDate": at(2, 17), "LastSaved": at(9)}, 8),
    ],
)
def test_a_missing_or_stale_status_date_is_replaced_and_named(header, day):
    first = task(1, 5, ActualStart=at(1), ActualFinish=at(5, 16))
    second = task(2, 10, link(1), ActualStart=at(8), PercentComplete=20, Finish=at(19, 16))
    job = Read(xml(first, second, **header))
    assert job.project.status_date == date(2027, 3, day)
    assert any("status date" in line and f"2027-03-{day:02}" in line for line in job.report.splitlines())


def test_actual_starts_that_a_program_gave_every_task_are_not_believed():
    rows = [
        task(uid, 2, ActualStart=at(day), PercentComplete=percent)
        for uid, day, percent in ((1, 1, 50), (2, 3, 0), (3, 22, 0), (4, 24, 100))
    ]
    job = Read(xml(*rows, StatusDate=at(5, 17), LastSaved=at(5)))
    assert [facts(job, key) for key in "1234"] == [{"start": 1, "remaining": 1}, None, None, {"start": 5, "finish": 5}]
    assert job.dates("3") == {}


@pytest.mark.parametrize(
    ("stop", "resume", "before", "finish", "dates"),
    [(3, 17, 0, 18, {"not_before": "2027-03-17"}), (3, 11, 3, 12, {}), (9, 10, 0, 9, {}), (2, 4, 0, 9, {})],
)
def test_split_work_resumes_as_in_the_file(stop, resume, before, finish, dates):
    values = {"ActualStart": at(1), "PercentComplete": 60, "Stop": at(stop, 16), "Resume": at(resume)}
    job = Read(xml(task(1, before), task(2, 5, link(1), **values), StatusDate=at(5, 17)))
    assert (finishes(job)["2"], job.dates("2")) == (finish, dates)


def test_the_baseline_is_read_and_a_blank_one_is_not():
    def baseline(number, start, finish):
        return tag("Baseline", Number=number, Start=start, Finish=finish)

    blank = task(2, 1, baseline(0, "1984-01-01T00:00:00", "1984-01-01T00:00:00"))
    first = task(1, 1, baseline(1, at(8), at(9)), baseline(0, at(2), at(5)))
    copy = activity("1", task_id=9, proj_id=2, target_start_date=at(2), target_end_date=at(4, 16))
    projects = [project_row(sum_base_proj_id=2), project_row(2, "JOB - B1", orig_proj_id=1)]
    for job in (Read(xml(first, blank)), p6(activity("1"), copy, PROJECT=projects)):
        assert job.project.baseline.to_dict() == {
            "activities": [{"id": "1", "start": "2027-03-02", "finish": "2027-03-04"}]
        }
        assert job.project.status_date is None
    assert Read(xml(blank)).project.format == 1
    assert "baseline, which P6 did not put in the file" in p6(activity("A"), PROJECT=projects[:1]).report


def crew(*limits, **demands):
    return {
        "RSRC": [{"rsrc_id": 1, "rsrc_name": "Crew"}],
        "RSRCRATE": [{"rsrc_id": 1, "start_date": at(day, 0), "max_qty_per_hr": limit} for day, limit in limits],
        "TASKRSRC": [{"task_id": code, "rsrc_id": 1, "target_qty_per_hr": units} for code, units in demands.items()],
    }


def limits_of(job):
    (resource,) = job.project.renewables
    return [resource.capacity, *((change.from_.day, change.capacity) for change in resource.capacity_changes)]


def test_facts_raise_no_limit():
    job = p6(done("A", 1, 2), active("B", 3, 2), activity("C"), **crew((1, 1), A=5, B=3, C=1))
    assert (limits_of(job), finishes(job)["C"]) == ([1], 17)
    job = p6(active("A", 1, 2, suspend_date=at(3)), **crew((1, 3), (8, 1), A=3))
    assert (limits_of(job), finishes(job)["A"]) == ([3, (8, 1)], 16)


@pytest.mark.parametrize(
    ("limits", "expected", "finish"),
    [
        ([(1, 1), (4, 1), (10, 2)], [1, (10, 2)], 12),
        ([(1, 2), (3, 0), (8, 2)], [2, (3, 0), (8, 2)], 10),
        ([(1, 2), (8, 0)], [2, (8, 0)], 3),
        ([(1, 2), (3, 1)], [2], 3),
        ([(1, 1), (3, 0), (8, 1)], [2, (3, 0), (8, 2)], 10),
    ],
)
def test_limits_change_over_time_and_leave_a_schedule(limits, expected, finish):
    job = p6(activity("A", 24), data_date=at(1), **crew(*limits, A=2))
    assert (limits_of(job), finishes(job)["A"]) == (expected, finish)


def test_a_gap_between_periods_of_availability_has_no_units_unless_nobody_works_then():
    periods = [
        tag("AvailabilityPeriod", AvailableFrom=at(first, 0), AvailableTo=at(last, 23), AvailableUnits=units)
        for first, last, units in ((17, 26, 1), (2, 5, 2), (8, 10, 2))
    ]
    job = Read(xml(task(1), resources=[tag("Resource", tag("AvailabilityPeriods", *periods), UID=1, Name="Crane")]))
    (crane,) = job.project.renewables
    assert (limits_of(job), crane.release.day, crane.due.day) == ([2, (11, 0), (17, 1)], 2, 26)
