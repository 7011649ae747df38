"""`advise`: the hires, modes and order of work with the least mean cost, as actions on today's plan."""

from collections.abc import Callable
from dataclasses import replace
from numbers import Integral, Real
from typing import NamedTuple

from mrcpsp.analysis.advice.actions import Advice, Freedom, delays_of, is_advised
from mrcpsp.analysis.advice.leeway import MOVES, Leeway, Moves
from mrcpsp.analysis.advice.listing import Lister
from mrcpsp.analysis.advice.weighing.due_times import without_far_slack
from mrcpsp.analysis.advice.weighing.forecasts import Forecast, Forecaster, Luck
from mrcpsp.analysis.advice.weighing.hire_fitting import HireFitter
from mrcpsp.analysis.advice.weighing.outset import Outset
from mrcpsp.analysis.advice.weighing.pace import Pace
from mrcpsp.analysis.advice.weighing.replanning import Replanner
from mrcpsp.analysis.advice.weighing.trouble import DAYS_AHEAD, REOPENING, Trouble
from mrcpsp.analysis.risk.draws import even_lengths, lengths_of
from mrcpsp.analysis.risk.simulation import DEFAULT_RUNS, check_seed
from mrcpsp.model import Project, ProjectError, Result
from mrcpsp.model.costs import cost_to_date
from mrcpsp.model.faults import quoted
from mrcpsp.solvers import Settings
from mrcpsp.solvers.settings import Stop
from mrcpsp.solvers.timekeeping import Began
from mrcpsp.wording.actions import NO_TIME_FOR_HIRES, NO_TIME_TO_REPLAN, later_slack_note

TROUBLE = 0.001  # of the cost still to come
# A cell is one activity in one run.
LEAST_SEARCH_RUNS, MOST_SEARCH_RUNS, SEARCH_CELLS = 250, 3000, 12_000
LEAST_RUNS, CELLS = 500, 1_000_000
MOVES_IN_A_STEP = 3  # so many activities that move are as much trouble as one more date
# Of the time left: the most for a first answer, for polishing that, and for float before free moves.
FIRST_ANSWER_SHARE, HIRES_SHARE, FLOAT_SHARE = 0.7, 0.15, 0.25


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

    def noting(self, *notes: str) -> "_Stage":
        return self._replace(advice=replace(self.advice, notes=tuple(dict.fromkeys([*self.advice.notes, *notes]))))


class _Adviser:
    def __init__(self, plan: Result, moves: Moves, settings: Settings, trouble: float) -> None:
        self._plan, self._moves, self._began = plan, moves, Began.now(settings.clock)
        self._pace = Pace(settings, self._began.on_clock + settings.time_limit)
        self._outset = outset = Outset(plan, may_slip=moves != "none")
        scope, clock = outset.scope, settings.clock
        counting, searching = _luck(plan.project, settings.seed, outset.has_spread)
        searcher = Forecaster(scope.project, searching, clock, scope.to_order)
        self._lister = Lister(plan, outset, searcher, Forecaster(scope.project, counting, clock, scope.to_order))
        to_come = max(0.0, self._lister.today.mean - float(cost_to_date(scope.project)))
        is_calm = plan.agreement is not None and plan.agreement.is_calm
        self._trouble = Trouble(scope.project, trouble * to_come, outset.has_spread, is_calm)
        self._notes = outset.notes
        self._fitter = HireFitter(scope, searcher, self._trouble)

    @property
    def seconds(self) -> float:
        return self._began.seconds_ago

    def advice(self, report: Callable[[Advice], None]) -> Advice:
        keeps_work = self._moves == "none" or all(row.is_fixed for row in self._plan.project.activities)
        stage = self._on_hires(report, self._pace if keeps_work else self._pace.share(HIRES_SHARE))
        if keeps_work:
            return stage.advice
        self._lister.worth_of_hires = {row.resource: row.worth for row in stage.advice.actions}
        pace, is_free = self._before_listing(self._pace), self._moves == "free"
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
        best = fitter.fitted(outset.schedule, self._before_listing(self._pace).share(FIRST_ANSWER_SHARE))
        first = self._stage(best or fitter.forecaster.of(outset.draft) or self._lister.today)
        if not outset.has_spread or best is None:
            return first
        report(first.advice)
        if fitter.was_cut_short and (left := self._before_listing(self._pace)).left:
            best = min(best, fitter.fitted(outset.schedule, left) or best, key=fitter.score)
        best = fitter.polished(best, self._before_listing(pace), with_spares=False)
        self._notes += (NO_TIME_FOR_HIRES,) * fitter.was_cut_short
        return self._stage(best) if best is not first.searched else first.noting(*self._notes)

    def _replanned(self, stage: _Stage, is_free: bool, pace: Pace) -> _Stage:
        """The advice stays, unless other work beats it by more than the trouble."""
        outset, start = self._outset, stage.searched
        leeway = Leeway(outset.scope.project, outset.schedule, is_free)
        if (best := Replanner(self._fitter, leeway, outset.draft.schedule).best(start, pace)) is None:
            return stage.noting(NO_TIME_TO_REPLAN)
        if start.mean - best.mean <= self._trouble.action:
            return stage
        other = self._stage(best)
        gain = other.counted.gain_over(stage.counted)
        more = _things_to_change(other.advice) - _things_to_change(stage.advice)
        return other if gain.mean - gain.error > self._trouble.of_replanning(more) else stage

    def _before_listing(self, pace: Pace) -> Pace:
        return pace.less(min(self._lister.seconds, self._pace.left / 2))

    def _stage(self, best: Forecast) -> _Stage:
        lister, scope = self._lister, self._outset.scope
        for_now = [without_far_slack(best, scope.today(key)) for key in scope.keys]
        actions, after = lister.actions(best.draft.with_rentals(for_now), self._trouble, self._pace)
        waiting = [row for row in for_now if row not in best.draft.rentals]
        notes = (*self._notes, *([later_slack_note(scope.project, waiting, DAYS_AHEAD)] if waiting else []))
        old, new = lister.outlook(lister.today), lister.outlook(after, actions)
        advice = Advice(self._plan, self._moves, actions, old, new, notes=notes, seconds=self.seconds)
        return _Stage(advice, best, after)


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
