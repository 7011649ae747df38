"""The hire list, of all suppliers together: each visit's units, dates and price."""

from mrcpsp import wording
from mrcpsp.formats.tables.grids.csv_grid import write_csv
from mrcpsp.formats.tables.grids.grid import Value
from mrcpsp.model import Moment, Project, Renewable, Rental
from mrcpsp.model.times import day_of
from mrcpsp.wording.orders import PROPOSAL, visit_notes

_OPTIONAL = ("Visit", "Supplier", *wording.LAST_CALLS, "Currency", "Notes", "Job")  # there only if they say something


def hired(project: Project) -> list[Renewable]:
    """In order of arrival. What is owned or cancelled is left out."""
    rentals = (row for row in project.renewables if row.is_hired)
    return sorted(rentals, key=lambda row: project.start_rank(row.first_release))


def hire_rows(project: Project, caveat: str = "") -> list[list[Value]]:
    """A row for each visit, in order of arrival. Each has the `caveat` among its notes."""
    visits = [
        (visit, number if resource.visits else None)
        for resource in hired(project)
        for number, visit in enumerate(resource.each_visit, start=1)
    ]
    visits.sort(key=lambda pair: project.start_rank(pair[0].release))
    days = "Days charged" if project.calendar else "Periods charged"
    headings = [
        "Rental",
        "Visit",
        "Supplier",
        "Units",
        "On hire",
        "Off hire",
        *wording.LAST_CALLS,
        days,
        "Price",
        "Made up of",
    ]
    headings += ["Currency", "Notes", "Job"]
    rows = [_row(project, visit, number, caveat) for visit, number in visits]
    kept = [
        at
        for at, heading in enumerate(headings)
        if heading not in _OPTIONAL or any(row[at] not in (None, "") for row in rows)
    ]
    return [[headings[at] for at in kept], *([row[at] for at in kept] for row in rows)]


def _row(project: Project, visit: Renewable, number: int | None, caveat: str) -> list[Value]:
    assert visit.due is not None
    times = project.start_time(visit.release), project.finish_time(visit.due)
    notes = [f"{caveat}."] * bool(caveat) + visit_notes(project, visit)
    rental = Rental(project, visit)
    days = [*(day_of(time) if isinstance(time, Moment) else time for time in times), *rental.last_calls]
    terms = rental.days, rental.rent, wording.rent_parts(project, visit) if rental.rent else ""
    what = visit.label, number, visit.supplier, visit.capacity
    return [*what, *days, *terms, project.currency, " ".join(notes), project.name]


def hire_list_csv(project: Project, is_proposal: bool = False) -> bytes:
    return write_csv(hire_rows(project, PROPOSAL * is_proposal))
