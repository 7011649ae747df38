import pytest
from playwright.sync_api import expect

from mrcpsp.model import Damages, Project
from mrcpsp.samples import open_sample


def test_a_lapsed_deadline_is_turned_into_damages_from_the_overview(app):
    dig = {"id": "A", "name": "Dig", "modes": [{"duration": 5}], "progress": {"start": "2027-03-01", "remaining": 9}}
    done = {"id": "B", "name": "Handover", "predecessors": ["A"], "modes": [{"duration": 0}], "deadline": "2027-03-12"}
    job = Project(calendar={"start": "2027-03-01"}, status_date="2027-03-08", overhead=10, activities=[dig, done])
    app.open(job, "Pins and deadlines")
    expect(app.main).to_contain_text("This deadline has lapsed")
    app.go("Overview")
    app.click("Turn into damages…")
    app.fill("Price of lateness", "5000/week")
    expect(app.page.get_by_role("dialog")).to_contain_text("is not by the day")
    app.fill("Price of lateness", "5000/calendar day")
    expect(app.sidebar).to_contain_text("30,140")
    assert app.saved_project().contract == {"B": Damages(due="2027-03-12", per_day=5000, charged="calendar")}


def test_the_update_names_and_pins_what_had_to_be_ordered(app):
    app.open(open_sample("footbridge"), "Progress")
    expect(app.sidebar).to_contain_text("Cheapest possible")
    app.click("A week on")
    expect(app.main).to_contain_text("Driven piles for Pile west bank")
    app.click("Take them as planned")
    expect(app.sidebar).to_contain_text("The plan as agreed")
    expect(app.sidebar).to_contain_text("133,095")
    assert app.saved_project().activity_by_id["B"].pinned_mode == "Driven piles"


@pytest.mark.thorough
def test_damages_are_typed_beside_the_deadlines(app):
    app.open(open_sample("footbridge"), "Project")
    app.fill("Damages on the finish", "2000/day from 9 Apr 2027, cap 10%")
    expect(app.main).to_contain_text("give the amount")
    app.fill("Damages on the finish", "2000/day from 16 Apr 2027")
    app.go("Pins and deadlines")
    expect(app.sidebar).to_contain_text("Cheapest possible")
    app.settle()
    app.grid().type(1, "Damages", "500/calendar day from 19 Mar 2027, cap 9000, bonus 100")
    assert app.saved_project().contract == {
        "B": Damages(due="2027-03-19", per_day=500, cap=9000, bonus=100, charged="calendar"),
        None: Damages(due="2027-04-16", per_day=2000),
    }
    app.go("Export")
    expect(app.main).to_contain_text("the damages on Pile west bank and the finish")


@pytest.mark.thorough
def test_pasted_rows_name_and_pin_it_too(app):
    app.open(open_sample("pumping-station"), "Progress")
    expect(app.sidebar).to_contain_text("Cheapest possible")
    app.main.get_by_text("Paste progress, or take it").click()
    rows = app.page.get_by_label("Rows from a spreadsheet")
    rows.fill("ID\tActual start\tActual finish\nE\t29 Apr 2027\t5 May 2027")
    with app.rerun():
        rows.press("Control+Enter")
    expect(app.main).to_contain_text("Precast rings for Wet well walls")
    app.click("Take this update")
    assert app.saved_project().activity_by_id["F"].pinned_mode == "Precast rings"
