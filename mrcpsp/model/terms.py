"""A term is one field that a what-if can change, written as `crane.due` or `crane.capacity@2027-04-05`.

`crane.due#2` is that of a rental's second visit, and `crane.visits` is the list of them all.
"""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from functools import cached_property
from typing import Any

from pydantic import ValidationError

from mrcpsp.model import limits
from mrcpsp.model.charged_time import charged_calendar, charged_finish, charged_start
from mrcpsp.model.faults import ProjectError, quoted, suggestion
from mrcpsp.model.parts import Activity, CapacityChange, Charged, Damages, Nonrenewable, Renewable, Visit
from mrcpsp.model.project import Project
from mrcpsp.model.project_data import ProjectData
from mrcpsp.model.times import Written
from mrcpsp.model.traits import Role, effect_of
from mrcpsp.model.values import ZERO

Value = int | Decimal | date | str | tuple[Visit, ...] | None
Changes = Mapping[str, Value]
Owner = ProjectData | Renewable | Nonrenewable | Activity

DAMAGES_FIELDS = {"damages_due": "due", "damages": "per_day"}  # with their names in the damages
PROJECT_FIELDS = ("overhead", "deadline", *DAMAGES_FIELDS)
TABLE_OF_FIELD = {
    **dict.fromkeys(("due", "release", "penalty", "rent", "capacity", "visits"), "renewables"),
    **dict.fromkeys(("unit_cost", "budget"), "nonrenewables"),
    **dict.fromkeys(("pinned_mode", "pinned_start", "not_before", "deadline", *DAMAGES_FIELDS), "activities"),
}
FIELD_NAMES = {
    "due": "due date",
    "release": "release",
    "penalty": "penalty",
    "rent": "rent",
    "capacity": "capacity",
    "visits": "visits",
    "overhead": "overhead",
    "unit_cost": "unit cost",
    "budget": "budget",
    "pinned_mode": "pinned mode",
    "pinned_start": "pinned start",
    "not_before": "earliest start",
    "deadline": "deadline",
    "damages_due": "contract date",
    "damages": "damages",
}
VISIT_FIELDS = {"release": "release", "due": "due", "capacity": "units"}  # with their names in a visit
FIRST_DAY_FIELDS = ("release", "not_before", "pinned_start")
LAST_DAY_FIELDS = ("due", "deadline", "damages_due")
_ROW_KINDS: dict[str, type[Owner]] = {"renewables": Renewable, "nonrenewables": Nonrenewable, "activities": Activity}
_ROW_NAMES = {"renewables": "rented resource", "nonrenewables": "material", "activities": "activity"}
_NUMBERED = re.compile("(.*)#([0-9]{1,9})")
NUMBER = re.compile(r"-?([0-9]+\.?[0-9]*|\.[0-9]+)")


@dataclass(frozen=True)
class Term:
    """One changeable field of a resource, of an activity or, with no owner, of the project."""

    owner_id: str | None
    field: str
    since: str | None = None  # as written after the @ of a capacity from a time onwards
    visit: int | None = None  # as written after the #, counted from 1

    @classmethod
    def of(cls, key: str) -> "Term":
        # Ids may hold dots and @, and field names and times never do.
        owner_id, dot, rest = key.rpartition(".")
        field, at, since = rest.partition("@")
        if not at and (numbered := _NUMBERED.fullmatch(field)):
            return cls(owner_id if dot else None, numbered[1], visit=int(numbered[2]))
        return cls(owner_id if dot else None, field, since if at else None)

    @property
    def key(self) -> str:
        rest = self.field if self.since is None else f"{self.field}@{self.since}"
        rest += "" if self.visit is None else f"#{self.visit}"
        return rest if self.owner_id is None else f"{self.owner_id}.{rest}"

    @property
    def is_time(self) -> bool:
        return self.field in FIRST_DAY_FIELDS + LAST_DAY_FIELDS

    @cached_property
    def role(self) -> Role:
        if self.visit is not None or self.field == "visits":
            return Role.STRUCTURE
        if self.field in DAMAGES_FIELDS:
            return effect_of(Damages, DAMAGES_FIELDS[self.field]).role
        kind = Project if self.owner_id is None else _ROW_KINDS[TABLE_OF_FIELD[self.field]]
        return effect_of(kind, self.field).role

    def owner(self, project: ProjectData) -> Owner:
        """That of a visit's term is the visit, as a renewable that comes once."""
        row = self._row(project)
        if self.visit is None:
            return row
        if not isinstance(row, Renewable) or self.field not in VISIT_FIELDS:
            cause = "only a release, a due time or a capacity belongs to one visit, as in crane.due#2"
            raise ProjectError.at(quoted(self.key), cause)
        if not 1 <= self.visit <= (count := len(row.each_visit)):
            raise ProjectError.at(quoted(self.key), f"it has {count} visit{'s' * (count > 1)}, counted from 1")
        return row.each_visit[self.visit - 1]

    def _row(self, project: ProjectData) -> Owner:
        if self.since is not None and self.field != "capacity" and self.field in FIELD_NAMES:
            raise ProjectError.at(
                quoted(self.key), "only a capacity can change from a time on, as in crane.capacity@12"
            )
        if self.owner_id is None and self.field in PROJECT_FIELDS:
            return project
        if self.owner_id is None or self.field not in TABLE_OF_FIELD:
            raise ProjectError.at(quoted(self.key), self._unknown_field())
        table = TABLE_OF_FIELD[self.field]
        tables: dict[str, Mapping[str, Owner]] = {
            "renewables": project.renewable_by_id,
            "nonrenewables": project.nonrenewable_by_id,
            "activities": project.activity_by_id,
        }
        if self.owner_id not in tables[table]:
            cause = f"there is no {_ROW_NAMES[table]} {quoted(self.owner_id)}"
            raise ProjectError.at(quoted(self.key), cause + suggestion(self.owner_id, tables[table]))
        return tables[table][self.owner_id]

    def _unknown_field(self) -> str:
        if self.owner_id is None:
            cause = "is not a term; write overhead, deadline, or an id and a field such as crane.due"
            return cause + suggestion(self.field, PROJECT_FIELDS)
        hint = suggestion(self.field, TABLE_OF_FIELD) or f"; the fields are {', '.join(TABLE_OF_FIELD)}"
        return f"{quoted(self.field)} cannot be changed{hint}"

    def value(self, project: ProjectData) -> Any:
        owner = self.owner(project)
        if self.field in DAMAGES_FIELDS:
            damages = project.contract.get(self.owner_id)
            return getattr(damages, DAMAGES_FIELDS[self.field], None if self.is_time else ZERO)
        if self.since is None or not isinstance(owner, Renewable):
            return getattr(owner, self.field)
        period = project.start_period(self.first_time(project))
        made = [change for change in owner.capacity_changes if project.start_period(change.from_) <= period]
        return max(made, key=lambda change: project.start_rank(change.from_)).capacity if made else owner.capacity

    def holds(self, project: ProjectData, value: Any) -> bool:
        """Whether the project has that value already."""
        own = self.value(project)
        return bool(self.dated(project, value) == self.dated(project, own) if self.is_time else value == own)

    def first_time(self, project: ProjectData) -> int | date:
        """The time after the @."""
        text = self.since or ""
        try:
            time = capacity_change(Decimal(text) if NUMBER.fullmatch(text) else text, 0).from_
        except ValidationError as error:
            raise ProjectError.at(quoted(self.key), f"the time after the @: {first_cause(error)}") from None
        if isinstance(time, date) and project.calendar is None:
            raise ProjectError.at(
                quoted(self.key), "the time after the @ must be a period: the project has no calendar"
            )
        return time

    def period(self, project: ProjectData, time: int | date) -> int:
        return project.start_period(time) if self.field in FIRST_DAY_FIELDS else project.finish_period(time)

    def day(self, project: ProjectData, time: int | date) -> date:
        return project.first_day(time) if self.field in FIRST_DAY_FIELDS else project.last_day(time)

    def dated(self, project: ProjectData, time: int | date | None) -> int | date | None:
        """A whole number as its date or moment, where there is a calendar."""
        return self.time(project, self.period(project, time)) if isinstance(time, int) else time

    def position(self, project: ProjectData, time: int | date, charged: Charged = "working") -> int:
        """A time on a scale that has `periods_per_day` periods for each working day, or for each calendar day."""
        return (charged_start if self.field in FIRST_DAY_FIELDS else charged_finish)(project, charged, time)

    def time_at(self, project: ProjectData, position: int, charged: Charged = "working") -> int | date:
        """The time at that `position`: a date, or a whole number if the project has no date for it."""
        if project.calendar is None:
            return position
        calendar = charged_calendar(project, charged)
        time = (calendar.start_time if self.field in FIRST_DAY_FIELDS else calendar.finish_time)(position)
        return time if time <= limits.LAST_DATE else Written(project.working_between(0, self.period(project, time)))

    def days_on(self, project: ProjectData, time: int | date, days: int, charged: Charged = "working") -> int | date:
        """The same part of the day, so many days later."""
        return self.time_at(project, self.position(project, time, charged) + days * project.periods_per_day, charged)

    def charged_position(self, project: ProjectData, time: int | date) -> int:
        """A time on the scale on which its rental or its damages are charged. Otherwise, a period of the plan."""
        owner = project.contract.get(self.owner_id) if self.field in DAMAGES_FIELDS else self.owner(project)
        if isinstance(owner, Renewable | Damages):
            return self.position(project, time, owner.charged)
        return self.period(project, time)

    def time(self, project: ProjectData, period: int) -> int | date:
        """A period of the plan as the planner would write this term: a date or a moment, if the project has one."""
        time = (project.start_time if self.field in FIRST_DAY_FIELDS else project.finish_time)(period)
        return (
            time if isinstance(time, int) or time <= limits.LAST_DATE else Written(project.working_between(0, period))
        )


def capacity_change(time: object, capacity: object) -> CapacityChange:
    return CapacityChange.model_validate({"from": time, "capacity": capacity})


def first_cause(error: ValidationError) -> str:
    return error.errors()[0]["msg"].removeprefix("Value error, ")
