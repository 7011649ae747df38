"""The advice, and each action in it."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field, replace
from datetime import date
from functools import cached_property
from typing import Any, NamedTuple

from mrcpsp.analysis.advice.hire_steps import HireStep, not_before_today
from mrcpsp.analysis.advice.leeway import MOVES, Moves, is_milestone
from mrcpsp.analysis.progress.agreed import agreed
from mrcpsp.analysis.risk.estimates import Distribution
from mrcpsp.model import Project, Result, Schedule, Slot, by_activity, finish_of
from mrcpsp.model.changes import with_changes
from mrcpsp.model.refusals import ActionKind, Refusal
from mrcpsp.model.terms import Changes
from mrcpsp.model.values import plain
from mrcpsp.wording import actions as wording


class Shift(NamedTuple):
    """Of one activity, to another time or mode. Where both are the same, its mode is only confirmed."""

    old: Slot
    new: Slot

    @property
    def is_switch(self) -> bool:
        return self.old.mode != self.new.mode


class Delay(NamedTuple):
    activity: str | None  # a milestone, or None for the job's finish
    old: int
    new: int


class Outlook(NamedTuple):
    total_cost: Distribution
    finish: Distribution  # in periods of the plan


@dataclass(frozen=True, eq=False)
class Action:
    """One thing to do. Of changes that only pay together, the one that leads gives the `kind`."""

    plan: Result = field(repr=False)  # the one that it changes
    changes: Changes
    hires: tuple[HireStep, ...]  # the most urgent first
    work: tuple[Shift, ...] = field(repr=False)  # switches first, and then by start
    worth: float  # what the mean cost rises by if it alone is left out
    error: float  # the 95% margin of that
    is_needed: bool = False  # it orders what the plan uses. Its `worth` is against a plain hire, or another mode.
    worth_of_hires: float = 0.0  # where work moves: what other dates for its rentals would save without that

    @property
    def _leads_with_work(self) -> bool:
        return bool(self.work) and (self.work[0].is_switch or not self.hires)

    @property
    def kind(self) -> ActionKind:
        if self._leads_with_work:
            shift = self.work[0]
            return "switch" if shift.is_switch else "confirm" if shift.old == shift.new else "reschedule"
        return self.hires[0].kind

    @property
    def resource(self) -> str | None:
        return None if self._leads_with_work else self.hires[0].resource

    @property
    def activity(self) -> str | None:
        return self.work[0].old.activity if self._leads_with_work else None

    @cached_property
    def by(self) -> int | date:
        """The last day on which to act; a period, in a project with no calendar."""
        days = (_last_day_for(self.plan.project, shift) for shift in self.work)
        return min([*days, *(step.by for step in self.hires)])

    @cached_property
    def alone(self) -> Result:
        """The plan with this action and no other."""
        return with_actions(self.plan, [self])

    @cached_property
    def delays(self) -> tuple[Delay, ...]:
        schedule = self.plan.schedule or ()
        return tuple(delays_of(schedule, _shifted(schedule, self.work)))

    @property
    def slack(self) -> int:
        """The most working periods by which a hire that it books, and that has a penalty, outlasts its work."""
        project, spans = self.alone.project, [0]
        dues = {(step.resource, step.new.due) for step in self.hires if step.new and step.kind != "off_hire"}
        for outcome in self.alone.costs.rentals if self.alone.costs else ():
            resource = project.renewable_by_id[outcome.resource]
            for visit, own in zip(resource.each_visit, outcome.each_visit, strict=True):
                if resource.penalty and own.returned is not None and (resource.id, visit.due) in dues:
                    spans.append(project.working_between(own.returned, project.finish_period(visit.due or 0)))
        return max(spans)

    @property
    def sentence(self) -> str:
        return wording.action_text(self)

    @property
    def refusals(self) -> tuple[Refusal, ...]:
        """For the project's `turned_down`. Where work moves, it is the work that stays: its hires are weighed anew."""
        if switches := [Refusal(id=shift.old.activity, kind="switch") for shift in self.work if shift.is_switch]:
            return tuple(switches)
        if self.work:
            return tuple(
                Refusal(id=shift.old.activity, kind="confirm" if self.kind == "confirm" else "reschedule")
                for shift in self.work
            )
        return (Refusal(id=self.hires[0].resource, kind=self.kind),)

    def to_dict(self) -> dict[str, Any]:
        own = {name: getattr(self, name) for name in ("kind", "resource", "activity", "by", "sentence")}
        figures = {"worth": round(self.worth, 2), "error": round(self.error, 2), "changes": dict(self.changes)}
        return dict(plain(own | figures | {"work": [shift.new for shift in self.work]}))


class Freedom(NamedTuple):
    """What free moves save over keeping the milestones, and the dates that this costs."""

    saving: float
    delays: tuple[Delay, ...]


@dataclass(frozen=True, eq=False)
class Advice:
    before: Result = field(repr=False)
    moves: Moves
    actions: tuple[Action, ...]  # the most urgent first
    outlook_before: Outlook = field(repr=False)  # with each rental that has no dates hired from first work to last
    outlook_after: Outlook = field(repr=False)
    over_float: Freedom | None = None  # only with free moves
    notes: tuple[str, ...] = ()
    seconds: float = 0.0
    is_finished: bool = False  # its search has had its time

    @cached_property
    def after(self) -> Result:
        plan = with_actions(self.before, self.actions)
        if not (self.is_finished and self.actions and plan.agreement):
            return plan
        return replace(plan, agreement=replace(plan.agreement, advised=_question(plan.project, self.moves)))

    @property
    def saving(self) -> float:
        """On average, of all the actions together."""
        return self.outlook_before.total_cost.mean - self.outlook_after.total_cost.mean

    def to_dict(self) -> dict[str, Any]:
        freedom = self.over_float
        return {
            "moves": self.moves,
            "actions": [action.to_dict() for action in self.actions],
            "saving": round(self.saving, 2),
            "before": {name: figures.to_dict() for name, figures in self.outlook_before._asdict().items()},
            "after": {name: figures.to_dict() for name, figures in self.outlook_after._asdict().items()},
            "over_float": freedom
            and {"saving": round(freedom.saving, 2), "delays": [delay._asdict() for delay in freedom.delays]},
            "notes": list(self.notes),
            "seconds": round(self.seconds, 3),
            "schedule": self.after.to_dict()["schedule"],
        }


def with_actions(plan: Result, actions: Iterable[Action]) -> Result:
    """The plan that people follow once those are taken."""
    actions = list(actions)
    if not actions:
        return plan
    project = with_changes(plan.project, {key: to for action in actions for key, to in action.changes.items()})
    schedule = _shifted(plan.schedule or (), [shift for action in actions for shift in action.work])
    return agreed(Result(project, "feasible", schedule))


def is_advised(plan: Result, moves: Moves) -> bool:
    """Whether it is what came of taking all the advice, with those moves or freer ones."""
    answered = plan.agreement.advised if plan.agreement else ""
    return bool(answered) and any(answered == _question(plan.project, each) for each in MOVES[MOVES.index(moves) :])


def _question(project: Project, moves: Moves) -> str:
    return f"{moves} {project.fingerprint} {project.uncertainty.to_dict()} {len(project.turned_down)}"


def turned_down(project: Project, action: Action) -> Project:
    """The project, in which the advice does not propose that action again."""
    return project.replace(turned_down=tuple(dict.fromkeys([*project.turned_down, *action.refusals])))


def _last_day_for(project: Project, shift: Shift) -> int | date:
    """Before either start, and in time for any notice that the new mode still needs."""
    activity = project.activity_by_id[shift.new.activity]
    old, new = (project.first_day(slot.open_start) if project.calendar else slot.open_start for slot in shift)
    notice = 0 if activity.progress or activity.pinned_mode else project.mode_of(shift.new).notice
    return not_before_today(project, min(old, project.days_before(new, notice) if notice else new))


def _shifted(schedule: Schedule, work: Iterable[Shift]) -> Schedule:
    new = by_activity(tuple(shift.new for shift in work if shift.new != shift.old))
    return tuple(new.get(slot.activity, slot) for slot in schedule)


def delays_of(old: Schedule, new: Schedule) -> Iterator[Delay]:
    """Of the milestones, and of the finish."""
    later = by_activity(new)
    for slot in sorted(filter(is_milestone, old), key=lambda slot: slot.finish):
        if later[slot.activity].finish > slot.finish:
            yield Delay(slot.activity, slot.finish, later[slot.activity].finish)
    if finish_of(new) > finish_of(old):
        yield Delay(None, finish_of(old), finish_of(new))
