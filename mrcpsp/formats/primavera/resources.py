"""Reads resources (RSRC), and their limits and prices (RSRCRATE)."""

from collections.abc import Mapping
from datetime import datetime

from mrcpsp.formats.import_report import ImportReport
from mrcpsp.formats.planning.records import UniqueNames, by_field
from mrcpsp.formats.planning.source import Resource, Task
from mrcpsp.formats.primavera.tables import Row, Tables, grouped
from mrcpsp.model.values import ZERO


def read_resources(
    tables: Tables, tasks: Mapping[str, Task], start: datetime | None, report: ImportReport
) -> dict[str, Resource]:
    """The resources that `tasks` use, by their key in the file."""
    used = {row.text("rsrc_id") for row in tables["TASKRSRC"] if row.text("task_id") in tasks}
    rates = grouped(tables["RSRCRATE"], "rsrc_id")
    units = {row.text("unit_id"): row.text("unit_abbrev") or row.text("unit_name") for row in tables["UMEASURE"]}
    ids, resources = UniqueNames(), {}
    for key, row in by_field(tables["RSRC"], "rsrc_id").items():
        name = row.text("rsrc_name")
        if key not in used:
            report.left_out("Resources that this project does not use", name or key)
            continue
        is_material = row.text("rsrc_type").lower() == "rt_mat"
        resource = Resource(ids.claim(row.text("rsrc_short_name") or name or key), name, is_material, ZERO)
        resource.unit = units.get(row.text("unit_id"), "")
        _add_rate(resource, rates[key], start or datetime.max, report)
        resources[key] = resource
    return resources


def _add_rate(resource: Resource, rates: list[Row], start: datetime, report: ImportReport) -> None:
    """Takes the limit and price in force at the start, or the first under which the resource is available."""
    name = resource.name or resource.id
    dated = sorted(((row.moment("start_date") or datetime.min, row) for row in rates), key=lambda pair: pair[0])
    dated = dated[max(0, sum(moment <= start for moment, _ in dated) - 1) :]
    available = [pair for pair in dated if resource.is_material or pair[1].number("max_qty_per_hr") != 0]
    limit = None
    if dated:
        moment, rate = (available or dated)[0]
        resource.price, limit = rate.amount("cost_per_qty"), rate.number("max_qty_per_hr")
        if rate is not dated[0][1]:
            resource.terms["release"] = moment.date()
        if rate is not dated[-1][1]:
            report.left_out("Later changes of a resource's limit or price", name)
    if limit is not None:
        resource.limit = limit
    elif not resource.is_material:
        report.assumed("Resources with no limit in the file have one unit", name)
