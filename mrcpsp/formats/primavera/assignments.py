"""Reads what activities use (TASKRSRC) and their expenses (PROJCOST)."""

from collections.abc import Mapping
from decimal import ROUND_DOWN, Decimal
from itertools import accumulate

from mrcpsp.formats.import_report import ImportReport
from mrcpsp.formats.planning.source import Resource, Task
from mrcpsp.formats.primavera.tables import Row, Tables, grouped
from mrcpsp.model import limits
from mrcpsp.model.values import ZERO

_CENT = Decimal("0.01")


def add_assignments(
    tables: Tables, tasks: Mapping[str, Task], resources: Mapping[str, Resource], report: ImportReport
) -> None:
    """Adds demands and costs to `tasks`. Both mappings are keyed as in the file."""
    own = [row for row in tables["TASKRSRC"] if row.text("task_id") in tasks]
    for key, rows in grouped(own, "rsrc_id").items():
        resource = resources.get(key)
        if resource and resource.is_material:
            _add_material(resource, [(tasks[row.text("task_id")], row) for row in rows], report)
            continue
        for task_key, task_rows in grouped(rows, "task_id").items():
            task = tasks[task_key]
            if resource:
                _add_work(resource, task, task_rows, report)
            else:
                task.cost += sum(row.amount("target_cost") for row in task_rows)
                report.left_out("Assignments to a role or to an unknown resource; their cost is kept", task.label)
    for row in tables["PROJCOST"]:
        if owner := tasks.get(row.text("task_id")):
            owner.cost += row.amount("target_cost")
            report.read("Expenses, added to their activities' own costs", row.text("cost_name") or owner.label)


def _quantity(row: Row, task: Task) -> Decimal:
    quantity = row.number("target_qty")
    return row.amount("target_qty_per_hr") * task.minutes / 60 if quantity is None else quantity


def _cost(row: Row, task: Task, resource: Resource) -> Decimal:
    stored = row.number("target_cost")
    return _quantity(row, task) * resource.price if stored is None else stored


def _add_material(material: Resource, rows: list[tuple[Task, Row]], report: ImportReport) -> None:
    """P6 lets each assignment have a price of its own. Here a material has one, so the total is kept another way."""
    uses = [(task, _quantity(row, task), _cost(row, task, material)) for task, row in rows]
    has_own_prices = any(abs(cost - quantity * material.price) > _CENT for _, quantity, cost in uses)
    if has_own_prices:
        lowest = min((cost / quantity for _, quantity, cost in uses if quantity >= _CENT), default=ZERO)
        material.price = min(max(lowest, ZERO), Decimal(limits.MAX_AMOUNT)).quantize(_CENT, ROUND_DOWN)
        text = "Materials priced by assignment have their lowest price, and the rest is in the activities' own costs"
        report.assumed(text, material.name or material.id)
    for task, quantity, cost in uses:
        task.assign(material.id, quantity)
        if has_own_prices:
            task.cost += cost - quantity * material.price


def _add_work(resource: Resource, task: Task, rows: list[Row], report: ImportReport) -> None:
    """A resource can be assigned several times, for different stretches. The demand is the most in use at once."""
    changes, is_partial = [], False
    for row in rows:
        task.cost += _cost(row, task, resource)
        if units := _units(row, task):
            start = row.amount("target_lag_drtn_hr_cnt")
            hours = round(float(_quantity(row, task) / units), 2) or 1.0
            changes += [(float(start), units), (float(start) + hours, -units)]
            is_partial |= start > 0 or hours * 60 < float(task.minutes) - 1
    task.assign(resource.id, max(accumulate(change for _, change in sorted(changes)), default=ZERO))
    if is_partial:
        name = f"{resource.name or resource.id} on {task.label}"
        report.assumed("Resources assigned for part of an activity are held for all of it", name)


def _units(row: Row, task: Task) -> Decimal:
    if units := row.amount("target_qty_per_hr") or row.amount("remain_qty_per_hr"):
        return units
    return row.amount("target_qty") * 60 / task.minutes if task.minutes >= 1 else ZERO
