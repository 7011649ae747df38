"""The cost breakdown: the total by kind, the late penalties by resource, and the damages by contract date."""

from collections.abc import Sequence

import plotly.graph_objects as go

from mrcpsp import wording
from mrcpsp.charts import theme
from mrcpsp.charts.rentals import label_axis, rental_outcomes
from mrcpsp.charts.rows import tag
from mrcpsp.charts.theme import Spec
from mrcpsp.model import RentalOutcome, Result
from mrcpsp.wording.contract import contract_name, damages_text

MAX_PENALTY_BARS = 10
_NAME_WIDTH, _USUAL_NAME = 26, 17  # characters
PLOT_WIDTH_IN_CHARACTERS = 56  # on half a laptop's page


def late_rentals(result: Result) -> list[RentalOutcome]:
    return [rental for rental in rental_outcomes(result) if rental.charged_tardiness]


def cost_by_kind(result: Result) -> go.Figure:
    """Kinds that cost nothing are left out, but for penalties and damages: that there are none is news."""
    by_kind = result.costs.by_kind if result.costs else {}
    kinds = [kind for kind, amount in by_kind.items() if amount or kind in ("tardiness", "damages")]
    kinds.sort(key=lambda kind: -by_kind[kind])
    paid = sum(amount for amount in by_kind.values() if amount > 0) or 1  # a bonus is no share of it
    shares = [f"{by_kind[kind] / paid:.0%}" if by_kind[kind] >= 0 else "bonus" for kind in kinds]
    texts = [
        f"{wording.money(result.project, by_kind[kind])} · {share}" for kind, share in zip(kinds, shares, strict=True)
    ]
    bars = {"x": [float(by_kind[kind]) for kind in kinds], "marker": {"color": [theme.COST_COLOURS[k] for k in kinds]}}
    return _labelled_bars([wording.cost_label(result.project, kind) for kind in kinds], texts, bars)


def penalties_by_resource(result: Result) -> go.Figure:
    project, colours = result.project, theme.resource_colours(result.project)
    late = late_rentals(result)[:MAX_PENALTY_BARS]
    bars = {
        "x": [float(rental.penalty_cost) for rental in late],
        "marker": {"color": [colours[rental.resource] for rental in late]},
        "customdata": [tag("resource", rental.resource) for rental in late],
    }
    names = [project.renewable_by_id[rental.resource].label for rental in late]
    return _labelled_bars(names, [wording.penalty_text(project, rental) for rental in late], bars)


def damages_by_date(result: Result) -> go.Figure:
    project, rows = result.project, result.costs.contract if result.costs else ()
    shown = sorted(rows, key=lambda row: -abs(row.cost))[:MAX_PENALTY_BARS]
    bars = {"x": [float(row.cost) for row in shown], "marker": {"color": theme.COST_COLOURS["damages"]}}
    names = [contract_name(project, row.activity) for row in shown]
    return _labelled_bars(names, [damages_text(project, row) for row in shown], bars)


def _labelled_bars(names: Sequence[str], texts: Sequence[str], bars: Spec) -> go.Figure:
    # The bars take the share of the width that the longest name and the longest text leave.
    labels = [theme.wrapped(name, _NAME_WIDTH) for name in names]
    lines = max((label.count("<br>") + 1 for label in labels), default=1)
    overhang = max(0, min(_NAME_WIDTH, max(map(len, names), default=0)) - _USUAL_NAME)
    room = 1 / max(0.1, 1 - max(map(len, texts), default=0) / (PLOT_WIDTH_IN_CHARACTERS - 1.5 * overhang))
    low, high = min([0, *bars["x"]]), max([0, *bars["x"]])
    if low:  # such a bar is drawn from its far end up to 0, so that its text is on the right too
        bars = bars | {"base": [min(0, x) for x in bars["x"]], "x": list(map(abs, bars["x"]))}
    trace = {
        "type": "bar",
        "orientation": "h",
        "y": list(range(len(names))),
        "width": 0.62,
        "text": [theme.text(text) for text in texts],
        "textposition": "outside",
        "constraintext": "none",
        "cliponaxis": False,
        "hovertext": [theme.hover(name, text) for name, text in zip(names, texts, strict=True)],
        "hoverinfo": "text",
    }
    return theme.figure(
        [trace | bars],
        height=16 + 16 * max(2, lines) * max(1, len(names)),
        dragmode=False,
        margin={"l": 8, "r": 8, "t": 0, "b": 0},
        xaxis={"visible": False, "fixedrange": True, "range": [low, low + (room * (high - low) or 1)]},
        yaxis=label_axis(range(len(names)), labels),
    )
