"""Refuses projects whose sums would be too large for a solver to hold exactly."""

from collections import defaultdict
from collections.abc import Iterator
from decimal import Decimal

from mrcpsp.model import limits
from mrcpsp.model.charges import damages_place, days_past
from mrcpsp.model.costs import mode_cost
from mrcpsp.model.faults import Fault, quoted
from mrcpsp.model.project_data import ProjectData
from mrcpsp.model.rentals import Rental
from mrcpsp.model.values import decimals_of


def magnitude_faults(project: ProjectData) -> Iterator[Fault]:
    if project.horizon > limits.MAX_HORIZON:
        cause = f"its releases, durations and lags add up to {project.horizon:,} periods"
        yield Fault("project", f"{cause}, above the limit of {limits.MAX_HORIZON:,}; use longer periods")
        return
    yield from _money_faults(project)
    yield from _quantity_faults(project)


def _too_large(total: Decimal, decimals: int) -> bool:
    return total.scaleb(decimals) >= limits.MAX_SCALED_TOTAL


def _money_faults(project: ProjectData) -> Iterator[Fault]:
    worst = defaultdict(Decimal, {"overhead": project.overhead * project.horizon})
    decimals = decimals_of(project.overhead)
    for resource in (visit for row in project.renewables for visit in row.each_visit):
        rental = Rental(project, resource)
        # Solvers multiply a penalty by times counted from 0, however late the due time is.
        late = rental.days_late(project.horizon)
        worst[f"resource {quoted(resource.id)}, penalty"] += resource.penalty * max(late, project.horizon, 1)
        worst[f"resource {quoted(resource.id)}, rent"] += rental.rent
        decimals = max(decimals, decimals_of(resource.penalty), decimals_of(resource.rent))
        decimals = max(decimals, decimals_of(rental.rent))
        if resource.hire and resource.runs_on:
            prices = [resource.capacity * price for price in resource.hire.prices]
            days = max(rental.days_kept(project.horizon), resource.hire.minimum, 1)
            dearest = (
                max(prices) * (1 + resource.hire.waiver / 100) + resource.capacity * resource.hire.operator_per_day
            )
            worst[f"resource {quoted(resource.id)}, hire"] += dearest * (days + resource.hire.minimum_months + 1)
            decimals = max(decimals, *map(decimals_of, prices))
    for activity in project.activities:
        costs = [mode_cost(project, mode) for mode in activity.modes]
        worst[f"activity {quoted(activity.id)}, cost"] = sum(costs, Decimal(0))
        decimals = max(decimals, *map(decimals_of, costs))
    for key, damages in project.contract.items():
        days = max(abs(days_past(project, damages, finish)) for finish in (0, project.horizon))
        worst[damages_place(key)] = (damages.per_day + damages.bonus) * (2 * days + project.horizon + 1)
        decimals = max(decimals, *map(decimals_of, (damages.per_day, damages.bonus, damages.cap or Decimal(0))))
    total = sum(worst.values(), Decimal(0))
    if _too_large(total, decimals):
        cause = f"costs could add up to {total:.3g}, too large to count exactly to {decimals} decimals"
        yield Fault(max(worst, key=worst.__getitem__), f"{cause}; use a larger unit of money or fewer decimals")


def _quantity_faults(project: ProjectData) -> Iterator[Fault]:
    amounts = {row.id: [row.capacity, *(visit.units for visit in row.visits or ())] for row in project.renewables}
    amounts |= {resource.id: [resource.budget] for resource in project.nonrenewables if resource.budget is not None}
    for activity in project.activities:
        for mode in activity.modes:
            for key in mode.demands.keys() & amounts.keys():
                amounts[key].append(mode.demands[key])
    for key, values in amounts.items():
        decimals = max(map(decimals_of, set(values)))
        periods = max(project.horizon, 1) if key in project.renewable_by_id else 1
        if _too_large(sum(values[1:], Decimal(0)) * periods, decimals):
            cause = f"its demands are too large to add up exactly to {decimals} decimals"
            yield Fault(f"resource {quoted(key)}", f"{cause}; use a larger unit or fewer decimals")
