"""The what-if that a drag sets off: the plan to draw for it, and what to say below the chart."""

from collections.abc import Callable, Hashable, Mapping
from dataclasses import dataclass, field
from typing import Any

from mrcpsp import wording
from mrcpsp.analysis.explain.conflicts import Conflict
from mrcpsp.analysis.whatif.comparison import Comparison
from mrcpsp.jobs import MOMENT, Job
from mrcpsp.jobs.whatif_tasks import conflict_task
from mrcpsp.model import Project, ProjectError, Result
from mrcpsp.model.changes import with_changes
from mrcpsp.model.terms import Term, Value
from mrcpsp.ui.board.moves import objection, read_move, sentences, with_visits_listed
from mrcpsp.ui.session import background, state
from mrcpsp.ui.session.navigation import go_to
from mrcpsp.ui.whatif import draft, trials, work
from mrcpsp.ui.whatif.comparison import verdict_of

_CONFLICT_JOB = "board.conflict"
MAX_REASONS = 4


@dataclass(frozen=True)
class Notice:
    tone: str
    headline: str
    detail: str
    actions: Mapping[str, str]  # each button's label, by the name that it sends
    waiting: bool = False  # for a first plan


@dataclass(frozen=True)
class DragAnswer:
    comparison: Comparison | None = None  # only one that has a plan
    notice: Notice | None = None
    has_news: Callable[[], bool] | None = None  # while a job is at work


@dataclass(frozen=True)
class _Refusal:
    basis: Project  # any edit ends it
    asked: str
    reason: str = ""
    unsolvable: Project | None = None  # in which to look for the reason


@dataclass
class _Asking:
    fallback: dict[str, Value] | None = None  # the changes to go back to, until the last one asked has a plan
    refusal: _Refusal | None = None
    shown: Comparison | None = None
    shown_for: dict[str, Value] | None = None  # the changes as they were asked
    settled: dict[Hashable, Comparison] = field(default_factory=dict)  # the last that a finished job gave


def _asking() -> _Asking:
    asking: _Asking = state.scratch().setdefault("board.asking", _Asking())
    return asking


def _drawn() -> Project:
    shown = _asking().shown
    return shown.after.project if shown and _asking().shown_for == draft.current().changes else state.project()


def on_move(message: Mapping[str, Any]) -> None:
    try:
        ask(*read_move(_drawn(), message))
    except ProjectError as error:
        _asking().refusal = _Refusal(state.project(), "", str(error))


def ask(term: Term, value: Value) -> None:
    """Add a change to those being tried. If it turns out to leave no plan, it is taken out again."""
    project, trial, asking = state.project(), draft.current(), _asking()
    drawn = _drawn()
    try:
        listed = with_visits_listed(project, drawn, trial.changes, term, value)
        reason = objection(project, listed or trial.changes | {term.key: value}, term)
    except ProjectError as error:
        listed, reason = None, sentences(error)
    if not state.plan_is_current():
        reason = "The plan is out of date. Press Solve first."
    asked = wording.changes_text(drawn if term.visit else project, {term.key: value})
    asking.refusal = _Refusal(project, asked, reason) if reason else None
    if reason:
        return
    asking.fallback = dict(trial.changes) if asking.fallback is None else asking.fallback
    if listed:
        trial.changes = dict(listed)
    else:
        trial.set(project, term, value)


def on_action(message: Mapping[str, Any]) -> None:
    asking, name = _asking(), message.get("name")
    shown, asking.refusal = asking.shown, None
    if name == "apply" and shown and asking.shown_for == draft.current().changes and state.plan_is_current():
        if shown.before.project.fingerprint == state.project().fingerprint:
            trials.apply(shown)
    elif name == "drop":
        trials.drop()
    elif name == "details":
        go_to("Try a change")


def answer(plan: Result) -> DragAnswer:
    asking = _asking()
    found = _tried(plan, asking)
    asking.shown, asking.shown_for = found.comparison, dict(draft.current().changes)
    if asking.refusal is None or asking.refusal.basis is not state.project():
        background.drop(_CONFLICT_JOB)
        return found
    notice, has_news = _refusal_notice(asking.refusal)
    return DragAnswer(found.comparison, notice, has_news or found.has_news)


def _tried(plan: Result, asking: _Asking) -> DragAnswer:
    trial = draft.current()
    trial.follow(state.project())
    if not trial.changes or not state.plan_is_current():
        asking.fallback = None
        background.drop(trials.JOB)
        return DragAnswer()
    try:
        key, trying = trials.key_for(plan), wording.changes_text(plan.project, trial.priced(plan.project))
    except ProjectError as error:  # it was not asked here, or an edit has overtaken it
        actions = {"drop": "Drop", "details": "Details"}
        return DragAnswer(None, Notice("error", "This change cannot be made.", f"{error.faults[0]}.", actions))
    if key in asking.settled:
        asking.fallback = None
        return DragAnswer(asking.settled[key], _verdict(asking.settled[key], trying))
    job = trials.job_for(plan)
    is_done, comparison = job.done, work.so_far(job)
    if comparison is not None and comparison.after.schedule is not None:
        asking.fallback = None
        if is_done:
            asking.settled = {key: comparison}
        return DragAnswer(comparison, _verdict(comparison, trying, is_done), None if is_done else lambda: job.done)
    if not is_done:
        doing = _doing(job)
        notice = Notice("info", doing, f"\nTrying {trying}", {"drop": "Drop"}, waiting=True)
        return DragAnswer(None, notice, lambda: job.done or work.so_far(job) is not comparison or _doing(job) != doing)
    return _without_plan(plan, asking, job, trying)


def _doing(job: Job[Comparison]) -> str:
    return background.waiting_text(job) if job.queued else "Solving…"


def _without_plan(plan: Result, asking: _Asking, job: Job[Comparison], trying: str) -> DragAnswer:
    trial, comparison = draft.current(), job.result
    reason = verdict_of(comparison).headline if comparison else job.error or "No plan was found in time."
    if asking.fallback is None:  # it was not asked here
        return DragAnswer(None, Notice("error", reason, f"\nTrying {trying}", {"drop": "Drop", "details": "Details"}))
    asked = {key: value for key, value in trial.changes.items() if asking.fallback.get(key, ...) != value}
    is_proven = comparison is not None and comparison.after.status == "infeasible"
    unsolvable = with_changes(plan.project, trial.changes) if is_proven else None
    asking.refusal = _Refusal(plan.project, wording.changes_text(plan.project, asked), reason, unsolvable)
    trial.changes, asking.fallback = asking.fallback, None
    return _tried(plan, asking)


def _verdict(comparison: Comparison, trying: str, is_done: bool = True) -> Notice:
    tone, headline, detail = verdict_of(comparison)
    parts = [
        detail,
        comparison.lapse_note,
        comparison.ordered_note,
        "" if is_done else "Still looking for a cheaper plan…",
    ]
    actions = {"apply": "Apply", "drop": "Drop", "details": "Details"}
    return Notice(tone, headline, f"{' '.join(filter(None, parts))}\nTrying {trying}", actions)


def _refusal_notice(refusal: _Refusal) -> tuple[Notice, Callable[[], bool] | None]:
    reason, has_news = refusal.reason, None
    if (project := refusal.unsolvable) is not None:
        job = background.ensure(
            _CONFLICT_JOB, project.fingerprint, conflict_task, work.one_solve(), project, seconds=MOMENT
        )
        if not job.done:
            reason, has_news = f"{reason} Finding out why…", lambda: job.done
        elif job.result:
            reason = _conflict_text(job.result)
    detail = f"You asked for {refusal.asked}.\n{reason}" if refusal.asked else reason
    return Notice("error", "That cannot be done, so nothing has changed.", detail, {"dismiss": "OK"}), has_news


def _conflict_text(conflict: Conflict) -> str:
    if conflict.causes:
        # A chain of reasons ends with what it proves, which must not be what scrolls out of sight here.
        parts = (cause.rpartition("Even with ") for cause in conflict.causes[:MAX_REASONS])
        return " ".join(f"{opening}{conclusion} {chain}".strip() for chain, opening, conclusion in parts)
    decisions = (wording.decision_text(conflict.project, term) for term in conflict.decisions)
    return " ".join([conflict.headline, *decisions])
