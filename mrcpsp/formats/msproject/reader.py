"""Reads tasks, their outline and their constraints."""

from datetime import datetime
from decimal import Decimal

from mrcpsp.formats.import_report import ImportReport
from mrcpsp.formats.msproject import codes, progress
from mrcpsp.formats.msproject.assignments import MspAssignments
from mrcpsp.formats.msproject.calendars import MspCalendars
from mrcpsp.formats.msproject.document import MspDocument
from mrcpsp.formats.msproject.links import Links
from mrcpsp.formats.msproject.resources import MspResources
from mrcpsp.formats.msproject.restoring import Restorer
from mrcpsp.formats.options import ImportOptions
from mrcpsp.formats.outgoing.hours import office_shifts
from mrcpsp.formats.outline import ancestors, parents_by_depth
from mrcpsp.formats.planning.build import build_project, check_task_count
from mrcpsp.formats.planning.marks import add_constraint, is_mark, planners_setting
from mrcpsp.formats.planning.records import UniqueNames, by_field
from mrcpsp.formats.planning.source import Constraint, FileTask, Setting, SourcePlan, Spanning
from mrcpsp.formats.planning.spanning import summaries_with_uses
from mrcpsp.formats.planning.work_time import ROUND_THE_CLOCK
from mrcpsp.formats.planning.xml_tree import Node, no_activities
from mrcpsp.model import Project


def read_xml(data: bytes, options: ImportOptions, report: ImportReport) -> Project:
    reader = _Reader(MspDocument(data, options, report), report)
    project = build_project(reader.source(options), options, report)
    if finish := reader.fixed_finish():
        text = f"The file is scheduled back from its finish, {finish.date()}"
        if project.deadline is None:
            report.assumed(f"{text}, but from the same start a trial schedule ends later", is_weighty=True)
        else:
            report.assumed(f"{text}. Here the job runs on from the same start, with a deadline")
    return project


def source_of(document: MspDocument, options: ImportOptions, report: ImportReport) -> SourcePlan:
    return _Reader(document, report).source(options)


def _level(node: Node) -> int:
    number = node.text("OutlineNumber")
    return node.whole("OutlineLevel", 0 if number == "0" else number.count(".") + 1)


def _is_blank(node: Node) -> bool:
    return not (node.children or any(map(node.text, ("Name", "Duration", "Start", "Milestone", "Summary"))))


class _Reader:
    def __init__(self, document: MspDocument, report: ImportReport) -> None:
        self._document, self._report = document, report
        self._calendars = MspCalendars(document, report)
        nodes = [node for node in document.rows("Task") if not _is_blank(node)]
        check_task_count(len(nodes))
        if all(node.whole("ID", -1) >= 0 for node in nodes):
            nodes.sort(key=lambda node: node.whole("ID"))
        self._whole_project = Node("project", {}, document.root.strays)
        if nodes and nodes[0].text("UID") == "0":
            is_on_top = len(nodes) > 1 and all(_level(node) > _level(nodes[0]) for node in nodes[1:])
            if is_on_top or nodes[0].flag("Summary"):
                self._whole_project = nodes.pop(0)
        self._nodes = by_field(nodes, "UID")
        self._inactive: set[str] = set()
        if not self._nodes:
            raise no_activities()
        self._tasks = self._read_tasks()

    def source(self, options: ImportOptions) -> SourcePlan:
        root, whole = self._document.root, self._whole_project
        Links(self._document, self._nodes, self._tasks, self._inactive, self._calendars, self._report).add_all()
        start = root.moment("StartDate")
        job = self._whole_job()
        tasks = ({"0": job} if whole.values else {}) | self._tasks
        resources = MspResources(self._document, tasks, self._calendars, start, self._report)
        MspAssignments(self._document, resources, start, self._report).add_to(tasks, self._nodes)
        terms = self._document.terms(whole, codes.PROJECT_TERMS, {"overhead", "status_date", "uncertainty"})
        rows = [(task, self._nodes[key]) for key, task in self._tasks.items()]
        restorer = Restorer(
            self._document, whole, rows, resources, self._calendars, self._report, terms.get("uncertainty", {})
        )
        return SourcePlan(
            name=root.text("Title") or whole.text("Name") or root.text("Name").removesuffix(".xml"),
            currency=root.text("CurrencySymbol") or root.text("CurrencyCode").replace(codes.NO_CURRENCY, ""),
            start=start,
            work_time=self._calendars.default,
            resources=list(resources.by_uid.values()),
            tasks=list(self._tasks.values()),
            hours_per_day=options.hours_per_day,
            periods_per_day=restorer.periods_per_day,
            full_day=office_shifts(self._document.day_minutes),
            restored=restorer.restored,
            deadline=min(filter(None, (whole.moment("Deadline"), self.fixed_finish())), default=None),
            terms={key: value for key, value in terms.items() if key != "status_date"},
            data_date=progress.moment_of(root, "StatusDate"),
            keeps_data_date="status_date" in terms,
            today=progress.moment_of(root, "CurrentDate") or progress.moment_of(root, "LastSaved"),
            known_until=progress.known_until(root),
            spanning=self._spanning(job),
            late_work_pushes=True,
            baseline_totals=progress.baseline_totals(self._document, whole),
        )

    def fixed_finish(self) -> datetime | None:
        """Of a plan that is scheduled back from it."""
        if self._document.root.flag("ScheduleFromStart", True):
            return None
        last = max(filter(None, (task.finish for task in self._tasks.values())), default=None)
        return progress.moment_of(self._document.root, "FinishDate") or last

    def _whole_job(self) -> FileTask:
        """The project's summary task."""
        node = self._whole_project
        job = FileTask("0", node.text("Name"), self._calendars.default, cost=node.amount("FixedCost") / codes.CENTS)
        job.start, job.finish = node.moment("Start"), node.moment("Finish")
        job.minutes = self._minutes(node, "Duration") or job.minutes
        return job

    def _spanning(self, job: FileTask) -> list[Spanning]:
        tasks = list(self._tasks.values())
        summaries = {task.parent for task in tasks}
        whole = Spanning(job, [task.id for task in tasks if task.id not in summaries])
        return [*summaries_with_uses(tasks), *[whole] * job.has_uses]

    def _read_tasks(self) -> dict[str, FileTask]:
        """The tasks by UID, each under the nearest row above it that stands further out."""
        parents = parents_by_depth({key: _level(node) for key, node in self._nodes.items()})
        summaries = set(parents.values())
        switched_off = {key for key, node in self._nodes.items() if not node.flag("Active", True)}
        self._inactive = {key for key in self._nodes if switched_off.intersection([key, *ancestors(key, parents)])}
        kept: set[str | None] = set()
        for key, node in reversed(self._nodes.items()):
            if key in kept or (key not in summaries and self._is_work(key, node)):
                kept |= {key, parents.get(key)}
        ids = self._ids([key for key in self._nodes if key in kept], summaries)
        return {
            key: self._task(self._nodes[key], task_id, ids.get(parents.get(key, "")), key in summaries)
            for key, task_id in ids.items()
        }

    def _is_work(self, key: str, node: Node) -> bool:
        name = f"{node.text('ID')} {node.text('Name')}".strip()
        if key in self._inactive:
            self._report.left_out("Inactive tasks", name)
        elif node.flag("ExternalTask"):
            self._report.left_out("Tasks of other projects", name)
        else:
            return True
        return False

    def _ids(self, keys: list[str], summaries: set[str]) -> dict[str, str]:
        """The row numbers that the planner sees, or their own ids. Those are handed out first, so none changes."""
        own = {key: self._document.custom(self._nodes[key], codes.ACTIVITY_ID) for key in keys}
        names, ids = UniqueNames(), {}
        for key in sorted(keys, key=lambda key: (key in summaries, not own[key])):
            wanted = own[key] or self._nodes[key].text("ID") or self._nodes[key].text("UID") or "task"
            ids[key] = names.claim(wanted)
            if ids[key] != wanted and key not in summaries:
                self._report.assumed("Repeated activity ids were numbered", ids[key])
        return {key: ids[key] for key in keys}

    def _task(self, node: Node, task_id: str, parent: str | None, is_summary: bool) -> FileTask:
        is_elapsed = node.whole("DurationFormat") % codes.ESTIMATE in codes.ELAPSED
        task = FileTask(task_id, node.text("Name"), ROUND_THE_CLOCK if is_elapsed else self._calendars.of(node), parent)
        task.record = node
        task.start = node.moment("Start") or progress.moment_of(node, "ActualStart")
        task.finish = node.moment("Finish") or progress.moment_of(node, "ActualFinish")
        self._add_duration(node, task, is_summary)
        task.has_own_calendar = self._calendars.own(node) is not None
        task.follows_resources = not (is_elapsed or (task.has_own_calendar and node.flag("IgnoreResourceCalendar")))
        task.cost = node.amount("FixedCost") / codes.CENTS
        task.mode = self._document.custom(node, codes.MODE)
        if node.amount("LevelingDelay"):
            task.held_by = "the file's levelling is left out"
            self._report.left_out("Levelling delays: the plan is levelled afresh", task.label)
        if is_summary and task.minutes and not node.flag("Summary", True):
            self._report.assumed("Tasks with rows indented under them became summaries", task.label)
        if node.flag("IsSubproject") and not is_summary:
            self._report.assumed("Inserted projects whose tasks are not in the file became one activity", task.label)
        self._add_constraints(node, task, is_summary)
        if not is_summary:
            progress.add_progress(self._document, node, task)
            progress.add_baseline(self._document, node, task)
        return task

    def _add_duration(self, node: Node, task: FileTask, is_summary: bool) -> None:
        if (minutes := self._minutes(node, "Duration")) is None:
            minutes = self._minutes(node, "ManualDuration")
        if minutes is None and (remaining := self._minutes(node, "RemainingDuration")):
            minutes = remaining + (self._minutes(node, "ActualDuration") or 0)
        if minutes is not None:
            task.minutes = minutes
        elif not (is_summary or node.flag("Milestone")):
            task.fill_in_duration(node, "Duration", "a duration such as PT16H0M0S", self._report)

    def _minutes(self, node: Node, field: str) -> Decimal | None:
        return node.minutes(field, self._document.day_minutes)

    def _add_constraints(self, node: Node, task: FileTask, is_summary: bool) -> None:
        has_date = node.choice("ConstraintType", codes.CONSTRAINTS, None)
        stated = Setting(node.text("ConstraintType"), has_date and node.moment("ConstraintDate"))
        mark = next(filter(is_mark, (each.values.get("Value", "") for each in node.children)), "")
        setting = planners_setting(task, stated, mark, self._report)
        add_constraint(task, setting, codes.CONSTRAINTS, self._report)
        task.is_late = setting.code == "1"
        if moment := node.moment("Deadline"):
            task.constraints.append(Constraint(("finish", "not after"), moment))
        if node.flag("Manual") and task.start and not is_summary:
            task.hold_at_its_start()
            self._report.assumed("Manually scheduled tasks start no earlier than in the file", task.label)
