"""A solve as a job: what the worker runs, and what the dashboard makes of its answers."""

from dataclasses import replace

from mrcpsp.jobs.context import Context
from mrcpsp.jobs.job import Job
from mrcpsp.model import Progress, Project, Result, Schedule, Status
from mrcpsp.solvers import Settings, solve_with


def solve_task(
    context: Context, project: Project, method: str, time_limit: float, repeatable: bool, start_from: Schedule | None
) -> Result:
    """Streams each `Progress` and saves each better schedule, so that even a crash leaves the best plan behind."""
    settings = Settings(
        method=method,
        time_limit=time_limit,
        workers=context.workers,
        start_from=start_from,
        on_progress=context.send,
        on_plan=context.save,
        stop=context.stop,
        repeatable=repeatable,
    )
    return solve_with(project, settings)


def history_of(job: Job[Result]) -> tuple[Progress, ...]:
    return tuple(job.updates)


def best_so_far(job: Job[Result], project: Project, method: str) -> Result | None:
    """The job's result or, while it runs and after a crash, the last plan that it sent."""
    if job.result is not None:
        return replace(job.result, project=project)  # the project's labels may have changed meanwhile
    if job.saved is None:
        return None
    history = history_of(job)
    bound = history[-1].lower_bound if history else None
    return Result(project, "feasible", job.saved, bound, job.seconds, method, history=history)


def better_of(known: Result, found: Result) -> Result:
    """What two solves of one project know together: the cheaper plan, and the higher bound."""
    if found.total_cost is None:
        return found if known.status == "unknown" else known
    best = known if known.total_cost is not None and known.total_cost < found.total_cost else found
    bound = max((result.lower_bound for result in (known, found) if result.lower_bound is not None), default=None)
    recipe = best.repeatable if bound == best.lower_bound else None
    status: Status = "optimal" if bound == best.total_cost else "feasible"
    return replace(best, lower_bound=bound, status=status, repeatable=recipe)
