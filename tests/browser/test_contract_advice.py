"""The contract on Overview and on the report's first page."""

import re

import pytest
from playwright.sync_api import expect

from mrcpsp.analysis.progress.baseline import baseline_of
from mrcpsp.model import Project
from mrcpsp.report import html_report
from tests.analysis.risk.plans import placed
from tests.contract_job import shed


def test_missed_dates_are_named_and_a_choice_is_opened_turned_down_and_taken(app):
    actions = app.open(shed()).advised()
    state = app.main.locator(".st-key-state")
    expect(state).to_contain_text("Contract date missed: Dig (1 day late, €200).")
    expect(state).to_contain_text("that the plan misses: Walls (2 days late, €2,000).")
    expect(state).to_contain_text("at risk: the finish (Thu 8 Apr 2027, missed in")
    expect(state).to_contain_text("Damages account for +€2,200.")
    app.click("Why", within=actions.first)
    expect(actions.first).to_contain_text("precast, as planned")
    app.click("Turn down", within=actions.first)
    expect(app.main).to_contain_text("Turned down: Ordering for Walls. The plan still counts on that order")
    app.click("Ask again")
    app.advised()
    app.go("Export")
    assert "From the advice on Overview" in app.download("Printable report")[1].decode()
    app.go("Overview")
    app.click("Take", within=app.advised().first)
    expect(app.main).to_contain_text("€2,200 of damages stay in the plan")
    assert app.saved_project().activity_by_id["walls"].pinned_mode == "precast"


def crowded_plan():
    """Every kind of cost has changed, with long names, many contract dates and many actions."""
    words = "Fix the reinforcement to the level 3 transfer slab between grid lines C and F"

    def plan(days, **more):
        rentals = [{"id": f"r{n}", "name": f"{words} {n}", "due": 9, "rent": days, "penalty": 9e3} for n in range(12)]
        modes = [[{"duration": days, "cost": 1e5 * days, "demands": {f"r{n}": 1, "m": days}}] for n in range(12)]
        terms = {"due": 7, "per_day": 25_000, "cap": 150_000, "charged": "calendar"}
        rows = [{"id": f"a{n}", "name": words, "modes": modes[n], "damages": terms} for n in range(12)]
        parts = {"renewables": rentals, "activities": rows, "nonrenewables": [{"id": "m", "unit_cost": 500}]}
        return placed(Project(name=words * 2, currency="CHF", calendar={"start": "2027-03-01"}, **parts, **more))

    return plan(12, overhead=900, status_date=0, baseline=baseline_of(plan(6)))


@pytest.mark.thorough
def test_the_first_page_of_the_report_is_one_sheet_of_a4(app, tmp_path):
    report = html_report(crowded_plan(), "A plan", sections=["Commercial", "Materials"], moves="none")
    assert "later actions" in report and re.search(r"the dearest \d of 12", report)
    (tmp_path / "report.html").write_text(report, encoding="utf-8")
    app.page.goto((tmp_path / "report.html").as_uri())
    assert len(re.findall(rb"/Type /Page\b", app.page.pdf(format="A4", prefer_css_page_size=True))) == 2
