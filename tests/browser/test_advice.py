"""Overview's actions: opened, taken, turned down and undone."""

from datetime import date

import pytest
from playwright.sync_api import expect

from mrcpsp.analysis.advice.actions import is_advised
from mrcpsp.model import Project

SPREAD = {"least": 0.8, "most": 1.5, "correlation": 0.3}
RENTALS = [
    {"id": "digger", "name": "**Big** <b>digger</b>", "due": "2027-03-26", "rent": 100, "penalty": 150},
    {"id": "crane", "name": "Crane", "release": "2027-03-08", "due": "2027-03-19", "rent": 100, "penalty": 2000},
]
JOB = Project(
    currency="€",
    calendar={"start": "2027-03-01"},
    overhead=100,
    uncertainty=SPREAD,
    renewables=RENTALS,
    activities=[
        {"id": "Dig", "modes": [{"duration": 5, "demands": {"digger": 1}}]},
        {"id": "Lift", "predecessors": ["Dig"], "modes": [{"duration": 10, "demands": {"crane": 1}}]},
    ],
)


def dues(app):
    return [row.due for row in app.saved_project().renewables]


def test_an_action_is_opened_and_taken_and_all_are_taken_and_undone(app):
    actions = app.open(JOB).advised()
    expect(app.main).to_contain_text("As planned: ends Fri 19 Mar 2027, costs €4,500")
    expect(app.main).to_contain_text("Chance of being late: Crane")
    expect(actions).to_contain_text(["Off-hire **Big** <b>digger</b>", "Extend Crane from Fri 19 Mar"])
    app.click("Why", within=actions.last)
    expect(actions.last).to_contain_text("Last day to phone")
    expect(actions.last.get_by_role("row", name="Chance of being late").get_by_role("cell").last).to_contain_text("%")
    app.click("Take", within=actions.first)
    expect(app.advised()).to_contain_text(["Extend Crane"])
    assert dues(app)[0] < date(2027, 3, 12) and dues(app)[1] == date(2027, 3, 19)
    app.click("Undo")
    expect(app.advised()).to_have_count(2)

    app.click("Take all")
    expect(app.main).to_contain_text("Nothing is worth changing.")
    expect(app.sidebar).to_contain_text("The plan as agreed")
    assert is_advised(app.store.load_plan(app.page.url.rpartition("=")[2]), "float")
    assert dues(app)[0] < date(2027, 3, 12) and dues(app)[1] > date(2027, 3, 19)
    app.click("Undo")
    expect(app.sidebar).to_contain_text("Cheapest possible")
    assert app.saved_project() == JOB


def test_what_is_turned_down_stays_away_until_it_is_asked_again(app):
    app.click("Turn down", within=app.open(JOB).advised().first)
    app.reload()
    expect(app.main).to_contain_text("Turned down: Off-hiring **Big** <b>digger</b> sooner.")
    expect(app.advised()).to_have_count(1)
    app.click("Ask again")
    expect(app.advised()).to_have_count(2)
    assert app.saved_project() == JOB


@pytest.mark.thorough
def test_signing_changes_the_advice_and_free_moves_say_what_they_save(app):
    app.open(JOB, "Rentals")
    app.grid().type(0, "Signed", "yes")
    app.go("Overview")
    expect(app.advised()).to_have_count(1)
    with app.rerun():
        app.main.get_by_text("Whatever is cheapest").click()
    expect(app.main).to_contain_text("the milestones")


@pytest.mark.parametrize("address", ["booking", "negotiate"])
def test_an_old_address_leads_to_the_actions(app, address):
    with app.rerun():
        app.page.goto(f"{app.server.url}/{address}?project={app.store.create(JOB).key}")
    expect(app.advised()).to_have_count(2)
