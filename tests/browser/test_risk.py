"""From the chance of a penalty to a booking that allows for it."""

from playwright.sync_api import expect

from mrcpsp.model import Project


def test_a_spread_is_typed_and_the_advice_allows_for_it(app):
    crane = {"id": "crane", "name": "**Big** <b>crane</b>", "due": 10, "rent": 100, "penalty": 450}
    lift = {"id": "Lift", "modes": [{"duration": 10, "demands": {"crane": 1}}]}
    app.open(Project(currency="€", renewables=[crane], activities=[lift]), "Chances")
    expect(app.main).to_contain_text("**Big** <b>crane</b> will be late in 5 runs of 10.")
    expect(app.main).to_contain_text("by a fit to 89 finished projects")
    expect(app.main).not_to_contain_text("±")
    app.go("Spread")
    with app.rerun():
        app.main.get_by_text("My own figures").click()
    app.fill("Shared luck, %", "55")
    app.main.get_by_role("button", name="Set for 1 activity").click()
    app.page.get_by_role("button", name="Set their ranges").click()
    app.wait_until(lambda: app.saved_project().activities[0].modes[0].range == (8, 15))
    app.page.keyboard.press("Escape")
    app.grid().type(0, "Pessimistic", "30")
    app.go("Chances")
    app.click("See what to do")
    expect(app.advised()).to_contain_text("Extend **Big** <b>crane</b> from period 10 to period 2")
    app.click("Take")
    saved = app.saved_project()
    assert saved.renewables[0].due in (20, 21) and float(saved.uncertainty.correlation) == 0.55
    assert saved.activities[0].modes[0].range == (8, 30)
