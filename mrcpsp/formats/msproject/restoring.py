"""Puts back what an export could only approximate in MS Project's own fields, unless it has been changed there."""

from collections.abc import Mapping
from operator import index
from typing import Any

from pydantic import TypeAdapter, ValidationError

from mrcpsp.formats.import_report import ImportReport
from mrcpsp.formats.msproject import codes
from mrcpsp.formats.msproject.calendars import MspCalendars
from mrcpsp.formats.msproject.document import MspDocument
from mrcpsp.formats.msproject.exported_calendars import ExportedCalendars
from mrcpsp.formats.msproject.links import LOST
from mrcpsp.formats.msproject.resources import MspResources
from mrcpsp.formats.planning.source import FileTask
from mrcpsp.formats.planning.work_time import ROUND_THE_CLOCK, WorkTime
from mrcpsp.formats.planning.xml_tree import Node
from mrcpsp.model import (
    ELAPSED,
    Activity,
    Calendar,
    Link,
    Mode,
    Moment,
    Project,
    Renewable,
    Uncertainty,
    limits,
)
from mrcpsp.model.pattern import day_number
from mrcpsp.model.uncertainty import range_after
from mrcpsp.notation import NotationError, parse_predecessors
from mrcpsp.notation.durations import WorkingTime
from mrcpsp.notation.quotes import QuoteStyle, parse_rent

_TASK_KEYS = {"calendar", "range", "as_late_as_possible", "not_before", "pinned_start"}
_DAY_KEYS = {"periods_per_day", "hours_per_day", "calendars", "calendar_ids"}


class Restorer:
    """`rows` has each task with its element."""

    def __init__(
        self,
        document: MspDocument,
        whole: Node,
        rows: list[tuple[FileTask, Node]],
        resources: MspResources,
        calendars: MspCalendars,
        report: ImportReport,
        uncertainty: object,
    ) -> None:
        self._document, self._report = document, report
        self._rows = {task.id: (task, node) for task, node in rows}
        self._resources = {each.id: resources.nodes[key] for key, each in resources.by_uid.items()}
        try:
            self._uncertainty = Uncertainty.model_validate(uncertainty)
        except ValidationError:
            self._uncertainty = Uncertainty()
            whole.skip(codes.PROJECT_TERMS.alias, document.custom(whole, codes.PROJECT_TERMS))
        self._calendars: ExportedCalendars | None = None
        self.periods_per_day: int | None = None
        if terms := document.terms(whole, codes.TASK_TERMS, _DAY_KEYS):
            try:
                ids = TypeAdapter(dict[str, str]).validate_python(terms.pop("calendar_ids", {}))
                count, day = index(terms.pop("calendars", 0)), Calendar(start=limits.FIRST_DATE, **terms)
            except (ValidationError, TypeError):
                whole.skip(codes.TASK_TERMS.alias, document.custom(whole, codes.TASK_TERMS))
            else:
                self._calendars = ExportedCalendars(document, calendars, day, count, ids)
                self.periods_per_day = day.periods_per_day

    def restored(self, project: Project) -> Project:
        """Before the tasks' constraints are added. An older export has only its further links to restore."""
        if calendars := self._calendars:
            others = [row for row in project.calendars if row.id not in calendars.named]
            own = calendars.own(project.dated_calendar.start)
            project = project.unchecked(calendar=own, calendars=(*calendars.named.values(), *others))
            project = project.unchecked(
                renewables=tuple(self._renewable(project, row, calendars) for row in project.renewables)
            )
        elif not any(self._document.custom(node, codes.MORE_LINKS) for _, node in self._rows.values()):
            return project
        activities = [self._activity(project, row) if row.id in self._rows else dict(row) for row in project.activities]
        used = {part.calendar for row in activities for part in (*row["modes"], *row["predecessors"])}
        kept = [row for row in project.calendars if row.id in used or (calendars and row.id in calendars.named)]
        return self._with_status_date(
            project.replace(activities=activities, calendars=kept, uncertainty=self._uncertainty)
        )

    def _renewable(self, project: Project, row: Renewable, calendars: ExportedCalendars) -> Renewable:
        if not (node := self._resources.get(row.id)):
            return row
        changes: dict[str, Any] = {"days_off": calendars.days_off(node) or row.days_off}
        if text := self._document.custom(node, codes.HIRE):
            try:
                changes["rent"], changes["hire"] = parse_rent(text, QuoteStyle.of(project.calendar, row.charged))
            except NotationError:
                node.skip(codes.HIRE.alias, text)
        return row.replace(**changes | ({} if row.visits else _changes_within_a_day(project, node, calendars)))

    def _activity(self, project: Project, activity: Activity) -> dict[str, Any]:
        task, node = self._rows[activity.id]
        terms, mode = self._document.terms(node, codes.TASK_TERMS, _TASK_KEYS), activity.modes[0]
        key = terms.pop("calendar", None)
        if key != mode.calendar and self._works_as_written(project, mode, key, task.work_time):
            mode = mode.unchecked(calendar=key)
        if "range" in terms:
            mode = self._with_range(mode, terms.pop("range"), node)
        return dict(activity) | terms | {"modes": (mode,), "predecessors": self._links(project, activity, node)}

    def _with_range(self, mode: Mode, written: Any, node: Node) -> Mode:
        try:
            least, duration, most = written
            old = Mode(duration=duration, range=(least, most))
        except (TypeError, ValueError):
            old = None
        if old is None or not least <= duration <= most:
            node.skip(codes.TASK_TERMS.alias, self._document.custom(node, codes.TASK_TERMS))
            return mode
        return mode.unchecked(range=range_after(old.range, old.duration, mode.duration))

    def _works_as_written(self, project: Project, mode: Mode, key: object, work_time: WorkTime) -> bool:
        """Whether the task's calendar is still that one, less its resources' days off."""
        calendar, named = project.dated_calendar, next((row for row in project.calendars if row.id == key), None)
        days = calendar.every_day if key == ELAPSED else calendar if key is None else named
        if not (days and self._calendars):
            return False
        if not mode.duration or work_time is ROUND_THE_CLOCK:
            return not mode.duration
        days_off = (day for each in project.occupied_by(mode) for day in project.renewable_by_id[each].days_off)
        pattern = days.pattern_at(calendar.periods_per_day).without(map(day_number, days_off))
        return pattern == self._calendars.pattern_of(work_time)

    def _links(self, project: Project, activity: Activity, node: Node) -> list[Link]:
        terms = self._document.terms(node, codes.RESTATED_LINKS, {"links", "minutes"})
        stated = self._parsed(project, node, codes.RESTATED_LINKS, str(terms.get("links", "")))
        minutes = terms["minutes"] if isinstance(terms.get("minutes"), list) else []
        in_file = [(each.id, each.type, each.lag) for each in self._rows[activity.id][0].relations]
        restated: Mapping[str, Link] = {
            link.id: link for link, lag in zip(stated, minutes, strict=False) if (link.id, link.type, lag) in in_file
        }
        links = [restated.get(link.id, link) for link in activity.predecessors]
        for link in self._parsed(project, node, codes.MORE_LINKS, self._document.custom(node, codes.MORE_LINKS)):
            if link.id not in project.activity_by_id:
                self._report.left_out(LOST, self._rows[activity.id][0].label)
            elif link not in links:
                links.append(link)
        return links

    def _parsed(self, project: Project, node: Node, field: codes.TextField, text: str) -> tuple[Link, ...]:
        try:
            links = parse_predecessors(text, project.activity_by_id, WorkingTime.of(project.calendar)) if text else ()
        except NotationError:
            links = None
        if links is None or {link.calendar for link in links} - {None, ELAPSED, *(row.id for row in project.calendars)}:
            node.skip(field.alias, text)
            return ()
        return links

    def _with_status_date(self, project: Project) -> Project:
        """A restored lag can make a day off count, and the status date may lie on it."""
        moment, own = self._document.root.moment("StatusDate"), project.dated_calendar
        if not (moment and project.status_date and project.clocks.counts_every_day and self._calendars):
            return project
        tick = self._calendars.tick_of(moment)
        if own.period_at(tick) != own.period_at(project.start_rank(project.status_date)):
            return project
        return project.replace(status_date=project.axis.start_time(project.axis.period_at(tick)))


def _changes_within_a_day(project: Project, resource: Node, calendars: ExportedCalendars) -> dict[str, Any]:
    """All its capacity changes, if one is such. Another file's are read by the day."""
    rows, days = resource.all("AvailabilityPeriods/AvailabilityPeriod")[1:], project.dated_calendar.every_day
    steps = [(row.moment("AvailableFrom"), row.size("AvailableUnits")) for row in rows]
    times = {days.start_time(days.period_at(calendars.tick_of(since))): units for since, units in steps if since}
    if (
        None in times.values()
        or len(times) > limits.MAX_CAPACITY_CHANGES
        or not any(isinstance(time, Moment) for time in times)
    ):
        return {}
    return {"capacity_changes": [{"from": time, "capacity": units} for time, units in times.items()]}
