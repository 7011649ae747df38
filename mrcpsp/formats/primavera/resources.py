"""Reads resources (RSRC), their limits and prices (RSRCRATE), and which of them P6 levels (RSRCLEVELLIST)."""

from collections.abc import Mapping
from datetime import datetime
from decimal import Decimal

from mrcpsp.formats.import_report import ImportReport
from mrcpsp.formats.planning.rates import FileRate, RateTable
from mrcpsp.formats.planning.records import UniqueNames, by_field
from mrcpsp.formats.planning.source import FileResource, FileTask
from mrcpsp.formats.primavera.calendars import P6Calendars
from mrcpsp.formats.primavera.tables import Row, Tables, grouped
from mrcpsp.model.values import ZERO

PRICE_FIELDS = ("cost_per_qty", "cost_per_qty2", "cost_per_qty3", "cost_per_qty4", "cost_per_qty5")
_IS_MATERIAL = {"RT_Mat": True, "RT_Labor": False, "RT_Equip": False, "RT_Nonlabor": False}


class P6Resources:
    """The resources that `tasks` use, by their key in the file. `options` is the project's row of SCHEDOPTIONS."""

    def __init__(
        self,
        tables: Tables,
        tasks: Mapping[str, FileTask],
        calendars: P6Calendars,
        options: Row,
        start: datetime | None,
        report: ImportReport,
    ) -> None:
        self.by_key: dict[str, FileResource] = {}
        self.rates: dict[str, dict[str, RateTable]] = {}  # by the field that holds the price
        used = {row.text("rsrc_id") for row in tables["TASKRSRC"] if row.text("task_id") in tasks}
        rates = grouped(tables["RSRCRATE"], "rsrc_id")
        units = {row.text("unit_id"): row.text("unit_abbrev") or row.text("unit_name") for row in tables["UMEASURE"]}
        listed = grouped(tables["RSRCLEVELLIST"], "schedoptions_id")[options.text("schedoptions_id")]
        levelled = {row.text("rsrc_id") for row in listed}
        ids = UniqueNames()
        for key, row in by_field(tables["RSRC"], "rsrc_id").items():
            name = row.text("rsrc_name")
            if key not in used:
                report.left_out("Resources that this project does not use", name or row.place)
                continue
            code = ids.claim(row.text("rsrc_short_name") or name or key)
            resource = self.by_key[key] = FileResource(code, name, row.choice("rsrc_type", _IS_MATERIAL, False))
            self.rates[key] = {field: _rate_table(rates[key], field) for field in PRICE_FIELDS}
            resource.price = self.rates[key][PRICE_FIELDS[0]].at(start).price
            resource.key = key
            resource.unit = units.get(row.text("unit_id"), "")
            if not resource.is_material:
                resource.work_time = calendars.of_resource(row)
                # Without a list, the resource's own flag holds the same choice.
                is_chosen = key in levelled if listed else row.flag("level_flag")
                resource.is_levelled = options.flag("level_all_rsrc_flag", True) or is_chosen
                _add_limit(resource, rates[key], start or datetime.min, report)


def _since(row: Row) -> datetime:
    return row.moment("start_date", is_open_ended=True) or datetime.min


def _rate_table(rows: list[Row], field: str) -> RateTable:
    return RateTable((_since(row), FileRate(row.size(field) or ZERO)) for row in rows)


def _add_limit(resource: FileResource, rows: list[Row], start: datetime, report: ImportReport) -> None:
    """From the limit in force at the start on. A resource is released when it first has one above nothing."""
    by_date: dict[datetime, Decimal] = {}
    for row in rows:
        if (limit := row.size("max_qty_per_hr")) is not None:
            by_date[_since(row)] = max(limit, by_date.get(_since(row), ZERO))
    if len({row.text("shift_period_id") for row in rows}) > 1:
        report.assumed("Resources that work in shifts have the limit of their largest shift", resource.label)
    if not by_date:
        report.assumed("Resources with no limit in the file have one unit", resource.label)
        return
    dated = sorted(by_date.items())
    dated = dated[max(0, sum(since <= start for since, _ in dated) - 1) :]
    first = next((at for at, (_, limit) in enumerate(dated) if limit), 0)
    since, resource.limit = dated[first]
    if first:
        resource.terms["release"] = since.date()
    resource.later_limits = [(since.date(), limit) for since, limit in dated[first + 1 :]]
