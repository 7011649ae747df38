"""Turns a draft into a list of actions on today's plan, each with its worth."""

from collections.abc import Iterator, Mapping, Sequence

from mrcpsp.analysis.advice.actions import Action, Outlook, Shift
from mrcpsp.analysis.advice.hire_steps import hire_steps
from mrcpsp.analysis.advice.weighing.choices import coming_choices, worth_of_choice
from mrcpsp.analysis.advice.weighing.due_times import with_best_dues
from mrcpsp.analysis.advice.weighing.forecasts import Draft, Forecast, Forecaster, Gain
from mrcpsp.analysis.advice.weighing.outset import Outset
from mrcpsp.analysis.advice.weighing.pace import Pace
from mrcpsp.analysis.advice.weighing.parts import Difference, Part
from mrcpsp.analysis.advice.weighing.trouble import Trouble
from mrcpsp.model import Result, Slot, by_activity
from mrcpsp.model.changes import rental_changes
from mrcpsp.model.terms import Term, Value

CUTTING_SHARE = 0.6  # of the time. The rest is for counting.


class Lister:
    """Parts are cut on the runs of the `searcher`, and their worth is counted on those of the `counter`."""

    def __init__(self, plan: Result, outset: Outset, searcher: Forecaster, counter: Forecaster) -> None:
        self._plan, self._outset, self._searcher, self._counter = plan, outset, searcher, counter
        today = counter.of(outset.draft)
        assert today is not None
        self.today = today
        self.worth_of_hires: Mapping[str | None, float] = {}  # by rental, if no work moves

    @property
    def seconds(self) -> float:
        """About what a list takes."""
        return (3 + min(len(self._outset.scope.keys), 4)) * (self._counter.seconds + 2 * self._searcher.seconds)

    def actions(self, best: Draft, trouble: Trouble, pace: Pace) -> tuple[tuple[Action, ...], Forecast]:
        """The most urgent first; and the draft that they make together."""
        difference = Difference(self._outset.scope, self._outset.draft, best, trouble.action)
        pace = pace.less(self._counter.seconds)
        parts = difference.parts(self._searcher, pace.share(CUTTING_SHARE))
        gains, after = difference.counted(parts, self._counter, pace) or ({}, self.today)
        actions = (self._action(part, gain, after.draft, difference.is_needed(part)) for part, gain in gains.items())
        listed = [*(row for row in actions if row.hires or row.work), *self._confirmations(after, trouble, pace)]
        return tuple(sorted(listed, key=lambda row: (row.by, -row.worth))), after

    def outlook(self, forecast: Forecast, actions: Sequence[Action] = ()) -> Outlook:
        """Once those actions have pinned a mode, a run may start it within its notice."""
        project = self._outset.scope.project
        shifts = (shift for row in actions for shift in row.work if shift.is_switch or row.kind == "confirm")
        pins = {shift.new.activity: shift.new.mode for shift in shifts if project.mode_of(shift.new).notice}
        if pins and project.status_date is not None:
            rows = (row.unchecked(pinned_mode=pins[row.id]) if row.id in pins else row for row in project.activities)
            pinned = self._counter.for_project(project.unchecked(activities=tuple(rows)))
            forecast = pinned.of(forecast.draft) or forecast
        return Outlook(forecast.total_cost, forecast.finish)

    def _confirmations(self, after: Forecast, trouble: Trouble, pace: Pace) -> Iterator[Action]:
        """A mode that the advice switches to is pinned with that."""
        today, scope = by_activity(self._outset.draft.schedule), self._outset.scope

        def saved_by_dues(other: Forecast) -> float:
            return sum(with_best_dues(other, scope.today(key), trouble)[1] for key in scope.keys)

        for slot in coming_choices(self._plan.project, after.draft.schedule):
            if (old := today[slot.activity]).mode == slot.mode:
                gain = worth_of_choice(slot, after, self._counter, pace, saved_by_dues) or Gain(0, 0)
                yield Action(self._plan, _pin(slot), (), (Shift(old, old),), gain.mean, gain.error, is_needed=True)

    def _action(self, part: Part, gain: Gain, after: Draft, is_needed: bool) -> Action:
        project, changes, steps = self._plan.project, dict[str, Value](), []
        for old, terms in zip(project.renewables, after.rentals, strict=True):
            if old.id in part.rentals:
                steps += hire_steps(project, old, terms)
                changes |= {key: to for key, to in rental_changes(project, old, terms) if not self._is_so(key, to)}
        steps.sort(key=lambda step: step.by)
        pairs = zip(self._outset.draft.schedule, after.schedule, strict=True)
        work = [Shift(old, new) for old, new in pairs if old.activity in part.activities]
        work.sort(key=lambda shift: (not shift.is_switch, min(slot.open_start for slot in shift)))
        for shift in (shift for shift in work if shift.is_switch):
            changes |= _pin(shift.new)
        alone = sum(self.worth_of_hires.get(key, 0.0) for key in part.rentals) if work else 0.0
        return Action(self._plan, changes, tuple(steps), tuple(work), gain.mean, gain.error, is_needed, alone)

    def _is_so(self, key: str, value: Value) -> bool:
        term = Term.of(key)
        return term.field in ("release", "capacity") and term.since is None and term.holds(self._plan.project, value)


def _pin(slot: Slot) -> dict[str, Value]:
    return {Term(slot.activity, "pinned_mode").key: slot.mode}
