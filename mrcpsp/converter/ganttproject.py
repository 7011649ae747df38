"""Adds what MPXJ's reader leaves out of a GanttProject file."""

from collections.abc import Iterator
from typing import Any
from xml.etree.ElementTree import Element

from defusedxml.ElementTree import fromstring

from mrcpsp.converter.java import hours, org, whole

_LINK_TYPES = {"1": "START_START", "2": "FINISH_START", "3": "FINISH_FINISH", "4": "START_FINISH"}


def complete(project: Any, data: bytes) -> None:
    root, properties = fromstring(data, forbid_dtd=True), project.getProjectProperties()
    properties.setProjectTitle(root.get("name") or None)
    properties.setName(None)
    properties.setCurrencySymbol("")  # the file names none
    properties.setCurrencyCode("XXX")
    _add_inner_links(project, root)
    for task in project.getTasks():
        if task.hasChildTasks() or not task.getStart():
            continue
        if all(wait > 0 for wait in _waits(task)):  # GanttProject leaves it where it was dragged
            task.setConstraintType(org("ConstraintType").START_NO_EARLIER_THAN)
            task.setConstraintDate(task.getStart())
        length = task.getDuration().convertUnits(org("TimeUnit").HOURS, properties).getDuration()
        for assignment in task.getResourceAssignments():
            assignment.setWork(hours(length * assignment.getUnits() / 100))
            assignment.setRemainingWork(None)


def _add_inner_links(project: Any, root: Element) -> None:
    """MPXJ 16.10 reads only the links that leave a task at the top level. It numbers tasks from 1, not from 0."""
    for element in root.iterfind("tasks/task//task"):
        for depend in element.iterfind("depend"):
            before, after = (
                project.getTaskByUniqueID(whole(int(each.get("id", "")) + 1)) for each in (element, depend)
            )
            if before and after:
                kind = org("RelationType").valueOf(_LINK_TYPES.get(depend.get("type", ""), "FINISH_START"))
                lag = org("Duration").getInstance(int(depend.get("difference") or 0), org("TimeUnit").DAYS)
                after.addPredecessor(org("Relation").Builder().predecessorTask(before).type(kind).lag(lag))


def _waits(task: Any) -> Iterator[float]:
    """The working days to spare on each link into a task, or into a summary above it."""
    calendar, days, holder = task.getEffectiveCalendar(), org("TimeUnit").DAYS, task
    while holder:
        for link in holder.getPredecessors():
            before, (leaves, reaches) = link.getPredecessorTask(), link.getType().name().split("_")
            first = before.getFinish() if leaves == "FINISH" else before.getStart()
            last = task.getFinish() if reaches == "FINISH" else task.getStart()
            gap = abs(calendar.getWork(first, last, days).getDuration()) * (-1 if last.isBefore(first) else 1)
            yield gap - link.getLag().getDuration()
        holder = holder.getParentTask()
