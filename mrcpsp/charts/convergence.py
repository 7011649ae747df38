"""The best cost and the lower bound over the time of a solve."""

from collections.abc import Sequence
from decimal import Decimal

import plotly.graph_objects as go

from mrcpsp import wording
from mrcpsp.charts import theme
from mrcpsp.charts.theme import Spec
from mrcpsp.model import Progress, Project


def convergence(project: Project, history: Sequence[Progress], seconds: float) -> go.Figure:
    """Both lines run on to `seconds`. The cheapest plan lies between them."""
    end = max([seconds, *(moment.seconds for moment in history)])
    costs = [(moment.seconds, moment.total_cost) for moment in history]
    bounds = [(moment.seconds, moment.lower_bound) for moment in history]
    return theme.figure(
        [
            _steps(project, "Best plan found", costs, end, {"color": theme.ACCENT}),
            _steps(
                project, "No plan can cost less (lower bound)", bounds, end, {"color": theme.NEUTRAL, "dash": "dash"}
            ),
        ],
        height=290,
        showlegend=True,
        xaxis={"title": {"text": "Seconds"}, "range": [0, end * 1.02 or 1], "automargin": True},
        yaxis={"tickformat": ",~f", "title": {"text": "Total cost"}, "gridcolor": theme.GRID, "automargin": True},
    )


def _steps(project: Project, name: str, values: Sequence[tuple[float, Decimal | None]], end: float, line: Spec) -> Spec:
    points: list[tuple[float, Decimal]] = []
    for seconds, value in values:
        if value is not None and (not points or value != points[-1][1]):
            points.append((seconds, value))
    points += [(end, value) for _, value in points[-1:]]
    return {
        "type": "scatter",
        "name": name,
        "mode": "lines+markers",
        "x": [seconds for seconds, _ in points],
        "y": [float(value) for _, value in points],
        "line": line | {"shape": "hv", "width": 2.5},
        "marker": {"size": 5},
        "hovertext": [theme.hover(wording.money(project, value), name, f"after {at:.2f} s") for at, value in points],
        "hoverinfo": "text",
    }
