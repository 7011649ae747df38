import re

from playwright.sync_api import expect

from mrcpsp.model import Project
from mrcpsp.report import html_report
from tests.charts.plans import planned


def test_each_page_of_the_gantt_chart_takes_one_sheet_of_a4_or_a3(app):
    project = Project(activities=[{"id": f"n{n}", "modes": [{"duration": 1}]} for n in range(60)])
    app.page.set_content(html_report(planned(project, range(60)), "Plan B", sections=["Gantt chart"]))
    expect(app.page.locator(".chart.js-plotly-plot")).to_have_count(3)
    for paper in ("A4", "A3"):
        assert len(re.findall(rb"/Type /Page\b", app.page.pdf(format=paper, prefer_css_page_size=True))) == 3
