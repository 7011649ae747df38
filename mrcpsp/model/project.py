"""The frozen, validated project."""

import hashlib
import json
from collections.abc import Mapping
from decimal import Decimal
from functools import cache, cached_property
from typing import Any, Self, TypeVar

from pydantic import ValidationError

from mrcpsp.model.charges import overhead_of
from mrcpsp.model.costs import mode_cost
from mrcpsp.model.faults import Fault, ProjectError, quoted
from mrcpsp.model.field_faults import field_faults, loses_a_table, without_bad_fields
from mrcpsp.model.lapses import Decision, lapsed_decisions
from mrcpsp.model.parts import Renewable
from mrcpsp.model.project_data import ProjectData
from mrcpsp.model.rentals import rentals_of
from mrcpsp.model.scenario import Scenario
from mrcpsp.model.uncertainty import Uncertainty
from mrcpsp.model.validation import cross_faults
from mrcpsp.model.values import Frozen, FrozenDict

FORMATS = (1, 2, 3)
_FORMAT_2_KEYS = {
    "status_date", "baseline", "capacity_changes", "calendars", "calendar", "extra_days", "short_days",
    "periods_per_day", "hours_per_day", "days_off", "as_late_as_possible", "hire", "penalty_days",
    "uncertainty", "range", "signed",
}  # fmt: skip
_FORMAT_3_KEYS = {
    "per_month", "pro_rata", "minimum_months", "weather", "visits", "shared", "supplier", "notice", "one_visit",
    "erection", "waiver", "operator", "operator_hours", "turned_down", "orders", "damages",
}  # fmt: skip
Row = TypeVar("Row", bound=Frozen)


class Project(ProjectData):
    """Every instance is valid: making or replacing one raises `ProjectError` with all its faults."""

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
        if loses_a_table(error):
            return []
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
        if type(version) is int and version > FORMATS[-1]:
            cause = f"this file is in format {version}, newer than format {FORMATS[-1]} that this version reads"
            raise ProjectError.at("format", f"{cause}; update mrcpsp to open it")
        if isinstance(version, bool) or version not in FORMATS:
            cause = "is missing" if version is None else f"cannot be {quoted(version)}"
            faults.append(Fault("format", f'{cause}; write "format": {FORMATS[0]}'))
        try:
            project = cls(**{str(key): value for key, value in data.items() if key != "format"})
        except ProjectError as error:
            raise ProjectError([*faults, *error.faults]) from None
        if faults:
            raise ProjectError(faults)
        return project

    def to_dict(self) -> dict[str, Any]:
        return {"format": self.format} | super().to_dict()

    @property
    def format(self) -> int:
        """The oldest that holds this project, so that what an earlier version wrote is written the same way again."""
        parts: list[Frozen | None] = [self, self.calendar, *self.renewables, *self.activities]
        parts += [part for row in self.activities for part in (*row.modes, *row.predecessors)]
        parts += [row.hire for row in self.renewables]
        needed = [_format_of(part) for part in parts if part is not None]
        if self.uncertainty.kind == "well_known":
            needed.append(3)
        return max([*needed, *map(_format_of_scenario, self.scenarios)])

    @cached_property
    def fingerprint(self) -> str:
        """Equal for projects that pose the same problem, whatever their labels, order, plans and spread."""
        bare = self.without_spread()
        bare = bare.unchecked(scenarios=(), baseline=None, turned_down=(), orders=())  # or they would raise its format
        data = bare.unchecked(renewables=tuple(map(_unsigned, bare.renewables))).to_dict()
        for label in ("name", "description", "currency", "chosen"):
            data.pop(label, None)
        for table in ("activities", "renewables", "nonrenewables"):
            data[table] = {
                row["id"]: {key: value for key, value in row.items() if key not in ("name", "group", "unit")}
                for row in data.get(table, ())
            }
        return hashlib.sha256(json.dumps(data, sort_keys=True).encode()).hexdigest()[:20]

    def without_spread(self) -> Self:
        """With no `range`, no `weather`, and the default `uncertainty`."""
        activities = tuple(
            row.unchecked(modes=tuple(mode.unchecked(range=None) for mode in row.modes))
            if any(mode.range for mode in row.modes)
            else row
            for row in self.activities
        )
        renewables = tuple(row.unchecked(weather=FrozenDict()) if row.weather else row for row in self.renewables)
        return self.unchecked(activities=activities, renewables=renewables, uncertainty=Uncertainty())

    @cached_property
    def rough_cost(self) -> Decimal:
        """The size of the job, known without a plan: its cheapest modes, its rent, and overhead for work in a row."""
        work = sum(min(mode_cost(self, mode) for mode in row.modes) for row in self.activities)
        return overhead_of(self, self.horizon) + work + sum(row.rent for row in rentals_of(self))

    @cached_property
    def lapsed(self) -> frozenset[Decision]:
        return lapsed_decisions(self)

    @property
    def in_force(self) -> "Project":
        """The project without the decisions that have lapsed: all that a plan must keep."""
        return self._without_lapsed if self.lapsed else self

    @cached_property
    def _without_lapsed(self) -> "Project":
        def lifted(row: Row, key: str | None) -> Row:
            fields = [field for field in type(row).model_fields if (key, field) in self.lapsed]
            return row.unchecked(**dict.fromkeys(fields)) if fields else row

        activities = tuple(lifted(row, row.id) for row in self.activities)
        materials = tuple(lifted(row, row.id) for row in self.nonrenewables)
        return lifted(self, None).unchecked(activities=activities, nonrenewables=materials)

    @cached_property
    def latest_finish(self) -> int | None:
        """The deadline or, where the work could run past it, the last date within the limits."""
        deadline = self.in_force.deadline
        times = [] if deadline is None else [self.finish_period(deadline)]
        if self.last_period is not None and self.horizon > self.last_period:
            times.append(self.last_period)
        return min(times, default=None)


def _format_of(part: Frozen) -> int:
    return next((version for version, name, default in _later_fields(type(part)) if getattr(part, name) != default), 1)


@cache
def _later_fields(kind: type[Frozen]) -> list[tuple[int, str, Any]]:
    """Those that format 1 lacks, the newest first, each with its format and its default."""
    format_2 = _FORMAT_2_KEYS - {"calendar"} if issubclass(kind, ProjectData) else _FORMAT_2_KEYS
    return [
        (version, name, field.default)
        for version, keys in ((3, _FORMAT_3_KEYS), (2, format_2))
        for name, field in kind.model_fields.items()
        if name in keys
    ]


def _format_of_scenario(scenario: Scenario) -> int:
    fields = [key.rpartition(".")[2] for key in scenario.changes]
    if any(field in ("visits", "damages", "damages_due") or "#" in field for field in fields):  # such as crane.due#2
        return 3
    is_timed = any("@" in field for field in fields)  # such as crane.capacity@12
    return 2 if is_timed or any(slot.resumes is not None or slot.start < 0 for slot in scenario.schedule) else 1


def _unsigned(row: Renewable) -> Renewable:
    """With whom a hire is agreed, and whether it is yet, changes no plan."""
    if not (row.signed or row.supplier or row.visits):
        return row
    visits = row.visits and tuple(visit.unchecked(signed=False) for visit in row.visits)
    return row.unchecked(signed=False, supplier="", visits=visits)
