"""What replanning is worth after a slip, against carrying on in the same modes and order."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from decimal import Decimal
from typing import NamedTuple

from mrcpsp import wording
from mrcpsp.analysis.playout.activity_list import ActivityList, ListEntry, activity_list_of, carry_on
from mrcpsp.analysis.playout.timetable import Timetable
from mrcpsp.model import Project, Result, Schedule, costs_of, violations
from mrcpsp.model.validation import misfit
from mrcpsp.model.values import ZERO
from mrcpsp.solvers import Settings, solve_with

MAX_STEPS = 4
MAX_TRIED, MAX_TRIED_AGAIN = 24, 8  # changes, for the first step and for each later one
_NEIGHBOURS = 8  # on a resource, among which to look for two activities that have swapped


@dataclass(frozen=True)
class Step:
    """A difference between carrying on and the new plan. `worth` is what it saves after the steps before it."""

    text: str
    worth: Decimal | None  # None where carrying on misses a deadline, so that the costs do not compare


@dataclass(frozen=True)
class Recovery:
    new_plan: Result
    carrying_on: Schedule | None  # None if the old modes and order no longer make a schedule
    cost: Decimal | None = None
    misses_a_deadline: bool = False
    steps: tuple[Step, ...] = ()  # together they save all that replanning does


def recovery_of(plan: Result, earlier: ActivityList, settings: Settings) -> Recovery:
    """`earlier` is the list that was being followed. Where it says nothing of an activity, `plan` is taken.

    A plan as agreed is itself the carrying on, and the new plan is searched for.
    """
    assert plan.schedule is not None
    if plan.is_as_agreed:
        found = solve_with(plan.project, replace(settings, start_from=plan.schedule))
        return recovery_of(replace(plan, agreement=None) if found.schedule is None else found, earlier, settings)
    project, new = plan.project, activity_list_of(plan.schedule)
    old = {key: _still_possible(project, key, earlier.get(key, turn), turn) for key, turn in new.items()}
    schedule = carry_on(project, old)
    if schedule is None:
        return Recovery(plan, None)
    cost, is_late = costs_of(project, schedule).total, bool(violations(project, schedule))
    changes = _changes(plan, old, schedule)
    steps = [Step(_together(changes), None)] if is_late else list(_steps(plan, old, cost, changes, settings))
    return Recovery(plan, schedule, cost, is_late, tuple(steps))


def _still_possible(project: Project, key: str, old: ListEntry, new: ListEntry) -> ListEntry:
    activity = project.activity_by_id[key]
    modes = {
        mode.name for mode in activity.modes if activity.pinned_mode in (None, mode.name) and not misfit(project, mode)
    }
    return old if old.mode in modes and activity.progress is None else old._replace(mode=new.mode)


class _Change(NamedTuple):
    text: str
    activity: str | None  # whose mode switches; None for the new order


def _changes(plan: Result, old: ActivityList, carrying_on: Schedule) -> list[_Change]:
    """The new order, then the switches of mode, those that change an activity's own cost most first."""
    project, new = plan.project, activity_list_of(plan.schedule or ())
    rows = [row for row in project.activities if new[row.id].mode != old[row.id].mode]
    rows.sort(key=lambda row: -abs(row.mode(new[row.id].mode).cost - row.mode(old[row.id].mode).cost))
    swaps = list(_swaps(plan, activity_list_of(carrying_on)))
    more = f" and {wording.counted(len(swaps) - 1, 'other swap')}" if swaps[1:] else ""
    order = [_Change(f"a new order, with {swaps[0]}{more}", None)] if swaps else []
    return order + [
        _Change(f'{row.label} as "{new[row.id].mode}" instead of "{old[row.id].mode}"', row.id) for row in rows
    ]


def _steps(
    plan: Result, listed: ActivityList, cost: Decimal, changes: list[_Change], settings: Settings
) -> Iterator[Step]:
    """From carrying on towards the plan, each time by the one change that saves most. The rest count as one."""
    project, new, goal = plan.project, activity_list_of(plan.schedule or ()), plan.total_cost or ZERO

    def after(change: _Change) -> ActivityList:
        if change.activity is None:
            return {key: new[key]._replace(mode=turn.mode) for key, turn in listed.items()}
        return {**listed, change.activity: listed[change.activity]._replace(mode=new[change.activity].mode)}

    def cost_in(turns: ActivityList) -> Decimal:
        is_stopped = settings.stop is not None and settings.stop.is_set()
        schedule = None if is_stopped else carry_on(project, turns, sooner=True)
        return cost if schedule is None or violations(project, schedule) else costs_of(project, schedule).total

    if goal <= (sooner := cost_in(listed)) < cost:
        yield Step("Starting work as soon as it can, in the same modes and order", cost - sooner)
        cost = sooner
    left, promising = list(changes), changes[:MAX_TRIED]
    for _ in range(MAX_STEPS - 1):
        costs = {change: cost_in(after(change)) for change in promising} if cost > goal else {}
        ranked = sorted(costs, key=costs.__getitem__)
        if not ranked or not goal <= costs[ranked[0]] < cost:
            break
        best, promising = ranked[0], ranked[1 : 1 + MAX_TRIED_AGAIN]
        yield Step(wording.capitalised(best.text), cost - costs[best])
        listed, cost = after(best), costs[best]
        left.remove(best)
    if cost > goal:
        yield Step(_together(left), cost - goal)


def _together(changes: Sequence[_Change]) -> str:
    texts = [change.text for change in changes]
    more = f", and {wording.counted(len(texts) - 3, 'other change')}" if texts[3:] else ""
    return (
        f"Together: {'; '.join(texts[:3])}{more}"
        if texts[1:]
        else wording.capitalised("".join(texts) or "small shifts in the order of work")
    )


def _swaps(plan: Result, old: ActivityList) -> Iterator[str]:
    """For each activity that now goes ahead of another on a resource, the first such pair."""
    project, seen = plan.project, set[str]()
    for users in Timetable(project, plan.schedule or ()).users.values():
        queue = sorted(
            (slot for slot in users if not project.activity_by_id[slot.activity].is_fixed),
            key=lambda slot: slot.open_start,
        )
        for position, first in enumerate(queue):
            for second in queue[position + 1 : position + 1 + _NEIGHBOURS]:
                is_swapped = (
                    first.open_start < second.open_start and old[first.activity].start > old[second.activity].start
                )
                if is_swapped and first.activity not in seen:
                    seen.add(first.activity)
                    yield " before ".join(project.activity_by_id[slot.activity].label for slot in (first, second))
