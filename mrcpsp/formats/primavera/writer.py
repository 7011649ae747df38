"""Describes a plan in P6's terms, for the converter to write as XER or P6 XML."""

import json
from collections.abc import Iterable, Iterator
from datetime import datetime
from decimal import Decimal
from typing import Any, Literal

from mrcpsp.converter import process
from mrcpsp.formats.msproject.elements import currency_code
from mrcpsp.formats.outgoing import Layout, ToolTask, plan_layout, project_layout
from mrcpsp.formats.outgoing.groups import Group, outline_of
from mrcpsp.formats.outgoing.hours import HALF_HOUR, OfficeHours
from mrcpsp.formats.planning.records import UniqueNames
from mrcpsp.model import Nonrenewable, Project, ProjectError, Renewable, Result
from mrcpsp.model.faults import quoted
from mrcpsp.model.links import slack
from mrcpsp.wording import listed, number

Kind = Literal["write-xer", "write-p6-xml"]
_LINK_TYPES = {"FS": "FINISH_START", "SS": "START_START", "FF": "FINISH_FINISH", "SF": "START_FINISH"}
_CONSTRAINTS = {"on": "START_ON", "not before": "START_NO_EARLIER_THAN", "late": "AS_LATE_AS_POSSIBLE"}
_PROJECT_ID_LENGTH, _ID_LENGTH, _ACTIVITY_NAME_LENGTH, _NAME_LENGTH = 20, 40, 120, 100
_WAY_ROUND = "write MS Project XML, which P6 imports too"


def schedule_xer(result: Result) -> bytes:
    return _written("write-xer", plan_layout(result, "P6"))


def schedule_p6_xml(result: Result) -> bytes:
    return _written("write-p6-xml", plan_layout(result, "P6"))


def project_xer(project: Project) -> bytes:
    return _written("write-xer", project_layout(project, "P6"))


def project_p6_xml(project: Project) -> bytes:
    return _written("write-p6-xml", project_layout(project, "P6"))


def check_installed() -> None:
    if needed := process.missing():
        raise _refusal(f"install {needed}, or {_WAY_ROUND}")


def changes_for_p6(project: Project) -> list[str]:
    """What a planner should be told was cut, rounded or left out."""
    others = [project.name, *(row.label for row in (*project.renewables, *project.nonrenewables))]
    others += [
        *(row.id for row in project.calendars),
        *(row.name for _, row in outline_of(project).walk() if isinstance(row, Group)),
    ]
    limited = (
        ("Activity names", _ACTIVITY_NAME_LENGTH, [row.label for row in project.activities]),
        ("Activity ids", _ID_LENGTH, list(project.activity_by_id)),
        ("Names of groups, resources, calendars or the project", _NAME_LENGTH, others),
    )
    changes = [
        f"{kind} were cut to the {length} characters that P6 holds: {listed([quoted(text) for text in cut])}."
        for kind, length, texts in limited
        if (cut := [text for text in texts if _fitted(text, length) != _one_line(text)])
    ]
    if visiting := [row.label for row in project.renewables if row.visits]:
        changes.append(f"P6 has no visits, so it gets only the units on site by date: {listed(visiting)}.")
    if shared := [row.label for row in project.renewables if row.shared]:
        changes.append(f"P6 cannot share a resource, so leave these out when you level: {listed(shared)}.")
    if project.calendar:
        own, written = project.calendar.hours_per_day, Decimal(OfficeHours(project, HALF_HOUR).day_minutes) / 60
        if abs(written - own) * 60 >= 1:
            hours = f"a day of {number(own)} hours is written as {number(written)}"
            changes.append(f"P6 works in half hours, so {hours}. Every activity keeps its days.")
    return changes


def _refusal(cause: str) -> ProjectError:
    return ProjectError.at("XER and P6 XML", f"cannot be written; {cause}")


def _written(kind: Kind, layout: Layout) -> bytes:
    try:
        return process.convert(kind, description(layout))
    except process.NotInstalledError as needed:
        raise _refusal(f"install {needed}, or {_WAY_ROUND}") from None
    except process.TooLargeError as cap:
        raise _refusal(f"this plan needs more than the limit of {cap}, so {_WAY_ROUND}") from None
    except (process.ConversionError, OSError) as error:
        raise _refusal(f"the converter failed ({error}), so {_WAY_ROUND}") from None


def description(layout: Layout) -> bytes:
    """JSON for `converter/p6_project.py`. Its capitals are MPXJ's names, and its lengths of time are hours."""
    project, hours = layout.project, layout.hours
    name = _fitted(project.name) or "Project"
    calendars = _codes((each.name for each in layout.calendars.all), _NAME_LENGTH)
    described = {
        "id": _fitted(name, _PROJECT_ID_LENGTH),
        "name": name,
        "currency": {"symbol": _one_line(project.currency), "code": currency_code(project.currency)},
        "start": layout.start,
        "finish": layout.finish,
        "data_date": hours.start(project.status_period),
        "deadline": None if project.deadline is None else hours.finish(project.deadline),
        "progress": "PROGRESS_OVERRIDE" if _is_out_of_sequence(layout) else "RETAINED_LOGIC",
        "day_minutes": hours.day_minutes,
        "calendars": [
            {
                "id": each.name,
                "name": calendars[each.name],
                "week": each.week,
                "exceptions": list(each.exceptions.items()),
            }
            for each in layout.calendars.all
        ],
        "resources": [_renewable(layout, row) for row in project.renewables]
        + [_material(layout, row) for row in project.nonrenewables],
        "rows": list(_rows(layout, layout.outline)),
        "activity_codes": _codes(project.activity_by_id, _ID_LENGTH),
        "resource_codes": _codes([*project.renewable_by_id, *project.nonrenewable_by_id], _NAME_LENGTH),
    }
    return json.dumps(
        described, default=lambda value: float(value) if isinstance(value, Decimal) else value.isoformat()
    ).encode()


def _one_line(text: str) -> str:
    """In XER a tab ends a value, and a line end a row."""
    return " ".join(text.split())


def _fitted(text: str, length: int = _NAME_LENGTH) -> str:
    """P6 counts a character above U+FFFF as two."""
    return _one_line(text).encode("utf-16-le")[: 2 * length].decode("utf-16-le", errors="ignore").strip()


def _codes(ids: Iterable[str], length: int) -> dict[str, str]:
    """Those that fit stay as they are. The others leave room for a number that keeps them apart."""
    names, fits = UniqueNames(), {key: key == _fitted(key, length) for key in ids}
    in_order = sorted(fits, key=lambda key: not fits[key])
    return {key: names.claim(key if fits[key] else _fitted(key, length - len(" (10000)"))) for key in in_order}


def _is_out_of_sequence(layout: Layout) -> bool:
    """Work under way carries on here whatever its links, which in P6 takes Progress Override."""
    project, slots = layout.project, layout.slots
    return any(
        slack(project, link, slots[link.id], slots[row.id]) < 0 or not project.activity_by_id[link.id].progress
        for row in project.activities
        if row.is_fixed
        for link in row.predecessors
    )


def _renewable(layout: Layout, row: Renewable) -> dict[str, Any]:
    steps = layout.units_of(row)
    limits = {layout.start: Decimal(0)} | {layout.hours.start(max(period, 0)): units for period, units in steps}
    is_rented = row.has_price or row.penalty
    kind = {"type": "NON_LABOR" if is_rented else "WORK", "price": 0, "unit": ""}
    return {
        "id": row.id,
        "name": _fitted(row.label),
        "limits": sorted(limits.items()),
        "days_off": row.days_off,
    } | kind


def _material(layout: Layout, row: Nonrenewable) -> dict[str, Any]:
    kind = {"type": "MATERIAL", "price": row.unit_cost, "unit": _fitted(row.unit)}
    return {"id": row.id, "name": _fitted(row.label), "limits": [(layout.start, 1)], "days_off": ()} | kind


def _rows(layout: Layout, group: Group) -> Iterator[dict[str, Any]]:
    for row in group.rows:
        if isinstance(row, Group):
            yield {"name": _fitted(row.name), "rows": list(_rows(layout, row))}
        else:
            yield _activity(layout, layout.tasks[row.id])


def _activity(layout: Layout, task: ToolTask) -> dict[str, Any]:
    activity, mode, status, project = task.activity, task.activity.modes[0], task.status, layout.project
    period = layout.hours.period_minutes / 60
    milestone = "FINISH_MILESTONE" if task.is_evening_milestone else "START_MILESTONE"
    is_paused = activity.progress is not None and activity.progress.paused
    return {
        "id": activity.id,
        "name": _fitted(activity.label, _ACTIVITY_NAME_LENGTH),
        "type": "TASK_DEPENDENT" if mode.duration or status.periods or _is_under_way(task) else milestone,
        "calendar": task.calendar.name,
        "start": task.start,
        "finish": task.finish,
        "actual_start": status.actual_start,
        "actual_finish": status.actual_finish,
        "suspended": status.stop if is_paused else None,
        "rest_starts": None if status.actual_finish else status.resume or task.start,
        "planned": mode.duration * period,
        "done": status.done * period,
        "remaining": status.remaining * period,
        "share_done": status.share_done,
        "constraint": _constraint(layout, task),
        "deadline": None if activity.deadline is None else layout.hours.finish(activity.deadline),
        "cost": mode.cost,
        "demands": {
            key: units
            for key, units in mode.demands.items()
            if units and (key in project.nonrenewable_by_id or mode.duration)
        },
        "links": [(each.link.id, _LINK_TYPES[each.link.type], each.lag * period) for each in task.links],
    }


def _is_under_way(task: ToolTask) -> bool:
    return task.status.actual_start is not None and task.status.actual_finish is None


def _constraint(layout: Layout, task: ToolTask) -> tuple[str, datetime | None] | None:
    if _would_wait_for_a_rest(layout, task):
        name, moment = "MUST_START_ON", task.start
    elif task.hold is None or task.hold.moment is None:
        return task.hold and (_CONSTRAINTS[task.hold.rule], None)
    else:
        name, moment = _CONSTRAINTS[task.hold.rule], task.hold.moment
    if task.is_evening_milestone:  # it has no start
        return name.replace("START", "FINISH"), moment
    if task.status.actual_start or not task.status.remaining:
        return name, moment
    # To P6 either end is the same. MPXJ's scheduler needs the finish where a link leads to it or ends on that day.
    clock, start = task.calendar.clock, layout.slots[task.activity.id].start
    held = (
        start if moment == task.start else clock.first_start(layout.project.start_period(task.activity.not_before or 0))
    )
    eve = layout.hours.finish(clock.reaches(clock.reading(start)))
    is_needed = (held < start and eve.date() <= moment.date()) or any(each.link.to_finish for each in task.links)
    if is_needed and (moment == task.start or name == "START_NO_EARLIER_THAN"):
        return name.replace("START", "FINISH"), layout.hours.finish(clock.after(held, task.status.remaining))
    return name, moment


def _would_wait_for_a_rest(layout: Layout, task: ToolTask) -> bool:
    """In P6 a link from the start of work under way leaves where its rest starts. A mandatory date undoes that."""
    clock, slots = task.calendar.clock, layout.slots
    for link, lag, *_ in () if task.activity.progress else task.links:
        before = layout.tasks[link.id]
        if _is_under_way(before) and not link.from_finish:
            rest = before.calendar.clock.before(slots[link.id].finish, before.status.remaining)
            wait = lag - task.status.remaining if link.to_finish else max(0, lag - before.status.done)
            if clock.reading(rest) + wait > clock.reading(slots[task.activity.id].start):
                return True
    return False
