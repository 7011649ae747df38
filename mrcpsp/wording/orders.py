"""What an order says to a hire firm."""

from __future__ import annotations

from typing import TYPE_CHECKING

from mrcpsp.model import Moment, Project, Renewable
from mrcpsp.model.orders import Order
from mrcpsp.notation import format_capacity_changes
from mrcpsp.notation.quotes import format_penalty, format_rent
from mrcpsp.wording.amounts import counted, listed, price
from mrcpsp.wording.rentals import charged_word
from mrcpsp.wording.times import day_text, off_hire_text, span, times_text

if TYPE_CHECKING:
    from mrcpsp.analysis.advice.hire_steps import HireStep

PROPOSAL = "A proposal, not an order"
NOT_IN_FORCE = "A proposal: the project does not have these terms"
NO_SUPPLIER = "No supplier named"


def order_name(order: Order) -> str:
    return f"Amendment {order.amendment}" if order.amendment else "Order"


def order_state(order: Order, is_proposal: bool = False) -> str:
    if is_proposal:
        return PROPOSAL
    return f"{order_name(order)}, " + (f"issued {day_text(order.issued)}" if order.issued else "a draft: not issued")


def order_summary(project: Project, order: Order) -> str:
    """For the planner: what it holds, and whether it has gone out."""
    changes = counted(sum(bool(line.change) for line in order.lines), "change")
    waiting = f"{changes} since the last order" if order.amendment else "Not issued yet"
    items = listed([*dict.fromkeys(line.label for line in order.standing)]) or "All cancelled"
    return f"{items}: {price(project, order.total)}. {order_state(order) if order.issued else waiting}."


def rates_text(project: Project, resource: Renewable) -> str:
    """As the editors have them, without what only limits a booking."""
    day, parts = charged_word(project, resource), []
    if hire := resource.hire:
        quote = hire.unchecked(earliest=None, most_units=None, one_visit=False)
        parts.append(format_rent(resource.unchecked(hire=quote), project.calendar))
        parts += ["charged by the calendar day"] * (resource.charged == "calendar")
    elif resource.rent:
        parts.append(f"{format_rent(resource, project.calendar)}/{day} for all units together")
    if resource.penalty:
        parts.append(
            f"if kept late {format_penalty(resource, project.calendar)}" + f"/{day}" * (resource.penalty_days == 1)
        )
    return ", ".join(parts)


def rate_change_text(old: str, new: str) -> str:
    """Only the terms that differ, or the clerk would have to hunt for them."""
    was, now = old.split(", "), new.split(", ")
    if gone := ", ".join(term for term in was if term not in now):
        return f"Rate changed: was {gone}"
    return f"Rate changed: now {', '.join(term for term in now if term not in was) or new}"


def visit_notes(project: Project, visit: Renewable) -> list[str]:
    """What its dates and units leave unsaid."""
    assert visit.due is not None
    times = project.start_time(visit.release), project.finish_time(visit.due)
    notes = [
        f"{verb} {span(project, time.periods)} into the working day."
        for verb, time in zip(("Comes", "Goes"), times, strict=True)
        if isinstance(time, Moment)
    ]
    return notes + [f"Units: {format_capacity_changes(visit, project)}."] * bool(visit.capacity_changes)


def change_text(project: Project, step: HireStep) -> str:
    """To stand beside the new dates."""
    if step.old is None or step.new is None:
        return "New" if step.new else "Cancelled"
    if step.kind == "move":
        return f"Moved: was {times_text(*step.old)}"
    return (
        f"{'Extended' if step.kind == 'extend' else 'Off-hired sooner'}: was to {off_hire_text(project, step.old.due)}"
    )
