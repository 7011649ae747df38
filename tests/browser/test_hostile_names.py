"""Names that mean something to Markdown, HTML, LaTeX or a spreadsheet stay text on every page."""

import json

import pytest
from playwright.sync_api import expect

from mrcpsp.analysis.progress.weekly_update import as_planned, with_first_baseline
from mrcpsp.analysis.whatif.scenarios import keep_scenario
from mrcpsp.model import Project
from mrcpsp.model.changes import with_changes
from mrcpsp.solvers import solve
from mrcpsp.ui.session.navigation import VIEWS

NAMES = ("=1+1", "<b>x</b>", "**x**", "$5 and $6")
EVERYTHING = " ".join(NAMES) + " [x](y) `x` :red[x] :smile: :material/home: a -> b www.example.com"
VIEWS_WITH_NAMES = {"Overview", "Gantt chart", "Network", "Modes", "Rentals", "Scenarios", "Projects"}

# What a name would have become, had it been read as markup.
_MISREADINGS = """main => [
    ...main.querySelectorAll(".katex, a[href$='/y'], a[href='y'], a[href*='example.com']"),
    ...[...main.querySelectorAll("b, strong, em, code, span, tspan")].filter(part => part.textContent === "x"),
].map(part => part.outerHTML)"""
_TEXT = """root => {
    const copy = root.cloneNode(true);
    copy.querySelectorAll("style, script").forEach(part => part.remove());
    return copy.textContent.replaceAll("\\u2060", "");
}"""


def hostile_project():
    modes = [{"name": name, "duration": 2 + n, "cost": 9 - n, "demands": {name: 1}} for n, name in enumerate(NAMES)]
    project = Project(
        name=EVERYTHING,
        description=" ".join(NAMES),
        currency="$",
        calendar={"start": "2027-03-01"},
        overhead=1,
        renewables=[{"id": name, "due": 1, "penalty": 5} for name in NAMES],
        nonrenewables=[{"id": "m", "name": "<b>x</b> **x**", "unit": "**x**", "unit_cost": 1, "budget": 9}],
        activities=[
            {"id": name, "name": name, "group": name, "predecessors": NAMES[:n], "pinned_mode": name, "modes": modes}
            for n, name in enumerate(NAMES)
        ],
    )
    for name in NAMES:
        changes = {f"{name}.due": 3}
        project = keep_scenario(project, name, changes, solve(with_changes(project, changes), "cpsat"))
    return project.replace(chosen=NAMES[2])


def assert_all_is_text(app, view):
    assert app.page.locator("body").evaluate(_MISREADINGS) == [], view
    text = app.main.evaluate(_TEXT) + app.sidebar.evaluate(_TEXT)
    assert not any(leftover in text for leftover in ("\\*", "\\$", "\\<", "&lt;", "&#")), view


@pytest.mark.thorough
def test_names_stay_text_on_every_page(app):
    project = hostile_project()
    app.open(project, "Materials")
    expect(app.sidebar).to_contain_text("Cheapest possible")
    assert EVERYTHING in app.sidebar.evaluate(_TEXT)
    for view in VIEWS:
        app.go(view)
        if view in VIEWS_WITH_NAMES:
            app.wait_until(lambda: all(name in app.main.evaluate(_TEXT) for name in NAMES))
        assert_all_is_text(app, view)
    app.go("Export")
    _, data = app.download("Project file")
    assert Project.from_dict(json.loads(data)) == project


@pytest.mark.thorough
def test_names_stay_text_on_a_job_under_way(app):
    plan = solve(hostile_project().replace(scenarios=(), chosen=None), "cpsat")
    app.open(with_first_baseline(plan, as_planned(plan, plan.project.first_day(6))), "Progress")
    expect(app.sidebar).to_contain_text("Cheapest possible")
    app.grid().type(1, "Days left, or % done", "+3")
    expect(app.main).to_contain_text("for a resource: **x**.")
    expect(app.sidebar).to_contain_text("**x** ran out of sequence, ahead of its link from <b>x</b>.")
    assert_all_is_text(app, "Progress")
    app.go("Overview")
    app.advised()
    expect(app.main).to_contain_text("Late as planned")
    assert_all_is_text(app, "Overview")
    for view in ("Gantt chart", "Network", "Rentals"):
        app.go(view)
        app.wait_until(lambda: all(name in app.main.evaluate(_TEXT) for name in NAMES))
        assert_all_is_text(app, view)
