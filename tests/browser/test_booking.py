"""From a quote to the dates to book, and part days and calendars as they are typed."""

import csv
import io
from datetime import date

import pytest
from playwright.sync_api import expect

from mrcpsp.model import Project
from tests.formats.planning.files import activity, relation, xer

LIFT = {"duration": 1, "demands": {"crane": 1}}
WORK = [
    {"id": "Unload", "modes": [LIFT]},
    {"id": "Frame", "modes": [{"duration": 10}]},
    {"id": "Roof", "predecessors": ["Frame", "Unload"], "modes": [LIFT]},
]


def job(**crane):
    renewables = [{"id": "crane", "name": "**Big** <b>crane</b>", **crane}]
    return Project(currency="€", calendar={"start": "2027-03-01"}, overhead=1, renewables=renewables, activities=WORK)


def test_the_best_booking_is_offered_kept_applied_and_undone(app):
    project = job(due="2027-03-16", rent=100, penalty=150)
    app.open(project)
    expect(app.main).to_contain_text("Booking the rentals differently would save €1,000.")
    app.click("See the best booking")
    expect(app.main).to_contain_text(
        "The total goes from €1,211 to €211, with no rental late. The job ends on Mon 15 Mar 2027, as before."
    )
    expect(app.main).to_contain_text("**Big** <b>crane</b>")
    assert b"2027-03-16" in app.download("Hire list")[1]  # the project's own, whatever is proposed
    app.click("Keep as scenario")
    expect(app.main).to_contain_text("Kept as Best booking")
    app.click("Apply to the project")
    expect(app.main).to_contain_text("Keep today's terms, at €211.")
    assert app.saved_project().renewables[0].release == date(2027, 3, 12)
    app.click("Undo")
    app.click("Drop it")
    expect(app.main).to_contain_text("Find the best booking")
    assert app.saved_project().renewables == project.renewables


@pytest.mark.thorough
def test_a_quote_alone_gives_the_dates_to_book_and_a_hire_list(app):
    app.open(job(), "Rentals")
    app.grid().type(0, "Rent or quote", "900/day, 2800/week, min 3 days, delivery 500")
    app.click("Propose dates and units")
    expect(app.main).to_contain_text("With this booking the job costs €3,211.")
    (row,) = csv.DictReader(io.StringIO(app.download("Proposed hire list")[1].decode("utf-8-sig")))
    assert row["Notes"] == "A proposal, not an order."
    assert (row["On hire"], row["Off hire"], row["Price"]) == ("2027-03-12", "2027-03-16", "3200")
    app.choose("Leave as it is", "Big")
    expect(app.main).to_contain_text("Nothing is left to book")
    assert app.saved_project().renewables[0].signed


@pytest.mark.thorough
def test_from_a_primavera_file_to_the_dates_for_a_crane_takes_at_most_12_clicks(app):
    names = ["Dig", "Steel frame", "Roof", "Fit out"]
    work = [activity(f"A{n}", 40, task_name=name) for n, name in enumerate(names)]
    data = xer(*work, TASKPRED=[relation(f"A{n}", f"A{n + 1}") for n in range(3)])
    app.open(job())
    app.page.evaluate("window.clicks = 0; addEventListener('pointerdown', () => window.clicks++, true)")
    app.go("Import")
    with app.page.expect_file_chooser() as chooser:
        app.main.get_by_test_id("stFileUploaderDropzone").locator("button").click()
    with app.rerun():
        chooser.value.set_files({"name": "shed.xer", "mimeType": "text/plain", "buffer": data})
    app.click("Import", within=app.main)
    app.click("Add a rental from its quote")
    dialog = app.page.get_by_role("dialog")
    typed = {"Name": "Big crane", "Quote for one unit": "900/day, 2800/week", "Find activities": "steel, roof"}
    for label, text in typed.items():
        dialog.get_by_label(label, exact=True).click()
        app.fill(label, text)
    expect(dialog).to_contain_text("For this plan: 1 unit, Mon 8 Mar 2027 to Fri 19 Mar 2027: 2 weeks =")
    app.click("Add, and find the dates to book")
    expect(app.main).to_contain_text("With this booking")
    expect(app.main).to_contain_text("Mon 8 Mar 2027 to Fri 19 Mar 2027")
    in_the_file_chooser = 2
    assert 0 < app.page.evaluate("window.clicks") <= 12 - in_the_file_chooser


@pytest.mark.thorough
def test_hours_and_elapsed_days_are_typed_in_the_table(app):
    app.open(job(), "Activities")
    app.grid().type(1, "Duration", "6ed")
    app.grid().type(2, "Duration", "4h")
    app.go("Overview")
    expect(app.main).to_contain_text("Mon 8 Mar 2027 +4h")
    app.go("Project")
    app.choose("Plan in", "Whole days")
    expect(app.main).to_contain_text("is 0.5 days, which the longer steps cannot hold")
    assert app.saved_project().periods_per_day == 2
