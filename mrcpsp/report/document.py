"""A plan as one HTML file that prints on A4 and needs no network: Plotly's script is inside it."""

from datetime import date
from decimal import Decimal
from functools import cache
from importlib import resources
from typing import Any

import jinja2
import plotly.graph_objects as go
from plotly.offline import get_plotlyjs

from mrcpsp import wording
from mrcpsp.analysis import breaks_of, critical_chain
from mrcpsp.charts.costs import cost_by_kind, late_rentals, penalties_by_resource
from mrcpsp.charts.gantt import MAX_RENTALS, gantt
from mrcpsp.charts.profiles import profiles
from mrcpsp.charts.rentals import rental_outcomes
from mrcpsp.charts.rows import Row, rows_of
from mrcpsp.model import Project, ProjectError, Result
from mrcpsp.report.tables import material_table, rental_table, schedule_table

PAGE_PIXELS = 1020  # a landscape A4 page between its margins
GANTT_ROWS_A_PAGE = 20
MAX_PAGES_ON_ONE_SCALE = 6  # past this, each page of the Gantt chart covers only its own dates
PROFILES_A_PAGE = 3
MAX_PROFILES = 24
NUMERIC_COLUMNS = ("Days", "Periods", "Cost", "Penalty", "Rent", "Units", "Used", "Budget", "Unit cost")


def html_report(result: Result, plan_name: str = "") -> str:
    """`plan_name` says which plan this is, when it is a scenario."""
    project = result.project
    if result.costs is None or result.finish is None:
        raise ProjectError.at("plan", "has no schedule to report")
    rows, critical = rows_of(result), set(critical_chain(result))
    busy = [rental.resource for rental in result.costs.rentals if rental.returned is not None]
    shown = busy[:MAX_PROFILES]
    schedule = schedule_table(result, (row.slots[0] for row in rows), critical)
    charts = {
        "costs": [_printable(cost_by_kind(result), PAGE_PIXELS // 2 - 10)],
        "penalties": [_printable(penalties_by_resource(result), PAGE_PIXELS // 2 - 10)] if late_rentals(result) else [],
        "gantt": [_printable(page) for page in _gantt_pages(result, rows, critical)],
        "profiles": [
            _printable(profiles(result, shown[first : first + PROFILES_A_PAGE]))
            for first in range(0, len(shown), PROFILES_A_PAGE)
        ],
    }
    return _template().render(
        title=project.name or "Project plan",
        description=project.description,
        plan_name=plan_name,
        headlines=_headlines(result),
        status_detail=wording.status_detail(result),
        progress=_progress(project),
        breaks=breaks_of(project),
        charts=charts,
        profiles_left_out=len(busy) - len(shown),
        rentals=rental_table(project, rental_outcomes(result)),
        materials=material_table(result),
        schedule=[{column: _cell_text(project, cell) for column, cell in row.items()} for row in schedule],
        numeric_columns=NUMERIC_COLUMNS,
        plotly_script=get_plotlyjs(),
    )


@cache
def _template() -> jinja2.Template:
    source = resources.files("mrcpsp.report").joinpath("report.html").read_text(encoding="utf-8")
    return jinja2.Environment(autoescape=True, undefined=jinja2.StrictUndefined).from_string(source)


def _headlines(result: Result) -> dict[str, str]:
    project = result.project
    return {
        "Total cost": wording.money(project, result.total_cost or 0),
        "Finish": wording.project_finish_text(project, result.finish or 0),
        "Late rentals": f"{len(late_rentals(result))} of {len(rental_outcomes(result))}",
        "Status": wording.status_text(result),
    }


def _progress(project: Project) -> dict[str, str]:
    if project.status_date is None:
        return {}
    return {"date": wording.start_text(project, project.status_date), "states": wording.states_text(project.activities)}


def _gantt_pages(result: Result, rows: list[Row], critical: set[str]) -> list[go.Figure]:
    """The first page also holds the rentals, and so fewer activities."""
    on_first = GANTT_ROWS_A_PAGE - min(MAX_RENTALS, len(rental_outcomes(result)))
    pages = [rows[:on_first]]
    pages += [rows[first : first + GANTT_ROWS_A_PAGE] for first in range(on_first, len(rows), GANTT_ROWS_A_PAGE)]
    zoom = len(pages) > MAX_PAGES_ON_ONE_SCALE
    return [
        gantt(result, page, critical=critical, show_rentals=number == 0, zoom_to_rows=zoom and number > 0)
        for number, page in enumerate(pages)
    ]


def _printable(figure: go.Figure, width: int = PAGE_PIXELS) -> dict[str, Any]:
    """Without the template, which would repeat for every chart and depends on what else was imported."""
    chart: dict[str, Any] = figure.to_plotly_json()
    chart["layout"].pop("template", None)
    chart["layout"] |= {
        "width": width,
        "font": {"family": "Helvetica, Arial, sans-serif", "size": 12, "color": "#1C2733"},
    }
    chart["layout"]["margin"]["pad"] = 5
    return chart


def _cell_text(project: Project, cell: object) -> str:
    if isinstance(cell, date):
        return wording.day_text(cell)
    return wording.money(project, cell) if isinstance(cell, Decimal) else str(cell)
