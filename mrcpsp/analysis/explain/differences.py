"""What an edit did to the plan, in a few lines."""

from collections.abc import Hashable, Iterator
from fractions import Fraction

from mrcpsp import wording
from mrcpsp.analysis.explain.breaks import breaks_of
from mrcpsp.analysis.progress.plan_times import carried_finish
from mrcpsp.model import Activity, Project, RentalOutcome, Result, Slot, by_activity
from mrcpsp.model.values import ZERO
from mrcpsp.wording import moved_text
from mrcpsp.wording.contract import contract_name, damages_text

MAX_NAMED = 3


def what_changed(before: Result, after: Result) -> list[str]:
    """What is newly broken, and what changed in the finish, the cost, the damages, the late rentals and the modes."""
    if before.costs is None or after.costs is None or bool(before.project.calendar) != bool(after.project.calendar):
        return []
    lines = [line for part in (_finish, _cost, _contract, _rentals, _modes) for line in part(before, after)]
    old = by_activity(before.schedule or ())
    moved = sum(
        _when(before, old[slot.activity]) != _when(after, slot) for slot in after.schedule or () if slot.activity in old
    )
    if moved:
        kept = "" if lines else ", at the same cost and finish"
        lines.append(f"{wording.counted(moved, 'activity has', 'activities have')} new dates{kept}.")
    return [*_broken(before, after), *_replanned(before, after), *lines]


def _when(plan: Result, slot: Slot) -> Hashable:
    """The days, and how much of the last is used: the same in any version of the project."""
    per_day = plan.project.periods_per_day
    part = Fraction(plan.project.axis.finish_tick(slot.finish) % per_day, per_day) if per_day > 1 else 0
    return plan.times_of(slot), part


def _broken(before: Result, after: Result) -> Iterator[str]:
    """It comes first, since a deadline that has lapsed can make a slip look cheap."""
    known = set(breaks_of(before.project))
    if new := [sentence for sentence in breaks_of(after.project) if sentence not in known]:
        yield new[0] + (" Overview lists more." if new[1:] else "")


def _replanned(before: Result, after: Result) -> Iterator[str]:
    if after.agreement and after.agreement.obstacle and not (before.agreement and before.agreement.obstacle):
        yield "The agreed plan no longer fits, so the rest was planned again. Overview says why."


def _finish(before: Result, after: Result) -> Iterator[str]:
    project, finish = after.project, after.finish or 0
    then, when = (
        carried_finish(before.finish or 0, before.project, project),
        wording.project_finish_text(project, finish),
    )
    if then != finish:
        yield f"The finish is {moved_text(project, then, finish)}: {when}."
    elif finish and project.calendar and project.last_day(finish) != before.project.last_day(before.finish or 0):
        yield f"The finish moves to {when}."  # from a day that this version does not count


def _cost(before: Result, after: Result) -> Iterator[str]:
    if rise := (after.total_cost or ZERO) - (before.total_cost or ZERO):
        yield f"The cost {'rises' if rise > 0 else 'falls'} by {wording.money(after.project, abs(rise))}."
        if after.is_as_agreed or before.is_as_agreed:
            return
        if before.status != "optimal" or after.status != "optimal":
            yield "Part of that may be down to the search: the two plans are not both proven cheapest."


def _contract(before: Result, after: Result) -> Iterator[str]:
    assert before.costs is not None and after.costs is not None
    project, was = after.project, {row.activity: row.cost for row in before.costs.contract}
    changed = [row for row in after.costs.contract if row.cost != was.get(row.activity, ZERO)]
    changed.sort(key=lambda row: -abs(row.cost - was.get(row.activity, ZERO)))
    for row in changed[:MAX_NAMED]:
        name = "the finish" if row.activity is None else contract_name(project, row.activity)
        yield f"Against its contract date, {name} is now {damages_text(project, row)}."
    if more := changed[MAX_NAMED:]:
        yield f"Damages also change on {wording.counted(len(more), 'other contract date')}."


def _rentals(before: Result, after: Result) -> Iterator[str]:
    assert before.costs is not None and after.costs is not None
    project, was = after.project, {row.resource: row for row in before.costs.rentals}
    rows = (each for row in after.costs.rentals for each in _lateness(after.project, was.get(row.resource), row))
    changed = [(name, then, row) for name, then, row in rows if row.charged_tardiness != then]
    changed.sort(key=lambda change: (change[1] > 0, -change[2].penalty_cost))
    for name, then, row in changed[:MAX_NAMED]:
        if not row.charged_tardiness:
            yield f"{name} is no longer late."
        else:
            yield f"{name} now runs {wording.charged_span(project, row)} late{f', not {then:,}' if then else ''}."
    if more := changed[MAX_NAMED:]:
        kind = "visit" if any(project.renewable_by_id[row.resource].visits for _, _, row in more) else "rental"
        yield f"Lateness also changes for {wording.counted(len(more), f'other {kind}')}."


def _lateness(
    project: Project, old: RentalOutcome | None, new: RentalOutcome
) -> Iterator[tuple[str, int, RentalOutcome]]:
    """A name, the days that it was late, and how it fares now. By visit, unless their number has changed."""
    name = project.renewable_by_id[new.resource].label
    if old and len(old.visits) == len(new.visits) > 0:
        for number, (was, now) in enumerate(zip(old.visits, new.visits, strict=True), start=1):
            yield f"Visit {number} of {name}", was.charged_tardiness, now
    else:
        yield name, old.charged_tardiness if old else 0, new


def _modes(before: Result, after: Result) -> Iterator[str]:
    was = {slot.activity: slot.mode for slot in before.schedule or ()}
    switches = [
        (activity, slot.mode)
        for slot in after.schedule or ()
        if was.get(slot.activity, slot.mode) != slot.mode
        and (activity := after.project.activity_by_id[slot.activity])
        and not _is_renamed(before.project.activity_by_id[slot.activity], was[slot.activity], activity, slot.mode)
    ]
    for activity, mode in switches[:MAX_NAMED]:
        why = "; the first lacks the notice to start as planned" * _missed_its_notice(before, after.project, activity)
        yield f'{activity.label} switches from "{was[activity.id]}" to "{mode}"{why}.'
    if more := switches[MAX_NAMED:]:
        yield f"{wording.counted(len(more), 'other activity switches', 'other activities switch')} mode too."


def _missed_its_notice(before: Result, project: Project, activity: Activity) -> bool:
    """Whether its old mode can no longer start when it was planned to."""
    slot = by_activity(before.schedule or ())[activity.id]
    mode = next((mode for mode in activity.modes if mode.name == slot.mode), None)
    if mode is None or activity.pinned_mode is not None:
        return False
    planned = project.start_period(before.moments_of(slot)[0])
    return max(planned, project.status_period) < project.soonest_with_notice(activity, mode)


def _is_renamed(old: Activity, old_name: str, new: Activity, new_name: str) -> bool:
    return all(mode.name != old_name for mode in new.modes) and all(mode.name != new_name for mode in old.modes)
