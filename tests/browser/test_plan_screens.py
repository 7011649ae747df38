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


def test_a_click_on_the_gantt_chart_or_the_network_says_why(app):
    app.open(site(), "Gantt chart")
    expect(app.sidebar).to_contain_text("Cheapest possible")
    app.settle()
    drawer = app.page.get_by_role("dialog")
    click_first_bar(app)
    expect(drawer).to_contain_text("Why: Dig")
    expect(drawer).to_contain_text("Fri 5 Mar 2027")
    app.settle()
    with app.rerun():
        app.page.keyboard.press("Escape")

    app.fill("Search", "lift")
    app.go("Network")
    expect(app.main).to_contain_text("leave 1 of 3 activities")
    click_first_bar(app)
    expect(drawer).to_contain_text("Why: Lift beams")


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


def test_dragging_across_the_gantt_chart_zooms_in(app):
    app.open(site(), "Gantt chart")
    expect(app.sidebar).to_contain_text("Cheapest possible")
    app.settle()
    chart = app.main.locator(".js-plotly-plot")
    days_shown = "chart => { const [a, b] = chart._fullLayout.xaxis._rl; return (b - a) / 864e5; }"
    box, before = chart.locator(".nsewdrag").first.bounding_box(), chart.evaluate(days_shown)
    app.page.mouse.move(box["x"] + box["width"] * 0.3, box["y"] + 5)
    app.page.mouse.down()
    app.page.mouse.move(box["x"] + box["width"] * 0.6, box["y"] + 5, steps=5)
    app.page.mouse.up()
    app.wait_until(lambda: chart.evaluate(days_shown) < before / 2)
