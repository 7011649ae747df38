"""Keeping a plan as the baseline, and reading the baseline on today's calendar."""

from datetime import date

from mrcpsp.model import Baseline, BaselineRow, Project, ProjectError, Result
from mrcpsp.wording import moved_text


def baseline_of(plan: Result) -> Baseline:
    if plan.schedule is None or plan.costs is None:
        raise ProjectError.at("plan", "there is no schedule to keep as the baseline")
    project = plan.project

    def as_time(finish: int) -> int | date:
        return project.finish_time(finish) if project.calendar else max(0, finish)

    rows = []
    for slot in plan.schedule:
        start, finish = plan.moments_of(slot)
        rows.append(BaselineRow(id=slot.activity, start=start, finish=finish, mode=slot.mode))
    returns = {row.resource: as_time(row.returned) for row in plan.costs.rentals if row.returned is not None}
    return Baseline(activities=tuple(rows), costs=plan.costs.by_kind, returns=returns)


def baseline_finish(project: Project) -> int | date | None:
    rows = project.baseline.activities if project.baseline else ()
    return max((row.finish for row in rows), key=project.finish_period, default=None)


def finish_against_baseline(plan: Result) -> int | None:
    """By how many of its periods the plan ends later, days off among them if it counts those."""
    then = baseline_finish(plan.project)
    if then is None or plan.schedule is None:
        return None
    finishes = (plan.moments_of(slot)[1] for slot in plan.schedule)
    return max(map(plan.project.finish_period, finishes), default=0) - plan.project.finish_period(then)


def finish_moved_text(plan: Result) -> str:
    """Such as "2 days later". Empty if the finish is the baseline's."""
    slip, then = finish_against_baseline(plan), plan.project.finish_period(baseline_finish(plan.project) or 0)
    return moved_text(plan.project, then, then + slip) if slip else ""
