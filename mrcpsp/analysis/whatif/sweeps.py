"""The cheapest cost over a range of one term, or a grid of two."""

from bisect import bisect
from collections.abc import Callable, Iterable, Mapping, Sized
from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal
from itertools import product
from math import prod
from typing import Any

from mrcpsp.analysis.whatif.explorer import Explorer, Point
from mrcpsp.analysis.whatif.outcome import Outcome
from mrcpsp.analysis.whatif.variant import ORDERED_ROLES
from mrcpsp.model import Project, ProjectError, Result, Status
from mrcpsp.model.changes import checked_value
from mrcpsp.model.faults import quoted
from mrcpsp.model.terms import Changes, Term, Value
from mrcpsp.model.values import plain
from mrcpsp.solvers import Settings

MAX_POINTS = 1_000


@dataclass(frozen=True)
class SweepPoint(Outcome):
    swept: Changes = field(kw_only=True)  # its `changes`, without a rent that follows from them
    new_plan: bool = field(default=False, kw_only=True)  # its plan is not that of the value before it

    @property
    def value(self) -> Any:
        """The swept term's value, or a pair of them."""
        values = tuple(self.swept.values())
        return values[0] if len(values) == 1 else values

    def to_dict(self) -> dict[str, Any]:
        fields = ("value", "status", "total_cost", "lower_bound", "new_plan", "note")
        return {name: plain(getattr(self, name)) for name in fields}


def sweep_values(project: Project, key: str, first: Value, last: Value, step: int | Decimal = 1) -> list[Value]:
    """From `first` to `last`, both included. Times step by working days."""
    term = Term.of(key)
    ends: list[Any] = [checked_value(project, term, end) for end in (first, last)]
    if term.field in ("pinned_mode", "visits") or None in ends:
        raise ProjectError.at(quoted(key), "a sweep runs between two numbers or two dates")
    if not Decimal(step).is_finite() or step <= 0 or (term.is_time and step != int(step)):
        raise ProjectError.at("step", f"must be {'a whole number ' if term.is_time else ''}above 0, not {step}")
    is_dated = any(isinstance(end, date) for end in ends)
    low, high = (term.position(project, end) for end in ends) if is_dated else ends
    step *= project.periods_per_day if term.is_time else 1
    if abs(high - low) > step * (MAX_POINTS - 1):
        raise _too_many_points()
    stride = step if high >= low else -step
    between = [low + stride * count for count in range(1, int(abs(high - low) // step) + 1)]
    inner = [term.time_at(project, int(value)) if is_dated else value for value in between if value != high]
    values = [ends[0], *inner, ends[1]]
    return list(dict.fromkeys(checked_value(project, term, value) for value in values))


def sweep(
    project: Project,
    values: Mapping[str, Iterable[Any]],
    method: str = "auto",
    time_limit: float = 10,
    workers: int | None = None,
    seed: int = 0,
    *,
    repeatable: bool = False,
) -> list[SweepPoint]:
    """The cheapest plan at each value, as in `{"crane.due": range(20, 40)}`. `time_limit` is for one point.

    Two terms give every pair of their values, with the second term varying fastest.
    """
    return run_sweep(project, values, Settings(method, time_limit, workers, seed, repeatable=repeatable))


def run_sweep(
    project: Project,
    values: Mapping[str, Iterable[Any]],
    settings: Settings,
    before: Result | None = None,
    on_update: Callable[[list[SweepPoint]], None] | None = None,
) -> list[SweepPoint]:
    explorer = Explorer(project, settings, before)
    axes = _checked_axes(project, values)
    cells = [_cell(explorer, swept) for swept in _grid(axes)]
    points = [cell for cell in cells if isinstance(cell, Point)]
    while not explorer.is_stopped and (point := _most_telling(points)):
        if on_update:
            on_update(_snapshot(explorer, cells, axes))
        explorer.settle(point)
    for point in points:
        if not explorer.is_stopped:  # for hundreds of points it would hold up the stop
            explorer.justify(point)
    return _snapshot(explorer, cells, axes)


def check_size(axes: Mapping[str, Sized]) -> None:
    if prod(map(len, axes.values())) > MAX_POINTS:
        raise _too_many_points()


def _too_many_points() -> ProjectError:
    return ProjectError.at("sweep", f"has more than the limit of {MAX_POINTS:,} points; use a larger step")


def _checked_axes(project: Project, values: Mapping[str, Iterable[Any]]) -> dict[str, list[Value]]:
    if len(values) not in (1, 2):
        raise ProjectError.at("sweep", f"needs one term or two, not {len(values)}")
    axes = {key: [value for value, _ in zip(axis, range(MAX_POINTS + 1), strict=False)] for key, axis in values.items()}
    check_size(axes)
    return {key: [checked_value(project, Term.of(key), value) for value in axis] for key, axis in axes.items()}


def _grid(axes: Mapping[str, list[Value]]) -> list[Changes]:
    return [dict(zip(axes, row, strict=True)) for row in product(*axes.values())]


def _cell(explorer: Explorer, changes: Changes) -> Point | Outcome:
    """A point to solve, or the reason why these values are not allowed, or make no valid project."""
    try:
        return explorer.ask(changes)
    except ProjectError as error:
        status: Status = "infeasible" if any(fault.is_infeasible for fault in error.faults) else "unknown"
        return Outcome(changes, status, note=str(error.faults[0]))


def _most_telling(points: list[Point]) -> Point | None:
    """The two ends, which bound all between them, then wherever plan and bound lie furthest apart."""
    waiting = [point for point in points if not (point.is_tried or point.is_settled)]
    if not waiting:
        return None
    terms = sorted((term for term in waiting[0].terms if term.role in ORDERED_ROLES), key=lambda term: term.key)
    for pick in (min, max):
        end = pick(points, key=lambda point: [point.strictness(term) for term in terms])
        if end in waiting:
            return end
    if any(point.is_tried and not point.is_settled for point in points):
        return _loneliest(points)
    widest = max(point.cost - point.bound for point in waiting)
    tied = [point for point in waiting if point.cost - point.bound == widest]
    return tied[len(tied) // 2]


def _loneliest(points: list[Point]) -> Point:
    """Without proofs a wide gap tells nothing, so spread the solves evenly."""
    done = [position for position, point in enumerate(points) if point.is_tried or point.is_settled]

    def distance(position: int) -> int:
        after = bisect(done, position)
        return min(abs(position - other) for other in done[max(0, after - 1) : after + 1])

    return points[max(range(len(points)), key=distance)]


def _snapshot(explorer: Explorer, cells: list[Point | Outcome], axes: Mapping[str, list[Value]]) -> list[SweepPoint]:
    points, row_length = [], len(list(axes.values())[-1])
    previous = None
    for position, (swept, cell) in enumerate(zip(_grid(axes), cells, strict=True)):
        outcome = explorer.outcome(cell) if isinstance(cell, Point) else cell
        if position % row_length == 0:
            previous = None
        schedule = outcome.schedule
        is_new = bool(previous and schedule and schedule != previous)
        points.append(SweepPoint(**vars(outcome), swept=swept, new_plan=is_new))
        previous = schedule or previous
    return points
