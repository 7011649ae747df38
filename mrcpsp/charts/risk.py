"""The chance of each finish and total cost."""

import math
from collections.abc import Callable
from datetime import date

import numpy as np
import plotly.graph_objects as go

from mrcpsp import wording
from mrcpsp.analysis.risk.estimates import Distribution
from mrcpsp.analysis.risk.simulation import Risk
from mrcpsp.charts import theme
from mrcpsp.charts.money_axis import signed_ticks
from mrcpsp.charts.theme import Spec
from mrcpsp.charts.timeline import Timeline
from mrcpsp.model import Project
from mrcpsp.wording.estimates import how_often, rough_money

HEIGHT = 270
_POINTS, _MOST_TICKS = 200, 6
_RARE = 0.01  # the share of runs at each end that would only stretch the axis
_CHANCE_AXIS = {"range": [-0.04, 1.1], "tickformat": ".0%", "dtick": 0.2, "gridcolor": theme.GRID, "zeroline": False}


def finish_curve(risk: Risk) -> go.Figure:
    project, timeline = risk.plan.project, Timeline(risk.plan.project)
    deadline = {} if project.deadline is None else {"Deadline": project.finish_period(project.deadline)}
    marks = {name: time for name, time in deadline.items() if risk.finish.values[0] <= time <= risk.finish.values[-1]}
    traces = _curve(
        risk.finish,
        marks,
        lambda time: _last_day(timeline, project, int(time)),
        lambda time: f"By {wording.project_finish_text(project, int(time))}",
    )
    return _figure(traces, _time_axis(timeline, traces[0]["x"]), _CHANCE_AXIS)


def cost_curve(risk: Risk) -> go.Figure:
    project, costs = risk.plan.project, risk.total_cost
    traces = _curve(costs, {}, float, lambda cost: f"At most {rough_money(project, cost, 0)}")
    drawn = [x for trace in traces for x in trace["x"]]
    axis = _money_axis(project) | signed_ticks(project, min(drawn), max(drawn))
    return _figure(traces, axis | {"nticks": 5, "tickangle": 0}, _CHANCE_AXIS)


def _curve(
    runs: Distribution, marks: dict[str, int], place: Callable[[float], float], name: Callable[[float], str]
) -> list[Spec]:
    def points(values: list[float]) -> Spec:
        chances = [runs.chance_within(value) for value in values]
        about = [theme.hover(name(value), how_often(chance)) for value, chance in zip(values, chances, strict=True)]
        return {"type": "scatter", "x": list(map(place, values)), "y": chances, "hovertext": about, "hoverinfo": "text"}

    names: dict[float, list[str]] = {}
    for label, value in ({"Plan": runs.planned, "P50": runs.p50, "P80": runs.p80} | marks).items():
        names.setdefault(value, []).append(label)
    sampled = np.quantile(runs.values, np.linspace(_RARE, 1 - _RARE, _POINTS), method="inverted_cdf").tolist()
    line = {"mode": "lines", "line": {"shape": "hv", "color": theme.ACCENT}, "fill": "tozeroy"}
    colours = [
        theme.ALERT if "Deadline" in labels else theme.NEUTRAL if "Plan" in labels else theme.ACCENT
        for labels in names.values()
    ]
    dots = {
        "mode": "markers+text",
        "text": [" = ".join(labels) for labels in names.values()],
        "textposition": [
            "bottom right" if labels == ["Deadline"] else "top center" if "Plan" in labels else "top left"
            for labels in names.values()
        ],
        "marker": {"size": 10, "color": colours},
        "cliponaxis": False,
    }
    return [
        points(sorted({*sampled, *names})) | line | {"fillcolor": theme.faded(theme.ACCENT, 0.1)},
        points(list(names)) | dots,
    ]


def _last_day(timeline: Timeline, project: Project, time: int | date) -> int:
    """The start of its last period: the axis would give the midnight after it to the next day."""
    return timeline.finish(time) - (timeline.unit // project.periods_per_day if project.calendar else 0)


def _time_axis(timeline: Timeline, xs: list[int]) -> Spec:
    """With few ticks, as the curves stand two abreast."""
    axis = timeline.axis(min(xs), max(xs))
    if axis["type"] != "date":
        return axis
    step = math.ceil((max(xs) - min(xs) + 1) / timeline.unit / _MOST_TICKS)
    days = step if step < 4 else 7 * math.ceil(step / 7)
    ticks = {"tickmode": "linear", "tick0": "2001-01-01", "dtick": days * timeline.unit}  # from a Monday
    return {key: axis[key] for key in ("type", "range", "showgrid", "gridcolor")} | ticks | {"tickformat": "%-d %b\n%Y"}


def _money_axis(project: Project) -> Spec:
    return {
        "tickprefix": theme.text(project.currency),
        "tickformat": ",.12~f",
        "gridcolor": theme.GRID,
        "showgrid": True,
    }


def _figure(traces: list[Spec], xaxis: Spec, yaxis: Spec, *, has_legend: bool = False) -> go.Figure:
    margin = {"l": 8, "r": 16, "t": 32 if has_legend else 8, "b": 8}
    axes = {"xaxis": xaxis | {"automargin": True}, "yaxis": yaxis | {"automargin": True}}
    return theme.figure(traces, HEIGHT, showlegend=has_legend, margin=margin, **axes)
