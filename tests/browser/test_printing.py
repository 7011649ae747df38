import re

import pytest
from playwright.sync_api import expect

from mrcpsp.analysis.whatif.scenarios import keep_scenario
from mrcpsp.formats.tables.writing.hire_list import hire_list_csv
from mrcpsp.model import Project
from mrcpsp.model.changes import with_changes
from mrcpsp.samples import open_sample
from tests.charts.plans import planned, visiting_plan


@pytest.mark.thorough
def test_each_page_of_the_gantt_chart_takes_one_sheet_of_a4_or_a3(app, tmp_path):
    project = Project(activities=[{"id": f"n{n}", "modes": [{"duration": 1}]} for n in range(60)])
    app.open(project, "Gantt chart")
    expect(app.sidebar).to_contain_text("Cheapest possible")
    app.settle()
    (tmp_path / "chart.html").write_bytes(app.download("Print")[1])
    app.page.goto((tmp_path / "chart.html").as_uri())
    expect(app.page.locator(".chart.js-plotly-plot")).to_have_count(3)
    for paper in ("A4", "A3"):
        assert len(re.findall(rb"/Type /Page\b", app.page.pdf(format=paper, prefer_css_page_size=True))) == 3


def test_an_order_is_issued_in_one_click_and_undone_in_one(app):
    app.open(open_sample("pumping-station"), "Export")
    expect(app.sidebar).to_contain_text("Cheapest possible")
    app.settle()
    name, page = app.download("Issue order")
    assert name == "Pumping station - Northside Lifting - order.html" and b"Issued" in page and b"draft" not in page
    expect(app.main).to_contain_text("Order, issued")
    app.settle()
    assert [order.supplier for order in app.saved_project().orders] == ["Northside Lifting"]
    assert app.download("Print again")[1] == page
    assert b"Order, issued" in app.download("CSV")[1]
    app.click("Undo")
    expect(app.main).not_to_contain_text("Order, issued")
    assert app.saved_project().orders == ()


@pytest.mark.thorough
def test_the_look_ahead_is_compared_with_the_plan_before_the_update(app):
    app.open(open_sample("pumping-station"), "Progress")
    expect(app.sidebar).to_contain_text("Cheapest possible")
    app.click("A week on")
    app.click("Only move the date")
    app.reload()
    app.go("Export")
    sheet = app.download("Look-ahead")[1].decode()
    assert "differs from the plan for Mon 3 May 2027" in sheet and "<mark>Moved: was" in sheet


@pytest.mark.thorough
def test_a_chosen_scenarios_terms_never_go_out_unmarked(app):
    project, changes = visiting_plan().project, {"scaffold.due": 30}
    proposal = planned(with_changes(project, changes), [0, 2, 8, 15])
    app.open(keep_scenario(project, "Longer", changes, proposal).replace(chosen="Longer"), "Export")
    expect(app.main).to_contain_text("the chosen plan")
    expect(app.sidebar).to_contain_text("Cheapest possible")
    app.settle()
    for button in ("Look-ahead", "Printable report"):
        assert b"A proposal: the project does not have these terms" in app.download(button)[1]
    with app.page.expect_download() as pending:  # a section of the report has the same name
        app.main.get_by_test_id("stDownloadButton").get_by_text("Hire list").click()
    assert pending.value.path().read_bytes() == hire_list_csv(project)
