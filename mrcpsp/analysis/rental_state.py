"""What the status date leaves open of a rental, so that no offer reaches into the past."""

from decimal import ROUND_UP, Decimal

from mrcpsp import wording
from mrcpsp.analysis.changes import Changes, Term
from mrcpsp.model import Project, Renewable
from mrcpsp.model.capacity import capacity_steps, units_at, work_in
from mrcpsp.model.costs import rented_days
from mrcpsp.model.values import ZERO, decimals_of


def is_on_site(project: Project, resource: Renewable) -> bool:
    if project.status_date is None:
        return False
    is_used = any(row.progress and row.mode_in_use.uses(resource.id) for row in project.activities)
    return is_used or project.start_period(resource.release) < project.status_period


def is_done_with(project: Project, resource: Renewable) -> bool:
    """Whether, on a job under way, no work that remains could use it."""
    unfinished = (row for row in project.activities if not wording.is_finished(row))
    modes = (mode for row in unfinished for mode in ([row.mode_in_use] if row.progress else row.modes))
    return project.status_date is not None and not any(mode.uses(resource.id) for mode in modes)


def not_in_the_past(project: Project, due: int) -> int:
    """That due time, or else the first whose date is not before the status date."""
    return due if project.status_date is None else max(due, project.status_period + bool(project.calendar))


def one_more_unit(project: Project, resource: Renewable) -> Changes | None:
    """One more from the release or the status date on, through every later change. None if it has no fair price."""
    steps, release = capacity_steps(project, resource), project.start_period(resource.release)
    first = release if project.status_date is None else max(release, project.status_period)
    is_plain = first == release and all(project.start_period(row.from_) > release for row in resource.capacity_changes)
    opening = Term(resource.id, "capacity") if is_plain else _capacity_from(project, resource, first)
    changes = {opening.key: units_at(steps, first) + 1}
    changes |= {_capacity_from(project, resource, at).key: units + 1 for at, units in steps if at > first}
    if not resource.rent or not resource.peak_capacity:
        return changes
    rise = _rent_of_one_unit(project, resource, first)
    return changes | {Term(resource.id, "rent").key: resource.rent + rise} if rise else None


def _capacity_from(project: Project, resource: Renewable, period: int) -> Term:
    return Term(resource.id, "capacity", str(project.start_time(period)))


def _rent_of_one_unit(project: Project, resource: Renewable, first: int) -> Decimal:
    """The average rent of a unit for the days from `first`, spread over the whole rental, which has one rate."""
    units, rise = _mean_capacity(project, resource), resource.rent
    if first > project.start_period(resource.release):
        left = rented_days(project, resource.unchecked(release=first))
        rise = rise * left / rented_days(project, resource) if left else ZERO
    cent = Decimal(10) ** -max(2, decimals_of(resource.rent))
    return (rise / units).quantize(cent, ROUND_UP) if units else ZERO


def _mean_capacity(project: Project, resource: Renewable) -> Decimal:
    assert resource.due is not None
    steps = capacity_steps(project, resource)
    opens, closes = steps[0][0], project.finish_period(resource.due)
    return work_in(steps, opens, closes) / (closes - opens) if closes > opens else steps[0][1]
