"""Puts a project together from a task list and the sheets that go with it."""

from collections.abc import Mapping, Sequence
from datetime import date
from typing import Any

from mrcpsp.formats import limits
from mrcpsp.formats.decoding import decode
from mrcpsp.formats.import_report import ImportReport
from mrcpsp.formats.options import ImportOptions, flag_of
from mrcpsp.formats.outline import activity_links
from mrcpsp.formats.project_file import parse_json
from mrcpsp.formats.tables.book import SCENARIO_SHEET, Book, book_of, check_columns
from mrcpsp.formats.tables.csv_grid import read_grid
from mrcpsp.formats.tables.grid import Grid
from mrcpsp.formats.tables.hierarchy import groups_of, parents_of
from mrcpsp.formats.tables.links import LinkReader
from mrcpsp.formats.tables.resources import Resources, Row, without_empty
from mrcpsp.formats.tables.tasks import Task, tasks_of
from mrcpsp.formats.tables.timing import Timing, duration_of, timing_of
from mrcpsp.formats.tables.values import Values, is_nothing
from mrcpsp.formats.tables.xlsx_grid import is_workbook, read_grids
from mrcpsp.model import Link, Project, ProjectError
from mrcpsp.model.limits import MAX_ACTIVITIES
from mrcpsp.model.project import FORMAT
from mrcpsp.notation.numbers import CURRENCY

_OWN_TIMES = ("not_before", "deadline", "pinned_start")


def grids_of(data: bytes, options: ImportOptions, report: ImportReport) -> list[Grid]:
    """By the content, since CSV files and workbooks often carry each other's extension."""
    if is_workbook(data):
        return read_grids(data)
    return [read_grid(decode(data, options, report))]


def read_task_list(data: bytes, options: ImportOptions, report: ImportReport) -> Project:
    book = book_of(grids_of(data, options, report), options)
    check_columns(book.tasks, options)
    _check_lists(book)
    values = Values(book, options, report)
    tasks = tasks_of(book.tasks, values, book.is_own)
    timing = timing_of(book, tasks, values, options)
    links = LinkReader(book, tasks, timing, values).read()
    parents = {} if book.is_own else parents_of(book.tasks, tasks, links, timing, values)
    groups = groups_of(tasks, parents)
    if parents:
        links = activity_links(links, parents, report)
        _report_summaries([task for task in tasks if task.id not in links], report)
    tasks = [task for task in tasks if task.id in links]
    _check_count(tasks, book)

    dated = timing.calendar is not None
    resources = Resources(book, values, dated)
    activities = [_activity(task, groups[task.id], links[task.id], timing, resources, values) for task in tasks]
    settings = _settings(book, values, dated)
    values.raise_faults()
    _keep_starts(tasks, activities, timing, options.dates or ("keep" if book.is_own else None), report)
    starts = {task.id: start for task in tasks if (start := timing.start_period(task)) is not None}
    resources.fill_capacities(activities, starts)
    _report_unread(book, report)
    report.is_whole_project = bool(book.settings)
    parts = {"renewables": resources.renewables, "nonrenewables": resources.nonrenewables, "activities": activities}
    return Project.from_dict(settings | parts | {"calendar": timing.calendar or _implied_calendar(parts, report)})


def _check_lists(book: Book) -> None:
    """Counts by separators, as parsing millions of items would be no quick refusal."""
    lists = ("predecessors", "successors", "resources", "materials", "holidays", "predecessor", "successor")
    texts = book.texts(*lists)
    items = sum(max(sum(map(text.count, ",;\n")), text.count(" ") // 2, len(text) // 25) for text in texts)
    if items > limits.MAX_LIST_ITEMS:
        raise limits.too_many("links and demands", limits.MAX_LIST_ITEMS)


def _check_count(tasks: list[Task], book: Book) -> None:
    if len(tasks) > MAX_ACTIVITIES:
        raise limits.too_many("activities", MAX_ACTIVITIES)
    if not tasks and not book.is_own:
        raise ProjectError.at(book.tasks.place(book.tasks.header), "there are no activities below this header")


def _report_summaries(summaries: list[Task], report: ImportReport) -> None:
    for task in summaries:
        report.read("Summary rows, which became groups", task.label)
        for meaning in ("cost", "resources", "resource", "materials", "material", *_OWN_TIMES):
            if any(not is_nothing(cell.text) and cell.text.strip("0.,") for cell in task.first.cells(meaning)):
                report.left_out("The costs, resources and date limits of summary rows", task.label)
                break


def _activity(
    task: Task, group: str, links: Sequence[Link], timing: Timing, resources: Resources, values: Values
) -> Row:
    modes = [
        {
            "name": str(record.text("mode")),
            "duration": duration_of(task, record, timing, values),
            "cost": values.money(record.cell("cost"), task.label) or 0,
            "demands": resources.demands_of(record, task.label),
        }
        for record in task.records
    ]
    first = task.first
    row: Row = {"id": task.id, "name": str(first.text("name")), "group": group, "predecessors": links, "modes": modes}
    row |= {meaning: values.time(first.cell(meaning), timing.calendar is not None) for meaning in _OWN_TIMES}
    return without_empty(row | {"pinned_mode": str(first.text("pinned_mode"))})


def _keep_starts(
    tasks: list[Task], activities: list[Row], timing: Timing, wish: str | None, report: ImportReport
) -> None:
    """Unless the planner says otherwise, a start is kept only where no link says when the work can begin."""
    flag = flag_of("dates")
    for task, activity in zip(tasks, activities, strict=True):
        start, period = timing.times[task][0], timing.start_period(task)
        if period is None or "not_before" in activity:
            continue
        if wish == "free" or (wish is None and activity["predecessors"]):
            report.left_out(f"Starts, which the plan is free to move unless you keep them ({flag} keep)", task.label)
        elif period > 0:
            activity["not_before"] = start if isinstance(start, date) else period
            which = "Starts" if wish else "Starts of activities without a predecessor"
            report.assumed(f"{which} became Not before, unless you free them ({flag} free)", task.label)


def _implied_calendar(parts: Mapping[str, list[Row]], report: ImportReport) -> Row | None:
    """A list with no start dates may still have dated limits, and these need a calendar."""
    rows = (*parts["renewables"], *parts["activities"])
    firsts = [row[key] for row in rows for key in ("release", "not_before", "pinned_start") if key in row]
    days = [time for time in firsts if isinstance(time, date)]
    if not days or report.is_whole_project:
        return None
    report.assumed(f"The project starts on the first date that the file names, {min(days)}, and works Mon to Fri")
    return {"start": min(days)}


def _settings(book: Book, values: Values, dated: bool) -> dict[str, Any]:
    """The project's own fields. A plain task list has none but the currency that its costs show."""
    cells = book.settings
    if not cells:
        texts = (book.tasks.heading("cost"), *book.tasks.texts("cost"))
        signs = {sign for text in set(texts) for sign in CURRENCY.findall(text)}
        return {"format": FORMAT, "currency": signs.pop() if len(signs) == 1 else ""}
    settings: dict[str, Any] = {
        key: str(cells[key].text) for key in ("name", "description", "currency") if key in cells
    }
    version = values.number(cells["mrcpspformat"])
    settings["format"] = None if version is None else int(version)
    if "overhead" in cells:
        settings["overhead"] = values.money(cells["overhead"], "overhead")
    if "deadline" in cells:
        settings["deadline"] = values.time(cells["deadline"], dated)
    return without_empty(settings | _scenarios(book))


def _scenarios(book: Book) -> dict[str, Any]:
    grid = book.grid(SCENARIO_SHEET)
    if grid is None:
        return {}
    try:
        data = parse_json("".join(row.cell(0) for row in grid.rows[1:]))
        return {"scenarios": data["scenarios"], "chosen": data.get("chosen")}
    except (ProjectError, KeyError, TypeError):
        cause = "was changed and cannot be read; delete this hidden sheet to import the project without its scenarios"
        raise ProjectError.at(f'sheet "{SCENARIO_SHEET}"', cause) from None


def _report_unread(book: Book, report: ImportReport) -> None:
    for sheet in (book.tasks, *book.sides.values()):
        where = "Columns not used" + ("" if sheet is book.tasks else f" in the sheet {sheet.grid.name}")
        for heading in sheet.unread_headings():
            report.left_out(where, heading)
    if not (book.tasks.has("predecessors") or book.tasks.has("successors") or "links" in book.sides):
        report.assumed("No column of predecessors was recognised, so the activities have no links")
    for name in book.unread_sheets():
        report.left_out("Sheets", name)
    above = sum(row.number <= book.tasks.header.number for row in book.tasks.grid.rows)
    report.left_out("Titles and other rows around the header", count=above - 1)
