"""Planning on the Gantt chart, by mouse and by keyboard."""

import json
from datetime import date
from decimal import Decimal

import pytest
from click.testing import CliRunner
from playwright.sync_api import expect

from mrcpsp import wording
from mrcpsp.cli import main
from mrcpsp.model import Project
from tests.analysis.plans import contract_job
from tests.browser.board import Board
from tests.charts.plans import ODD_NAME, site, visiting_plan

NAME = f"<i id=marked>{ODD_NAME}</i>"
LIFT = f"B · {NAME}"


@pytest.fixture
def board(app):
    app.open(site(name=NAME), "Gantt chart")
    expect(app.sidebar).to_contain_text("Cheapest possible")
    app.settle()
    expect(Board(app).line(LIFT)).to_be_visible()
    return Board(app)


def cost_on_the_command_line(tmp_path, change):
    path = tmp_path / "site.json"
    path.write_text(json.dumps(site().to_dict()))
    printed = CliRunner().invoke(main, ["solve", str(path), "--set", change, "--method", "cpsat", "--json"]).stdout
    return wording.money(site(), Decimal(str(json.loads(printed)["total_cost"])))


def test_dragging_asks_and_only_apply_changes_the_project(app, board, tmp_path):
    board.hold(NAME, "due", 2)  # to a Sunday
    expect(board.root.locator(".ghost")).to_have_text("Due back Mon 8 Mar, 1 day later")
    with app.rerun():
        app.page.mouse.up()
    cost = cost_on_the_command_line(tmp_path, "crane.due=2027-03-08")
    expect(board.notice).to_contain_text(f"to {cost}.")
    expect(board.notice).to_contain_text(f"Trying {NAME}: due date")

    board.drag(LIFT, "pinned_start", -1)
    expect(board.notice).to_contain_text("That cannot be done, so nothing has changed.")
    expect(board.notice).to_contain_text("could not start before Wed 3 Mar 2027")
    app.click("OK")
    expect(board.notice).to_contain_text(f"to {cost}.")
    assert app.saved_project() == site(name=NAME)

    board.drag(LIFT, "pinned_start", 1)
    expect(board.notice).to_contain_text("This change costs €10 more.")
    assert (board.bars("Before"), board.bars("digger")) == (["03-03"], ["03-01"])
    app.click("Apply")
    saved = app.saved_project()
    assert (saved.renewables[1].due, saved.activities[1].pinned_start) == (date(2027, 3, 8), date(2027, 3, 4))
    expect(board.line(LIFT)).to_contain_text("pinned")
    app.click("Undo")
    assert app.saved_project() == site(name=NAME)
    expect(board.line(LIFT)).to_contain_text("3–9 Mar")
    expect(app.page.locator("#marked")).to_have_count(0)


@pytest.mark.thorough
def test_the_keyboard_does_the_same_and_the_panel_edits(app, board, tmp_path):
    board.root.get_by_role("tree").focus()
    board.press("ArrowDown", "ArrowDown")
    expect(board.panel).to_contain_text("2 days late")
    expect(board.root.locator(".profile")).to_contain_text(f"{NAME} in use")
    board.press("ArrowRight", "Enter")
    expect(board.notice).to_contain_text(f"to {cost_on_the_command_line(tmp_path, 'crane.due=2027-03-08')}.")
    board.press("Shift+ArrowRight", "Enter")
    expect(board.notice).to_contain_text("release Wed 3 Mar 2027 → Thu 4 Mar 2027")
    board.press("Tab", "Tab", "Enter")  # Drop
    expect(board.notice).to_be_hidden()

    board.press("End")
    board.press("ArrowLeft", "Enter")
    expect(board.notice).to_contain_text("could not start before Wed 3 Mar 2027")
    board.press("ArrowRight", "ArrowRight", "ArrowRight", "Enter")  # over the weekend
    expect(board.notice).to_contain_text("The total")
    board.press("Tab", "Enter")  # Apply
    assert app.saved_project().activities[1].pinned_start == date(2027, 3, 8)

    board.open_tab("Dates")
    app.fill("Pinned start", "soon")
    expect(board.panel).to_contain_text("Not saved")
    app.fill("Pinned start", "")
    assert app.saved_project() == site(name=NAME)
    expect(board.line(LIFT)).to_contain_text("3–9 Mar")
    expect(app.page.locator("#marked")).to_have_count(0)


@pytest.mark.thorough
def test_a_long_plan_scrolls_folds_sorts_and_zooms_under_one_axis(app):
    rows = [
        {"id": f"t{n}", "group": f"G{n % 2}", "not_before": 200 - n, "modes": [{"duration": 1}]} for n in range(140)
    ]
    rows[2]["predecessors"] = ["t4"]
    app.open(Project(activities=rows), "Gantt chart")
    expect(app.sidebar).to_contain_text("Cheapest possible")
    app.settle()
    board = Board(app)
    app.wait_until(lambda: board.names()[:3] == ["G0", "t0", "t2"])
    arrows = board.root.locator(".work .scatterlayer .point")
    expect(arrows).to_have_count(0)
    board.select("t2")
    expect(arrows).to_have_count(1)
    app.page.mouse.wheel(0, 5000)
    expect(board.line("t139")).to_be_in_viewport()
    expect(board.root.locator(".axis")).to_be_in_viewport()
    board.root.get_by_text("Fold all").click()
    assert board.names() == ["G0", "G1"]
    board.root.get_by_text("Order by start").click()
    assert board.names()[-3:] == ["t2", "t1", "t0"]
    board.root.get_by_text("Week").click()
    expect(board.root.locator(".axis")).to_contain_text("198199200")


def test_each_visit_can_be_selected_and_dragged(app):
    project = visiting_plan().project
    pinned = [row.replace(pinned_start=start) for row, start in zip(project.activities, (3, 2, 8, 15), strict=True)]
    app.open(project.replace(activities=pinned), "Gantt chart")
    board = Board(app)
    expect(app.sidebar).to_contain_text("Cheapest possible")
    app.settle()
    board.select("Crane")
    board.press("ArrowDown", "ArrowDown")
    expect(board.panel).to_contain_text("Crane, visit 3")
    expect(board.panel).to_contain_text("Rent: 2 days + delivery = €3,300")
    expect(board.panel).to_contain_text("2 days late × €2,000 = €4,000")

    board.drag(board.visit("crane", 3), "due", -5)
    expect(board.notice).to_contain_text("it would go back before it has come")
    app.click("OK")
    board.drag(board.visit("crane", 3), "due", 2)
    expect(board.notice).to_contain_text("Trying Crane, visit 3: due date Tue 23 Mar 2027 → Thu 25 Mar 2027")
    expect(board.root.locator(".resources")).not_to_contain_text("late")
    board.drag(board.visit("crane", 1), "release", 3)  # past the second
    expect(board.notice).to_contain_text("→ 3 visits: 3–4 Mar, 4–12 Mar and 22–25 Mar 2027")
    app.click("Apply")
    expect(board.notice).to_be_hidden()
    assert [visit.due for visit in app.saved_project().renewables[0].visits] == [4, 10, date(2027, 3, 25)]


def test_dragging_a_contract_date_prices_an_extension_of_time(app):
    app.open(contract_job(), "Gantt chart")
    expect(app.sidebar).to_contain_text("Cheapest possible")
    app.settle()
    board = Board(app)
    expect(board.line("roof · Roof")).to_contain_text("contract 10 Mar, 2 days late")
    board.drag("roof · Roof", "damages_due", 1)
    expect(board.notice).to_contain_text("This change saves €500.")
    expect(board.notice).to_contain_text("Trying Roof: contract date Wed 10 Mar 2027 → Thu 11 Mar 2027")

    board.hold("Project finish", "damages_due", 2)  # its damages run on days off too
    expect(board.root.locator(".ghost")).to_have_text("Contract date Sun 14 Mar, 2 days later")
    with app.rerun():
        app.page.mouse.up()
    expect(board.notice).to_contain_text("This change saves €700.")
    app.click("Apply")
    assert [row.due for row in app.saved_project().contract.values()] == [date(2027, 3, 11), date(2027, 3, 14)]
