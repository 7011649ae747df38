"""Resources, their limits, and what each activity needs and costs."""

from collections import Counter, defaultdict
from decimal import ROUND_DOWN, Decimal
from typing import Any

from mrcpsp.formats.amounts import MONEY_DECIMALS, QUANTITY_DECIMALS, rounded
from mrcpsp.formats.import_report import ImportReport
from mrcpsp.formats.planning.source import Resource, Source, Task
from mrcpsp.formats.planning.trial import Bookings
from mrcpsp.model import Project, limits
from mrcpsp.model.values import ZERO
from mrcpsp.wording import number

_SMALLEST = Decimal(10) ** -limits.MAX_DECIMALS


def _units(amount: Decimal) -> Decimal:
    """Rounded down, so that six sixths of a crew still fit in one."""
    if not 0 < amount <= limits.MAX_AMOUNT:
        return amount
    return max(_SMALLEST, round(amount, 10).quantize(_SMALLEST, ROUND_DOWN))


class Resourcing:
    def __init__(self, source: Source, report: ImportReport) -> None:
        self._report = report
        self._resources = {resource.id: resource for resource in source.resources}
        self._times_named = Counter(resource.name for resource in source.resources)
        self._largest: defaultdict[str, Decimal] = defaultdict(Decimal)
        for task in source.activities:
            for key, amount in task.demands.items():
                self._largest[key] = max(self._largest[key], _units(amount) if task.minutes else ZERO)

    def cost_of(self, task: Task) -> Decimal:
        if task.cost < 0:
            self._report.left_out("Costs below zero", task.label)
        return rounded(max(task.cost, ZERO), MONEY_DECIMALS, self._report, "Costs", task.label)

    def demands_of(self, task: Task) -> dict[str, Decimal]:
        demands = {}
        for key, amount in task.demands.items():
            name = f"{self._name(self._resources[key])} on {task.label}"
            if amount <= 0:
                self._report.left_out("Assignments of no units", name)
            elif self._resources[key].is_material:
                demands[key] = rounded(amount, QUANTITY_DECIMALS, self._report, "Quantities", name)
            else:
                demands[key] = _units(amount)
        return demands

    def renewables(self) -> list[dict[str, Any]]:
        return [
            self._row(resource, capacity=max(_units(resource.limit), self._largest[resource.id]))
            for resource in self._resources.values()
            if not resource.is_material
        ]

    def materials(self) -> list[dict[str, Any]]:
        return [
            self._row(each, unit=each.unit, unit_cost=rounded(each.price, MONEY_DECIMALS, self._report, "Prices", key))
            for key, each in self._resources.items()
            if each.is_material
        ]

    def with_room_for_pins(self, project: Project) -> Project:
        """A limit that one assignment exceeds was never kept up, so it gives way to the file's fixed dates too."""
        pinned = Bookings(project)
        for activity in project.activities:
            if activity.pinned_start is not None:
                pinned.book(activity, max(0, project.start_period(activity.pinned_start)))
        renewables = []
        for resource in project.renewables:
            limit = _units(self._resources[resource.id].limit)
            if resource.capacity > limit:
                resource = resource.replace(capacity=max(resource.capacity, pinned.peak(resource.id)))
                name = f"{resource.label} ({number(limit)} to {number(resource.capacity)})"
                self._report.assumed("Limits were raised where one activity needs more than the limit", name)
            renewables.append(resource)
        return project if tuple(renewables) == project.renewables else project.replace(renewables=renewables)

    def _name(self, resource: Resource) -> str:
        if self._times_named[resource.name] == 1:
            return resource.name or resource.id
        return resource.id if resource.name in resource.id else f"{resource.name} ({resource.id})"

    def _row(self, resource: Resource, **values: Any) -> dict[str, Any]:
        name = self._name(resource)
        if resource.name and name != resource.name:
            self._report.assumed("Resources that share a name were kept apart", name)
        if resource.price and not resource.is_material:
            self._report.assumed("Hourly rates went into the activities' own costs, and are not rent", name)
        return {"id": resource.id, "name": "" if name == resource.id else name} | values | resource.terms
