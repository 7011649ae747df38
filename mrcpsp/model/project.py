"""The frozen, validated project."""

import hashlib
import json
from collections.abc import Mapping
from datetime import date
from functools import cached_property
from typing import Any, Self

from pydantic import Field, ValidationError

from mrcpsp.model import limits
from mrcpsp.model.calendar import Calendar
from mrcpsp.model.faults import Fault, ProjectError, quoted
from mrcpsp.model.field_faults import field_faults, without_bad_fields
from mrcpsp.model.parts import Activity, Nonrenewable, Renewable
from mrcpsp.model.scenario import Scenario
from mrcpsp.model.schedule import Slot
from mrcpsp.model.validation import cross_faults
from mrcpsp.model.values import ZERO, Amount, Frozen, Id, Text, Time

FORMAT = 1


class Project(Frozen):
    """Every instance is valid: making or replacing one raises `ProjectError` with all its faults."""

    name: Text = ""
    description: Text = ""
    currency: Text = ""
    calendar: Calendar | None = None
    overhead: Amount = ZERO
    deadline: Time | None = None
    renewables: tuple[Renewable, ...] = Field(default=(), max_length=limits.MAX_RESOURCES)
    nonrenewables: tuple[Nonrenewable, ...] = Field(default=(), max_length=limits.MAX_RESOURCES)
    activities: tuple[Activity, ...] = Field(max_length=limits.MAX_ACTIVITIES)
    scenarios: tuple[Scenario, ...] = Field(default=(), max_length=limits.MAX_SCENARIOS)
    chosen: Id | None = None

    def __init__(self, /, **data: Any) -> None:
        try:
            super().__init__(**data)
        except ValidationError as error:
            faults = field_faults(type(self), data, error)
            raise ProjectError(faults + self._remaining_faults(data, error)) from None
        if faults := cross_faults(self):
            raise ProjectError(faults)

    def _remaining_faults(self, data: dict[str, Any], error: ValidationError) -> list[Fault]:
        """Check the rest with the bad values set aside, so that one message holds every fault."""
        try:
            super().__init__(**without_bad_fields(data, error))
        except ValidationError:
            return []
        return cross_faults(self)

    @classmethod
    def from_dict(cls, data: object) -> Self:
        """Read the contents of a project file."""
        if not isinstance(data, Mapping):
            raise ProjectError.at("project", 'must be an object with the keys "format" and "activities"')
        version = data.get("format")
        faults = []
        if type(version) is int and version > FORMAT:
            cause = f"this file is in format {version}, newer than format {FORMAT} that this version reads"
            raise ProjectError.at("format", f"{cause}; update mrcpsp to open it")
        if isinstance(version, bool) or version != FORMAT:
            cause = "is missing" if version is None else f"cannot be {quoted(version)}"
            faults.append(Fault("format", f'{cause}; write "format": {FORMAT}'))
        try:
            project = cls(**{str(key): value for key, value in data.items() if key != "format"})
        except ProjectError as error:
            raise ProjectError([*faults, *error.faults]) from None
        if faults:
            raise ProjectError(faults)
        return project

    def to_dict(self) -> dict[str, Any]:
        return {"format": FORMAT} | super().to_dict()

    @cached_property
    def fingerprint(self) -> str:
        """Equal for projects that pose the same problem, whatever their labels, row order and scenarios."""
        data = self.to_dict()
        for label in ("name", "description", "currency", "scenarios", "chosen"):
            data.pop(label, None)
        for table in ("activities", "renewables", "nonrenewables"):
            data[table] = {
                row["id"]: {key: value for key, value in row.items() if key not in ("name", "group", "unit")}
                for row in data.get(table, ())
            }
        return hashlib.sha256(json.dumps(data, sort_keys=True).encode()).hexdigest()[:20]

    @cached_property
    def activity_by_id(self) -> Mapping[str, Activity]:
        return {activity.id: activity for activity in self.activities}

    @cached_property
    def renewable_by_id(self) -> Mapping[str, Renewable]:
        return {resource.id: resource for resource in self.renewables}

    @cached_property
    def nonrenewable_by_id(self) -> Mapping[str, Nonrenewable]:
        return {resource.id: resource for resource in self.nonrenewables}

    def start_period(self, time: int | date) -> int:
        """A `release`, `not_before` or `pinned_start` as a period; negative before the calendar starts."""
        return time if isinstance(time, int) else self.dated_calendar.start_period(time)

    def finish_period(self, time: int | date) -> int:
        """A `due` or `deadline` as the latest finish that meets it."""
        return time if isinstance(time, int) else self.dated_calendar.finish_period(time)

    def first_day(self, time: int | date) -> date:
        """A start, `release`, `not_before` or `pinned_start` as a date."""
        return self.dated_calendar.first_day(time) if isinstance(time, int) else time

    def last_day(self, time: int | date) -> date:
        """A finish, `due` or `deadline` as a date."""
        return self.dated_calendar.last_day(time) if isinstance(time, int) else time

    def dates_of(self, slot: Slot) -> tuple[date, date]:
        """The first and last day worked.

        A milestone lies between two days. It takes the earlier one, on which the work before it ended,
        unless the project's start or a date of its own puts it on the later one.
        """
        if slot.finish > slot.start:
            return self.first_day(slot.start), self.last_day(slot.finish)
        activity = self.activity_by_id[slot.activity]
        own_times = [time for time in (activity.not_before, activity.pinned_start) if time is not None]
        opens_a_day = slot.start in (0, *map(self.start_period, own_times))
        day = self.first_day(slot.start) if opens_a_day else self.last_day(slot.finish)
        return day, day

    @property
    def dated_calendar(self) -> Calendar:
        if self.calendar is None:
            raise ProjectError.at("project", "has no calendar, so it has no dates")
        return self.calendar

    @cached_property
    def horizon(self) -> int:
        """No left-justified schedule ends later: the last fixed time, then all work and lags in a row."""
        times: list[int | date | None] = [resource.release for resource in self.renewables]
        total = 0
        for activity in self.activities:
            times += [activity.not_before, activity.pinned_start]
            total += max(mode.duration for mode in activity.modes)
            total += max([0, *(link.lag for link in activity.predecessors)])
        return total + max([0, *(self.start_period(time) for time in times if time is not None)])
