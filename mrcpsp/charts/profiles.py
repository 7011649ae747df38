"""Resource profiles: use against capacity over time, with release, due and the late part shaded."""

from bisect import bisect_right
from collections.abc import Iterator, Sequence
from datetime import timedelta
from decimal import Decimal
from itertools import pairwise

import plotly.graph_objects as go

from mrcpsp import wording
from mrcpsp.analysis.advice.hires import HireUse, hire_uses
from mrcpsp.charts import theme
from mrcpsp.charts.progress import status_line
from mrcpsp.charts.rentals import window_of
from mrcpsp.charts.theme import Spec
from mrcpsp.charts.timeline import Timeline
from mrcpsp.model import Project, Renewable, Rental, Result
from mrcpsp.model.capacity import Steps, steps_of, unit_steps, units_at
from mrcpsp.model.rentals.visits import need_of, units_on_site

PANEL_PIXELS = 92
TITLE_PIXELS, LABEL_PIXELS = 48, 20  # above a panel, with its title or without
AXIS_PIXELS = 48
TICKS_THAT_FIT = 6
_DAY = timedelta(days=1)
_SMALL: Spec = {"font": {"size": 11}, "yshift": -2}


def profiles(result: Result, resource_ids: Sequence[str]) -> go.Figure:
    """One figure with a titled panel for each resource."""
    panels = _Panels(result, resource_ids)
    return panels.figure(resource_ids, titled=True)


def separate_profiles(result: Result, resource_ids: Sequence[str]) -> list[go.Figure]:
    """A figure for each resource, on one time scale, for a page that names each beside it."""
    panels = _Panels(result, resource_ids)
    return [panels.figure([key], titled=False) for key in resource_ids]


class _Panels:
    def __init__(self, result: Result, resource_ids: Sequence[str]) -> None:
        self._project = project = result.project
        self._timeline = timeline = Timeline(project)
        self._uses = hire_uses(result)
        self._colours = theme.resource_colours(project)
        self._shown = timeline.whole_range(result.finish or 0, [project.renewable_by_id[key] for key in resource_ids])
        self._days_off = timeline.days_off(*self._shown)

    def figure(self, resource_ids: Sequence[str], *, titled: bool) -> go.Figure:
        project = self._project
        above = TITLE_PIXELS if titled else LABEL_PIXELS
        pitch = above + PANEL_PIXELS + AXIS_PIXELS
        height = max(1, len(resource_ids)) * pitch
        traces, shapes, notes, axes = [], [], [], {}
        for position, key in enumerate(resource_ids):
            rental, suffix = self._uses[key], str(position + 1) if position else ""
            x, y = f"x{suffix}", f"y{suffix}"
            top = 1 - (position * pitch + above) / height
            place = {"anchor": x, "domain": [top - PANEL_PIXELS / height, top]}
            axes[f"xaxis{suffix}"] = self._timeline.axis(*self._shown, is_narrow=not titled) | {
                "anchor": y,
                "matches": "x" if position else None,
            }
            axes[f"yaxis{suffix}"] = _use_axis(rental, self._capacity(rental)) | place
            traces += [trace | {"xaxis": x, "yaxis": y, "showlegend": False} for trace in self._traces(rental)]
            marks = (*self._days_off, *self._own_days_off(key), *_window(project, rental), *status_line(project))
            shapes += [mark | {"xref": x, "yref": f"{y} domain"} for mark in marks]
            labels = [_title(project, rental), *_status_label(project, x, self._shown)] if titled else []
            labels += (_visit_labels if rental.visits else _date_labels)(project, rental, x, self._shown)
            notes += [
                {"yref": f"{y} domain", "y": 1, "yanchor": "bottom", "showarrow": False} | note for note in labels
            ]
        margin = {"l": 44, "r": 8, "t": 0, "b": 0}
        return theme.figure(traces, height, margin=margin, shapes=shapes, annotations=notes, hovermode="x", **axes)

    def _own_days_off(self, key: str) -> list[Spec]:
        days = self._project.renewable_by_id[key].days_off
        path = "".join(f"M{day},0L{day + _DAY},0L{day + _DAY},1L{day},1Z" for day in days)
        shape = {"type": "path", "path": path, "fillcolor": theme.faded(theme.NEUTRAL, 0.45), "line": {"width": 0}}
        return [shape] if path else []

    def _capacity(self, use: HireUse) -> Steps:
        """As far as the chart reaches, with visits as they are kept. Empty where there is no limit to draw."""
        rental = Rental(self._project, use.resource)
        if not (use.resource.has_limit or use.resource.shared):
            return []
        units = units_on_site(rental, use.outcome.visits) if use.visits else unit_steps(self._project, use.resource)
        steps = need_of(rental, units)
        return [*steps[:1], *(step for step in steps[1:] if self._timeline.start(step[0]) < self._shown[1])]

    def _traces(self, use: HireUse) -> list[Spec]:
        project, colour, capacity = self._project, self._colours[use.resource.id], self._capacity(use)
        lines = _on_site_lines(project, use)
        if capacity and not _comes_and_goes(use.resource):
            lines = [_capacity_line(use.resource, capacity, self._timeline, self._shown)]
        return [
            *_use(project, use, colour, split=self._timeline.shows_days_off(*self._shown)),
            _tooltips(project, use, capacity, colour),
            *lines,
        ]


def _use_axis(use: HireUse, capacity: Steps) -> Spec:
    """It reaches the highest use, which facts can take past the capacity, and marks the capacities that fit."""
    top = max((units for _, units in (*capacity, *use.in_use)), default=Decimal(0))
    marked = [Decimal(0)]
    for units in (top, *(units for _, units in capacity)):
        if all(abs(units - other) * TICKS_THAT_FIT >= top for other in marked) and units:
            marked.append(units)
    ticks = {"tickvals": [float(units) for units in marked], "ticktext": [wording.quantity(units) for units in marked]}
    ticks = {"tickvals": [1], "ticktext": ["There"]} if use.resource.shared else ticks
    return ticks | {"range": [0, 1.12 * float(top) or 1], "fixedrange": True, "showgrid": False, "automargin": True}


def _use(project: Project, use: HireUse, colour: str, *, split: bool) -> list[Spec]:
    """Filled outlines, solid within what is booked and hatched beyond it. With `split`, days off are left empty."""
    timeline, booked = Timeline(project), _units_on_axis(project, use, as_kept=False)
    due = timeline.due(use.resource)
    cuts = [x for x, _ in booked] or ([] if due is None else [due])
    in_time: list[tuple[float, float]] = []
    late: list[tuple[float, float]] = []
    for (start, used), (finish, used_next) in pairwise(use.in_use):
        if not used:
            continue
        whole = timeline.start(start), timeline.start(finish) if used_next else timeline.finish(finish)
        for left, right in timeline.stretches(start, finish) if split else [whole]:
            within = cuts[bisect_right(cuts, left) : bisect_right(cuts, right - 1)]
            for begin, end in pairwise([left, *within, right]):
                covered = min(used, units_at(booked, begin)) if use.visits else used * (due is None or begin < due)
                in_time += _block(begin, end, 0, float(covered))
                late += _block(begin, end, float(covered), float(used))
    area = {"type": "scatter", "mode": "lines", "fill": "tozeroy", "line": {"width": 0}, "hoverinfo": "skip"}
    hatching = {"shape": "/", "fgcolor": colour, "bgcolor": theme.faded(colour, 0.45), "size": 6, "solidity": 0.6}
    return [
        area | fill | {"x": [x for x, _ in outline], "y": [y for _, y in outline]}
        for outline, fill in ((in_time, {"fillcolor": colour}), (late, {"fillpattern": hatching}))
    ]


def _block(left: int, right: int, bottom: float, top: float) -> list[tuple[float, float]]:
    """Its outline begins and ends on the axis, so that nothing else is filled."""
    corners = [(left, 0.0), (left, top), (right, top), (right, bottom), *[(left, bottom), (left, 0.0)] * (bottom > 0)]
    return [*corners] if left < right and bottom < top else []


def _tooltips(project: Project, use: HireUse, capacity: Steps, colour: str) -> Spec:
    """One for each level stretch, on an unseen line: unseen markers would still each be drawn."""
    timeline, steps = Timeline(project), use.in_use
    x, y, texts = [], [], []
    changes = [period for period, _ in capacity[1:] if steps and steps[0][0] < period < steps[-1][0]]
    for start, finish in pairwise(sorted({*changes, *(period for period, _ in steps)})):
        used = units_at(steps, start)
        amount = _use_text(use.resource, used, units_at(capacity, max(start, capacity[0][0])) if capacity else None)
        when = f"From {wording.start_text(project, start)} to {wording.finish_text(project, finish)}"
        x.append((timeline.start(start) + timeline.finish(finish)) / 2)
        y.append(float(used))
        texts.append(f"{amount}<br>{when}")
    unseen = {"type": "scatter", "mode": "lines", "line": {"width": 0, "color": colour}}
    return unseen | {"x": x, "y": y, "hovertext": texts, "hoverinfo": "text"}


def _use_text(resource: Renewable, used: Decimal, there: Decimal | None) -> str:
    if resource.visits and not (used or there):
        return "Off site"
    if resource.shared:
        return "In use" if used else "Idle"
    return f"{wording.number(used)}{'' if there is None else f' of {wording.number(there)}'} in use"


def _comes_and_goes(resource: Renewable) -> bool:
    """Whether its line shows what is on site. That of any other runs on past its due time, as work may."""
    return bool(resource.visits) or (resource.shared and resource.is_hired and not resource.capacity_changes)


def _on_site_lines(project: Project, use: HireUse) -> list[Spec]:
    """The units as they are booked, and an outline around those that are kept beyond that."""
    booked, kept = (_units_on_axis(project, use, as_kept=as_kept) for as_kept in (False, True))
    steps = [(booked[0][0], Decimal(0)), *booked] if booked else []
    beyond: list[tuple[int | None, float | None]] = []
    for left, right in pairwise(sorted({x for x, _ in (*booked, *kept)})):
        if (low := float(units_at(booked, left))) < (high := float(units_at(kept, left))):
            beyond += [(left, low), (left, high), (right, high), (right, low), (None, None)]
    lines: list[tuple[Sequence[tuple[int | None, float | None]], Spec]] = [
        ([(x, float(units)) for x, units in steps], {"color": theme.NEUTRAL, "dash": "dash", "shape": "hv"}),
        (beyond, {"color": theme.ALERT, "dash": "dot"}),
    ]
    return [
        {"type": "scatter", "mode": "lines", "hoverinfo": "skip", "line": line | {"width": 1.5}}
        | {"x": [x for x, _ in points], "y": [y for _, y in points]}
        for points, line in lines
        if points
    ]


def _units_on_axis(project: Project, use: HireUse, *, as_kept: bool) -> Steps:
    visits = use.each_visit if _comes_and_goes(use.resource) else ()
    windows = ((window_of(project, visit), visit.resource.capacity) for visit in visits)
    steps = steps_of((release, end if as_kept else due, units) for (release, due, end), units in windows)
    return need_of(Rental(project, use.resource), steps)


def _capacity_line(resource: Renewable, capacity: Steps, timeline: Timeline, shown: tuple[int, int]) -> Spec:
    release = shown[0] if resource.release == 0 else timeline.arrival(resource)  # work may precede period 0
    edges = [release, *(timeline.start(period) for period, _ in capacity[1:]), max(release, shown[1])]
    line = {"color": theme.NEUTRAL, "width": 1.5, "dash": "dash"}
    points = {
        "x": [release, *(x for level in pairwise(edges) for x in level)],
        "y": [0, *(float(units) for _, units in capacity for _ in range(2))],
    }
    return {"type": "scatter", "mode": "lines", "line": line, "hoverinfo": "skip"} | points


def _window(project: Project, use: HireUse) -> Iterator[Spec]:
    """Of several visits, only a late one gets a line where it is due."""
    for visit in use.each_visit if use.resource.is_hired else ():
        _, due, end = window_of(project, visit)
        upright = {"y0": 0, "y1": 1, "x0": due}
        if end > due:
            shade = {"fillcolor": theme.faded(theme.ALERT, 0.15), "line": {"width": 0}, "layer": "below"}
            yield upright | shade | {"type": "rect", "x1": end}
        if end > due or not use.visits:
            yield upright | {"type": "line", "x1": due, "line": {"color": theme.ALERT, "width": 2}}


def _title(project: Project, use: HireUse) -> Spec:
    title = f"<b>{theme.text(use.resource.label, 120)}</b>   {_verdict(project, use)}"
    return {"text": title, "xref": "paper", "x": 0, "xanchor": "left", "yshift": 16, "font": {"size": 14}}


def _visit_labels(project: Project, use: HireUse, x: str, shown: tuple[int, int]) -> Iterator[Spec]:
    """As many as fit."""
    (low, high), free = shown, shown[0]
    for visit in use.visits:
        if free <= (release := window_of(project, visit)[0]) <= high:
            side = "left" if high - release > (high - low) / 16 else "right"
            yield _SMALL | {"text": f"Visit {visit.number}", "xref": x, "x": release, "xanchor": side}
            free = release + (high - low) // 12


def _date_labels(project: Project, use: HireUse, x: str, shown: tuple[int, int]) -> Iterator[Spec]:
    resource = use.resource
    if not resource.peak_capacity or (not resource.has_due and Rental(project, resource).arrives <= 0):
        return
    timeline, (low, high) = Timeline(project), shown
    release = max(low, timeline.arrival(resource))
    due = timeline.due(resource)
    crowded = due is not None and due - release < (high - low) / 8
    small = _SMALL | {"xref": x}
    if release <= high and not (crowded and release - low < (high - low) / 30):
        yield small | {"text": "Release", "x": release, "xanchor": "right" if crowded else "left"}
    if due is not None and low <= due <= high:
        has_room = high - due > (high - low) / 30
        yield small | {"text": "Due", "x": due, "xanchor": "left" if crowded and has_room else "center"}


def _status_label(project: Project, x: str, shown: tuple[int, int]) -> Iterator[Spec]:
    """Inside the panel, clear of the labels above it."""
    if project.status_date is not None:
        now = Timeline(project).start(project.status_date)
        side = "right" if now > sum(shown) / 2 else "left"
        font = {"size": 11, "color": theme.STATUS}
        yield {"text": "Status date", "xref": x, "x": now, "xanchor": side, "yanchor": "top", "yshift": 6, "font": font}


def _verdict(project: Project, use: HireUse) -> str:
    due, rental = wording.due_text(project, use.resource), use.outcome
    if rental.returned is None:
        return "not used"
    if rental.charged_tardiness:
        return theme.alert(wording.penalty_text(project, rental))
    if use.visits:
        return f"{wording.counted(len(use.visits), 'visit')}, each back in time"
    return f"back in time for {due}" if due else "no due date"
