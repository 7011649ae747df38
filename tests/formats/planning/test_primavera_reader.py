from datetime import date
from decimal import Decimal

import pytest

from mrcpsp import ProjectError, solve
from mrcpsp.formats import NeedsAnswerError
from tests.formats.planning.files import Read, activity, calendar_data, project_row, relation, two_project_xer, xer


def test_activities_milestones_links_and_wbs():
    wbs = [
        {"wbs_id": 1, "proj_id": 1, "proj_node_flag": "Y", "wbs_name": "Pump house"},
        {"wbs_id": 2, "proj_id": 1, "parent_wbs_id": 1, "seq_num": 2, "wbs_name": "Frame"},
        {"wbs_id": 3, "proj_id": 1, "parent_wbs_id": 1, "seq_num": 1, "wbs_name": "Ground"},
        {"wbs_id": 4, "proj_id": 1, "parent_wbs_id": 3, "wbs_name": "Piles"},
    ]
    job = Read(
        xer(
            activity("C", 0, wbs_id=2, task_type="TT_FinMile"),
            activity("A", "16,0", wbs_id=3, task_name='Lay 6"" pipe'),
            activity("B", 40, wbs_id=4),
            activity("L", 400, task_type="TT_LOE"),
            PROJWBS=wbs,
            TASKPRED=[
                relation("A", "B", "SS", 16),
                relation("A", "B", "FF", -8),
                relation("B", "C"),
                relation("A", "L"),
            ],
        )
    )
    assert (job.project.name, job.activities["A"].name, job.durations) == ("Pump house", 'Lay 6" pipe', [2, 5, 0])
    assert [each.group for each in job.project.activities] == ["Ground", "Ground / Piles", "Frame"]
    assert job.links("B") == [("A", "SS", 2), ("A", "FF", -1)]
    assert "with no resources or costs (1): L Work L" in job.report


@pytest.mark.parametrize(
    ("shift", "hours"), [("s|7:00 AM|f|5:00 PM", 10), ("f|00:00|s|2:00", 22), ("s|00:00|f|00:00", 24)]
)
def test_a_day_is_as_long_as_the_calendar_works(shift, hours):
    good_friday = f"(0||0(d|{(date(2027, 3, 26) - date(1899, 12, 30)).days})())"
    calendars = [
        {"clndr_id": 1, "base_clndr_id": 2, "day_hr_cnt": 8, "clndr_data": calendar_data("123456", shift)},
        {"clndr_id": 2, "clndr_data": calendar_data(exceptions=good_friday)},
    ]
    job = Read(xer(activity("A", 3 * hours), CALENDAR=calendars))
    assert job.durations == [3]
    assert job.project.calendar.workdays == ("Mon", "Tue", "Wed", "Thu", "Fri", "Sun")
    assert job.project.calendar.holidays == (date(2027, 3, 26),)
    assert f"{hours} hours here, 8 in P6" in job.report


def test_the_planner_can_say_how_long_a_day_is():
    assert Read(xer(activity("A", 50)), hours_per_day=10).durations == [5]


def test_a_calendar_without_working_times_uses_its_hours_a_day():
    assert Read(xer(activity("A", 30), CALENDAR=[{"clndr_id": 1, "day_hr_cnt": 10}])).durations == [3]


def test_both_constraints_the_data_date_and_the_projects_deadline():
    dates = {"cstr_date": "2027-03-10 08:00", "cstr_date2": "2027-03-19 16:00"}
    project = project_row(last_recalc_date="2027-03-08 08:00", plan_end_date="2027-04-01 00:00")
    job = Read(xer(activity("A", cstr_type="CS_MSOA", cstr_type2="CS_MEOB", **dates), PROJECT=[project]))
    assert job.dates("A") == {"not_before": "2027-03-10", "deadline": "2027-03-19"}
    assert (job.project.calendar.start, job.project.deadline) == (date(2027, 3, 8), date(2027, 3, 31))


RESOURCES = [
    {"rsrc_id": 1, "rsrc_short_name": "C1", "rsrc_name": "Crew", "rsrc_type": "RT_Labor"},
    {"rsrc_id": 2, "rsrc_short_name": "C2", "rsrc_name": "Crew", "rsrc_type": "RT_Equip"},
    {"rsrc_id": 3, "rsrc_short_name": "SAND", "rsrc_name": "Sand", "rsrc_type": "RT_Mat", "unit_id": 7},
    {"rsrc_id": 4, "rsrc_short_name": "IDLE", "rsrc_name": "Idle"},
]


def rate(key, limit, price=0, since="2020-01-01 00:00"):
    return {"rsrc_id": key, "max_qty_per_hr": limit, "cost_per_qty": price, "start_date": since}


def uses(code, key, units, quantity, **values):
    return {"task_id": code, "rsrc_id": key, "target_qty_per_hr": units, "target_qty": quantity} | values


def test_limits_rates_assignments_and_expenses():
    rates = [
        rate(1, 9, 9),
        rate(1, 4, 30, "2027-01-01 00:00"),
        rate(2, 0),
        rate(2, 2, 0, "2027-03-08 00:00"),
        rate(3, 1, 10),
    ]
    assignments = [
        uses("A", 1, 2, 16),
        uses("A", 1, 3, 24, target_lag_drtn_hr_cnt=8),
        uses("A", 3, 0.5, 8, target_cost=80),
        uses("B", 2, 1, 8),
        uses("B", 3, 1, 2, target_cost=50),
        uses("B", "", 1, 8, target_cost=100),
    ]
    job = Read(
        xer(
            activity("A", 16),
            activity("B"),
            RSRC=RESOURCES,
            RSRCRATE=rates,
            TASKRSRC=assignments,
            UMEASURE=[{"unit_id": 7, "unit_abbrev": "m³"}],
            PROJCOST=[{"task_id": "A", "target_cost": "0.5"}],
        )
    )
    assert [each.to_dict() for each in (*job.project.renewables, *job.project.nonrenewables)] == [
        {"id": "C1", "name": "Crew (C1)", "capacity": 4},
        {"id": "C2", "name": "Crew (C2)", "capacity": 2, "release": "2027-03-08"},
        {"id": "SAND", "name": "Sand", "unit": "m³", "unit_cost": 10},
    ]
    assert job.modes["A"].demands == {"C1": 3, "SAND": 8}
    assert solve(job.project).total_cost == 40 * 30 + 80 + 50 + 100 + Decimal("0.5")


def test_a_limit_that_was_never_kept_makes_room_for_fixed_dates():
    pinned = [activity(code, cstr_type="CS_MSO", cstr_date="2027-03-02 08:00") for code in "AB"]
    job = Read(
        xer(*pinned, RSRC=RESOURCES[:1], RSRCRATE=[rate(1, 1)], TASKRSRC=[uses(code, 1, 2, 16) for code in "AB"])
    )
    assert "Crew (1 to 4)" in job.report
    assert [slot.start for slot in solve(job.project).schedule] == [1, 1]


def test_several_projects_need_a_choice():
    for options in ({}, {"project": "BARN"}):
        with pytest.raises(NeedsAnswerError) as caught:
            Read(two_project_xer(), **options)
        assert list(caught.value.question.choices) == ["JOB", "SHED"]
    shed = Read(two_project_xer(), project="shed")
    assert shed.starts == {"S1": 5}
    assert "Links from other projects" in shed.report


def test_a_project_with_no_activities_is_read_only_when_asked_for():
    data = xer(activity("A"), PROJECT=[project_row(), project_row(2, "NEW")])
    assert list(Read(data).activities) == ["A"]
    assert Read(data, project="NEW").project.activities == ()


def test_other_currencies_do_not_sway_the_code_page():
    currencies = [
        {"curr_id": 1, "curr_symbol": "$", "base_exch_rate": 1},
        {"curr_id": 2, "curr_symbol": "€", "base_exch_rate": 0.9},
    ]
    job = Read(xer(activity("A"), CURRTYPE=currencies, encoding="cp1251"))
    assert job.project.currency == "$"
    assert "not UTF-8" not in job.report


def test_costs_are_in_the_currency_that_the_first_line_names():
    currencies = [
        {"curr_id": 1, "curr_symbol": "$", "curr_short_name": "USD", "base_exch_rate": 1},
        {"curr_id": 2, "curr_symbol": "£", "curr_short_name": "GBP", "base_exch_rate": 0.8},
    ]
    crews = [RESOURCES[0] | {"curr_id": 1}, RESOURCES[2] | {"curr_id": 2}]
    data = xer(activity("A"), CURRTYPE=currencies, RSRC=crews, TASKRSRC=[uses("A", key, 1, 8) for key in (1, 3)])
    job = Read(data.replace(b"Project\r", b"Project\tx\tx\tdb\tProject Management\tGBP\r", 1))
    assert job.project.currency == "£"
    assert "in the file's currency (1): Crew" in job.report


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (xer(activity("A", "long")), "line 10 (TASK), target_drtn_hr_cnt: must be a number of hours"),
        (xer(activity("A", -8)), "zero or more"),
        (xer(activity("A", "x\ty")), "more values than"),
        (xer(activity("A"), activity("B"), TASKPRED=[relation("A", "B", hours=10**9)]), "beyond the limit"),
        (xer(activity("A"))[:-20], "breaks off"),
        (xer(PROJECT=[]), "holds no project"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_bad_files_name_the_place_and_the_cause(data, message):
    with pytest.raises(ProjectError) as caught:
        Read(data)
    assert message in str(caught.value)
