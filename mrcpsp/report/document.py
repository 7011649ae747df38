"""A plan as one HTML file that prints on A4 or A3 and needs no network: Plotly's script is inside it."""

from collections.abc import Collection
from typing import Any

import plotly.graph_objects as go
from plotly.offline import get_plotlyjs

from mrcpsp.analysis.advice.actions import Advice
from mrcpsp.analysis.advice.leeway import Moves
from mrcpsp.charts.rows import Arrangement, Filter
from mrcpsp.model import ProjectError, Result
from mrcpsp.model.faults import quoted
from mrcpsp.report import templates
from mrcpsp.report.blocks import Charts
from mrcpsp.report.sections import SECTIONS, USUAL_SECTIONS, Subject
from mrcpsp.report.window import Window

PAGE_PIXELS = 1020  # a landscape A4 page between its margins
GAP_PIXELS = 20


def html_report(
    result: Result,
    plan_name: str = "",
    *,
    sections: Collection[str] = USUAL_SECTIONS,
    window: Window | None = None,
    wanted: Filter | None = None,
    arrangement: Arrangement | None = None,
    caveat: str = "",
    advice: Advice | None = None,
    moves: Moves = "float",
) -> str:
    """`plan_name` says which plan this is, when it is a scenario. `wanted` narrows the work that is listed.

    A `caveat`, such as that its terms are only proposed, heads the report and is at the foot of every page.
    The actions are those of `advice`, or else of a short search with `moves`. Terms with a caveat get none.
    """
    if result.schedule is None:
        raise ProjectError.at("plan", "has no schedule to report")
    if unknown := [name for name in sections if name not in SECTIONS]:
        raise ProjectError.at("sections", f"there is no {quoted(unknown[0])}; choose from {', '.join(SECTIONS)}")
    if window and window.is_empty(result.project):
        raise ProjectError.at("dates", "the last must not come before the first")
    advised = (None, None) if caveat else (advice, moves)
    subject = Subject(result, window, wanted or Filter(), arrangement or Arrangement(), *advised)
    filled = [(section, list(section.blocks(subject))) for name, section in SECTIONS.items() if name in sections]
    charts = [
        _printable(figure, len(block.figures))
        for _, blocks in filled
        for block in blocks
        if isinstance(block, Charts)
        for figure in block.figures.values()
    ]
    title, dates = result.project.name or "Project plan", window.text if window else ""
    return templates.render(
        "report.html",
        title=title,
        footer=" · ".join(filter(None, [title[:70], plan_name[:50], caveat, dates])),
        plan_name=plan_name,
        caveat=caveat,
        dates=dates,
        share=subject.share_text,
        sections=[(section, blocks) for section, blocks in filled if blocks],
        charts=charts,
        plotly_script=get_plotlyjs(),
    )


def _printable(figure: go.Figure, abreast: int) -> dict[str, Any]:
    """Without the template, which would repeat for every chart and depends on what else was imported."""
    chart: dict[str, Any] = figure.to_plotly_json()
    chart["layout"].pop("template", None)
    chart["layout"] |= {
        "width": (PAGE_PIXELS + GAP_PIXELS) // abreast - GAP_PIXELS,
        "font": {"family": "Helvetica, Arial, sans-serif", "size": 12, "color": "#1C2733"},
    }
    chart["layout"]["margin"]["pad"] = 5
    return chart
