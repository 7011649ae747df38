"""Puts back what an export could only approximate in MS Project's own fields, unless it has been changed there."""

from collections.abc import Mapping
from datetime import date
from typing import Any

from pydantic import ValidationError

from mrcpsp.formats.import_report import ImportReport
from mrcpsp.formats.msproject import codes
from mrcpsp.formats.msproject.calendars import Calendars
from mrcpsp.formats.msproject.document import Document, Node
from mrcpsp.formats.msproject.links import LOST
from mrcpsp.formats.msproject.recurrence import exception_days, period_of
from mrcpsp.formats.msproject.resources import Resources
from mrcpsp.formats.outgoing.hours import office_shifts
from mrcpsp.formats.planning.source import Task
from mrcpsp.formats.planning.work_time import ROUND_THE_CLOCK, DayBudget, WorkTime, minutes_of
from mrcpsp.model import ELAPSED, WEEKDAYS, Activity, Calendar, Link, Mode, NamedCalendar, Project, Renewable, limits
from mrcpsp.model.pattern import Pattern, day_number
from mrcpsp.notation import NotationError, parse_predecessors
from mrcpsp.notation.durations import WorkingTime
from mrcpsp.notation.quotes import QuoteStyle, parse_rent

_TASK_KEYS = {"calendar", "as_late_as_possible", "not_before", "pinned_start"}


class Restorer:
    """`rows` has each task with its element."""

    def __init__(
        self,
        document: Document,
        whole: Node,
        rows: list[tuple[Task, Node]],
        resources: Resources,
        calendars: Calendars,
        report: ImportReport,
    ) -> None:
        self._document, self._calendars, self._report = document, calendars, report
        self._rows = {task.id: (task, node) for task, node in rows}
        self._resources = {each.id: resources.nodes[key] for key, each in resources.by_uid.items()}
        self._budget = DayBudget()
        self._terms = document.terms(whole, codes.TASK_TERMS, {"periods_per_day", "hours_per_day", "calendars"})
        self.periods_per_day: int | None = None
        try:
            day = Calendar(
                start=limits.FIRST_DATE, **{key: each for key, each in self._terms.items() if key != "calendars"}
            )
        except ValidationError:
            whole.skip(codes.TASK_TERMS.alias, document.custom(whole, codes.TASK_TERMS))
        else:
            self._day, self.periods_per_day = day, day.periods_per_day if self._terms else None

    def restored(self, project: Project) -> Project:
        """Before the tasks' constraints are added."""
        if (
            not any(self._document.custom(node, codes.MORE_LINKS) for _, node in self._rows.values())
            and not self.periods_per_day
        ):
            return project
        if self.periods_per_day:
            project = self._with_calendars(project)
            project = project.unchecked(renewables=tuple(self._renewable(project, row) for row in project.renewables))
        activities = [self._activity(project, activity) for activity in project.activities]
        used = {part.calendar for row in activities for part in (*row["modes"], *row["predecessors"])}
        kept = [row for row in project.calendars if row.id in used or row.id in self._named()]
        return self._with_status_date(project.replace(activities=activities, calendars=kept))

    def _named(self) -> dict[str, WorkTime]:
        """They follow the project's own. The rest were made for tasks and resources."""
        count = self._terms.get("calendars")
        nodes = self._document.rows("Calendar")[1 : 1 + count] if type(count) is int else []
        work_times = (self._calendars.of(Node("", {"CalendarUID": node.text("UID")}, node.strays)) for node in nodes)
        return {each.name: each for each in work_times if any(each.week) and each.name != ELAPSED}

    def _with_calendars(self, project: Project) -> Project:
        own = self._day.replace(start=project.dated_calendar.start, **self._working_days(self._calendars.default))
        named = {key: NamedCalendar(id=key, **self._working_days(each)) for key, each in self._named().items()}
        others = [row for row in project.calendars if row.id not in named]
        return project.unchecked(calendar=own, calendars=(*named.values(), *others))

    def _pattern(self, work_time: WorkTime) -> Pattern:
        per_day = self._day.periods_per_day

        def periods(minutes: int) -> int:
            return min(max(1, round(per_day * minutes / self._document.day_minutes)), per_day) if minutes else 0

        lengths = {day_number(day): periods(minutes_of(shifts)) for day, shifts in work_time.exceptions.items()}
        return Pattern.of(per_day, tuple(periods(minutes_of(shifts)) for shifts in work_time.week), lengths)

    def _working_days(self, work_time: WorkTime) -> dict[str, Any]:
        pattern = self._pattern(work_time)
        week, full = pattern.week, pattern.per_day
        odd = {date.fromordinal(day + 1): size for day, size in zip(pattern.days, pattern.lengths, strict=True)}
        odd = {day: size for day, size in odd.items() if limits.FIRST_DATE <= day <= limits.LAST_DATE}
        short: dict[str, int] = {name: size for name, size in zip(WEEKDAYS, week, strict=True) if 0 < size < full}
        return {
            "workdays": [name for name, size in zip(WEEKDAYS, week, strict=True) if size] or WEEKDAYS[:5],
            "holidays": [day for day, size in odd.items() if not size],
            "extra_days": [day for day in odd if not week[day.weekday()]],
            "short_days": short
            | {str(day): size for day, size in odd.items() if size not in (0, week[day.weekday()] or full)},
        }

    def _renewable(self, project: Project, row: Renewable) -> Renewable:
        node = self._resources[row.id]
        own = (each for each in self._document.rows("Calendar") if each.text("UID") == node.text("CalendarUID"))
        exceptions = [
            day for each in own if not each.flag("IsBaseCalendar") for day in each.all("Exceptions/Exception")
        ]
        off = (each for each in exceptions if not each.flag("DayWorking"))
        days = {day for each in off for day in exception_days(each, period_of(each, self._budget))}
        row = (
            row.replace(days_off=sorted(day for day in days if limits.FIRST_DATE <= day <= limits.LAST_DATE))
            if days
            else row
        )
        if text := self._document.custom(node, codes.HIRE):
            try:
                rent, hire = parse_rent(text, QuoteStyle.of(project.calendar, row.charged))
            except NotationError:
                node.skip(codes.HIRE.alias, text)
            else:
                row = row.replace(rent=rent, hire=hire)
        return row

    def _activity(self, project: Project, activity: Activity) -> dict[str, Any]:
        task, node = self._rows[activity.id]
        terms, mode = self._document.terms(node, codes.TASK_TERMS, _TASK_KEYS), activity.modes[0]
        key = terms.pop("calendar", None)
        if self.periods_per_day and self._works_as_written(project, mode, key, task.work_time):
            mode = mode.unchecked(calendar=key)
        return dict(activity) | terms | {"modes": (mode,), "predecessors": self._links(project, activity, node)}

    def _works_as_written(self, project: Project, mode: Mode, key: object, work_time: WorkTime) -> bool:
        """Whether the task's calendar is still that one, less its resources' days off."""
        calendar, named = project.dated_calendar, next((row for row in project.calendars if row.id == key), None)
        if not (days := calendar.every_day if key == ELAPSED else calendar if key is None else named):
            return False
        if not mode.duration or work_time is ROUND_THE_CLOCK:
            return not mode.duration
        days_off = (day for each in project.occupied_by(mode) for day in project.renewable_by_id[each].days_off)
        return days.pattern_at(calendar.periods_per_day).without(map(day_number, days_off)) == self._pattern(work_time)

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
        if not (moment and project.status_date and project.clocks.counts_every_day and self.periods_per_day):
            return project
        worked = minutes_of(office_shifts(self._document.day_minutes), 60 * moment.hour + moment.minute)
        tick = day_number(moment) * own.periods_per_day + round(
            own.periods_per_day * worked / self._document.day_minutes
        )
        if own.period_at(tick) != own.period_at(project.start_rank(project.status_date)):
            return project
        return project.replace(status_date=project.axis.start_time(project.axis.period_at(tick)))
