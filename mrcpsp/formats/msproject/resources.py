"""Reads resources, with their availability and their rates."""

from collections import defaultdict
from collections.abc import Mapping
from datetime import date, datetime, timedelta

from mrcpsp.formats.import_report import ImportReport
from mrcpsp.formats.msproject.calendars import MspCalendars
from mrcpsp.formats.msproject.codes import CENTS, RESOURCE_TERMS
from mrcpsp.formats.msproject.document import MspDocument
from mrcpsp.formats.planning.rates import FileRate, RateTable
from mrcpsp.formats.planning.records import UniqueNames, by_field
from mrcpsp.formats.planning.source import FileResource, FileTask
from mrcpsp.formats.planning.xml_tree import Node
from mrcpsp.model import limits
from mrcpsp.model.values import ZERO

RATE_TABLES = "ABCDE"
_KINDS = {"0": "material", "1": "work", "2": "cost"} | {word: word for word in ("material", "work", "cost")}
_TERMS = {
    "id",
    "name",
    "release",
    "due",
    "penalty",
    "rent",
    "charged",
    "penalty_days",
    "signed",
    "budget",
    "unit",
    "weather",
    "visits",
    "shared",
    "supplier",
}
# An open end of a period is written as the first or last day that MS Project can hold, or one beyond.
_OPEN_BEFORE, _OPEN_AFTER = date(1984, 1, 2), date(2049, 12, 29)


class MspResources:
    """Everything is keyed by UID. `by_uid` has the work and material resources, and `nodes` the others too."""

    def __init__(
        self,
        document: MspDocument,
        tasks: Mapping[str, FileTask],
        calendars: MspCalendars,
        start: datetime | None,
        report: ImportReport,
    ) -> None:
        self.nodes = by_field([node for node in document.rows("Resource") if not _is_placeholder(node)], "UID")
        self.by_uid: dict[str, FileResource] = {}
        self.rates: dict[str, list[RateTable]] = {}
        used = {node.text("ResourceUID") for node in document.rows("Assignment") if node.text("TaskUID") in tasks}
        ids = UniqueNames()
        for key, node in self.nodes.items():
            if node.flag("IsBudget"):
                report.left_out("Budget resources", node.text("Name"))
            elif key not in used and len(self.nodes) > limits.MAX_RESOURCES:
                report.left_out("Resources that this project does not use", node.text("Name"))
            elif _kind(node) != "cost":
                self.by_uid[key], self.rates[key] = _resource(document, node, ids, report), _rate_tables(node)
                self.by_uid[key].key = key
                self.by_uid[key].price = self.rates[key][0].at(start).price
                if key in used and not self.by_uid[key].is_material:
                    self.by_uid[key].work_time = calendars.own(node)


def _is_placeholder(node: Node) -> bool:
    """Most files have one, which stands for "no resource"."""
    return node.whole("UID") < 0 or (node.whole("UID", 1) == 0 and node.text("Name") in ("", "Unassigned"))


def _kind(node: Node) -> str:
    return "cost" if node.flag("IsCostResource") else node.choice("Type", _KINDS, "work")


def _resource(document: MspDocument, node: Node, ids: UniqueNames, report: ImportReport) -> FileResource:
    terms = document.terms(node, RESOURCE_TERMS, _TERMS)
    name = node.text("Name") or f"Resource {node.text('UID')}"
    if terms.get("id") == name:  # an export shows the id of a resource that has no name
        terms.setdefault("name", "")
    is_exported = "id" in terms
    key = ids.claim(str(terms.pop("id", name)))
    resource = FileResource(key, name, _kind(node) == "material", unit=node.text("MaterialLabel"))
    if not resource.is_material:
        resource.is_levelled = node.flag("CanLevel", True) or "shared" in terms
        if "visits" in terms:
            report.assumed(
                "Rentals that come more than once have their visits as exported, not their availability", name
            )
        else:
            _add_availability(resource, node, is_exported, report)
    resource.terms |= terms
    return resource


def _rate_tables(node: Node) -> list[RateTable]:
    """The resource's own fields repeat the current row of table A, which a file need not list."""
    rows: defaultdict[int, list[tuple[datetime | None, FileRate]]] = defaultdict(list)
    for row in node.all("Rates/Rate"):
        if (table := row.whole("RateTable", -1, range(len(RATE_TABLES)))) >= 0:
            rows[table].append((row.moment("RatesFrom", is_open_ended=True), _rate(row)))
        else:
            row.skip("RateTable")
    rows[0] = rows[0] or [(None, _rate(node))]
    return [RateTable(rows[table]) for table in range(len(RATE_TABLES))]


def _rate(node: Node) -> FileRate:
    price, overtime, per_use = (node.size(field) or ZERO for field in ("StandardRate", "OvertimeRate", "CostPerUse"))
    return FileRate(price, overtime, per_use / CENTS)


def _add_availability(resource: FileResource, node: Node, is_exported: bool, report: ImportReport) -> None:
    """An export has its release among its terms, so a first period with no units is not taken for one."""
    rows = node.all("AvailabilityPeriods/AvailabilityPeriod")
    periods = [(*_days(row), units) for row in rows if (units := row.size("AvailableUnits")) is not None]
    periods.sort(key=lambda period: period[0])
    if not any(units for _, _, units in periods):
        if (limit := node.size("MaxUnits")) is None:
            report.assumed("Resources with no limit in the file have one unit", resource.name)
        periods = [(*_days(node), resource.limit if limit is None else limit)]
    while len(periods) > 1 and not (periods[0][2] or is_exported):
        del periods[0]
    first, last, resource.limit = periods[0]
    for since, until, units in periods[1:]:
        if (since - last).days > 1:
            resource.later_limits.append((last + timedelta(days=1), ZERO))
        resource.later_limits.append((max(since, _OPEN_BEFORE), units))
        last = max(last, until)
    resource.terms |= {term: day for term, day in (("release", first), ("due", last)) if date.min < day < date.max}
    if resource.terms:
        report.assumed("Dates of availability became a release and a due date, with no penalty yet", resource.name)


def _days(node: Node) -> tuple[date, date]:
    """The first and last day of a period, with the ends of time for an open end."""
    since, until = (node.moment(field, is_open_ended=True) for field in ("AvailableFrom", "AvailableTo"))
    return (
        since.date() if since and _OPEN_BEFORE < since.date() < _OPEN_AFTER else date.min,
        until.date() if until and _OPEN_BEFORE < until.date() < _OPEN_AFTER else date.max,
    )
