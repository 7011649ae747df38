"""Try a change: one steady re-solve, set beside the plan before it."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from decimal import Decimal
from typing import Any

from mrcpsp.analysis.whatif.allowed import allowed
from mrcpsp.analysis.whatif.explorer import NOISE_CHECK_SHARE, Explorer, Point
from mrcpsp.analysis.whatif.outcome import Outcome, Saving
from mrcpsp.model import Result, Schedule, Slot, by_activity
from mrcpsp.model.changes import lapsing, reviving
from mrcpsp.model.terms import Changes, Term
from mrcpsp.model.values import ZERO
from mrcpsp.solvers import Settings
from mrcpsp.wording import lapse_note, owned_note
from mrcpsp.wording.contract import ordered_note


@dataclass(frozen=True)
class Move:
    """An activity that starts or resumes at another time, or runs in another mode."""

    before: Slot
    after: Slot


@dataclass(frozen=True)
class Comparison:
    changes: Changes
    before: Result
    after: Result
    saving: Saving | None  # None unless both sides have a plan
    better_before: Result | None = None  # a cheaper plan than `before`, found on the way, that needs no change

    @property
    def found_anyway(self) -> Decimal:
        """The part of the fall in cost that is not owed to the change."""
        if self.better_before is None:
            return ZERO
        return (self.before.total_cost or ZERO) - (self.better_before.total_cost or ZERO)

    @property
    def lapsed(self) -> list[Term]:
        """The decisions that the changes set, or put out of reach, and that the new plan need not keep."""
        return lapsing(self.before.project, self.after.project, self.changes)

    @property
    def revived(self) -> list[Term]:
        """The decisions that had lapsed, and that the new plan must keep."""
        return reviving(self.before.project, self.after.project)

    @property
    def lapse_note(self) -> str:
        """Both of those in sentences, or nothing."""
        return lapse_note(self.before.project, self.after.project, self.changes)

    @property
    def owned_note(self) -> str:
        """A sentence on the rentals that have lost their due date, and with it their cost; or nothing."""
        return owned_note(self.before.project, self.after.project)

    @property
    def ordered_note(self) -> str:
        """A sentence on each mode that a new pin lets start within its notice; or nothing."""
        return ordered_note(self.before.project, self.changes, self.after.schedule)

    @property
    def moves(self) -> list[Move]:
        old = by_activity(self.before.schedule or ())
        return [
            Move(old[slot.activity], slot) for slot in self.after.schedule or () if old.get(slot.activity, slot) != slot
        ]


def what_if(
    before: Result,
    changes: Mapping[str, Any],
    method: str = "auto",
    time_limit: float = 10,
    workers: int | None = None,
    seed: int = 0,
    *,
    repeatable: bool = False,
) -> Comparison:
    """Re-solve `before` under changed terms such as `{"crane.due": 25}`, moving as little as the cost allows."""
    settings = Settings(method, time_limit, workers, seed, repeatable=repeatable)
    return compare(before, allowed(before.project, changes), settings)


def compare(
    before: Result,
    changes: Changes,
    settings: Settings,
    known: Outcome | None = None,
    on_update: Callable[[Comparison], None] | None = None,
) -> Comparison:
    """Makes the changes as they stand, so pass them through `allowed` first.

    `known` is what a sweep or a table has already found for them: the answer is no worse.
    """
    explorer = Explorer(before.project, settings, before)
    point = explorer.add(changes)
    if not point.differences(explorer.base) and before.status != "unknown":
        return _comparison(explorer, point, before)
    if known is not None:
        explorer.record(point, Result(point.project, known.status, known.schedule, known.lower_bound))
    if point.is_infeasible:
        return _comparison(explorer, point, before)

    def show(schedule: Schedule) -> None:
        explorer.record(point, Result(point.project, "feasible", schedule))
        if on_update:
            on_update(_comparison(explorer, point, before))

    # A proven cost leaves only the steadiest plan to find. An unproven one is best improved from its own plan.
    start = point.schedule if known and point.plan and not point.is_settled else before.schedule
    steady = replace(settings, start_from=start, break_ties=True, on_plan=show if on_update else None)
    needs_check = not explorer.base.is_settled and point.allows_more_than(explorer.base)
    check_seconds = settings.time_limit * NOISE_CHECK_SHARE if needs_check else 0
    solved = explorer.solve(point, replace(steady, time_limit=settings.time_limit - check_seconds))
    explorer.check_for_noise(point, check_seconds)
    explorer.justify(explorer.base)
    explorer.justify(point)
    return _comparison(explorer, point, before, solved)


def compare_solved(before: Result, changes: Changes, after: Result) -> Comparison:
    """Set two plans side by side with no solve. `after` was found for the project of `before` with `changes`."""
    explorer = Explorer(before.project, Settings(), before)
    point = explorer.add(changes)
    explorer.record(point, replace(after, project=point.project))
    return replace(_comparison(explorer, point, before), after=after)


def _comparison(explorer: Explorer, point: Point, before: Result, solved: Result | None = None) -> Comparison:
    after = _result(point, solved or Result(point.project, "unknown", method=before.method))
    is_beaten = before.total_cost is not None and explorer.base.total < before.total_cost
    better_before = _result(explorer.base, before) if is_beaten else None
    return Comparison(point.changes, before, after, explorer.saving(point), better_before)


def _result(point: Point, solved: Result) -> Result:
    """A solve's result, brought up to what all the solves together know about its point."""
    return replace(solved, status=point.status, schedule=point.schedule, lower_bound=point.lower_bound, agreement=None)
