"""The what-if pages' work, as jobs. Each streams what it has so far and returns it when stopped."""

import time
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from typing import Any, TypeVar

from mrcpsp.analysis.explain.conflicts import Conflict, search_conflict
from mrcpsp.analysis.playout.floats import Floats
from mrcpsp.analysis.playout.timetable import Timetable
from mrcpsp.analysis.whatif.comparison import Comparison, compare
from mrcpsp.analysis.whatif.decisions import decision_costs, mode_costs
from mrcpsp.analysis.whatif.outcome import Outcome
from mrcpsp.analysis.whatif.sweeps import SweepPoint, run_sweep
from mrcpsp.jobs.context import Context
from mrcpsp.model import Project, Result
from mrcpsp.model.changes import with_changes
from mrcpsp.model.terms import Changes, Value
from mrcpsp.solvers import Settings, solve_with

AnyOutcome = TypeVar("AnyOutcome", bound=Outcome)
SEND_INTERVAL = 0.2


def compare_task(
    context: Context, settings: Settings, before: Result, changes: Changes, known: Outcome | None
) -> Comparison:
    return compare(before, changes, _within(context, settings), known, context.send)


def sweep_task(
    context: Context, settings: Settings, before: Result, values: Mapping[str, Sequence[Value]]
) -> list[SweepPoint]:
    return run_sweep(before.project, values, _within(context, settings), before, _sender(context, _costs_only))


def decisions_task(context: Context, settings: Settings, before: Result) -> list[Outcome]:
    return decision_costs(before, _within(context, settings), _sender(context, _costs_only))


def modes_task(context: Context, settings: Settings, before: Result, activity_id: str) -> list[Outcome]:
    return mode_costs(before, activity_id, _within(context, settings), _sender(context, _costs_only, interval=0))


def floats_task(context: Context, plan: Result, ids: Sequence[str]) -> list[float | None]:
    floats = Floats(Timetable(plan.project, plan.schedule or ()))
    return [floats.days(key) for key in ids if not context.stop.is_set()]


def conflict_task(context: Context, settings: Settings, project: Project) -> Conflict | None:
    return search_conflict(project, _within(context, settings))


def refresh_task(context: Context, settings: Settings, project: Project, names: Sequence[str]) -> None:
    """Solve outdated scenarios again, each from its old plan. Sends a name and a result for each."""
    for scenario in project.scenarios:
        if scenario.name in names and not context.stop.is_set():
            steady = replace(_within(context, settings), start_from=scenario.schedule or None)
            context.send((scenario.name, solve_with(with_changes(project, scenario.changes), steady)))


def _within(context: Context, settings: Settings) -> Settings:
    return replace(settings, workers=context.workers, stop=context.stop)


def _costs_only(outcome: AnyOutcome) -> AnyOutcome:
    """A job keeps every update, so schedules travel only in its result."""
    return replace(outcome, schedule=None)


def _sender(
    context: Context, lighten: Callable[[Any], Any], interval: float = SEND_INTERVAL
) -> Callable[[Sequence[Any]], None]:
    next_at = 0.0

    def send(rows: Sequence[Any]) -> None:
        nonlocal next_at
        if time.monotonic() >= next_at:
            context.send([lighten(row) for row in rows])
            next_at = time.monotonic() + interval

    return send
