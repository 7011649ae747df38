"""Turns pydantic's errors into faults that name the place as a planner would."""

from collections.abc import Mapping, Sequence
from typing import Any

from pydantic import BaseModel, ValidationError
from pydantic_core import ErrorDetails

from mrcpsp.model import limits
from mrcpsp.model.baseline import Baseline, BaselineRow
from mrcpsp.model.calendar import Calendar, NamedCalendar
from mrcpsp.model.faults import MAX_SHOWN, Fault, quoted, suggestion
from mrcpsp.model.hire import Hire, Rate
from mrcpsp.model.orders import Order, OrderLine
from mrcpsp.model.parts import (
    Activity,
    ActivityProgress,
    CapacityChange,
    Damages,
    Link,
    Mode,
    Nonrenewable,
    Renewable,
    Visit,
)
from mrcpsp.model.refusals import Refusal
from mrcpsp.model.scenario import Scenario
from mrcpsp.model.schedule import Slot
from mrcpsp.model.uncertainty import Uncertainty

Path = Sequence[str | int]

_ROWS: dict[str | int, tuple[str, type[BaseModel]]] = {
    "activities": ("activity", Activity),
    "modes": ("mode", Mode),
    "predecessors": ("predecessor", Link),
    "renewables": ("resource", Renewable),
    "nonrenewables": ("material", Nonrenewable),
    "capacity_changes": ("capacity change", CapacityChange),
    "visits": ("visit", Visit),
    "calendars": ("calendar", NamedCalendar),
    "rates": ("rate", Rate),
    "scenarios": ("scenario", Scenario),
    "schedule": ("schedule row", Slot),
    "turned_down": ("turned_down, entry", Refusal),
    "orders": ("order", Order),
    "lines": ("line", OrderLine),
}
_OBJECTS: dict[str | int, type[BaseModel]] = {
    "calendar": Calendar,
    "progress": ActivityProgress,
    "baseline": Baseline,
    "hire": Hire,
    "damages": Damages,
    "uncertainty": Uncertainty,
}
# Values that let the other checks run without raising faults of their own.
_HARMLESS: dict[str | int, Any] = {
    "duration": 0,
    "capacity": limits.MAX_AMOUNT,
    "modes": [{"duration": 0}],
    "start": "2000-01-03",
}
_REFERRED_TO = ("renewables", "nonrenewables", "scenarios", "calendar", "calendars")
_WRONG_SHAPE = ("tuple_type", "model_type")
_CAUSES = {
    "missing": "is missing",
    "too_short": "needs at least one entry",
    "tuple_type": "must be a list in [ ]",
    "dict_type": "must be an object in { }",
    "model_type": "must be an object in { }",
}


def field_faults(root: type[BaseModel], data: Mapping[str, Any], error: ValidationError) -> list[Fault]:
    faults = []
    for count, detail in enumerate(_causes(error)):
        path = detail["loc"]
        if detail["type"] == "extra_forbidden":
            keys = [field.alias or name for name, field in _owner(root, path).model_fields.items()]
            hint = suggestion(str(path[-1]), keys) if count < MAX_SHOWN else ""
            faults.append(Fault(_place(data, path[:-1]), f"unknown key {quoted(path[-1])}{hint}"))
        else:
            faults.append(Fault(_place(data, path), _cause(detail)))
    return faults


def loses_a_table(error: ValidationError) -> bool:
    """Whether something that other values refer to was refused, so that they would seem wrong too."""
    return any(
        detail["type"] == "too_long"
        or not {"status_date", "progress", "periods_per_day", "visits", "damages"}.isdisjoint(detail["loc"])
        or (detail["loc"][0] in _REFERRED_TO and detail["type"] in _WRONG_SHAPE)
        for detail in _causes(error)
    )


def without_bad_fields(data: Mapping[str, Any], error: ValidationError) -> dict[str, Any]:
    """A copy of the data in which each value that was refused is dropped or made harmless."""
    bad_paths: dict[Any, Any] = {}
    for detail in _causes(error):
        branch = bad_paths
        for step in detail["loc"]:
            branch = branch.setdefault(step, {})
    repaired: dict[str, Any] = _repaired(data, bad_paths)
    return repaired


def _repaired(value: Any, bad_paths: dict[Any, Any]) -> Any:
    if isinstance(value, list | tuple):
        rows = dict(enumerate(value))
        return list(_repaired(rows, bad_paths).values())
    if not isinstance(value, Mapping):
        return value
    kept = dict(value)
    if "duration" in bad_paths:
        kept.pop("range", None)  # it would not hold the harmless duration
    for step, below in bad_paths.items():
        if below and step in kept:
            kept[step] = _repaired(kept[step], below)
        elif step in _HARMLESS:
            kept[step] = _HARMLESS[step]
        else:
            kept.pop(step, None)
    return kept


def _causes(error: ValidationError) -> list[ErrorDetails]:
    """Pydantic also calls a list too short when its only rows were refused, which is no further fault."""
    details = error.errors(include_url=False)
    return [detail for detail in details if not (detail["type"] == "too_short" and detail["input"])]


def _cause(detail: ErrorDetails) -> str:
    context = detail.get("ctx", {})
    if detail["type"] == "value_error":
        return str(context["error"])
    if detail["type"] == "too_long":
        return f"has more than the limit of {context['max_length']:,} entries"
    if detail["type"] == "literal_error":
        return f"must be {context['expected']}, not {quoted(detail['input'])}"
    return _CAUSES.get(detail["type"], detail["msg"])


def _owner(root: type[BaseModel], path: Path) -> type[BaseModel]:
    if len(path) >= 3 and isinstance(path[-2], int):
        return BaselineRow if path[0] == "baseline" else _ROWS[path[-3]][1]
    return _OBJECTS.get(path[-2], root) if len(path) >= 2 else root


def _place(data: Any, path: Path) -> str:
    words: list[str] = []
    for parent, step in zip(("", *path), path, strict=False):
        data = _child(data, step)
        if isinstance(step, int) and parent in _ROWS:
            words[-1] = f"{_ROWS[parent][0]} {_row_name(data, step)}"
        elif parent in ("demands", "changes"):
            words[-1] = f"{'demand for' if parent == 'demands' else 'change of'} {quoted(step)}"
        elif step != "[key]":
            words.append(f"entry {step + 1}" if isinstance(step, int) else step)
    return ", ".join(words) or "project"


def _child(data: Any, step: str | int) -> Any:
    if isinstance(data, Mapping):
        return data.get(step)
    return data[step] if isinstance(data, list | tuple) and isinstance(step, int) else None


def _row_name(row: Any, position: int) -> str:
    name = _child(row, "id") or _child(row, "name") or _child(row, "supplier")
    return quoted(name) if isinstance(name, str) and name.isprintable() else f"number {position + 1}"
