"""Every form shows and keeps its values when the scripts of its inputs arrive after the page has been redrawn."""

import re
from contextlib import contextmanager

import pytest
from playwright.sync_api import expect

from mrcpsp.model import Project
from mrcpsp.ui.editing.resources import RentalTable
from mrcpsp.ui.editing.table import Change
from mrcpsp.ui.session.navigation import VIEWS
from tests.browser.board import Board
from tests.depth import DEPTH

INPUTS = "TextInput|TextArea|NumberInput|DateInput|Selectbox|Multiselect|Checkbox|Radio|ButtonGroup"
JOB = Project(
    name="Shed",
    description="Phase 2",
    currency="€",
    overhead=100,
    deadline="2027-04-30",
    status_date="2027-03-01",
    calendar={"start": "2027-03-01", "holidays": ["2027-03-26"], "hours_per_day": 9, "extra_days": ["2027-03-20"]},
    uncertainty={"least": 0.7, "most": 1.8, "correlation": 0.45},
    renewables=[{"id": "crane", "name": "Crane", "due": "2027-03-03", "penalty": 20, "rent": 4, "signed": True}],
    activities=[{"id": "A", "name": "Beams", "modes": [{"duration": 4, "demands": {"crane": 1}}]}],
)
FORMS = {
    "Project": {"Name": "Shed", "Description": "Phase 2", "Currency": "€", "Hours a day": "9", "Start": "2027-03-01"},
    "Sweep": {"Step (working days)": "1", "From": "2027-03-01"},
    "Try a change": {"Resource": "Crane", "Capacity": "1", "Extend by (working days)": "0", "Due back": "2027-03-03"},
    "Spread": {"At best, % less": "30", "At worst, % more": "80", "Shared luck, %": "45"},
    "Progress": {"Status date": "2027-03-01"},
    "Solver": {"Time limit (seconds)": "10"},
}
_SHOWN = """box => box.querySelector('[role="spinbutton"]:not(input), [data-testid="stMultiSelectTagsContainer"]')
    ? box.innerText.replace(box.querySelector("label").innerText, "") : box.querySelector("input, textarea")?.value"""


def redraw(app):
    """With Streamlit's own key for it, which is ignored during a run."""
    before = app.runs.asked

    def is_asked():
        if app.runs.asked == before:
            app.page.evaluate("document.activeElement.blur()")
            app.page.keyboard.press("r")
        return app.runs.asked > before

    app.wait_until(is_asked)
    app.wait_until(lambda: app.runs.asked == app.runs.answered)


@contextmanager
def late_scripts(app):
    held, scripts = [], re.compile(rf"/({INPUTS})\.[\w-]+\.js")
    app.page.route(scripts, lambda request: held.append(request))
    yield
    app.wait_until(lambda: held)
    expect(app.sidebar).to_contain_text("Cheapest possible")
    redraw(app)
    while held:
        held.pop().continue_()
    app.page.unroute(scripts)
    app.settle()
    redraw(app)


def visit(app, view):
    app.page.goto(f"{app.server.url}/{VIEWS[view].address}?project={app.store.create(JOB).key}")


def assert_shows(app, values):
    for label, value in values.items():
        title = app.page.get_by_test_id("stWidgetLabel").filter(has_text=re.compile(rf"^{re.escape(label)}$"))
        shown = title.locator("..").first.evaluate(_SHOWN)
        assert "".join(shown.split()) == "".join(value.split()), label
    assert app.saved_project() == JOB
    expect(app.sidebar).to_contain_text("Saved")


@pytest.mark.parametrize("view", FORMS if DEPTH > 1 else ["Project"])
def test_a_form_with_late_scripts_shows_the_project_and_saves_nothing(app, view):
    with late_scripts(app):
        visit(app, view)
    assert_shows(app, FORMS[view])


@pytest.mark.thorough
def test_the_panel_of_the_chart(app):
    board = Board(app)
    with late_scripts(app):
        visit(app, "Gantt chart")
        board.line("Crane").locator(".label").click()
        board.panel.get_by_role("tab", name="Terms").click()
        expect(board.panel.get_by_role("tabpanel", name="Terms").get_by_test_id("stSkeleton").first).to_be_attached()
    assert_shows(app, {"Capacity": "1", "Penalty a day": "20", "Rent or quote": "4"})


@pytest.mark.thorough
def test_a_dialog(app):
    with late_scripts(app):
        visit(app, "Rentals")
        app.main.get_by_role("button", name="Give a rental to activities").click()
        expect(app.page.get_by_role("dialog")).to_be_visible()
    assert_shows(app, {"Rental": "Crane", "Units each": "1"})


@pytest.mark.thorough
def test_the_controls_of_an_import(app):
    with late_scripts(app):
        visit(app, "Import")
        file = {"name": "list.csv", "mimeType": "text/csv", "buffer": b"ID,Name,How long\nA,Dig,x\n"}
        app.main.locator("input[type=file]").set_input_files(file)
    assert_shows(app, {"ID": "Id", "Name": "Name"})


@pytest.mark.thorough
def test_settings_keep_a_quoted_week_and_the_calendar_and_two_quick_undos_save_nothing(app):
    def quote():
        return RentalTable(app.saved_project()).rows()["crane",]["rent"]

    def press(label):
        with app.rerun():
            app.main.get_by_text(label, exact=True).click()

    hired = RentalTable(JOB).apply([Change(("crane",), {"rent": "2800/week, min 4 days"})]).project
    app.open(hired, "Project")
    for day in ("Fri", "Sat", "Sun"):
        press(day)
    assert quote() == "2800/week, min 4 days"
    six_days = app.saved_project()
    press("Plan in dates")
    app.reload()
    press("Plan in dates")
    assert app.saved_project() == six_days

    app.fill("Currency", "$")
    app.fill("Name", "Barn")
    with app.rerun():  # the second request still carries the name that the first has taken back
        app.sidebar.locator(".st-key-Undo button:visible").evaluate("b => { b.click(); setTimeout(() => b.click()); }")
    redraw(app)
    assert app.saved_project() in (six_days, six_days.replace(currency="$"))  # Streamlit may merge the two presses
    expect(app.sidebar.locator(".st-key-Redo button:visible")).to_be_enabled()
