"""Plays a job with no calendar out week by week, under one draw of its durations."""

from collections.abc import Callable, Sequence

import numpy as np

import mrcpsp
from mrcpsp import Result
from mrcpsp.analysis.advice.actions import Action
from mrcpsp.analysis.advice.hire_steps import HireStep
from mrcpsp.analysis.progress.agreed import agreed, kept
from mrcpsp.analysis.progress.weekly_update import as_planned, with_progress
from mrcpsp.analysis.risk.draws import Draws
from mrcpsp.analysis.risk.runs import Policy, Runs
from mrcpsp.model import ActivityProgress, Project

WEEK = 5
Monday = Callable[[Result], Result]  # from the plan as it has slipped, to the one that is followed that week


def real_cost(plan: Result, monday: Monday, luck: int) -> float:
    """With the same `luck`, an activity strays as far in any mode and any plan."""
    while not all(row.is_finished for row in plan.project.activities):
        plan = monday(plan)
        plan = _slipped(plan, _a_week_on(plan, luck))
    return float(plan.total_cost or 0)


def _a_week_on(plan: Result, luck: int) -> Project:
    """Once work has begun, the site knows how long it will take."""
    assert plan.schedule is not None
    project, policy = plan.project, Policy(plan.project, plan.schedule)
    works, now = policy.works, project.status_period + WEEK
    lengths = Draws([work.id for work in works], [work.spread for work in works], luck).take(1).lengths
    lengths = np.where([[work.is_under_way] for work in works], [[work.spread.planned] for work in works], lengths)
    runs, progress = Runs(policy, lengths), {}
    for work, start, finish in zip(works, runs.starts[:, 0].tolist(), runs.finishes[:, 0].tolist(), strict=True):
        if start < now or finish <= now:
            slot = policy.timetable.slots[work.id]
            state = {"finish": finish} if finish <= now else {"remaining": finish - now}
            progress[work.id] = ActivityProgress(
                start=slot.start if work.is_under_way else start, mode=slot.mode, **state
            )
    return with_progress(project, progress, now)


def _slipped(plan: Result, project: Project) -> Result:
    followed = kept(plan if plan.agreement else agreed(plan), project)
    return followed if followed and followed.schedule else mrcpsp.solve(project, time_limit=1, workers=1)


def a_calm_week_on(plan: Result) -> Result:
    """Had all gone to plan."""
    return _slipped(plan, as_planned(plan, plan.project.status_period + WEEK))


def reversals(last_week: Sequence[Action], this_week: Sequence[Action]) -> list[Action]:
    """Those that take back some of what was done. Slack that is given back in its last week has done its job."""
    steps = [step for action in last_week for step in action.hires]
    were = {shift.old for action in last_week for shift in action.work}

    def moves_back(action: Action) -> bool:
        return any(shift.new in were for shift in action.work)

    def takes_back(action: Action) -> bool:
        next_monday = action.plan.project.status_period + WEEK
        in_question = (step for step in action.hires if step.kind != "off_hire" or step.by >= next_monday)  # type: ignore[operator]
        return any(_is_undone(done, step) for step in in_question for done in steps)

    return [action for action in this_week if moves_back(action) or takes_back(action)]


def _is_undone(done: HireStep, step: HireStep) -> bool:
    if done.resource != step.resource:
        return False
    if done.new is None or step.old is None:
        return done.new is None and step.old is None
    opposites = {
        ("order", "cancel"),
        ("move", "cancel"),
        ("move", "move"),
        ("extend", "off_hire"),
        ("off_hire", "extend"),
    }
    return done.new == step.old and (done.kind, step.kind) in opposites
