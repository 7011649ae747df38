"""Reads one project of an XER file."""

from collections.abc import Mapping
from datetime import datetime

from mrcpsp.formats.import_report import ImportReport
from mrcpsp.formats.options import ImportOptions
from mrcpsp.formats.outline import ancestors
from mrcpsp.formats.planning.build import build_project, check_task_count
from mrcpsp.formats.planning.marks import add_constraint, planners_setting
from mrcpsp.formats.planning.records import UniqueNames, by_field
from mrcpsp.formats.planning.source import (
    Constraint,
    FileTask,
    LinkRules,
    Relation,
    Rule,
    Setting,
    SourcePlan,
    Spanning,
)
from mrcpsp.formats.planning.work_time import ROUND_THE_CLOCK, WorkTime
from mrcpsp.formats.primavera import progress
from mrcpsp.formats.primavera.assignments import P6Assignments
from mrcpsp.formats.primavera.calendars import P6Calendars
from mrcpsp.formats.primavera.projects import chosen_project
from mrcpsp.formats.primavera.resources import P6Resources
from mrcpsp.formats.primavera.spanning import EffortLink, link_graph, spanned, without_spanning
from mrcpsp.formats.primavera.tables import Row, Tables, read_tables
from mrcpsp.model import LINK_TYPES, Project
from mrcpsp.model.parts import LinkType

_LINK_TYPES = {f"PR_{name}{suffix}": name for suffix in ("", "1") for name in LINK_TYPES}
CONSTRAINTS: Mapping[str, Rule | None] = {
    "CS_MSO": ("start", "on"),
    "CS_MANDSTART": ("start", "on"),
    "CS_MSOA": ("start", "not before"),
    "CS_MSOB": ("start", "not after"),
    "CS_MEO": ("finish", "on"),
    "CS_MANDFIN": ("finish", "on"),
    "CS_MEOA": ("finish", "not before"),
    "CS_MEOB": ("finish", "not after"),
    "CS_ALAP": None,
    "CS_ASAP": None,
}
_KINDS = {
    "TT_Task": "task",
    "TT_Rsrc": "resource-dependent",
    "TT_Mile": "milestone",
    "TT_FinMile": "milestone",
    "TT_LOE": "level of effort",
    "TT_WBS": "summary",
}
_SPANNING = ("level of effort", "summary")  # these take their dates from other activities, and hold nothing back


def read_xer(data: bytes, options: ImportOptions, report: ImportReport) -> Project:
    return project_of(read_tables(data, options, report), options, report)


def project_of(tables: Tables, options: ImportOptions, report: ImportReport) -> Project:
    return build_project(source_of(tables, options, report)[1], options, report)


def source_of(tables: Tables, options: ImportOptions, report: ImportReport) -> tuple[Row, SourcePlan]:
    """With the row of the chosen project."""
    project, name = chosen_project(tables, options.project, report)
    return project, _Reader(tables, project, report).source(name, options)


def _kind(row: Row) -> str:
    return row.choice("task_type", _KINDS, "task")


class _Reader:
    def __init__(self, tables: Tables, project: Row, report: ImportReport) -> None:
        self._tables, self._project, self._report = tables, project, report
        self._calendars = P6Calendars(tables["CALENDAR"], project.text("clndr_id"), report)
        self._options = next(iter(self._own("SCHEDOPTIONS")), Row("SCHEDOPTIONS", {}, project.strays))
        self._data_date = project.moment("last_recalc_date")
        self._ignores_other_projects = self._options.text("sched_outer_depend_type").lower() == "sd_none"
        self._ids = UniqueNames()
        rows = self._own("TASK")
        check_task_count(len(rows))
        self._rows = by_field(rows, "task_id")
        self._marks = {row.text("fk_id"): row.text("udf_text") for row in tables["UDFVALUE"]}
        self._with_uses = {row.text("task_id") for row in (*tables["TASKRSRC"], *tables["PROJCOST"])}
        self._tasks = {key: task for key, row in self._rows.items() if (task := self._task(row))}
        self._ties: dict[str, list[EffortLink]] = {
            key: [] for key in self._tasks if _kind(self._rows[key]) in _SPANNING
        }

    def source(self, name: str, options: ImportOptions) -> SourcePlan:
        self._add_links()
        start, rules = self._start(), self._link_rules()
        for task in self._tasks.values():
            progress.note_later_rest(task, self._data_date, rules)
        self._hold_at_planned_start(start)
        resources = P6Resources(self._tables, self._tasks, self._calendars, self._options, start, self._report)
        P6Assignments(self._tables, resources, start, self._report).add_to(self._tasks, self._project)
        spanning = self._spanning(tasks := self._in_outline())
        progress.add_baseline(self._tables, self._project, self._tasks.values(), self._report)
        return SourcePlan(
            name=name,
            currency=self._currency(),
            start=start,
            work_time=self._calendars.default,
            resources=list(resources.by_key.values()),
            tasks=without_spanning(tasks, spanning),
            spanning=spanning,
            hours_per_day=options.hours_per_day,
            deadline=self._project.moment("plan_end_date"),
            data_date=self._data_date,
            known_until=self._data_date,
            link_rules=rules,
        )

    def _spanning(self, outline: list[FileTask]) -> list[Spanning]:
        """One that spans no work stays an activity."""
        work = {task.id: task for key, task in self._tasks.items() if key not in self._ties}
        parents = {task.id: task.parent for task in outline if task.parent is not None}
        graph, found = link_graph(work.values() if self._ties else ()), []
        for key, ties in self._ties.items():
            task = self._tasks[key]
            if _kind(self._rows[key]) == "summary":
                members = [each for each in work if task.parent in (None, *ancestors(each, parents))]
            else:
                members = spanned(task, ties, work, graph)
            if any(work[each].minutes for each in members):
                found.append(Spanning(task, members))
            else:
                task.hold_at_its_start()
                text = "Level-of-effort and WBS summary activities that span no work keep their own start and duration"
                self._report.assumed(text, task.label)
        return found

    def _own(self, table: str) -> list[Row]:
        key = self._project.text("proj_id")
        return [row for row in self._tables[table] if row.text("proj_id") == key]

    def _start(self) -> datetime | None:
        """P6 schedules nothing before the data date, so a job that has not begun starts no earlier."""
        starts = [task.start for task in self._tasks.values() if task.actuals and task.start]
        begun = [start for start in starts if start <= (self._data_date or start)]
        planned = [moment for moment in (self._project.moment("plan_start_date"), self._data_date) if moment]
        return min(begun) if begun else max(planned, default=None)

    def _hold_at_planned_start(self, start: datetime | None) -> None:
        """Where some work began early, the rest still waits for the project's start."""
        planned = self._project.moment("plan_start_date")
        if planned and start and planned > max(start, self._data_date or planned):
            for task in self._tasks.values():
                if not task.actuals and task.start and not task.work_time.minutes_between(planned, task.start):
                    task.hold_at_its_start()

    def _link_rules(self) -> LinkRules:
        """Of P6's three choices, Actual Dates also keeps the rest of started work behind its links."""
        overrides = self._options.flag("sched_progress_override") and not self._options.flag("sched_retained_logic")
        if overrides and any(task.actuals for task in self._tasks.values()):
            self._report.read("Progress override: started work carries on, whatever its links")
        return LinkRules(not overrides, lags_from_the_rest=self._options.flag("sched_lag_early_start_flag", True))

    def _currency(self) -> str:
        """Costs are exported in the currency that the first line names, or else in the base currency."""
        code = self._tables["ERMHDR"][0].text("currency")
        rows = [row for row in self._tables["CURRTYPE"] if code and row.text("curr_short_name") == code]
        rows = rows or [row for row in self._tables["CURRTYPE"] if row.number("base_exch_rate") == 1]
        if not rows:
            return code
        own = min(rows, key=lambda row: row.text("curr_id") != "1")
        used = {row.text("rsrc_id") for row in self._tables["TASKRSRC"] if row.text("task_id") in self._tasks}
        for row in self._tables["RSRC"]:
            if row.text("rsrc_id") in used and row.text("curr_id") not in ("", own.text("curr_id")):
                text = "Resources paid in another currency cost what P6 converted that to, in the file's currency"
                self._report.assumed(text, row.text("rsrc_name"))
        return own.text("curr_symbol") or own.text("curr_short_name")

    def _task(self, row: Row) -> FileTask | None:
        code, kind = row.text("task_code") or row.text("task_id") or row.place, _kind(row)
        task = FileTask(self._ids.claim(code), row.text("task_name"), self._calendars.of(row), record=row)
        if kind in _SPANNING and row.text("task_id") not in self._with_uses:
            self._report.left_out("Level-of-effort and WBS summary activities with no resources or costs", task.label)
            return None
        if task.id != code:
            self._report.assumed("Repeated activity ids were numbered", task.label)
        task.follows_resources = kind == "resource-dependent"
        task.start, task.finish = progress.dates_of(row)
        has_started = progress.has_started(row)
        if kind != "milestone":
            self._add_duration(row, task, has_started)
        if has_started:
            progress.add_actuals(row, task, self._data_date, self._report)
        if kind != "milestone" and self._options.flag("sched_use_expect_end_flag", True):
            progress.follow_expected_finish(row, task, self._report)
        self._add_constraints(row, task)
        return task

    def _add_duration(self, row: Row, task: FileTask, has_started: bool) -> None:
        """P6 schedules work that has not begun by its remaining duration, which can differ from the original one."""
        original, remaining = row.size("target_drtn_hr_cnt"), row.size("remain_drtn_hr_cnt")
        is_stated = remaining or (remaining == 0 and task.minutes_by_dates() == 0)
        hours = remaining if is_stated and not has_started else original
        if hours is None and not (has_started and task.minutes_by_dates()):
            hours = remaining
        if hours is None:
            task.fill_in_duration(row, "target_drtn_hr_cnt", "a number of hours, zero or more", self._report)
        else:
            task.minutes = 60 * hours

    def _add_constraints(self, row: Row, task: FileTask) -> None:
        for suffix in ("", "2"):
            has_date = row.choice(f"cstr_type{suffix}", CONSTRAINTS, None)
            setting = Setting(row.text(f"cstr_type{suffix}").upper(), has_date and row.moment(f"cstr_date{suffix}"))
            if not suffix:
                setting = planners_setting(task, setting, self._marks.get(row.text("task_id"), ""), self._report)
            add_constraint(task, setting, CONSTRAINTS, self._report)
            task.is_mandatory |= setting.code.startswith("CS_MAND") and bool(setting.moment) and not task.hold
            task.is_late |= setting.code == "CS_ALAP"
        if (moment := row.moment("external_early_start_date")) and self._waits_for_other_projects(task):
            task.constraints.append(Constraint(("start", "not before"), moment))

    def _waits_for_other_projects(self, task: FileTask) -> bool:
        """The rest of started work keeps its place in any case."""
        return not (self._ignores_other_projects or task.is_mandatory or task.actuals)

    def _add_links(self) -> None:
        lag_calendar = self._options.text("sched_calendar_on_relationship_lag").lower()
        for row in self._tables["TASKPRED"]:
            keys = row.text("pred_task_id"), row.text("task_id")
            if not all(keys):
                row.skip("task_id" if keys[0] else "pred_task_id")
                continue
            before, after = map(self._tasks.get, keys)
            name = " → ".join(self._rows[key].text("task_code") if key in self._rows else "outside" for key in keys)
            if before and after and self._ties.keys() & keys:
                self._tie(keys, row.choice("pred_type", _LINK_TYPES, "FS"))
            elif before and after:
                work_time = self._lag_time(lag_calendar, before, after)
                link_type = row.choice("pred_type", _LINK_TYPES, "FS")
                after.relations.append(Relation(before.id, link_type, 60 * row.amount("lag_hr_cnt"), work_time))
            elif all(key in self._rows for key in keys):
                self._report.left_out("Links of activities that were left out", name)
            elif before or after:
                self._leave_out_link(before, after, name)

    def _leave_out_link(self, before: FileTask | None, after: FileTask | None, name: str) -> None:
        """One of the two is in another project."""
        if self._ignores_other_projects:
            self._report.left_out("Links with other projects, which the file's scheduling options ignore", name)
        elif after:
            if self._waits_for_other_projects(after):
                after.hold_at_its_start()
            self._report.left_out("Links from other projects; the successor keeps its start as its earliest", name)
        elif before:
            if before.is_late and before.start and not before.actuals:
                before.is_late = False
                before.hold_at_its_start()
                self._report.assumed("As-late-as-possible work before another project keeps its start", name)
            self._report.left_out("Links to other projects", name)

    def _tie(self, keys: tuple[str, str], link_type: LinkType) -> None:
        for own, other in (keys, keys[::-1]):
            if own in self._ties and other not in self._ties:
                self._ties[own].append(EffortLink(self._tasks[other].id, link_type, is_predecessor=other == keys[0]))

    def _lag_time(self, option: str, before: FileTask, after: FileTask) -> WorkTime:
        others = {
            "rcal_successor": after.work_time,
            "rcal_24hour": ROUND_THE_CLOCK,
            "rcal_projdefault": self._calendars.default,
        }
        return others.get(option, before.work_time)

    def _in_outline(self) -> list[FileTask]:
        """The activities in the order of P6's table, after the WBS nodes that hold them."""
        rows = by_field([row for row in self._own("PROJWBS") if not row.flag("proj_node_flag")], "wbs_id")
        check_task_count(len(rows))
        parents = {key: row.text("parent_wbs_id") for key, row in rows.items() if row.text("parent_wbs_id") in rows}
        for key in [key for key, parent in parents.items() if key == parent]:
            rows[parents.pop(key)].skip("parent_wbs_id")
        ids = {key: self._ids.claim(f"WBS {key}") for key in rows}
        summaries, places = {}, {}
        for key, task in self._tasks.items():
            node = self._rows[key].text("wbs_id")
            path = [node, *ancestors(node, parents)] if node in rows else []
            task.parent = ids.get(node)
            places[task.id] = [(rows[step].amount("seq_num"), step) for step in reversed(path)]
            for step in path:
                name = rows[step].text("wbs_name") or rows[step].text("wbs_short_name")
                summaries[step] = FileTask(ids[step], name, self._calendars.default, ids.get(parents.get(step, "")))
        return [*summaries.values(), *sorted(self._tasks.values(), key=lambda task: (places[task.id], task.id))]
