"""`advise`: the hires, modes and order of work with the least mean cost, as actions on today's plan."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from numbers import Integral, Real
from typing import NamedTuple

from mrcpsp.analysis.advice.actions import Action, Advice, Freedom, Outlook, Shift, delays_of, is_advised
from mrcpsp.analysis.advice.hire_steps import hire_steps
from mrcpsp.analysis.advice.leeway import MOVES, Leeway, Moves
from mrcpsp.analysis.advice.weighing.choices import coming_choices, worth_of_choice
from mrcpsp.analysis.advice.weighing.forecasts import Draft, Forecast, Forecaster, Gain, Luck
from mrcpsp.analysis.advice.weighing.hire_fitting import HireFitter
from mrcpsp.analysis.advice.weighing.outset import Outset
from mrcpsp.analysis.advice.weighing.pace import Pace
from mrcpsp.analysis.advice.weighing.parts import Difference, Part
from mrcpsp.analysis.advice.weighing.replanning import Replanner
from mrcpsp.analysis.advice.weighing.trouble import REOPENING, Trouble
from mrcpsp.analysis.risk.draws import even_lengths, lengths_of
from mrcpsp.analysis.risk.simulation import DEFAULT_RUNS, check_seed
from mrcpsp.model import Project, ProjectError, Result, by_activity
from mrcpsp.model.changes import rental_changes
from mrcpsp.model.costs import cost_to_date
from mrcpsp.model.faults import quoted
from mrcpsp.model.terms import Term, Value
from mrcpsp.solvers import Settings
from mrcpsp.solvers.settings import Stop
from mrcpsp.solvers.timekeeping import Began
from mrcpsp.wording.actions import NO_TIME_TO_REPLAN

TROUBLE = 0.001  # of the cost still to come
# A cell is one activity in one run.
LEAST_SEARCH_RUNS, MOST_SEARCH_RUNS, SEARCH_CELLS = 250, 3000, 12_000
LEAST_RUNS, CELLS = 500, 1_000_000
MOVES_IN_A_STEP = 3  # so many activities that move are as much trouble as one more date
FIRST_ANSWER_SHARE = 0.7
HIRES_SHARE, FLOAT_SHARE = 0.15, 0.25  # of the time left: for the hires alone, and for float before free moves


def advise(
    result: Result,
    moves: Moves = "float",
    time_limit: float = 10,
    seed: int = 0,
    *,
    workers: int | None = None,
    trouble: float = TROUBLE,
    on_advice: Callable[[Advice], None] | None = None,
    stop: Stop | None = None,
    repeatable: bool = False,
) -> Advice:
    """What to do about the plan, for the least mean cost. `moves` says how far its work may change.

    An action has to save more than the share `trouble` of the cost still to come. `on_advice` gets the advice so far,
    first that on the hires alone. Setting `stop` ends the search with the best so far.
    """
    if moves not in MOVES:
        raise ProjectError.at("moves", f"{quoted(moves)} is not one of {', '.join(MOVES)}")
    if isinstance(trouble, bool) or not isinstance(trouble, Real | Integral) or not 0 <= trouble <= 1:
        raise ProjectError.at("trouble", f"is a share of the cost still to come, from 0 to 1, not {quoted(trouble)}")
    check_seed(seed)
    if result.schedule is None:
        raise ProjectError.at("result", "has no schedule, so there is nothing to advise on")
    settings = Settings("auto", time_limit, workers, int(seed), stop=stop, repeatable=repeatable).started()
    adviser = _Adviser(result, moves, settings, trouble * (REOPENING if is_advised(result, moves) else 1))
    advice = adviser.advice(on_advice or (lambda _: None))
    return replace(advice, seconds=adviser.seconds, is_finished=not settings.is_stopped)


class _Stage(NamedTuple):
    advice: Advice
    searched: Forecast  # the draft that it was cut from
    counted: Forecast  # all its actions, on other runs


class _Adviser:
    def __init__(self, plan: Result, moves: Moves, settings: Settings, trouble: float) -> None:
        self._plan, self._moves, self._began = plan, moves, Began.now(settings.clock)
        self._pace = Pace(settings, self._began.on_clock + settings.time_limit)
        self._outset = outset = Outset(plan, may_slip=moves != "none")
        scope = outset.scope

        counting, searching = _luck(plan.project, settings.seed, outset.has_spread)
        self._counter, searcher = (
            Forecaster(scope.project, luck, settings.clock, scope.to_order) for luck in (counting, searching)
        )
        today = self._counter.of(outset.draft)
        assert today is not None
        to_come = max(0.0, today.mean - float(cost_to_date(scope.project)))
        is_calm = plan.agreement is not None and plan.agreement.is_calm
        self._today, self._trouble = today, Trouble(scope.project, trouble * to_come, outset.has_spread, is_calm)
        self._worth_of_hires: dict[str | None, float] = {}
        self._fitter = HireFitter(scope, searcher, self._trouble)

    @property
    def seconds(self) -> float:
        return self._began.seconds_ago

    def advice(self, report: Callable[[Advice], None]) -> Advice:
        keeps_work = self._moves == "none" or all(row.is_fixed for row in self._plan.project.activities)
        stage = self._on_hires(report, self._pace if keeps_work else self._pace.share(HIRES_SHARE))
        if keeps_work:
            return stage.advice
        self._worth_of_hires = {row.resource: row.worth for row in stage.advice.actions}
        pace, is_free = self._pace.less(self._counting_seconds()), self._moves == "free"
        report(stage.advice)
        stage = self._replanned(stage, False, pace.share(FLOAT_SHARE if is_free else 1))
        if not is_free:
            return stage.advice
        report(stage.advice)
        free = self._replanned(stage, True, pace)
        delays = tuple(delays_of(self._outset.draft.schedule, free.counted.draft.schedule))
        return replace(free.advice, over_float=Freedom(stage.counted.mean - free.counted.mean, delays))

    def _on_hires(self, report: Callable[[Advice], None], pace: Pace) -> _Stage:
        """A first answer may take most of the time that there is. Only its polishing keeps to `pace`."""
        outset, fitter = self._outset, self._fitter
        best = fitter.fitted(outset.schedule, self._pace.less(self._counting_seconds()).share(FIRST_ANSWER_SHARE))
        first = self._stage(best or fitter.forecaster.of(outset.draft) or self._today, pace)
        if not outset.has_spread or best is None:
            return first
        report(first.advice)
        polished = fitter.polished(best, pace.less(self._counting_seconds()), with_spares=False)
        return first if polished is best else self._stage(polished, pace)

    def _replanned(self, stage: _Stage, is_free: bool, pace: Pace) -> _Stage:
        """The advice stays, unless other work beats it by more than the trouble."""
        outset, start = self._outset, stage.searched
        leeway = Leeway(outset.scope.project, outset.schedule, is_free)
        if (best := Replanner(self._fitter, leeway, outset.draft.schedule).best(start, pace)) is None:
            return stage._replace(advice=replace(stage.advice, notes=(*outset.notes, NO_TIME_TO_REPLAN)))
        if start.mean - best.mean <= self._trouble.action:
            return stage
        other = self._stage(best, self._pace)
        gain = other.counted.gain_over(stage.counted)
        more = _things_to_change(other.advice) - _things_to_change(stage.advice)
        return other if gain.mean - gain.error > self._trouble.of_replanning(more) else stage

    def _counting_seconds(self) -> float:
        """To cut a draft into actions, and to count their worth."""
        forecasts = 3 + min(len(self._outset.scope.keys), 4)
        return min(forecasts * (self._counter.seconds + 2 * self._fitter.forecaster.seconds), self._pace.left / 2)

    def _stage(self, best: Forecast, pace: Pace) -> _Stage:
        difference = Difference(self._outset.scope, self._outset.draft, best.draft, self._trouble.action)
        pace = pace.less(self._counter.seconds)
        parts = difference.parts(self._fitter.forecaster, pace.share(0.6))
        gains, after = difference.counted(parts, self._counter, pace) or ({}, self._today)
        actions = (self._action(part, gain, after.draft, difference.is_needed(part)) for part, gain in gains.items())
        listed = [*(row for row in actions if row.hires or row.work), *self._confirmations(after, pace)]
        urgent = sorted(listed, key=lambda row: (row.by, -row.worth))
        old, new = (
            Outlook(forecast.total_cost, forecast.finish) for forecast in (self._today, self._as_ordered(after, urgent))
        )
        advice = Advice(self._plan, self._moves, tuple(urgent), old, new, None, self._outset.notes, self.seconds)
        return _Stage(advice, best, after)

    def _confirmations(self, after: Forecast, pace: Pace) -> Iterator[Action]:
        """A mode that the advice switches to is pinned with that."""
        today = by_activity(self._outset.draft.schedule)
        for slot in coming_choices(self._plan.project, after.draft.schedule):
            if (old := today[slot.activity]).mode == slot.mode:
                gain = worth_of_choice(slot, after, self._counter, pace) or Gain(0, 0)
                yield Action(
                    self._plan, {Term(slot.activity, "pinned_mode").key: slot.mode}, (), (Shift(old, old),), *gain, True
                )

    def _as_ordered(self, after: Forecast, actions: Sequence[Action]) -> Forecast:
        """Once a mode is pinned, a run may start it within its notice."""
        project = self._outset.scope.project
        shifts = (shift for row in actions for shift in row.work if shift.is_switch or row.kind == "confirm")
        pins = {shift.new.activity: shift.new.mode for shift in shifts if project.mode_of(shift.new).notice}
        if not pins or project.status_date is None:
            return after
        rows = tuple(row.unchecked(pinned_mode=pins[row.id]) if row.id in pins else row for row in project.activities)
        return self._counter.for_project(project.unchecked(activities=rows)).of(after.draft) or after

    def _action(self, part: Part, gain: Gain, after: Draft, is_needed: bool) -> Action:
        project, new = self._plan.project, by_activity(after.schedule)
        changes, steps = dict[str, Value](), []
        for old, terms in zip(project.renewables, after.rentals, strict=True):
            if old.id in part.rentals:
                steps += hire_steps(project, old, terms)
                own = rental_changes(project, old, terms)
                changes |= {key: to for key, to in own if not _is_so_already(self._plan, key, to)}
        work = [
            Shift(slot, new[slot.activity]) for slot in self._plan.schedule or () if slot.activity in part.activities
        ]
        work.sort(key=lambda shift: (not shift.is_switch, min(slot.open_start for slot in shift)))
        changes |= {Term(shift.new.activity, "pinned_mode").key: shift.new.mode for shift in work if shift.is_switch}
        steps.sort(key=lambda step: step.by)
        alone = sum(self._worth_of_hires.get(key, 0.0) for key in part.rentals) if work else 0.0
        return Action(self._plan, changes, tuple(steps), tuple(work), *gain, is_needed, alone)


def _luck(project: Project, seed: int, has_spread: bool) -> tuple[Luck, Luck]:
    """That to count with, which is `simulate`'s; and that to search with, from a seed beyond any of those."""
    size = max(1, sum(not row.is_finished for row in project.activities))
    counted = max(LEAST_RUNS, min(DEFAULT_RUNS, CELLS // size)) if has_spread else 1
    searched = max(LEAST_SEARCH_RUNS, min(MOST_SEARCH_RUNS, SEARCH_CELLS // size)) if has_spread else 1
    return Luck(lengths_of, seed, counted), Luck(even_lengths, 2**64 + seed, searched)


def _things_to_change(advice: Advice) -> int:
    shifts = [shift for action in advice.actions for shift in action.work if shift.old != shift.new]
    hires = sum(len(action.hires) for action in advice.actions)
    return hires + sum(shift.is_switch for shift in shifts) + len(shifts) // MOVES_IN_A_STEP


def _is_so_already(plan: Result, key: str, value: Value) -> bool:
    term = Term.of(key)
    return term.field in ("release", "capacity") and term.since is None and term.holds(plan.project, value)
