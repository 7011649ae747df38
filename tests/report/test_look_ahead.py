import html
import re
from datetime import date

import pytest

from mrcpsp.model import Project, ProjectError, Result, Slot
from mrcpsp.report import html_look_ahead, site_days
from mrcpsp.report.movements import movements, staying
from mrcpsp.report.window import Window
from tests.charts.plans import ODD_NAME, planned, site, site_plan

FORTNIGHT = Window(date(2027, 3, 1), date(2027, 3, 14))


def drawn(plan, position, window=FORTNIGHT):
    marks = site_days.marks_of(plan, plan.schedule[position], site_days.days_in(plan.project, window))
    signs = {(0, 100): "#", (0, 0): "o", (0, 50): "[", (50, 50): "]"}
    return "".join("." if not mark else "x" if mark.is_done else signs[mark.left, mark.width] for mark in marks)


def moves(plan, window=FORTNIGHT):
    return [(row.when[:-9], row.resource, row.what, row.note) for row in movements(plan, window)]


def test_work_is_marked_on_the_days_that_it_works():
    assert [drawn(site_plan(), n) for n in range(3)] == ["#####.........", "..###..##.....", "........o....."]
    assert drawn(site_plan(dated=False), 1, Window(0, 10)) == "..#####..."


def test_part_days_and_other_calendars_are_marked():
    project = Project(
        calendar={"start": "2027-03-01", "periods_per_day": 2},
        activities=[{"id": "cure", "modes": [{"duration": 8, "calendar": "elapsed"}]}],
    )
    assert drawn(planned(project, [7]), 0) == "...]###[......"


def test_paused_work_shows_what_is_done_and_when_it_resumes():
    progress = {"start": "2027-03-01", "remaining": 3, "paused": True}
    work = {"id": "A", "modes": [{"duration": 5}], "progress": progress}
    project = Project(calendar={"start": "2027-03-01"}, status_date="2027-03-04", activities=[work])
    plan = Result(project, "feasible", (Slot(activity="A", mode="1", start=0, finish=9, resumes=6),))
    assert drawn(plan, 0) == "xx......###..."
    assert "Thu 4 Mar 2027 to Wed 24 Mar 2027" in html_look_ahead(plan)


def test_a_late_rental_goes_back_when_its_work_ends():
    assert moves(site_plan(name="Crane")) == [
        ("Mon 1", "digger", "Arrives", "2 units"),
        ("Wed 3", "Crane", "Arrives", "1 unit"),
        ("Fri 5", "digger", "Goes back", ""),
        ("Tue 9", "Crane", "Goes back", "Late: due back Fri 5 Mar 2027"),
    ]
    thursday, friday = (Window(date(2027, 3, day), date(2027, 3, day)) for day in (4, 5))
    assert (moves(site_plan(), thursday), len(staying(site_plan(), thursday))) == ([], 2)
    assert moves(site_plan(), friday) == [("Fri 5", "digger", "Goes back", "")]


@pytest.mark.parametrize("by", ["group", "resource"])
@pytest.mark.parametrize("dated", [True, False])
def test_the_file_is_the_same_whatever_the_prices(by, dated):
    project = site(dated=dated)
    dearer = project.replace(
        currency="CHF",
        description="Tendered at 90,000",
        overhead=77,
        renewables=[row.replace(penalty=5, rent=31) for row in project.renewables],
        nonrenewables=[row.replace(unit_cost=9) for row in project.nonrenewables],
        activities=[row.replace(modes=[mode.replace(cost=13) for mode in row.modes]) for row in project.activities],
    )
    sheets = {html_look_ahead(planned(version, [0, 2, 7]), by=by) for version in (project, dearer)}
    assert len(sheets) == 1 and "Lift beams" in sheets.pop()


def test_only_the_work_of_those_weeks_is_listed():
    sheet = html_look_ahead(site_plan(), date(2027, 3, 8), weeks=1)
    assert "B · Lift beams" in sheet and "A · Dig" not in sheet
    assert "No work falls within" in html_look_ahead(site_plan(), date(2028, 1, 1))
    with pytest.raises(ProjectError, match="from 1 to 8"):
        html_look_ahead(site_plan(), weeks=0)


def test_users_text_stays_text_and_nothing_is_fetched():
    name = f'{ODD_NAME} "; }} </style>'
    sheet = html_look_ahead(site_plan(name=name), by="resource")
    assert html.unescape(re.search("<h1>(.*)</h1>", sheet)[1]) == f"{name}: look-ahead"
    assert sheet.count("</style>") == 1
    assert not re.search(r"<b>x|</?script|\b(src|href)=|https?:", sheet)


def test_changes_in_units_follow_their_dates_in_whatever_order_they_were_typed():
    changes = [{"from": "2027-03-10", "capacity": 4}, {"from": "2027-03-03", "capacity": 2}]
    project = Project(
        calendar={"start": "2027-03-01"},
        renewables=[{"id": "crew", "capacity": 4, "capacity_changes": changes}],
        activities=[{"id": "dig", "modes": [{"duration": 1}]}],
    )
    notes = [(what, note) for _, _, what, note in moves(planned(project, [0]))]
    assert notes == [("Fewer units", "From 4 to 2"), ("More units", "From 2 to 4")]


def test_a_note_on_the_plan_heads_the_sheet_and_is_in_every_footer():
    assert html_look_ahead(site_plan(), note="Outdated").count("Outdated") == 2
