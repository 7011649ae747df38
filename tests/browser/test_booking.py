"""From a quote to the dates to book, and part days and calendars as they are typed."""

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


@pytest.mark.thorough
def test_a_quote_alone_gives_the_dates_to_book_and_an_order(app):
    app.open(job(), "Rentals")
    app.grid().type(0, "Rent or quote", "900/day, 2800/week, min 3 days, delivery 500")
    app.click("Propose dates and units")
    expect(app.advised()).to_contain_text("Order **Big** <b>crane</b> for Fri 12 Mar")
    app.click("Take")
    assert b"2027-03-12" in app.download("CSV")[1]


@pytest.mark.thorough
def test_from_a_primavera_file_and_four_quotes_to_an_order_takes_at_most_20_clicks_and_entries(app):
    names = ["Dig", "Pour", "Steel frame", "Roof"]
    work = [activity(f"A{n}", 40, task_name=name) for n, name in enumerate(names)]
    data = xer(*work, TASKPRED=[relation(f"A{n}", f"A{n + 1}") for n in range(3)])
    quotes = {
        "Big crane: 900/day, 2800/week, delivery 500, penalty 2,000": "steel, roof",
        "Digger: 300/day": "dig",
        "Scaffold: 1400/week, stays on site, shared": "roof",
        "Formwork: 950/week": "pour",
    }
    app.open(job())
    # Each field is clicked before it is typed in, and so an entry counts once. The file is one more.
    app.page.evaluate("window.clicks = 1; addEventListener('pointerdown', () => window.clicks++, true)")
    app.go("Projects")
    app.upload("shed.xer", data)
    app.click("Import", within=app.main)
    app.click("Add a rental from its quote")

    def enter(label, text):
        app.page.get_by_role("dialog").get_by_label(label, exact=True).and_(app.page.locator("input")).click()
        app.fill(label, text)

    enter("Overhead a day", "500")
    for number, (quote, users) in enumerate(quotes.items(), start=1):
        expect(app.page.get_by_role("textbox", name="Quote for one unit")).to_have_value("")
        enter("Quote for one unit", quote)
        enter("Find activities", users)
        app.click("Add, and enter the next" if number < len(quotes) else "Add, and find the dates to book")
    with app.rerun():
        app.main.get_by_text("Keep my dates").click()
    expect(app.advised()).to_have_count(4)
    app.click("Take all")
    assert b"Big crane" in app.download("Issue order")[1]
    assert app.page.evaluate("window.clicks") <= 20
    crane, _, scaffold, _ = app.saved_project().renewables
    assert (crane.release, crane.penalty, scaffold.shared, scaffold.penalty) == (date(2027, 3, 15), 2000, True, 0)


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
