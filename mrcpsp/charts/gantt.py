"""The Gantt chart: rental windows on top, then a line an activity, striped in the colours of its resources."""

from collections.abc import Collection, Iterator, Sequence
from itertools import product

import plotly.graph_objects as go

from mrcpsp import wording
from mrcpsp.charts import theme
from mrcpsp.charts.bars import Bars, Points, day_off_bars, resource_bars, resource_traces
from mrcpsp.charts.contract import COLOUR, ContractMarks
from mrcpsp.charts.progress import Lines, OldExtent, baseline_extents, done_traces, pieces, status_key, status_line
from mrcpsp.charts.rentals import (
    Band,
    band_labels,
    bands_of,
    days_off_of,
    idle_key,
    label_axis,
    late_visits,
    lines_in,
    rental_outcomes,
    rental_traces,
    window_of,
)
from mrcpsp.charts.rows import ChartRow, Dates, caption_of, extent_of, hover_text, resources_of, rows_of, times_of
from mrcpsp.charts.theme import Spec
from mrcpsp.charts.timeline import Timeline
from mrcpsp.model import Project, Result, by_activity

ROW_PIXELS = 25
BAR_HEIGHT = 0.56
MAX_RENTAL_LINES = 20
LABEL_LENGTH = 40
CAPTION_LENGTH = 44
CAPTION_REACH = 3  # characters: any further from its bar, a caption seems to belong to nothing
PLOT_WIDTH_IN_CHARACTERS = 125  # on a laptop


def gantt(
    result: Result,
    rows: Sequence[ChartRow] | None = None,
    before: Result | None = None,
    *,
    critical: Collection[str] = (),
    show_rentals: bool = True,
    show_baseline: bool = True,
    zoom_to_rows: bool = False,
    dates: Dates | None = None,
    fit: theme.Fit = theme.text,
) -> go.Figure:
    """`before` is an older plan to draw behind this one, in place of the baseline.

    With `dates`, the axis covers only those. It is for the caller to leave out the rows that lie outside them.
    """
    project, timeline = result.project, Timeline(result.project)
    contract = ContractMarks(result)
    rows = rows_of(result) if rows is None else rows
    rentals = top_bands(result) if show_rentals else []
    top = lines_in(rentals) + 0.6 if rentals else 0
    lines = [(top + position, row) for position, row in enumerate(rows)]
    in_baseline = baseline_extents(project, lines) if show_baseline else ()
    old_extents = list(extents_in(before, lines) if before else in_baseline)
    ends = [end for row in rows for end in extent_of(result, row)]
    ends += [end for _, left, right, _ in old_extents for end in (left, right)]
    if not (zoom_to_rows and ends):
        ends += timeline.whole_range(result.finish or 0, project.renewables if rentals else (), contract.dues.values())
    low, high = timeline.between(*dates, is_point=False) if dates else (min(ends), max(ends))
    labels = band_labels(project, rentals, fit) + [_label(row, critical, fit) for row in rows]
    time_axis = timeline.axis(low, high) | {"automargin": True}
    guides = [*_guides(project, rentals, lines), *contract.upright(), *status_line(project)]
    uprights = [guide["x0"] for guide in guides if guide["x0"] == guide["x1"]]
    traces = [
        *old_plan(old_extents, "Before" if before else "Baseline"),
        *plan_traces(result, rentals, lines, critical),
        *contract.traces(lines, before=before),
        # A baseline can lie far from its bar, and a caption beside it would be read as its dates.
        *_captions(result, lines, contract, old_extents if before else (), (low, high), uprights),
        {"type": "scatter", "x": [None], "y": [None], "xaxis": "x2", "showlegend": False},  # an empty axis is not drawn
    ]
    label = _finish_label(contract, low, high)
    headroom = 16 * len(label)
    return theme.figure(
        traces,
        height=int(150 + headroom + ROW_PIXELS * max(3, top + len(rows))),
        barmode="overlay",
        showlegend=True,
        margin={"l": 8, "r": 8, "t": 96 + headroom, "b": 44},
        legend=theme.LEGEND | {"itemclick": False, "itemdoubleclick": False},
        xaxis=time_axis,
        xaxis2=time_axis | {"overlaying": "x", "matches": "x", "side": "top", "showgrid": False},
        yaxis=label_axis([*range(lines_in(rentals)), *(y for y, _ in lines)], labels),
        shapes=[*timeline.days_off(low, high), *guides],
        annotations=label,
    )


def _finish_label(contract: ContractMarks, low: int, high: int) -> list[Spec]:
    """Above the upright line of the project's contract date, and above the axis."""
    if not low <= (due := contract.dues.get(None, low - 1)) <= high:
        return []
    place = {"x": due, "yref": "paper", "y": 1, "yanchor": "bottom", "yshift": 34, "showarrow": False}
    side = {"xanchor": "right" if 2 * due > low + high else "left", "font": {"size": 11, "color": COLOUR}}
    return [place | side | {"text": theme.text(f"Finish: {contract.caption(None)}")}]


def top_bands(result: Result) -> list[Band]:
    """The rentals that fit above the work."""
    bands = bands_of(result, rental_outcomes(result)[:MAX_RENTAL_LINES])
    return [band for band in bands if band.top + band.lines <= MAX_RENTAL_LINES]


def plan_traces(result: Result, rentals: Sequence[Band], lines: Lines, critical: Collection[str]) -> list[Spec]:
    """The bars and their marks. The rentals take the lines from 0 down."""
    return [
        *_work(result, lines, critical),
        *done_traces(result, lines),
        *status_key(result.project),
        *idle_key(rentals),
        *rental_traces(result.project, rentals),
        *_days_off(result.project, rentals, lines),
        *_critical_marks(result, lines, critical),
    ]


def _label(row: ChartRow, critical: Collection[str], fit: theme.Fit) -> str:
    if row.kind == "group":
        return f"<b>▸ {fit(row.label, LABEL_LENGTH - 6)} ({len(row.slots)})</b>"
    label = fit(row.label, LABEL_LENGTH)
    return f"<b>{label}</b>" if row.id in critical else label


def _work(result: Result, lines: Lines, critical: Collection[str]) -> list[Spec]:
    project = result.project
    by_resource = resource_bars(project)
    unequipped = Bars("No resource", {"color": theme.NEUTRAL})
    groups = Bars("Group", {"color": theme.faded(theme.NEUTRAL, 0.55), "line": {"color": theme.NEUTRAL, "width": 1}})
    milestones = Points("Milestone", {"symbol": "diamond", "size": 13, "color": theme.NEUTRAL})
    for y, row in lines:
        left, right = extent_of(result, row)
        about = hover_text(result, row, "On the critical chain" if row.id in critical else ""), row.tag
        if left == right:
            milestones.add(left, y, *about)
            continue
        stripes = [groups] if row.kind == "group" else [by_resource[key] for key in resources_of(project, row)]
        height = BAR_HEIGHT / max(1, len(stripes))
        for (position, bars), piece in product(enumerate(stripes or [unequipped]), pieces(result, row)):
            bars.add(*piece, y - BAR_HEIGHT / 2 + (position + 0.5) * height, height, *about)
    return [*resource_traces(by_resource), *unequipped.traces(), *groups.traces(), *milestones.traces()]


def _days_off(project: Project, rentals: Sequence[Band], lines: Lines) -> list[Spec]:
    """Those that only a rental, or only some work, has. The project's own are shaded behind everything."""
    timeline, bars = Timeline(project), day_off_bars()
    for band in rentals:
        for y, visit in band.visits:
            for piece in days_off_of(project, visit):
                bars.add(*piece, y, BAR_HEIGHT * band.lane_height)
    for y, row in lines if project.clocks.pausing else ():
        slot = row.slots[0]
        if row.kind == "activity":
            clock = project.clocks.of_mode(project.mode_of(slot))
            for piece in timeline.pauses(clock, max(slot.open_start, project.status_period), slot.finish):
                bars.add(*piece, y, BAR_HEIGHT)
    return bars.traces()


def _critical_marks(result: Result, lines: Lines, critical: Collection[str]) -> list[Spec]:
    """A line under each bar of the critical chain."""
    marked = [(y, row) for y, row in lines if row.kind == "activity" and row.id in critical]
    trace = {
        "type": "scatter",
        "mode": "lines",
        "name": "Critical chain",
        "x": [x for _, row in marked for x in (*extent_of(result, row), None)],
        "y": [y + BAR_HEIGHT / 2 + 0.13 for y, _ in marked for _ in range(3)],
        "line": {"color": theme.ALERT, "width": 2.5},
        "hoverinfo": "skip",
    }
    return [trace] if marked else []


def _clear_of(uprights: Sequence[int], start: int, length: float, reach: float) -> tuple[int, bool]:
    """Where a caption begins, and whether no upright line strikes through it. It steps over those within `reach`."""
    place = max((x for x in uprights if start < x <= start + reach), default=start)
    return place, not any(place < x < place + length for x in uprights)


def _captions(
    result: Result,
    lines: Lines,
    contract: ContractMarks,
    old_extents: Sequence[OldExtent],
    shown: tuple[int, int],
    uprights: Sequence[int],
) -> list[Spec]:
    """The dates and mode beside each bar, on the side with room: far down a long chart the axis is out of sight."""
    low, high = shown
    old = {y: (left, right) for y, left, right, _ in old_extents}
    after, before = Points(), Points()
    for y, row in lines:
        ends = [*extent_of(result, row), *old.get(y, ())]
        caption, most = caption_of(result, row), CAPTION_LENGTH
        if row.kind == "activity" and row.id in contract.dues:
            ends.append(min(max(contract.dues[row.id], low), high))
            caption, most = f"{caption} · {contract.caption(row.id)}", 2 * most
        needed = (min(len(caption), most) + 3) / PLOT_WIDTH_IN_CHARACTERS * (high - low)
        padding = theme.SPACE * (3 if row.finish > row.start else 6)  # a diamond reaches past its point
        reach = CAPTION_REACH / PLOT_WIDTH_IN_CHARACTERS * (high - low)
        right, is_clear_after = _clear_of(uprights, max(ends), needed, reach)
        mirrored, is_clear_before = _clear_of([-x for x in uprights], -min(ends), needed, reach)
        left = -mirrored
        fits_after, fits_before = right + needed <= high, left - needed >= low
        if fits_after and (is_clear_after or not (fits_before and is_clear_before)):
            after.add(right, y, label=padding + theme.text(caption, most))
        elif fits_before:
            before.add(left, y, label=theme.text(caption, most) + padding)
    style = {"mode": "text", "textfont": {"size": 11}}
    return after.traces(textposition="middle right", **style) + before.traces(textposition="middle left", **style)


def extents_in(before: Result, lines: Lines) -> Iterator[OldExtent]:
    slots = by_activity(before.schedule or ())
    if not slots:
        return
    for y, row in lines:
        if old := tuple(slots[slot.activity] for slot in row.slots if slot.activity in slots):
            then = ChartRow(row.kind, row.id, row.label, old)
            about = theme.hover(
                row.label, f"Before: {wording.times_text(*times_of(before, then), project=before.project)}"
            )
            yield y, *extent_of(before, then), about


def old_plan(extents: Sequence[OldExtent], name: str) -> list[Spec]:
    bars = Bars(name, {"color": theme.faded(theme.NEUTRAL, 0.3), "line": {"color": theme.NEUTRAL, "width": 1}})
    milestones = Points(marker={"symbol": "diamond-open", "size": 17, "color": theme.NEUTRAL})
    for y, left, right, about in extents:
        if left == right:
            milestones.add(left, y, about)
        else:
            bars.add(left, right, y, 0.9, about)
    return bars.traces() + milestones.traces()


def _guides(project: Project, rentals: Sequence[Band], lines: Lines) -> Iterator[Spec]:
    """A line down from each missed due date, the rule under the rentals, and a band behind each group."""
    colours = theme.resource_colours(project)
    bottom = lines[-1][0] + 0.7 if lines else lines_in(rentals)
    across = {"xref": "paper", "x0": 0, "x1": 1, "layer": "below"}
    for y, visit in late_visits(rentals):
        due = window_of(project, visit)[1]
        line = {"color": colours[visit.resource.id], "width": 1.5, "dash": "dot"}
        yield {"type": "line", "x0": due, "x1": due, "y0": y, "y1": bottom, "line": line, "layer": "below"}
    band = {"type": "rect", "fillcolor": theme.faded(theme.NEUTRAL, 0.14), "line": {"width": 0}}
    yield from (across | band | {"y0": y - 0.5, "y1": y + 0.5} for y, row in lines if row.kind == "group")
    if rentals:
        rule = lines_in(rentals) - 0.2
        yield across | {"type": "line", "y0": rule, "y1": rule, "line": {"color": theme.NEUTRAL, "width": 1}}
