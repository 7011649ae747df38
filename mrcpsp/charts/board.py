"""The Gantt chart to plan in, as data: its Plotly traces, and what the browser must know of each line.

Line n is drawn at y = n. The browser folds, sorts and scrolls by moving the lines, and needs no other figure.
"""

from collections.abc import Collection, Iterator, Sequence

from mrcpsp.analysis.advice.hires import hire_uses
from mrcpsp.charts import contract, theme
from mrcpsp.charts.bars import Bars
from mrcpsp.charts.board_resources import ResourceLines, tip
from mrcpsp.charts.gantt import extents_in, old_plan, plan_traces
from mrcpsp.charts.profiles import separate_profiles
from mrcpsp.charts.progress import Lines, OldExtent, baseline_extents, status_line
from mrcpsp.charts.rows import ChartRow, Dates, about, caption_of, extent_of, outline, resources_of, tag
from mrcpsp.charts.theme import Spec
from mrcpsp.charts.timeline import Timeline
from mrcpsp.model import Result
from mrcpsp.model.clock import Clock

REACH = 370  # days beyond the job that a drag can reach
_UNUSED = ("hovertext", "customdata", "text", "unselected")  # the browser's own lines carry the words
_KEYS = {  # each mark's sample in the legend, as a CSS background
    "Before": theme.faded(theme.NEUTRAL, 0.4),
    "Baseline": theme.faded(theme.NEUTRAL, 0.4),
    "Done": f"linear-gradient({theme.NEUTRAL} 30%, {theme.DONE} 0 70%, {theme.NEUTRAL} 0)",
    "Idle": theme.faded(theme.ACCENT, 0.2),
    "Off site": f"repeating-linear-gradient(90deg, {theme.NEUTRAL} 0 2px, transparent 0 4px) 0 50%/100% 2px no-repeat",
    "Past due": f"repeating-linear-gradient(135deg, {theme.ALERT} 0 2px, transparent 0 4px)",
    "Critical chain": f"linear-gradient(transparent 70%, {theme.ALERT} 0)",
    contract.NAME: f"conic-gradient(from -27deg at 50% 100%, {contract.COLOUR} 54deg, transparent 0)",
    "Status date": f"linear-gradient(90deg, transparent 40%, {theme.STATUS} 0 60%, transparent 0)",
}


def board(
    plan: Result,
    ids: Collection[str],
    *,
    critical: Collection[str] = (),
    before: Result | None = None,
    dates: Dates | None = None,
) -> Spec:
    """The activities in `ids` under their groups, below the resources. `before` is drawn behind what has moved."""
    return _Board(plan, ids, critical, before).scene(dates)


def profile(plan: Result, resource_id: str) -> Spec:
    """A resource's use, to stand below the board on its axis."""
    figure = separate_profiles(plan, [resource_id])[0].to_plotly_json()
    axis = {name: figure["layout"]["yaxis"][name] for name in ("range", "tickvals", "ticktext")}
    return {"label": f"{plan.project.renewable_by_id[resource_id].label} in use", "data": figure["data"], "yaxis": axis}


class _Board:
    def __init__(self, plan: Result, ids: Collection[str], critical: Collection[str], before: Result | None) -> None:
        self._plan, self._project, self._critical, self._before = plan, plan.project, critical, before
        self._timeline, self._colours = Timeline(plan.project), theme.resource_colours(plan.project)
        self._contract = contract.ContractMarks(plan)
        self._resources = ResourceLines(plan.project, hire_uses(plan).values(), self._contract.finish_lines())
        self._lines = list(enumerate(outline(plan, ids), start=len(self._resources.lines)))
        self._work = [(y, row) for y, row in self._lines if _is_work(row)]
        self._clocks: dict[Clock, int] = {plan.project.clocks.named(): 0}

    def scene(self, dates: Dates | None) -> Spec:
        project, timeline = self._project, self._timeline
        old = self._old_extents()
        behind = {int(y): (left, right) for y, left, right, _ in old}
        resources = self._resources.lines
        work = list(self._work_lines(behind))
        traces = [
            *old_plan(old, "Before" if self._before else "Baseline"),
            *plan_traces(self._plan, self._resources.bands, self._work, self._critical),
            *_spans(resources + work),
            *self._contract.finish_traces(0),
            *self._contract.traces(self._work, 0, self._before),
        ]
        dues = self._contract.dues.values()
        ends = [
            *timeline.whole_range(self._plan.finish or 0, project.renewables, dues),
            *(x for o in old for x in o[1:3]),
        ]
        furthest = max([*ends, *dues, *(line["right"] for line in resources if "right" in line)])
        low, high = min(ends) - REACH * timeline.unit, furthest + REACH * timeline.unit
        return {
            "lines": resources + work,
            "resources": len(resources),
            "links": list(self._links()),
            "traces": [{name: part for name, part in trace.items() if name not in _UNUSED} for trace in traces],
            "shapes": [*self._resources.due_lines(), *self._contract.upright(), *status_line(project)],
            "daysOff": timeline.all_days_off(low, high) if project.calendar else [],
            "legend": list(self._legend(traces)),
            "unit": timeline.unit,
            "scales": timeline.scales(),
            "whole": timeline.between(*dates, is_point=False) if dates else (min(ends), max(ends)),
            "limits": (min(ends), furthest),
            "dates": dates and str(dates),
            "today": timeline.start(dates[0] if dates else project.status_period),
            "firstDay": low // timeline.unit,
            "weeks": [self._working_days(clock, low, high) for clock in self._clocks],
        }

    def _working_days(self, clock: Clock, low: int, high: int) -> str:
        worked, unit = self._timeline.days_worked(clock, low, high), self._timeline.unit
        return "".join("01"[day in worked] for day in range(low // unit, high // unit))

    def _old_extents(self) -> list[OldExtent]:
        lines: Lines = self._work
        if self._before is None:
            return list(baseline_extents(self._project, lines))
        rows = dict(lines)
        old = [one for one in extents_in(self._before, lines) if one[1:3] != extent_of(self._plan, rows[one[0]])]
        return [*old, *self._resources.old_extents(self._before)]

    def _work_lines(self, behind: dict[int, tuple[int, int]]) -> Iterator[Spec]:
        heading = None
        for y, row in self._lines:
            left, right = extent_of(self._plan, row)
            line = {"tag": row.tag, "label": row.label, "left": left, "right": right}
            line |= {"tip": tip(about(self._plan, row)), "caption": caption_of(self._plan, row)}
            if _is_work(row):
                old = behind.get(y)
                # A caption beside a baseline that lies far from its bar would be read as its dates.
                is_one_shape = old and (self._before or (old[0] <= right and left <= old[1]))
                line |= self._activity_line(row, line) | {"under": heading, "old": old if is_one_shape else None}
                yield self._contract.with_handle(line, row.id)
            else:
                heading = row.tag
                yield line | {"count": len(row.slots)}

    def _activity_line(self, row: ChartRow, line: Spec) -> Spec:
        project = self._project
        activity, mode = project.in_force.activity_by_id[row.id], project.mode_of(row.slots[0])
        clock = project.clocks.of_mode(mode) if mode.duration else project.clocks.named()
        return {
            "note": "pinned" * (activity.pinned_start is not None or activity.pinned_mode is not None),
            "tip": line["tip"] + "\nOn the critical chain" * (row.id in self._critical),
            "uses": [tag("resource", key) for key in resources_of(project, row)],
            "grips": {"pinned_start": line["left"]},
            "movable": activity.progress is None,
            "week": self._clocks.setdefault(clock, len(self._clocks)),
        }

    def _links(self) -> Iterator[tuple[int, int, bool, bool]]:
        """From one line to another, and whether each end is a finish."""
        line_of = {row.id: y for y, row in self._work}
        for key, y in line_of.items():
            for link in self._project.activity_by_id[key].predecessors:
                if link.id in line_of:
                    yield line_of[link.id], y, link.from_finish, link.to_finish

    def _legend(self, traces: Sequence[Spec]) -> Iterator[tuple[str, str]]:
        """The marks that are drawn, and the resources that have no line in view."""
        others = self._resources.others if len(self._resources.others) <= len(theme.RESOURCE_COLOURS) // 2 else ()
        yield from ((row.resource.label, self._colours[row.resource.id]) for row in others)
        drawn = {trace.get("name") for trace in traces}
        yield from (key for key in _KEYS.items() if key[0] in drawn)


def _is_work(row: ChartRow) -> bool:
    return row.kind == "activity"


def _spans(lines: Sequence[Spec]) -> list[Spec]:
    """A thin bar over all the work of each group, and of each resource that is not hired."""
    bars, colours = Bars(), []
    for y, line in enumerate(lines):
        if "left" in line and "week" not in line:
            bars.add(line["left"], line["right"], y, 0.24)
            colours.append(line.get("colour", theme.NEUTRAL))
    return bars.traces(marker={"color": colours, "line": {"width": 0}})
