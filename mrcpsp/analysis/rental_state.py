"""What the status date leaves open of a rental, so that no offer reaches into the past."""

from decimal import ROUND_DOWN, ROUND_UP, Decimal

from mrcpsp import wording
from mrcpsp.analysis.changes import Changes, Term
from mrcpsp.model import Project, Renewable, facts
from mrcpsp.model.booking import Bookable
from mrcpsp.model.capacity import capacity_steps, units_at, work_in
from mrcpsp.model.costs import rented_days
from mrcpsp.model.values import ZERO, decimals_of


def is_on_site(project: Project, resource: Renewable) -> bool:
    return Bookable.of(project, resource).is_on_site


def is_done_with(project: Project, resource: Renewable) -> bool:
    """Whether, on a job under way, no work that remains could use it."""
    unfinished = (row for row in project.activities if not wording.is_finished(row))
    modes = (mode for row in unfinished for mode in ([row.mode_in_use] if row.progress else row.modes))
    return project.status_date is not None and not any(mode.uses(resource.id) for mode in modes)


def not_in_the_past(project: Project, due: int) -> int:
    """That due time, or else the first whose date is not before the status date."""
    if project.status_date is None:
        return due
    today = project.status_period
    return max(due, project.finish_period(project.first_day(today)) if project.calendar else today)


def one_unit(project: Project, resource: Renewable, more: int) -> Changes | None:
    """One `more` (1 or -1) from the release or the status date on, through every later change.

    None if it has no fair price, or if there is no unit to spare.
    """
    steps, release = capacity_steps(project, resource), project.start_period(resource.release)
    first = release if project.status_date is None else max(release, project.status_period)
    if more < 0 and not _has_one_to_spare(project, resource, first):
        return None
    is_plain = first == release and all(project.start_period(row.from_) > release for row in resource.capacity_changes)
    opening = Term(resource.id, "capacity") if is_plain else _capacity_from(project, resource, first)
    changes = {opening.key: units_at(steps, first) + more}
    changes |= {_capacity_from(project, resource, at).key: units + more for at, units in steps if at > first}
    if resource.hire:  # it charges every unit for all its days, so it has no price for one that comes or goes alone
        return changes if is_plain and not is_on_site(project, resource) else None
    if not resource.rent or not resource.peak_capacity:
        return changes
    step = _rent_of_one_unit(project, resource, first, ROUND_UP if more > 0 else ROUND_DOWN)
    return changes | {Term(resource.id, "rent").key: resource.rent + more * step} if step else None


def _has_one_to_spare(project: Project, resource: Renewable, first: int) -> bool:
    """Started work keeps its units whatever the capacity, so those cannot be handed back."""
    room = facts.room_left(project)[resource.id]
    paused = (row.mode_in_use for row in project.activities if row.progress and row.progress.paused)
    if any(mode.uses(resource.id) and mode.demands[resource.id] > resource.peak_capacity - 1 for mode in paused):
        return False
    return min([units_at(room, first), *(units for at, units in room if at > first)]) >= 1


def _capacity_from(project: Project, resource: Renewable, period: int) -> Term:
    return Term(resource.id, "capacity", str(project.start_time(period)))


def _rent_of_one_unit(project: Project, resource: Renewable, first: int, rounding: str) -> Decimal:
    """The average rent of a unit for the days from `first`, spread over the whole rental, which has one rate."""
    units, rise = _mean_capacity(project, resource), resource.rent
    if first > project.start_period(resource.release):
        left = rented_days(project, resource.unchecked(release=first))
        rise = rise * left / rented_days(project, resource) if left else ZERO
    cent = Decimal(10) ** -max(2, decimals_of(resource.rent))
    return (rise / units).quantize(cent, rounding) if units else ZERO


def _mean_capacity(project: Project, resource: Renewable) -> Decimal:
    assert resource.due is not None
    steps = capacity_steps(project, resource)
    worked = [(project.working_between(0, period), units) for period, units in steps]
    opens, closes = worked[0][0], project.working_between(0, project.finish_period(resource.due))
    return work_in(worked, opens, closes) / (closes - opens) if closes > opens else steps[0][1]
