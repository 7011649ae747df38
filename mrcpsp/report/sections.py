"""The report's sections. To add one, write a function that yields its blocks, and list it in `SECTIONS`."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from datetime import date
from decimal import Decimal
from functools import cached_property

import plotly.graph_objects as go

from mrcpsp import wording
from mrcpsp.analysis.advice.actions import Advice
from mrcpsp.analysis.advice.leeway import Moves
from mrcpsp.analysis.explain.breaks import breaks_of
from mrcpsp.analysis.playout.timetable import critical_chain
from mrcpsp.charts import theme
from mrcpsp.charts.costs import cost_by_kind, late_rentals, penalties_by_resource
from mrcpsp.charts.gantt import LABEL_LENGTH, ROW_PIXELS, gantt, top_bands
from mrcpsp.charts.profiles import profiles
from mrcpsp.charts.rentals import lines_in, rental_outcomes
from mrcpsp.charts.rows import Arrangement, ChartRow, Filter, matching, resources_of, rows_of
from mrcpsp.charts.timeline import Timeline
from mrcpsp.model import Project, Result
from mrcpsp.report.blocks import Block, Bullets, Charts, Headlines, ReportTable, Text
from mrcpsp.report.commercial import commercial_blocks
from mrcpsp.report.risk import risk_blocks
from mrcpsp.report.tables import material_table, rental_table, schedule_table
from mrcpsp.report.window import Window
from mrcpsp.wording.exposure import missed_text

GANTT_ROWS_A_PAGE = 20
PIXELS_A_LETTER = 8
SMALL_LETTERS_A_LINE, SMALL_LINE_PIXELS = 50, 13  # of long names
PROFILES_A_PAGE = 3
MAX_PROFILES = 24
_NO_WORK = "No work falls within these dates."


@dataclass(frozen=True)
class Subject:
    """What a report is about."""

    plan: Result
    window: Window | None = None
    wanted: Filter = field(default_factory=Filter)
    arrangement: Arrangement = field(default_factory=Arrangement)
    advice: Advice | None = None
    moves: Moves | None = None  # to look for advice with, where there is none

    @cached_property
    def rows(self) -> list[ChartRow]:
        return rows_of(self.plan, matching(self.plan, replace(self.wanted, dates=self.window)))

    @property
    def share_text(self) -> str:
        """Nothing unless more than the dates narrows the work."""
        if len(self.rows) == len(matching(self.plan, Filter(dates=self.window))):
            return ""
        total = wording.counted(len(self.plan.project.activities), "activity", "activities")
        found = f", found by “{self.wanted.search.strip()}”" if self.wanted.search.strip() else ""
        return f"{len(self.rows):,} of {total}{found}"

    @property
    def no_work_text(self) -> str:
        return "No activity matches the search and the filters." if self.share_text else _NO_WORK

    @cached_property
    def critical(self) -> set[str]:
        return set(critical_chain(self.plan))


@dataclass(frozen=True)
class Section:
    blocks: Callable[[Subject], Iterable[Block]]  # one that yields none is left out
    starts_a_page: bool = False
    is_front_page: bool = False  # set closer, and alone on its sheet


def _summary(subject: Subject) -> Iterator[Block]:
    plan, project = subject.plan, subject.plan.project
    if project.description:
        yield Text(project.description)
    yield Headlines(
        {
            "Total cost": wording.money(project, plan.total_cost or 0),
            "Finish": wording.project_finish_text(project, plan.finish or 0),
            "Late rentals": f"{len(late_rentals(plan))} of {len(rental_outcomes(plan))}",
            "Status": wording.status_text(plan),
        }
    )
    yield Text(wording.status_detail(plan))
    if missed := missed_text(plan, None):
        yield Text(missed)
    if project.status_date is not None:
        states = f" Activities: {wording.states_text(project.activities)}." if project.activities else ""
        yield Text(f"Status date: {wording.start_text(project, project.status_date)}.{states}")
    if breaks := breaks_of(project):
        yield Bullets("Missed, overrun or out of sequence", breaks)


def _costs(subject: Subject) -> Iterator[Block]:
    plan = subject.plan
    penalties = (
        {wording.cost_label(plan.project, "tardiness"): penalties_by_resource(plan)} if late_rentals(plan) else {}
    )
    yield Charts({"Cost by kind": cost_by_kind(plan)} | penalties)


def _hire_list(subject: Subject) -> Iterator[Block]:
    if rows := rental_table(subject.plan, rental_outcomes(subject.plan)):
        days = ("On hire", "Off hire", *wording.LAST_CALLS, "Returned")
        yield ReportTable("Hire list", rows, numbers=("Units", "Rent", "Late cost"), days=days)


def _materials(subject: Subject) -> Iterator[Block]:
    if rows := material_table(subject.plan):
        yield ReportTable("Materials", rows, numbers=("Used", "Budget", "Unit cost", "Cost"))


def _gantt(subject: Subject) -> Iterator[Block]:
    """The first page also holds the rentals, and so fewer activities."""
    plan = subject.plan
    rows = subject.arrangement.rows(plan, {row.id for row in subject.rows})
    if not rows:
        yield Text(subject.no_work_text, "Gantt chart")
        return
    bands = top_bands(plan)
    rentals = [band.use.resource.label for band in bands]
    lengths = [len(row.label) + 6 * (row.kind == "group") for row in rows]
    label_pixels = PIXELS_A_LETTER * min(LABEL_LENGTH, max(lengths))
    lines = max(_whole(name).count("<br>") + 1 for name in (*rentals, *(row.label for row in rows)))
    row_pixels = ROW_PIXELS if lines <= 2 else SMALL_LINE_PIXELS * lines
    room = GANTT_ROWS_A_PAGE * ROW_PIXELS // row_pixels
    pages = list(_pages(rows, max(0, room - lines_in(bands)), room))
    for number, page in enumerate(pages):
        chart = gantt(plan, page, critical=subject.critical, show_rentals=not number, dates=subject.window, fit=_whole)
        chart.update_layout(margin_l=label_pixels)  # the same on every page, so that they share one scale
        if max(lengths) > LABEL_LENGTH or lines > 1:
            taller = (row_pixels - ROW_PIXELS) * len(chart.layout.yaxis.tickvals)
            chart.update_layout(height=chart.layout.height + taller)
            chart.update_xaxes(tickfont_size=10).update_yaxes(tickfont_size=10)
        yield Charts({_numbered("Gantt chart", number, len(pages)): chart})


def _whole(name: str, _: int = 0) -> str:
    """Paper has no tooltip to give what a cut would lose."""
    return theme.wrapped(name, SMALL_LETTERS_A_LINE)


def _pages(rows: list[ChartRow], room: int, later_room: int) -> Iterator[list[ChartRow]]:
    """`room` is that of the first. A heading stays with its first activity."""
    while rows:
        if 0 < room < len(rows) and (rows[room - 1].kind, rows[room].kind) == ("group", "activity"):
            room -= 1
        yield rows[:room]
        rows, room = rows[room:], later_room


def _schedule(subject: Subject) -> Iterator[Block]:
    table = schedule_table(subject.plan, (row.slots[0] for row in subject.rows), subject.critical)
    rows = [{column: _cell_text(subject.plan.project, cell) for column, cell in row.items()} for row in table]
    if rows:
        yield ReportTable("Schedule", rows, numbers=("Days", "Periods", "Cost"), days=("Start", "Finish"))
    else:
        yield Text(subject.no_work_text, "Schedule")


def _resource_use(subject: Subject) -> Iterator[Block]:
    plan = subject.plan
    used = {key for row in subject.rows for key in resources_of(plan.project, row)}
    rentals_first = sorted(plan.project.renewables, key=lambda row: not row.is_hired)
    busy = [row.id for row in rentals_first if row.id in used]
    pages = [busy[first : first + PROFILES_A_PAGE] for first in range(0, len(busy[:MAX_PROFILES]), PROFILES_A_PAGE)]
    for number, page in enumerate(pages):
        yield Charts({_numbered("Resource use", number, len(pages)): _within(profiles(plan, page), subject)})
        if number == 0:
            left_out = f" Resources not drawn: {len(busy) - MAX_PROFILES}." * (len(busy) > MAX_PROFILES)
            yield Text(f"The dashed line is the capacity, and use past the due date is hatched.{left_out}")


SECTIONS: Mapping[str, Section] = {
    "Commercial": Section(
        lambda subject: commercial_blocks(subject.plan, subject.advice, subject.moves), is_front_page=True
    ),
    "Summary": Section(_summary),
    "Costs": Section(_costs),
    "Hire list": Section(_hire_list),
    "Materials": Section(_materials),
    "Gantt chart": Section(_gantt, starts_a_page=True),
    "Schedule": Section(_schedule, starts_a_page=True),
    "Resource use": Section(_resource_use, starts_a_page=True),
    "Risk": Section(lambda subject: risk_blocks(subject.plan), starts_a_page=True),
}
USUAL_SECTIONS = tuple(name for name in SECTIONS if name != "Risk")  # which rests on assumptions, and takes time


def _numbered(title: str, number: int, pages: int) -> str:
    return f"{title}, {number + 1} of {pages}" if pages > 1 else title


def _within(chart: go.Figure, subject: Subject) -> go.Figure:
    project = subject.plan.project
    return chart.update_xaxes(Timeline(project).axis(*subject.window.on_axis(project))) if subject.window else chart


def _cell_text(project: Project, cell: object) -> str:
    if isinstance(cell, date):
        return wording.day_text(cell)
    if isinstance(cell, float):
        return wording.number(Decimal(str(cell)))
    return wording.money(project, cell) if isinstance(cell, Decimal) else str(cell)
