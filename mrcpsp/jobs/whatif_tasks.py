"""The what-if pages' work, as jobs. Each streams what it has so far and returns it when stopped."""

import time
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from typing import Any, TypeVar

from mrcpsp.analysis.advice.booking import BRIEF_SHARE, Booking, best_booking, coming_again
from mrcpsp.analysis.advice.negotiation import Offer, find_offers
from mrcpsp.analysis.advice.recovery import Recovery, recovery_of
from mrcpsp.analysis.explain.conflicts import Conflict, search_conflict
from mrcpsp.analysis.playout.activity_list import ActivityList
from mrcpsp.analysis.playout.floats import Floats
from mrcpsp.analysis.playout.timetable import Timetable
from mrcpsp.analysis.progress.plan_times import carried
from mrcpsp.analysis.whatif.comparison import Comparison, compare
from mrcpsp.analysis.whatif.decisions import decision_costs, mode_costs
from mrcpsp.analysis.whatif.outcome import Outcome
from mrcpsp.analysis.whatif.sweeps import SweepPoint, run_sweep
from mrcpsp.jobs.context import Context
from mrcpsp.model import Project, Result, Status
from mrcpsp.model.changes import with_changes
from mrcpsp.model.terms import Changes, Value
from mrcpsp.solvers import Settings, solve_with

AnyOutcome = TypeVar("AnyOutcome", bound=Outcome)
SEND_INTERVAL = 0.2


def compare_task(
    context: Context, settings: Settings, before: Result, changes: Changes, known: Outcome | None
) -> Comparison:
    return compare(before, changes, _within(context, settings), known, context.send)


def booking_task(
    context: Context,
    settings: Settings,
    project: Project,
    plan: Result | None,
    resources: Sequence[str],
    may_end_later: bool = False,
) -> Booking:
    """`plan` may be out of date. The booking's own plan comes with a bound, as it is shown once it is applied."""
    settings = _within(context, settings)
    brief = replace(settings, time_limit=BRIEF_SHARE * settings.time_limit, break_ties=False)
    if plan is None or plan.project.fingerprint != project.fingerprint:
        start = plan and carried(plan.schedule or (), plan.project, project)
        plan = solve_with(project, replace(brief, start_from=start or None))
    reporting = replace(settings, on_progress=context.send)
    booking = best_booking(replace(plan, project=project), resources, reporting, coming_again(project), may_end_later)
    if not booking.changes:
        return booking
    bound = solve_with(booking.after.project, replace(brief, start_from=booking.after.schedule)).lower_bound
    status: Status = "optimal" if bound == booking.total_cost else "feasible"
    return replace(booking, after=replace(booking.after, status=status, lower_bound=bound))


def sweep_task(
    context: Context, settings: Settings, before: Result, values: Mapping[str, Sequence[Value]]
) -> list[SweepPoint]:
    return run_sweep(before.project, values, _within(context, settings), before, _sender(context, _costs_only))


def offers_task(context: Context, settings: Settings, before: Result) -> list[Offer]:
    def lighten(offer: Offer) -> Offer:
        return replace(offer, outcome=_costs_only(offer.outcome))

    return find_offers(before, _within(context, settings), _sender(context, lighten, interval=0))


def decisions_task(context: Context, settings: Settings, before: Result) -> list[Outcome]:
    return decision_costs(before, _within(context, settings), _sender(context, _costs_only))


def modes_task(context: Context, settings: Settings, before: Result, activity_id: str) -> list[Outcome]:
    return mode_costs(before, activity_id, _within(context, settings), _sender(context, _costs_only, interval=0))


def floats_task(context: Context, plan: Result, ids: Sequence[str]) -> list[float | None]:
    floats = Floats(Timetable(plan.project, plan.schedule or ()))
    return [floats.days(key) for key in ids if not context.stop.is_set()]


def recovery_task(context: Context, settings: Settings, plan: Result, earlier: ActivityList) -> Recovery:
    return recovery_of(plan, earlier, _within(context, settings))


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
