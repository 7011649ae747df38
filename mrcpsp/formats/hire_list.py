"""The hire list, to send to the rental firm: each rental's units, dates and price."""

from mrcpsp import wording
from mrcpsp.formats.tables.csv_grid import write_csv
from mrcpsp.formats.tables.grid import Value
from mrcpsp.model import Project, Renewable
from mrcpsp.model.costs import rent_of, rented_days
from mrcpsp.model.times import Moment
from mrcpsp.notation import WorkingTime, format_capacity_changes, format_moment


def hired(project: Project) -> list[Renewable]:
    """In order of arrival. What is owned or cancelled is left out."""
    rentals = (row for row in project.renewables if row.due is not None and row.peak_capacity)
    return sorted(rentals, key=lambda row: project.start_rank(row.release))


def hire_rows(project: Project) -> list[list[Value]]:
    days = "Days charged" if project.calendar else "Periods charged"
    rows: list[list[Value]] = [
        ["Rental", "Units", "On hire", "Off hire", days, "Price", "Made up of", "Changes in units"]
    ]
    for row in hired(project):
        assert row.due is not None
        times = (_cell(project, time) for time in (project.start_time(row.release), project.finish_time(row.due)))
        price = rent_of(project, row)
        parts = wording.rent_parts(project, row) if price else ""
        changes = format_capacity_changes(row, project)
        rows.append([row.label, row.capacity, *times, rented_days(project, row), price, parts, changes])
    return rows if any(row[-1] for row in rows[1:]) else [row[:-1] for row in rows]


def hire_list_csv(project: Project) -> bytes:
    return write_csv(hire_rows(project))


def _cell(project: Project, time: Value) -> Value:
    return format_moment(time, WorkingTime.of(project.calendar)) if isinstance(time, Moment) else time
