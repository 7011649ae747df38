"""Cost against one term as a curve, and against two as a heat map. A point's tag is its position in the sweep."""

from collections.abc import Sequence
from typing import Any

import plotly.graph_objects as go

from mrcpsp import wording
from mrcpsp.analysis.whatif.sweeps import SweepPoint
from mrcpsp.charts import theme
from mrcpsp.charts.money_axis import signed_ticks
from mrcpsp.charts.theme import Spec
from mrcpsp.model import Project, Result
from mrcpsp.model.terms import Term

MAX_TICKS = 11
WHOLE_TICKS_FROM = 10  # an axis that spans this much money has no ticks between whole amounts
_Numbered = Sequence[tuple[int, SweepPoint]]
_RING = {"symbol": "diamond-open", "size": 19, "color": "#E69F00", "line": {"width": 2}}


def cheapest(points: Sequence[SweepPoint]) -> SweepPoint | None:
    return min((point for point in points if _is_priced(point)), key=lambda point: point.total_cost or 0, default=None)


def sweep_curve(before: Result, points: Sequence[SweepPoint]) -> go.Figure:
    project = before.project
    (term,) = map(Term.of, points[0].swept)
    xs = [_position(project, term, point.value) for point in points]
    priced = [(index, point) for index, point in enumerate(points) if _is_priced(point)]
    unproven = [(index, point) for index, point in priced if not (point.is_proven or point.pending)]
    failed = [(index, point) for index, point in enumerate(points) if point.total_cost is None and not point.pending]

    def dots(name: str, chosen: _Numbered, marker: Spec, **more: Any) -> list[Spec]:
        ys = [float(point.total_cost or 0) for _, point in chosen]
        return _markers(project, name, chosen, [xs[index] for index, _ in chosen], ys, marker, **more)

    bounds = {
        "symmetric": False,
        "array": [0] * len(unproven),
        "arrayminus": [float((point.total_cost or 0) - (point.lower_bound or 0)) for _, point in unproven],
        "color": theme.faded(theme.ACCENT, 0.45),
    }
    line = {
        "type": "scatter",
        "mode": "lines",
        "line": {"color": theme.ACCENT},
        "hoverinfo": "skip",
        "showlegend": False,
    }
    traces = [
        line | {"x": [xs[index] for index, _ in priced], "y": [float(point.total_cost or 0) for _, point in priced]},
        *dots("The plan changes", [pair for pair in priced if pair[1].new_plan], _RING),
        *dots("Cheapest possible", [pair for pair in priced if pair[1].is_proven], {"color": theme.ACCENT, "size": 10}),
        *dots(
            "Not proven: the line runs down to its bound",
            unproven,
            {"color": theme.ACCENT, "size": 10, "symbol": "circle-open", "line": {"width": 2}},
            error_y=bounds,
        ),
        *dots("Not solved yet", [pair for pair in priced if pair[1].pending], {"color": theme.NEUTRAL, "size": 6}),
        *dots("No plan", failed, {"color": theme.ALERT, "size": 10, "symbol": "x"}, yaxis="y2"),
    ]
    margin = (max(xs) - min(xs)) / 40 or 1
    return theme.figure(
        traces,
        height=380,
        hoverdistance=40,
        showlegend=True,
        xaxis=_term_axis(project, term, xs, [point.value for point in points])
        | {"range": [min(xs) - margin, max(xs) + margin]},
        yaxis={"title": {"text": "Total cost, with rent"}, "gridcolor": theme.GRID}
        | _money_ticks(project, points)
        | _cost_range(points),
        yaxis2={"overlaying": "y", "range": [-0.05, 1], "visible": False},
        **_today(before, term, min(xs), max(xs)),
    )


def sweep_heat_map(before: Result, points: Sequence[SweepPoint]) -> go.Figure:
    project = before.project
    across, up = map(Term.of, points[0].swept)
    columns, rows = (
        {value: at for at, value in enumerate(dict.fromkeys(axis))}
        for axis in zip(*(point.value for point in points), strict=True)
    )
    costs: list[list[float | None]] = [[None] * len(columns) for _ in rows]
    for point in filter(_is_priced, points):
        costs[rows[point.value[1]]][columns[point.value[0]]] = float(point.total_cost or 0)
    done = [(index, point) for index, point in enumerate(points) if _is_priced(point) or not point.pending]

    def dots(name: str, chosen: _Numbered, marker: Spec, **more: Any) -> list[Spec]:
        xs, ys = ([axis[point.value[side]] for _, point in chosen] for side, axis in enumerate((columns, rows)))
        return _markers(project, name, chosen, xs, ys, marker, **more)

    colour_bar = {"title": {"text": "Total cost"}, "thickness": 14} | _money_ticks(project, points)
    heat = {"type": "heatmap", "z": costs, "colorscale": "Cividis", "reversescale": True, "colorbar": colour_bar}
    if len({point.total_cost for point in filter(_is_priced, points)}) == 1:
        heat |= dict(zip(("zmin", "zmax"), _cost_range(points)["range"], strict=True))
    outlined = {"color": "white", "size": 6, "line": {"color": "black", "width": 1}}
    best = cheapest(points)
    traces = [
        heat | {"xgap": 1, "ygap": 1, "hoverinfo": "skip"},
        # A heat map's cells cannot be selected, so a click goes to the nearest of these unseen markers.
        *dots("", done, {"color": theme.CLEAR, "size": 2}, showlegend=False),
        *dots("Not proven", [pair for pair in done if pair[1].status == "feasible"], outlined),
        *dots("No plan", [pair for pair in done if pair[1].total_cost is None], {"color": theme.ALERT, "symbol": "x"}),
        *dots("Lowest cost", [pair for pair in done if pair[1] is best], outlined | {"symbol": "star", "size": 16}),
    ]
    axes = {
        name: _term_axis(project, term, list(axis.values()), list(axis))
        | {"range": [-0.5, len(axis) - 0.5], "showgrid": False}
        for name, term, axis in (("xaxis", across, columns), ("yaxis", up, rows))
    }
    return theme.figure(traces, height=400, showlegend=True, hoverdistance=-1, **axes)


def _money_ticks(project: Project, points: Sequence[SweepPoint]) -> Spec:
    """Costs that lie close together get ticks between whole amounts, and so two decimals."""
    costs = [point.total_cost for point in points if point.total_cost is not None]
    is_close = bool(costs) and 0 < max(costs) - min(costs) < WHOLE_TICKS_FROM
    return {
        "tickprefix": theme.text(wording.money(project, 0).removesuffix("0").replace(" ", "\u00a0"), 8),
        "tickformat": ",.2f" if is_close else ",.0f",
    } | signed_ticks(project, *_cost_range(points).get("range", (0, 0)))


def _cost_range(points: Sequence[SweepPoint]) -> Spec:
    """Fitted to the costs alone: a weak bound far below would flatten the curve."""
    costs = [float(point.total_cost) for point in points if point.total_cost is not None]
    if not costs:
        return {}
    margin = (max(costs) - min(costs)) / 8 or max(WHOLE_TICKS_FROM / 2, costs[0] / 100)
    return {"range": [min(costs) - margin, max(costs) + margin]}


def _is_priced(point: SweepPoint) -> bool:
    return point.total_cost is not None


def _position(project: Project, term: Term, value: Any) -> float:
    return term.charged_position(project, value) if term.is_time else float(value)


def _term_axis(project: Project, term: Term, positions: Sequence[float], values: Sequence[Any]) -> Spec:
    every = -(-len(values) // MAX_TICKS)
    labels = [wording.value_text(project, term, value) for value in values[::every]]
    if term.is_time:  # without the year, or without the word "period"
        labels = [label.partition(" +")[0].rpartition(" ")[0 if project.calendar else 2] for label in labels]
    return {
        "title": {"text": theme.text(wording.term_text(project, term), 60)},
        "tickvals": positions[::every],
        "ticktext": [theme.text(label) for label in labels],
        "gridcolor": theme.GRID,
        "zeroline": False,
    }


def _markers(
    project: Project, name: str, points: _Numbered, xs: Sequence[float], ys: Sequence[float], marker: Spec, **more: Any
) -> list[Spec]:
    trace = {
        "type": "scatter",
        "mode": "markers",
        "name": name,
        "x": xs,
        "y": ys,
        "marker": marker,
        "customdata": [f"point:{index}" for index, _ in points],
        "hovertext": [_hover(project, point) for _, point in points],
        "hoverinfo": "text",
    }
    return [trace | more] if points else []


def _hover(project: Project, point: SweepPoint) -> str:
    title = ", ".join(wording.value_text(project, Term.of(key), value) for key, value in point.swept.items())
    if point.total_cost is None:
        return theme.hover(title, *dict.fromkeys([wording.certainty_text(project, point), point.note]))
    effect = f"This {wording.finding_text(project, point.saving)}" if point.saving else ""
    total = f"Total cost {wording.money(project, point.total_cost)}"
    return theme.hover(title, total, effect, wording.certainty_text(project, point), "Click to open this plan")


def _today(before: Result, term: Term, low: float, high: float) -> Spec:
    """A line at the value that the project has."""
    value = term.value(before.project)
    if value is None or not low <= (x := _position(before.project, term, value)) <= high:
        return {}
    line = {"color": theme.NEUTRAL, "dash": "dot", "width": 1.5}
    return {
        "shapes": [{"type": "line", "x0": x, "x1": x, "yref": "paper", "y0": 0, "y1": 1, "line": line}],
        "annotations": [{"x": x, "yref": "paper", "y": 1, "text": "Now", "showarrow": False, "xanchor": "left"}],
    }
