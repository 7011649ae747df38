"""Several plans against one: where each spends more, and where less."""

from collections.abc import Sequence

import plotly.graph_objects as go

from mrcpsp import wording
from mrcpsp.charts import theme
from mrcpsp.charts.theme import Spec
from mrcpsp.model import COST_KINDS, Costs, Project


def scenario_chart(project: Project, reference: tuple[str, Costs], plans: Sequence[tuple[str, Costs]]) -> go.Figure:
    """Differences, because the totals are too much alike to tell apart as bars."""
    reference_name, base = reference
    ys = list(range(len(plans)))
    traces: list[Spec] = []
    for kind in COST_KINDS:
        changes = [getattr(costs, kind) - getattr(base, kind) for _, costs in plans]
        if not any(changes):
            continue
        label, colour = wording.cost_label(project, kind), theme.COST_COLOURS[kind]
        about = [
            theme.hover(name, f"{label}: {wording.money(project, change, signed=True)}")
            for (name, _), change in zip(plans, changes, strict=True)
        ]
        marker = theme.hatched(colour) if kind == "tardiness" else {"color": colour}
        bar = {"type": "bar", "orientation": "h", "name": label, "marker": marker, "width": 0.55, "hoverinfo": "text"}
        traces.append(bar | {"x": [float(change) for change in changes], "y": ys, "hovertext": about})
    net = [costs.total - base.total for _, costs in plans]
    diamond = {"symbol": "diamond", "size": 15, "color": theme.ACCENT, "line": {"color": "white", "width": 1.5}}
    traces.append(
        {
            "type": "scatter",
            "mode": "markers",
            "name": "In all",
            "x": [float(change) for change in net],
            "y": ys,
            "marker": diamond,
            "hovertext": [theme.text(wording.money(project, change, signed=True)) for change in net],
            "hoverinfo": "text",
        }
    )
    unit = f", in {project.currency}" if project.currency else ""
    title = theme.text(f"Cheaper (−) or dearer (+) than {reference_name}{unit}", 90)
    return theme.figure(
        traces,
        height=130 + 44 * len(plans),
        barmode="relative",
        showlegend=True,
        xaxis={
            "title": {"text": title},
            "showgrid": True,
            "gridcolor": theme.GRID,
            "zerolinecolor": theme.NEUTRAL,
            "zeroline": True,
            "tickformat": "+,.12~f",
            "labelalias": {"+0": "0"},
        },
        yaxis={
            "tickvals": ys,
            "ticktext": [theme.text(name, 40) for name, _ in plans],
            "range": [len(plans) - 0.5, -0.5],
            "showgrid": False,
            "zeroline": False,
        },
    )
