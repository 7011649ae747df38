"""The hire list, to send to the rental firm: each rental's units, dates and price."""

from mrcpsp import wording
from mrcpsp.formats.tables.calendar_cells import time_cell
from mrcpsp.formats.tables.csv_grid import write_csv
from mrcpsp.formats.tables.grid import Value
from mrcpsp.model import Project, Renewable
from mrcpsp.model.costs import rent_of, rented_days
from mrcpsp.notation import format_capacity_changes


def hired(project: Project) -> list[Renewable]:
    """In order of arrival. What is owned or cancelled is left out."""
    rentals = (row for row in project.renewables if row.is_hired)
    return sorted(rentals, key=lambda row: project.start_rank(row.release))


def hire_rows(project: Project) -> list[list[Value]]:
    days = "Days charged" if project.calendar else "Periods charged"
    rows: list[list[Value]] = [
        ["Rental", "Units", "On hire", "Off hire", days, "Price", "Made up of", "Changes in units"]
    ]
    for row in hired(project):
        assert row.due is not None
        times = (time_cell(project, time) for time in (project.start_time(row.release), project.finish_time(row.due)))
        price = rent_of(project, row)
        parts = wording.rent_parts(project, row) if price else ""
        changes = format_capacity_changes(row, project)
        rows.append([row.label, row.capacity, *times, rented_days(project, row), price, parts, changes])
    return rows if any(row[-1] for row in rows[1:]) else [row[:-1] for row in rows]


def hire_list_csv(project: Project) -> bytes:
    return write_csv(hire_rows(project))
