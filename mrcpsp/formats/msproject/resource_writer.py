"""Writes resources, and what each task uses of them."""

import re
from collections.abc import Mapping
from datetime import datetime, time, timedelta
from decimal import Decimal
from itertools import count
from xml.etree.ElementTree import Element

from mrcpsp.formats.msproject import codes
from mrcpsp.formats.msproject.elements import add, add_custom, duration, fill
from mrcpsp.formats.msproject.long_texts import cut
from mrcpsp.formats.outgoing import Layout, ToolTask
from mrcpsp.formats.planning.work_time import MINUTES_IN_A_DAY
from mrcpsp.model import Moment, Renewable
from mrcpsp.model.capacity import units_at
from mrcpsp.model.values import ZERO
from mrcpsp.notation.quotes import format_rent

_NOT_IN_A_RESOURCE_NAME = re.compile(r"[\[\],;]")  # MS Project lists assignments with these
_TIME_UNIT = re.compile(r"e?(?:[mhdwy%]|(?:min|minute|hr|hour|dy|day|wk|week|mo|mon|month|yr|year)s?)", re.IGNORECASE)
_LABEL_LENGTH = 32
_NO_RESOURCE = -65535
_IN_OTHER_FIELDS = ("name", "capacity", "capacity_changes", "unit", "unit_cost", "days_off", "hire")


def minutes_in(layout: Layout, periods: int, is_elapsed: bool) -> int:
    if is_elapsed:
        return periods * MINUTES_IN_A_DAY // layout.project.periods_per_day
    return periods * layout.hours.period_minutes


def add_resources(parent: Element, layout: Layout, calendar_uids: Mapping[str, int]) -> None:
    project = layout.project
    for uid, resource in enumerate((*project.renewables, *project.nonrenewables), start=1):
        name = _NOT_IN_A_RESOURCE_NAME.sub(" ", resource.label)
        element = add(parent, "Resource", UID=uid, ID=uid, Name=name)
        terms = {key: value for key, value in resource.to_dict().items() if key not in _IN_OTHER_FIELDS}
        if isinstance(resource, Renewable):
            steps = layout.units_of(resource) or [(0, ZERO)]
            now = units_at(steps, max(project.status_period, steps[0][0]))
            fill(element, Type=1, IsNull=False, MaxUnits=now, CanLevel=not resource.shared)
            fill(element, CalendarUID=calendar_uids.get(resource.id))
        else:
            material = project.nonrenewable_by_id[resource.id]
            if (label := _material_label(material.unit)) != material.unit:
                terms["unit"] = material.unit
            fill(element, Type=0, IsNull=False, MaterialLabel=label or None)
            fill(element, StandardRate=material.unit_cost, StandardRateFormat=8)
        if name != resource.label or resource.name == resource.id:
            terms["name"] = resource.name
        add_custom(element, codes.RESOURCE_TERMS, terms)
        if isinstance(resource, Renewable):
            add_custom(element, codes.HIRE, format_rent(resource, project.calendar) if resource.hire else "")
            _add_availability(element, layout, resource)


def _material_label(unit: str) -> str:
    """MS Project refuses one that it could take for a unit of time, as it could the m of metres."""
    label = _NOT_IN_A_RESOURCE_NAME.sub(" ", unit).strip()
    return f"{label}." if _TIME_UNIT.fullmatch(label) else cut(label, _LABEL_LENGTH)


def _add_availability(element: Element, layout: Layout, resource: Renewable) -> None:
    if not (resource.capacity_changes or resource.visits):
        return
    project, first = layout.project, datetime.combine(codes.FIRST_DAY, time())
    in_order = sorted(resource.capacity_changes, key=lambda change: project.start_rank(change.from_))
    changes = layout.units_of(resource) if resource.visits else [(row.from_, row.capacity) for row in in_order]
    steps = {first: ZERO if resource.visits else resource.capacity}
    for when, units in changes:
        since, is_within_a_day = layout.hours.start(when), isinstance(project.start_time(when), Moment)
        steps[max(first, since if is_within_a_day else datetime.combine(since, time()))] = units
    ends = [since - timedelta(minutes=1) for since in list(steps)[1:]]
    ends.append(datetime.combine(max(codes.LAST_DAY, max(steps).date()), time(23, 59)))
    periods = add(element, "AvailabilityPeriods")
    for (since, units), until in zip(steps.items(), ends, strict=True):
        add(periods, "AvailabilityPeriod", AvailableFrom=since, AvailableTo=until, AvailableUnits=units)


def add_assignments(parent: Element, layout: Layout, task_uids: Mapping[str, int]) -> None:
    project, uids = layout.project, count(1)
    resource_uids = {each.id: uid for uid, each in enumerate((*project.renewables, *project.nonrenewables), start=1)}
    for task in (layout.tasks[activity.id] for activity in project.activities):
        minutes = minutes_in(layout, task.status.periods, task.is_elapsed)
        uid, demands = task_uids[task.activity.id], task.activity.modes[0].demands
        if task.status.percent is not None and not demands:  # without one, MS Project loses the task's progress
            element = add(parent, "Assignment", UID=next(uids), TaskUID=uid, ResourceUID=_NO_RESOURCE)
            _fill_assignment(element, task, Decimal(1), Decimal(minutes))
        for key, units in demands.items():
            element = add(parent, "Assignment", UID=next(uids), TaskUID=uid, ResourceUID=resource_uids[key])
            _fill_assignment(element, task, units, units * (60 if key in project.nonrenewable_by_id else minutes))


def _fill_assignment(element: Element, task: ToolTask, units: Decimal, work: Decimal) -> None:
    status = task.status
    fill(element, PercentWorkComplete=status.percent, ActualFinish=status.actual_finish)
    fill(element, ActualStart=status.actual_start, ActualWork=duration(work * status.share_done))
    fill(element, Finish=task.finish, HasFixedRateUnits=True, RegularWork=duration(work))
    fill(element, RemainingWork=duration(work * (1 - status.share_done)), Start=task.start)
    fill(element, Stop=status.stop, Resume=status.resume, Units=units, Work=duration(work))
