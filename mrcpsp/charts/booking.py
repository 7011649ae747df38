"""Today's hires and the proposed ones, on one time axis."""

from collections.abc import Sequence

import plotly.graph_objects as go

from mrcpsp import wording
from mrcpsp.analysis.advice.hires import HireUse, hire_uses
from mrcpsp.charts import theme
from mrcpsp.charts.progress import status_key, status_line
from mrcpsp.charts.rentals import Band, label_axis, lanes_of, rental_traces
from mrcpsp.charts.timeline import Timeline
from mrcpsp.model import Project, Renewable, Rental, Result
from mrcpsp.model.rentals.visits import most_booked

LINE_PIXELS = 20
GAP = 0.4  # lines, between two rentals


def booking_chart(before: Result, after: Result, resource_ids: Sequence[str]) -> go.Figure:
    """Each rental twice: grey for today, and its own colour for the booking. Both are solid where it works."""
    project, timeline = after.project, Timeline(after.project)
    today: list[Band] = []
    proposed: list[Band] = []
    sides = [(before.project, hire_uses(before), today), (project, hire_uses(after), proposed)]
    heights, top = [], 0.0
    for key in resource_ids:
        for own, uses, bands in sides:
            placed = _band(own, uses.get(key), top)
            bands += placed
            heights.append(top)
            top += max([1, *(band.lines for band in placed)])
        top += GAP
    grey = dict.fromkeys(resource_ids, theme.NEUTRAL)
    ends = [end for side in (before, after) for end in timeline.whole_range(side.finish or 0, side.project.renewables)]
    labels = [label for key in resource_ids for label in _labels(before.project, project, key)]
    return theme.figure(
        [*rental_traces(before.project, today, grey), *rental_traces(project, proposed), *status_key(project)],
        height=int(64 + LINE_PIXELS * top),
        barmode="overlay",
        showlegend=False,
        dragmode=False,
        margin={"l": 8, "r": 8, "t": 4, "b": 44},
        xaxis=timeline.axis(min(ends), max(ends), is_narrow=True),
        yaxis=label_axis(heights, labels) | {"range": [top - GAP - 0.3, -0.7]},
        shapes=[*timeline.days_off(min(ends), max(ends)), *status_line(project)],
    )


def _band(project: Project, use: HireUse | None, top: float) -> list[Band]:
    """None for what is not hired."""
    if use is None or not use.resource.is_hired:
        return []
    return [Band(use, lanes_of(project, use), top)]


def _labels(before: Project, after: Project, key: str) -> tuple[str, str]:
    old, new = before.renewable_by_id[key], after.renewable_by_id[key]
    has_units = max(most_booked(Rental(before, old)), most_booked(Rental(after, new))) != 1
    first = f"today{_size(before, old, has_units)}" if old.is_hired else "not hired today"
    second = f"proposed{_size(after, new, has_units)}" if new.is_hired else "not needed"
    return f"<b>{theme.text(old.label, 26)}</b>  {first}", second


def _size(project: Project, resource: Renewable, has_units: bool) -> str:
    units = wording.units_text(most_booked(Rental(project, resource)))
    if resource.visits:
        return f", {wording.counted(len(resource.visits), 'visit')}" + f", up to {units}" * has_units
    return f", {units}" * has_units
