"""A plan as tables of plain text, for the pages and the report alike."""

from collections.abc import Collection, Iterable
from decimal import Decimal

from mrcpsp import wording
from mrcpsp.analysis.advice.hires import HireUse, hire_uses
from mrcpsp.model import Project, Rental, RentalOutcome, Result, Slot, facts, materials_used, mode_cost

Cells = dict[str, str]


def schedule_table(plan: Result, slots: Iterable[Slot], critical: Collection[str]) -> list[dict[str, object]]:
    """Dates, numbers and money keep their types, so that a table can sort by them."""
    project = plan.project
    rows: list[dict[str, object]] = []
    for slot in slots:
        activity = project.activity_by_id[slot.activity]
        mode = activity.mode(slot.mode)
        start, finish = plan.times_of(slot)
        rows.append(
            {
                "ID": activity.id,
                "Activity": activity.name,
                "Group": activity.group,
                "Mode": slot.mode if len(activity.modes) > 1 or not slot.mode.isdigit() else "",
                "Start": start,
                "Finish": finish,
                f"{wording.period_word(project).capitalize()}s": _days_worked(project, slot),
                "Calendar": mode.calendar or "",
                "Progress": wording.progress_text(project, activity, slot.resumes),
                "Resources": wording.uses_text(project, mode),
                "Cost": wording.shown_amount(project, mode_cost(project, mode)),
                "Critical": "Yes" if activity.id in critical else "",
            }
        )
    blank = [column for column in (rows[0] if rows else ()) if all(row[column] == "" for row in rows)]
    return [{column: cell for column, cell in row.items() if column not in blank} for row in rows]


def _days_worked(project: Project, slot: Slot) -> int | float:
    periods = facts.periods_worked(project, slot)
    return periods if project.periods_per_day == 1 else round(periods / project.periods_per_day, 3)


def rental_table(plan: Result, rentals: Iterable[RentalOutcome]) -> list[Cells]:
    """A row for each visit."""
    uses = hire_uses(plan)
    rows = [_visit_cells(plan.project, visit) for rental in rentals for visit in uses[rental.resource].each_visit]
    blank = [column for column in ("Supplier", *wording.LAST_CALLS) if not any(row[column] for row in rows)]
    return [{column: cell for column, cell in row.items() if column not in blank} for row in rows]


def _visit_cells(project: Project, visit: HireUse) -> Cells:
    resource, rental = visit.resource, visit.outcome
    calls = ("" if day is None else wording.on_hire_text(project, day) for day in Rental(project, resource).last_calls)
    return {
        "Rental": wording.visit_label(resource, visit.number),
        "Supplier": resource.supplier,
        "Units": wording.quantity(resource.capacity) if resource.has_limit else "No limit",
        "On hire": wording.release_text(project, resource),
        "Off hire": wording.due_text(project, resource),
        **dict(zip(wording.LAST_CALLS, calls, strict=True)),
        "Rent": wording.money(project, rental.rent_cost),
        "Made up of": wording.rent_parts(project, resource) if rental.rent_cost else "",
        "Returned": "Not used" if rental.returned is None else wording.off_hire_text(project, rental.returned),
        "Late": wording.charged_span(project, rental) if rental.charged_tardiness else "",
        "Late cost": wording.money(project, rental.penalty_cost),
    }


def material_table(result: Result) -> list[Cells]:
    project = result.project
    used = materials_used(project, result.schedule or ())

    def quantity(amount: Decimal | None, unit: str) -> str:
        return "No limit" if amount is None else f"{wording.quantity(amount)} {unit}".strip()

    return [
        {
            "Material": material.label,
            "Used": quantity(used[material.id], material.unit),
            "Budget": quantity(material.budget, material.unit),
            "Unit cost": wording.price(project, material.unit_cost),
            "Cost": wording.money(project, material.unit_cost * used[material.id]),
        }
        for material in project.nonrenewables
    ]
