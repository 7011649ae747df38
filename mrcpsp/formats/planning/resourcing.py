"""Resources, their limits, and what each activity needs and costs."""

import math
from collections import Counter, defaultdict
from collections.abc import Mapping
from decimal import ROUND_DOWN, Decimal
from typing import Any

from mrcpsp.formats.amounts import MONEY_DECIMALS, QUANTITY_DECIMALS, rounded
from mrcpsp.formats.first_modes import mode_of, needs_of
from mrcpsp.formats.import_report import ImportReport
from mrcpsp.formats.planning.availability import real_changes
from mrcpsp.formats.planning.source import FileResource, FileTask, SourcePlan
from mrcpsp.model import ActivityProgress, Calendar, Project, limits
from mrcpsp.model.capacity import steps_of
from mrcpsp.model.values import ZERO
from mrcpsp.wording import number

_SMALLEST = Decimal(10) ** -limits.MAX_DECIMALS
_RAISED = "Limits were raised where one activity needs more than the limit"
_NOT_LEVELLED = "Resources that the file does not level hold no work back: their limits cover all their activities"


def _units(amount: Decimal) -> Decimal:
    """Rounded down, so that six sixths of a crew still fit in one."""
    if not 0 < amount <= limits.MAX_AMOUNT:
        return amount
    return max(_SMALLEST, round(amount, 10).quantize(_SMALLEST, ROUND_DOWN))


def held_at_peak(
    resource: FileResource, task: FileTask, units: Decimal, peak: Decimal, report: ImportReport
) -> Decimal:
    """The demand of an assignment that is spread unevenly. A peak alone is no reason to raise the limit."""
    held = min(peak, max(resource.peak_limit, units))
    text = "Work on a curve or contour, or above its units, holds its peak throughout, up to the resource's limit"
    report.assumed(text, f"{resource.label} on {task.label} (peak {float(peak):.4g})")
    return held


def report_part_time(resource: FileResource, task: FileTask, report: ImportReport) -> None:
    name = f"{resource.label} on {task.label}"
    report.assumed("Resources assigned for part of an activity are held for all of it", name)


class Resourcing:
    def __init__(self, source: SourcePlan, progress: Mapping[str, ActivityProgress], report: ImportReport) -> None:
        self._report = report
        self._resources = {resource.id: resource for resource in source.resources}
        self._times_named = Counter(resource.name for resource in source.resources)
        self._unlimited = self._not_levelled()
        self._raised: dict[str, Decimal] = {}  # with the file's highest limit
        self._needs: defaultdict[str, list[Decimal]] = defaultdict(list)
        for task in source.activities:
            started = progress.get(task.id)
            for key, amount in task.demands.items():
                if started is None or (started.remaining and key in self._unlimited):
                    self._needs[key].append(_units(amount) if task.minutes and amount > 0 else ZERO)
        finished = {key for key, started in progress.items() if started.finish is not None}
        for spanning in (each for each in source.spanning if not finished.issuperset(each.members)):
            for key, amount in spanning.task.demands.items():
                self._needs[key].append(_units(max(amount, ZERO)))

    def _not_levelled(self) -> set[str]:
        workers = [each for each in self._resources.values() if not each.is_material]
        if any(each.is_levelled for each in workers):
            return {each.id for each in workers if not each.is_levelled}
        # Programs that know no levelling mark every resource so, which says nothing about any one of them.
        if workers:
            self._report.assumed("The file levels no resource at all, so their limits may be ones that nobody meant")
        return set()

    def cost_of(self, task: FileTask) -> Decimal:
        if task.cost < 0:
            self._report.left_out("Costs below zero", task.label)
        return rounded(max(task.cost, ZERO), MONEY_DECIMALS, self._report, "Costs", task.label)

    def demands_of(self, task: FileTask) -> dict[str, Decimal]:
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

    def renewables(self, calendar: Calendar) -> list[dict[str, Any]]:
        return [
            self._row(resource, days_off=resource.days_off, **self._capacities(resource, calendar))
            for resource in self._resources.values()
            if not resource.is_material
        ]

    def _capacities(self, resource: FileResource, calendar: Calendar) -> dict[str, Any]:
        """A limit that has to be raised becomes a whole number, as nobody hires part of an excavator."""
        if "visits" in resource.terms:
            return {}
        later = [(day, _units(limit)) for day, limit in resource.later_limits]
        first, changes = real_changes(_units(resource.limit), later, calendar)
        needs, steps = self._needs[resource.id], [first, *(limit for _, limit in changes)]
        is_unlimited = resource.id in self._unlimited
        need = sum(needs) if is_unlimited else max(needs, default=ZERO)
        if need > (kept := min(steps) if is_unlimited else max(steps)) and "shared" not in resource.terms:
            self._raised[resource.id] = kept
            keeps_gaps = any(steps) and not is_unlimited
            first, *others = (
                step if keeps_gaps and not step else max(step, Decimal(math.ceil(need))) for step in steps
            )
            first, changes = real_changes(
                first, [(day, step) for (day, _), step in zip(changes, others, strict=True)], calendar
            )
        if changes[limits.MAX_CAPACITY_CHANGES :]:
            self._report.left_out(f"Changes of a limit after its first {limits.MAX_CAPACITY_CHANGES:,}", resource.label)
        rows = [{"from": day, "capacity": limit} for day, limit in changes[: limits.MAX_CAPACITY_CHANGES]]
        return {"capacity": first, "capacity_changes": rows}

    def materials(self) -> list[dict[str, Any]]:
        return [
            self._row(each, unit=each.unit, unit_cost=rounded(each.price, MONEY_DECIMALS, self._report, "Prices", key))
            for key, each in self._resources.items()
            if each.is_material
        ]

    @property
    def raised(self) -> dict[str, Decimal]:
        """The file's limit of each resource that it levels, and of which one activity needs more."""
        return {key: limit for key, limit in self._raised.items() if key not in self._unlimited}

    def with_room_for_pins(self, project: Project) -> Project:
        """A limit that one assignment exceeds was never kept up, so it gives way to the file's fixed dates too."""
        pinned: defaultdict[str, list[tuple[int, int, Decimal]]] = defaultdict(list)
        for activity in project.in_force.activities:
            if activity.pinned_start is not None:
                start = max(0, project.pinned_period(activity.pinned_start, mode_of(activity)))
                for key, units in needs_of(project, activity).items():
                    pinned[key].append((start, project.finish_of(mode_of(activity), start), units))
        renewables = []
        for resource in project.renewables:
            if (limit := self._raised.get(resource.id)) is not None and resource.has_limit:
                peak = max((units for _, units in steps_of(pinned[resource.id])), default=ZERO)
                if peak > resource.peak_capacity:
                    resource = resource.replace(capacity=math.ceil(peak), capacity_changes=())
                text = _NOT_LEVELLED if resource.id in self._unlimited else _RAISED
                change = f"{resource.label} ({number(limit)} to {number(resource.peak_capacity)})"
                self._report.assumed(text, change, is_weighty=text == _RAISED)
            renewables.append(resource)
        return project if tuple(renewables) == project.renewables else project.replace(renewables=renewables)

    def _name(self, resource: FileResource) -> str:
        if not resource.name or self._times_named[resource.name] == 1:
            return resource.label
        return resource.id if resource.name in resource.id else f"{resource.name} ({resource.id})"

    def _row(self, resource: FileResource, **values: Any) -> dict[str, Any]:
        name = self._name(resource)
        if resource.name and name != resource.name:
            self._report.assumed("Resources that share a name were kept apart", name)
        if resource.price and not resource.is_material:
            self._report.assumed("Hourly rates went into the activities' own costs, and are not rent", name)
        return {"id": resource.id, "name": name} | values | resource.terms
