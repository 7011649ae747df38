"""Results as text for a terminal."""

from collections.abc import Container, Sequence
from datetime import date

from mrcpsp import wording
from mrcpsp.analysis.advice.hires import HireUse, hire_uses
from mrcpsp.analysis.explain.breaks import breaks_of
from mrcpsp.model import Costs, Project, Result
from mrcpsp.notation import WorkingTime, format_moment
from mrcpsp.wording.contract import contract_date_text, contract_name, damages_text


def table(rows: Sequence[Sequence[str]], right: Container[int] = ()) -> str:
    """Columns that line up, with those in `right` flush right."""
    cells = [[" ".join(cell.split()) for cell in row] for row in rows]
    widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
    lines = (
        "  ".join(cell.rjust(widths[at]) if at in right else cell.ljust(widths[at]) for at, cell in enumerate(row))
        for row in cells
    )
    return "\n".join(line.rstrip() for line in lines)


def value_text(project: Project, value: object) -> str:
    """As `--set` takes it: a number, a date, or 2027-03-02 +4h."""
    return format_moment(value, WorkingTime.of(project.calendar)) if isinstance(value, date) else str(value)


def result_text(result: Result) -> str:
    """The totals come last, where they stay in view under a long schedule."""
    project, status = result.project, wording.status_text(result)
    if result.schedule is None or result.costs is None:
        parts = [
            _progress(project),
            status if result.status == "infeasible" else "No plan was found in the time allowed",
        ]
    else:
        total = wording.money(project, result.costs.total)
        finish = wording.project_finish_text(project, result.finish or 0)
        parts = [
            schedule_text(result),
            _progress(project),
            _rentals(result),
            _contract(project, result.costs),
            _costs(project, result.costs),
            f"{status} ({result.status}): {total}. Finish: {finish}. Solved in {result.seconds:.2f} s.",
        ]
    return "\n\n".join(filter(None, [*parts, wording.repeat_text(result), result.note]))


def schedule_text(result: Result) -> str:
    project = result.project
    rows = [("Id", "Activity", "Mode", "Start", "Finish", "" if project.status_date is None else "Progress")]
    for slot in sorted(result.schedule or (), key=lambda slot: (slot.start, slot.finish)):
        start, finish = (value_text(project, time) for time in result.moments_of(slot))
        activity = project.activity_by_id[slot.activity]
        progress = wording.progress_text(project, activity, slot.resumes)
        rows.append((slot.activity, activity.name, slot.mode, start, finish, progress))
    return table(rows)


def _progress(project: Project) -> str:
    if project.status_date is None:
        return ""
    status = f"Status date: {wording.start_text(project, project.status_date)}"
    lines = [f"{status} ({wording.states_text(project.activities) or 'no activities'}).", *breaks_of(project)]
    return "\n  ".join(" ".join(line.split()) for line in lines)


def _rentals(result: Result) -> str:
    """A row for each visit. The columns that only visits need are left out without them."""
    uses = [use for use in hire_uses(result).values() if use.resource.has_due and (use.resource.is_hired or use.cost)]
    has_visits = any(use.visits for use in uses)
    rows = [_visit_row(result.project, visit, has_visits) for use in uses for visit in use.each_visit]
    headings = ["Id", "Rental", *["Visit", "Units", "On hire"] * has_visits, "Due back", "Returned", "Late"]
    return table([[*headings, "Hire" * any(row[-1] for row in rows)], *rows]) if rows else ""


def _visit_row(project: Project, visit: HireUse, has_visits: bool) -> list[str]:
    resource, rental = visit.resource, visit.outcome
    units = wording.quantity(resource.capacity) if resource.has_limit else "no limit"
    arrival = [str(visit.number or ""), units, wording.release_text(project, resource)] * has_visits
    returned = "not used" if rental.returned is None else wording.off_hire_text(project, rental.returned)
    late = wording.penalty_text(project, rental) if rental.charged_tardiness else ""
    hire = wording.rent_text(project, resource) if resource.hire else ""
    return [resource.id, resource.name, *arrival, wording.due_text(project, resource), returned, late, hire]


def _contract(project: Project, costs: Costs) -> str:
    rows = [
        (
            row.activity or "",
            contract_name(project, row.activity),
            contract_date_text(project, row.activity),
            damages_text(project, row),
        )
        for row in costs.contract
    ]
    return table([("Id", "Contract", "Date", "Damages"), *rows]) if rows else ""


def _costs(project: Project, costs: Costs) -> str:
    rows = [
        (wording.cost_label(project, kind), wording.money(project, cost))
        for kind, cost in costs.by_kind.items()
        if cost
    ]
    return table([*rows, ("Total", wording.money(project, costs.total))], right=(1,))
