"""What a schedule costs, in exact decimals. The solvers add up a plan in their own way."""

from dataclasses import dataclass
from datetime import date
from decimal import Decimal

from mrcpsp.model.calendar import Calendar
from mrcpsp.model.parts import Charged, Mode, Renewable
from mrcpsp.model.project_data import ProjectData
from mrcpsp.model.schedule import Schedule, finish_of
from mrcpsp.model.values import ZERO

COST_KINDS = ("materials", "tardiness", "direct", "overhead", "rent")


@dataclass(frozen=True)
class RentalOutcome:
    """How one renewable fares in a schedule."""

    resource: str
    returned: int | None  # None when no activity uses it
    tardiness: int  # periods past its due time, on the project's calendar
    charged_tardiness: int  # the late days that are charged; periods, in a project with no calendar
    penalty_cost: Decimal
    rent_cost: Decimal


@dataclass(frozen=True)
class Costs:
    materials: Decimal
    tardiness: Decimal
    direct: Decimal
    overhead: Decimal
    rent: Decimal
    rentals: tuple[RentalOutcome, ...]

    @property
    def by_kind(self) -> dict[str, Decimal]:
        return {kind: getattr(self, kind) for kind in COST_KINDS}

    @property
    def total(self) -> Decimal:
        return sum(self.by_kind.values(), ZERO)


def material_cost(project: ProjectData, mode: Mode) -> Decimal:
    materials = project.nonrenewable_by_id
    return sum((materials[key].unit_cost * amount for key, amount in mode.demands.items() if key in materials), ZERO)


def mode_cost(project: ProjectData, mode: Mode) -> Decimal:
    return mode.cost + material_cost(project, mode)


def lateness(project: ProjectData, resource: Renewable, returned: int | None) -> int:
    if returned is None or resource.due is None:
        return 0
    return max(0, project.working_between(project.finish_period(resource.due), returned))


def charged_start(project: ProjectData, charged: Charged, time: int | date) -> int:
    """A start, on a scale on which each day that is charged has `periods_per_day` periods, and any other has none."""
    if project.calendar is None:
        return project.start_period(time)
    return charged_calendar(project, charged).period_at(project.start_rank(time))


def charged_finish(project: ProjectData, charged: Charged, time: int | date) -> int:
    """A finish on that scale."""
    if project.calendar is None:
        return project.finish_period(time)
    tick = project.axis.finish_tick(time if isinstance(time, date) else project.finish_period(time))
    return charged_calendar(project, charged).period_at(tick)


def charged_calendar(project: ProjectData, charged: Charged) -> Calendar:
    calendar = project.dated_calendar
    return calendar.every_day if charged == "calendar" else calendar.whole_days


def days_begun(project: ProjectData, periods: int) -> int:
    return max(0, -(-periods // project.periods_per_day))


def charged_lateness(project: ProjectData, resource: Renewable, returned: int | None) -> int:
    if returned is None or resource.due is None:
        return 0
    back, due = (charged_finish(project, resource.charged, time) for time in (returned, resource.due))
    return days_begun(project, back - due)


def penalties_paid(resource: Renewable, days_late: int) -> int:
    return -(-days_late // resource.penalty_days)


def penalty_of(project: ProjectData, resource: Renewable, returned: int | None) -> Decimal:
    return resource.penalty * penalties_paid(resource, charged_lateness(project, resource, returned))


def overhead_days(project: ProjectData, finish: int) -> int:
    return days_begun(project, charged_finish(project, "working", finish))


def overhead_of(project: ProjectData, finish: int) -> Decimal:
    return project.overhead * overhead_days(project, finish)


def rented_days(project: ProjectData, resource: Renewable) -> int:
    """The days, or the periods of a project with no calendar, for which rent is paid."""
    if resource.due is None:
        return 0
    due = charged_finish(project, resource.charged, resource.due)
    return days_begun(project, due - charged_start(project, resource.charged, resource.release))


def rent_of(project: ProjectData, resource: Renewable) -> Decimal:
    return ZERO if resource.due is None else rent_for(resource, rented_days(project, resource))


def rent_for(resource: Renewable, days: int) -> Decimal:
    return resource.rent * days if resource.hire is None else resource.capacity * resource.hire.price(days)


def costs_of(project: ProjectData, schedule: Schedule) -> Costs:
    materials = direct = ZERO
    returned: dict[str, int] = {}
    for slot in schedule:
        mode = project.mode_of(slot)
        materials += material_cost(project, mode)
        direct += mode.cost
        for key in filter(mode.uses, mode.demands):
            returned[key] = max(returned.get(key, slot.finish), slot.finish)
    rentals = tuple(_rental(project, resource, returned.get(resource.id)) for resource in project.renewables)
    return Costs(
        materials=materials,
        tardiness=sum((rental.penalty_cost for rental in rentals), ZERO),
        direct=direct,
        overhead=overhead_of(project, finish_of(schedule)),
        rent=sum((rental.rent_cost for rental in rentals), ZERO),
        rentals=rentals,
    )


def _rental(project: ProjectData, resource: Renewable, returned: int | None) -> RentalOutcome:
    charged = charged_lateness(project, resource, returned)
    late = lateness(project, resource, returned)
    return RentalOutcome(
        resource.id, returned, late, charged, penalty_of(project, resource, returned), rent_of(project, resource)
    )
