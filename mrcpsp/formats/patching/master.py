"""The planner's file as the readers see it, and whether it is the one that a plan came from."""

import re
from collections import defaultdict
from collections.abc import Mapping
from dataclasses import replace
from typing import NamedTuple

from mrcpsp.formats.converted import root_of
from mrcpsp.formats.import_report import ImportReport
from mrcpsp.formats.msproject import codes
from mrcpsp.formats.msproject import reader as msp_reader
from mrcpsp.formats.msproject.document import MspDocument
from mrcpsp.formats.options import ImportOptions, NeedsAnswerError
from mrcpsp.formats.outline import ancestors
from mrcpsp.formats.patching.hours import Hours
from mrcpsp.formats.patching.msp_slimming import slimmed
from mrcpsp.formats.planning.build import read_like
from mrcpsp.formats.planning.records import FileRecord
from mrcpsp.formats.planning.source import FileResource, FileTask, Rule, SourcePlan
from mrcpsp.formats.planning.work_time import WorkTime
from mrcpsp.formats.primavera import reader as p6_reader
from mrcpsp.formats.primavera.tables import Tables, read_tables
from mrcpsp.formats.registry import check_size, extension_of
from mrcpsp.formats.updating.matching import matched, name_of
from mrcpsp.model import Calendar, Project, ProjectError
from mrcpsp.model.faults import quoted
from mrcpsp.model.network import in_link_order
from mrcpsp.wording import listed


class Tool(NamedTuple):
    name: str
    rules: Mapping[str, Rule | None]
    names: Mapping[str, str]  # of its constraints
    start_hold: str
    finish_hold: str
    overriding: tuple[str, ...]  # the constraints that hold whatever the links


P6 = Tool(
    "P6",
    p6_reader.CONSTRAINTS,
    {
        "CS_MSO": "Start On", "CS_MSOA": "Start On or After", "CS_MSOB": "Start On or Before",
        "CS_MEO": "Finish On", "CS_MEOA": "Finish On or After", "CS_MEOB": "Finish On or Before",
        "CS_MANDSTART": "Mandatory Start", "CS_MANDFIN": "Mandatory Finish", "CS_ALAP": "As Late As Possible",
    },
    "CS_MSOA",
    "CS_MEOA",
    ("CS_MANDSTART", "CS_MANDFIN"),
)  # fmt: skip
MS_PROJECT = Tool(
    "MS Project",
    codes.CONSTRAINTS,
    {
        "1": "As Late As Possible", "2": "Must Start On", "3": "Must Finish On", "4": "Start No Earlier Than",
        "5": "Start No Later Than", "6": "Finish No Earlier Than", "7": "Finish No Later Than",
    },
    "4",
    "6",
    ("2", "3", "5", "7"),
)  # fmt: skip
_WAYS_ROUND = {".mpp": "in MS Project, save it as XML", ".pp": "in Powerproject, export it as MS Project XML"}


def can_patch(name: str, content: bytes) -> bool:
    """By its kind alone: it may still be damaged."""
    return extension_of(name) == ".xer" or (extension_of(name) == ".xml" and root_of(content) == b"Project")


def check_kind(name: str, content: bytes) -> None:
    check_size(content)
    if not can_patch(name, content):
        is_p6 = root_of(content) == b"APIBusinessObjects"
        advice = "export it from Primavera as XER" if is_p6 else _WAYS_ROUND.get(extension_of(name))
        cause = "a plan can be written only into XER or MS Project XML"
        raise ProjectError.at(quoted(name), f"{cause}; {advice}" if advice else f"{cause}, and this is neither")


def kind_of(task: FileTask) -> str:
    """P6's code for it."""
    return task.record.values.get("task_type", "") if task.record else ""


class Copy(NamedTuple):
    tool: Tool
    source: SourcePlan
    project_row: FileRecord
    tables: Tables  # of an XER


def read_copy(name: str, content: bytes, options: ImportOptions, project_name: str) -> Copy:
    """Of several projects, the one that the options name, or else the one with that name."""
    report = ImportReport()
    try:
        check_kind(name, content)
        if extension_of(name) == ".xml":
            document = _document(content, options, report)
            return Copy(MS_PROJECT, msp_reader.source_of(document, options, report), document.root, defaultdict(list))
        tables = read_tables(content, options, report)
        try:
            row, source = p6_reader.source_of(tables, options, report)
        except NeedsAnswerError:
            if options.project is not None:
                raise
            row, source = p6_reader.source_of(tables, replace(options, project=project_name), report)
        return Copy(P6, source, row, tables)
    except NeedsAnswerError:
        raise
    except ProjectError as error:
        raise in_file(name, error) from None


def in_file(name: str, error: ProjectError) -> ProjectError:
    """Two files are in play, so a message says which."""
    place, cause = error.faults[0].place, error.faults[0].cause
    return ProjectError.at(quoted(name) + ("" if place in ("file", quoted(name)) else f", {place}"), cause)


def _document(content: bytes, options: ImportOptions, report: ImportReport) -> MspDocument:
    try:
        return MspDocument(slimmed(content), options, report)
    except ProjectError:
        return MspDocument(content, options, report)  # whose error names the right line


def check_same(name: str, master: SourcePlan, imported: SourcePlan) -> None:
    """Notes and codes may differ, and so may the dates that an earlier plan wrote."""
    has_holds = any(task.hold for source in (master, imported) for task in source.tasks)
    ours, theirs = ({task.id: _gist(task, has_holds) for task in each.tasks} for each in (imported, master))
    differing = [key for key in ours | theirs if ours.get(key) != theirs.get(key)]
    if not differing and master.data_date == imported.data_date:
        return
    if master.data_date and imported.data_date and master.data_date != imported.data_date:
        age = "newer" if master.data_date > imported.data_date else "older"
        what = f"is {age} than the copy that was imported: its status date is {master.data_date.date()}"
        what += f", not {imported.data_date.date()}"
    else:
        what = f"has changed since it was imported, in {listed(differing) or 'its status date'}"
    raise _out_of_date(name, what)


def _gist(task: FileTask, but_dates: bool) -> tuple[object, ...]:
    facts = task.actuals and (task.actuals.start, task.actuals.finish, task.actuals.remaining)
    constraints = {each for each in task.constraints if not each.is_assumed}
    dates = None if but_dates else (task.start, task.finish)
    minutes = task.minutes if task.has_uses or not but_dates or task.relations else None  # a summary's follows dates
    return task.name, minutes, task.work_time, task.relations, task.demands, facts, constraints, dates


def _out_of_date(name: str, what: str) -> ProjectError:
    advice = "Bring the project up to date from the latest copy first, so that the plan undoes nothing in it"
    return ProjectError.at(quoted(name), f"{what}. {advice}")


class Master:
    """`project` is the file's, in the periods of the plan. `ids` gives its id for each of the plan's that it has."""

    def __init__(self, name: str, copy: Copy, like: Calendar) -> None:
        self.name, self.tool, self.source, self.copy = name, copy.tool, copy.source, copy
        self.project, self.stored, self.timeline = read_like(copy.source, like)
        self.tasks = {task.id: task for task in self.source.activities}
        self.order = [row.id for row in in_link_order(self.project.activities) if row.id in self.tasks]
        self.summaries = {task.id: task for task in self.source.tasks if task.id not in self.tasks}
        parents = {task.id: task.parent for task in self.source.tasks if task.parent is not None}
        self.above = {key: ancestors(key, parents) for key in self.tasks}
        self.members: defaultdict[str, list[str]] = defaultdict(list)
        for key, summaries in self.above.items():
            for summary in summaries:
                self.members[summary].append(key)
        self.resources = {row.id: row for row in self.source.resources}
        self._hours: dict[object, Hours] = {}

    def hours(self, work_time: WorkTime) -> Hours:
        if id(work_time) not in self._hours:  # comparing two calendars would read all their exceptions
            self._hours[id(work_time)] = Hours(work_time, self.timeline.measure, self.timeline.per_day)
        return self._hours[id(work_time)]

    def hours_of(self, task: FileTask) -> Hours:
        """Less its resources' days off, where the tool keeps those."""
        resting = frozenset(key for key in task.demands if self.resources[key].days_off)
        if not (resting and task.follows_resources):
            return self.hours(task.work_time)
        if (key := (id(task.work_time), resting)) not in self._hours:
            off = {day: () for each in resting for day in self.resources[each].days_off}
            self._hours[key] = self.hours(replace(task.work_time, exceptions={**task.work_time.exceptions, **off}))
        return self._hours[key]

    def hours_on(self, task: FileTask, resource: FileResource | None) -> Hours:
        """Those in which a resource works on a task."""
        if (
            resource
            and resource.work_time
            and any(resource.work_time.week)
            and task.follows_resources
            and not task.has_own_calendar
        ):
            return self.hours(resource.work_time)
        return self.hours_of(task)

    def ids_for(self, plan: Project) -> dict[str, str]:
        """The plan's id for each of the file's activities that it has."""
        ours, theirs = plan.activity_by_id, self.project.activity_by_id
        if all(key in ours and ours[key].name == row.name for key, row in theirs.items()) and theirs:
            return {key: key for key in theirs}
        ids = matched(plan.activities, self.project.activities).ours
        alike = sum(name_of(ours[own]) == name_of(theirs[key]) for key, own in ids.items())
        is_namesake = _plain(plan.name) == _plain(self.source.name)
        if not ids or 2 * (len(ids) if is_namesake else alike) < min(len(ours), len(theirs)) + (not is_namesake):
            held = f"it holds {quoted(self.source.name)}, and" if self.source.name else "it"
            cause = f"seems to be another job's: {held} has {alike:,} of the plan's {len(ours):,} activities"
            raise ProjectError.at(quoted(self.name), cause)
        return ids

    def ids_as_known(self, plan: Project, known: Mapping[str, str]) -> dict[str, str]:
        """As an update matched them, whatever has been renamed since. An id that was changed is found by its name."""
        ours, theirs = plan.activity_by_id, self.project.activity_by_id
        ids = {key: own for key, own in known.items() if key in theirs and own in ours}
        taken = set(ids.values())
        free = [row for row in plan.activities if row.id not in taken]
        rest = matched(free, [row for row in self.project.activities if row.id not in ids]).ours
        return ids | {key: own for key, own in rest.items() if name_of(ours[own]) == name_of(theirs[key])}

    def check_not_ahead(self, plan: Project) -> None:
        """For a plan whose imported copy is not at hand."""
        now, own = self.project.status_date, plan.status_date
        if now is not None and (own is None or self.project.start_rank(now) > plan.start_rank(own)):
            ours = "which has no progress" if own is None else f"whose status date is {plan.first_day(own)}"
            what = f"is newer than the plan, {ours}: it has progress up to {self.project.first_day(now)}"
            raise _out_of_date(self.name, what)


def _plain(name: str) -> str:
    return re.sub(r"\W+", "", name).casefold()
