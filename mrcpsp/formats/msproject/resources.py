"""Reads resources and their assignments."""

from collections.abc import Mapping
from datetime import date
from decimal import Decimal

from mrcpsp.formats.import_report import ImportReport
from mrcpsp.formats.msproject.calendars import Calendars
from mrcpsp.formats.msproject.codes import CENTS, RESOURCE_TERMS
from mrcpsp.formats.msproject.document import Document, Node
from mrcpsp.formats.planning.records import UniqueNames, by_field
from mrcpsp.formats.planning.source import Resource, Task
from mrcpsp.model import limits

_KINDS = {"0": "material", "1": "work", "2": "cost"}
_TERMS = {"id", "name", "release", "due", "penalty", "rent", "charged", "budget"}
# An open end of a period is written as the first or last day that MS Project can hold, or one beyond.
_OPEN_BEFORE, _OPEN_AFTER = date(1984, 1, 2), date(2049, 12, 29)


def read_resources(
    document: Document, tasks: Mapping[str, Task], calendars: Calendars, report: ImportReport
) -> list[Resource]:
    """The work and material resources. It also adds their assignments and costs to `tasks`, which is keyed by UID."""
    nodes = by_field([node for node in document.rows("Resource") if not _is_placeholder(node)], "UID")
    assignments = [node for node in document.rows("Assignment") if node.text("TaskUID") in tasks]
    used = {node.text("ResourceUID") for node in assignments}
    ids, resources = UniqueNames(), {}
    for key, node in nodes.items():
        if node.flag("IsBudget"):
            report.left_out("Budget resources", node.text("Name"))
        elif key not in used and len(nodes) > limits.MAX_RESOURCES:
            report.left_out("Resources that this project does not use", node.text("Name"))
        elif _kind(node) != "cost":
            resources[key] = _resource(document, node, ids, report)
    workers = [key for key, resource in resources.items() if key in used and not resource.is_material]
    own_hours = {key: resources[key].name for key in workers if calendars.of(nodes[key]) != calendars.default}
    text = "Resources' own calendars; their activities last as long as between their dates in the file"
    report.left_out(text, *own_hours.values(), count=len(own_hours))
    for node in assignments:
        key, task = node.text("ResourceUID"), tasks[node.text("TaskUID")]
        task.follows_resources |= key in own_hours
        if key in resources:
            _assign(document, node, task, resources[key], nodes[key].amount("CostPerUse") / CENTS, report)
        elif key in nodes:
            task.cost += node.amount("Cost") / CENTS
            report.read("Cost resources, added to their activities' own costs", nodes[key].text("Name"))
        elif node.whole("ResourceUID") > 0:  # a task with no resource has an assignment to -65535
            report.left_out("Assignments to a resource that is not in the file", task.label)
    return list(resources.values())


def _is_placeholder(node: Node) -> bool:
    """Most files have one, which stands for "no resource"."""
    return node.whole("UID") < 0 or (node.whole("UID") == 0 and node.text("Name") in ("", "Unassigned"))


def _kind(node: Node) -> str:
    return "cost" if node.flag("IsCostResource") else node.choice("Type", _KINDS, "work")


def _resource(document: Document, node: Node, ids: UniqueNames, report: ImportReport) -> Resource:
    terms = document.terms(node, RESOURCE_TERMS, _TERMS)
    name = node.text("Name") or f"Resource {node.text('UID')}"
    key = ids.claim(str(terms.pop("id", name)))
    resource = Resource(
        key, name, _kind(node) == "material", node.amount("StandardRate"), unit=node.text("MaterialLabel")
    )
    if not resource.is_material:
        _add_availability(resource, node, report)
    if len(node.all("Rates/Rate")) > len({rate.text("RateTable") for rate in node.all("Rates/Rate")}):
        report.left_out("Later changes of a resource's rate", name)
    resource.terms |= terms
    return resource


def _add_availability(resource: Resource, node: Node, report: ImportReport) -> None:
    periods = [each for each in node.all("AvailabilityPeriods/AvailabilityPeriod") if each.amount("AvailableUnits")]
    units = [each.amount("AvailableUnits") for each in periods]
    limit = max(units, default=node.number("MaxUnits"))
    if limit is None:
        report.assumed("Resources with no limit in the file have one unit", resource.name)
    else:
        resource.limit = limit
    if len(periods) > 1:
        report.assumed("Resources whose availability changes have their highest limit throughout", resource.name)
    for term, field, outermost in (("release", "AvailableFrom", min), ("due", "AvailableTo", max)):
        moments = [each.moment(field) for each in periods or [node]]
        days = [moment.date() for moment in moments if moment and _OPEN_BEFORE < moment.date() < _OPEN_AFTER]
        if len(days) == len(moments):
            resource.terms[term] = outermost(days)
    if resource.terms:
        report.assumed("Dates of availability became a release and a due date, with no penalty yet", resource.name)


def _assign(
    document: Document, node: Node, task: Task, resource: Resource, cost_per_use: Decimal, report: ImportReport
) -> None:
    units, work = node.number("Units"), node.minutes("Work", document.day_minutes)
    if units is None:
        units = work / task.minutes if work and task.minutes >= 1 else Decimal(1)
    if resource.is_material:
        # Units can be a rate, such as tonnes a day. Work then holds the total, written as hours.
        task.assign(resource.id, work / 60 if work and abs(work / 60 - units) > Decimal("0.001") else units)
        task.cost += cost_per_use
        return
    task.assign(resource.id, units)
    work = units * task.minutes if work is None else work
    # The stored cost also covers overtime and the other rate tables.
    task.cost += node.amount("Cost") / CENTS or work / 60 * resource.price + units * cost_per_use
    if node.amount("Delay") or work < units * task.minutes * Decimal("0.99"):
        name = f"{resource.name} on {task.label}"
        report.assumed("Resources assigned for part of an activity are held for all of it", name)
