"""A plan as a planning tool holds it."""

from collections.abc import Callable
from dataclasses import dataclass, field
from datetime import date, datetime
from decimal import Decimal
from typing import Any, Literal, NamedTuple

from mrcpsp.formats.import_report import ImportReport
from mrcpsp.formats.planning.records import FileRecord
from mrcpsp.formats.planning.work_time import Shifts, WorkTime
from mrcpsp.model import Project
from mrcpsp.model.parts import LinkType
from mrcpsp.model.values import ZERO

Bound = Literal["not before", "on", "not after"]
Rule = tuple[Literal["start", "finish"], Bound]


@dataclass(frozen=True)
class Constraint:
    rule: Rule
    moment: datetime
    is_assumed: bool = False  # the tool knows nothing of it


class Setting(NamedTuple):
    """What a task's constraint fields hold, in the tool's own code."""

    code: str
    moment: datetime | None = None


@dataclass(frozen=True)
class Relation:
    """A link from the task `id`."""

    id: str
    type: LinkType
    lag: Decimal  # in minutes
    work_time: WorkTime | None = None  # on which the lag runs; None for that of most tasks


@dataclass
class Actuals:
    """What a file records of a task that has started. Any of it can be missing, or at odds with the rest."""

    start: datetime | None
    finish: datetime | None
    is_complete: bool
    shows_work: bool  # beyond a start
    remaining: Decimal | None  # in minutes
    rest_starts: datetime | None = None  # as the tool last scheduled it
    resumes: datetime | None = None  # the same, if that is after a gap
    is_suspended: bool = False
    planned_periods: int | None = None  # where the tool's duration has followed the actual dates


@dataclass
class FileTask:
    """An activity, or a summary when other tasks name it as their `parent`."""

    id: str
    name: str
    work_time: WorkTime
    parent: str | None = None
    minutes: Decimal = ZERO
    start: datetime | None = None  # as the tool last scheduled it
    finish: datetime | None = None
    actuals: Actuals | None = None
    baseline: tuple[datetime, datetime] | None = None
    baseline_mode: str = ""
    follows_resources: bool = False  # it is worked in the hours of its resources' own calendars
    has_own_calendar: bool = False  # which those hours must fit as well
    is_late: bool = False  # as late as possible
    is_mandatory: bool = False  # its fixed date holds whatever its links
    held_by: str = ""  # why the file may have it later than its links require
    mode: str = ""
    cost: Decimal = ZERO
    demands: dict[str, Decimal] = field(default_factory=dict)
    relations: list[Relation] = field(default_factory=list)
    constraints: list[Constraint] = field(default_factory=list)
    record: FileRecord | None = None
    hold: Setting | None = None  # the constraint that mrcpsp wrote, if it still stands as written
    planners: Setting | None = None  # the planner's first constraint, even if a hold has taken its place

    @property
    def label(self) -> str:
        return f"{self.id} {self.name}".strip()

    @property
    def is_complete(self) -> bool:
        return bool(self.actuals and self.actuals.is_complete)

    @property
    def has_uses(self) -> bool:
        return bool(self.cost or self.demands)

    def assign(self, resource_id: str, amount: Decimal) -> None:
        self.demands[resource_id] = self.demands.get(resource_id, ZERO) + amount

    def set_baseline(self, start: datetime | None, finish: datetime | None) -> None:
        """A milestone may have only one of the two."""
        if moments := [moment for moment in (start, finish) if moment]:
            self.baseline = min(moments), max(moments)

    def minutes_by_dates(self) -> Decimal | None:
        if self.start and self.finish and self.start <= self.finish:
            return Decimal(self.work_time.minutes_between(self.start, self.finish))
        return None

    def fill_in_duration(self, record: FileRecord, field: str, expected: str, report: ImportReport) -> None:
        """For a task whose duration, `field` of its `record`, is missing or cannot be read."""
        if (minutes := self.minutes_by_dates()) is not None:
            self.minutes = minutes
            report.assumed("Missing durations were taken from the start and finish", self.label)
        elif record.text(field):
            raise record.unreadable(field, expected)
        else:
            report.assumed("Activities with no duration, nor a start and finish, became milestones", self.label)

    def hold_at_its_start(self) -> None:
        if self.start:
            self.constraints.append(Constraint(("start", "not before"), self.start, is_assumed=True))


@dataclass
class FileResource:
    id: str
    name: str
    is_material: bool
    price: Decimal = ZERO  # of a unit of material, or of an hour's work
    limit: Decimal = Decimal(1)
    later_limits: list[tuple[date, Decimal]] = field(default_factory=list)  # in order, each from its day on
    is_levelled: bool = True  # the tool delays work to keep within the limit
    work_time: WorkTime | None = None
    days_off: list[date] = field(default_factory=list)
    unit: str = ""
    key: str = ""  # by which the file's assignments name it
    terms: dict[str, Any] = field(default_factory=dict)  # further keys, as in the project file

    @property
    def label(self) -> str:
        return self.name or self.id

    @property
    def peak_limit(self) -> Decimal:
        return max([self.limit, *(limit for _, limit in self.later_limits)])


@dataclass
class Spanning:
    """A task that only lasts as long as some activities do, but has costs or resources of its own."""

    task: FileTask
    members: list[str]


@dataclass(frozen=True)
class LinkRules:
    """P6's scheduling options for work that has started."""

    is_retained: bool  # links hold for the rest of it
    lags_from_the_rest: bool  # a link from its start leaves where its rest starts


@dataclass
class SourcePlan:
    name: str
    currency: str
    start: datetime | None
    work_time: WorkTime
    tasks: list[FileTask]
    resources: list[FileResource]
    deadline: datetime | None = None
    hours_per_day: Decimal | None = None  # the planner's word, against the calendar's
    periods_per_day: int | None = None  # as an export states it; `work_time` is then the project's calendar
    full_day: Shifts = ()  # of every calendar in an export
    restored: Callable[[Project], Project] | None = None  # adds what an export keeps in custom fields
    terms: dict[str, Any] = field(default_factory=dict)
    data_date: datetime | None = None
    keeps_data_date: bool = False  # even if nothing has started
    today: datetime | None = None  # the tool's stand-in for a data date
    known_until: datetime | None = None  # nothing that the file records can have happened later
    link_rules: LinkRules | None = None
    spanning: list[Spanning] = field(default_factory=list)
    late_work_pushes: bool = False  # as-late-as-possible work takes its successors along
    baseline_totals: dict[str, Any] = field(default_factory=dict)

    @property
    def activities(self) -> list[FileTask]:
        summaries = {task.parent for task in self.tasks}
        return [task for task in self.tasks if task.id not in summaries]
