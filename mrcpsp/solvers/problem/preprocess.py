"""Drops the modes that cannot run, and those that another mode always matches or beats."""

from collections.abc import Collection, Iterator
from dataclasses import dataclass
from decimal import Decimal

from mrcpsp.model import Activity, Mode, Project, facts, mode_cost
from mrcpsp.model.capacity import first_fit
from mrcpsp.model.faults import quoted
from mrcpsp.model.traits import Traits, traits_of
from mrcpsp.model.validation import misfit
from mrcpsp.model.values import ZERO
from mrcpsp.solvers.problem import rules
from mrcpsp.solvers.problem.remaining import Remaining

Modes = dict[str, list[Mode]]


@dataclass(frozen=True)
class DroppedMode:
    activity: str
    mode: str
    reason: str


def dropped_modes(project: Project) -> list[DroppedMode]:
    """The modes that no method considers, and why."""
    return useful_modes(Remaining(project), traits_of(project))[1]


def useful_modes(
    remaining: Remaining, traits: Traits, keep: Collection[tuple[str, str]] = ()
) -> tuple[Modes, list[DroppedMode]]:
    """The modes worth searching, by open activity. An (activity, mode) in `keep` stays even if it is inefficient."""
    project = remaining.project
    modes = {activity.id: list(facts.open_modes(project, activity)) for activity in remaining.activities}
    dropped: list[DroppedMode] = []

    def drop(found: Iterator[DroppedMode]) -> None:
        for entry in list(found):
            modes[entry.activity] = [mode for mode in modes[entry.activity] if mode.name != entry.mode]
            dropped.append(entry)

    drop(_unrunnable(remaining, modes))
    if rules.OVER_BUDGET_MODES.applies(traits) and all(modes.values()):
        drop(_over_budget(remaining, modes))
    if rules.INEFFICIENT_MODES.applies(traits):
        budgets = binding_budgets(remaining, modes)
        for activity in remaining.activities:
            found = _inefficient(project, activity, modes[activity.id], budgets)
            drop(entry for entry in found if (entry.activity, entry.mode) not in keep)
    return modes, dropped


def binding_budgets(remaining: Remaining, modes: Modes) -> dict[str, Decimal]:
    """What is left of the budgets that some choice of modes would break."""
    return {
        key: budget
        for key, budget in remaining.budgets.items()
        if sum(max(_demands(options, key), default=ZERO) for options in modes.values()) > budget
    }


def _demands(modes: list[Mode], key: str) -> list[Decimal]:
    return [mode.demands.get(key, ZERO) for mode in modes]


def _unrunnable(remaining: Remaining, modes: Modes) -> Iterator[DroppedMode]:
    for activity in remaining.activities:
        for mode in modes[activity.id]:
            if activity.pinned_mode not in (None, mode.name):
                yield DroppedMode(activity.id, mode.name, f"the activity is pinned to {quoted(activity.pinned_mode)}")
            elif reason := misfit(remaining.project, mode) or _lack_of_room(remaining, mode):
                yield DroppedMode(activity.id, mode.name, f"it {reason}")


def _lack_of_room(remaining: Remaining, mode: Mode) -> str | None:
    for key, units in mode.demands.items():
        room = remaining.room.get(key)
        if room and mode.duration and units > room[-1][1] and first_fit(room, 0, mode.duration, units) is None:
            label = quoted(remaining.project.renewable_by_id[key].label)
            return f"needs {units} of {label}, and no time ahead has that much free for long enough"
    return None


def _over_budget(remaining: Remaining, modes: Modes) -> Iterator[DroppedMode]:
    project, reasons = remaining.project, {}
    for key, budget in binding_budgets(remaining, modes).items():
        least = {activity: min(_demands(options, key)) for activity, options in modes.items()}
        spare = budget - sum(least.values())
        label = quoted(project.nonrenewable_by_id[key].label)
        for activity, options in modes.items():
            for mode in options:
                if mode.demands.get(key, ZERO) - least[activity] > spare:
                    reasons[activity, mode.name] = f"it breaks the budget for {label}, however the rest is done"
    return (DroppedMode(activity, mode, reason) for (activity, mode), reason in reasons.items())


def _inefficient(
    project: Project, activity: Activity, modes: list[Mode], budgets: Collection[str]
) -> Iterator[DroppedMode]:
    if len(modes) < 2:
        return
    # Behind a link to its finish, a longer mode starts sooner, so only equal durations compare.
    held_back = any(link.to_finish for link in activity.predecessors)
    clocks = [project.clocks.of_mode(mode) for mode in modes]  # on another, it may have to start or end elsewhere
    burdens = [_burden(project, mode, budgets) for mode in modes]
    durations = [mode.duration for mode in modes]
    soonest = [project.soonest_with_notice(activity, mode) if mode.notice else 0 for mode in modes]
    takes = [{key for key, amount in burden.items() if amount} for burden in burdens]

    def no_worse(one: int, other: int) -> bool:
        gain = durations[other] - durations[one]
        if gain < 0 or (gain and held_back) or clocks[one] is not clocks[other] or not takes[one] <= takes[other]:
            return False
        if soonest[one] > max(soonest[other], project.status_period):
            return False
        return all(amount <= burdens[other].get(key, ZERO) for key, amount in burdens[one].items())

    for loser, mode in enumerate(modes):
        for winner, better in enumerate(modes):
            if winner != loser and no_worse(winner, loser) and (winner < loser or not no_worse(loser, winner)):
                reason = f"{quoted(better.name)} takes no longer, costs no more and needs no more resources"
                yield DroppedMode(activity.id, mode.name, reason)
                break


def _burden(project: Project, mode: Mode, budgets: Collection[str]) -> dict[str | None, Decimal]:
    """What the mode takes of everything that is scarce; money has the key None."""
    burden: dict[str | None, Decimal] = {None: mode_cost(project, mode)}
    for key, amount in mode.demands.items():
        if key in budgets or (mode.duration and key in project.renewable_by_id):
            burden[key] = amount
    return burden
