"""The part of a plan's cost that has been run up by the status date."""

from decimal import Decimal

from mrcpsp.model import Result, rentals_of
from mrcpsp.model.charges import damages_of, overhead_of
from mrcpsp.model.costs import DamagesOutcome, material_cost
from mrcpsp.model.values import ZERO


def costs_to_date(plan: Result) -> dict[str, Decimal]:
    """By kind, as the plan's own. Work that has started counts in full."""
    assert plan.costs is not None
    project, today = plan.project, plan.project.status_period
    if project.status_date is None:
        return dict.fromkeys(plan.costs.by_kind, ZERO)
    modes, rentals = [row.mode_in_use for row in project.activities if row.progress], rentals_of(project)
    penalties = (
        visit.penalty(min(own.returned, today))
        for rental, outcome in zip(rentals, plan.costs.rentals, strict=True)
        for visit, own in zip(rental.visits, outcome.each_visit, strict=True)
        if own.returned is not None
    )
    costs = {
        "materials": sum((material_cost(project, mode) for mode in modes), ZERO),
        "tardiness": sum(penalties, ZERO),
        "direct": sum((mode.cost for mode in modes), ZERO),
        "overhead": overhead_of(project, min(today, plan.finish or 0)),
        "rent": sum((rental.rent_to_date for rental in rentals), ZERO),
        "damages": sum((_damages_to_date(plan, row) for row in plan.costs.contract), ZERO),
    }
    return {kind: costs[kind] for kind in plan.costs.by_kind}


def _damages_to_date(plan: Result, outcome: DamagesOutcome) -> Decimal:
    """A bonus is earned only once its work has finished."""
    project = plan.project
    if project.has_finished(outcome.activity):
        return outcome.cost
    until = min(outcome.finish, project.status_period)
    return max(ZERO, damages_of(project, project.contract[outcome.activity], until))
