"""A plan as a CSV file or a workbook. Both can be imported again, and then keep their dates."""

from datetime import date
from decimal import Decimal

from mrcpsp import wording
from mrcpsp.formats.tables.grids.csv_grid import write_csv
from mrcpsp.formats.tables.grids.grid import Value
from mrcpsp.formats.tables.words.vocabularies import OWN_HEADINGS
from mrcpsp.formats.tables.writing.calendar_cells import (
    Columns,
    Rows,
    calendar_column,
    first_row_terms,
    length_cell,
    time_cell,
)
from mrcpsp.formats.tables.writing.hire_list import hire_rows
from mrcpsp.formats.tables.writing.project_workbook import (
    RENTAL_HEADINGS,
    TEXT_COLUMNS,
    calendar_terms,
    demand_texts,
    links_text,
    name_columns,
    progress_columns,
    rental_row,
    status_column,
    with_availability,
    with_columns,
)
from mrcpsp.formats.tables.writing.xlsx import Worksheet, write_workbook
from mrcpsp.model import (
    Costs,
    Moment,
    Project,
    ProjectError,
    Result,
    Schedule,
    Slot,
    by_activity,
    materials_used,
    mode_cost,
)
from mrcpsp.model.pattern import day_number
from mrcpsp.wording.contract import contract_name, damages_terms_text, lateness_text


def schedule_csv(result: Result) -> bytes:
    header, *rows = _schedule_rows(result)
    return write_csv([[str(heading).lower() for heading in header], *rows])


def schedule_workbook(result: Result, plan_name: str = "", caveat: str = "") -> bytes:
    return write_workbook(schedule_sheets(result, plan_name, caveat))


def schedule_sheets(result: Result, plan_name: str, caveat: str = "") -> list[Worksheet]:
    """A `caveat` says that the plan's terms are not the project's."""
    project = result.project
    schedule, costs = _plan_of(result)
    sheets = [
        Worksheet("Schedule", _schedule_rows(result), TEXT_COLUMNS, money=("Cost",)),
        Worksheet("Rentals", _rental_rows(project, costs), money=("Penalty", "Rent", "Late cost", "Rent cost")),
        Worksheet("Hire list", hire_rows(project, caveat), money=("Price",)),
        Worksheet("Materials used", _material_rows(project, schedule), money=("Unit cost", "Cost")),
        Worksheet("Costs", _cost_rows(result, costs, ". ".join(filter(None, [plan_name, caveat]))), money=("Amount",)),
    ]
    optional = ("Hire list", "Materials used")
    return [sheet for sheet in sheets if len(sheet.rows) > 1 or sheet.name not in optional]


def _plan_of(result: Result) -> tuple[Schedule, Costs]:
    if result.schedule is None or result.costs is None:
        raise ProjectError.at("plan", "there is no schedule to export")
    return result.schedule, result.costs


def _schedule_rows(result: Result) -> Rows:
    project = result.project
    rows: Rows = [["Id", "Name", "Mode", "Start", "Finish", "Duration", "Resources", "Materials", "Cost"]]
    rows[0] += ["Group", "Predecessors"]
    slots = by_activity(_plan_of(result)[0])
    for activity in project.activities:
        slot = slots[activity.id]
        mode = activity.mode(slot.mode)
        times: tuple[Value, Value] = result.times_of(slot)
        duration = length_cell(project, mode.duration, mode, marks_elapsed=False)
        terms: list[Value] = [duration, *demand_texts(project, mode), mode_cost(project, mode)]
        rows.append(
            [activity.id, activity.name, mode.name, *times, *terms, activity.group, links_text(project, activity)]
        )
    modes = [activity.mode(slots[activity.id].mode) for activity in project.activities]
    progress = progress_columns(project, project.activities)
    if "Paused" in progress:
        periods = (slots[activity.id].resumes for activity in project.activities)
        progress["Resumes"] = [
            None if period is None else time_cell(project, project.start_time(period)) for period in periods
        ]
    hours = _hours_columns(result, [slots[activity.id] for activity in project.activities])
    further = calendar_terms(project) | name_columns(project, modes) | progress | status_column(project) | hours
    return with_columns(rows, further | calendar_column([mode.calendar for mode in modes]) | first_row_terms(project))


def _hours_columns(result: Result, slots: list[Slot]) -> Columns:
    """With part days: the working hours that have gone of the first day at the start, and of the last at the finish."""
    project = result.project
    if project.periods_per_day == 1:
        return {}

    def hours(periods: int) -> Decimal:
        return round(periods * project.dated_calendar.hours_per_day / project.periods_per_day, 4)

    starts, finishes = zip(*(_periods_into_days(result, slot) for slot in slots), strict=True) if slots else ((), ())
    return {OWN_HEADINGS["start_hours"]: [*map(hours, starts)], "Hours into finish day": [*map(hours, finishes)]}


def _periods_into_days(result: Result, slot: Slot) -> tuple[int, int]:
    project, (first, last) = result.project, result.moments_of(slot)
    assert isinstance(last, date)
    start = first.periods if isinstance(first, Moment) else 0
    worked = project.axis.pattern.length_of(day_number(last)) or project.periods_per_day
    finish = last.periods if isinstance(last, Moment) else worked
    if slot.start != slot.finish:
        return start, finish
    is_morning = not isinstance(last, Moment) and project.start_period(last) >= slot.start
    return (0, 0) if is_morning else (finish, finish)


def _finish(project: Project, period: int | None) -> Value:
    return (
        time_cell(project, project.finish_time(max(period, 1))) if project.calendar and period is not None else period
    )


def _rental_rows(project: Project, costs: Costs) -> Rows:
    late = "Days late" if project.calendar else "Periods late"
    rows: Rows = [[*RENTAL_HEADINGS, "Returned", late, "Late cost", "Rent cost"]]
    for rental in costs.rentals:
        resource = project.renewable_by_id[rental.resource]
        if project.calendar:
            due = None if resource.due is None else project.finish_time(resource.due)
            resource = resource.model_copy(update={"release": project.start_time(resource.release), "due": due})
        outcome = [_finish(project, rental.returned), rental.charged_tardiness, rental.penalty_cost, rental.rent_cost]
        rows.append([*rental_row(project, resource), *outcome])
    return with_availability(project, rows)


def _material_rows(project: Project, schedule: Schedule) -> Rows:
    used = materials_used(project, schedule)
    rows: Rows = [["Id", "Name", "Used", "Unit", "Budget", "Unit cost", "Cost"]]
    for row in project.nonrenewables:
        rows.append([row.id, row.name, used[row.id], row.unit, row.budget, row.unit_cost, used[row.id] * row.unit_cost])
    return rows


def _cost_rows(result: Result, costs: Costs, plan_name: str) -> Rows:
    project = result.project
    about: Rows = [
        ["Project", project.name],
        ["Plan", plan_name],
        ["Currency", project.currency],
        ["Status", wording.status_text(result)],
        ["Finish", _finish(project, result.finish) if project.calendar else f"period {result.finish}"],
    ]
    amounts: Rows = [[wording.cost_label(project, kind), amount] for kind, amount in costs.by_kind.items()]
    totals: Rows = [["Item", "Amount"], *amounts, ["Total", costs.total], []]
    return [*totals, *_contract_rows(project, costs), *(row for row in about if row[1])]


def _contract_rows(project: Project, costs: Costs) -> Rows:
    """How the damages are made up."""
    rows: Rows = [
        [
            contract_name(project, row.activity),
            row.cost,
            f"Finishes {wording.finish_text(project, row.finish)}, {lateness_text(project, row)}",
            damages_terms_text(project, row.activity),
        ]
        for row in costs.contract
    ]
    return [["Damages by contract date"], *rows, []] if rows else []
