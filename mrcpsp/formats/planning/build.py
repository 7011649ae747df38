"""Makes a project from a planning tool's plan."""

from collections import defaultdict
from collections.abc import Iterator
from datetime import datetime
from functools import partial
from typing import Any, NamedTuple

from mrcpsp.formats.file_dates import FileDates, compare_dates
from mrcpsp.formats.import_report import ImportReport
from mrcpsp.formats.options import ImportOptions
from mrcpsp.formats.outline import GROUP_SEPARATOR, activity_links, ancestors
from mrcpsp.formats.own_dates import on_own_dates
from mrcpsp.formats.planning.availability import with_room_to_finish
from mrcpsp.formats.planning.constraints import dates_of, with_reachable_dates
from mrcpsp.formats.planning.late_work import with_late_work_in_place, with_successors_pushed
from mrcpsp.formats.planning.p6_logic import with_p6_logic
from mrcpsp.formats.planning.periods import Scale, scales
from mrcpsp.formats.planning.progress import FileProgress, baseline_rows
from mrcpsp.formats.planning.resource_hours import apply_resource_hours
from mrcpsp.formats.planning.resourcing import Resourcing
from mrcpsp.formats.planning.sequence import with_resume_dates
from mrcpsp.formats.planning.source import Constraint, FileTask, SourcePlan
from mrcpsp.formats.planning.spanning import SummaryDemand, with_claims
from mrcpsp.formats.planning.stored_dates import stored_dates
from mrcpsp.formats.planning.stretches import lag_of, work_of
from mrcpsp.formats.planning.timeline import FileTimeline
from mrcpsp.model import Calendar, Link, Project, ProjectError, limits
from mrcpsp.model.faults import quoted

_NEARLY_ALL = 0.99


def build_project(source: SourcePlan, options: ImportOptions, report: ImportReport) -> Project:
    """On the first scale that keeps nearly all of the file's dates, or else on the one that keeps most."""
    apply_resource_hours(source, report)
    readings = []
    for scale in scales(source, report):
        findings = ImportReport()
        builder = _Builder(source, scale, findings)
        project, in_file = builder.as_read()
        compare_dates(project, in_file, findings)
        share = findings.dates.kept / findings.dates.compared if findings.dates else 1
        readings.append((share, partial(builder.with_a_schedule, project, in_file, options), findings))
        if readings[-1][0] >= _NEARLY_ALL:
            break
    _, finished, findings = max(readings, key=lambda reading: reading[0])
    project = finished()
    report.take(findings)
    return project


class AsRead(NamedTuple):
    """A file's project before any limit is lifted or any date eased."""

    project: Project
    stored: dict[str, FileDates]
    timeline: FileTimeline


def read_like(source: SourcePlan, like: Calendar) -> AsRead:
    """In the periods of a project that was imported from it."""
    report, others = ImportReport(), []
    apply_resource_hours(source, report)
    for scale in scales(source, report):
        others.append(scale)
        if scale.per_day == like.periods_per_day:
            break
    else:
        scale = others[0]._replace(per_day=like.periods_per_day, is_exact=False)
    builder = _Builder(source, scale, report)
    builder.timeline.is_quiet = True
    return AsRead(*builder.as_read(), builder.timeline)


def check_task_count(count: int) -> None:
    """Refuses a huge file before its rows are read. Summaries may be as many again as the activities."""
    if count > 2 * limits.MAX_ACTIVITIES:
        raise ProjectError.at("project", f"has {count:,} tasks, above the limit of {limits.MAX_ACTIVITIES:,}")


class _Builder:
    def __init__(self, source: SourcePlan, scale: Scale, report: ImportReport) -> None:
        self._source, self._report = source, report
        self._activities = {task.id: task for task in source.activities}
        self._tasks = {task.id: task for task in source.tasks}
        self._parents = {task.id: task.parent for task in source.tasks if task.parent is not None}
        self._above = {key: ancestors(key, self._parents) for key in self._activities}
        self._members: defaultdict[str, list[FileTask]] = defaultdict(list)
        for key, summaries in self._above.items():
            for summary in summaries:
                self._members[summary].append(self._activities[key])
        self.timeline = FileTimeline(source, scale, report)
        self._progress = FileProgress(source, self.timeline, report)
        self._resourcing = Resourcing(source, self._progress.by_id, report)

    def as_read(self) -> tuple[Project, dict[str, FileDates]]:
        self._report_what_is_dropped()
        # Checked before it has dates, so that only durations within the limits are counted on the calendar.
        project = self._undated()
        project = self._with_dates(self._source.restored(project) if self._source.restored else project)
        timeline = self.timeline
        in_file = stored_dates(self._source, timeline, project)
        if rules := self._source.link_rules:
            spans = {key: each[:2] for key, each in in_file.items()}
            axis, project = project.axis, with_p6_logic(project, rules, self._activities, spans, self._report)
            if project.axis != axis:  # a link that is gone had the only lag in elapsed time
                in_file = stored_dates(self._source, timeline, project)
        project = self._with_pauses(project)
        if rules:
            project = with_late_work_in_place(project, in_file, self._report)
        if self._source.late_work_pushes:
            project = with_successors_pushed(project, in_file, self._report)
        return with_claims(project, self._claims(), self._report), in_file

    def with_a_schedule(self, as_read: Project, in_file: dict[str, FileDates], options: ImportOptions) -> Project:
        """Lifts what the planner wants lifted, and eases what would still leave no plan."""
        self._report.as_stated = as_read
        held = (as_read.activity_by_id[key] for key, task in self._activities.items() if task.hold)
        self._report.own_holds = {row.id: row.not_before for row in held if row.pinned_start is None}
        project = on_own_dates(as_read, in_file, self._resourcing.raised, options, self._report)
        project = self._resourcing.with_room_for_pins(project)
        order = {key: self.timeline.start_period(task.start) for key, task in self._activities.items() if task.start}
        project = with_reachable_dates(with_room_to_finish(project, order, self._report), order, self._report)
        project = with_room_to_finish(project, order, self._report)  # an eased pin no longer books its room first
        if project is not as_read:
            compare_dates(project, in_file, self._report)
        return project

    def _claims(self) -> list[SummaryDemand]:
        cost_of, demands_of = self._resourcing.cost_of, self._resourcing.demands_of
        spanning = (each for each in self._source.spanning if each.members)
        return [SummaryDemand(each.task, each.members, cost_of(each.task), demands_of(each.task)) for each in spanning]

    def _with_pauses(self, project: Project) -> Project:
        resumes = {
            key: project.axis.period_at(self.timeline.start_tick(actuals.resumes, self._activities[key].work_time))
            for key in self._progress.by_id
            if (actuals := self._activities[key].actuals) and actuals.resumes and not self._activities[key].hold
        }
        return with_resume_dates(project, resumes, self._report) if resumes else project

    def _undated(self) -> Project:
        links = {task.id: list(self._links(task)) for task in self._source.tasks}
        predecessors = activity_links(links, self._parents, self._report)
        groups, baseline = self._groups(), baseline_rows(self._source, self.timeline)
        return Project(
            name=self._source.name,
            currency=self._source.currency,
            calendar=self.timeline.calendar,
            calendars=self.timeline.calendars.named,
            status_date=self._progress.status_date,
            baseline={"activities": baseline} | self._source.baseline_totals if baseline else None,
            renewables=self._resourcing.renewables(self.timeline.calendar),
            nonrenewables=self._resourcing.materials(),
            activities=[
                {"id": key, "name": task.name, "group": groups[key], "predecessors": predecessors[key]}
                | {"modes": [self._mode(task)], "progress": self._progress.by_id.get(key)}
                | {"as_late_as_possible": task.is_late and key not in self._progress.by_id}
                for key, task in self._activities.items()
            ],
            **self._source.terms,
        )

    def _mode(self, task: FileTask) -> dict[str, Any]:
        return {
            "name": task.mode,
            "duration": self._duration(task),
            "cost": self._resourcing.cost_of(task),
            "demands": self._resourcing.demands_of(task),
            "calendar": self.timeline.calendars.id_of(task.work_time),
        }

    def _duration(self, task: FileTask) -> int:
        progress = self._progress.by_id.get(task.id)
        if task.id in self._progress.held and task.minutes and (minutes := task.minutes_by_dates()):
            return self.timeline.duration(work_of(task)._replace(minutes=minutes), "Durations", task.label)
        if not (progress and task.actuals):
            return self.timeline.duration(work_of(task), "Durations", task.label)
        if task.actuals.planned_periods is not None:
            return task.actuals.planned_periods
        # No date depends on it any more, so neither its rounding nor the limit matters.
        return self.timeline.unreported(work_of(task)) or progress.remaining or 0

    def _groups(self) -> dict[str, str]:
        paths = {key: above[::-1] for key, above in self._above.items()}
        # A summary over the whole job tells no two activities apart.
        while all(len(path) > 1 for path in paths.values()) and len({path[0] for path in paths.values()}) == 1:
            paths = {key: path[1:] for key, path in paths.items()}
        return {
            key: GROUP_SEPARATOR.join(self._tasks[summary].name or summary for summary in path)
            for key, path in paths.items()
        }

    def _links(self, task: FileTask) -> Iterator[Link]:
        for relation in task.relations:
            name = f"{relation.id} → {task.id}"
            if relation.id == task.id:
                self._report.left_out("Links from an activity to itself", name)
                continue
            stretch = lag_of(relation, self._tasks[relation.id], task, self.timeline.work_time)
            lag = self.timeline.lag(stretch, name) if relation.lag else 0
            if abs(lag) > limits.MAX_DURATION and task.id in self._progress.by_id:
                self._report.left_out("Links into started work whose lag is beyond the limit", name)
                continue
            if abs(lag) > limits.MAX_DURATION:
                cause = (
                    f"its lag of {lag // self.timeline.per_day:,} days is beyond the limit of {limits.MAX_DURATION:,}"
                )
                raise ProjectError.at(f"link {quoted(name)}", cause)
            calendar = self.timeline.calendars.id_of(stretch.work_time) if lag else None
            link = Link.model_construct(id=relation.id, type=relation.type, lag=lag, calendar=calendar)
            if not link.from_finish and (first := self._first_to_start(relation.id, task)):
                self._report.assumed("Links from a summary's start now leave the activity that starts it", name)
                link = link.model_copy(update={"id": first})
            yield link

    def _first_to_start(self, summary: str, successor: FileTask) -> str | None:
        members = [task for task in self._members.get(summary, ()) if task.start]
        if not members or summary in ancestors(successor.id, self._parents):
            return None
        return min(members, key=lambda task: task.start or datetime.max).id

    def _with_dates(self, project: Project) -> Project:
        timeline, deadline = self.timeline, self._source.deadline
        activities = []
        for activity in project.activities:
            constraints = self._constraints(activity.id, not activity.predecessors)
            work_time = self._activities[activity.id].work_time
            activities.append(dict(activity) | dates_of(project, activity, constraints, work_time, timeline))
        last = deadline and project.axis.finish_time(project.axis.period_at(timeline.deadline_tick(deadline)))
        return project.replace(activities=activities, deadline=last)

    def _constraints(self, key: str, has_no_predecessor: bool) -> Iterator[Constraint]:
        task, project_start = self._activities[key], self._source.start
        yield from task.constraints
        if held := self._progress.held.get(key):
            yield held
        for summary in self._above[key]:
            for constraint in self._tasks[summary].constraints:
                end, bound = constraint.rule
                # The only two rules that a summary meets exactly when everything under it does.
                if end == "start" and bound != "not after":
                    yield Constraint(("start", "not before"), constraint.moment)
                elif end == "finish" and bound != "not before":
                    yield Constraint(("finish", "not after"), constraint.moment)
        # The calendar opens early when some work lies before the project's start. The rest must not follow it there.
        if has_no_predecessor and project_start and (task.start or project_start) >= project_start:
            yield Constraint(("start", "not before"), project_start)

    def _report_what_is_dropped(self) -> None:
        if not self._activities:
            self._report.read("The project has no activities yet")
        for task in self._source.tasks:
            if task.id in self._activities:
                continue
            for constraint in task.constraints:
                if constraint.rule in (("start", "not after"), ("finish", "not before")):
                    self._report.left_out("Latest starts and earliest finishes of summary tasks", task.label)
                else:
                    self._report.assumed("Dates on summary tasks hold for each activity under them", task.label)
