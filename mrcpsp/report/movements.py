"""What comes and goes within a look-ahead, visit by visit, and the calls that the firms need for it."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from datetime import date

from mrcpsp import wording
from mrcpsp.analysis.advice.hires import HireUse, hire_uses
from mrcpsp.analysis.progress.earlier_plan import visit_as_kept
from mrcpsp.charts.rentals import window_of
from mrcpsp.charts.timeline import Timeline
from mrcpsp.model import Project, Renewable, Rental, Result
from mrcpsp.report.since import Since
from mrcpsp.report.window import Window


@dataclass(frozen=True)
class Movement:
    position: int  # on the time axis
    when: str
    resource: str
    supplier: str
    what: str
    note: str = ""
    change: str = ""  # since the earlier plan


def movements(plan: Result, window: Window, since: Since | None = None) -> list[Movement]:
    project, (low, high) = plan.project, window.on_axis(plan.project)
    found = (row for visit in _visits(plan) for row in (*_movements_of(project, visit, since), *_calls(project, visit)))
    return sorted((row for row in found if low <= row.position < high), key=lambda row: row.position)


def staying(plan: Result, window: Window) -> list[str]:
    """The visits that came before the window, and go back after it."""
    low, high = window.on_axis(plan.project)
    hired = ((visit, window_of(plan.project, visit)) for visit in _visits(plan) if visit.resource.is_hired)
    return [
        visit.resource.label + f" (visit {visit.number})" * bool(visit.number)
        for visit, (release, _, end) in hired
        if release < low and end > high
    ]


def _visits(plan: Result) -> Iterator[HireUse]:
    return (visit for use in hire_uses(plan).values() if use.resource.peak_capacity for visit in use.each_visit)


def _at_start_of(project: Project, visit: HireUse, time: date | int, what: str, note: str = "") -> Movement:
    return _movement(visit, Timeline(project).start(time), wording.on_hire_text(project, time), what, note)


def _movement(visit: HireUse, position: int, when: str, what: str, note: str) -> Movement:
    label = wording.visit_label(visit.resource, visit.number)
    return Movement(position, when, label, visit.resource.supplier, what, note)


def _movements_of(project: Project, visit: HireUse, since: Since | None) -> Iterator[Movement]:
    resource, rental = visit.resource, Rental(project, visit.resource)
    marks = (
        since.of_visit(resource.id, visit_as_kept(rental, visit.outcome)) if since and resource.is_hired else ("", "")
    )
    arrives = Timeline(project).arrival(resource)
    # A return is at the very end of its day, which would otherwise count as the next.
    leaves = window_of(project, visit)[2] - 1 if resource.is_hired else None
    if resource.capacity and (resource.is_hired or rental.arrives > 0):
        arrival = _at_start_of(project, visit, resource.release, "Arrives", wording.units_text(resource.capacity))
        yield replace(arrival, change=marks[0])
    changes = [_at_start_of(project, visit, day, "Day off") for day in resource.days_off]
    units = resource.capacity
    for change in sorted(resource.capacity_changes, key=lambda change: project.start_rank(change.from_)):
        if change.capacity != units:
            what = "More units" if change.capacity > units else "Fewer units"
            note = f"From {wording.number(units)} to {wording.number(change.capacity)}"
            changes.append(_at_start_of(project, visit, change.from_, what, note))
        units = change.capacity
    yield from (row for row in changes if arrives <= row.position and (leaves is None or row.position <= leaves))
    if leaves is not None:
        notes = [wording.units_text(units) * bool(visit.number), _return_note(project, visit)]
        when = wording.off_hire_text(project, rental.leaves(visit.outcome))
        yield replace(_movement(visit, leaves, when, "Goes back", ". ".join(filter(None, notes))), change=marks[1])


def _return_note(project: Project, visit: HireUse) -> str:
    returned = visit.outcome.returned
    if returned is None:
        return "No work needs it"
    if visit.outcome.charged_tardiness:
        return f"Late: due back {wording.due_text(project, visit.resource)}"
    is_idle = returned < (Rental(project, visit.resource).due_by or 0)
    return f"Last needed {wording.off_hire_text(project, returned)}" if is_idle else ""


def _calls(project: Project, visit: HireUse) -> Iterator[Movement]:
    resource, rental = visit.resource, Rental(project, visit.resource)
    order, notice = rental.last_calls
    if order is not None:
        what = f"{wording.units_text(resource.capacity)} for {wording.release_text(project, resource)}"
        what += ". No work needs it" * (visit.outcome.returned is None)
        yield _at_start_of(
            project,
            visit,
            order,
            "Phone",
            f"Last day to {'confirm' if _is_ordered(project, resource) else 'order'} {what}",
        )
    if notice is not None:
        due, back = wording.due_text(project, resource), wording.off_hire_text(project, rental.leaves(visit.outcome))
        what = (
            f"extend it from {due} to {back}"
            if visit.outcome.charged_tardiness
            else f"give notice that it goes back {wording.on(project)} {due}"
        )
        yield _at_start_of(project, visit, notice, "Phone", f"Last day to {what}")


def _is_ordered(project: Project, visit: Renewable) -> bool:
    lines = (line for order in project.orders for line in order.standing if line.id == visit.id)
    return visit.signed or wording.release_text(project, visit) in {
        wording.on_hire_text(project, row.release) for row in lines
    }
