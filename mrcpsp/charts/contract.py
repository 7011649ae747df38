"""Contract dates on a Gantt chart: a mark on the line of each, tied to the finish that it prices."""

from collections.abc import Iterator

from mrcpsp import wording
from mrcpsp.charts import theme
from mrcpsp.charts.bars import Points
from mrcpsp.charts.progress import Lines
from mrcpsp.charts.rows import ChartRow, extent_of, tag
from mrcpsp.charts.theme import Spec
from mrcpsp.charts.timeline import Timeline
from mrcpsp.model import Project, Result
from mrcpsp.model.dates import end_of_job
from mrcpsp.wording.contract import contract_name, damages_terms_text, damages_text, lateness_text

NAME, COLOUR = "Contract date", "#B3225E"
_ABOVE = 0.24  # of a line, so that a mark does not hide a milestone


def due_positions(project: Project) -> dict[str | None, int]:
    return {key: Timeline(project).finish(damages.due) for key, damages in project.contract.items()}


class ContractMarks:
    def __init__(self, plan: Result) -> None:
        self._plan, self._project = plan, plan.project
        self._outcomes = {row.activity: row for row in plan.costs.contract} if plan.costs else {}
        self.dues = due_positions(plan.project)

    def on_lines(self, lines: Lines) -> Iterator[tuple[float, ChartRow, str]]:
        """An activity that has no line of its own is marked on its group's."""
        own = {row.id for _, row in lines if row.kind == "activity"}
        for y, row in lines if self.dues else ():
            keys = (slot.activity for slot in row.slots if slot.activity in self.dues)
            yield from ((y, row, key) for key in keys if row.kind == "activity" or key not in own)

    def traces(self, lines: Lines, finish_line: float | None = None, before: Result | None = None) -> list[Spec]:
        """The project's own is marked on `finish_line`. Where a date was in `before`, it leaves an outline."""
        marked: list[tuple[float, str | None, int | None]] = [
            (y, key, extent_of(self._plan, row)[1] if row.kind == "activity" else None)
            for y, row, key in self.on_lines(lines)
        ]
        marked += [(finish_line, None, self._finish)] if finish_line is not None and None in self.dues else []
        was = due_positions(before.project) if before else {}
        marks = Points(
            NAME, {"symbol": "triangle-down", "size": 14, "color": COLOUR, "line": {"color": "white", "width": 1}}
        )
        old = Points(marker={"symbol": "triangle-down-open", "size": 11, "color": COLOUR})
        tie: Spec = {"x": [], "y": [], "line": {"color": COLOUR, "width": 1.5, "dash": "dot"}}
        for y, key, finish in marked:
            due = self.dues[key]
            marks.add(due, y - _ABOVE, theme.hover(contract_name(self._project, key), *self.about(key)))
            if was.get(key, due) != due:
                old.add(was[key], y - _ABOVE)
            if finish is not None:
                tie["x"] += [finish, due, None]
                tie["y"] += [y - _ABOVE] * 3
        tie |= {"type": "scatter", "mode": "lines", "showlegend": False, "hoverinfo": "skip"}
        return [*[tie] * bool(tie["x"]), *old.traces(), *marks.traces()]

    @property
    def _finish(self) -> int:
        return Timeline(self._project).finish(end_of_job(self._project, self._plan.finish or 0))

    def upright(self) -> list[Spec]:
        """The project's own contract date, down the whole chart."""
        if None not in self.dues:
            return []
        line = {"type": "line", "yref": "paper", "y0": 0, "y1": 1, "layer": "below"}
        return [
            line
            | {"x0": self.dues[None], "x1": self.dues[None], "line": {"color": COLOUR, "width": 1.5, "dash": "dash"}}
        ]

    def about(self, key: str | None) -> list[str]:
        terms = f"Contract: {damages_terms_text(self._project, key)}"
        return [terms, wording.capitalised(damages_text(self._project, self._outcomes[key]))]

    def caption(self, key: str | None) -> str:
        """Contract 30 Jul, 3 days late."""
        project = self._project
        due = project.contract[key].due
        day = project.last_day(due) if project.calendar else project.finish_period(due)
        return f"contract {wording.short_times_text(day, day)}, {lateness_text(project, self._outcomes[key])}"

    def with_handle(self, line: Spec, key: str | None) -> Spec:
        """A line of the board, with its contract date to drag if it has one."""
        if key not in self.dues:
            return line
        project = self._project
        return line | {
            "grips": line.get("grips", {}) | {"damages_due": self.dues[key]},
            "countsEveryDay": project.contract[key].charged == "calendar",
            "caption": " · ".join(filter(None, [line.get("caption"), self.caption(key)])),
            "tip": "\n".join([line["tip"], *self.about(key)]),
        }

    def finish_lines(self) -> list[Spec]:
        """For the top of the board, if the project's finish has a contract date."""
        if None not in self.dues:
            return []
        project, name = self._project, contract_name(self._project, None)
        line = {"tag": tag("contract", ""), "label": name, "left": self._finish, "right": self._finish, "week": 0}
        end = end_of_job(project, self._plan.finish or 0)
        tip = f"{name}\n{wording.finish_text(project, end)}"
        day = project.last_day(end) if project.calendar else end
        return [self.with_handle(line | {"tip": tip, "caption": wording.short_times_text(day, day)}, None)]

    def finish_traces(self, y: float) -> list[Spec]:
        finish = Points(marker={"symbol": "diamond", "size": 13, "color": theme.NEUTRAL})
        if None in self.dues:
            finish.add(self._finish, y)
        return finish.traces()
