"""What only a browser can do with the plan: click a chart, and open the report with no network."""

from playwright.sync_api import expect

from mrcpsp.report import html_report
from tests.charts.plans import ODD_NAME, site, site_plan


def click_first_bar(app):
    """Plotly lays a sheet over its bars, and takes a click to be on whatever it last saw hovered."""
    bar = app.main.locator(".barlayer .point path").first
    expect(bar).to_be_visible()
    bar.hover(force=True)
    expect(app.main.locator(".hoverlayer .hovertext")).to_be_visible()
    bar.click(force=True)


def test_the_table_has_float_and_a_click_on_the_network_says_why(app):
    app.open(site(), "Table")
    expect(app.sidebar).to_contain_text("Cheapest possible")
    app.wait_until(lambda: "Float" in app.grid().columns())
    expect(app.grid().cell(1, "Float")).to_have_text("0")
    app.fill("Search", "lift")
    app.go("Network")
    expect(app.main).to_contain_text("1 of 3 activities")
    click_first_bar(app)
    expect(app.main.locator(".st-key-panel")).to_contain_text("Lift beams runs Wed 3 Mar 2027")


def test_the_report_draws_its_charts_from_the_one_file(app, tmp_path):
    report = tmp_path / "report.html"
    report.write_text(html_report(site_plan(name=ODD_NAME)), encoding="utf-8")
    requested = []
    app.page.on("request", lambda request: requested.append(request.url))
    app.page.goto(report.as_uri())
    expect(app.page.locator(".chart.js-plotly-plot")).to_have_count(4)
    expect(app.page.locator("h1")).to_have_text(ODD_NAME)
    expect(app.page.locator(".chart").last).to_contain_text(ODD_NAME)
    assert requested == [report.as_uri()]
