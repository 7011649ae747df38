"""Rentals that come more than once, or are shared, in every chart, report and export."""

import csv
import io
import json
from datetime import date

import pytest

from mrcpsp import formats, solve
from mrcpsp.analysis.advice.hires import hire_uses
from mrcpsp.charts.board import board, profile
from mrcpsp.charts.booking import booking_chart
from mrcpsp.charts.gantt import gantt
from mrcpsp.charts.profiles import profiles
from mrcpsp.charts.rentals import rental_chart, rental_outcomes
from mrcpsp.cli.printing import result_text
from mrcpsp.formats.tables.writing.hire_list import hire_list_csv, hire_rows
from mrcpsp.model import Rental, Result
from mrcpsp.model.changes import with_changes
from mrcpsp.model.parts import ANY_NUMBER
from mrcpsp.report import html_look_ahead, html_report
from mrcpsp.report.movements import movements, staying
from mrcpsp.report.tables import rental_table
from mrcpsp.report.window import Window
from tests.charts.plans import ODD_NAME, culvert_with_visits, planned, site, site_plan, visiting_plan
from tests.random_visits import visiting_project


def spans(bars):
    return [(left, left + length) for left, length in zip(bars.base, bars.x, strict=True)]


def test_each_visit_is_a_bar_with_its_work_its_idle_time_and_its_late_days():
    plan = visiting_plan(dated=False)
    hired, working, _, scaffold, late, away = rental_chart(plan, rental_outcomes(plan)).data
    assert (spans(hired), hired.y) == ([(0, 10), (15, 17), (2, 4)], (0, 0, 1))
    assert spans(working) == [(0, 5), (8, 10), (15, 17), (2, 4)]
    assert (spans(late), away.x) == ([(17, 19)], (10, 15, None))
    assert (spans(scaffold), set(scaffold.width)) == ([(0, 5), (15, 19)], set(hired.width))


def test_a_unit_that_is_idle_leaves_its_share_of_the_bar_pale():
    project = site(dated=False)
    plan = planned(with_changes(project, {"digger.capacity": 4}), [0, 2, 7])
    hired, working = rental_chart(plan, plan.costs.rentals[:1]).data
    assert working.width[0] == hired.width[0] / 2


def test_on_the_board_each_visit_has_its_handles_and_what_has_moved_its_old_place():
    before = visiting_plan(dated=False)
    after = Result(with_changes(before.project, {"crane.due#2": 6}), "feasible", before.schedule)
    scene = board(after, {"A"}, before=before)
    grips = [{visit["tag"]: visit["grips"] for visit in line["visits"]} for line in scene["lines"][:2]]
    assert grips == [
        {"visit:1:crane": {"release": 0, "due": 10}, "visit:3:crane": {"release": 15, "due": 17}},
        {"visit:2:crane": {"release": 2, "due": 6}},
    ]
    assert [scene["traces"][0][name] for name in ("name", "base", "x", "y")] == ["Before", (2,), (2,), (1,)]


def test_thirty_visits_at_once_take_a_few_lines():
    plan = visiting_plan(dated=False, visits=[{"release": number // 3, "due": 20} for number in range(30)])
    lines = board(plan, set())["lines"]
    assert [line.get("count") for line in lines if not line.get("under")] == [None, None, None, 27, None]
    assert len(rental_chart(plan, rental_outcomes(plan)).layout.yaxis.tickvals) == 4


def test_a_profile_shows_the_units_as_booked_and_as_kept():
    _, late, _, booked, kept = profiles(visiting_plan(dated=False), ["crane"]).data
    assert list(zip(booked.x, booked.y, strict=True)) == [(0, 0), (0, 1), (2, 2), (4, 1), (10, 0), (15, 1), (17, 0)]
    assert (late.x, kept.x, kept.y) == ((17, 17, 19, 19), (17, 17, 19, 19, None), (0, 1, 1, 0, None))


def test_a_shared_rental_is_there_or_not():
    figure = profiles(visiting_plan(dated=False), ["scaffold"])
    assert (figure.layout.yaxis.ticktext, max(figure.data[0].y)) == (("There",), 1)


def test_a_booking_may_have_visits_on_either_side():
    visits = visiting_plan()
    once = {"crane.visits": None, "crane.capacity": 2, "crane.due": 19}
    plain = Result(with_changes(visits.project, once), "feasible", visits.schedule)
    labels = [booking_chart(*sides, ["crane"]).layout.yaxis.ticktext for sides in ((plain, visits), (visits, plain))]
    assert labels == [
        ("<b>Crane</b>  today, 2 units", "proposed, 3 visits, up to 2 units"),
        ("<b>Crane</b>  today, 3 visits, up to 2 units", "proposed, 2 units"),
    ]


def test_the_hire_list_has_a_row_for_each_visit_with_the_days_to_phone_by():
    headings, *rows = hire_rows(visiting_plan().project)
    assert headings[:8] == ["Rental", "Visit", "Supplier", "Units", "On hire", "Off hire", "Order by", "Give notice by"]
    assert [(row[0], row[1], row[9]) for row in rows] == [
        ("Crane", 1, 7500), ("Scaffold", None, 1000), ("Crane", 2, 3300), ("Crane", 3, 3300),
    ]  # fmt: skip
    assert (rows[0][6], rows[3][6:8]) == (date(2027, 2, 24), [date(2027, 3, 17), date(2027, 3, 18)])
    assert hire_rows(site())[0][:5] == ["Rental", "Units", "On hire", "Off hire", "Days charged"]


def test_the_last_day_to_order_is_the_last_on_which_the_firm_can_still_deliver():
    project = culvert_with_visits()
    past, coming, _ = Rental(project, project.renewables[0]).visits
    assert (past.last_calls, coming.last_calls[0]) == ((None, None), date(2027, 4, 15))
    for today, is_in_time in (("2027-04-15", True), ("2027-04-16", False)):
        visit = Rental(project.replace(status_date=today), coming.resource)
        assert (visit.first_change <= visit.arrives) == is_in_time


def test_the_look_ahead_has_each_visit_and_the_calls_that_fall_due():
    plan, fortnight = visiting_plan(), Window(date(2027, 3, 15), date(2027, 3, 25))
    rows = movements(plan, fortnight)
    assert {(row.resource, row.supplier) for row in rows} == {("Crane, visit 3", "Northside Lifting")}
    assert [(row.when[:6], row.what, row.note) for row in rows] == [
        ("Wed 17", "Phone", "Last day to order 1 unit for Mon 22 Mar 2027"),
        ("Thu 18", "Phone", "Last day to extend it from Tue 23 Mar 2027 to Thu 25 Mar 2027"),
        ("Mon 22", "Arrives", "1 unit"),
        ("Thu 25", "Goes back", "1 unit. Late: due back Tue 23 Mar 2027"),
    ]
    assert staying(plan, fortnight) == ["Scaffold"]
    assert "Supplier" not in html_look_ahead(site_plan())


def test_a_supplier_stays_text():
    plan = visiting_plan(supplier=f"={ODD_NAME}")
    assert not [page for page in (html_look_ahead(plan), html_report(plan)) if "<b>x</b>" in page]
    assert list(csv.reader(io.StringIO(hire_list_csv(plan.project).decode("utf-8-sig"))))[1][2].startswith("'=")


def test_the_terminal_has_a_row_for_each_visit():
    rows = [" ".join(line.split()) for line in result_text(visiting_plan()).splitlines() if line.startswith("crane")]
    assert len(rows) == 3
    assert rows[2].startswith("crane Crane 3 1 Mon 22 Mar 2027 Tue 23 Mar 2027 Thu 25 Mar 2027 2 days late × €2,000")


@pytest.mark.parametrize("seed", [None, *range(17)])
def test_everything_can_be_drawn_and_adds_up(seed):
    project = culvert_with_visits() if seed is None else visiting_project(seed)
    plan = solve(project, time_limit=5)
    if plan.schedule is None:
        return
    keys, uses = list(project.renewable_by_id), hire_uses(plan).values()
    figures = [gantt(plan, before=plan), profiles(plan, keys), booking_chart(plan, plan, keys)]
    texts = [
        json.dumps(
            [board(plan, set(project.activity_by_id), before=plan), *(profile(plan, key) for key in keys[:1])],
            default=str,
        ),
        *(figure.to_json() for figure in figures),
        html_look_ahead(plan, by="resource"),
        result_text(plan),
        formats.schedule_csv(plan).decode(),
        hire_list_csv(project).decode(),
    ]
    assert not [text for text in texts if f"{ANY_NUMBER:,f}" in text]
    visits = [visit for use in uses if use.resource.is_hired for visit in use.each_visit]
    assert len(rental_table(plan, rental_outcomes(plan))) == len(hire_rows(project)) - 1 == len(visits)
    assert all(sum(visit.cost for visit in use.each_visit) == use.cost for use in uses)
    assert "Hire list" in html_report(plan)
    again = formats.read(formats.schedule_workbook(plan), "plan.xlsx").project
    assert [len(row.each_visit) for row in again.renewables] == [len(use.each_visit) for use in uses]
