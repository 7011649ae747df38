"""The weekly update, as a planner does it."""

from datetime import date

import pytest
from playwright.sync_api import expect

import mrcpsp
from mrcpsp import formats
from mrcpsp.analysis.progress.baseline import baseline_of
from mrcpsp.analysis.progress.weekly_update import as_planned
from mrcpsp.model import Project, Result
from tests.under_way import laid_out

MOST_CLICKS = 12


def work(key, name, days, after, **demands):
    return {"id": key, "name": name, "predecessors": after, "modes": [{"duration": days, "demands": demands}]}


FRAME = [
    {"name": "Bolted on site", "duration": 5, "demands": {"crane": 1, "crew": 3}},
    {"name": "Pre-assembled", "duration": 2, "cost": 2500, "demands": {"crane": 1, "crew": 2}},
]
JOB = Project(
    name="Shed",
    currency="€",
    calendar={"start": "2027-03-01"},
    overhead=100,
    renewables=[
        {"id": "crane", "name": "Crane", "release": "2027-03-08", "due": "2027-03-18", "penalty": 900},
        {"id": "crew", "name": "Crew", "capacity": 5},
    ],
    activities=[
        work("A", "Fence", 1, [], crew=2),
        work("B", "Clear", 2, [], crew=3),
        work("C", "Drains", 2, ["A", "B"], crew=2),
        work("D", "Footings", 4, ["B"], crew=3),
        {"id": "E", "name": "Frame", "predecessors": ["C", "D"], "modes": FRAME},
        work("F", "Roof", 3, ["E"], crane=1, crew=2),
        work("G", "Paving", 3, ["D"], crew=2),
    ],
)


def paste(app, rows):
    with app.rerun():
        app.main.get_by_label("Rows from a spreadsheet").fill(rows)
        app.page.keyboard.press("ControlOrMeta+Enter")


def test_a_week_that_went_to_plan_changes_nothing_whether_it_is_pasted_or_comes_in_a_file(app):
    first = laid_out(JOB, {"A": 0, "B": 0, "C": 2, "D": 2, "E": 8, "F": 13, "G": 6})  # with two idle days
    saved = app.store.create(as_planned(first, date(2027, 3, 3)))
    app.store.save_plan(saved, Result(saved.project, "feasible", first.schedule))
    with app.rerun():
        app.page.goto(f"{app.server.url}/progress?project={saved.key}")
    app.main.get_by_text("Paste progress").click()
    app.upload("newer.json", formats.write(as_planned(first, date(2027, 3, 8)), "newer.json"))
    paste(app, "C\t100%")
    expect(app.main).to_contain_text("The pasted rows are read, and not the file.")
    paste(app, "")
    app.click("Take this update")
    assert app.saved_project().baseline == baseline_of(first)
    assert app.store.load_plan(saved.key).schedule == first.schedule

    app.click("A week on")
    app.click("Only move the date")
    app.reload()
    app.main.get_by_text("Paste progress").click()
    paste(app, "D\t100%\nG\t100%\nE\t40%")
    app.click("Take this update")
    expect(app.sidebar).to_contain_text("The plan as agreed")
    assert app.store.load_plan(saved.key).schedule == first.schedule


@pytest.mark.thorough
def test_a_week_is_recorded_and_its_cost_is_seen_within_a_dozen_clicks(app):
    app.open(JOB)
    expect(app.sidebar).to_contain_text("Total cost €1,400")
    app.page.evaluate("window.clicks = 0; addEventListener('pointerdown', () => window.clicks++, true)")
    app.go("Progress")
    app.click("A week on")
    expect(app.main).to_contain_text("Mon 8 Mar 2027, 3 activities should have finished, and 1 should be under way.")
    app.click("Take them as planned")
    grid = app.grid()
    expect(grid.cell(3, "Days left, or % done")).to_have_text("1")
    grid.type(3, "Days left, or % done", "+3")
    expect(app.sidebar).to_contain_text("The finish is 3 days later")
    expect(app.sidebar).to_contain_text("The plan as agreed")
    app.go("Rentals")
    grid.type(1, "Capacity changes", "3 from 15 Mar 2027 to 19 Mar 2027")
    app.go("Overview")

    project = app.saved_project()
    best = mrcpsp.solve(project)
    assert (project.status_date, best.total_cost, best.finish) == (date(2027, 3, 8), 4200, 17)
    clicks = app.page.evaluate("window.clicks")
    app.reload()
    expect(app.advised()).to_contain_text("Switch Frame to “Pre-assembled”")
    cells_typed_in = 2  # the test reaches them by keyboard, and a planner by a click
    assert clicks + cells_typed_in <= MOST_CLICKS
    app.click("Take")
    expect(app.main).to_contain_text("The plan is 3 days later and €2,800 more than the baseline.")
    assert app.saved_project().activity_by_id["E"].pinned_mode == "Pre-assembled"


@pytest.mark.thorough
def test_work_behind_an_overrun_is_taken_back_and_pasted_rows_are_shown_first(app):
    app.open(JOB, "Progress")
    expect(app.sidebar).to_contain_text("Cheapest possible")
    app.click("A week on")
    app.click("Take them as planned")
    app.grid().type(1, "Days left, or % done", "50%")
    expect(app.main).to_contain_text("waiting for other work or for a resource: Drains and Footings")
    app.reload()
    app.click("Pass the delay on")
    assert [row.id for row in app.saved_project().activities if row.progress] == ["A", "B"]

    app.main.get_by_text("Paste progress").click()
    paste(app, "B\t1 Mar 2027\t5 Mar 2027")
    expect(app.main).to_contain_text("B Clear: Mon 1 Mar 2027 to Fri 5 Mar 2027")
    assert app.saved_project().activity_by_id["B"].progress.finish is None
    app.click("Take this update")
    assert app.saved_project().activity_by_id["B"].progress.finish == date(2027, 3, 5)
