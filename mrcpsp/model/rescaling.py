"""The same project in longer or shorter periods, with every date where it was."""

from datetime import date
from decimal import Decimal
from typing import Any

from mrcpsp.model import limits
from mrcpsp.model.faults import Fault, ProjectError, quoted
from mrcpsp.model.project import Project
from mrcpsp.model.scenario import Scenario
from mrcpsp.model.times import Moment, Written, day_of
from mrcpsp.model.values import Frozen, checked_time, key_of

_SPANS = ("duration", "lag", "remaining")
_TIME_TERMS = ("release", "due", "deadline", "not_before", "pinned_start", "damages_due")
_ROW_WORDS = {
    "activities": "activity",
    "renewables": "resource",
    "predecessors": "predecessor",
    "modes": "mode",
    "visits": "visit",
}


def with_periods_per_day(project: Project, periods_per_day: int) -> Project:
    """Raises `ProjectError`, naming each place, if something is not a whole number of the new periods."""
    if periods_per_day == project.dated_calendar.periods_per_day:
        return project
    scale = _Scale(project.periods_per_day, periods_per_day)
    data = scale.part(project.unchecked(scenarios=(), baseline=None, orders=()), ())
    if scale.faults:
        raise ProjectError(scale.faults)
    data["calendar"]["periods_per_day"] = periods_per_day
    # These are records, and bind no plan, so they are rounded.
    data["baseline"] = project.baseline and scale.part(project.baseline, ())
    data["orders"] = [scale.part(order, ()) for order in project.orders]
    return Project(**data | {"scenarios": [scale.scenario(scenario) for scenario in project.scenarios]})


class _Scale:
    def __init__(self, old: int, new: int) -> None:
        self._old, self._new = old, new
        self.faults: list[Fault] = []

    def part(self, part: Frozen, place: tuple[str, ...]) -> dict[str, Any]:
        return {key_of(type(part), name): self._value(name, value, place) for name, value in part}

    def scenario(self, scenario: Scenario) -> Scenario:
        """It keeps its basis, and so shows as outdated until it is solved again."""
        changes = dict(self._change(key, value) for key, value in scenario.changes.items())
        ends = ("start", "finish", "resumes")
        schedule = [
            slot.replace(**{end: self._periods(time) for end, time in slot if end in ends and time is not None})
            for slot in scenario.schedule
        ]
        return scenario.replace(changes=changes, schedule=schedule)

    def _change(self, key: str, value: Any) -> tuple[str, Any]:
        field, at, since = key.rpartition(".")[2].partition("@")
        if at and since.replace("-", "").replace("+", "").isdecimal():
            time = checked_time(Decimal(since) if since.isdecimal() else since)
            return f"{key.rpartition('@')[0]}@{self._value('', time, ())}", value
        if field == "visits" and value:
            return key, [self.part(visit, ()) for visit in value]
        if field.partition("#")[0] in _TIME_TERMS and isinstance(value, Decimal):
            return key, self._periods(int(value))
        return key, self._value("", value, ())

    def _value(self, name: str, value: Any, place: tuple[str, ...]) -> Any:
        if isinstance(value, Frozen):
            return self.part(value, (*place, name))
        if isinstance(value, tuple) and value and isinstance(value[0], Frozen):
            if name == "modes" and len(value) == 1:
                return [self.part(value[0], place)]
            word = _ROW_WORDS.get(name, name)
            return [self.part(row, (*place, f"{word} {_name_of(row)}".strip())) for row in value]
        if name == "short_days":
            return {day: self._periods(periods, (*place, name)) for day, periods in value.items()}
        if name == "range" and value:  # an estimate, so it is widened to whole periods
            return self._periods(value[0]), min(-self._periods(-value[1]), limits.MAX_DURATION)
        if name == "returns":
            return {key: self._value("", time, place) for key, time in value.items()}
        if isinstance(value, Moment):
            return self._moment(value, (*place, name))
        is_periods = isinstance(value, Written) or (name in _SPANS and value is not None)
        return self._periods(value, (*place, name)) if is_periods else value

    def _moment(self, moment: Moment, place: tuple[str, ...]) -> date:
        periods = self._periods(moment.periods, place)
        return Moment.on(moment, periods) if periods else day_of(moment)

    def _periods(self, periods: int, place: tuple[str, ...] = ()) -> int:
        scaled, rest = divmod(periods * self._new, self._old)
        if rest and place:
            days = f"{periods / self._old:.3g} days"
            self.faults.append(Fault(", ".join(place), f"is {days}, which the longer steps cannot hold"))
        return scaled


def _name_of(row: Frozen) -> str:
    name = getattr(row, "name", "") or getattr(row, "id", "")
    return quoted(name) if name else ""
