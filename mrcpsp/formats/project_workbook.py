"""Writes a whole project as a workbook that reads back unchanged, or its activities as a CSV task list."""

import json
from collections.abc import Mapping, Sequence
from datetime import date
from itertools import zip_longest

from mrcpsp.formats.tables.book import HELP_SHEET, SCENARIO_SHEET
from mrcpsp.formats.tables.columns import NAME_HEADINGS
from mrcpsp.formats.tables.csv_grid import write_csv
from mrcpsp.formats.tables.grid import Value
from mrcpsp.formats.tables.resource_names import named_demands
from mrcpsp.formats.tables.values import EXCEL_DAY_COUNTS
from mrcpsp.formats.tables.xlsx_writing import CELL_CHARACTERS, Worksheet, write_workbook
from mrcpsp.model import Activity, ActivityProgress, Mode, Project, Renewable
from mrcpsp.notation import WorkingTime, format_capacity_changes, format_demands, format_predecessors

Rows = list[list[Value]]
TEXT_COLUMNS: tuple[str, ...] = (
    "Id",
    "Name",
    "Group",
    "Predecessors",
    "Mode",
    "Resources",
    "Materials",
    "Pinned mode",
    "Unit",
)
TEXT_COLUMNS += ("Mode in use", "Capacity changes")
RENTAL_HEADINGS = ("Id", "Name", "Capacity", "Release", "Due", "Penalty", "Rent", "Charged")
_CHUNK = CELL_CHARACTERS // 8  # leaves room for every character to be escaped
_HELP = (
    ("Activities", "A row an activity. Only Id and Duration are needed. Durations are working days: 3, 2 wks, 16h."),
    ("", "For another way of doing an activity, add a row with the same Id and its own Mode, Duration and demands."),
    ("", "Predecessors: 7, 12SS+2d, 9FF-1d. A plain id is finish-to-start."),
    ("", "Resources and Materials: crane: 1, crew: 2, with the ids from their sheets."),
    ("Rentals", "Release is the first day on site, and Due the last day before the Penalty runs. Owned: no Due."),
    ("", "Penalty and Rent are per day. Charged is working, or calendar if days off cost money too."),
    ("Materials", "What is used up. Budget is the most that may be used; leave it empty for no limit."),
    ("Settings", "With a Start date, any time may be a date. Without one, times are period numbers from 0."),
    ("Holidays", "A date a row."),
)
_FORMAT_2_HELP = (
    ("Progress", "Settings has the Status date: the first day that is still to be planned."),
    ("", "Finished work has an Actual start and an Actual finish. Work under way has an Actual start and Remaining."),
    ("", "Capacity changes, on Rentals: 4 from 5 Apr 2027 to 9 Apr 2027, 8 from 3 May 2027."),
)


def write_project_workbook(project: Project) -> bytes:
    calendar = project.calendar
    rentals: Rows = [[*RENTAL_HEADINGS], *(rental_row(project, resource) for resource in project.renewables)]
    rentals = with_capacity_changes(project, rentals)
    help_rows = [("Sheet", "How to fill it in"), *_HELP, *(_FORMAT_2_HELP if project.format > 1 else ())]
    materials: Rows = [["Id", "Name", "Unit", "Unit cost", "Budget"]]
    materials += [[row.id, row.name, row.unit, row.unit_cost, row.budget] for row in project.nonrenewables]
    sheets = [
        Worksheet("Activities", _activity_rows(project), TEXT_COLUMNS, money=("Cost",)),
        Worksheet("Rentals", rentals, TEXT_COLUMNS, money=("Penalty", "Rent")),
        Worksheet("Materials", materials, TEXT_COLUMNS, money=("Unit cost",)),
        Worksheet("Settings", _setting_rows(project)),
        Worksheet("Holidays", [["Date"], *([day] for day in (calendar.holidays if calendar else ()))], widths={0: 20}),
        Worksheet(HELP_SHEET, help_rows, widths={1: 110}),
    ]
    return write_workbook(sheets + _scenario_sheets(project))


def write_task_list(project: Project) -> bytes:
    modes = [mode for activity in project.activities for mode in activity.modes]
    return write_csv(
        with_status_date(project, with_names(project, with_calendar(project, _activity_rows(project)), modes))
    )


def with_columns(rows: Rows, columns: Mapping[str, Sequence[Value]]) -> Rows:
    """Further columns at the end, by their headings. A column may stop short of the last row."""
    added = [list(columns), *zip_longest(*columns.values())]
    blank = [None] * len(columns)
    return [[*row, *(added[number] if number < len(added) else blank)] for number, row in enumerate(rows)]


def with_status_date(project: Project, rows: Rows) -> Rows:
    if project.status_date is None:
        return rows
    return with_columns(rows, {"Status date": [_time(project, project.status_date)]})


def with_capacity_changes(project: Project, rentals: Rows) -> Rows:
    texts = [format_capacity_changes(resource, project) for resource in project.renewables]
    return with_columns(rentals, {"Capacity changes": texts} if any(texts) else {})


def progress_columns(project: Project, rows: Sequence[ActivityProgress | None]) -> dict[str, Sequence[Value]]:
    """There are none for a job that has not begun. Only a job with paused work has a column for that."""
    if not any(rows):
        return {}
    columns: dict[str, Sequence[Value]] = {
        "Actual start": [_time(project, row.start) if row else None for row in rows],
        "Actual finish": [_time(project, row.finish) if row else None for row in rows],
        "Remaining": [row.remaining if row else None for row in rows],
    }
    paused = ["yes" if row and row.paused else None for row in rows]
    return columns | ({"Paused": paused} if any(paused) else {})


def with_names(project: Project, rows: Rows, modes: list[Mode]) -> Rows:
    """Each row's resources and materials by name. They come last, so that every other column keeps its place."""
    names = [NAME_HEADINGS.values(), *(named_demands(project, mode) for mode in modes)]
    return [[*row, *texts] for row, texts in zip(rows, names, strict=True)]


def with_calendar(project: Project, rows: Rows) -> Rows:
    """One table has no other place for the calendar than three more columns, filled in its first row."""
    calendar = project.calendar
    if calendar is None or len(rows) < 2:
        return rows
    terms: list[Value] = [calendar.start, " ".join(calendar.workdays), "; ".join(map(str, calendar.holidays))]
    headings = ("Project start", "Working week", "Holidays")
    return with_columns(rows, {heading: [term] for heading, term in zip(headings, terms, strict=True)})


def links_text(project: Project, activity: Activity) -> str:
    return format_predecessors(activity.predecessors, project.activity_by_id, WorkingTime.of(project.calendar))


def demand_texts(project: Project, mode: Mode) -> tuple[str, str]:
    """The mode's resources, and its materials."""
    resources = {key: amount for key, amount in mode.demands.items() if key in project.renewable_by_id}
    materials = {key: amount for key, amount in mode.demands.items() if key not in resources}
    return format_demands(resources), format_demands(materials)


def rental_row(project: Project, resource: Renewable) -> list[Value]:
    times = [_time(project, resource.release), _time(project, resource.due)]
    return [resource.id, resource.name, resource.capacity, *times, resource.penalty, resource.rent, resource.charged]


def _time(project: Project, time: int | date | None) -> Value:
    could_pass_for_a_date = project.calendar and isinstance(time, int) and time in EXCEL_DAY_COUNTS
    return f"period {time}" if could_pass_for_a_date else time


def _activity_rows(project: Project) -> Rows:
    rows: Rows = [["Id", "Name", "Group", "Predecessors", "Mode", "Duration", "Cost", "Resources", "Materials"]]
    rows[0] += ["Not before", "Deadline", "Pinned start", "Pinned mode"]
    for activity in project.activities:
        before: list[Value] = [activity.name, activity.group, links_text(project, activity)]
        after = [_time(project, time) for time in (activity.not_before, activity.deadline, activity.pinned_start)]
        after.append(activity.pinned_mode)
        for mode in activity.modes:
            terms: list[Value] = [mode.name, mode.duration, mode.cost or None, *demand_texts(project, mode)]
            rows.append([activity.id, *before, *terms, *after])
            before, after = [None] * len(before), [None] * len(after)
    progress = [None if number else row.progress for row in project.activities for number in range(len(row.modes))]
    in_use = {"Mode in use": [row.mode if row else None for row in progress]} if any(progress) else {}
    return with_columns(rows, {**progress_columns(project, progress), **in_use})


def _setting_rows(project: Project) -> Rows:
    calendar = project.calendar
    status: Rows = [["Status date", _time(project, project.status_date)]] if project.format > 1 else []
    return [
        ["Setting", "Value"],
        ["Name", project.name],
        ["Description", project.description],
        ["Currency", project.currency],
        ["Start date", calendar.start if calendar else None],
        ["Working week", ", ".join(calendar.workdays) if calendar else None],
        ["Overhead", project.overhead],
        ["Deadline", _time(project, project.deadline)],
        *status,
        ["mrcpsp format", project.format],
    ]


def _scenario_sheets(project: Project) -> list[Worksheet]:
    """Scenarios and the baseline are solved plans, which are not for editing: they travel as JSON on a hidden sheet."""
    if not project.scenarios and not project.baseline:
        return []
    plans = {"scenarios": [scenario.to_dict() for scenario in project.scenarios], "chosen": project.chosen}
    text = json.dumps(plans | ({"baseline": project.baseline.to_dict()} if project.baseline else {}))
    chunks = [[text[start : start + _CHUNK]] for start in range(0, len(text), _CHUNK)]
    return [Worksheet(SCENARIO_SHEET, [["Do not edit"], *chunks], hidden=True)]


def template() -> Project:
    """A small invented job that shows each kind of entry once."""
    precast = {"name": "Precast", "duration": 3, "cost": 9000, "demands": {"crane": 1, "crew": 1}}
    cast = {"name": "Cast in place", "duration": 8, "cost": 2500, "demands": {"crew": 1, "concrete": 40}}
    crane = {"id": "crane", "name": "60 t crane", "release": "2027-03-08", "due": "2027-03-12"}
    return Project(
        name="My project",
        description="An invented example: type over it.",
        currency="€",
        calendar={"start": "2027-03-01", "holidays": ["2027-03-26"]},
        overhead=400,
        renewables=[crane | {"penalty": 850, "rent": 600}, {"id": "crew", "name": "Own crew", "capacity": 2}],
        nonrenewables=[{"id": "concrete", "name": "Concrete", "unit": "m³", "unit_cost": 112.5}],
        activities=[
            {"id": "1", "name": "Excavate", "modes": [{"duration": 4, "demands": {"crew": 1}}]},
            {
                "id": "2",
                "name": "Piers",
                "predecessors": [{"id": "1", "type": "SS", "lag": 2}],
                "modes": [precast, cast],
            },
            {
                "id": "3",
                "name": "Deck",
                "predecessors": ["1", "2"],
                "modes": [{"duration": 3, "demands": {"crane": 1}}],
            },
        ],
    )
