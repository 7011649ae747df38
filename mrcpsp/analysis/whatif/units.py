"""What it takes to have one unit more or fewer of a rental."""

from mrcpsp.analysis.whatif.allowed import open_capacity
from mrcpsp.model import Rental, facts
from mrcpsp.model.capacity import capacity_steps, units_at
from mrcpsp.model.terms import Changes, Term


def one_unit(rental: Rental, more: int) -> Changes:
    """One `more` (1 or -1) from the release or the first day that its notice allows, through every later change."""
    project, resource, first = rental.project, rental.resource, _first_open(rental)
    steps, opening = capacity_steps(project, resource), open_capacity(project, resource)
    if opening.since is None and any(project.start_period(row.from_) <= first for row in resource.capacity_changes):
        opening = _capacity_from(rental, first)
    changes = {opening.key: units_at(steps, first) + more}
    return changes | {_capacity_from(rental, at).key: units + more for at, units in steps if at > first}


def has_one_to_spare(rental: Rental) -> bool:
    """Started work keeps its units whatever the capacity, so those cannot be handed back."""
    room, first = facts.room_left(rental.project)[rental.id], _first_open(rental)
    paused = (row.mode_in_use for row in rental.project.activities if row.progress and row.progress.paused)
    if any(mode.uses(rental.id) and mode.demands[rental.id] > rental.resource.peak_capacity - 1 for mode in paused):
        return False
    return min([units_at(room, first), *(units for at, units in room if at > first)]) >= 1


def _capacity_from(rental: Rental, period: int) -> Term:
    return Term(rental.id, "capacity", str(rental.project.start_time(period)))


def _first_open(rental: Rental) -> int:
    return rental.arrives if rental.project.status_date is None else max(rental.arrives, rental.first_change)
