"""Writes a whole project as a workbook that reads back unchanged, or its activities as a CSV task list."""

import json
from collections.abc import Mapping, Sequence
from itertools import zip_longest

from mrcpsp.formats.tables.grids.csv_grid import write_csv
from mrcpsp.formats.tables.grids.grid import Value
from mrcpsp.formats.tables.sheets.book import HELP_SHEET, SCENARIO_SHEET
from mrcpsp.formats.tables.words.vocabularies import FINISH_DAMAGES, KIND_SETTING, NAME_HEADINGS, SPREAD_SETTINGS
from mrcpsp.formats.tables.writing.calendar_cells import (
    CALENDAR_HEADINGS,
    Columns,
    Rows,
    calendar_column,
    calendar_rows,
    first_row_terms,
    further_terms,
    length_cell,
    time_cell,
)
from mrcpsp.formats.tables.writing.workbook_help import help_rows
from mrcpsp.formats.tables.writing.xlsx import CELL_CHARACTERS, Worksheet, write_workbook
from mrcpsp.model import ELAPSED, Activity, Mode, Project, Renewable
from mrcpsp.model.parts import Resource
from mrcpsp.model.values import plain
from mrcpsp.notation import (
    WorkingTime,
    format_capacity_changes,
    format_damages,
    format_demands,
    format_penalty,
    format_predecessors,
    format_rent,
    format_visits,
)
from mrcpsp.notation.days import format_days
from mrcpsp.notation.weather import format_weather

TEXT_COLUMNS = (
    "Id", "Name", "Group", "Predecessors", "Mode", "Resources", "Materials", "Pinned mode", "Unit", "Mode in use",
    "Capacity changes", "Calendar", "Days off", "Lost to weather", "Visits", "Supplier", "Damages",
)  # fmt: skip
RENTAL_HEADINGS = ("Id", "Name", "Capacity", "Release", "Due", "Penalty", "Rent", "Charged")
_CHUNK = CELL_CHARACTERS // 8  # leaves room for every character to be escaped


def write_project_workbook(project: Project) -> bytes:
    return write_workbook(project_sheets(project))


def project_sheets(project: Project) -> list[Worksheet]:
    calendar = project.calendar
    rentals: Rows = [[*RENTAL_HEADINGS], *(rental_row(project, resource) for resource in project.renewables)]
    rentals = with_availability(project, rentals)
    materials: Rows = [["Id", "Name", "Unit", "Unit cost", "Budget"]]
    materials += [[row.id, row.name, row.unit, row.unit_cost, row.budget] for row in project.nonrenewables]
    sheets = [
        Worksheet("Activities", _activity_rows(project), TEXT_COLUMNS, money=("Cost",)),
        Worksheet("Rentals", rentals, TEXT_COLUMNS, money=("Penalty", "Rent")),
        Worksheet("Materials", materials, TEXT_COLUMNS, money=("Unit cost",)),
        Worksheet("Settings", _setting_rows(project)),
        Worksheet("Holidays", [["Date"], *([day] for day in (calendar.holidays if calendar else ()))], widths={0: 20}),
        *([Worksheet("Calendars", calendar_rows(project), CALENDAR_HEADINGS)] if project.calendars else []),
        Worksheet(HELP_SHEET, help_rows(project), widths={1: 110}),
    ]
    return sheets + _scenario_sheets(project)


def write_task_list(project: Project) -> bytes:
    modes = [mode for activity in project.activities for mode in activity.modes]
    further = calendar_terms(project) | name_columns(project, modes) | status_column(project) | first_row_terms(project)
    further |= {FINISH_DAMAGES: [format_damages(project.damages, project.calendar)]} if project.damages else {}
    return write_csv(with_columns(_activity_rows(project), further))


def with_columns(rows: Rows, columns: Mapping[str, Sequence[Value]]) -> Rows:
    """Further columns at the end, by their headings. A column may stop short of the last row."""
    added = [list(columns), *zip_longest(*columns.values())]
    blank = [None] * len(columns)
    return [[*row, *(added[number] if number < len(added) else blank)] for number, row in enumerate(rows)]


def with_availability(project: Project, rentals: Rows) -> Rows:
    week = WorkingTime.of(project.calendar).days_per_week
    columns = {
        "Visits": [format_visits(resource.visits or (), project) for resource in project.renewables],
        "Shared": ["yes" * resource.shared for resource in project.renewables],
        "Supplier": [resource.supplier for resource in project.renewables],
        "Capacity changes": [format_capacity_changes(resource, project) for resource in project.renewables],
        "Days off": [format_days(resource.days_off) for resource in project.renewables],
        "Lost to weather": [format_weather(resource.weather, week) for resource in project.renewables],
        "Contract signed": ["yes" * resource.signed for resource in project.renewables],
    }
    return with_columns(rentals, {heading: texts for heading, texts in columns.items() if any(texts)})


def progress_columns(project: Project, activities: Sequence[Activity | None]) -> Columns:
    """There are none for a job that has not begun. Only a job with paused work has a column for that."""
    rows = [activity.progress if activity else None for activity in activities]
    if not any(rows):
        return {}
    columns: Columns = {
        "Actual start": [time_cell(project, row.start) if row else None for row in rows],
        "Actual finish": [time_cell(project, row.finish) if row else None for row in rows],
        "Remaining": [
            length_cell(project, row.progress.remaining, row.mode_in_use, marks_elapsed=False)
            if row and row.progress
            else None
            for row in activities
        ],
    }
    paused = ["yes" if row and row.paused else None for row in rows]
    return columns | ({"Paused": paused} if any(paused) else {})


def status_column(project: Project) -> Columns:
    return {} if project.status_date is None else {"Status date": [time_cell(project, project.status_date)]}


def name_columns(project: Project, modes: list[Mode]) -> Columns:
    """Each row's resources and materials by name, as in `60 t crane (R1): 1`."""

    def text(resources: Mapping[str, Resource], mode: Mode) -> str:
        used = ((resources[key], amount) for key, amount in mode.demands.items() if key in resources)
        named = ({row.id if row.label == row.id else f"{row.name} ({row.id})": amount} for row, amount in used)
        return ", ".join(map(format_demands, named))

    kinds = zip(NAME_HEADINGS.values(), (project.renewable_by_id, project.nonrenewable_by_id), strict=True)
    return {heading: [text(resources, mode) for mode in modes] for heading, resources in kinds}


def calendar_terms(project: Project) -> Columns:
    """One table has no other place for the calendar than three more columns, filled in its first row."""
    calendar = project.calendar
    if calendar is None or not project.activities:
        return {}
    week, holidays = " ".join(calendar.workdays), "; ".join(map(str, calendar.holidays))
    return {"Project start": [calendar.start], "Working week": [week], "Holidays": [holidays]}


def links_text(project: Project, activity: Activity) -> str:
    return format_predecessors(activity.predecessors, project.activity_by_id, WorkingTime.of(project.calendar))


def demand_texts(project: Project, mode: Mode) -> tuple[str, str]:
    """The mode's resources, and its materials."""
    resources = {key: amount for key, amount in mode.demands.items() if key in project.renewable_by_id}
    materials = {key: amount for key, amount in mode.demands.items() if key not in resources}
    return format_demands(resources), format_demands(materials)


def rental_row(project: Project, resource: Renewable) -> list[Value]:
    once = [resource.capacity, time_cell(project, resource.release), time_cell(project, resource.due)]
    penalty: Value = format_penalty(resource, project.calendar) if resource.penalty_days > 1 else resource.penalty
    rent: Value = format_rent(resource, project.calendar) if resource.hire else resource.rent
    return [
        resource.id,
        resource.name,
        *([None] * len(once) if resource.visits else once),
        penalty,
        rent,
        resource.charged,
    ]


def _activity_rows(project: Project) -> Rows:
    rows: Rows = [["Id", "Name", "Group", "Predecessors", "Mode", "Duration", "Cost", "Resources", "Materials"]]
    rows[0] += ["Not before", "Deadline", "Pinned start", "Pinned mode"]
    for activity in project.activities:
        before: list[Value] = [activity.name, activity.group, links_text(project, activity)]
        after = [time_cell(project, time) for time in (activity.not_before, activity.deadline, activity.pinned_start)]
        after.append(activity.pinned_mode)
        for mode in activity.modes:
            duration = length_cell(project, mode.duration, mode)
            terms: list[Value] = [mode.name, duration, mode.cost or None, *demand_texts(project, mode)]
            rows.append([activity.id, *before, *terms, *after])
            before, after = [None] * len(before), [None] * len(after)
    firsts = [None if number else row for row in project.activities for number in range(len(row.modes))]
    progress = progress_columns(project, firsts)
    if progress:
        progress["Mode in use"] = [row.progress.mode if row and row.progress else None for row in firsts]
    names = [None if mode.calendar == ELAPSED else mode.calendar for row in project.activities for mode in row.modes]
    late = ["As late as possible" if row and row.as_late_as_possible else None for row in firsts]
    further = progress | calendar_column(names) | ({"Constraint": late} if any(late) else {})
    return with_columns(rows, further | _range_columns(project) | _contract_columns(project, firsts))


def _contract_columns(project: Project, firsts: Sequence[Activity | None]) -> Columns:
    columns: Columns = {
        "Notice": [mode.notice or None for row in project.activities for mode in row.modes],
        "Damages": [format_damages(row.damages if row else None, project.calendar) for row in firsts],
    }
    return {heading: cells for heading, cells in columns.items() if any(cells)}


def _range_columns(project: Project) -> Columns:
    modes = [mode for activity in project.activities for mode in activity.modes]
    if not any(mode.range for mode in modes):
        return {}
    return {
        heading: [length_cell(project, mode.range[end], mode) if mode.range else None for mode in modes]
        for end, heading in enumerate(("Optimistic", "Pessimistic"))
    }


def _setting_rows(project: Project) -> Rows:
    calendar = project.calendar
    status: Rows = [["Status date", time_cell(project, project.status_date)]] if project.format > 1 else []
    damages: Rows = [[FINISH_DAMAGES, format_damages(project.damages, calendar)]] if project.damages else []
    stated = SPREAD_SETTINGS if project.uncertainty.kind == "triangle" else project.uncertainty.to_dict()
    spread: Rows = [[SPREAD_SETTINGS.get(key, KIND_SETTING), getattr(project.uncertainty, key)] for key in stated]
    return [
        ["Setting", "Value"],
        ["Name", project.name],
        ["Description", project.description],
        ["Currency", project.currency],
        ["Start date", calendar.start if calendar else None],
        ["Working week", ", ".join(calendar.workdays) if calendar else None],
        *map(list, further_terms(calendar).items()),
        ["Overhead", project.overhead],
        ["Deadline", time_cell(project, project.deadline)],
        *damages,
        *status,
        *spread,
        ["mrcpsp format", project.format],
    ]


def _scenario_sheets(project: Project) -> list[Worksheet]:
    """Solved plans and records are not for editing: they travel as JSON on a hidden sheet."""
    records = {key: plain(rows) for key in ("baseline", "orders", "turned_down") if (rows := getattr(project, key))}
    if not project.scenarios and not records:
        return []
    plans: dict[str, object] = {
        "scenarios": [scenario.to_dict() for scenario in project.scenarios],
        "chosen": project.chosen,
    }
    plans |= {"periods_per_day": project.periods_per_day} if project.periods_per_day > 1 else {}
    text = json.dumps(plans | records)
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
