"""Adds the WBS, the activities, their assignments and their links to MPXJ's model of a P6 project."""

from collections.abc import Iterator, Mapping
from typing import Any

from mrcpsp.converter.java import hours, moment, number, org

Described = dict[str, Any]


def add_all(project: Any, plan: Described, calendars: Mapping[str, Any], resources: Mapping[str, Any]) -> None:
    top = project.addTask()
    top.setName(plan["name"])
    top.setWBS(plan["id"])
    top.setSummary(True)
    rows = list(_add_rows(top, plan["rows"]))
    tasks = {row["id"]: task for row, task in rows}
    prices = {each["id"]: each["price"] for each in plan["resources"]}
    for row, task in rows:
        task.setActivityID(plan["activity_codes"][row["id"]])
        task.setCalendar(calendars[row["calendar"]])
        _fill(task, row)
        for key, units in row["demands"].items():
            _assign(task, row, resources[key], units, prices[key])
        for key, kind, lag in row["links"]:
            link = org("Relation").Builder().predecessorTask(tasks[key]).type(org("RelationType").valueOf(kind))
            task.addPredecessor(link.lag(hours(lag)))


def _add_rows(parent: Any, rows: list[Described]) -> Iterator[tuple[Described, Any]]:
    for position, row in enumerate(rows, start=1):
        task = parent.addTask()
        task.setName(row["name"])
        if "rows" in row:
            task.setWBS(f"{parent.getWBS()}.{position}")
            yield from _add_rows(task, row["rows"])
        else:
            yield row, task


def _fill(task: Any, row: Described) -> None:
    task.setActivityType(org("ActivityType").valueOf(row["type"]))
    task.setMilestone(row["type"] != "TASK_DEPENDENT")
    task.setType(org("TaskType").FIXED_DURATION)
    _set_dates(task, row)
    task.setEarlyStart(moment(row["rest_starts"] or row["start"]))
    task.setEarlyFinish(moment(row["finish"]))
    task.setPlannedDuration(hours(row["planned"]))
    task.setDuration(hours(row["done"] + row["remaining"]))
    task.setActualDuration(hours(row["done"]))
    task.setRemainingDuration(hours(row["remaining"]))
    # Under the other kinds, P6 would work the remaining duration out from the percentage.
    task.setPercentCompleteType(org("PercentCompleteType").PHYSICAL)
    task.setPhysicalPercentComplete(number(round(100 * row["share_done"], 2)))
    task.setPercentageComplete(task.getPhysicalPercentComplete())
    if row["suspended"]:
        task.setSuspendDate(moment(row["suspended"]))
        task.setResume(moment(row["rest_starts"]))
    _constrain(task, row)
    if cost := row["cost"]:
        expense = org("ExpenseItem").Builder(task).name("Own cost").accrueType(org("AccrueType").PRORATED)
        expense.plannedUnits(number(1)).pricePerUnit(number(cost)).plannedCost(number(cost))
        expense.actualCost(number(cost * row["share_done"])).remainingCost(number(cost * (1 - row["share_done"])))
        task.getExpenseItems().add(expense.atCompletionCost(number(cost)).build())


def _set_dates(item: Any, row: Described) -> None:
    """Of an activity or an assignment."""
    item.setStart(moment(row["start"]))
    item.setFinish(moment(row["finish"]))
    item.setPlannedStart(moment(row["start"]))
    item.setPlannedFinish(moment(row["finish"]))
    item.setActualStart(moment(row["actual_start"]))
    item.setActualFinish(moment(row["actual_finish"]))
    if row["rest_starts"]:
        item.setRemainingEarlyStart(moment(row["rest_starts"]))
        item.setRemainingEarlyFinish(moment(row["finish"]))


def _constrain(task: Any, row: Described) -> None:
    """P6 takes a second constraint only beside a first one that leaves room for it."""
    kinds, (name, date) = org("ConstraintType"), row["constraint"] or ("AS_SOON_AS_POSSIBLE", None)
    if row["deadline"] and not row["constraint"]:
        name, date = "FINISH_NO_LATER_THAN", row["deadline"]
    elif row["deadline"] and not name.endswith("_ON"):
        task.setSecondaryConstraintType(kinds.FINISH_NO_LATER_THAN)
        task.setSecondaryConstraintDate(moment(row["deadline"]))
    task.setConstraintType(kinds.valueOf(name))
    task.setConstraintDate(moment(date))


def _assign(task: Any, row: Described, resource: Any, units: float, price: float) -> None:
    assignment = task.addResourceAssignment(resource)
    _set_dates(assignment, row)
    if resource.getType() == org("ResourceType").MATERIAL:
        planned, done, rest = units, units * row["share_done"], units * (1 - row["share_done"])
        an_hour = units / row["planned"] if row["planned"] else units
    else:
        planned, done, rest, an_hour = units * row["planned"], units * row["done"], units * row["remaining"], units
    assignment.setUnits(number(100 * an_hour))
    assignment.setRemainingUnits(number(100 * an_hour))
    assignment.setPlannedWork(hours(planned))
    assignment.setWork(hours(done + rest))
    assignment.setActualWork(hours(done))
    assignment.setRemainingWork(hours(rest))
    assignment.setPlannedCost(number(planned * price))
    assignment.setCost(number((done + rest) * price))
    assignment.setActualCost(number(done * price))
    assignment.setRemainingCost(number(rest * price))
