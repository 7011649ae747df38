"""Builds a task list's activities, checks its project as a whole, and holds that against the file's own dates."""

from datetime import date

from mrcpsp.formats.file_dates import compare_dates
from mrcpsp.formats.import_report import ImportReport
from mrcpsp.formats.options import flag_of
from mrcpsp.formats.own_dates import on_own_dates
from mrcpsp.formats.planning.constraints import with_reachable_dates
from mrcpsp.formats.planning.spanning import with_claims
from mrcpsp.formats.tables.cells.fields import Fields, without_empty
from mrcpsp.formats.tables.cells.values import Values
from mrcpsp.formats.tables.links.network import Network
from mrcpsp.formats.tables.links.reader import Links
from mrcpsp.formats.tables.progress.list_progress import ListProgress
from mrcpsp.formats.tables.project.contract import damages_in, notice_in
from mrcpsp.formats.tables.project.file_plan import (
    file_dates,
    file_spans,
    fill_capacities,
    frame_of,
    keep_starts,
    starts_of,
)
from mrcpsp.formats.tables.project.settings import settings_of
from mrcpsp.formats.tables.resources.needs import Needs, claims_of
from mrcpsp.formats.tables.rows.tasks import Task
from mrcpsp.formats.tables.sheets.book import Book
from mrcpsp.formats.tables.time.durations import duration_of, range_of
from mrcpsp.formats.tables.time.named_calendars import NamedCalendars
from mrcpsp.formats.tables.time.timing import Timing
from mrcpsp.formats.tables.words.cell_words import is_nothing
from mrcpsp.formats.tables.words.headings import key_of
from mrcpsp.formats.tables.words.vocabularies import OWN_RESULTS, OWN_TIMES
from mrcpsp.model import Project

_LATE = {"aslateaspossible", "alap", "csalap", "sospatwiemoglich", "leplustardpossible", "lomastardeposible"}
_EARLY = {"assoonaspossible", "asap", "sofruhwiemoglich", "desquepossible", "loantesposible"}


def project_of(
    network: Network,
    links: Links,
    needs: Needs,
    progress: ListProgress,
    timing: Timing,
    calendars: NamedCalendars,
    values: Values,
) -> Project:
    book, report, pool = values.book, values.report, needs.pool
    activities = []
    for task in network.planned:
        row = _activity(task, needs, progress.has_begun(task), timing, calendars, values)
        activities.append(without_empty(row | {"group": network.groups[task.id], "predecessors": links[task.id]}))
    named = calendars.rows() if timing.calendar or book.settings else []
    frame = frame_of(timing, named, pool.renewables, activities)
    pool.add_availability(frame)
    status = progress.add_to(frame, activities)
    claims = claims_of(network, activities, needs, values)
    fields = settings_of(timing, values) | {"status_date": status, "calendar": timing.calendar}
    if cell := book.stated("finish_damages"):
        fields["damages"] = damages_in(cell, "damages", timing, values)
    starts = starts_of(frame, network.planned, activities, timing, values)
    values.raise_faults()

    keep_starts(frame, starts, activities, values)
    spans = file_spans(frame, starts, activities) | progress.spans(frame, activities, status)
    raised = fill_capacities(pool.renewables, activities, claims, spans, values)
    _report_unread(book, report)
    if len(activities) > 1 and not values.is_own and not any(links.values()):
        _warn_of_no_links(book, report)
    report.is_whole_project = bool(book.settings)
    fields |= {"renewables": pool.renewables, "nonrenewables": pool.nonrenewables, "activities": activities}
    project = with_claims(Project.from_dict(fields | {"calendars": named}), claims, report)

    if not values.is_own:  # a schedule that mrcpsp wrote keeps its dates
        in_file = file_dates(project, network.planned, timing, values)
        project = on_own_dates(project, in_file, raised, values.options, report)
        if report.held:  # the file's own dates may miss its deadlines
            project = with_reachable_dates(project, {key: each.start for key, each in in_file.items()}, report)
        compare_dates(project, in_file, report)
    for each in (each for each in project.renewables if each.id in raised and each.has_limit):
        report.assumed("Limits that one activity exceeds were raised to its demand", f"{each.label}: {each.capacity}")
    return project


def _warn_of_no_links(book: Book, report: ImportReport) -> None:
    text = "The activities have no links, so none waits for another"
    if not book.tasks.has_any("predecessors", "successors") and "links" not in book.sides:
        text += f". If a column holds the predecessors, name it with {flag_of('columns')} HEADING=predecessors"
    report.assumed(text, is_weighty=True)


def _report_unread(book: Book, report: ImportReport) -> None:
    unread = [("Columns not used", heading) for heading in book.tasks.unread_headings()]
    for side in book.sides.values():
        where = "the list of resources" if side.grid.name == book.tasks.grid.name else f"the sheet {side.grid.name}"
        unread += [(f"Columns not used in {where}", heading) for heading in side.unread_headings()]
    for what, name in unread + [("Sheets", name) for name in book.unread_sheets()]:
        if book.tasks.is_own and name.casefold() in OWN_RESULTS:
            report.read("Results of the exported plan, which are worked out anew", name)
        else:
            report.left_out(what, name)
    above = sum(row.number <= book.tasks.header.number for row in book.tasks.grid.rows)
    report.left_out("Titles and other rows around the header", count=above - 1)


def _activity(
    task: Task, needs: Needs, has_begun: bool, timing: Timing, calendars: NamedCalendars, values: Values
) -> Fields:
    modes = []
    for record in task.records:
        duration, calendar = duration_of(task, record, timing, calendars, values, has_begun)
        demands, cost = needs.of_mode(task, record, duration)
        ends = range_of(task.label, record, duration, calendars.time_on(calendar, timing.working_time), timing, values)
        mode: Fields = {"name": str(record.text("mode")), "duration": duration, "cost": cost, "demands": demands}
        mode["notice"] = notice_in(record.cell("notice"), timing, values)
        modes.append(mode | {"calendar": calendar if duration or values.is_own else None, "range": ends})
    row: Fields = {"id": task.id, "name": str(task.first.text("name")), "modes": modes}
    row |= {meaning: values.time(task.first.cell(meaning), timing.is_dated) for meaning in OWN_TIMES}
    return (
        row
        | _contract(task, row["deadline"], timing, values)
        | {
            "pinned_mode": str(task.first.text("pinned_mode")),
            "as_late_as_possible": _is_postponed(task, values),
        }
    )


def _contract(task: Task, deadline: int | date | None, timing: Timing, values: Values) -> Fields:
    """A price with no date of its own is for missing the row's deadline, which then binds no longer."""
    cell = task.first.cell("damages")
    damages = damages_in(cell, task.label, timing, values, deadline)
    if damages is None or damages_in(cell, task.label, timing, values.quietly()):
        return {"damages": damages}
    values.report.assumed("Deadlines beside a price for lateness became contract dates, which bind no plan", task.label)
    return {"damages": damages, "deadline": None}


def _is_postponed(task: Task, values: Values) -> bool:
    cell = task.first.cell("constraint")
    if key_of(cell.heading) in _LATE:
        return bool(values.unless_stray(Values.flag, cell))
    if not is_nothing(cell.text) and key_of(cell.text) not in _LATE | _EARLY:
        text = "Constraints other than as late as possible; use Not before, Deadline or Pinned start"
        values.report.left_out(text, f"{task.label}: {cell.text}")
    return key_of(cell.text) in _LATE
